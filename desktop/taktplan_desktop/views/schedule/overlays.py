"""What is painted over the bars: the play cursor, and a held bar with its bands and clashes."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from taktplan.reports.wording.formatting import time_text
from taktplan_desktop.diagrams.gantt import drawing
from taktplan_desktop.diagrams.gantt.chart import Chart
from taktplan_desktop.diagrams.gantt.drawing import Viewport
from taktplan_desktop.diagrams.gantt.layout import Grouping, Layout
from taktplan_desktop.diagrams.gantt.spans import Bars, Mask
from taktplan_desktop.look.colours import ink_on
from taktplan_desktop.views.schedule.held_bar import HeldBar
from taktplan_desktop.views.schedule.moves import BarMove, LoopMove, MoveTarget
from taktplan_desktop.views.schedule.step_move import StepMove

# Both read on light and dark. Neither says anything by its colour alone.
FREE, CLASH = "#1a9e5c", "#e5231b"

_BAND_OPACITY = 0.2
_BAND_EDGE = 3
_HELD_OPACITY = 0.88


def draw_cursor(painter: QPainter, chart: Chart, time: Fraction, step: Fraction) -> None:
    """A line through the chart, with its time on the axis to the nearest time step below."""
    frame = chart.frame
    if frame.left <= time <= frame.right:
        x = frame.x(float(time))
        _draw_upright(painter, frame, x, chart.colours.accent)
        text = time_text(time // step * step, chart.notation)
        middle = QPointF(x, frame.box.bottom() + chart.margin / 2)
        _draw_badge(painter, frame, middle, text, chart.colours.accent)


def draw_bands(painter: QPainter, frame: Viewport, held_bar: HeldBar) -> None:
    """Where the held bar may begin. Going by pixels, any number of bands costs the same."""
    move, origin = held_bar.move, held_bar.origin
    if not isinstance(move, LoopMove) or move.bands is None:
        return
    times = frame.left + (np.arange(frame.box.width()) + 0.5) * frame.pixel
    free = move.bands.near(times - origin + float(move.old_start), 2 * frame.pixel)
    edges = np.flatnonzero(np.diff(free, prepend=False, append=False)) + frame.box.left()
    solid, tint = QColor(FREE), QColor(FREE)
    tint.setAlphaF(_BAND_OPACITY)
    for left, right in edges.reshape(-1, 2).tolist():
        painter.fillRect(QRectF(left, frame.box.top(), right - left, frame.box.height()), tint)
        painter.fillRect(QRectF(left, frame.box.top(), right - left, _BAND_EDGE), solid)


def draw_held(painter: QPainter, chart: Chart, held_bar: HeldBar) -> None:
    """The move in progress, and what the checker says of it."""
    frame, layout, marks, move, trial = (
        chart.frame,
        chart.bars,
        chart.marks,
        held_bar.move,
        held_bar.trial,
    )
    if not (layout and marks and move and trial):
        return
    painter.save()
    painter.setClipRect(frame.box)
    held = held_bars(frame, layout, move, held_bar.aim)
    nothing = np.zeros_like(move.carried)
    outlined = nothing if isinstance(move, LoopMove) else move.carried
    plain = replace(marks, faded=nothing, critical=outlined, selected=nothing, slack=None)
    painter.setOpacity(_HELD_OPACITY)
    drawing.draw_these_bars(painter, frame, layout, held, plain, chart.colours)
    painter.setOpacity(1)
    if held_bar.clashing:
        places = (place for finding in trial.outcome.findings for place in finding.places)
        _draw_clashes(painter, frame, layout, move, held_bar.aim, layout.at_places(places))
    x, ink = frame.x(held_bar.origin + held_bar.aim.mark), _ink(held_bar, chart)
    _draw_upright(painter, frame, x, ink)
    painter.restore()
    # The badge takes the place of the cycles' titles.
    painter.fillRect(QRectF(0, 0, chart.width(), frame.box.top() - 1), QColor(chart.colours.page))
    middle = QPointF(x, frame.box.top() - chart.margin / 2)
    _draw_badge(painter, frame, middle, move.badge(*trial), ink)


def held_bars(frame: Viewport, layout: Layout, move: BarMove, aim: MoveTarget) -> Bars:
    """The bars that are being moved. On another machine a step has that one's row and time."""
    if not isinstance(move, StepMove) or aim.machine is None:
        return _bars(frame, layout, move.carried, aim.drawn)
    left, right = frame.left - aim.drawn, frame.right - aim.drawn
    time = float(move.time_on(aim.machine))
    bars = layout.bars(left - time, right, range(len(layout.rows)), frame.pixel, move.carried)
    if layout.grouping is Grouping.RESOURCE:
        bars = bars._replace(row=np.full_like(bars.row, layout.resource_row(aim.machine)))
    return bars._replace(start=bars.start + aim.drawn, end=bars.start + aim.drawn + time)


def _ink(held_bar: HeldBar, chart: Chart) -> str:
    if held_bar.clashing:
        return CLASH
    return FREE if isinstance(held_bar.move, LoopMove) else chart.colours.text


def _bars(frame: Viewport, layout: Layout, among: Mask, shift: float = 0) -> Bars:
    rows = frame.rows(layout)
    bars = layout.bars(frame.left - shift, frame.right - shift, rows, frame.pixel, among)
    return bars._replace(start=bars.start + shift, end=bars.end + shift)


def _draw_clashes(
    painter: QPainter, frame: Viewport, layout: Layout, move: BarMove, aim: MoveTarget, blamed: Mask
) -> None:
    """Outline the steps that the checker blames, and fill where two hold one resource."""
    held = held_bars(frame, layout, move, aim)
    held = held.where(blamed[held.stay])
    others = _bars(frame, layout, blamed & ~move.carried)
    painter.setPen(QPen(QColor(CLASH), 2))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for bars in held, others:
        drawing.draw_boxes(painter, frame.rectangles(bars))
    painter.setBrush(QColor(CLASH))
    # A step's order is at fault, not the place where it happens to be drawn.
    for bars in layout.overlaps(held, others) if isinstance(move, LoopMove) else ():
        drawing.draw_boxes(painter, frame.rectangles(bars))


def _draw_upright(painter: QPainter, frame: Viewport, x: float, colour: str) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(QColor(colour), 2, c=Qt.PenCapStyle.FlatCap))
    painter.drawLine(QLineF(x, frame.box.top(), x, frame.box.bottom()))


def _draw_badge(
    painter: QPainter, frame: Viewport, middle: QPointF, text: str, colour: str
) -> None:
    metrics = QFontMetricsF(painter.font())
    box = QRectF(0, 0, metrics.horizontalAdvance(text) + 16, metrics.height() + 6)
    box.moveCenter(middle)
    box.moveLeft(max(0, min(box.left(), frame.box.right() + 10 - box.width())))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour))
    painter.drawRoundedRect(box, 5, 5)
    painter.setPen(QColor(ink_on(colour)))
    painter.drawText(box, int(Qt.AlignmentFlag.AlignCenter), text)
