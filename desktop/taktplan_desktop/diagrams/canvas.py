"""Drawing in points, the same on every device. No text is ever markup, or smaller than 7 pt."""

import heapq
import re
from bisect import bisect
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen

from taktplan_desktop.look.colours import LIGHT

SMALLEST = 7
LEADING = 1.15
LEFT, CENTRE, RIGHT = 0.0, 0.5, 1.0

# Paper is light whatever the theme. Text is darker than on screen, to survive a photocopier.
INK = "#000000"
QUIET = "#3f4854"
RULE = LIGHT.faint
GRID = LIGHT.line
STRIPE = LIGHT.window
PAPER = LIGHT.page

_MOST_MEASURED = 24
_FEWEST_LETTERS = 9
# XML cannot hold these, and no font can show them.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_WORDS = re.compile(r"[^ /-]*[ /-]|[^ /-]+")


class TextStyle(NamedTuple):
    """How text is set. `size` is in points."""

    size: int
    bold: bool = False
    colour: str = INK

    def width(self, text: str) -> float:
        """How wide the text is on one line."""
        return _width(printable(text), self.size, self.bold)

    def widest(self, texts: Iterable[str]) -> float:
        """About how wide a column of these must be. Of very many, only the longest are measured."""
        return max(map(self.width, heapq.nlargest(_MOST_MEASURED, dict.fromkeys(texts), key=len)))


class Canvas:
    """A painter whose unit is the point.

    A text without room gives up the middle of the planner's `names` in it, and only then its own.
    `cut` lists those names and texts.
    """

    def __init__(self, painter: QPainter, names: Collection[str] = ()) -> None:
        self._painter, self._names = painter, names
        self.cut: list[str] = []

    def text(self, box: QRectF, text: str, style: TextStyle, align: float = LEFT) -> None:
        """Set text halfway down a box. To fit, it wraps, shrinks and at last is cut."""
        lines, style = fitted(printable(text), style, box.width(), box.height())
        if not _fit(lines, style, box.width()):
            lines = self._cut_to_fit(text, style, box)
        self._painter.setFont(_font(style.size, style.bold))
        self._painter.setPen(_ink(style.colour))
        pitch = style.size * LEADING
        # Capitals are about 0.72 of the size high.
        first = box.center().y() - pitch * (len(lines) - 1) / 2 + 0.36 * style.size
        for number, line in enumerate(lines):
            left = box.left() + align * (box.width() - style.width(line))
            self._painter.drawText(QPointF(left, first + number * pitch), line)

    def line(self, line: QLineF, colour: str, width: float = 0.5) -> None:
        """A straight line."""
        self._painter.setPen(_pen(colour, width))
        self._painter.drawLine(line)

    def rule(self, box: QRectF, colour: str = RULE, width: float = 0.5) -> None:
        """A line along the bottom of a box."""
        self.line(QLineF(box.bottomLeft(), box.bottomRight()), colour, width)

    def box(self, box: QRectF, fill: str = "", outline: str = "", width: float = 0.5) -> None:
        """A rectangle."""
        self._dip(fill, outline, width)
        self._painter.drawRect(box)

    def shape(
        self, path: QPainterPath, fill: str = "", outline: str = "", width: float = 0.5
    ) -> None:
        """Any figure or curve."""
        self._dip(fill, outline, width)
        self._painter.drawPath(path)

    @contextmanager
    def window(self, box: QRectF, corner: QPointF) -> Iterator[None]:
        """Let a box show only a part of a larger drawing, from this corner of it."""
        self._painter.save()
        self._painter.setClipRect(box)
        self._painter.translate(box.topLeft() - corner)
        try:
            yield
        finally:
            self._painter.restore()

    def _cut_to_fit(self, text: str, style: TextStyle, box: QRectF) -> list[str]:
        names = [name for name in self._names if len(name) > _FEWEST_LETTERS and name in text]
        names.sort(key=len, reverse=True)

        def lines(letters: int) -> list[str]:
            short = text
            for name in names:
                short = short.replace(name, _without_middle(name, letters))
            return fitted(printable(short), style, box.width(), box.height())[0]

        lengths = range(_FEWEST_LETTERS, len(names[0]) if names else 0)
        if fitting := bisect(lengths, False, key=lambda n: not _fit(lines(n), style, box.width())):
            self.cut += (name for name in names if len(name) > lengths[fitting - 1])
            return lines(lengths[fitting - 1])
        self.cut.append(text)
        metrics, middle = _metrics(style.size, style.bold), Qt.TextElideMode.ElideMiddle
        return [metrics.elidedText(line, middle, box.width()) for line in lines(_FEWEST_LETTERS)]

    def _dip(self, fill: str, outline: str, width: float) -> None:
        self._painter.setBrush(_brush(fill))
        self._painter.setPen(_pen(outline, width))


def inset(box: QRectF, sides: float = 4) -> QRectF:
    """The part of a cell that its text may use."""
    return box.adjusted(sides, 0, -sides, 0)


def fitted(text: str, style: TextStyle, width: float, height: float) -> tuple[list[str], TextStyle]:
    """A text's lines in the largest type up to the given one that fits a box, or the smallest."""
    for size in range(style.size, SMALLEST - 1, -1):
        if size != style.size:
            style = style._replace(size=size)
        if _fit([text], style, width):
            return [text], style
        lines = _wrapped(text, style, width, max(1, int(height / (size * LEADING))))
        if _fit(lines, style, width):
            break
    return lines, style


def _fit(lines: Iterable[str], style: TextStyle, width: float) -> bool:
    return all(style.width(line) <= width + 0.01 for line in lines)


def _without_middle(name: str, letters: int) -> str:
    """Long names tend to differ at their ends."""
    if len(name) <= letters:
        return name
    return f"{name[: letters // 2]}\N{HORIZONTAL ELLIPSIS}{name[-((letters - 1) // 2) :]}"


def _wrapped(text: str, style: TextStyle, width: float, most: int) -> list[str]:
    """The last line takes whatever is left."""
    lines = [""]
    for word in _WORDS.findall(text):
        if len(lines) < most and lines[-1] and style.width(lines[-1] + word.rstrip()) > width:
            lines.append("")
        lines[-1] += word
    return [line.rstrip() for line in lines]


def printable(text: str) -> str:
    """The text with a space for each control character."""
    return _UNPRINTABLE.sub(" ", text)


@lru_cache(maxsize=1024)
def _ink(colour: str) -> QPen:
    return QPen(QColor(colour))


@lru_cache(maxsize=1024)
def _brush(colour: str) -> QBrush:
    return QBrush(QColor(colour)) if colour else QBrush()


@lru_cache(maxsize=1024)
def _pen(colour: str, width: float) -> QPen:
    if not colour:
        return QPen(Qt.PenStyle.NoPen)
    pen = QPen(QColor(colour), width)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    pen.setJoinStyle(Qt.PenJoinStyle.MiterJoin)
    return pen


@lru_cache(maxsize=8192)
def _width(text: str, size: int, bold: bool) -> float:
    return _metrics(size, bold).horizontalAdvance(text)


@cache
def _metrics(size: int, bold: bool) -> QFontMetricsF:
    return QFontMetricsF(_font(size, bold))


@cache
def _font(size: int, bold: bool) -> QFont:
    # These have the same widths and most systems have one, so an SVG file can travel.
    font = QFont(["Arial", "Liberation Sans", "Nimbus Sans", "Helvetica"])
    font.setStyleHint(QFont.StyleHint.SansSerif)
    # Unhinted and sized in the painter's units, text measures the same on every device.
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setPixelSize(size)
    font.setBold(bold)
    return font
