"""The pyqtgraph plot: zoom and pan over a layout, with the rows at a height that can be read."""

from collections.abc import Callable
from fractions import Fraction
from math import floor
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QFontMetricsF,
    QHelpEvent,
    QPainter,
    QPen,
    QPixmap,
)
from PySide6.QtWidgets import QToolTip

from taktplan.language import tr
from taktplan.model.times import Notation
from taktplan.reports.shop.phases import Phase
from taktplan_desktop.diagrams.gantt import drawing, phase_drawing
from taktplan_desktop.diagrams.gantt.drawing import BarStyles, Viewport
from taktplan_desktop.diagrams.gantt.layout import Layout, Stay
from taktplan_desktop.diagrams.gantt.ticks import ticks
from taktplan_desktop.diagrams.gantt.tooltips import Tooltips
from taktplan_desktop.look.colours import LIGHT, Colours
from taktplan_desktop.services import faults
from taktplan_desktop.widgets.basic import tooltip

_TALLEST_ROW = 52
_WIDEST_TITLE = 200
_EDGE = 6
_TICK_PIXELS = 90
_ROWS_PER_WHEEL_STEP = 3
_ZOOM_PER_WHEEL_STEP = 1.3
# A little of the next cycle shows how steps wrap round.
_FIRST_VIEW = 1.12
_FOLLOWING_SHARE = 0.05


