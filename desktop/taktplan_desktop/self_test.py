"""The window's share of `taktplan self-test`. It shows nothing, and needs no display."""

import gettext
import pkgutil
import sys
import tempfile
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from PySide6.QtCore import QLibraryInfo, QPluginLoader, QSettings
from PySide6.QtGui import QFontDatabase
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

import taktplan_desktop
from taktplan.language import LANGUAGES
from taktplan_desktop import language
from taktplan_desktop.help import pages
from taktplan_desktop.services.examples import EXAMPLES
from taktplan_desktop.shell.window import MainWindow
from taktplan_resources import FOLDER


def run() -> int:
    """Say what is wrong in one line, and return the exit code."""
    # Windows needs no display, and has its fonts only through its own platform.
    platform = [] if sys.platform == "win32" else ["-platform", "offscreen"]
    QApplication(["taktplan", *platform])
    try:
        complaint = next(complaints(), "")
        if not complaint:
            _draw_window()
    except Exception as error:
        complaint = str(error) or repr(error)
    if complaint:
        print(" ".join(complaint.split()), file=sys.stderr)
    return 1 if complaint else 0


def complaints() -> Iterator[str]:
    """What the window would miss. A file that cannot be read raises."""
    for module in pkgutil.walk_packages(taktplan_desktop.__path__, "taktplan_desktop."):
        if not module.name.endswith("__main__"):
            import_module(module.name)
    for example in EXAMPLES:
        example.project()
    for page in pages.contents():
        pages.text_of(page)
    if not QSvgRenderer(str(FOLDER / "icons" / "taktplan.svg")).isValid():
        yield f"the icons in {FOLDER / 'icons'} cannot be read"
    yield from _missing_translations()
    if not QFontDatabase.families():
        yield "there is no font, such as fonts-liberation"
    if sys.platform == "linux":
        plugins = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath))
        screen = QPluginLoader(str(plugins / "platforms" / "libqxcb.so"))
        if not screen.load():
            yield screen.errorString()


def _missing_translations() -> Iterator[str]:
    for code in sorted(LANGUAGES.keys() - {"en"}):
        if gettext.find("taktplan", FOLDER / "locale", [code]) is None:
            yield f"the texts in {FOLDER / 'locale' / code} are missing"
        if language.qt_translator(code) is None:
            yield f"Qt's own texts in qtbase_{code}.qm cannot be read"


def _draw_window() -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        window = MainWindow(QSettings(str(Path(folder, "trial.ini")), QSettings.Format.IniFormat))
        window.grab()
        window.close()
