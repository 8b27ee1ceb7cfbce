"""What goes into the frozen folder beyond what PyInstaller finds, and what stays out of it."""

import re
import sys
import sysconfig
from pathlib import Path, PurePath

from product import ROOT, SOURCES
from taktplan.language import LANGUAGES

# PyInstaller's name in the folder, the file it comes from, and its kind.
Entry = tuple[str, str, str]

EXCLUDED_MODULES = (
    # readline and gdbm are GPL. Without ssl there is no OpenSSL to keep up to date.
    *("readline", "dbm", "_dbm", "_gdbm", "ssl", "_ssl", "_hashlib"),
    *("curses", "_curses", "sqlite3", "tkinter", "_uuid", "pydoc_data", "lib2to3", "xmlrpc"),
    # Tools that a development environment happens to have.
    *("pytest", "_pytest", "hypothesis", "mypy", "setuptools", "pkg_resources", "distutils"),
    *("pygments", "rich", "click", "pip", "scipy", "matplotlib", "IPython", "jinja2", "yaml"),
    *("numba.tests", "numba.testing", "numba.pycc", "numpy.f2py"),
    "pandas",  # See programs/without_pandas.py.
    *("numba.np.ufunc.tbbpool", "numba.np.ufunc.omppool"),
    *("pyqtgraph.examples", "pyqtgraph.opengl", "pyqtgraph.jupyter"),
    *("PySide6.QtNetwork", "PySide6.QtTest", "PySide6.QtUiTools", "PySide6.QtDBus"),
)

# Qt goes by what is allowed, so that a new release cannot bring in a part that is GPL only.
_QT_LIBRARIES = {
    *("Core", "Gui", "Widgets", "Svg", "PrintSupport", "DBus"),
    *("OpenGL", "OpenGLWidgets"),  # pyqtgraph imports these.
    *("XcbQpa", "WaylandClient"),
}
_QT_PLUGINS = {
    "iconengines": {"qsvgicon"},
    "imageformats": {"qsvg", "qico", "qjpeg"},
    "platforminputcontexts": {
        "composeplatforminputcontextplugin",
        "ibusplatforminputcontextplugin",
    },
    "platforms": {"qxcb", "qwayland", "qoffscreen", "qwindows"},
    "platformthemes": {"qxdgdesktopportal"},
    "printsupport": {"cupsprintersupport"},
    "styles": {"qmodernwindowsstyle"},
    "wayland-decoration-client": {"adwaita", "bradient"},
    "wayland-shell-integration": {"xdg-shell"},
}
# A desktop may well lack these, and a planner without a network could not fetch them. All other
# libraries of a Linux system must be its own, to suit its drivers, fonts and printers.
_CARRIED = re.compile(r"lib(python3|bz2|ffi|xcb-(cursor|icccm|image|keysyms|render-util|util))\b")
_UNUSED_SUFFIXES = {".pyi", ".h", ".c", ".cpp", ".pxd", ".lib", ".a", ".typed", ".tpl"}


def own_modules() -> dict[str, Path]:
    """Every module of Taktplan, since tabs and solvers are imported late."""
    return {
        ".".join(path.relative_to(source).with_suffix("").parts).removesuffix(".__init__"): path
        for source in SOURCES
        for path in sorted(source.rglob("*.py"))
        if path.stem != "__main__"
    }


def source_modules() -> list[str]:
    """The modules whose text names the cache of compiled kernels."""
    kernels = [name for name in own_modules() if "kernels" in name.split(".")]
    return [*kernels, "taktplan.engine.compiled", "taktplan.engine.random_numbers"]


def resources() -> list[tuple[str, str]]:
    """Examples, icons, styles, catalogues and the help, each with its folder in the build."""
    places = {
        ROOT / "resources" / "taktplan_resources": Path("taktplan_resources"),
        ROOT / "docs": Path("taktplan_resources", "docs"),
    }
    return [
        (str(path), str(target / path.parent.relative_to(source)))
        for source, target in places.items()
        for path in sorted(source.rglob("*"))
        if path.is_file() and path.suffix not in (".py", ".pyc", ".po")
    ]


def trimmed(entries: list[Entry]) -> list[Entry]:
    """The entries that are wanted, without the links to those that are not."""
    files = [entry for entry in entries if entry[2] != "SYMLINK" and _is_wanted(entry)]
    names = {PurePath(name) for name, _, _ in files}
    links = [e for e in entries if e[2] == "SYMLINK" and PurePath(e[0]).parent / e[1] in names]
    return files + links


def is_from_system(source: str) -> bool:
    """Whether a file belongs neither to Python's own modules, nor to a wheel, nor to Taktplan."""
    path = Path(source)
    homes = (Path(sysconfig.get_path("platlib")), Path(sysconfig.get_path("stdlib")), ROOT)
    return not any(path.resolve().is_relative_to(home.resolve()) for home in homes)


def _is_wanted(entry: Entry) -> bool:
    name, source, kind = entry
    path = PurePath(name)
    if path.suffix in _UNUSED_SUFFIXES or not _is_wanted_of_qt(path):
        return False
    if sys.platform == "linux" and kind == "BINARY" and is_from_system(source):
        return bool(_CARRIED.match(path.name))
    return True


def _is_wanted_of_qt(path: PurePath) -> bool:
    stem = path.name.partition(".")[0].removeprefix("lib")
    if stem.startswith("Qt6"):
        return stem.removeprefix("Qt6") in _QT_LIBRARIES
    if path.parts[0] != "PySide6":
        return True
    if "plugins" in path.parts:
        return stem in _QT_PLUGINS.get(path.parent.name, ())
    if "translations" in path.parts:
        return stem in {f"qtbase_{code}" for code in LANGUAGES}
    # Nothing is drawn with OpenGL, so its software renderer can go.
    return stem != "opengl32sw" and "qml" not in path.parts
