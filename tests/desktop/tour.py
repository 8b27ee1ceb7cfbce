"""Visits every page and dialog on a 1366x768 screen, and prints each text that is cut off.

    python -m tests.desktop.tour --language de --pictures FOLDER [--dark] [--scale 2]

The language and the scale are fixed when the program starts, so a tour needs its own process.
"""

import argparse
import contextlib
import json
import os
import re
import sys
import tempfile
import time
import traceback
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QEvent, QSettings, Qt, QTimer, qInstallMessageHandler
from PySide6.QtGui import QFont
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QDialog,
    QFileDialog,
    QMenu,
    QTabBar,
    QToolButton,
    QWidget,
)

from taktplan.language import LANGUAGES
from taktplan.model import Goal, Kind, Place, Unit
from taktplan.solve import solve
from taktplan_desktop import language
from taktplan_resources import FOLDER
from tests.desktop.cut_text import BARS, cut_texts

WIDTH, HEIGHT = 1366, 768
_DOTS = "\N{HORIZONTAL ELLIPSIS}"
_EFFORT = {"threads": 1, "move_limit": 200}
_MOMENT = 0.3


class Tour:
    """`found` has each fault with the first stop at which it showed."""

    def __init__(self, folder, pictures, *, dark):
        from taktplan_desktop.shell.window import MainWindow

        self.found, self.stops, self._seen = {}, [], set()
        self._pictures, self._place, self._names = pictures, "", set()
        self._opened, self._answering, self._command = set(), [], ""
        self.window = MainWindow(QSettings(str(folder / "tour.ini"), QSettings.Format.IniFormat))
        self.bench, self.document = self.window.bench, self.window.bench.document
        self.bench.theme.choose("dark" if dark else "light")
        self.bench.preferences.note_recent(folder / "Hall 2.takt")
        self.bench.solving.toggle_automatic()
        self.bench.tasks.failed.connect(self.fail)
        self.window.resize(self.window.width(), min(self.window.height(), HEIGHT - BARS))
        self.window.move(0, 0)
        self.window.show()
        self._watch = QTimer(interval=5)
        self._watch.timeout.connect(self._answer_dialog)
        self._watch.start()

    def fail(self, error):
        self.found["".join(traceback.format_exception(error))] = self._place

    def walk(self):
        from taktplan_desktop.view_parts.view import View

        self._start_page()
        self._milk_run()
        for file in "pump-shop", "valve-week", "tended-cell", "four-processes-clash":
            self._visit(file, _example(file))
        self._watch.stop()
        self.window.hide()
        self.bench.tasks.close()
        for kind in {*_ours(QDialog), *_ours(View)}:
            if not any(issubclass(seen, kind) for seen in self._seen):
                self.found[f"{kind.__name__} was never shown"] = "the whole tour"

    def _start_page(self):
        from taktplan_desktop.help.window import show_help
        from taktplan_desktop.views.alternatives.name_dialog import ask_name
        from taktplan_desktop.widgets import messages
        from taktplan_desktop.widgets.working_time import with_working_time

        self._place = "start"
        self._explore(self.window, self._place)
        self._open_dialogs(_commands(self.window))
        messages.about(self.window)
        messages.ask_kind(self.window, Unit.NONE, Kind.LOOPS)
        messages.ask_to_save(self.window, "Hall 2")
        ask_name(self.window, "OK", "First try", taken={"First try"})
        with_working_time(self.window, _example("valve-week").plan)
        show_help(self.window)
        [help_window] = (w for w in self.window.findChildren(QDialog) if w.isVisible())
        self._explore(help_window, "help")
        help_window.close()
        self.bench.project_files.new(Goal.MEET_DEMAND)
        self._explore(self.window, "new plan")

    def _milk_run(self):
        """With a release, and an edit that departs from it."""
        project = _example("milk-run")
        plan = replace(project.plan, clock_notation=True)
        project = replace(project, plan=plan).released(
            solve(plan, project.options), date(2030, 3, 4)
        )
        first, *others = plan.routes
        slower = replace(first.steps[1], time=first.steps[1].time + 25)
        first = replace(first, steps=(first.steps[0], slower, *first.steps[2:]))
        self._visit("milk-run", replace(project, plan=replace(plan, routes=(first, *others))))

    def _visit(self, name, project):
        from taktplan_desktop.dialogs.given_schedule.dialog import enter_given
        from taktplan_desktop.state.selection import Selection
        from taktplan_desktop.views.alternatives.kept_edits import keep

        plan = project.plan
        self._place, self._names = name, {*plan.resource_names, *(r.name for r in plan.routes)}
        result = solve(plan, project.options, released=project.release)
        if result.schedule:
            project = keep(project, result, "First try")
        # Some alternatives heed no move limit. What they have after a moment fills their pages.
        brief = replace(project.options, time_limit=_MOMENT)
        self.document.open(replace(project, options=brief), result, None)
        route = plan.routes[0]
        self.document.select(Selection(routes=(route.name,)))
        self._settle()
        self._unfold(self.window)
        self._look(self.window, f"{name}, a route")
        self.document.select(Selection(places=(Place(route.name, 0),)))
        self._explore(self.window, name)
        if (table := FOLDER / "examples" / f"{name}.csv").exists():
            QApplication.clipboard().setText(table.read_text("utf-8").replace(",", "\t"))
        self._open_dialogs(_commands(self.window))
        enter_given(self.bench)
        step = route.steps[0]
        mistyped = replace(
            route,
            name="Extra",
            steps=(replace(step, resource=step.resource.swapcase()), *route.steps[1:]),
        )
        self.document.edit_plan("Edit", replace(plan, routes=(*plan.routes, mistyped)))
        self._look(self.window, f"{name}, out of date")

    def _explore(self, window, stop, outer=()):
        """Look at the window, and at each page behind the tabs and switches that are new in it."""
        self._settle()
        self._unfold(window)
        self._settle()
        switches = [each for each in _switches(window) if each not in outer]
        if not switches:
            self._look(window, stop)
        for switch in switches:
            pages = _pages(switch)
            for title, turn in pages:
                turn()
                self._explore(window, f"{stop}, {title}", (*outer, *switches))
            pages[0][1]()
        if window is self.window:
            buttons = (b for b in window.findChildren(QAbstractButton) if b.isVisible())
            self._open_dialogs((b, b.click) for b in buttons if b.text() not in self._opened)

    def _unfold(self, window):
        """Open the panel beside the graph, and the groups of the editor's details."""
        for view in filter(QWidget.isVisible, window.findChildren(QWidget)):
            folds = []
            if type(view).__name__ == "GraphCanvas":
                folds = [(a, a.trigger) for a in view.actions() if a.shortcut().toString() == "S"]
            elif type(view).__name__ == "DetailsForm":
                folds = [(b, b.click) for b in view.findChildren(QToolButton) if b.isCheckable()]
            for fold, press in folds:
                if not fold.isChecked():
                    press()

    def _open_dialogs(self, commands):
        """By custom, the title of whatever opens a dialog ends in three dots."""
        for command, run in list(commands):
            title = command.text()
            if title.endswith(_DOTS) and command.isEnabled() and title not in self._opened:
                self._command = title
                if isinstance(command, QAbstractButton):
                    self._opened.add(title)
                run()
                self._settle()

    def _answer_dialog(self):
        dialog = QApplication.activeModalWidget()
        if dialog is None or dialog in self._answering:
            return
        self._answering.append(dialog)
        try:
            if isinstance(dialog, QFileDialog):
                # It is the same for every plan.
                self._opened.add(self._command)
            if (stop := f"{self._place}, {dialog.windowTitle()}") in self.stops[
                -3:
            ] and self._names:
                # Another command has just led to it.
                self._opened.add(self._command)
            self._explore(dialog, stop)
        finally:
            self._answering.pop()
            dialog.reject()

    def _look(self, window, stop):
        self._settle()
        self.stops.append(stop)
        self._seen.update(type(w) for w in (window, *window.findChildren(QWidget)) if w.isVisible())
        if self._pictures:
            name = re.sub(r"\W+", "-", stop).strip("-")
            window.grab().save(str(self._pictures / f"{len(self.stops):03}-{name}.png"))
        for fault in cut_texts(window, self._names):
            self.found.setdefault(fault, stop)

    def _settle(self):
        """Until the workers have answered, and the layouts have had their turns."""
        calm = 0
        while calm < 4:
            QApplication.processEvents()
            calm += 1
            if self.bench.tasks.running():
                calm = 0
                time.sleep(0.002)


