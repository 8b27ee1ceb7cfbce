"""The real program on a real X server, which offscreen tests never touch."""

import os
import shutil
import subprocess
import sys
import threading
from importlib import import_module

import pytest

from taktplan.files import save_project
from taktplan.model import Goal, Options, Project, SavedSchedule
from taktplan_desktop import app
from taktplan_desktop.shell import preloading
from tests.plans import EXAMPLES, example, timetable

# Runs `main`, and closes the window once it is on screen and has an answer.
# It also prints the modules of hidden tabs that were loaded, which should be none.
WATCHED_START = """
import sys
from PySide6.QtWidgets import QApplication, QLabel
from taktplan_desktop import app
from taktplan_desktop.shell import window

def look(self, event):
    said = [label.text() for label in self.findChildren(QLabel) if label.isVisible()]
    if self.windowHandle().isExposed() and "Repeats every 36." in said:
        print(QApplication.platformName(), self.windowTitle()[:6])
        print(*(name for name in sys.modules if name.endswith(("graph.view", "what_if.view"))))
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


START_PAGE = """
import sys
from taktplan_desktop import app
from taktplan_desktop.shell import window

def look(self, event):
    print(*sys.modules)
    self.close()

app._PRELOAD_DELAY_MS = 10**6
window.MainWindow.timerEvent = look
window.MainWindow.showEvent = lambda self, event: self.startTimer(20) and None
sys.exit(app.main([]))
"""


def test_the_start_page_loads_nothing_heavy(tmp_path):
    homes = {"XDG_CONFIG_HOME": str(tmp_path), "XDG_STATE_HOME": str(tmp_path)}
    loaded = subprocess.check_output(
        [sys.executable, "-c", START_PAGE], env=os.environ | homes, text=True, timeout=180
    ).split()
    assert "taktplan_desktop.shell.start_page" in loaded
    heavy = {"numpy", "pyqtgraph", "numba", "ortools", "networkx", "xlsxwriter"}
    assert heavy.isdisjoint(loaded)


def test_the_idle_start_page_loads_the_first_views(planner, monkeypatch):
    loaded = []
    monkeypatch.setattr(
        preloading, "import_module", lambda name: loaded.append(import_module(name).__name__)
    )
    preloading.preload(planner.bench)
    planner.wait_until(lambda: "taktplan_desktop.views.schedule.view" in loaded)
    assert loaded.index("numpy") < loaded.index("pyqtgraph")


def test_searches_are_loaded_only_while_none_runs(planner, monkeypatch):
    stops, finished = [], threading.Event()

    def prepare(stop):
        stops.append(stop)
        while not (stop() or finished.wait(0.005)):
            pass

    monkeypatch.setattr(preloading, "prepare", prepare)
    planner.begin_with(Project(example("three-trains"), Options(Goal.NO_WAIT)))
    preloading.prepare_searches(planner.bench)
    planner.wait_until(lambda: stops)
    planner.click("Solve")
    planner.wait_until(lambda: len(stops) == 2)
    assert [stop() for stop in stops] == [True, False]
    finished.set()
    planner.wait_until(lambda: not planner.bench.tasks.running("prepare"))
    planner.click("Solve")
    planner.wait_until(lambda: not planner.bench.tasks.running())
    assert len(stops) == 2


def test_an_export_needs_no_display(tmp_path):
    screen = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    env = {name: value for name, value in os.environ.items() if name not in screen}
    arguments = EXAMPLES / "three-trains.csv", "--export", tmp_path / "out.pdf", "--goal", "no-wait"
    command = [sys.executable, "-m", "taktplan_desktop", *arguments]
    assert "Repeats every 36" in subprocess.check_output(command, env=env, text=True, timeout=180)
    assert (tmp_path / "out.pdf").read_bytes().startswith(b"%PDF")


# The installed command on a system that lacks a library, so that Qt cannot even be imported.
WITHOUT_LIBRARY = """
import ctypes, sys
lacking = sys.argv.pop(1)
def load(library):
    if library == lacking:
        raise OSError(library)
ctypes.CDLL, sys.modules["PySide6"] = load, None
from taktplan_desktop.app import main
sys.exit(main())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lacks libraries")
@pytest.mark.parametrize(
    ("arguments", "screen", "advice"),
    [
        ("libEGL.so.1", {"WAYLAND_DISPLAY": "none"}, "apt-get install libegl1\n"),
        ("libGL.so.1 plan.takt --export out.pdf", {}, "apt-get install libgl1\n"),
        ("libGL.so.1 --self-test", {}, "apt-get install libgl1\n"),
        ("libxcb-cursor.so.0", {"DISPLAY": "none"}, "apt-get install libxcb-cursor0\n"),
        (
            "libxcb-cursor.so.0",
            {"DISPLAY": "none", "WAYLAND_DISPLAY": "none", "QT_QPA_PLATFORM": "xcb"},
            "apt-get install libxcb-cursor0\n",
        ),
        ("nothing", {}, "xvfb-run taktplan-desktop\n"),
    ],
)
def test_what_the_system_lacks_is_named(arguments, screen, advice):
    unset = dict.fromkeys(("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"), "")
    command = [sys.executable, "-c", WITHOUT_LIBRARY, *arguments.split()]
    ended = subprocess.run(command, env=os.environ | unset | screen, capture_output=True, text=True)
    assert (ended.returncode, advice in ended.stderr) == (2, True), ended.stderr


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [("--export out.pdf", "needs a FILE"), ("plan.takt --goal no-wait", "is for --export")],
)
def test_half_an_export_is_refused(capsys, arguments, complaint):
    with pytest.raises(SystemExit, match="2"):
        app.main(arguments.split())
    assert complaint in capsys.readouterr().err
