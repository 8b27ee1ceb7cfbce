"""The sampled cycle times as bars, with the planned one, the median and the 95th percentile."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from taktplan.language import tr
from taktplan.model.times import Notation
from taktplan_desktop.diagrams.gantt.ticks import ticks
from taktplan_desktop.look.colours import Colours
from taktplan_desktop.views.what_if.scatter import Bin, Scatter
from taktplan_desktop.widgets.basic import tooltip
from taktplan_desktop.widgets.plot import Axis, Plot

_TICK_WIDTH, _TICK_HEIGHT = 90, 44
# The labels of the three lines stand above the bars, each at a height of its own.
_LABEL_LINES = 3.6


class Histogram(Plot):
    """Bars beyond the 95th percentile have the colour of trouble."""

    def __init__(self) -> None:
        super().__init__(tr("Histogram of cycle times"))
        self._found: Scatter | None = None

    def show_scatter(self, found: Scatter, colours: Colours) -> None:
        """Take the samples."""
        self._found, self.colours = found, colours
        self.update()

    def axes(self) -> tuple[Axis, Axis] | None:
        if (found := self._found) is None:
            return None
        line, tallest = self.fontMetrics().height(), 100 * max(each.share for each in found.bins)
        top = tallest / max(0.4, 1 - _LABEL_LINES * line / (self.height() - 4 * line))
        percents = ticks(0, min(top, 100), top * _TICK_HEIGHT / self.height(), Notation())
        shares = {value / 100: f"{text}%" for value, text in percents.items()}
        return self._across(found), Axis(0, top / 100, shares, tr("Share of the samples"))

    def _across(self, found: Scatter) -> Axis:
        planned = float(found.planned)
        low, high = min(found.bins[0].low, planned), max(found.bins[-1].high, planned)
        room = (high - low) * (0.04 if len(found.bins) > 1 else 4)
        low, high = max(0, low - room), high + room
        apart = (high - low) * min(_TICK_WIDTH / self.width(), 0.4)
        times = ticks(low, high, apart, found.result.plan.notation)
        return Axis(low, high, times, tr("Cycle time"))

    def _marks(self, found: Scatter) -> list[tuple[float, str, QPen]]:
        colours, planned = self.colours, float(found.planned)
        median, high = (float(found.risk.percentile(percent)) for percent in (50, 95))
        dashed = QPen(QColor(colours.quiet), 1.5, Qt.PenStyle.DashLine)
        plain, red = QPen(QColor(colours.text), 1.5), QPen(QColor(colours.error), 1.5)
        marks = (
            (planned, tr("Planned {time}", time=found.text(planned)), dashed),
            (median, tr("Median {time}", time=found.text(median)), plain),
            (high, tr("95th percentile {time}", time=found.text(high)), red),
        )
        return sorted(marks, key=lambda mark: mark[0])

    def draw(self, painter: QPainter) -> None:
        assert self._found
        found, colours = self._found, self.colours
        high = float(found.risk.percentile(95))
        for each in found.bins:
            ink = QColor(colours.error if each.low >= high else colours.accent)
            ink.setAlphaF(0.55)
            painter.fillRect(self._bar(each).adjusted(0.5, 0, -0.5, 0), ink)
        # From left to right each line is shorter, so that none crosses a label.
        for level, (time, text, pen) in enumerate(self._marks(found)):
            painter.setPen(pen)
            self._draw_mark(painter, text, time, level)

    def tip(self, point: QPointF) -> str:
        if (found := self._found) is None:
            return ""
        for each in found.bins:
            if self._bar(each).left() <= point.x() < self._bar(each).right():
                span = tr("{low} to {high}", low=found.text(each.low), high=found.text(each.high))
                return tooltip(span, tr("{share:.1%} of the samples", share=each.share))
        return ""

    def _bar(self, each: Bin) -> QRectF:
        return QRectF(self.point(each.low, each.share), self.point(each.high, 0))

    def _draw_mark(self, painter: QPainter, text: str, time: float, level: int) -> None:
        metrics, x = self.fontMetrics(), self.point(time, 0).x()
        top = self.box.top() + level * (metrics.height() + 1)
        box = QRectF(x + 4, top, metrics.horizontalAdvance(text) + 4, metrics.height())
        box.moveRight(min(box.right(), self.width() - 4))
        # A label that has no room beside its line stands on it.
        painter.drawLine(QLineF(x, top if box.left() > x else box.bottom(), x, self.box.bottom()))
        painter.fillRect(box, QColor(self.colours.page))
        painter.drawText(box, int(Qt.AlignmentFlag.AlignCenter), text)