def _example(file):
    from taktplan_desktop.services.examples import EXAMPLES

    [project] = (example.project() for example in EXAMPLES if example.file == file)
    return replace(project, options=replace(project.options, **_EFFORT))


def _ours(base):
    """The classes of the program that derive from this one."""
    for kind in base.__subclasses__():
        if kind.__module__.startswith("taktplan_desktop"):
            yield kind
            yield from _ours(kind)


def _commands(window):
    actions = (a for menu in window.menuBar().findChildren(QMenu) for a in menu.actions())
    return ((action, action.trigger) for action in actions if not action.menu())


def _switches(window):
    from taktplan_desktop.view_parts.page import Switch

    every = *window.findChildren(QTabBar), *window.findChildren(Switch)
    return [each for each in every if each.isVisible() and each.window() is window]


def _pages(switch):
    if isinstance(switch, QTabBar):
        shown = filter(switch.isTabVisible, range(switch.count()))
        return [(switch.tabText(n), partial(switch.setCurrentIndex, n)) for n in shown]
    return [(b.text(), b.click) for b in switch.findChildren(QAbstractButton) if b.isVisible()]


def _start_application(folder, scale):
    screen = {"name": "laptop", "width": WIDTH * scale, "height": HEIGHT * scale}
    (folder / "screen.json").write_text(json.dumps({"screens": [screen]}))
    # A drive's colon would end the option, so the file is named from within its folder.
    os.environ["QT_QPA_PLATFORM"] = "offscreen:configfile=screen.json"
    os.environ["QT_SCALE_FACTOR"] = str(scale)
    qInstallMessageHandler(
        lambda _kind, _place, text: "plugin" in text or print(text, file=sys.stderr)
    )
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    with contextlib.chdir(folder):
        app = QApplication(sys.argv[:1])
    if sys.platform == "win32":
        # Off screen, Qt would take the first font that it finds, which may be a typewriter's.
        app.setFont(QFont(["Segoe UI", "Liberation Sans"], 9))
    assert app.primaryScreen().size().toTuple() == (WIDTH, HEIGHT)
    assert app.primaryScreen().devicePixelRatio() == scale


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--language", choices=LANGUAGES, default="en")
    parser.add_argument("--scale", type=int, default=1)
    parser.add_argument("--pictures", type=Path, metavar="FOLDER", help="save each stop there")
    parser.add_argument("--dark", action="store_true")
    parsed = parser.parse_args()
    if parsed.pictures:
        parsed.pictures.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        _start_application(Path(folder), parsed.scale)
        language.install(QApplication.instance(), parsed.language)
        from taktplan_desktop.services import faults
        from taktplan_desktop.services.tasks import share_interpreter

        tour = Tour(Path(folder), parsed.pictures, dark=parsed.dark)
        with faults.reported_to(tour.fail), share_interpreter(tour.bench.tasks):
            tour.walk()
        tour.window.deleteLater()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    for fault, stop in tour.found.items():
        print(f"[{stop}] {fault}")
    print(f"Stops: {len(tour.stops)}. Faults: {len(tour.found)}.")
    return bool(tour.found)


if __name__ == "__main__":
    sys.exit(main())
