; Taktplan's set-up program. windows_installer.py defines what is in capitals.
; It installs for one user, and so needs no administrator.
;
;   /S          silently
;   /D=FOLDER   into this folder; last, and without quotes

; Debian's NSIS can make a 64-bit program, which runs under a Wine without 32-bit parts too.
!if /FileExists "${NSISDIR}/Stubs/lzma-amd64-unicode"
    Target amd64-unicode
!else
    Target x86-unicode
!endif
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID ${COMPRESSOR}

!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh
!include x64.nsh

!define UninstallKey "Software\Microsoft\Windows\CurrentVersion\Uninstall\Taktplan"
!define Classes "Software\Classes"
!define FileType "Taktplan.Project"
!define Window "$INSTDIR\taktplan-desktop.exe"

Name "Taktplan"
BrandingText "Taktplan ${VERSION}"
OutFile "${INSTALLER}"
InstallDir "$LOCALAPPDATA\Programs\Taktplan"
InstallDirRegKey HKCU "${UninstallKey}" "InstallLocation"

VIProductVersion "${VERSION_NUMBERS}"
VIAddVersionKey "ProductName" "Taktplan"
VIAddVersionKey "ProductVersion" "${VERSION}"
VIAddVersionKey "FileDescription" "Taktplan set-up"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "LegalCopyright" "The Taktplan maintainers"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEFINISHPAGE_BITMAP "${SIDE_PICTURE}"
!define MUI_FINISHPAGE_RUN "${Window}"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!define MUI_UNCONFIRMPAGE_TEXT_TOP "$(ProjectsStay)"
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES

; Windows' own language chooses, and the first is for all others.
!insertmacro MUI_LANGUAGE "English"
!insertmacro MUI_LANGUAGE "German"
!insertmacro MUI_LANGUAGE "Polish"
!include texts.nsh

!macro Refuse Message
    MessageBox MB_OK|MB_ICONSTOP "${Message}" /SD IDOK
    SetErrorLevel 2
    Abort
!macroend

; A running program cannot be opened for writing. Going on would leave half of each version.
!macro RequireClosed Program
    ${DoWhile} ${FileExists} "${Program}"
        ClearErrors
        FileOpen $0 "${Program}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION \
            "$(IsRunning)" /SD IDCANCEL IDRETRY`
            SetErrorLevel 2
            Abort
        ${EndIf}
    ${Loop}
!macroend

!macro RequireAllClosed Folder
    !insertmacro RequireClosed "${Folder}\taktplan-desktop.exe"
    !insertmacro RequireClosed "${Folder}\taktplan.exe"
!macroend

!macro AnnounceFileTypes
    System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Function .onInit
    ${IfNot} ${RunningX64}
    ${OrIfNot} ${AtLeastWin10}
    ; Qt needs the system's icuuc.dll, which came with this build.
    ${OrIfNot} ${AtLeastBuild} 15063
        !insertmacro Refuse "$(TooOld)"
    ${EndIf}
FunctionEnd

Function RequireWritableFolder
    CreateDirectory "$INSTDIR"
    ClearErrors
    GetTempFileName $0 "$INSTDIR"
    ${If} ${Errors}
        !insertmacro Refuse "$(NotWritable)"
    ${EndIf}
    Delete $0
FunctionEnd

; Only the earlier version's own uninstaller knows which files it brought.
Function RemoveEarlierVersion
    ReadRegStr $1 HKCU "${UninstallKey}" "InstallLocation"
    ${If} $1 != ""
    ${AndIf} ${FileExists} "$1\uninstall-taktplan.exe"
        !insertmacro RequireAllClosed "$1"
        ; _?= keeps it from detaching, so that it can be waited for.
        ExecWait '"$1\uninstall-taktplan.exe" /S _?=$1' $2
        ${If} $2 != 0
            !insertmacro Refuse "$(NotRemoved)"
        ${EndIf}
        Delete "$1\uninstall-taktplan.exe"
        RMDir "$1"
    ${EndIf}
FunctionEnd

Section "Install"
    Call RequireWritableFolder
    !insertmacro RequireAllClosed "$INSTDIR"
    Call RemoveEarlierVersion

    SetOutPath "$INSTDIR"
    File /r "${FILES}"
    WriteUninstaller "$INSTDIR\uninstall-taktplan.exe"

    ; The shortcut starts in this folder, which keeps projects out of the program's.
    SetOutPath "$DOCUMENTS"
    CreateShortcut "$SMPROGRAMS\Taktplan.lnk" "${Window}"

    WriteRegStr HKCU "${Classes}\.takt" "" "${FileType}"
    WriteRegStr HKCU "${Classes}\${FileType}" "" "$(ProjectType)"
    WriteRegStr HKCU "${Classes}\${FileType}\DefaultIcon" "" "${Window},0"
    WriteRegStr HKCU "${Classes}\${FileType}\shell\open\command" "" '"${Window}" "%1"'
    !insertmacro AnnounceFileTypes

    WriteRegStr HKCU "${UninstallKey}" "DisplayName" "Taktplan"
    WriteRegStr HKCU "${UninstallKey}" "DisplayVersion" "${VERSION}"
    WriteRegStr HKCU "${UninstallKey}" "DisplayIcon" "${Window},0"
    WriteRegStr HKCU "${UninstallKey}" "InstallLocation" "$INSTDIR"
    WriteRegStr HKCU "${UninstallKey}" "UninstallString" '"$INSTDIR\uninstall-taktplan.exe"'
    WriteRegStr HKCU "${UninstallKey}" "QuietUninstallString" '"$INSTDIR\uninstall-taktplan.exe" /S'
    WriteRegDWORD HKCU "${UninstallKey}" "EstimatedSize" ${KILOBYTES}
    WriteRegDWORD HKCU "${UninstallKey}" "NoModify" 1
    WriteRegDWORD HKCU "${UninstallKey}" "NoRepair" 1
SectionEnd

Section "Uninstall"
    !insertmacro RequireAllClosed "$INSTDIR"

    ; File by file, never a whole folder: a planner may have saved projects in here.
    !include "${REMOVALS}"
    Delete "$INSTDIR\uninstall-taktplan.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\Taktplan.lnk"

    ReadRegStr $0 HKCU "${Classes}\.takt" ""
    ${If} $0 == "${FileType}"
        DeleteRegKey HKCU "${Classes}\.takt"
    ${EndIf}
    DeleteRegKey HKCU "${Classes}\${FileType}"
    DeleteRegKey HKCU "${UninstallKey}"
    !insertmacro AnnounceFileTypes
SectionEnd
