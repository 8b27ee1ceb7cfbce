"""The pallet curve as a picture: what each further pallet does for the cycle time."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPen

from taktplan.language import tr
from taktplan.model import Result, Status
from taktplan.model.times import Notation
from taktplan.reports.wording.sentences import verdict
from taktplan_desktop.diagrams.gantt.ticks import ticks
from taktplan_desktop.look.colours import Colours
from taktplan_desktop.widgets.basic import tooltip
from taktplan_desktop.widgets.plot import Axis, Plot

_DOT, _RING, _REACH = 4.5, 9, 16
_TICK_WIDTH, _TICK_HEIGHT = 40, 34


class CurvePlot(Plot):
    """A dot for each result, filled if it is proved best. A ring marks the current schedule."""

    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__(tr("Cycle time against pallets"))
        self.setMouseTracking(True)
        self._points: Sequence[Result] = ()
        self._current: Result | None = None

    def show_curve(
        self, points: Sequence[Result], current: Result | None, colours: Colours
    ) -> None:
        """Take the curve, and the current result."""
        self._points, self.colours = points, colours
        self._current = current if current and current.schedule else None
        self.update()

    def dot(self, result: Result) -> QPointF:
        """Where a result lies."""
        return self.point(*_figures(result))

    def axes(self) -> tuple[Axis, Axis] | None:
        if not self._points:
            return None
        shown = [*self._points, *filter(None, [self._current])]
        pallets, times = zip(*map(_figures, shown), strict=True)
        left, right = _with_room(min(pallets), max(pallets), least=0.5)
        low, high = _with_room(min(times), max(times), least=max(times) / 50)
        counts = ticks(left, right, max(1, (right - left) * _TICK_WIDTH / self.width()), Notation())
        apart = (high - low) * min(_TICK_HEIGHT / self.height(), 0.3)
        cycles = ticks(low, high, apart, self._points[0].plan.notation)
        return Axis(left, right, counts, tr("Pallets")), Axis(low, high, cycles, tr("Cycle time"))

    def draw(self, painter: QPainter) -> None:
        accent, dots = QColor(self.colours.accent), [*map(self.dot, self._points)]
        painter.setPen(QPen(accent, 2))
        painter.drawPolyline(dots)
        for result, dot in zip(self._points, dots, strict=True):
            proved = result.status is Status.OPTIMAL
            painter.setBrush(accent if proved else QColor(self.colours.page))
            painter.drawEllipse(dot, _DOT, _DOT)
        if self._current:
            self._draw_ring(painter, self.dot(self._current))

    def tip(self, point: QPointF) -> str:
        result = self._near(point)
        return tooltip(verdict(result)) if result else ""

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        near = self._near(event.position())
        self.setCursor(Qt.CursorShape.PointingHandCursor if near else Qt.CursorShape.ArrowCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() is Qt.MouseButton.LeftButton and (near := self._near(event.position())):
            self.picked.emit(near)

    def _draw_ring(self, painter: QPainter, centre: QPointF) -> None:
        painter.setPen(QPen(QColor(self.colours.text), 1.5))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawEllipse(centre, _RING, _RING)
        text, metrics = tr("Current"), self.fontMetrics()
        box = QRectF(0, 0, metrics.horizontalAdvance(text) + 2, metrics.height())
        # The curve falls to the right, so there is room above it on that side.
        box.moveBottomLeft(centre + QPointF(_RING, -_RING + 2))
        box.moveRight(min(box.right(), self.width()))
        painter.drawText(box, text)

    def _near(self, point: QPointF) -> Result | None:
        def distance(result: Result) -> float:
            return QLineF(point, self.dot(result)).length()

        nearest = min(self._points, key=distance, default=None)
        return nearest if nearest and distance(nearest) <= _REACH else None


def _figures(result: Result) -> tuple[float, float]:
    return float(result.pallets or 0), float(result.cycle_time or 0)


def _with_room(low: float, high: float, least: float) -> tuple[float, float]:
    room = max((high - low) * 0.12, least)
    return max(0, low - room), high + room
