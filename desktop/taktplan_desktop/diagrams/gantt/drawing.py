"""Paints bars in pixels. It needs only a QPainter, so it serves any device."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from math import ceil, floor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QImage, QPainter, QPen, QPolygonF, QStaticText

from taktplan.language import tr
from taktplan_desktop.diagrams.gantt.layout import Layout
from taktplan_desktop.diagrams.gantt.spans import THINNEST_PIXELS, Bars, Indexes, Mask, Times
from taktplan_desktop.look.batches import draw_batch
from taktplan_desktop.look.colours import ROUTE_COLOURS, Colours, ink_on, mixed

_BAR_SHARE = 0.72
MOST_DETAILED_BARS = 600
_MOST_OUTLINES = 1500
FADED = 0.25
_NARROWEST_LABEL = 12
_SIGN_PIXELS = 4
_FEWEST_LETTERS = 5
_TITLE_PADDING = 10
_NARROWEST_OUTLINE = 10
_RUN_AMOUNT = re.compile(r"[0-9][0-9,.\N{NO-BREAK SPACE}]* [x\N{MULTIPLICATION SIGN}](?= )")


class Viewport(NamedTuple):
    """Which times and rows fill which pixels."""

    box: QRectF
    left: float
    right: float
    top: float
    bottom: float

    @property
    def pixel(self) -> float:
        """The time in one pixel."""
        return (self.right - self.left) / max(self.box.width(), 1)

    @property
    def row_height(self) -> float:
        """The pixels in one row."""
        return self.box.height() / (self.bottom - self.top)

    def rows(self, layout: Layout) -> range:
        """The rows in view."""
        return range(max(0, floor(self.top)), min(len(layout.rows), ceil(self.bottom)))

    def x(self, time: float) -> float:
        """Where a time lies."""
        return self.box.left() + (time - self.left) / self.pixel

    def y(self, row: float) -> float:
        """Where a row begins."""
        return self.box.top() + (row - self.top) * self.row_height

    def time(self, x: float) -> float:
        """The time that lies here."""
        return self.left + (x - self.box.left()) * self.pixel

    def row(self, y: float) -> float:
        """The row that lies here, with the share of it that lies above."""
        return self.top + (y - self.box.top()) / self.row_height

    def rectangles(self, bars: Bars) -> Times:
        """Left, top, width and height of each bar, cut off just outside the frame."""
        ends = (np.stack([bars.start, bars.end]) - self.left) / self.pixel
        left, right = np.round(ends.clip(-4, self.box.width() + 4) + self.box.left())
        height = round(self.row_height * _BAR_SHARE) + 1
        top = np.round(self.y(0) + (bars.row + 0.5) * self.row_height - height / 2)
        width = np.maximum(right - left - (right - left > 3), THINNEST_PIXELS)
        return np.column_stack([left, top, width, np.full(len(top), height)])


@dataclass(frozen=True)
class BarStyles:
    """For each stay: its colour's index, and whether it is faded, critical or selected.

    Where they apply: whether its start is `pinned`, and by how much `slack` it may start later.
    A critical stay's tasks are critical too if they are those of the `critical_operators`.
    """

    colour: Indexes
    faded: Mask
    critical: Mask
    selected: Mask
    rows: frozenset[str] = frozenset()
    pinned: Mask | None = None
    slack: Times | None = None
    critical_operators: tuple[str, ...] = ()


def draw_rows(
    painter: QPainter, frame: Viewport, layout: Layout, marks: BarStyles, colours: Colours
) -> None:
    """Stripes that lead the eye along each row."""
    for row in frame.rows(layout):
        chosen = layout.rows[row].name in marks.rows
        if chosen or row % 2:
            stripe = QRectF(frame.box.left(), frame.y(row), frame.box.width(), frame.row_height)
            painter.fillRect(stripe, QColor(colours.selected if chosen else colours.stripe))


def draw_uprights(painter: QPainter, frame: Viewport, times: list[float], pen: QPen) -> None:
    """A line from top to bottom at each time."""
    painter.setPen(pen)
    top, bottom = frame.box.top(), frame.box.bottom()
    painter.drawLines([QLineF(x, top, x, bottom) for x in map(round, map(frame.x, times))])


def draw_bars(
    painter: QPainter, frame: Viewport, layout: Layout, marks: BarStyles, colours: Colours
) -> None:
    """The bars in view, with their outlines and the labels that fit."""
    bars = layout.bars(frame.left, frame.right, frame.rows(layout), frame.pixel)
    draw_these_bars(painter, frame, layout, bars, marks, colours, as_runs=bool(layout.runs))
    if layout.tasks:
        bars = layout.tasks.bars(frame.left, frame.right, frame.rows(layout), frame.pixel)
        duties = [layout.duties[item] for item in bars.item.tolist()]
        named = np.array([duty.operator in marks.critical_operators for duty in duties], np.bool_)
        stay, own = bars.stay, bars._replace(stay=np.arange(len(duties)))
        styles = BarStyles(
            marks.colour[stay],
            marks.faded[stay],
            marks.critical[stay] & named,
            marks.selected[stay],
        )
        draw_these_bars(
            painter, frame, layout, own, styles, colours, label=lambda n: duties[n].label
        )


def draw_these_bars(
    painter: QPainter,
    frame: Viewport,
    layout: Layout,
    bars: Bars,
    marks: BarStyles,
    colours: Colours,
    *,
    as_runs: bool = False,
    label: Callable[[int], str] | None = None,
) -> None:
    """Like `draw_bars`, for bars that have been picked or moved. `as_runs` labels a run once."""
    boxes = frame.rectangles(bars)
    rounded = len(boxes) <= MOST_DETAILED_BARS
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, rounded)
    solid = [QColor(colour) for colour in ROUTE_COLOURS]
    fills = [*solid, *(QColor(mixed(own, colours.page, FADED)) for own in ROUTE_COLOURS)]
    fill = marks.colour[bars.stay] + len(solid) * marks.faded[bars.stay]
    if rounded:
        painter.setPen(Qt.PenStyle.NoPen)
        for index in np.unique(fill).tolist():
            painter.setBrush(fills[index])
            draw_boxes(painter, boxes[fill == index], rounded=True)
    else:
        draw_strips(painter, boxes, np.array([each.rgba() for each in fills], np.uint32)[fill])
    painter.setBrush(Qt.BrushStyle.NoBrush)
    outlines = (marks.critical, colours.text, 0), (marks.selected, colours.accent, 2.5)
    for chosen, ink, distance in outlines:
        own = boxes[chosen[bars.stay]]
        if as_runs and not rounded:
            # An outline for each of many thin lots would hide their colour.
            own = frame.rectangles(layout.joined(bars.where(chosen[bars.stay])))
        around = own[:_MOST_OUTLINES] + distance * np.array([-1, -1, 2, 2])
        # The sides of an outline would cover a narrow bar, so that gets only top and bottom.
        narrow = (around[:, 2] < _NARROWEST_OUTLINE) & (not distance)
        painter.setPen(QPen(QColor(ink), 2 if rounded or distance else 1))
        draw_boxes(painter, around[~narrow], rounded=rounded)
        left, top, width, height = around[narrow].T
        painter.setPen(QPen(QColor(ink), 3, c=Qt.PenCapStyle.FlatCap))
        for y in top + 0.5, top + height - 0.5:
            draw_batch(painter.drawLines, QLineF, np.column_stack([left, y, left + width, y]))
    if as_runs:
        runs = layout.joined(bars)
        _draw_labels(painter, runs, frame.rectangles(runs), layout.run_label, marks, colours, fills)
    else:
        _draw_labels(painter, bars, boxes, label or layout.label, marks, colours)
    if rounded and marks.slack is not None:
        slack = np.where(marks.faded, 0, marks.slack)[bars.stay]
        free = slack > frame.pixel
        latest = (bars.start + slack)[free]
        _draw_latest_starts(
            painter, frame, boxes[free], latest, marks.colour[bars.stay[free]], colours
        )
    if rounded and marks.pinned is not None:
        _draw_pins(painter, boxes[marks.pinned[bars.stay]], colours)


def draw_boxes(painter: QPainter, boxes: Times, *, rounded: bool = False) -> None:
    """Rectangles with the painter's pen and brush."""
    if rounded:
        for box in boxes.tolist():
            painter.drawRoundedRect(QRectF(*box), 2.5, 2.5)
    else:
        draw_batch(painter.drawRects, QRectF, boxes)


