; The set-up program's own texts. NSIS brings all others.

LangString ProjectsStay ${LANG_ENGLISH} "Taktplan will be removed. Your projects and settings stay."
LangString ProjectsStay ${LANG_GERMAN} "Taktplan wird entfernt. Ihre Projekte und Einstellungen bleiben erhalten."
LangString ProjectsStay ${LANG_POLISH} "Taktplan zostanie usunięty. Twoje projekty i ustawienia pozostaną."

LangString IsRunning ${LANG_ENGLISH} "Taktplan is running. Save your work and close it."
LangString IsRunning ${LANG_GERMAN} "Taktplan läuft noch. Speichern Sie Ihre Arbeit und schließen Sie es."
LangString IsRunning ${LANG_POLISH} "Taktplan jest uruchomiony. Zapisz pracę i zamknij go."

LangString TooOld ${LANG_ENGLISH} "Taktplan needs 64-bit Windows 10, version 1703 or later."
LangString TooOld ${LANG_GERMAN} "Taktplan braucht Windows 10 mit 64 Bit, Version 1703 oder neuer."
LangString TooOld ${LANG_POLISH} "Taktplan wymaga 64-bitowego systemu Windows 10 w wersji 1703 lub nowszej."

LangString NotWritable ${LANG_ENGLISH} "You may not write to $INSTDIR. Choose a folder of your own."
LangString NotWritable ${LANG_GERMAN} "Sie dürfen nicht in $INSTDIR schreiben. Wählen Sie einen eigenen Ordner."
LangString NotWritable ${LANG_POLISH} "Nie możesz zapisywać w $INSTDIR. Wybierz własny folder."

LangString NotRemoved ${LANG_ENGLISH} "The earlier version in $1 could not be removed."
LangString NotRemoved ${LANG_GERMAN} "Die frühere Version in $1 ließ sich nicht entfernen."
LangString NotRemoved ${LANG_POLISH} "Nie udało się usunąć wcześniejszej wersji z $1."

LangString ProjectType ${LANG_ENGLISH} "Taktplan project"
LangString ProjectType ${LANG_GERMAN} "Taktplan-Projekt"
LangString ProjectType ${LANG_POLISH} "Projekt Taktplan"
