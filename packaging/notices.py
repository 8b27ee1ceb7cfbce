"""Gather the licence of everything that is in the frozen folder."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path, PurePath

from contents import Entry, is_from_system
from product import PACKAGING, ROOT, BuildError

_TEXTS = PACKAGING / "licences"
_LICENCE_FILE = re.compile(r"licen[sc]e|copying|notice|authors", re.IGNORECASE)
# Their wheels hold no licence text. The notice names theirs.
_QT_WHEELS = {"pyside6_essentials", "shiboken6"}


def gather(bundled: list[Entry], folder: Path) -> list[Entry]:
    """Write the notice and the licences into this folder, and return them as entries."""
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(_TEXTS, folder / "texts")
    wheels = _wheels_of(bundled)
    for wheel in wheels:
        _copy_wheel_licences(wheel, folder / wheel.name)
    _copy(_python_licence(), folder / "Python" / "LICENSE.txt")
    if sys.platform == "linux":
        _copy_system_licences(bundled, folder)
    versions = [f"Python {sys.version.split()[0]}", *(f"{w.name} {w.version}" for w in wheels)]
    notice = (ROOT / "docs" / "licences.md").read_text("utf-8")
    listing = "".join(f"- {line}\n" for line in versions)
    (folder / "README.txt").write_text(f"{notice}\n## In this build\n\n{listing}", "utf-8")
    return [
        (str(path.relative_to(folder.parent)), str(path), "DATA")
        for path in sorted(folder.rglob("*"))
        if path.is_file()
    ]


def _wheels_of(bundled: list[Entry]) -> list[metadata.Distribution]:
    """The wheels that gave a file. PyInstaller gave the two programs' loader."""
    # Not Python's own site folder: under Wine, the wheels lie elsewhere.
    site = Path(str(metadata.distribution("numba").locate_file("")))
    paths = (Path(source) for _, source, _ in bundled if source)
    used = {path.relative_to(site) for path in paths if path.is_relative_to(site)}
    wheels = (
        wheel
        for wheel in metadata.distributions(path=[str(site)])
        if wheel.name == "pyinstaller" or not used.isdisjoint(map(Path, wheel.files or ()))
    )
    return sorted((w for w in wheels if w.name != "taktplan"), key=lambda w: w.name.lower())


def _copy_wheel_licences(wheel: metadata.Distribution, folder: Path) -> None:
    own = [file for file in wheel.files or () if file.parts[0].endswith(".dist-info")]
    licences = [file for file in own if _LICENCE_FILE.search("/".join(file.parts[1:]))]
    if not licences and wheel.name.lower() not in _QT_WHEELS:
        raise BuildError(f"{wheel.name} is bundled, but its wheel holds no licence.")
    # A bill of materials names what a wheel has linked in.
    for file in licences + [f for f in own if "sboms" in f.parts and f.suffix == ".json"]:
        _copy(Path(file.locate()), folder.joinpath(*(p for p in file.parts[1:] if p != "licenses")))


def _python_licence() -> Path:
    homes = Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix)
    for home in homes:
        if (home / "LICENSE.txt").exists():
            return home / "LICENSE.txt"
    raise BuildError(f"This Python has no LICENSE.txt in {homes[0]}.")


def _copy_system_licences(bundled: Iterable[Entry], folder: Path) -> None:
    for name, source, kind in bundled:
        if kind == "BINARY" and is_from_system(source) and not name.startswith("libpython"):
            package = debian_package_of(PurePath(name).name)
            _copy(Path("/usr/share/doc", package, "copyright"), folder / package / "copyright")


def debian_package_of(library: str) -> str:
    """The installed package that has this shared library."""
    pattern = f"*/{sysconfig.get_config_var('MULTIARCH')}/{library}"
    found = subprocess.run(["dpkg-query", "-S", pattern], capture_output=True, encoding="utf-8")
    if found.returncode:
        raise BuildError(f"No installed package has {library}. See docs/building.md.")
    return found.stdout.partition(":")[0]


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)
