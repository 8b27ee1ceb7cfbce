"""What the chart sheet shows besides work. Shape and hatching need no colour."""

from collections.abc import Iterable
from math import ceil

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainterPath

from taktplan.language import template, tr
from taktplan.reports.shop.phases import HANDLING, Phase
from taktplan_desktop.diagrams.canvas import INK, PAPER, QUIET, Canvas, TextStyle
from taktplan_desktop.look.colours import mixed
from taktplan_desktop.printing.sheets import strokes

_LINE = 17
_WORDS = TextStyle(9)
_HATCH = 3
_SAMPLE = 20
_MEANINGS = {
    Phase.CHANGEOVER: template("Changeover to the next part"),
    Phase.BLOCKED: template("Blocked: the finished piece cannot leave"),
    Phase.LOAD: template("Load, unload"),
    Phase.UNLOAD: template("Load, unload"),
    Phase.WALKING: template("Walking"),
    Phase.WAITING: template("Waiting"),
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


class PhaseLegend:
    """A sample and the meaning of each phase, on as many lines as they need."""

    def __init__(self, phases: Iterable[Phase], width: float) -> None:
        self._entries: list[tuple[Phase, str, QRectF]] = []
        box = QRectF(0, 0, 0, _LINE)
        for meaning, phase in {tr(_MEANINGS[phase]): phase for phase in phases}.items():
            box = QRectF(box.right(), box.top(), _SAMPLE + _WORDS.width(meaning) + 23, _LINE)
            if box.right() > width:
                box.moveTo(0, box.bottom())
            self._entries.append((phase, meaning, box))
        self.height = box.bottom() if self._entries else 0

    def draw(self, canvas: Canvas, left: float, top: float) -> None:
        """Draw it from this corner."""
        for phase, meaning, place in self._entries:
            box = place.translated(left, top)
            draw(canvas, phase, QRectF(box.left(), box.top() + 2, _SAMPLE, _LINE - 4))
            canvas.text(box.adjusted(_SAMPLE + 5, 0, 0, 0), meaning, _WORDS)


def _hatching(box: QRectF) -> QPainterPath:
    """Real lines: a patterned brush would come out differently on each device."""
    path, width, height = QPainterPath(), box.width(), box.height()
    for number in range(1, ceil((width + height) / _HATCH)):
        reach = number * _HATCH
        path.moveTo(box.left() + max(reach - height, 0), box.top() + min(reach, height))
        path.lineTo(box.left() + min(reach, width), box.top() + max(reach - width, 0))
    return path
