"""The legend of routes. Each has a number beside its colour, for printing in black and white."""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from math import ceil
from typing import NamedTuple

from PySide6.QtCore import QRectF, QSizeF

from taktplan.language import tr
from taktplan.model import Plan
from taktplan_desktop.diagrams.canvas import CENTRE, INK, SMALLEST, Canvas, TextStyle
from taktplan_desktop.look.colours import mixed, route_colour
from taktplan_desktop.printing.page import PrintedPage, body

_ROW = 17
_NAME = TextStyle(9)
_BADGE = QSizeF(20, 13)
_BAND = 4
_WIDEST = 240
_MOST_ROWS_UNDER_A_DRAWING = 4


class RouteKey(NamedTuple):
    """How a route is marked."""

    name: str
    number: str
    colour: str

    def fill_bar(self, canvas: Canvas, box: QRectF) -> None:
        """A tint on which black reads even in grey, over a band of the full colour."""
        canvas.box(box, _tint(self.colour))
        band = min(max(box.height() - _NAME.size, 0) / 2, _BAND)
        canvas.box(box.adjusted(0, box.height() - band, 0, 0), self.colour)

    def draw_bar(self, canvas: Canvas, box: QRectF) -> None:
        """A filled bar with its outline."""
        self.fill_bar(canvas, box)
        canvas.box(box, outline=INK, width=min(0.4, box.width() / 5))

    def draw_badge(self, canvas: Canvas, box: QRectF) -> None:
        """A small bar with the number."""
        self.draw_bar(canvas, box)
        canvas.text(box, self.number, TextStyle(SMALLEST, bold=True), CENTRE)


@lru_cache(maxsize=1024)
def _tint(colour: str) -> str:
    return mixed(colour, "#ffffff", 0.5)


class Legend:
    """Stands under each page of a drawing if it is short, and otherwise has pages of its own."""

    def __init__(self, plan: Plan, size: QSizeF) -> None:
        self.keys = {
            route.name: RouteKey(route.name, str(index + 1), route_colour(index))
            for index, route in enumerate(plan.routes)
            if route.enabled
        }
        self._size, self._body = size, body(size)
        widest = _NAME.widest(self.keys) + _BADGE.width() + 20
        self._columns = int(self._body.width() // min(widest, _WIDEST))
        rows = ceil(len(self.keys) / self._columns)
        self.height = rows * _ROW + 6 if rows <= _MOST_ROWS_UNDER_A_DRAWING else 0

    def draw_under(self, canvas: Canvas, bottom: float) -> None:
        """Draw a short legend below this line."""
        if self.height:
            self._draw(list(self.keys.values()), bottom + 6, canvas)

    def pages(self) -> Iterator[PrintedPage]:
        """The pages of a long legend."""
        keys = [] if self.height else list(self.keys.values())
        per_page = self._columns * int(self._body.height() // _ROW)
        for first in range(0, len(keys), per_page):
            draw = partial(self._draw, keys[first : first + per_page], self._body.top())
            yield PrintedPage(
                tr("Legend"), tr("The number and colour of each route."), self._size, draw
            )

    def _draw(self, keys: Sequence[RouteKey], top: float, canvas: Canvas) -> None:
        width = self._body.width() / self._columns
        for place, key in enumerate(keys):
            row, column = divmod(place, self._columns)
            cell = QRectF(self._body.left() + column * width, top + row * _ROW, width, _ROW)
            badge = QRectF(cell.topLeft(), _BADGE).translated(0, (_ROW - _BADGE.height()) / 2)
            key.draw_badge(canvas, badge)
            canvas.text(cell.adjusted(_BADGE.width() + 5, 0, -6, 0), key.name, _NAME)
