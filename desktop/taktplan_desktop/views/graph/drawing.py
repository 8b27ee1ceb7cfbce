"""Paints the graph. The more there is in view, the less detail each thing gets."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPainterPath, QPen

from taktplan.language import localised
from taktplan_desktop.diagrams.graph.arrows import inside
from taktplan_desktop.diagrams.graph.network import Network
from taktplan_desktop.diagrams.graph.route_paths import Leg
from taktplan_desktop.diagrams.graph.stress_layout import Points
from taktplan_desktop.look.batches import draw_batch
from taktplan_desktop.look.colours import ROUTE_COLOURS, Colours, ink_on, mixed, route_colour
from taktplan_desktop.views.graph.analysis import Analysis
from taktplan_desktop.views.graph.camera import Camera
from taktplan_desktop.views.graph.crew import Activity, Operator, operator_spots
from taktplan_desktop.views.graph.highlights import Highlights, step_numbers
from taktplan_desktop.views.graph.route_draft import RouteDraft
from taktplan_desktop.views.graph.traffic import MOST_PLACES, Traveller, place_spots, spots
from taktplan_desktop.wording.key_figures import percent

DEADLOCK_COLOUR = "#f0b400"
CLASH_COLOUR = "#d9443a"
# More arrows than this are drawn as plain lines.
MOST_CURVES = 400
# Below this scale, boxes are drawn as dots.
SMALLEST_LABELLED = 0.36

_MOST_LABELS = 250
_SMALLEST_TYPE = 10
_WIDEST_TAG = 80
_CENTRED = Qt.AlignmentFlag.AlignCenter
_ELIDED = Qt.TextElideMode.ElideMiddle
_Chosen = NDArray[np.bool_]


def qt_point(point: complex) -> QPointF:
    """A point as Qt has it."""
    return QPointF(point.real, point.imag)


@dataclass(frozen=True)
class Drawing:
    """One frame. Everything is placed in pixels, so that lines and type stay readable."""

    painter: QPainter
    camera: Camera
    size: complex
    colours: Colours
    network: Network

    def graph(self, analysis: Analysis, marks: Highlights) -> None:
        """All that stands still."""
        network, camera = self.network, self.camera
        shown = network.arrows_in(camera.point(0), camera.point(self.size))
        chosen = np.isin(network.routes, [*marks.routes]) | (not marks.routes)
        self._halos(shown & self._arrows_of(marks.circuit_moves), DEADLOCK_COLOUR)
        self._halos(shown & self._arrows_of(marks.clashing_moves), CLASH_COLOUR)
        self._arrows(shown & ~chosen, faded=True)
        self._arrows(shown & chosen, faded=False)
        middle = camera.point(self.size / 2)
        reach = network.corners + self.size / 2 / camera.scale
        boxes = inside(network.centres - middle, reach)
        if camera.scale < SMALLEST_LABELLED or boxes.sum() > _MOST_LABELS:
            self._dots(boxes, marks)
        else:
            for box in np.flatnonzero(boxes).tolist():
                self._box(box, analysis, marks)

    def travellers(self, travellers: Sequence[Traveller], marks: Highlights) -> None:
        """A disc for each, hollow while it waits, and its colour round the box that it holds."""
        network, painter = self.network, self.painter
        pixels = self.camera.pixel(spots(travellers, network))
        shown = np.flatnonzero(inside(pixels - self.size / 2, self.size / 2 + 100 + 100j)).tolist()
        detailed = self.camera.scale >= SMALLEST_LABELLED and len(shown) <= _MOST_LABELS
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(shown) <= MOST_CURVES)
        discs, held = [], {}
        for index in shown:
            move, waiting = travellers[index].move, travellers[index].waiting
            route = network.number_of[move.route]
            chosen, colour = not marks.routes or route in marks.routes, route_colour(route)
            discs.append((chosen, index, colour, waiting))
            if detailed and chosen and not waiting:
                held[network.box_of[move.source]] = colour
        for box, colour in held.items():
            self._rounded(self._rectangle(box), _ink(colour, 0.2), colour, 2)
        radius = max(4, 9 * min(self.camera.scale, 1.2))
        for chosen, index, colour, waiting in sorted(discs):
            painter.setOpacity(1 if chosen else 0.3)
            painter.setPen(_pen(colour, 2.5) if waiting else _pen(self.colours.text, 1))
            painter.setBrush(QColor(self.colours.page if waiting else colour))
            painter.drawEllipse(qt_point(pixels[index]), radius, radius)
        painter.setOpacity(1)

    def operators(self, operators: Sequence[Operator]) -> None:
        """A name tag for each: filled at work, hollow on a walk, grey while waiting."""
        colours, painter = self.colours, self.painter
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._use_font(max(_SMALLEST_TYPE, round(12 * min(self.camera.scale, 1.2))), bold=True)
        metrics = painter.fontMetrics()
        looks = {
            Activity.WALKING: (colours.page, colours.text, colours.text),
            Activity.WAITING: (colours.window, colours.faint, colours.quiet),
        }
        pixels = self.camera.pixel(operator_spots(operators, self.network))
        for operator, pixel in zip(operators, pixels, strict=True):
            fill, rim, ink = looks.get(operator.activity, (colours.text, "", colours.page))
            name = metrics.elidedText(operator.name, _ELIDED, _WIDEST_TAG)
            tag = QRectF(0, 0, metrics.horizontalAdvance(name) + 14, metrics.height() + 2)
            tag.moveCenter(qt_point(pixel))
            self._rounded(tag, fill, rim, 1.5)
            painter.setPen(QColor(ink))
            painter.drawText(tag, _CENTRED, name)
            if operator.activity is Activity.CARRYING:
                radius = tag.height() / 2
                painter.setPen(_pen(colours.text, 1))
                painter.setBrush(QColor(route_colour(self.network.number_of[operator.move.route])))
                painter.drawEllipse(QPointF(tag.right() + radius - 3, pixel.imag), radius, radius)

    def steps(self, marks: Highlights) -> None:
        """The step numbers of a single selected route."""
        if marks.numbers and self.camera.scale >= SMALLEST_LABELLED:
            network, [route] = self.network, marks.routes
            centres = {name: network.centres[network.box_of[name]] for name in marks.numbers}
            self._numbers(marks.numbers, centres, route_colour(route))

    def draft(self, draft: RouteDraft, colour: str, pointer: complex | None) -> None:
        """The route being drawn, with a line from its last stop to the pointer."""
        painter, centres = self.painter, draft.known(self.network)
        way = [self.camera.pixel(centres[name]) for name, _ in draft.stops]
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(_ink(colour, 0.8), 3, Qt.PenStyle.DotLine, Qt.PenCapStyle.RoundCap))
        for start, end in pairwise(way if pointer is None else [*way, pointer]):
            painter.drawLine(qt_point(start), qt_point(end))
        for name in dict(draft.stops):
            box = self._around(centres[name], self.network.corner_of(name))
            self._rounded(box, self.colours.page, colour, 2)
            self._text(box, name, self.colours.text)
        self._numbers(step_numbers(name for name, _ in draft.stops), centres, colour)

    def _arrows_of(self, moves: Iterable[Leg]) -> _Chosen:
        chosen = np.zeros(len(self.network.moves), np.bool_)
        chosen[[self.network.arrow_of[m] for m in moves if m in self.network.arrow_of]] = True
        return chosen

    def _halos(self, chosen: _Chosen, colour: str) -> None:
        # Opaque, so that halos side by side merge into one band.
        pen = _pen(mixed(colour, self.colours.page, 0.38), max(5, 15 * self.camera.scale))
        detailed = self.camera.scale >= SMALLEST_LABELLED and int(chosen.sum()) <= MOST_CURVES
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing, detailed)
        if not detailed:
            self._lines(chosen, pen)
        for curve in self._curves(chosen) if detailed else ():
            self.painter.strokePath(_path(*curve), pen)

    def _arrows(self, chosen: _Chosen, *, faded: bool) -> None:
        detailed = int(chosen.sum()) <= MOST_CURVES
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing, detailed)
        strength = (1 if detailed else 0.5) * (0.22 if faded else 1)
        shades = self.network.routes % len(ROUTE_COLOURS)
        for shade in np.unique(shades[chosen]).tolist():
            ink = QColor(mixed(ROUTE_COLOURS[shade], self.colours.page, strength))
            own = chosen & (shades == shade)
            if not detailed:
                self._lines(own, QPen(ink, 0))
                continue
            for curve, possible in zip(self._curves(own), self.network.possible[own], strict=True):
                self._arrow(curve, ink, dashed=possible)

    def _curves(self, chosen: _Chosen) -> list[list[complex]]:
        pixels = self.camera.pixel(np.array(self.network.arrows.where(chosen)))
        return list(pixels.T.tolist())

    def _lines(self, chosen: _Chosen, pen: QPen) -> None:
        start, _, end = map(self.camera.pixel, self.network.arrows.where(chosen))
        self.painter.setPen(pen)
        _draw_many(self.painter.drawLines, QLineF, start, end)

    def _arrow(self, curve: list[complex], ink: QColor, *, dashed: bool) -> None:
        start, control, end = curve
        weight = min(max(self.camera.scale, 0.5), 1.5)
        back = (control - end) / (abs(control - end) or 1) * weight
        pen = _pen(ink, (1.4 if dashed else 2.2) * weight)
        pen.setStyle(Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
        self.painter.strokePath(_path(start, control, end + 7 * back), pen)
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(ink)
        self.painter.drawPolygon([qt_point(end + back * at) for at in (0, 11 + 4.5j, 11 - 4.5j)])

    def _dots(self, shown: _Chosen, marks: Highlights) -> None:
        """Boxes too small for words. Those that matter keep a size that can be seen."""
        network, colours, painter = self.network, self.colours, self.painter
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(Qt.PenStyle.NoPen)
        private, shared = (colours.line,) * 2 if marks.routes else (colours.faint, colours.quiet)
        for colour, least, centres in (
            (private, 0.5, network.centres[shown & ~network.shared]),
            (shared, 1, network.centres[shown & network.shared]),
            (colours.quiet, 1, network.centres_of(marks.numbers)),
            (CLASH_COLOUR, 6, network.centres_of(marks.clashes)),
            (colours.accent, 4, network.centres_of(marks.selected)),
        ):
            corner = complex(*(max(least, side * self.camera.scale) for side in (40, 18)))
            painter.setBrush(QColor(colour))
            sizes = np.full_like(centres, 2 * corner)
            _draw_many(painter.drawRects, QRectF, self.camera.pixel(centres) - corner, sizes)

    def _box(self, box: int, analysis: Analysis, marks: Highlights) -> None:
        colours, name = self.colours, self.network.names[box]
        area, shared = self._rectangle(box), bool(self.network.shared[box])
        users = self.network.users[name].values()
        in_play = bool(users) and not (marks.routes and marks.routes.isdisjoint(users))
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if name in marks.selected:
            self._rounded(area.adjusted(-3, -3, 3, 3), colours.selected, colours.accent, 2)
        if name in marks.clashes:
            self._rounded(area, colours.error_page, CLASH_COLOUR, 2)
        elif shared:
            self._rounded(area, colours.window, colours.quiet if in_play else colours.line, 1.4)
        else:
            self._rounded(area, colours.page, colours.faint if in_play else colours.line, 1)
        ink, line = colours.text if in_play else colours.faint, QRectF(area)
        if shared:
            line.setHeight(area.height() * 0.64)
        self._text(line, name, ink, bold=shared)
        if shared and analysis.loads:
            self._load(area, analysis.load(name))
        if self.network.places[box] > 1:
            self._places(box)
        if name in marks.clashes:
            self._badge(area.bottomRight(), "!", CLASH_COLOUR)

    def _places(self, box: int) -> None:
        """A ring for each place. If there are too many for that, the last has their number."""
        radius, count = max(3, 7 * min(self.camera.scale, 1.2)), self.network.places[box]
        centres = [qt_point(self.camera.pixel(spot)) for spot in place_spots(self.network, box)]
        self.painter.setPen(_pen(self.colours.quiet, 1))
        self.painter.setBrush(QColor(self.colours.page))
        for centre in centres:
            self.painter.drawEllipse(centre, radius, radius)
        if count > MOST_PLACES:
            self._badge(centres[-1], localised(count), self.colours.quiet)

    def _load(self, area: QRectF, load: float) -> None:
        colours, inset = self.colours, area.width() * 0.08
        y, height = area.top() + area.height() * 0.75, max(2.5, area.height() * 0.11)
        track = QRectF(area.left() + inset, y - height / 2, area.width() - 2 * inset, height)
        if area.height() >= 25:
            figure = QRectF(0, y - 10, max(36, area.width() * 0.34), 20)
            figure.moveRight(area.right() - 2)
            self._text(figure, percent(load), colours.quiet, size=11)
            track.setRight(figure.left())
        self._rounded(track, colours.line)
        track.setWidth(track.width() * min(load, 1))
        self._rounded(track, CLASH_COLOUR if round(load, 8) > 1 else colours.quiet)

    def _numbers(self, numbers: dict[str, str], centres: dict[str, complex], colour: str) -> None:
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for name, text in numbers.items():
            box = self._around(centres[name], self.network.corner_of(name))
            if box.intersects(QRectF(QPointF(), qt_point(self.size))):
                self._badge(box.topLeft() - QPointF(0, 4), text, colour)

    def _badge(self, centre: QPointF, text: str, colour: str) -> None:
        self._use_font(_SMALLEST_TYPE, bold=True)
        area = QRectF(0, 0, max(15, self.painter.fontMetrics().horizontalAdvance(text) + 7), 15)
        area.moveCenter(centre)
        self._rounded(area, colour)
        self.painter.setPen(QColor(ink_on(colour)))
        self.painter.drawText(area, _CENTRED, text)

    def _text(
        self, area: QRectF, text: str, ink: str, *, size: int = 13, bold: bool = False
    ) -> None:
        """Text that is too long shrinks a little, then takes two lines, then is cut short."""
        painter, room = self.painter, int(area.width()) - 4
        pixels = max(_SMALLEST_TYPE, round(size * self.camera.scale))
        self._use_font(pixels, bold=bold)
        lines = [text]
        if (width := painter.fontMetrics().horizontalAdvance(text)) > room:
            least, fitting = max(_SMALLEST_TYPE - 1, round(0.75 * pixels)), pixels * room // width
            self._use_font(max(least, fitting), bold=bold and fitting >= least)
            if fitting < least and area.height() >= 2 * painter.fontMetrics().height():
                lines = _halves(text)
        shown = (painter.fontMetrics().elidedText(line, _ELIDED, room) for line in lines)
        painter.setPen(QColor(ink))
        painter.drawText(area, _CENTRED | Qt.TextFlag.TextDontClip, "\n".join(shown))

    def _use_font(self, pixels: int, *, bold: bool) -> None:
        font = self.painter.font()
        font.setPixelSize(pixels)
        font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
        self.painter.setFont(font)

    def _rounded(self, area: QRectF, fill: str | QColor, rim: str = "", width: float = 0) -> None:
        radius = min(area.height() / 2, max(4, 7 * self.camera.scale))
        self.painter.setPen(_pen(rim, width) if rim else QPen(Qt.PenStyle.NoPen))
        self.painter.setBrush(QColor(fill))
        self.painter.drawRoundedRect(area, radius, radius)

    def _rectangle(self, box: int) -> QRectF:
        return self._around(self.network.centres[box], self.network.corners[box])

    def _around(self, centre: complex, corner: complex) -> QRectF:
        low, high = self.camera.pixel(centre - corner), self.camera.pixel(centre + corner)
        return QRectF(qt_point(low), qt_point(high))


def _draw_many(draw: Callable[..., None], shape: type, first: Points, second: Points) -> None:
    """Lines or rectangles of two points each."""
    draw_batch(draw, shape, np.column_stack([first, second]).view(np.float64))


def _halves(text: str) -> list[str]:
    """Two lines, parted at the space nearest the middle, or one if there is no space."""
    spaces = [index for index, character in enumerate(text) if character == " "]
    cut = min(spaces, key=lambda index: abs(2 * index - len(text)), default=None)
    return [text] if cut is None else [text[:cut], text[cut + 1 :]]


def _path(start: complex, control: complex, end: complex) -> QPainterPath:
    path = QPainterPath(qt_point(start))
    path.quadTo(qt_point(control), qt_point(end))
    return path


def _pen(colour: str | QColor, width: float) -> QPen:
    return QPen(QColor(colour), width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap)


def _ink(colour: str, opacity: float) -> QColor:
    ink = QColor(colour)
    ink.setAlphaF(opacity)
    return ink
