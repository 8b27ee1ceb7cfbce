"""Make the folder that holds both programs and all they need."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import windows_runtime
from product import CONSOLE, LIBRARIES, PACKAGING, SOURCES

# Half of these is symbols. The wheels' other libraries have few, and some break when stripped.
_WORTH_STRIPPING = ("libpython*", "python3*/lib-dynload/*.so", "llvmlite/binding/*.so")


def freeze(out: Path) -> Path:
    """Run PyInstaller on this checkout, whichever one the environment has installed."""
    paths = os.pathsep.join(map(str, (*SOURCES, PACKAGING)))
    command = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN"]
    command += ["--distpath", str(out), "--workpath", str(out / "work")]
    subprocess.run(
        [*command, str(PACKAGING / "taktplan.spec")],
        env=os.environ | {"PYTHONPATH": paths},
        check=True,
    )
    folder = out / CONSOLE
    shutil.rmtree(out / "work")
    # Where a reader will look for them, and not among the libraries.
    (folder / LIBRARIES / "licences").rename(folder / "licences")
    if sys.platform == "win32":
        windows_runtime.settle(folder / LIBRARIES, windows_runtime.system_folders())
    else:
        _strip(folder / LIBRARIES)
    return folder


def _strip(libraries: Path) -> None:
    files = [path for pattern in _WORTH_STRIPPING for path in libraries.glob(pattern)]
    subprocess.run(["strip", "--strip-unneeded", *files], check=True)