class Chart(pg.GraphicsView):  # type: ignore[misc]
    """Time runs along x in the plan's unit, and row n spans y from n to n + 1.

    Those are the coordinates of its `area`. `overlays` paint on top, in pixels. The bars and their
    `underlays` are kept as a picture until `redraw`, so that a moving overlay costs little.
    """

    # A Stay, or None for a click beside the bars.
    picked = Signal(object)
    # A point of the viewport, or None for the menu key.
    menu_wanted = Signal(object)

    def __init__(self) -> None:
        super().__init__(background=None)
        self.area, self._title_width = _Area(), 0
        self.addItem(self.area)
        self.bars: Layout | None = None
        self.marks: BarStyles | None = None
        self.notation, self.colours = Notation(), LIGHT
        self.moved_by_hand = False
        self.overlays: list[Callable[[QPainter], None]] = []
        self.underlays: list[Callable[[QPainter], None]] = []
        self.latest_starts: dict[str, tuple[Fraction, ...]] = {}
        self._tips: Tooltips | None = None
        self._picture: QPixmap | None = None
        self._legend: list[phase_drawing.LegendKey] = []
        self.setAccessibleName(tr("Gantt chart"))
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.sigDeviceRangeChanged.connect(self._place_area)
        self.area.sigResized.connect(self._fit_rows)
        self.area.sigResized.connect(self.redraw)
        self.area.sigRangeChanged.connect(self.redraw)
        self.area.sigRangeChangedManually.connect(self._note_move)
        self.scene().sigMouseClicked.connect(self._click)

    @property
    def frame(self) -> Viewport:
        """What is in view, and where in the viewport."""
        (left, right), (top, bottom) = self.area.viewRange()
        return Viewport(self.area.mapRectToScene(self.area.rect()), left, right, top, bottom)

    @property
    def margin(self) -> int:
        """The height of the time axes above and below the bars."""
        return int(self.fontMetrics().height()) + 10

    def show_layout(self, layout: Layout, notation: Notation) -> None:
        """Take other bars. The view stays where the planner has put it."""
        self.bars, self.marks, self.notation = layout, None, notation
        self._tips = Tooltips(layout, notation)
        longest = sorted((row.title for row in layout.rows), key=len)[-20:]
        width = max(map(self.fontMetrics().horizontalAdvance, longest))
        self._title_width = min(width, _WIDEST_TITLE) + 26
        self._place_area()
        narrowest = layout.shortest_time / 4
        self.area.setLimits(xMin=0, xMax=layout.horizon, minXRange=narrowest)
        self._fit_rows()
        self.redraw()
        if not self.moved_by_hand:
            self.fit()

    def show_marks(self, marks: BarStyles, colours: Colours) -> None:
        """Take the bars' colours and emphasis, and the theme."""
        self.marks, self.colours = marks, colours
        self.redraw()

    def redraw(self) -> None:
        """Paint everything anew, soon."""
        self._picture = None
        self.viewport().update()

    def fit(self) -> None:
        """Show the first cycle, now and for later schedules."""
        self.moved_by_hand = False
        if self.bars:
            self.area.setXRange(0, self.bars.first_span * _FIRST_VIEW, padding=0)

    def zoom(self, factor: float) -> None:
        """Show this many times as much time."""
        frame = self.frame
        self.area.zoom(factor, (frame.left + frame.right) / 2 if frame.left > 0 else 0)

    def pan(self, widths: float = 0, rows: float = 0) -> None:
        """Move on by a share of the width, or down by rows."""
        self.moved_by_hand |= bool(widths)
        self.area.translateBy(x=widths * (self.frame.right - self.frame.left), y=rows)

    def reveal(self, row: int, time: Fraction | int | None = None) -> None:
        """Bring a row, and a moment unless it is beyond the horizon, into view."""
        frame = self.frame
        if not frame.top <= row <= frame.bottom - 1:
            self.pan(rows=row + 0.5 - (frame.top + frame.bottom) / 2)
        if self.bars and time is not None and time < self.bars.horizon:
            share = (float(time) - frame.left) / (frame.right - frame.left)
            if not 0 <= share <= 1:
                self.pan(widths=share - 0.5)

    def follow(self, time: float) -> None:
        """Turn the page if a moving moment has left the view. It is not the planner's own move."""
        frame = self.frame
        if not frame.left <= time <= frame.right:
            span = frame.right - frame.left
            share = _FOLLOWING_SHARE if time > frame.right else 0.5
            self.area.translateBy(x=time - share * span - frame.left)

    def bar_at(self, point: QPoint | QPointF) -> tuple[Stay, Fraction] | None:
        """The stay under a point of the viewport, and when it begins there."""
        frame = self.frame
        if self.bars is None or not frame.box.contains(point):
            return None
        at = self.area.mapSceneToView(QPointF(point))
        return self.bars.bar_at(at.x(), floor(at.y()), frame.pixel)

    def time_ticks(self) -> dict[float, str]:
        """The marks on the time axis, which lie further apart as their labels grow."""
        frame = self.frame
        digits = self.fontMetrics().horizontalAdvance(f"{frame.right:.0f}:00:00")
        return ticks(
            frame.left, frame.right, max(_TICK_PIXELS, digits) * frame.pixel, self.notation
        )

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            lines = self._tip(event.pos())
            QToolTip.showText(event.globalPos(), tooltip(*lines) if lines else "", self)
            return True
        return bool(super().viewportEvent(event))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_key = event.reason() is QContextMenuEvent.Reason.Keyboard
        self.menu_wanted.emit(None if by_key else event.pos())

    def drawBackground(self, painter: QPainter, exposed: QRectF) -> None:
        scale = self.devicePixelRatioF()
        size = self.viewport().size() * scale
        if self._picture is None or self._picture.size() != size:
            self._picture = QPixmap(size)
            self._picture.setDevicePixelRatio(scale)
            self._picture.fill(QColor(self.colours.page))
            if self.bars and self.marks:
                # pyqtgraph's own axes would take longer to draw than 100,000 bars.
                with faults.contained(), QPainter(self._picture) as own:
                    self._draw_axes(own, self.bars)
                    self._draw_bars(own, self.bars, self.marks)
        painter.drawPixmap(0, 0, self._picture)

    def drawForeground(self, painter: QPainter, exposed: QRectF) -> None:
        painter.setFont(self.font())
        for overlay in self.overlays:
            with faults.contained():
                overlay(painter)

    def _draw_axes(self, painter: QPainter, layout: Layout) -> None:
        frame, distance = self.frame, self.margin / 2
        painter.setFont(self.font())
        painter.setPen(QColor(self.colours.line))
        painter.drawRect(frame.box.toRect().adjusted(-1, -1, 0, 0))
        painter.setPen(QColor(self.colours.text))
        drawing.draw_row_titles(painter, frame, layout, frame.box.left())
        painter.setPen(QColor(self.colours.quiet))
        titles = drawing.cycle_titles(frame, layout, QFontMetricsF(self.font()))
        drawing.draw_captions(painter, frame, titles, frame.box.top() - distance)
        drawing.draw_captions(painter, frame, self.time_ticks(), frame.box.bottom() + distance)
        wide = max((key.place.right() for key in self._legend), default=0)
        left = min(frame.box.left(), self.width() - _EDGE - wide)
        corner = QPointF(left, frame.box.bottom() + self.margin)
        phase_drawing.draw_legend(painter, corner, self._legend, self.colours)

    def _draw_bars(self, painter: QPainter, layout: Layout, marks: BarStyles) -> None:
        frame, colours, font = self.frame, self.colours, self.font()
        font.setPointSizeF(font.pointSizeF() * 0.92)
        painter.setFont(font)
        painter.setClipRect(frame.box)
        drawing.draw_rows(painter, frame, layout, marks, colours)
        drawing.draw_uprights(painter, frame, list(self.time_ticks()), QPen(QColor(colours.line)))
        for underlay in self.underlays:
            underlay(painter)
        phase_drawing.draw_phases(painter, frame, layout, marks, colours)
        drawing.draw_bars(painter, frame, layout, marks, colours)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        starts = layout.boundaries(frame.left, frame.right, frame.pixel).values()
        dashed = QPen(QColor(colours.text), 1, Qt.PenStyle.DashLine)
        drawing.draw_uprights(painter, frame, [t for t in starts if t > frame.left], dashed)

    def _tip(self, point: QPoint) -> list[str]:
        frame, tips = self.frame, self._tips
        if tips is None or not frame.box.top() <= point.y() < frame.box.bottom():
            return []
        row = floor(frame.row(point.y()))
        if point.x() < frame.box.left():
            return tips.of_row(row)
        if duty := tips.layout.duty_at(frame.time(point.x()), row, frame.pixel):
            return tips.of_duty(*duty)
        if found := tips.layout.phase_at(frame.time(point.x()), row, frame.pixel):
            return tips.of_phase(*found)
        bar = self.bar_at(point)
        return tips.of_bar(*bar, self.latest_starts) if bar else []

    def _place_area(self) -> None:
        phases, room = self.bars.phases if self.bars else (), self.width() - 2 * _EDGE
        self._legend = phase_drawing.legend_keys(phases, QFontMetricsF(self.font()), room)
        legend = self._legend[-1].place.bottom() if self._legend else 0
        margins = self._title_width, self.margin, -14, -self.margin - legend
        self.area.setGeometry(QRectF(self.rect()).adjusted(*margins))

    def _fit_rows(self) -> None:
        height = self.area.height()
        if self.bars is None or height < 1:
            return
        count, lowest = len(self.bars.rows), self.fontMetrics().height() + 2
        span = height / min(max(height / count, lowest), _TALLEST_ROW)
        self.area.setLimits(yMin=0, yMax=max(count, span))
        self.area.setYRange(self.frame.top, self.frame.top + span, padding=0)
        self.area.rows_overflow = count > span + 0.01

    def _note_move(self) -> None:
        self.moved_by_hand = True

    def _click(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            bar = self.bar_at(event.scenePos())
            self.picked.emit(bar[0] if bar else self._tended_at(event.scenePos()))

    def _tended_at(self, point: QPointF) -> Stay | None:
        """The stay of the operator's task under a point."""
        frame, layout = self.frame, self.bars
        if layout is None or not frame.box.contains(point):
            return None
        found = layout.duty_at(frame.time(point.x()), floor(frame.row(point.y())), frame.pixel)
        return layout.stays[layout.stay_of(found[1])] if found and found[0] is Phase.WORK else None


class _Area(pg.ViewBox):  # type: ignore[misc]
    """The wheel zooms time. Where rows overflow it scrolls them, and zooms with Ctrl."""

    def __init__(self) -> None:
        super().__init__(invertY=True, enableMenu=False, defaultPadding=0)
        self.rows_overflow = False
        self.disableAutoRange()

    def zoom(self, factor: float, around: float) -> None:
        """Show this many times as much time, with one moment staying where it is."""
        (left, right), _ = self.viewRange()
        # pyqtgraph's limits would cancel out the ends of a range that is far beyond them.
        _, horizon = self.state["limits"]["xLimits"]
        self.scaleBy(x=min(factor, horizon / (right - left)), center=QPointF(around, 0))
        self.sigRangeChangedManually.emit([True, False])

    def wheelEvent(self, event: Any, axis: int | None = None) -> None:
        steps = event.delta() / 120
        sideways = event.orientation() == Qt.Orientation.Horizontal
        if sideways or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.translateBy(x=-steps * self.viewRect().width() / 10)
            self.sigRangeChangedManually.emit([True, False])
        elif self.rows_overflow and not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.translateBy(y=-steps * _ROWS_PER_WHEEL_STEP)
        else:
            self.zoom(_ZOOM_PER_WHEEL_STEP**-steps, self.mapToView(event.pos()).x())
        event.accept()

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        # The right button would stretch the rows.
        if event.button() != Qt.MouseButton.RightButton:
            super().mouseDragEvent(event, axis)
