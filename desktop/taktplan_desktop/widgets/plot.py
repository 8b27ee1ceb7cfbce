"""What the pallet curve and the histogram share: a grid with figures along two edges."""

from typing import NamedTuple

from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from taktplan_desktop.look.colours import LIGHT
from taktplan_desktop.services import faults

_Align = Qt.AlignmentFlag
_GAP = 8


class Axis(NamedTuple):
    """The values at both ends, the labelled ones between, and what they measure."""

    low: float
    high: float
    ticks: dict[float, str]
    title: str

    def share(self, value: float) -> float:
        """How far along a value lies."""
        return (value - self.low) / (self.high - self.low)


class Plot(QWidget):
    """Subclasses give the axes, draw on the grid, and say what lies under the mouse."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMinimumHeight(7 * self.fontMetrics().height())
        self.colours = LIGHT
        self._axes: tuple[Axis, Axis] | None = None
        self.box = QRectF()

    def axes(self) -> tuple[Axis, Axis] | None:
        """Across and upwards, for the present size. None while there is nothing to show."""
        raise NotImplementedError

    def draw(self, painter: QPainter) -> None:
        """Draw on the grid."""
        raise NotImplementedError

    def tip(self, point: QPointF) -> str:
        """The tooltip for a point of the widget."""
        raise NotImplementedError

    def point(self, across: float, up: float) -> QPointF:
        """Where two values lie."""
        if self._axes is None:
            return QPointF()
        x, y = self._axes[0].share(across), self._axes[1].share(up)
        box = self.box
        return QPointF(box.left() + x * box.width(), box.bottom() - y * box.height())

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), self.tip(QPointF(event.pos())), self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter, faults.contained():
            self._axes = self.axes()
            if self._axes:
                self._draw_grid(painter, *self._axes)
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self.draw(painter)

    def _draw_grid(self, painter: QPainter, across: Axis, up: Axis) -> None:
        metrics = self.fontMetrics()
        line, widest = metrics.height(), max(map(metrics.horizontalAdvance, up.ticks.values()))
        margins = widest + 3 * _GAP, line + 2 * _GAP, -3 * _GAP, -2 * line - _GAP
        box = self.box = QRectF(self.rect()).adjusted(*margins)
        painter.setPen(QColor(self.colours.line))
        for value in up.low, *up.ticks:
            y = round(self.point(across.low, value).y())
            painter.drawLine(QLineF(box.left(), y, box.right(), y))
        painter.setPen(QColor(self.colours.quiet))
        for value, text in up.ticks.items():
            top = self.point(across.low, value).y() - line / 2
            painter.drawText(QRectF(0, top, box.left() - _GAP, line), _Align.AlignRight, text)
        below = QRectF(box.left(), box.bottom() + 3, box.width(), line)
        for value, text in across.ticks.items():
            x = self.point(value, up.low).x()
            if x + metrics.horizontalAdvance(text) / 2 <= self.width():
                centred = below.translated(x - box.center().x(), 0)
                painter.drawText(centred, _Align.AlignHCenter, text)
        painter.drawText(below.translated(0, line), _Align.AlignHCenter, across.title)
        painter.drawText(QRectF(2 * _GAP, 4, self.width(), line), _Align.AlignLeft, up.title)