def draw_row_titles(painter: QPainter, frame: Viewport, layout: Layout, width: float) -> None:
    """The title of each row, in a margin of this width on the left of the frame."""
    metrics, room = QFontMetricsF(painter.font()), width - 2 * _TITLE_PADDING
    flush_right = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    left = frame.box.left() - _TITLE_PADDING - room
    for row in frame.rows(layout):
        if frame.top < row + 0.5 < frame.bottom:
            title = metrics.elidedText(layout.rows[row].title, Qt.TextElideMode.ElideMiddle, room)
            painter.drawText(QRectF(left, frame.y(row), room, frame.row_height), flush_right, title)


def draw_captions(painter: QPainter, frame: Viewport, captions: dict[float, str], y: float) -> None:
    """Texts centred on their times and on this height, unless they would stick out on the right."""
    metrics = QFontMetricsF(painter.font())
    for time, text in captions.items():
        box = QRectF(0, 0, metrics.horizontalAdvance(text) + 2, metrics.height())
        box.moveCenter(QPointF(frame.x(time), y))
        if box.right() <= frame.box.right() + _TITLE_PADDING:
            painter.drawText(box, int(Qt.AlignmentFlag.AlignCenter), text)


def cycle_titles(frame: Viewport, layout: Layout, metrics: QFontMetricsF) -> dict[float, str]:
    """A title for the middle of each cycle's visible part, where there is room."""
    starts = layout.boundaries(frame.left, frame.right, frame.pixel)
    edges = [*(max(start, frame.left) for start in starts.values()), frame.right]
    titles = (tr("Cycle {number:,}", number=number + 1) for number in starts)
    return {
        (begin + end) / 2: title
        for title, begin, end in zip(titles, edges, edges[1:], strict=False)
        if end - begin >= (metrics.horizontalAdvance(title) + _TITLE_PADDING) * frame.pixel
    }


