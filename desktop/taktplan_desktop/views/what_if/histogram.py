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
_HIGH = tr("95th percentile")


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
        planned = float(found.planned)
        low, high = min(found.bins[0].low, planned), max(found.bins[-1].high, planned)
        room = (high - low) * (0.04 if len(found.bins) > 1 else 4)
        low, high = max(0, low - room), high + room
        # The last label stands to the right of its line.
        last = max(planned, float(found.risk.percentile(95)))
        label = self.fontMetrics().horizontalAdvance(f"{_HIGH} {found.text(last)}")
        high = max(high, low + (last - low) / max(0.4, 1 - 1.1 * label / self.width()))
        apart = (high - low) * _TICK_WIDTH / self.width()
        times = ticks(low, high, apart, found.result.plan.notation)
        line, tallest = self.fontMetrics().height(), 100 * max(each.share for each in found.bins)
        top = tallest / max(0.4, 1 - _LABEL_LINES * line / (self.height() - 4 * line))
        percents = ticks(0, min(top, 100), top * _TICK_HEIGHT / self.height(), Notation())
        shares = {value / 100: f"{text}%" for value, text in percents.items()}
        across = Axis(low, high, times, tr("Cycle time"))
        return across, Axis(0, top / 100, shares, tr("Share of the samples"))

    def draw(self, painter: QPainter) -> None:
        assert self._found
        found, colours = self._found, self.colours
        median, high = (float(found.risk.percentile(percent)) for percent in (50, 95))
        for each in found.bins:
            ink = QColor(colours.error if each.low >= high else colours.accent)
            ink.setAlphaF(0.55)
            painter.fillRect(self._bar(each).adjusted(0.5, 0, -0.5, 0), ink)
        marks = (
            (
                tr("Planned"),
                float(found.planned),
                QPen(QColor(colours.quiet), 1.5, Qt.PenStyle.DashLine),
            ),
            (tr("Median"), median, QPen(QColor(colours.text), 1.5)),
            (_HIGH, high, QPen(QColor(colours.error), 1.5)),
        )
        # From left to right each line is shorter, so that none crosses a label.
        for level, (title, time, pen) in enumerate(sorted(marks, key=lambda mark: mark[1])):
            painter.setPen(pen)
            self._draw_mark(painter, f"{title} {found.text(time)}", time, level)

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
        if box.right() > self.width():
            box.moveRight(x - 4)
        painter.drawLine(QLineF(x, top, x, self.box.bottom()))
        painter.fillRect(box, QColor(self.colours.page))
        painter.drawText(box, int(Qt.AlignmentFlag.AlignCenter), text)
