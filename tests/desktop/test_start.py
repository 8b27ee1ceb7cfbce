"""The real program on a real X server, which offscreen tests never touch."""

import os
import shutil
import subprocess
import sys

import pytest

from taktplan.files import save_project
from taktplan.model import Goal, Options, Project, SavedSchedule
from tests.plans import example, timetable

# Runs `main`, and closes the window once it is on screen and has an answer.
WATCHED_START = """
import sys
from PySide6.QtWidgets import QApplication, QLabel
from taktplan_desktop import app, window

def look(self, event):
    said = [label.text() for label in self.findChildren(QLabel) if label.isVisible()]
    if self.windowHandle().isExposed() and "Repeats every 36." in said:
        print(QApplication.platformName(), self.windowTitle()[:6])
        self.close()

window.MainWindow.timerEvent = look
window.MainWindow.showEvent = lambda self, event: self.startTimer(50) and None
sys.exit(app.main(sys.argv[1:]))
"""


@pytest.mark.skipif(not shutil.which("xvfb-run"), reason="needs Xvfb")
def test_the_program_opens_a_project_and_ends_cleanly(tmp_path):
    path = tmp_path / "trains.takt"
    plan, options = example("three-trains"), Options(Goal.NO_WAIT)
    saved = SavedSchedule(plan, options, timetable(plan, [1, 0, 0]))
    save_project(Project(plan, options, (saved,)), path)
    homes = {"XDG_CONFIG_HOME": str(tmp_path), "XDG_STATE_HOME": str(tmp_path)}
    ended = subprocess.run(
        ["xvfb-run", "--auto-servernum", sys.executable, "-c", WATCHED_START, path],
        env=os.environ | homes | {"QT_QPA_PLATFORM": "xcb"},
        capture_output=True,
        text=True,
        timeout=180,
    )
    assert (ended.returncode, ended.stdout.strip()) == (0, "xcb trains"), ended.stderr
    assert (tmp_path / "taktplan" / "log" / "taktplan.log").read_text() == ""
    assert "trains.takt" in (tmp_path / "taktplan.ini").read_text()
