"""A small plot of how the best value and the bound have closed in on each other."""

from fractions import Fraction
from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from taktplan.language import localised, tr
from taktplan.reports.wording.formatting import time_text
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.widgets.basic import label, stack
from taktplan_desktop.wording.goals import GOALS

# The line runs on a little, so that the last improvement can be seen.
_TAIL = 1.25
_WIDTH, _HEIGHT = 190, 56


class SearchPlot(QWidget):
    """Shows itself once a search has improved on its first schedule.

    It paints its two lines itself: ten times a second, pyqtgraph would hold up the window.
    """

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self._caption = label("", "caption")
        self._caption.setAlignment(Qt.AlignmentFlag.AlignCenter)
        stack(self, self._caption).insertStretch(0, 1)
        self.setFixedSize(_WIDTH, _HEIGHT)
        self.setToolTip(tr("The line is the best so far. No schedule can pass the dashed bound."))

    def refresh(self, room: int) -> None:
        """Draw the latest search up to now, if it fits into this width."""
        trace, improved = self._bench.solving.trace, self._improved()
        if improved:
            measure = GOALS[self._bench.document.options.goal].measure
            first, last = self._text(trace[0].value), self._text(trace[-1].value)
            self._caption.setText(f"{measure} {first} → {last}")
            self.setFixedWidth(max(_WIDTH, self._caption.sizeHint().width()))
            self.update()
        self.setVisible(improved and self.width() <= room)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._improved():
            return
        colours, (best, bound) = self._bench.theme.colours, self._lines()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(colours.quiet), 1, Qt.PenStyle.DashLine))
            painter.drawPolyline(bound)
            painter.setPen(QPen(QColor(colours.accent), 2))
            painter.drawPolyline(best)

    def _improved(self) -> bool:
        trace = self._bench.solving.trace
        return any(sample.value != trace[0].value for sample in trace)

    def _lines(self) -> tuple[list[QPointF], list[QPointF]]:
        """The best value and the bound as stairs that fill the room above the caption."""
        solving = self._bench.solving
        trace, room = solving.trace, QRectF(12, 4, self.width() - 24, self._caption.y() - 8)
        now = max(solving.progress.seconds, trace[-1].seconds * _TAIL) or 1
        spans = list(pairwise([*(sample.seconds / now for sample in trace), 1]))
        values = [float(v) for s in trace for v in (s.value, s.bound) if v is not None]
        high, scale = max(values), room.height() / ((max(values) - min(values)) or 1)

        def stairs(levels: list[Fraction | int | None]) -> list[QPointF]:
            return [
                room.topLeft() + QPointF(share * room.width(), (high - float(level)) * scale)
                for level, span in zip(levels, spans, strict=True)
                if level is not None
                for share in span
            ]

        return stairs([s.value for s in trace]), stairs([s.bound for s in trace])

    def _text(self, value: Fraction | int) -> str:
        notation = self._bench.document.plan.notation
        return time_text(value, notation) if isinstance(value, Fraction) else localised(value)
