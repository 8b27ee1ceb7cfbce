"""Two schedules next to each other, on one scale of time."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QWidget

from taktplan_desktop.alternatives.comparison import Candidate
from taktplan_desktop.alternatives.parts.preview import Preview
from taktplan_desktop.language import tr
from taktplan_desktop.look.colours import LIGHT, Colours
from taktplan_desktop.widgets import label, row, stack

_ROOM_AFTER_CYCLE = 1.08


class SideBySide(QWidget):
    """Each side has a list to pick its schedule from. `picked` follows a pick on the right."""

    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._sides = (
            _Side(tr("Left schedule"), tr("Left chart")),
            _Side(tr("Right schedule"), tr("Right chart")),
        )
        self._candidates: Sequence[Candidate] = ()
        self._colours = LIGHT
        self.setLayout(row(*self._sides))
        left, right = self._sides
        left.choice.activated.connect(self._draw)
        right.choice.activated.connect(lambda index: self.picked.emit(self._candidates[index]))
        for side, other in (left, right), (right, left):
            side.preview.chart.area.sigXRangeChanged.connect(partial(self._follow, side, other))

    def show_candidates(
        self, candidates: Sequence[Candidate], on_right: Candidate, colours: Colours
    ) -> None:
        """Offer these. The left side stays with its schedule for as long as that is there."""
        left, right = self._sides
        names = [candidate.name for candidate in candidates]
        stays = left.choice.currentIndex() > 0 and left.choice.currentText() in names
        left.offer(names, names.index(left.choice.currentText()) if stays else 0)
        right.offer(names, candidates.index(on_right))
        self._candidates, self._colours = candidates, colours
        self._draw()

    def _draw(self) -> None:
        before = [id(side.preview.result) for side in self._sides]
        for side in self._sides:
            side.show_candidate(self._candidates[side.choice.currentIndex()], self._colours)
        charts = [side.preview.chart for side in self._sides if side.preview.result]
        if before != [id(side.preview.result) for side in self._sides]:
            spans = [chart.bars.first_span for chart in charts if chart.bars]
            for chart in charts:
                chart.area.setXRange(0, max(spans) * _ROOM_AFTER_CYCLE, padding=0)

    def _follow(self, side: "_Side", other: "_Side", *_: object) -> None:
        own, others = (each.preview.chart.frame for each in (side, other))
        if not other.leading and (own.left, own.right) != (others.left, others.right):
            side.leading = True
            other.preview.chart.area.setXRange(own.left, own.right, padding=0)
            side.leading = False


class _Side(QWidget):
    def __init__(self, choice: str, chart: str) -> None:
        super().__init__()
        self.leading = False
        self.choice = QComboBox(minimumContentsLength=22)
        self.choice.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.choice.setAccessibleName(choice)
        self.preview = Preview(chart)
        self._earlier = label(tr("For an earlier plan"), "stale")
        top = row(self.choice, self._earlier, None, margins=(10, 6, 10, 0))
        top.addStrut(self._earlier.sizeHint().height() + 10)
        stack(self, top, self.preview).setStretch(1, 1)

    def offer(self, names: Sequence[str], index: int) -> None:
        if names != [self.choice.itemText(n) for n in range(self.choice.count())]:
            self.choice.clear()
            self.choice.addItems(names)
        self.choice.setCurrentIndex(index)

    def show_candidate(self, candidate: Candidate, colours: Colours) -> None:
        self._earlier.setVisible(candidate.earlier_plan)
        failed = tr("This schedule breaks the rules of its plan, so it is not shown.")
        self.preview.show_result(candidate.result, colours, failed)
