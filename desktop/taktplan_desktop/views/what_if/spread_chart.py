"""How waiting spreads: each vehicle's run, with the delay, the waits, and who caused each."""

from math import floor

from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QPen
from PySide6.QtWidgets import QToolTip

from taktplan.language import tr
from taktplan.model.answers.loop_answers import Ending
from taktplan.model.times import Notation
from taktplan.reports.wording.formatting import time_text
from taktplan_desktop.diagrams.gantt.chart import Chart
from taktplan_desktop.diagrams.gantt.drawing import Viewport, draw_captions
from taktplan_desktop.look.colours import ink_on
from taktplan_desktop.views.what_if.delayed_layout import DelayedLayout, Standstill
from taktplan_desktop.widgets.basic import tooltip

# Like the icons' colours, these read on light and dark alike.
DELAY_COLOUR, WAIT_COLOUR = "#f2b01e", "#d93a2f"

_LEGEND = (DELAY_COLOUR, tr("Delay")), (WAIT_COLOUR, tr("Waits"))
_BAR_SHARE = 0.72
_THINNEST = 3
_MOST_HOLDS_IN_A_ROW = 150
_MOST_ARROWS = 60
_ENDINGS = {Ending.SETTLED: tr("Settled"), Ending.DEADLOCK: tr("Deadlock")}


class SpreadChart(Chart):
    """Draws a `DelayedLayout`'s holds over its bars."""

    def __init__(self) -> None:
        super().__init__()
        self.overlays.append(self._draw_trouble)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and isinstance(self.bars, DelayedLayout):
            at = self.area.mapSceneToView(QPointF(event.pos()))
            if hold := self.bars.hold_at(at.x(), floor(at.y()), self.frame.pixel):
                QToolTip.showText(event.globalPos(), _tip(hold, self.notation), self)
                return True
        return super().viewportEvent(event)

    def _draw_trouble(self, painter: QPainter) -> None:
        if isinstance(self.bars, DelayedLayout):
            self._draw_ending(painter, self.bars, taken=self._draw_legend(painter))
            self._draw_holds(painter, self.bars)

    def _draw_legend(self, painter: QPainter) -> float:
        """Returns where it ends."""
        x, y, metrics = self.frame.box.left(), self.frame.box.top() / 2, self.fontMetrics()
        painter.setPen(QColor(self.colours.quiet))
        for colour, text in _LEGEND:
            painter.fillRect(QRectF(x, y - 5, 10, 10), QColor(colour))
            box = QRectF(x + 15, 0, metrics.horizontalAdvance(text) + 14, 2 * y)
            painter.drawText(box, int(Qt.AlignmentFlag.AlignVCenter), text)
            x = box.right()
        return x

    def _draw_ending(self, painter: QPainter, layout: DelayedLayout, taken: float) -> None:
        frame, aftermath = self.frame, layout.aftermath
        ended, stuck = float(aftermath.ended), aftermath.ending is Ending.DEADLOCK
        if frame.left <= ended <= frame.right and (aftermath.waits or stuck):
            ink = QColor(self.colours.error if stuck else self.colours.text)
            painter.setPen(QPen(ink, 1, Qt.PenStyle.DashLine))
            x = round(frame.x(ended))
            painter.drawLine(QLineF(x, frame.box.top(), x, frame.box.bottom()))
            title = _ENDINGS.get(aftermath.ending, tr("Watched until here"))
            if x - self.fontMetrics().horizontalAdvance(title) / 2 > taken:
                draw_captions(painter, frame, {ended: title}, frame.box.top() / 2)

    def _draw_holds(self, painter: QPainter, layout: DelayedLayout) -> None:
        frame = self.frame
        painter.save()
        painter.setClipRect(frame.box)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        shown = [(row, hold) for row in frame.rows(layout) for hold in _in_view(layout, row, frame)]
        for row, hold in shown:
            stuck = hold.wait and hold.wait.end is None and layout.aftermath.deadlocked
            end = frame.right if stuck else float(hold.end)
            _draw_hold(painter, _box(frame, row, float(hold.start), end), hold)
        painter.setPen(QPen(QColor(self.colours.text), 1.2))
        painter.setBrush(QColor(self.colours.text))
        for row, hold in shown if len(shown) <= _MOST_ARROWS else ():
            if hold.wait:
                _draw_arrow(
                    painter, frame, float(hold.start), layout.row_named[hold.wait.blocker], row
                )
        painter.restore()


def _in_view(layout: DelayedLayout, row: int, frame: Viewport) -> list[Standstill]:
    late = layout.lateness[row]
    numbers = late.within(min(frame.left, layout.end), frame.right)
    return [late.holds[n] for n in numbers[:: len(numbers) // _MOST_HOLDS_IN_A_ROW + 1]]


def _box(frame: Viewport, row: int, start: float, end: float) -> QRectF:
    left, right = frame.x(max(start, frame.left)), frame.x(min(end, frame.right))
    height = frame.row_height * _BAR_SHARE + 1
    return QRectF(left, frame.y(row + 0.5) - height / 2, max(right - left, _THINNEST), height)


def _draw_hold(painter: QPainter, box: QRectF, hold: Standstill) -> None:
    colour, text = _LEGEND[hold.wait is not None]
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour))
    painter.drawRoundedRect(box, 2.5, 2.5)
    if painter.fontMetrics().horizontalAdvance(text) + 6 <= box.width():
        painter.setPen(QColor(ink_on(colour)))
        painter.drawText(box, int(Qt.AlignmentFlag.AlignCenter), text)


def _draw_arrow(painter: QPainter, frame: Viewport, time: float, blocker: int, waiter: int) -> None:
    x, down = frame.x(time), 1 if waiter > blocker else -1
    tail = QPointF(x, frame.y(blocker + 0.5 + down * _BAR_SHARE / 4))
    head = QPointF(x, frame.y(waiter + 0.5 - down * _BAR_SHARE / 2))
    painter.drawEllipse(tail, 2, 2)
    painter.drawLine(tail, head)
    painter.drawPolygon([head, head + QPointF(-3, -5 * down), head + QPointF(3, -5 * down)])


def _tip(hold: Standstill, notation: Notation) -> str:
    start, length = time_text(hold.start, notation), time_text(hold.end - hold.start, notation)
    span = tr("From {start}, for {length}", start=start, length=length)
    if (wait := hold.wait) is None:
        return tooltip(tr("The delay"), span)
    return tooltip(
        tr("{vehicle} waits on {resource}", vehicle=wait.vehicle, resource=wait.holds),
        tr("From {start} on", start=start) if wait.end is None else span,
        tr("{blocker} keeps it from {resource}", blocker=wait.blocker, resource=wait.wants),
    )
