"""Make the folder that holds both programs and all they need."""

import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import windows_runtime
from product import CONSOLE, LIBRARIES, PACKAGING, SOURCES, WINDOWED, BuildError
from taktplan.engine.kernel_cache import LEVELS, shipping_settings

# Half of these is symbols. The wheels' other libraries have few, and some break when stripped.
_WORTH_STRIPPING = ("libpython*", "python3*/lib-dynload/*.so", "llvmlite/binding/*.so")


def freeze(out: Path) -> Path:
    """Run PyInstaller on this checkout, whichever one the environment has installed."""
    folder = out / CONSOLE
    _require_replaceable(folder)
    out.mkdir(parents=True, exist_ok=True)
    paths = os.pathsep.join(map(str, (*SOURCES, PACKAGING)))
    command = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN"]
    with tempfile.TemporaryDirectory(prefix="work-", dir=out) as work:
        command += ["--distpath", str(out), "--workpath", work, str(PACKAGING / "taktplan.spec")]
        subprocess.run(command, env=os.environ | {"PYTHONPATH": paths}, check=True)
    # Where a reader will look for them, and not among the libraries.
    (folder / LIBRARIES / "licences").rename(folder / "licences")
    if sys.platform == "win32":
        windows_runtime.settle(folder / LIBRARIES, windows_runtime.wheel_folders())
    else:
        _strip(folder / LIBRARIES)
    return folder


def ship_kernels(folder: Path) -> None:
    """Have the frozen program compile its kernels into its own folder, for each level at once."""
    resources = folder / LIBRARIES / "taktplan_resources"

    def compile_for(level: str) -> None:
        environment = os.environ | shipping_settings(level, resources)
        subprocess.run([folder / CONSOLE, "prepare"], env=environment, check=True)

    with ThreadPoolExecutor() as pool:
        list(pool.map(compile_for, LEVELS))


def _require_replaceable(folder: Path) -> None:
    """PyInstaller deletes the folder, which may be a checkout, or a build with projects in it."""
    if not folder.exists():
        return
    programs = (name + suffix for name in (CONSOLE, WINDOWED) for suffix in ("", ".exe"))
    built = {LIBRARIES, "licences", *programs}
    if not folder.is_dir() or any(path.name not in built for path in folder.iterdir()):
        raise BuildError(
            f"{folder} would be deleted, and is not just an earlier build. "
            "Move it, or name another folder with --out."
        )


def _strip(libraries: Path) -> None:
    files = [path for pattern in _WORTH_STRIPPING for path in libraries.glob(pattern)]
    subprocess.run(["strip", "--strip-unneeded", *files], check=True)
