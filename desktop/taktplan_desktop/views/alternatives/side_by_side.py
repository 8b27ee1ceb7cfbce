"""Two schedules next to each other, on one scale of time."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from taktplan.language import tr
from taktplan_desktop.diagrams.gantt.chart import Chart
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.chart_preview import ChartPreview
from taktplan_desktop.views.alternatives.comparison import Candidate
from taktplan_desktop.widgets.basic import label, name_box, row, stack

_ROOM_AFTER_CYCLE = 1.08


class SideBySide(QWidget):
    """Each side has a list to pick its schedule from. `picked` follows a pick on the right."""

    picked = Signal(object)

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        left = self._left = _Side(bench, tr("Left schedule"), tr("Left chart"))
        right = self._right = _Side(bench, tr("Right schedule"), tr("Right chart"))
        self._candidates: Sequence[Candidate] = ()
        self._following = False
        halves = row(left, right)
        for half in range(halves.count()):
            halves.setStretch(half, 1)
        self.setLayout(halves)
        left.choice.activated.connect(lambda index: left.show_one(self._candidates, index))
        right.choice.activated.connect(lambda index: self.picked.emit(self._candidates[index]))
        for own, other in (left.preview, right.preview), (right.preview, left.preview):
            own.drawn.connect(self._fit)
            own.chart.area.sigXRangeChanged.connect(partial(self._follow, own.chart, other.chart))

    def show_candidates(self, candidates: Sequence[Candidate], on_right: Candidate) -> None:
        """Offer these. The left side has the first, unless the planner has picked another."""
        choice, names = self._left.choice, [candidate.name for candidate in candidates]
        stays = choice.currentIndex() > 0 and choice.currentText() in names
        self._candidates = candidates
        self._left.show_one(candidates, names.index(choice.currentText()) if stays else 0)
        self._right.show_one(candidates, candidates.index(on_right))

    def _fit(self) -> None:
        previews = self._left.preview, self._right.preview
        span = max(preview.span for preview in previews)
        for preview in previews:
            preview.chart.area.setXRange(0, span * _ROOM_AFTER_CYCLE, padding=0)

    def _follow(self, leader: Chart, follower: Chart, *_: object) -> None:
        if not self._following:
            self._following = True
            follower.area.setXRange(leader.frame.left, leader.frame.right, padding=0)
            self._following = False


class _Side(QWidget):
    def __init__(self, bench: Workbench, choice: str, chart: str) -> None:
        super().__init__()
        self.choice = name_box(choice)
        self.preview = ChartPreview(bench, chart)
        self._earlier = label(tr("Earlier plan"), "stale")
        top = row(self.choice, self._earlier, None, margins=(10, 6, 10, 0))
        top.addStrut(self._earlier.sizeHint().height())
        stack(self, top, self.preview).setStretch(1, 1)

    def show_one(self, candidates: Sequence[Candidate], index: int) -> None:
        names = [candidate.name for candidate in candidates]
        if names != [self.choice.itemText(n) for n in range(self.choice.count())]:
            self.choice.clear()
            self.choice.addItems(names)
        self.choice.setCurrentIndex(index)
        self._earlier.setVisible(candidates[index].earlier_plan)
        failed = tr("This schedule breaks the rules of its plan, so it is not shown.")
        self.preview.show_result(candidates[index].result, failed)
