"""What the chart sheet shows besides work. Shape and hatching need no colour."""

from collections.abc import Iterable
from math import ceil

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainterPath

from taktplan.language import tr
from taktplan.reports.shop.phases import HANDLING, Phase
from taktplan_desktop.diagrams.canvas import INK, PAPER, QUIET, Canvas, TextStyle
from taktplan_desktop.look.colours import mixed
from taktplan_desktop.printing.sheets import strokes

LEGEND_HEIGHT = 17

_HATCH = 3
_SAMPLE = 20
_MEANINGS = {
    Phase.CHANGEOVER: tr("Changeover to the next part"),
    Phase.BLOCKED: tr("Blocked: the finished piece cannot leave"),
    Phase.LOAD: tr("Load, unload"),
    Phase.UNLOAD: tr("Load, unload"),
    Phase.WALKING: tr("Walking"),
    Phase.WAITING: tr("Waiting"),
}


def draw(canvas: Canvas, phase: Phase, bar: QRectF, colour: str = QUIET) -> None:
    """Mark a stretch that is as high as a bar: hatched, dark, slim, or as a line."""
    edge = min(0.4, bar.width() / 5)
    if phase is Phase.CHANGEOVER:
        canvas.box(bar, PAPER, INK, edge)
        canvas.shape(_hatching(bar), outline=INK, width=0.4)
    elif phase in HANDLING:
        canvas.box(bar, mixed(colour, INK, 0.55), INK, edge)
    elif phase in (Phase.WALKING, Phase.WAITING):
        stroke = strokes.wavy if phase is Phase.WALKING else strokes.arrows
        stroke(canvas, QLineF(bar.left(), bar.center().y(), bar.right(), bar.center().y()))
    else:
        air = bar.height() / 3
        canvas.box(bar.adjusted(0, air, 0, -air), mixed(colour, INK, 0.55), INK, edge)


def draw_legend(canvas: Canvas, phases: Iterable[Phase], left: float, top: float) -> None:
    """A line with a sample and the meaning of each phase."""
    style = TextStyle(9)
    for meaning, phase in {_MEANINGS[phase]: phase for phase in phases}.items():
        sample = QRectF(left, top + 2, _SAMPLE, LEGEND_HEIGHT - 4)
        draw(canvas, phase, sample)
        words = QRectF(sample.right() + 5, top, style.width(meaning) + 18, LEGEND_HEIGHT)
        canvas.text(words, meaning, style)
        left = words.right()


def _hatching(box: QRectF) -> QPainterPath:
    """Real lines: a patterned brush would come out differently on each device."""
    path, width, height = QPainterPath(), box.width(), box.height()
    for number in range(1, ceil((width + height) / _HATCH)):
        reach = number * _HATCH
        path.moveTo(box.left() + max(reach - height, 0), box.top() + min(reach, height))
        path.lineTo(box.left() + min(reach, width), box.top() + max(reach - width, 0))
    return path
