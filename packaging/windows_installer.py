"""Pack the frozen folder into a Windows set-up program."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path, PureWindowsPath

import icons
from product import PACKAGING, VERSION, BuildError, version_numbers


def make(folder: Path, out: Path, *, quick: bool = False, version: str = VERSION) -> Path:
    """Compile the NSIS script, on Windows or on Linux."""
    installer = out / f"taktplan-{version}-setup.exe"
    with tempfile.TemporaryDirectory() as work:
        removals = Path(work, "removals.nsh")
        removals.write_text(removal_script(folder), "utf-8-sig")
        defines = {
            "VERSION": version,
            "VERSION_NUMBERS": ".".join(map(str, version_numbers())),
            "FILES": folder / "*",
            "REMOVALS": removals,
            "KILOBYTES": sum(path.stat().st_size for path in folder.rglob("*")) // 1024,
            "ICON": icons.write_ico(Path(work, "taktplan.ico")),
            "SIDE_PICTURE": icons.write_side_picture(Path(work, "side.bmp")),
            "COMPRESSOR": "zlib" if quick else "lzma",
            "INSTALLER": installer,
        }
        options = [f"-D{name}={value}" for name, value in defines.items()]
        script = PACKAGING / "windows" / "taktplan.nsi"
        subprocess.run(
            [_makensis(), "-V2", "-WX", "-INPUTCHARSET", "UTF8", *options, script], check=True
        )
    return installer


def removal_script(folder: Path) -> str:
    """NSIS lines that remove just these files, and each folder only if that leaves it empty."""
    lines = []
    for path in sorted(folder.rglob("*"), reverse=True):
        name = str(PureWindowsPath(path.relative_to(folder))).replace("$", "$$")
        lines.append(f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{name}"\n')
    return "".join(lines)


def _makensis() -> str:
    # NSIS does not put itself on the path.
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    if found := shutil.which("makensis") or shutil.which("makensis", path=usual):
        return found
    raise BuildError("makensis is missing. Install NSIS 3, or Debian's package nsis.")
