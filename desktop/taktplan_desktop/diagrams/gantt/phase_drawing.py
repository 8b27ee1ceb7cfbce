"""Paints the phases besides work. They differ in shape, not only colour."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QPainter, QPen

from taktplan.language import tr
from taktplan.reports.shop.phases import HANDLING, Phase
from taktplan_desktop.diagrams.gantt.drawing import (
    FADED,
    MOST_DETAILED_BARS,
    BarStyles,
    Viewport,
    draw_boxes,
    draw_strips,
)
from taktplan_desktop.diagrams.gantt.layout import Layout
from taktplan_desktop.diagrams.gantt.spans import Times
from taktplan_desktop.look.batches import draw_batch
from taktplan_desktop.look.colours import ROUTE_COLOURS, Colours, mixed

# As shares of a bar's height.
_HEIGHTS = {
    Phase.CHANGEOVER: 0.8,
    Phase.BLOCKED: 0.45,
    Phase.TRANSPORT: 0.1,
    Phase.LOAD: 0.8,
    Phase.UNLOAD: 0.8,
    Phase.WALKING: 0.25,
    Phase.WAITING: 0.1,
}
_TINTS = {Phase.CHANGEOVER: 0.12, Phase.BLOCKED: 0.4}
_PLAIN_TINT = 0.55
_ARROW_HEAD = 4
_BRACKET = 3
_ZIGZAG = 3
_HANDLING_SHADE = 0.55
_UNROUTED = Phase.CHANGEOVER, Phase.WALKING, Phase.WAITING
_SAMPLE_WIDTH, _SAMPLE_GAP, _KEY_GAP, _LEGEND_LEADING = 26, 7, 18, 4


class LegendKey(NamedTuple):
    """A phase in the legend. Its `place` counts from the legend's corner."""

    phase: Phase
    title: str
    place: QRectF


def draw_phases(
    painter: QPainter, frame: Viewport, layout: Layout, marks: BarStyles, colours: Colours
) -> None:
    """What is in view besides work. What holds no piece has no route's colour."""
    for phase, spans in layout.phases.items():
        bars = spans.bars(frame.left, frame.right, frame.rows(layout), frame.pixel)
        boxes = _slimmed(frame.rectangles(bars), phase)
        routed = phase not in _UNROUTED
        solid = ROUTE_COLOURS if routed else (colours.quiet,)
        inks = [*solid, *(mixed(ink, colours.page, FADED) for ink in solid)]
        ink = marks.colour[bars.stay] * routed + len(solid) * marks.faded[bars.stay]
        if len(boxes) > MOST_DETAILED_BARS:
            fills = [QColor(mixed(each, colours.page, _PLAIN_TINT)).rgba() for each in inks]
            draw_strips(painter, boxes, np.array(fills, np.uint32)[ink])
        else:
            for index in np.unique(ink).tolist():
                _draw(painter, phase, boxes[ink == index], inks[index], colours)


def legend_keys(phases: Iterable[Phase], metrics: QFontMetricsF, width: float) -> list[LegendKey]:
    """A key for each phase, on as many lines of this width as they take."""
    keys, left, top = [], 0, 0
    line = round(metrics.height()) + _LEGEND_LEADING
    for title, phase in {
        tr("Load, unload") if p in HANDLING else p.title: p for p in phases
    }.items():
        needed = _SAMPLE_WIDTH + _SAMPLE_GAP + round(metrics.horizontalAdvance(title)) + 2
        if left and left + needed > width:
            left, top = 0, top + line
        keys.append(LegendKey(phase, title, QRectF(left, top, needed, line)))
        left += needed + _KEY_GAP
    return keys


