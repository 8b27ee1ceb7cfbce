"""Loading what the first plan will need, while the window is idle."""

from collections import deque
from importlib import import_module

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from taktplan.solve import prepare
from taktplan_desktop.state.workbench import Workbench

_PAUSE_MS = 50
_LANE = "prepare"
# These may make Qt objects as they load, so they take turns on the GUI thread.
_WITH_QT = (
    "taktplan_desktop.shell.workspace",
    "taktplan_desktop.views.editor.view",
    "pyqtgraph",
    "taktplan_desktop.views.schedule.view",
)


def preload(bench: Workbench) -> None:
    """Load numpy on a worker, and then the first views, one at a time."""
    waiting, timer = deque(_WITH_QT), QTimer(bench.tasks, interval=_PAUSE_MS)

    def load_next() -> None:
        if bench.document.is_open or not waiting:
            timer.stop()
        elif not (QApplication.activeModalWidget() or QApplication.activePopupWidget()):
            import_module(waiting.popleft())

    timer.timeout.connect(load_next)
    bench.tasks.start("preload", lambda _: import_module("numpy"), done=lambda _: timer.start())


def prepare_searches(bench: Workbench) -> None:
    """Load every search, but not during a solve, which loads its own and needs the cores."""
    tasks, solving = bench.tasks, bench.solving

    def follow() -> None:
        if solving.running:
            tasks.cancel(_LANE)
        elif not tasks.running(_LANE):
            tasks.start(_LANE, lambda job: prepare(stop=job.stopped))

    def finish(lane: str) -> None:
        if lane == _LANE:
            solving.changed.disconnect(follow)

    tasks.ended.connect(finish)
    solving.changed.connect(follow)
    follow()
