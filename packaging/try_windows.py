"""Check on Linux what can be checked of the Windows build. It needs nsis and wine."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from email import message_from_bytes
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import windows_installer
from product import PINS
from trials import conclude, require

# The version that the workflow builds with.
_PYTHON = "3.11"
_WINDOWS = {
    "os_name": "nt",
    "sys_platform": "win32",
    "platform_system": "Windows",
    "platform_machine": "AMD64",
    "extra": "",
}
_BENCHMARKS_ONLY = "pyjobshop-"
_UNINSTALL_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Taktplan"
_CLASSES = r"HKCU\Software\Classes"
_PROGRAMS = ("taktplan.exe", "taktplan-desktop.exe")


def main() -> None:
    """Check the wheels, and then the set-up program."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("wheels", "installer"))
    parser.add_argument("--python", default=_PYTHON, help="whose wheels to look for")
    parsed = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        if parsed.only != "installer":
            _check_wheels(Path(name, "wheels"), parsed.python)
        if parsed.only != "wheels":
            wine = _Wine(Path(name, "wine"))
            try:
                _check_installer(wine, Path(name))
            finally:
                wine.server("--kill")
                wine.server("--wait")


def _check_wheels(folder: Path, python: str) -> None:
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


class _Wine:
    """A Windows of its own, with no screen and nothing to download."""

    def __init__(self, prefix: Path) -> None:
        self.drive = prefix / "drive_c"
        self._environment = os.environ | {
            "WINEPREFIX": str(prefix),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=",
            "DISPLAY": "",
        }

    def run(self, *command: str | Path) -> subprocess.CompletedProcess[bytes]:
        # Wine's own services would hold a pipe open, long after the command has ended.
        with tempfile.TemporaryFile() as out:
            ended = subprocess.run(
                ["wine", *command], env=self._environment, stdout=out, stderr=out, timeout=300
            )
            out.seek(0)
            ended.stdout = out.read()
        return ended

    @contextmanager
    def holding(self, path: Path) -> Iterator[None]:
        """Keep a file open, as Windows does with a program that runs."""
        size, command = path.stat().st_size, ["wine", "cmd", "/c", f"cmd >> {path.name}"]
        with subprocess.Popen(
            command, cwd=path.parent, env=self._environment, stdin=subprocess.PIPE
        ) as shell:
            while path.stat().st_size == size and shell.poll() is None:
                time.sleep(0.1)
            try:
                yield
            finally:
                shell.communicate(b"exit\r\n")

    def registry(self, key: str) -> str:
        ended = self.run("reg", "query", key, "/s")
        return "" if ended.returncode else ended.stdout.decode("utf-8", "replace")

    def server(self, option: str) -> None:
        subprocess.run(["wineserver", option], env=self._environment)


def _check_installer(wine: _Wine, work: Path) -> None:
    first = _stand_in(work, "1.0", "_internal/old/stale $1.dll", "_internal/kept.dll")
    second = _stand_in(work, "2.0", "_internal/kept.dll", "_internal/zażółć.dll")
    require(first.exists(), "The NSIS script compiles without a warning")
    wine.run("winecfg", "-v", "win10")
    ended = wine.run(first, "/S")
    require(ended.returncode == 0, "It installs silently", ended)
    (home,) = wine.drive.glob("users/*/AppData/Local/Programs/Taktplan")
    require((home / "_internal/old/stale $1.dll").exists(), "It installs in the user's own folder")
    _check_joined(wine, "1.0")

    with wine.holding(home / "taktplan.exe"):
        ended = wine.run(second, "/S")
    untouched = (home / "_internal/kept.dll").read_text("utf-8") == "1.0"
    require(ended.returncode == 2 and untouched, "It refuses while a program is in use", ended)

    projects = {"mine.takt", "_internal/old/hidden.takt"}
    for name in projects:
        (home / name).write_text("A planner's work", "utf-8")
    wine.run(second, "/S")
    new = {*_PROGRAMS, "uninstall-taktplan.exe", "_internal/kept.dll", "_internal/zażółć.dll"}
    require(_files(home) == new | projects, "An upgrade removes stale files", _files(home))
    require((home / "_internal/kept.dll").read_text("utf-8") == "2.0", "It replaces the others")
    _check_joined(wine, "2.0")

    _uninstall(wine, home)
    require(_files(home) == projects, "Uninstalling leaves just the projects", _files(home))
    keys = _UNINSTALL_KEY, rf"{_CLASSES}\.takt", rf"{_CLASSES}\Taktplan.Project"
    require(not any(map(wine.registry, keys)) and not _shortcuts(wine), "It leaves no entry")

    chosen = wine.drive / "My tools" / "Taktplan"
    wine.run(first, "/S", "/D=C:\\My", "tools\\Taktplan")
    wine.run(second, "/S")
    require(_files(chosen) == new, "An upgrade finds a folder chosen with /D", _files(chosen))
    _uninstall(wine, chosen)
    require(not chosen.exists(), "Without projects in it, the folder goes too", _files(chosen))


def _stand_in(work: Path, version: str, *files: str) -> Path:
    folder = work / version
    for name in *_PROGRAMS, *files:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(version, "utf-8")
    return windows_installer.make(folder, work, version=version)


def _check_joined(wine: _Wine, version: str) -> None:
    opens = 'taktplan-desktop.exe" "%1"' in wine.registry(rf"{_CLASSES}\Taktplan.Project")
    typed = "Taktplan.Project" in wine.registry(rf"{_CLASSES}\.takt")
    listed = version in wine.registry(_UNINSTALL_KEY)
    found = opens, typed, listed, len(_shortcuts(wine)) == 1
    require(all(found), f"{version} is in the Start menu and the apps, and opens .takt", found)


def _uninstall(wine: _Wine, home: Path) -> None:
    wine.run(home / "uninstall-taktplan.exe", "/S")
    # It goes on as a copy of itself, so that it can delete its own file.
    deadline = time.monotonic() + 60
    while wine.registry(_UNINSTALL_KEY) and time.monotonic() < deadline:
        time.sleep(0.5)


def _shortcuts(wine: _Wine) -> list[Path]:
    return list(wine.drive.glob("users/*/AppData/Roaming/**/Start Menu/**/Taktplan.lnk"))


def _files(folder: Path) -> set[str]:
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


if __name__ == "__main__":
    conclude(main)
