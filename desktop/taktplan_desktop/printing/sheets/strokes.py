"""The lines of standard work: solid by hand, dashed by machine, wavy on foot, arrows to wait."""

from collections.abc import Callable, Mapping
from math import ceil, pi, sin

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainterPath

from taktplan.language import tr
from taktplan_desktop.diagrams.canvas import INK, Canvas, TextStyle

Stroke = Callable[[Canvas, QLineF], None]

LEGEND_HEIGHT = 17

_DASH = 6
_WAVE, _SWING = 5, 1.5
_HEAD = 3
_SAMPLE = 26


def solid(canvas: Canvas, line: QLineF) -> None:
    """A heavy line."""
    canvas.line(line, INK, 3)


def dashed(canvas: Canvas, line: QLineF) -> None:
    """Dashes that reach both ends."""
    count = max(1, round(line.length() / _DASH))
    length = count - 0.4
    for dash in range(count):
        ends = line.pointAt(dash / length), line.pointAt((dash + 0.6) / length)
        canvas.line(QLineF(*ends), INK, 1)


def wavy(canvas: Canvas, line: QLineF) -> None:
    """Whole waves, so that the line ends where it should."""
    if not line.length():
        return
    normal = line.normalVector().unitVector()
    swing, points = (normal.p2() - normal.p1()) * _SWING, 8 * ceil(line.length() / _WAVE)
    path = QPainterPath(line.p1())
    for point in range(1, points + 1):
        path.lineTo(line.pointAt(point / points) + swing * sin(point * pi / 4))
    canvas.shape(path, outline=INK, width=0.7)


def arrows(canvas: Canvas, line: QLineF) -> None:
    """A level line with a head at each end."""
    canvas.line(line, INK)
    head = min(_HEAD, line.length() / 3)
    for tip, back in (line.p1(), head), (line.p2(), -head):
        for side in head, -head:
            canvas.line(QLineF(tip.x(), tip.y(), tip.x() + back, tip.y() + side * 0.7), INK)


def draw_legend(canvas: Canvas, meanings: Mapping[str, Stroke], left: float, top: float) -> None:
    """A line with a sample of each stroke and its meaning, which is a template."""
    style, y = TextStyle(9), top + LEGEND_HEIGHT / 2
    for meaning, stroke in zip(map(tr, meanings), meanings.values(), strict=True):
        stroke(canvas, QLineF(left, y, left + _SAMPLE, y))
        words = QRectF(left + _SAMPLE + 5, top, style.width(meaning) + 16, LEGEND_HEIGHT)
        canvas.text(words, meaning, style)
        left = words.right()
