"""The time-distance diagram, for screen and paper: a route's stops run down, and time across."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil
from string import digits

from PySide6.QtCore import QLineF, QPointF, QRectF

from taktplan.language import tr
from taktplan.model import Result, ScheduledRoute
from taktplan.reports.timetables import Stop, stops_by_resource
from taktplan_desktop.diagrams.canvas import CENTRE, SMALLEST, Canvas, TextStyle, inset
from taktplan_desktop.diagrams.gantt.ticks import ticks
from taktplan_desktop.look.colours import Colours, ink_on, mixed, route_colours

MARGINS = 46
LOWEST_ROW = 18

_AXIS = 16
_KEY = 12
_TALLEST_ROW = 64
_TICK_DISTANCE = 50
_LABEL_SHARE = 0.25
_MOST_LAPS = 4
_MOST_BOXES = 400


class TimeDistance:
    """Each of the route's `steps` is a band, which its vehicles cross while they hold it."""

    def __init__(self, result: Result, route: str) -> None:
        assert result.schedule
        vehicles, colours = result.schedule.routes, route_colours(result.plan)
        self._own = {each.name: each for each in vehicles if each.route == route}
        self._colours = {each.name: colours[each.route] for each in vehicles}
        self._labels = _labels(vehicles)
        self._stops, self._notation = stops_by_resource(result), result.plan.notation
        first, period = next(iter(self._own.values())), result.schedule.cycle_time
        self._names = [step.resource for step in first.steps]
        self.steps = range(len(self._names))
        whole = period <= _MOST_LAPS * first.cycle_time
        self._span = period if whole else 2 * first.cycle_time
        self.note = tr("The line is the route's way. A box is another visit to the same resource.")
        if not whole:
            self.note += " " + tr("Only the beginning of the cycle is shown.")

    def draw(self, box: QRectF, steps: range, colours: Colours, canvas: Canvas) -> None:
        """Some of the steps, under a time axis."""
        name, small = TextStyle(9, colour=colours.text), TextStyle(8, colour=colours.quiet)
        labels = min(name.widest(self._names) + 12, _LABEL_SHARE * box.width())
        height = min((box.height() - MARGINS) / len(steps), _TALLEST_ROW)
        area = QRectF(
            box.left() + labels, box.top() + _AXIS, box.width() - labels, height * len(steps)
        )
        span = float(self._span)
        for time, text in ticks(
            0, span, _TICK_DISTANCE * span / area.width(), self._notation
        ).items():
            x, width = area.left() + time / span * area.width(), small.width(text)
            canvas.line(QLineF(x, area.top() - 3, x, area.bottom()), colours.line)
            canvas.text(
                QRectF(min(x - width / 2, area.right() - width), box.top(), width, 11), text, small
            )
        for place, step in enumerate(steps):
            band = QRectF(area.left(), area.top() + place * height, area.width(), height)
            label = QRectF(box.left(), band.top(), labels, height)
            canvas.text(inset(label), self._names[step], name)
            canvas.rule(label.united(band), colours.line)
            with canvas.window(band, band.topLeft()):
                self._draw_band(canvas, band, step, colours)
        canvas.box(area, outline=colours.faint)
        self._draw_legend(canvas, box, area.bottom() + 5, name)

    def _draw_legend(self, canvas: Canvas, box: QRectF, top: float, style: TextStyle) -> None:
        """The others who use the route's resources, as far as two lines hold them."""
        stops = (stop for name in self._names for stop in self._stops[name])
        left, last_line = box.left(), top + _KEY
        for name in dict.fromkeys(stop.route for stop in stops if stop.route not in self._own):
            width = min(style.width(name) + 10, box.width() / 2)
            if left + _KEY + width > box.right():
                left, top = box.left(), top + _KEY
            if top > last_line:
                return
            canvas.box(QRectF(left, top + 2, 8, 8), self._colours[name], style.colour, 0.4)
            canvas.text(QRectF(left + _KEY, top, width, _KEY), name, style)
            left += _KEY + width

    def _draw_band(self, canvas: Canvas, band: QRectF, step: int, colours: Colours) -> None:
        stops = self._stops[self._names[step]]
        lane = band.height() / max(stop.place or 1 for stop in stops)
        ways = []
        for stop in stops:
            colour, top = self._colours[stop.route], band.top() + ((stop.place or 1) - 1) * lane
            for left, right in self._stays(stop, band):
                box = QRectF(left, top, right - left, lane)
                if stop.route in self._own and stop.step == step + 1:
                    canvas.box(box, mixed(colour, colours.page, 0.2))
                    ways.append(QLineF(QPointF(left, band.top()), QPointF(right, band.bottom())))
                else:
                    box.adjust(0, lane / 8, 0, -lane / 8)
                    canvas.box(box, colour, colours.text, 0.4)
                    _label(canvas, box.intersected(band), self._labels[stop.route], ink_on(colour))
        for way in ways:
            canvas.line(way, colours.text, 1.6)

    def _stays(self, stop: Stop, band: QRectF) -> Iterator[tuple[float, float]]:
        """Where each stay begins and ends. Too many to tell apart are one."""

        def x(time: Fraction) -> float:
            return band.left() + float(time / self._span) * band.width()

        cycle = stop.cycle_time
        if self._span > _MOST_BOXES * cycle:
            yield band.left(), band.right()
            return
        for lap in range(-stop.end // cycle + 1, ceil((self._span - stop.start) / cycle)):
            # Far-off ends are cut, since another route's lap may be vastly longer.
            start, end = stop.start + lap * cycle, stop.end + lap * cycle
            yield x(max(start, -self._span)), x(min(end, 2 * self._span))


def _labels(vehicles: Sequence[ScheduledRoute]) -> dict[str, list[str]]:
    """Each vehicle's name, and those of its short forms that no other route has."""

    def forms(name: str) -> list[str]:
        number = name[len(name.rstrip(digits)) :]
        return [name.partition(" ")[0], name[:1] + (number or name[1:2]), name[:1]]

    owned = {(each.route, form) for each in vehicles for form in forms(each.name)}
    owners = Counter(form for _, form in owned)
    return {v.name: [v.name, *(f for f in forms(v.name) if owners[f] == 1)] for v in vehicles}


def _label(canvas: Canvas, box: QRectF, forms: Sequence[str], ink: str) -> None:
    style = TextStyle(SMALLEST, colour=ink)
    for text in forms:
        if style.width(text) + 1 <= box.width() and box.height() >= SMALLEST:
            canvas.text(box, text, style, CENTRE)
            return
