"""Give a Windows build one C++ runtime that is new enough for all its libraries.

Windows loads only the first msvcp140.dll that is asked for. OR-Tools ships none, and crashes with
one older than its compiler's, such as another wheel or the planner's system may hold.
"""

import shutil
import struct
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path

from product import BuildError

OLDEST = (14, 44)
_NEEDED = ("msvcp140.dll", "vcruntime140.dll", "vcruntime140_1.dll")
_OPTIONAL = ("msvcp140_1.dll", "msvcp140_2.dll", "msvcp140_atomic_wait.dll")
_VERSION_SIGNATURE = struct.pack("<2I", 0xFEEF04BD, 0x10000)


def wheel_folders() -> list[Path]:
    """Qt's wheels carry a recent runtime, so a build does not depend on the system's."""
    specs = map(find_spec, ("PySide6", "shiboken6"))
    return [Path(spec.origin).parent for spec in specs if spec and spec.origin]


def settle(libraries: Path, elsewhere: Iterable[Path]) -> None:
    """Put the newest copy of each runtime file at the top of the folder, and over all others."""
    bundled = list(libraries.rglob("*.[dD][lL][lL]"))
    offered = [folder / name for folder in elsewhere for name in _NEEDED + _OPTIONAL]
    for name in _NEEDED + _OPTIONAL:
        copies = [path for path in bundled + offered if path.name.lower() == name and path.exists()]
        newest = max(copies, key=version_of, default=None)
        if name in _NEEDED and (newest is None or version_of(newest) < OLDEST):
            raise BuildError(
                f"OR-Tools needs {name} {OLDEST[0]}.{OLDEST[1]} or later. "
                "Pin a PySide6 whose wheel has it, and build again."
            )
        for target in {libraries / name, *(path for path in copies if path in bundled)}:
            if newest and target != newest:
                shutil.copyfile(newest, target)


def version_of(library: Path) -> tuple[int, ...]:
    """The file version of a Windows library, or nothing if it has none."""
    _, found, rest = library.read_bytes().rpartition(_VERSION_SIGNATURE)
    if not found:
        return ()
    minor, major, revision, build = struct.unpack_from("<4H", rest)
    return major, minor, build, revision
