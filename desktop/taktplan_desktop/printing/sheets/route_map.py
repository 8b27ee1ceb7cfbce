"""The route map: resources where the graph has them, and each route's arrows between them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from itertools import pairwise, product

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QPainterPath

from taktplan.language import tr
from taktplan.model.document.page_setup import Orientation
from taktplan_desktop.diagrams.canvas import (
    CENTRE,
    INK,
    PAPER,
    RULE,
    STRIPE,
    Canvas,
    TextStyle,
    inset,
)
from taktplan_desktop.diagrams.graph.layout import places
from taktplan_desktop.printing.page import PrintedPage, Printout, body, tile_title
from taktplan_desktop.printing.sheets import arrows
from taktplan_desktop.printing.sheets.legend import Legend, RouteKey

Points = NDArray[np.float64]

_NAME = TextStyle(9)
_WIDEST_BOX = 104
# Between two boxes there must be room for an arrow with its number.
_APART = 34
_EDGE = 16
_MOST_STRETCH = 2
# However close two resources were dragged, the map does not grow beyond a page for so many.
_FEWEST_A_PAGE = 15


def pages(printout: Printout) -> Iterator[PrintedPage]:
    """The map on one page if its names can be kept apart there, and otherwise tiled."""
    placed = places(printout.result.plan, printout.positions)
    points = np.array([placed[name] for name in printout.used_resources], float)
    ways = Orientation.LANDSCAPE, Orientation.PORTRAIT
    maps = [_Map(printout, points, printout.page_size(way)) for way in ways]
    best = min(maps, key=lambda each: each.across * each.down)
    yield from best.pages()
    yield from best.legend.pages()


class _Map:
    def __init__(self, printout: Printout, points: Points, size: QSizeF) -> None:
        self._printout, self._size = printout, size
        self.legend = Legend(printout.result.plan, size)
        self._area = body(size).adjusted(0, 0, 0, -self.legend.height)
        self._box = _box_size(printout.used_resources)
        box = np.array([self._box.width(), self._box.height()])
        # Tiles overlap by a box, so that each name is whole on some page.
        self._stride = np.array([self._area.width(), self._area.height()]) - box - 2 * _EDGE
        self._corners, tiles = _spread(points, box + _APART, self._stride)
        self.across, self.down = map(int, tiles)

    def pages(self) -> Iterator[PrintedPage]:
        note = tr("Numbers stand for routes. A heavy box is shared by several routes.")
        for down, across in product(range(self.down), range(self.across)):
            title = tile_title(tr("Route map"), (down, self.down), (across, self.across))
            corner = QPointF(*(self._stride * (across, down) - _EDGE))
            yield PrintedPage(title, note, self._size, partial(self._draw, corner))

    @cached_property
    def _boxes(self) -> dict[str, QRectF]:
        corners = zip(self._printout.used_resources, self._corners, strict=True)
        return {name: QRectF(QPointF(*corner), self._box) for name, corner in corners}

    @cached_property
    def _ways(self) -> list[tuple[str, tuple[str, ...]]]:
        """Each route with the resources along it. Pieces of one part may take different ways."""
        pieces = self._printout.schedule.routes
        return list(dict.fromkeys((p.route, tuple(s.resource for s in p.steps)) for p in pieces))

    @cached_property
    def _shared(self) -> set[str]:
        users = Counter(name for name, _ in {(n, route) for route, way in self._ways for n in way})
        return {name for name, count in users.items() if count > 1}

    @cached_property
    def _connections(self) -> list[arrows.Connection]:
        moves: dict[tuple[str, str], dict[RouteKey, None]] = defaultdict(dict)
        for route, names in self._ways:
            for move in pairwise(names + names[:1] * self._printout.is_loops):
                moves[move][self.legend.keys[route]] = None
        number = {name: n for n, name in enumerate(self._boxes)}
        return [
            arrows.Connection(number[source], number[target], [*keys], (target, source) in moves)
            for (source, target), keys in moves.items()
            if source != target
        ]

    @cached_property
    def _obstacles(self) -> arrows.Obstacles:
        return arrows.Obstacles([*self._boxes.values()])

    @cached_property
    def _reaches(self) -> list[tuple[arrows.Connection, QRectF]]:
        return [(each, each.reach(self._obstacles.boxes)) for each in self._connections]

    def _draw(self, corner: QPointF, canvas: Canvas) -> None:
        seen = QRectF(corner, self._area.size())
        whole = QRectF(QPointF(-_EDGE, -_EDGE), self._area.size())
        whole |= whole.translated(*(self._stride * (self.across - 1, self.down - 1)))
        in_view = [each for each, reach in self._reaches if reach.intersects(seen)]
        with canvas.window(self._area, corner):
            arrows.draw(canvas, in_view, self._obstacles, whole)
            for name, box in self._boxes.items():
                if box.intersects(seen):
                    _draw_resource(canvas, name, box, shared=name in self._shared)
        if self.across * self.down > 1:
            canvas.box(self._area, outline=RULE)
        self.legend.draw_under(canvas, self._area.bottom())


def _draw_resource(canvas: Canvas, name: str, box: QRectF, *, shared: bool) -> None:
    outline = QPainterPath()
    outline.addRoundedRect(box, 4, 4)
    canvas.shape(outline, STRIPE if shared else PAPER, INK, 1.5 if shared else 0.5)
    canvas.text(inset(box, 3), name, _NAME, CENTRE)


def _box_size(names: Sequence[str]) -> QSizeF:
    widest = _NAME.widest(names) + 10
    return QSizeF(max(widest, 28), 18) if widest <= _WIDEST_BOX else QSizeF(_WIDEST_BOX, 28)


def _spread(points: Points, cell: Points, page: Points) -> tuple[Points, Points]:
    """The points on as few pages as give each a `cell` of its own, and the pages each way."""
    points = points - points.min(axis=0)
    extent = np.maximum(points.max(axis=0), 1e-9)
    most_pages = len(points) / _FEWEST_A_PAGE
    tiles = np.ones(2)
    while True:
        scale = tiles * page / extent
        scale = np.minimum(scale, _MOST_STRETCH * scale.min())
        spread = points * scale + (tiles * page - extent * scale) / 2
        if tiles.prod() >= most_pages or _apart(spread / cell):
            return spread, tiles
        tiles[np.argmin(tiles * page / extent)] += 1


def _apart(points: Points) -> bool:
    """Whether every two points differ by 1 or more in some direction."""
    points = points[np.argsort(points[:, 0])]
    for step in range(1, len(points)):
        near = np.abs(points[step:] - points[:-step]) < 1
        if near.all(axis=1).any():
            return False
        if not near[:, 0].any():
            break
    return True
