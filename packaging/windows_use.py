"""Install, use, upgrade and remove the Windows program as a planner would, under Wine."""

import os
import shutil
import tempfile
import time
from pathlib import Path

import windows_installer
from first_job import close_and_check, solve_save_and_export
from product import CONSOLE, VERSION
from trials import require
from virtual_screen import Screen
from wine import Wine

_UNINSTALL_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Taktplan"
_CLASSES = r"HKCU\Software\Classes"
_UNINSTALLER = "uninstall-taktplan.exe"
_STALE = "_internal/old/stale $1 zażółć.dll"
_PROJECTS = {"mine.takt", "_internal/old/hidden.takt"}


def install_and_use(wine: Wine, screen: Screen, dist: Path, pictures: Path) -> None:
    """The earlier version is this one with another number and one more file."""
    require(not list(wine.drive.rglob("python*.exe")), "This Windows has no Python")
    current, home = dist / f"taktplan-{VERSION}-setup.exe", wine.home / "AppData/Local/Programs"
    home /= "Taktplan"
    earlier = _earlier_version(dist)
    require(wine.run(earlier, "/S")[0] == 0, "It installs silently")
    require((home / _STALE).exists(), f"It is in the folder of {wine.home.name}")
    _check_joined(wine, "0.0.1")
    code, output = wine.run(home / "taktplan.exe", "self-test")
    require(code == 0, "The self-test passes", output)
    _work_in_window(wine, screen, home, current, pictures)
    require(not list(wine.home.glob("AppData/Local/taktplan/**/*.nbc")), "It has compiled nothing")

    for name in _PROJECTS:
        shutil.copy(wine.drive / "plan.takt", home / name)
    _upgrade_by_hand(wine, screen, current, pictures)
    expected = _files(dist / CONSOLE) | _PROJECTS | {_UNINSTALLER}
    require(_files(home) == expected, "An upgrade removes stale files", _files(home) ^ expected)
    _check_joined(wine, VERSION)
    code, output = wine.run(home / "taktplan.exe", "check", _on_drive(wine, home / "mine.takt"))
    require(code == 0, "The saved schedule checks", output)

    _uninstall(wine, home)
    require(_files(home) == _PROJECTS, "Uninstalling leaves just the projects", _files(home))
    keys = _UNINSTALL_KEY, rf"{_CLASSES}\.takt", rf"{_CLASSES}\Taktplan.Project"
    require(not any(map(wine.registry, keys)) and not _shortcuts(wine), "It leaves no entry")

    chosen = wine.drive / "My tools" / "Taktplan"
    wine.run(earlier, "/S", "/D=C:\\My", "tools\\Taktplan")
    wine.run(current, "/S")
    require(_files(chosen) == expected - _PROJECTS, "An upgrade finds a folder chosen with /D")
    _uninstall(wine, chosen)
    require(not chosen.exists(), "Without projects in it, the folder goes too", _files(chosen))


def _earlier_version(dist: Path) -> Path:
    with tempfile.TemporaryDirectory(dir=dist) as name:
        folder = shutil.copytree(dist / CONSOLE, Path(name, CONSOLE), copy_function=os.link)
        (folder / _STALE).parent.mkdir()
        (folder / _STALE).touch()
        return windows_installer.make(folder, dist, quick=True, version="0.0.1")


def _work_in_window(wine: Wine, screen: Screen, home: Path, upgrade: Path, pictures: Path) -> None:
    with wine.start(home / "taktplan-desktop.exe") as window:
        try:
            # The keyboard has no accents, so the files go to the top of the drive.
            solve_save_and_export(screen, wine.drive, "C:\\", pictures)
            screen.press("Escape")
            refused = wine.run(upgrade, "/S")[0] == 2 and (home / _STALE).exists()
            require(refused, "An upgrade is refused while the window is open")
            log = wine.home / "AppData/Local/taktplan/Logs/taktplan.log"
            close_and_check(screen, window, wine.drive, log)
        finally:
            screen.photograph(pictures / "last.png")
            window.kill()


def _upgrade_by_hand(wine: Wine, screen: Screen, installer: Path, pictures: Path) -> None:
    with wine.start(installer) as setup:
        try:
            screen.focus("Taktplan Setup")
            time.sleep(1)
            screen.photograph(pictures / "setup-folder.png")
            screen.press("Return")
            screen.wait_until(lambda: VERSION in wine.registry(_UNINSTALL_KEY), "the upgrade")
            time.sleep(3)
            screen.focus("Taktplan Setup")
            screen.photograph(pictures / "setup-finished.png")
            screen.press("alt+r", "Return")  # Without running the program.
            require(setup.wait(60) == 0, "The set-up program's pages lead to their end")
        finally:
            setup.kill()


def _on_drive(wine: Wine, path: Path) -> str:
    return "C:\\" + "\\".join(path.relative_to(wine.drive).parts)


def _check_joined(wine: Wine, version: str) -> None:
    opens = 'taktplan-desktop.exe" "%1"' in wine.registry(rf"{_CLASSES}\Taktplan.Project")
    typed = "Taktplan.Project" in wine.registry(rf"{_CLASSES}\.takt")
    listed = version in wine.registry(_UNINSTALL_KEY)
    found = opens, typed, listed, len(_shortcuts(wine)) == 1
    require(all(found), f"{version} is in the Start menu and the apps, and opens .takt", found)


def _uninstall(wine: Wine, home: Path) -> None:
    wine.run(home / _UNINSTALLER, "/S")
    # It goes on as a copy of itself, so that it can delete its own file.
    deadline = time.monotonic() + 60
    while wine.registry(_UNINSTALL_KEY) and time.monotonic() < deadline:
        time.sleep(0.5)


def _shortcuts(wine: Wine) -> list[Path]:
    return list(wine.drive.glob("users/*/AppData/Roaming/**/Start Menu/**/Taktplan.lnk"))


def _files(folder: Path) -> set[str]:
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}
