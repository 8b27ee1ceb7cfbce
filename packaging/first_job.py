"""A planner's first job in the installed window, which the trials of both systems do."""

import subprocess
from pathlib import Path

from trials import require
from virtual_screen import SAVED, Screen


def solve_save_and_export(screen: Screen, folder: Path, spelt: str, pictures: Path) -> None:
    """Write plan.takt and plan.pdf into a folder, whose files' names begin with `spelt`.

    It ends in the print dialog.
    """

    def save_as(name: str) -> None:
        screen.focus("^Save as$")
        screen.enter(spelt + name)
        screen.wait_until((folder / name).exists, name)

    screen.focus("^Taktplan$")
    screen.wait_until(screen.is_painted, "the start page")
    screen.photograph(pictures / "start.png")
    screen.open_example(0)
    screen.focus("Milk run")
    screen.press("F5")
    screen.wait_until(screen.shows_schedule, "a schedule")
    screen.press("Escape")
    screen.wait_until(lambda: not screen.is_searching(), "the search's end")
    screen.press("ctrl+s")
    save_as("plan.takt")
    screen.focus(SAVED)
    screen.photograph(pictures / "solved.png")
    screen.press("ctrl+p")
    screen.focus("^Print$")
    screen.press("shift+Tab", "space")
    save_as("plan.pdf")
    screen.focus("^Print$")
    screen.photograph(pictures / "printed.png")


def close_and_check(
    screen: Screen, window: "subprocess.Popen[bytes]", folder: Path, log: Path
) -> None:
    """Leave, and look at what the job has left."""
    screen.focus(SAVED)
    screen.press("ctrl+q")
    code = window.wait(60)
    require(code == 0, "The window opened an example, solved, saved, exported and closed", code)
    require(not log.read_bytes(), "It logged no fault", log.read_text("utf-8"))
    text = subprocess.check_output(["pdftotext", folder / "plan.pdf", "-"], encoding="utf-8")
    require("Milk run" in text, "The PDF can be read", text)