def fitting_label(text: str, width: float, metrics: QFontMetricsF) -> str:
    """The text, or a run's amount, or its last word and number, or its beginning, or nothing."""
    if metrics.horizontalAdvance(text) <= width:
        return text
    if amount := _RUN_AMOUNT.match(text):
        return amount[0] if metrics.horizontalAdvance(amount[0]) <= width else ""
    if number := re.search(r"(?<=\D)[0-9][0-9./#\s-]*$", text):
        # A bare number would not tell "Rinse 1" from "Dryer 1".
        word = text[: number.start()].rstrip(" #").rpartition(" ")[2]
        short = text[text.rfind(word, 0, number.start()) :], word[:1] + number[0]
        return next((each for each in short if metrics.horizontalAdvance(each) <= width), "")
    word = text.partition(" ")[0]
    if metrics.horizontalAdvance(word) <= width:
        return word
    cut = metrics.elidedText(text, Qt.TextElideMode.ElideRight, width)
    return cut if len(cut) > _FEWEST_LETTERS else ""


def draw_strips(painter: QPainter, boxes: Times, pixels: NDArray[np.uint32]) -> None:
    """Fill each row's boxes as one stretched line of pixels, whatever their number."""
    left, top, width, height = boxes.T.astype(np.intp)
    tops, row = np.unique(top, return_inverse=True)
    origin = int(left.min())
    left -= origin
    columns = np.arange((left + width).max())
    ends, begun = np.zeros((2, len(tops), len(columns)), np.intp)
    colours = np.zeros(ends.shape, np.uint32)
    np.maximum.at(ends.reshape(-1), row * len(columns) + left, left + width)
    begun[row, left], colours[row, left] = left, pixels
    # A pixel that any box covers has the colour of the one that began last.
    lines = np.take_along_axis(colours, np.maximum.accumulate(begun, axis=1), axis=1)
    lines *= np.maximum.accumulate(ends, axis=1) > columns
    image = QImage(lines.data, len(columns), len(tops), QImage.Format.Format_ARGB32_Premultiplied)
    for number, y in enumerate(tops.tolist()):
        target = QRectF(origin, y, len(columns), int(height[0]))
        painter.drawImage(target, image, QRectF(0, number, len(columns), 1))


