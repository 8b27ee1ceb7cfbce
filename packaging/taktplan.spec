# PyInstaller's recipe for one folder with both programs. Run build.py, which calls it.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_dynamic_libs

import contents
import icons
import notices
from product import CONSOLE, LIBRARIES, PACKAGING, SOURCES, VERSION, WINDOWED, version_numbers

WINDOWS = sys.platform == "win32"

found = Analysis(
    [str(PACKAGING / "programs" / name) for name in ("console.py", "windowed.py")],
    pathex=[str(source) for source in SOURCES],
    # On Windows, OR-Tools loads its libraries by path, which no analysis sees.
    binaries=collect_dynamic_libs("ortools", search_patterns=["*.dll"]),
    datas=contents.resources(),
    hiddenimports=list(contents.own_modules()),
    runtime_hooks=[str(PACKAGING / "programs" / "without_pandas.py")],
    excludes=list(contents.EXCLUDED_MODULES),
    module_collection_mode=dict.fromkeys(contents.source_modules(), "py"),
)
files = contents.trimmed([*found.binaries, *found.datas])
files += notices.gather([*found.pure, *files], Path(workpath, "licences"))
modules = PYZ(found.pure)


def version_resource(name, description):
    from PyInstaller.utils.win32 import versioninfo as info

    texts = {
        "FileDescription": description,
        "FileVersion": VERSION,
        "OriginalFilename": f"{name}.exe",
        "ProductName": "Taktplan",
        "ProductVersion": VERSION,
    }
    table = info.StringTable("040904B0", [info.StringStruct(*text) for text in texts.items()])
    return info.VSVersionInfo(
        info.FixedFileInfo(version_numbers(), version_numbers()),
        [info.StringFileInfo([table]), info.VarFileInfo([info.VarStruct("Translation", [1033, 1200])])],
    )


def program(name, description, *, console, without):
    return EXE(
        modules,
        [script for script in found.scripts if not script[0].startswith(without)],
        name=name,
        console=console,
        exclude_binaries=True,
        contents_directory=LIBRARIES,
        upx=False,
        icon=str(icons.write_ico(Path(workpath, "taktplan.ico"))) if WINDOWS else None,
        version=version_resource(name, description) if WINDOWS else None,
    )


COLLECT(
    # The command line must start where Qt cannot, if only to say so.
    program(
        CONSOLE,
        "Taktplan command line",
        console=True,
        without=("windowed", "pyi_rth_pyside6", "pyi_rth_pyqtgraph"),
    ),
    program(WINDOWED, "Taktplan", console=False, without=("console", "pyi_rth_pyqtgraph")),
    files,
    name=CONSOLE,
    upx=False,
)
