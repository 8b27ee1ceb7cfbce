"""Draws the arrows of the route map, and puts their route numbers where there is room."""

from cmath import phase, rect
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from math import radians
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QMarginsF, QPointF, QRectF
from PySide6.QtGui import QPainterPath, QPolygonF

from taktplan.language import tr_count
from taktplan_desktop.diagrams.canvas import CENTRE, PAPER, QUIET, RULE, SMALLEST, Canvas, TextStyle
from taktplan_desktop.diagrams.graph.arrows import Boxes, bent, best_bend, clipped
from taktplan_desktop.printing.sheets.legend import RouteKey

# How far the middle of an arrow may lie to the right of the straight line, the best first.
_BENDS = (0, 8, -8, 16, -16, 26, -26, 38, -38, 52, -52)
_LABEL_SPOTS = np.array([0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74])
_CLEARANCE = 4
_LANE = 6
_MOST_LANES = 4
_MOST_LISTED = 4
# On a busy page routes share one arrow, and on a tangled one arrows become plain lines.
_BUSY = 50
_TANGLED = 250
_HEAD, _BARB = 7, radians(22)
_NUMBER = TextStyle(SMALLEST, bold=True)
_SQUARE = 64


class Connection(NamedTuple):
    """The routes that go straight from one box to another, and whether any goes the other way."""

    source: int
    target: int
    keys: Sequence[RouteKey]
    two_way: bool

    def reach(self, boxes: Sequence[QRectF]) -> QRectF:
        """Where its arrows may show."""
        both = boxes[self.source].united(boxes[self.target])
        return both.marginsAdded(QMarginsF() + max(_BENDS))


class _Arrow(NamedTuple):
    line: QPainterPath
    head: QPainterPath
    label_spots: Sequence[QPointF]
    keys: Sequence[RouteKey]


class _Taken:
    """Boxes, filed by the squares of a grid so that looking near a spot is quick."""

    def __init__(self, boxes: Iterable[QRectF] = ()) -> None:
        self._squares: dict[tuple[int, int], list[QRectF]] = defaultdict(list)
        for box in boxes:
            self.add(box)

    def add(self, box: QRectF) -> None:
        for square in _squares(box):
            self._squares[square].append(box)

    def under(self, spot: QRectF) -> Iterator[QRectF]:
        near = (box for square in _squares(spot) for box in self._squares[square])
        return (box for box in near if box.intersects(spot))


class Obstacles:
    """The map's boxes, prepared once for all of its pages."""

    def __init__(self, boxes: Sequence[QRectF]) -> None:
        self.boxes, self.shapes, self.taken = boxes, _as_boxes(boxes), _Taken(boxes)


def draw(
    canvas: Canvas, connections: Sequence[Connection], obstacles: Obstacles, bounds: QRectF
) -> None:
    """Draw connections between boxes, keeping within the whole map's bounds."""
    if len(connections) > _TANGLED:
        boxes = obstacles.boxes
        for connection in connections:
            canvas.line(
                QLineF(boxes[connection.source].center(), boxes[connection.target].center()),
                RULE,
                0.3,
            )
        return
    lanes = _MOST_LANES if len(connections) <= _BUSY else 1
    frame = _as_boxes([bounds]).grown(-_CLEARANCE)
    arrows = list(_arrows(connections, lanes, obstacles.shapes, frame))
    labels = _Taken()
    for arrow in arrows:
        colour = arrow.keys[0].colour if len(arrow.keys) == 1 else QUIET
        canvas.shape(arrow.line, outline=colour, width=1.3)
        canvas.shape(arrow.head, colour, QUIET, 0.3)
    for arrow in arrows:
        _draw_label(canvas, arrow, obstacles.taken, labels)


def _arrows(
    connections: Sequence[Connection], lanes: int, boxes: Boxes, frame: Boxes
) -> Iterator[_Arrow]:
    """All arrows of a page. They are shaped together, as numpy is slow on one at a time."""
    obstacles = boxes.grown(_CLEARANCE)
    fans = [lane for each in connections for lane in _fan(each, lanes, obstacles, frame)]
    if not fans:
        return
    starts, ends, bends, groups = zip(*fans, strict=True)
    sources, targets = boxes.where(np.array(starts)), boxes.where(np.array(ends))
    curves = bent(sources.centres, targets.centres, np.array(bends))
    tips, spots = clipped(curves, sources, targets), curves.at(_LABEL_SPOTS[:, None])
    for lane, keys in enumerate(groups):
        line = QPainterPath(_point(curves.start[lane]))
        line.quadTo(_point(curves.control[lane]), _point(curves.end[lane]))
        head = _head(tips.end[lane], tips.control[lane])
        yield _Arrow(line, head, [_point(spot) for spot in spots[:, lane].tolist()], keys)


def _fan(
    connection: Connection, lanes: int, obstacles: Boxes, frame: Boxes
) -> Iterator[tuple[int, int, float, Sequence[RouteKey]]]:
    """Ends, bend and routes of an arrow for each route, or for all if they outnumber the lanes."""
    groups = (
        [[key] for key in connection.keys] if len(connection.keys) <= lanes else [connection.keys]
    )
    half = _LANE * (len(groups) - 1) / 2
    # Keeping to the right parts the two directions.
    bends = [bend for bend in _BENDS if bend > half or not connection.two_way]
    ends = connection.source, connection.target
    best = best_bend(obstacles, ends, bends, spread=half, frame=frame)
    for lane, keys in enumerate(groups):
        yield *ends, best - half + lane * _LANE, keys


def _head(tip: complex, coming_from: complex) -> QPainterPath:
    barbs = (tip + rect(_HEAD, phase(coming_from - tip) + side) for side in (-_BARB, _BARB))
    head = QPainterPath()
    head.addPolygon(QPolygonF([_point(corner) for corner in (tip, *barbs, tip)]))
    return head


def _as_boxes(boxes: Sequence[QRectF]) -> Boxes:
    centres = [complex(box.center().x(), box.center().y()) for box in boxes]
    corners = [complex(box.width(), box.height()) / 2 for box in boxes]
    return Boxes(np.array(centres), np.array(corners))


def _point(point: complex) -> QPointF:
    return QPointF(point.real, point.imag)


def _draw_label(canvas: Canvas, arrow: _Arrow, boxes: _Taken, labels: _Taken) -> None:
    keys = arrow.keys
    listed = len(keys) <= _MOST_LISTED
    text = (
        # Without the space, 1,2 would be a decimal to many readers.
        ", ".join(key.number for key in keys)
        if listed
        else tr_count("{count} route", "{count} routes", len(keys))
    )
    width = _NUMBER.width(text) + 5
    spots = [_around(spot, width, 9) for spot in arrow.label_spots]
    free = (spot for spot in spots if not (any(boxes.under(spot)) or any(labels.under(spot))))
    box = next(free, spots[0])
    labels.add(box)
    if len(keys) == 1:
        keys[0].draw_badge(canvas, box)
    else:
        canvas.box(box, PAPER, QUIET)
        canvas.text(box, text, _NUMBER, CENTRE)


def _around(centre: QPointF, width: float, height: float) -> QRectF:
    return QRectF(centre.x() - width / 2, centre.y() - height / 2, width, height)


def _squares(box: QRectF) -> Iterator[tuple[int, int]]:
    across = range(int(box.left() // _SQUARE), int(box.right() // _SQUARE) + 1)
    return product(across, range(int(box.top() // _SQUARE), int(box.bottom() // _SQUARE) + 1))
