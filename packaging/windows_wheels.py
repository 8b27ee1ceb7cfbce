"""Check that the pins are complete for Windows, which pip on Linux cannot tell."""

import subprocess
import sys
import zipfile
from email import message_from_bytes
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from product import PINS
from trials import require

_WINDOWS = {
    "os_name": "nt",
    "sys_platform": "win32",
    "platform_system": "Windows",
    "platform_machine": "AMD64",
    "extra": "",
}
_BENCHMARKS_ONLY = "pyjobshop-"


def check_wheels(folder: Path, python: str) -> None:
    """Download them all into the folder, for this version of Python."""
    command = [sys.executable, "-m", "pip", "download", "--quiet", "--disable-pip-version-check"]
    command += ["--platform", "win_amd64", "--python-version", python, "--only-binary", ":all:"]
    subprocess.run([*command, "--no-deps", "--dest", folder, "-r", PINS], check=True)
    wheels = sorted(folder.glob("*.whl"))
    require(wheels, f"All {len(wheels)} pins have a wheel for Windows and Python {python}")
    # pip judges a requirement's condition by this machine, whatever platform it downloads for.
    pins = {canonicalize_name(w.name.split("-")[0]): w.name.split("-")[1] for w in wheels}
    markers = _WINDOWS | {"python_version": python, "python_full_version": f"{python}.0"}
    unmet = [
        f"{wheel.name} needs {need}"
        for wheel in wheels
        if not wheel.name.startswith(_BENCHMARKS_ONLY)
        for need in _requirements(wheel)
        if need.marker is None or need.marker.evaluate(markers)
        if not (pin := pins.get(canonicalize_name(need.name))) or pin not in need.specifier
    ]
    require(not unmet, "All that they need on Windows is pinned", "\n".join(unmet))


def _requirements(wheel: Path) -> list[Requirement]:
    with zipfile.ZipFile(wheel) as archive:
        names = (name for name in archive.namelist() if name.endswith(".dist-info/METADATA"))
        fields = message_from_bytes(archive.read(min(names, key=len)))
    return [Requirement(line) for line in fields.get_all("Requires-Dist", [])]