def _draw_latest_starts(
    painter: QPainter, frame: Viewport, boxes: Times, latest: Times, inks: Indexes, colours: Colours
) -> None:
    """A line in its colour under each bar, up to a triangle at its latest start."""
    size = _SIGN_PIXELS + 1
    tips = [
        (QPointF(min(frame.x(time), frame.box.right() + size), top + height + 3), left, ink)
        for (left, top, _, height), time, ink in zip(boxes.tolist(), latest, inks, strict=True)
    ]
    # Where lines share a stretch, the one that ends first lies on top.
    for tip, left, ink in sorted(tips, key=lambda each: -each[0].x()):
        painter.fillRect(QRectF(left, tip.y() - 1, tip.x() - left, 2), QColor(ROUTE_COLOURS[ink]))
        painter.setPen(QPen(QColor(colours.text), 1))
        painter.setBrush(QColor(ROUTE_COLOURS[ink]))
        corners = QPointF(-size, 1.5), QPointF(size, 1.5), QPointF(0, -size - 1)
        painter.drawPolygon(QPolygonF([tip + corner for corner in corners]))


def _draw_pins(painter: QPainter, boxes: Times, colours: Colours) -> None:
    """A map pin stuck through the start of each bar."""
    painter.setBrush(QColor(colours.text))
    for left, top, _, height in boxes.tolist():
        painter.setPen(QPen(QColor(colours.text), 2))
        painter.drawLine(QLineF(left, top, left, top + height))
        painter.setPen(QPen(QColor(colours.page), 1.5))
        painter.drawEllipse(QPointF(left, top + 1), _SIGN_PIXELS + 1.5, _SIGN_PIXELS + 1.5)


def _draw_labels(
    painter: QPainter,
    bars: Bars,
    boxes: Times,
    label: Callable[[int], str],
    marks: BarStyles,
    colours: Colours,
    fills: Sequence[QColor] = (),
) -> None:
    """With `fills`, each label gets a ground of its bar's colour, to be read across gaps."""
    metrics = QFontMetricsF(painter.font())
    inks = [*(QColor(ink_on(colour)) for colour in ROUTE_COLOURS), QColor(colours.quiet)]
    wide = boxes[:, 2] >= _NARROWEST_LABEL + metrics.height() / 2
    stays, (left, top, width, height) = bars.stay[wide], boxes[wide].T
    ink = np.where(marks.faded[stays], -1, marks.colour[stays])
    middles = left + width / 2, top + (height - metrics.height()) / 2

    # Shaping a text costs far more than drawing it, and most are drawn many times.
    @cache
    def shaped(text: str) -> tuple[QStaticText, float]:
        static = QStaticText(text)
        static.setTextFormat(Qt.TextFormat.PlainText)
        return static, metrics.horizontalAdvance(text)

    shortened = cache(lambda text, room: shaped(fitting_label(text, room, metrics)))
    columns = (column.tolist() for column in (stays, ink, width - 6, *middles))
    for stay, pen, room, x, y in zip(*columns, strict=True):
        static, advance = shaped(text := label(stay))
        if advance > room:
            static, advance = shortened(text, room // 2 * 2)
        if advance and fills:
            ground = QRectF(x - advance / 2 - 2, y, advance + 4, metrics.height())
            painter.fillRect(ground, fills[marks.colour[stay] + len(ROUTE_COLOURS) * (pen < 0)])
        if advance:
            painter.setPen(inks[pen])
            painter.drawStaticText(round(x - advance / 2), round(y), static)
