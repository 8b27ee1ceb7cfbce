"""Which language the window speaks.

Tables of actions and columns translate as they are imported, so it is installed before that.
"""

from collections.abc import Iterable

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QTranslator

from taktplan.language import LANGUAGES, speak

# Its key among the preferences. An empty value stands for the system's language.
SETTING = "language"


def first_known(wishes: Iterable[str]) -> str:
    """The code of the first of these languages, such as "de-AT", that Taktplan speaks."""
    codes = (wish.partition("-")[0] for wish in wishes)
    return next((code for code in codes if code in LANGUAGES), "en")


def resolved(choice: str) -> str:
    """The code of the chosen language, or else of the system's."""
    return first_known([choice, *QLocale.system().uiLanguages()])


def install(app: QCoreApplication, code: str) -> None:
    """Use this language for our texts, Qt's own dialogs and buttons, numbers and dates."""
    speak(code)
    QLocale.setDefault(_locale(code))
    for earlier in app.findChildren(QTranslator):
        app.removeTranslator(earlier)
        earlier.deleteLater()
    if translator := qt_translator(code):
        translator.setParent(app)
        app.installTranslator(translator)


def qt_translator(code: str) -> QTranslator | None:
    """Qt's own texts in this language. None if their file is missing; English needs none."""
    translator = QTranslator()
    folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    return translator if code != "en" and translator.load(f"qtbase_{code}", folder) else None


def _locale(code: str) -> QLocale:
    """The system's region, for its calendar, unless its fields would disagree with our texts."""
    system, usual = QLocale.system(), QLocale(code)
    agrees = (system.language(), system.decimalPoint()) == (usual.language(), usual.decimalPoint())
    return system if agrees else usual
