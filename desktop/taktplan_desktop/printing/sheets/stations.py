"""A timetable for each station or machine: who comes when, and where they go next."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial
from math import ceil

from PySide6.QtCore import QRectF

from taktplan.language import tr, tr_count
from taktplan.model.document.page_setup import Orientation
from taktplan.reports import shift
from taktplan.reports.shift import HomeClock, Pause, ShiftClock
from taktplan.reports.shop.phases import Phase
from taktplan.reports.timetables import Stop, stops_by_resource, stops_by_route, with_changeovers
from taktplan_desktop.diagrams.canvas import CENTRE, INK, STRIPE, Canvas, TextStyle, inset
from taktplan_desktop.printing.page import PrintedPage, Printout, body
from taktplan_desktop.printing.sheets.table_style import (
    PLAIN,
    REMARK,
    SMALL,
    STRONG,
    clock_note,
    draw_remarks,
    mark_break,
    remark_lines,
    time_width,
)
from taktplan_desktop.wording.values import natural_order

_ROW = 17
_GUTTER = 16
_MOST_REMARKS = 12
_WIDEST_CREW = 130
_CHANGEOVER = TextStyle(9)

_Cell = tuple[str, TextStyle]


def pages(printout: Printout) -> Iterator[PrintedPage]:
    """Each timetable begins on a page of its own, so that it can hang at its station."""
    routes, resources = stops_by_route(printout.result), stops_by_resource(printout.result)
    for name in sorted(printout.stations, key=natural_order):
        yield from _Timetable(printout, resources[name], routes).pages()


class _Timetable:
    def __init__(
        self, printout: Printout, stops: Sequence[Stop], routes: Mapping[str, Sequence[Stop]]
    ) -> None:
        self._printout, self._clock = printout, printout.clock
        self._stops, self._routes = with_changeovers(stops), routes
        self._size = printout.page_size(Orientation.PORTRAIT)
        self._head = body(self._size)
        self._home = self._clock if isinstance(self._clock, HomeClock) else None
        remarks = remark_lines(self._load_remarks(), self._head.width())
        self._hourly: HomeClock | None = None
        if (clock := self._home) and not printout.setup.in_full and len(stops) <= _MOST_REMARKS:
            spans = remark_lines((self._span(clock, stop) for stop in stops), self._head.width())
            if len(spans) <= _MOST_REMARKS and all(
                clock.laps_an_hour(stop) and not clock.is_home(stop) for stop in stops
            ):
                self._hourly, remarks = clock, remarks + spans
        self._remarks = remarks
        self._body = self._head.adjusted(0, REMARK * len(remarks) + 6 * bool(remarks), 0, 0)
        figures = {tr("Place"): "place", tr("Containers"): "containers"}
        self._figures = {t: f for t, f in figures.items() if any(getattr(s, f) for s in stops)}
        # Without a shift, each route's one visit says too little unless it says when it recurs.
        self._shows_cycle = printout.is_loops and not isinstance(self._clock, ShiftClock)
        self._blocks = any(stop.blocked or stop.unload for stop in stops)
        self._freed = tr("Unload at") if any(s.unload for s in stops) else tr("Blocked until")
        self._tended = any(stop.crew for stop in stops)
        self._count = (
            len(self._events) if self._hourly else shift.count_events(self._stops, self._clock)
        )
        self._rows = int(self._body.height() // _ROW) - 1
        self._columns, self._widths = self._fit_columns()

    def pages(self) -> Iterator[PrintedPage]:
        title, note = self._stops[0].resource, clock_note(self._printout)
        if self._hourly:
            note += " " + tr("The table holds for every hour: its times are past the hour.")
        per_page = self._rows * self._columns
        for first in range(0, max(self._count, 1), per_page):
            yield PrintedPage(
                title, note, self._size, partial(self._draw, slice(first, first + per_page))
            )

    def _load_remarks(self) -> Iterator[str]:
        loads, here = self._printout.loads, self._stops[0].resource
        if room := sum(load.rooms.get(here, 0) for load in loads.values()):
            yield tr_count(
                "Keep room for {count} container.", "Keep room for {count} containers.", room
            )

    def _span(self, clock: HomeClock, stop: Stop) -> str:
        """Between which times a vehicle keeps to the hourly table."""
        spans = (
            "\N{EN DASH}".join(
                clock.text(shift.in_lap(stop, n).start) for n in sorted({laps[0], laps[-1]})
            )
            for laps in clock.laps_at(stop)
        )
        if times := ", ".join(spans):
            return tr("{vehicle} comes {times}.", vehicle=stop.route, times=times)
        return tr("{vehicle} does not come in this shift.", vehicle=stop.route)

    def _fit_columns(self) -> tuple[int, Sequence[float]]:
        """How many lists stand side by side, and the width of each text of a line."""
        time = time_width(self._clock, self._stops)
        *headings, who, then = self._headings()
        times = [max(time, SMALL.width(text) + 7) for text in headings[: 2 + self._blocks]]
        times += (SMALL.width(title) + 7 for title in self._figures)
        if self._tended:
            names = (tr("Operator"), *(stop.operators for stop in self._stops))
            times.append(min(_CHANGEOVER.widest(names) + 8, _WIDEST_CREW))
        route = PLAIN.widest(stop.route for stop in self._stops) + 8
        route = max(route, _CHANGEOVER.widest(map(self._what, self._stops)) + 8)
        last = SMALL.widest(self._last(stop) for stop in self._stops) + 8
        route, last = max(route, SMALL.width(who) + 7, 50), max(last, SMALL.width(then) + 7, 60)
        width = self._body.width() + _GUTTER
        room = int(width // (sum(times) + route + last + _GUTTER))
        columns = max(1, min(room, (self._count - 1) // self._rows + 1))
        spare = width / columns - _GUTTER - sum(times) - route - last
        if spare < 0:
            half = (route + last + spare) / 2
            route = min(route, max(half, route + spare))
            return columns, (*times, route, 2 * half - route)
        air = min(spare / (len(times) + 2), 24)
        roomy = [each + air for each in (*times, route)]
        return columns, (*roomy, last + spare - len(roomy) * air)

    @cached_property
    def _events(self) -> list[Stop | Pause]:
        if clock := self._hourly:
            stays = (shift.in_lap(s, n) for s in self._stops for n in range(clock.laps_an_hour(s)))
            return [*sorted(stays, key=lambda stay: clock.past_the_hour(stay.start))]
        return list(shift.events(self._stops, self._clock))

    def _what(self, stop: Stop) -> str:
        if stop.phase is Phase.WORK:
            return stop.route
        return tr("Changeover from {before} to {after}", before=stop.before, after=stop.route)

    def _last(self, stop: Stop) -> str:
        """Where the route goes next, or how often it comes."""
        if self._shows_cycle:
            return self._printout.duration(stop.cycle_time)
        if stop.phase is not Phase.WORK:
            return ""
        route = self._routes[stop.route]
        done = stop.step == len(route) and not self._printout.is_loops
        where = tr("finished") if done else route[stop.step % len(route)].where
        duration, rules = self._printout.duration, []
        if stop.transport:
            rules.append(tr("transport {time}", time=duration(stop.transport)))
        if stop.max_wait is not None:
            rules.append(tr("max wait {time}", time=duration(stop.max_wait)))
        return f"{where} ({', '.join(rules)})" if rules else where

    def _draw(self, part: slice, canvas: Canvas) -> None:
        events = self._events[part]
        draw_remarks(canvas, self._head, self._remarks)
        width = (self._body.width() + _GUTTER) / self._columns - _GUTTER
        row = QRectF(self._body.left(), self._body.top(), width, _ROW)
        if not events:
            canvas.text(row, tr("Nothing comes here in this shift."), PLAIN)
        for column in range(ceil(len(events) / self._rows)):
            some = events[column * self._rows : (column + 1) * self._rows]
            self._draw_column(canvas, some, row.translated(column * (width + _GUTTER), 0))

    def _draw_column(self, canvas: Canvas, events: Sequence[Stop | Pause], top: QRectF) -> None:
        self._draw_line(canvas, top, [(heading, SMALL) for heading in self._headings()])
        for place, event in enumerate(events, start=1):
            row = top.translated(0, place * _ROW)
            if isinstance(event, Pause):
                mark_break(canvas, row)
                canvas.text(row, tr("Break {when}", when=event.when), STRONG, CENTRE)
                continue
            if place % 2 == 0:
                canvas.box(row, STRIPE)
            self._draw_line(canvas, row, self._line(event))
        canvas.rule(top, INK)

    def _headings(self) -> list[str]:
        last = tr("Repeats every") if self._shows_cycle else tr("Then to")
        if self._printout.is_loops:
            return [tr("Arrives"), tr("Leaves"), *self._figures, tr("Vehicle"), last]
        others = [self._freed] * self._blocks + [tr("Operator")] * self._tended
        return [tr("Start"), tr("Finish"), *others, tr("Part"), last]

    def _line(self, stop: Stop) -> list[_Cell]:
        text = self._clock.text
        end = text(stop.end, finishing=not self._printout.is_loops)
        leaves = text(stop.end + stop.blocked) if stop.blocked or stop.unload else ""
        start = text(stop.start)
        if self._hourly:
            start, end = map(self._hourly.past_the_hour, (stop.start, stop.end))
        elif self._home and self._home.is_home(stop):
            start = start if self._home.comes(stop) else shift.OUTSIDE
            end = end if self._home.comes(shift.in_lap(stop, 1)) else shift.OUTSIDE
        return [
            (start, STRONG),
            (end, PLAIN),
            *((str(getattr(stop, field) or ""), PLAIN) for field in self._figures.values()),
            *[(leaves, PLAIN)] * self._blocks,
            *[(stop.operators, _CHANGEOVER)] * self._tended,
            (self._what(stop), PLAIN if stop.phase is Phase.WORK else _CHANGEOVER),
            (self._last(stop), PLAIN if self._shows_cycle else SMALL),
        ]

    def _draw_line(self, canvas: Canvas, row: QRectF, line: Sequence[_Cell]) -> None:
        left = row.left()
        for (text, style), width in zip(line, self._widths, strict=True):
            canvas.text(inset(QRectF(left, row.top(), width, _ROW), 3), text, style)
            left += width
