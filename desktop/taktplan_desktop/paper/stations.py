"""A timetable for each station or machine: who comes when, and where they go next."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial
from math import ceil
from typing import NamedTuple

from PySide6.QtCore import QRectF

from taktplan.model.page_setup import Orientation
from taktplan.reports import shift
from taktplan.reports.shift import Pause, ShiftClock
from taktplan.reports.timetables import Stop, stops_by_resource, stops_by_route
from taktplan_desktop.cells import natural_order
from taktplan_desktop.language import tr
from taktplan_desktop.paper.canvas import CENTRE, INK, STRIPE, Canvas, Type, inset
from taktplan_desktop.paper.page import Page, Printout, body
from taktplan_desktop.paper.tabular import PLAIN, SMALL, STRONG, clock_note, mark_break, time_width

_ROW = 17
_GUTTER = 16


class _Line(NamedTuple):
    """The texts of a row. `last` is where the route goes next, or how often it comes."""

    start: str
    end: str
    route: str
    last: str


def pages(printout: Printout) -> Iterator[Page]:
    """Each timetable begins on a page of its own, so that it can hang at its station."""
    routes, resources = stops_by_route(printout.result), stops_by_resource(printout.result)
    for name in sorted(resources, key=natural_order):
        yield from _Timetable(printout, resources[name], routes).pages()


class _Timetable:
    def __init__(
        self, printout: Printout, stops: Sequence[Stop], routes: Mapping[str, Sequence[Stop]]
    ) -> None:
        self._printout, self._clock = printout, printout.clock
        self._stops, self._routes = stops, routes
        self._size = printout.page_size(Orientation.PORTRAIT)
        self._body = body(self._size)
        # Without a shift, each route's one visit says too little unless it says when it recurs.
        self._shows_cycle = printout.is_loops and not isinstance(self._clock, ShiftClock)
        self._count = shift.count_events(stops, self._clock)
        self._rows = int(self._body.height() // _ROW) - 1
        self._columns, self._widths = self._fit_columns()

    def pages(self) -> Iterator[Page]:
        title, note = self._stops[0].resource, clock_note(self._printout)
        per_page = self._rows * self._columns
        for first in range(0, max(self._count, 1), per_page):
            yield Page(title, note, self._size, partial(self._draw, slice(first, first + per_page)))

    def _fit_columns(self) -> tuple[int, Sequence[float]]:
        """How many lists stand side by side, and the width of each text of a line."""
        time = time_width(self._clock, self._stops)
        route = PLAIN.widest(stop.route for stop in self._stops) + 8
        last = SMALL.widest(self._last(stop) for stop in self._stops) + 8
        route, last, width = max(route, 50), max(last, 60), self._body.width() + _GUTTER
        room = int(width // (2 * time + route + last + _GUTTER))
        columns = max(1, min(room, (self._count - 1) // self._rows + 1))
        spare = width / columns - _GUTTER - 2 * time - route - last
        if spare < 0:
            half = (route + last + spare) / 2
            route = min(route, max(half, route + spare))
            return columns, (time, time, route, 2 * half - route)
        air = min(spare / 4, 24)
        return columns, (time + air, time + air, route + air, last + spare - 3 * air)

    @cached_property
    def _events(self) -> list[Stop | Pause]:
        return list(shift.events(self._stops, self._clock))

    def _last(self, stop: Stop) -> str:
        if self._shows_cycle:
            return self._printout.duration(stop.cycle_time)
        route = self._routes[stop.route]
        if stop.step == len(route) and not self._printout.is_loops:
            return tr("finished")
        return route[stop.step % len(route)].resource

    def _draw(self, part: slice, canvas: Canvas) -> None:
        events = self._events[part]
        width = (self._body.width() + _GUTTER) / self._columns - _GUTTER
        row = QRectF(self._body.left(), self._body.top(), width, _ROW)
        if not events:
            canvas.text(row, tr("Nothing comes here in this shift."), PLAIN)
        for column in range(ceil(len(events) / self._rows)):
            some = events[column * self._rows : (column + 1) * self._rows]
            self._draw_column(canvas, some, row.translated(column * (width + _GUTTER), 0))

    def _draw_column(self, canvas: Canvas, events: Sequence[Stop | Pause], top: QRectF) -> None:
        loops, text = self._printout.is_loops, self._clock.text
        self._draw_line(canvas, top, self._headings(), [SMALL] * 4)
        for place, event in enumerate(events, start=1):
            row = top.translated(0, place * _ROW)
            if isinstance(event, Pause):
                mark_break(canvas, row)
                canvas.text(row, tr("Break {when}", when=event.when), STRONG, CENTRE)
                continue
            if place % 2 == 0:
                canvas.box(row, STRIPE)
            times = text(event.start), text(event.end, finishing=not loops)
            line = _Line(*times, event.route, self._last(event))
            self._draw_line(
                canvas, row, line, [STRONG, PLAIN, PLAIN, PLAIN if self._shows_cycle else SMALL]
            )
        canvas.rule(top, INK)

    def _headings(self) -> _Line:
        last = tr("Repeats every") if self._shows_cycle else tr("Then to")
        if self._printout.is_loops:
            return _Line(tr("Arrives"), tr("Leaves"), tr("Vehicle"), last)
        return _Line(tr("Start"), tr("Finish"), tr("Part"), last)

    def _draw_line(self, canvas: Canvas, row: QRectF, line: _Line, styles: Sequence[Type]) -> None:
        left = row.left()
        for text, style, width in zip(line, styles, self._widths, strict=True):
            canvas.text(inset(QRectF(left, row.top(), width, _ROW), 3), text, style)
            left += width