def draw_legend(
    painter: QPainter, corner: QPointF, keys: Iterable[LegendKey], colours: Colours
) -> None:
    """A sample and the name of each phase."""
    for phase, title, place in keys:
        box = place.translated(corner.toPoint()).adjusted(0, 0, 0, -_LEGEND_LEADING)
        sample = np.array([[box.left(), box.top(), _SAMPLE_WIDTH, box.height()]])
        # A bracket lies under its bar, so half a bar puts it level with the words.
        bar = sample * [1, 1, 1, 0.5] if phase is Phase.MAX_WAIT else sample
        _draw(painter, phase, _slimmed(bar, phase), colours.quiet, colours)
        painter.setPen(QColor(colours.quiet))
        words = box.adjusted(_SAMPLE_WIDTH + _SAMPLE_GAP, 0, 0, 0)
        painter.drawText(words, int(Qt.AlignmentFlag.AlignVCenter), title)


def _slimmed(boxes: Times, phase: Phase) -> Times:
    if phase is Phase.MAX_WAIT:
        # Just under the bars, since it reaches on beside the next step's.
        under: Times = boxes + np.outer(boxes[:, 3], [0, 1, 0, -1]) + [0, 0, 0, _BRACKET]
        return under
    inset = np.floor(boxes[:, 3] * (1 - _HEIGHTS[phase]) / 2)
    slim: Times = boxes + np.outer(inset, [0, 1, 0, -2])
    return slim


def _draw(painter: QPainter, phase: Phase, boxes: Times, ink: str, colours: Colours) -> None:
    painter.save()
    if phase is Phase.TRANSPORT:
        _draw_arrows(painter, boxes, ink)
    elif phase is Phase.MAX_WAIT:
        _draw_brackets(painter, boxes, colours.quiet)
    elif phase is Phase.WALKING:
        _draw_zigzags(painter, boxes, ink)
    elif phase is Phase.WAITING:
        left, top, width, height = boxes.T
        y = top + height // 2
        painter.setPen(QPen(QColor(ink), 1, Qt.PenStyle.DotLine))
        draw_batch(painter.drawLines, QLineF, np.column_stack([left, y, left + width, y]))
    elif phase in HANDLING:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(mixed(ink, colours.text, _HANDLING_SHADE)))
        draw_boxes(painter, boxes)
    else:
        # An outline lies one pixel beyond its box's right and bottom.
        boxes = boxes - np.array([0, 0, 1, 1])
        painter.setPen(QPen(QColor(ink), 1))
        painter.setBrush(QColor(mixed(ink, colours.page, _TINTS[phase])))
        draw_boxes(painter, boxes)
        if phase is Phase.CHANGEOVER:
            painter.setBrush(QBrush(QColor(ink), Qt.BrushStyle.BDiagPattern))
            draw_boxes(painter, boxes)
    painter.restore()


def _draw_zigzags(painter: QPainter, boxes: Times, ink: str) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(QColor(ink), 1.3))
    for left, top, width, height in boxes.tolist():
        x = np.linspace(left, left + width, max(3, round(width / _ZIGZAG) + 1))
        y = top + height / 2 + _ZIGZAG * (-1) ** np.arange(len(x))
        draw_batch(painter.drawLines, QLineF, np.column_stack([x[:-1], y[:-1], x[1:], y[1:]]))


def _draw_brackets(painter: QPainter, boxes: Times, ink: str) -> None:
    left, top, width, height = boxes.T
    right, bottom, tip = left + width - 1, top + height - 1, top - _BRACKET
    sides = (left, tip, left, bottom), (left, bottom, right, bottom), (right, tip, right, bottom)
    painter.setPen(QPen(QColor(ink), 1))
    draw_batch(painter.drawLines, QLineF, np.concatenate([np.column_stack(s) for s in sides]))


def _draw_arrows(painter: QPainter, boxes: Times, ink: str) -> None:
    left, top, width, height = boxes.T
    tip, y, head = left + width - 1, top + height / 2, np.minimum(_ARROW_HEAD, width - 1)
    tails = (left, y), (tip - head, y - head), (tip - head, y + head)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(QColor(ink), 2, c=Qt.PenCapStyle.RoundCap))
    lines = np.concatenate([np.column_stack([*tail, tip, y]) for tail in tails])
    draw_batch(painter.drawLines, QLineF, lines)
