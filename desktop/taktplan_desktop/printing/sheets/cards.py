"""A card for each driver or part. As in a railway timetable, stops run down and laps across."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF

from taktplan.language import tr, tr_in
from taktplan.model import TaskKind
from taktplan.model.document.page_setup import Orientation
from taktplan.reports import shift
from taktplan.reports.shift import HomeClock, ShiftClock
from taktplan.reports.shop.phases import Phase
from taktplan.reports.timetables import Stop, phases, stops_by_route
from taktplan_desktop.diagrams.canvas import (
    CENTRE,
    INK,
    RIGHT,
    RULE,
    STRIPE,
    Canvas,
    TextStyle,
    inset,
)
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

_ONE_LINE_ROWS = (15, 14, 13, 12)
_TWO_LINE_ROW = 17
_HEADING = 25
_GAP = 6
_HOURLY_TIME = TextStyle(8, bold=True)
_NUMBER = 22
_STAY = 46
_WIDEST_TIME = 64
_NAME_SHARE = 0.32


class _Block(NamedTuple):
    """A table of some laps and some of their stops. `before` counts the card's earlier laps."""

    laps: Sequence[int]
    before: int
    stops: Sequence[Stop]


class _Grid(NamedTuple):
    """The laps in a block, the widths of a name, load, stay and lap, and the height of a row."""

    laps: int
    name: float
    load: float
    stay: float
    lap: float
    row: float

    def height(self, block: _Block) -> float:
        return _HEADING + self.row * len(block.stops)

    def lap_offset(self, column: int) -> float:
        return _NUMBER + self.name + self.load + self.stay + self.lap * column


def pages(printout: Printout) -> Iterator[PrintedPage]:
    """Each card begins on a page of its own, so that it can be handed out."""
    routes = {each.name: each.route for each in printout.schedule.routes}
    for name, stops in stops_by_route(printout.result).items():
        if name in printout.cards:
            rows = [each for stop in stops for each in phases(stop)]
            yield from _Card(printout, routes[name], rows).pages()


class _Card:
    def __init__(self, printout: Printout, route: str, stops: Sequence[Stop]) -> None:
        self._printout, self._clock, self._stops = printout, printout.clock, stops
        self._size = printout.page_size(Orientation.PORTRAIT)
        self._load = printout.loads.get(route)
        self._home = self._clock if isinstance(self._clock, HomeClock) else None
        self._hourly = 0
        if self._home:
            self._stops = self._home.round_trip(stops)
            self._laps = [laps for laps in self._home.driven(self._stops[-1]) if laps]
            if self._laps and not printout.setup.in_full:
                self._hourly = self._home.laps_an_hour(stops[0])
        else:
            first, last = min(stops, key=lambda s: s.start), max(stops, key=lambda s: s.leaves)
            self._laps = [self._clock.laps(first, last)]
        self._body = body(self._size)
        self._plain = remark_lines([clock_note(printout)], self._body.width())
        self._remarks = self._plain + remark_lines(self._make_remarks(), self._body.width())
        if printout.is_loops:
            self._headings = tr_in("on a route", "Stop"), tr("Containers"), tr("Stay")
            self._pair = tr("Arrive"), tr("Leave")
        else:
            self._headings = tr("Machine"), tr("Containers"), tr("Time")
            self._pair = tr("Start"), tr("Finish")
        self._area = self._body.adjusted(0, REMARK * len(self._remarks) + 6, 0, 0)
        self._grid = self._fit_grid()

    def pages(self) -> Iterator[PrintedPage]:
        title, note = self._stops[0].route, self._note()
        for blocks in self._blocks_by_page():
            yield PrintedPage(title, note, self._size, partial(self._draw, blocks))

    def _fit_grid(self) -> _Grid:
        load = SMALL.width(self._headings[1]) + 7 if self._load else 0
        stays = SMALL.widest((self._headings[2], *map(self._stay, self._stops))) + 8
        stay = min(max(stays, _STAY), 2 * _STAY)
        width = self._area.width() - _NUMBER - stay - load
        widest = PLAIN.widest(_name(s) for s in self._stops if s.phase is Phase.WORK) + 6
        if asides := [_name(stop) for stop in self._stops if stop.phase is not Phase.WORK]:
            widest = max(widest, SMALL.widest(asides) + 6)
        name = min(max(widest, 50), _NAME_SHARE * self._area.width())
        lap = 2 * max(time_width(self._clock, self._stops), SMALL.widest(self._pair) + 4)
        if self._home and self._hourly:
            lap = _HOURLY_TIME.width(self._home.past_the_hour(self._stops[0].end)) + 4
        count = self._hourly or sum(laps.stop - laps.start for laps in self._laps)
        laps = max(1, min(int((width - name) // lap), count))
        # Whatever is left goes to the names first, and then to the times.
        name = max(name, min(widest + 20, width - lap * laps))
        lap = max(lap, min((width - name) / laps, _WIDEST_TIME * (1 if self._hourly else 2)))
        row = max(_ONE_LINE_ROWS, key=self._blocks_a_page) if widest <= name else _TWO_LINE_ROW
        return _Grid(laps, name, load, stay, lap, row)

    def _stay(self, stop: Stop) -> str:
        return self._printout.duration(stop.end - stop.start)

    def _blocks_a_page(self, row: float) -> float:
        return (self._area.height() + _GAP) // (_HEADING + row * len(self._stops) + _GAP)

    def _note(self) -> str:
        every = self._printout.duration(self._stops[0].cycle_time)
        if self._printout.is_loops:
            return tr("Do not leave before the time in bold. A lap takes {time}.", time=every)
        return tr("Do not start before the time in bold. A piece every {time}.", time=every)

    def _make_remarks(self) -> Iterator[str]:
        if self._load:
            yield self._load.text
        yield from self._home_remarks(self._home) if self._home else self._other_remarks()

    def _other_remarks(self) -> Iterator[str]:
        clock, loops = self._clock, self._printout.is_loops
        if any(stop.changeover for stop in self._stops):
            yield tr("Begin each changeover by its time, even if the piece has not arrived.")
        if any(stop.phase is Phase.MAX_WAIT for stop in self._stops):
            yield tr("A max wait ends at the latest time for starting the next step.")
        if not isinstance(clock, ShiftClock):
            if any(stop.start < 0 for stop in self._stops):
                yield tr("A time with a minus lies before the start of the cycle.")
            return
        if loops:
            if self._printout.setup.at_home:
                yield tr("Not every route has a home of its own, so all stop where they are.")
            stop = shift.stop_at_start(self._stops)
            yield tr("Begin the shift at stop {n}, {name}.", n=stop.step, name=stop.where)
        for pause in clock.pauses:
            if loops:
                stop = shift.stop_during(pause, self._stops)
                yield tr(
                    "Break {when}: stand still at stop {n}, {name}.",
                    when=pause.when,
                    n=stop.step,
                    name=stop.where,
                )
            else:
                yield tr("Break {when}: all machines stop.", when=pause.when)

    def _home_remarks(self, clock: HomeClock) -> Iterator[str]:
        out, back = self._stops[0], self._stops[-1]
        if not self._laps:
            yield tr("No whole lap fits into this shift. Stay at {home}.", home=out.where)
            return

        def leaves(lap: int) -> str:
            return clock.text(shift.in_lap(out, lap).end)

        def returns(lap: int) -> str:
            return clock.text(shift.in_lap(back, lap).start)

        if self._hourly:
            times = [clock.past_the_hour(shift.in_lap(out, n).end) for n in self._columns()]
            if all(time[3:] == ":00" for time in times):
                times = [time[:3] for time in times]
            yield tr("Leave {home} every hour at {times}.", home=out.where, times=", ".join(times))
        first, last = self._laps[0][0], self._laps[-1][-1]
        yield tr(
            "Begin at {home}. The first lap leaves at {time}.", home=out.where, time=leaves(first)
        )
        stretches = clock.driven(back)
        for place, pause in enumerate(clock.pauses, start=1):
            before = [laps[-1] for laps in stretches[:place] if laps]
            after = [laps[0] for laps in stretches[place:] if laps]
            if before and after:
                yield tr(
                    "Break {when}: stay at {home} from {back}, and leave again at {time}.",
                    when=pause.when,
                    home=out.where,
                    back=returns(before[-1]),
                    time=leaves(after[0]),
                )
            else:
                yield tr("Break {when}: stay at {home}.", when=pause.when, home=out.where)
        yield tr(
            "The last lap leaves at {time}, and is back at {back}.",
            time=leaves(last),
            back=returns(last),
        )

    def _columns(self) -> Iterator[int]:
        """The laps to show: all that are driven, or those of one hour by the clock."""
        if not (clock := self._home) or not self._hourly:
            return chain(*self._laps)
        laps = {
            clock.past_the_hour(shift.in_lap(self._stops[0], n).end): n for n in range(self._hourly)
        }
        return (laps[time] for time in sorted(laps))

    def _blocks_by_page(self) -> Iterator[list[_Block]]:
        blocks: list[_Block] = []
        for block in self._blocks():
            if (
                sum(map(self._grid.height, (*blocks, block))) + _GAP * len(blocks)
                > self._area.height()
            ):
                yield blocks
                blocks = []
            blocks.append(block)
        yield blocks

    def _blocks(self) -> Iterator[_Block]:
        most = int((self._area.height() - _HEADING) // self._grid.row)
        columns, before = self._columns(), 0
        while laps := list(islice(columns, self._grid.laps)):
            for first in range(0, len(self._stops), most):
                yield _Block(laps, before, self._stops[first : first + most])
            before += len(laps)

    def _draw(self, blocks: Sequence[_Block], canvas: Canvas) -> None:
        draw_remarks(canvas, self._body, self._remarks, plain=len(self._plain))
        top = self._area.top()
        for block in blocks:
            self._draw_stops(canvas, block, top)
            for column, lap in enumerate(block.laps):
                left = self._area.left() + self._grid.lap_offset(column)
                first = QRectF(left, top, self._grid.lap, self._grid.row)
                if self._home and self._hourly:
                    self._draw_hourly(canvas, self._home, block.stops, lap, first)
                else:
                    self._draw_lap(canvas, block.stops, lap, block.before + column + 1, first)
            if self._hourly:
                left = self._area.left() + self._grid.lap_offset(0)
                title = inset(QRectF(left, top, self._area.right() - left, _HEADING))
                words = tr("Leave, past every hour. The last line is the arrival.")
                if SMALL.width(words) <= title.width():
                    title.setTop(title.bottom() - 12)
                canvas.text(title, words, SMALL)
            top += self._grid.height(block) + _GAP

    def _draw_stops(self, canvas: Canvas, block: _Block, top: float) -> None:
        loops = self._printout.is_loops
        width = self._grid.lap_offset(len(block.laps))
        row = QRectF(self._area.left(), top + _HEADING - 12, width, 12)
        self._draw_stop(canvas, row, ("", *self._headings), SMALL)
        canvas.rule(row, INK)
        for place, stop in enumerate(block.stops):
            row = QRectF(row.left(), row.bottom(), width, self._grid.row)
            if (place if loops else stop.step - block.stops[0].step) % 2:
                canvas.box(row.adjusted(0, 0.25, 0, 0), STRIPE)
            time = self._stay(stop)
            if stop.phase is Phase.WORK:
                load = str(stop.containers or "")
                if self._home and stop is self._stops[0]:
                    load = time = ""
                self._draw_stop(canvas, row, (str(stop.step), _name(stop), load, time), PLAIN)
            else:
                self._draw_stop(canvas, row, ("", _name(stop), "", time), SMALL)
        canvas.rule(row, RULE)

    def _draw_stop(
        self, canvas: Canvas, row: QRectF, texts: tuple[str, str, str, str], style: TextStyle
    ) -> None:
        number, name, load, time = texts
        cell = QRectF(row.left(), row.top(), _NUMBER, row.height())
        canvas.text(cell, number, SMALL, CENTRE)
        cell = QRectF(cell.right(), row.top(), self._grid.name, row.height())
        canvas.text(cell.adjusted(0, 0, -4, 0), name, style)
        if self._load:
            cell = QRectF(cell.right(), row.top(), self._grid.load, row.height())
            canvas.text(cell, load, style, CENTRE)
        cell = QRectF(cell.right(), row.top(), self._grid.stay, row.height())
        canvas.text(cell.adjusted(0, 0, -5, 0), time, SMALL, RIGHT)

    def _draw_hourly(
        self, canvas: Canvas, clock: HomeClock, stops: Sequence[Stop], lap: int, first: QRectF
    ) -> None:
        top = first.translated(0, _HEADING)
        for place, stop in enumerate(stops):
            cell, stay = top.translated(0, place * top.height()), shift.in_lap(stop, lap)
            time, style = (stay.start, PLAIN) if stop is self._stops[-1] else (stay.end, STRONG)
            canvas.text(inset(cell, 1), clock.past_the_hour(time), style, CENTRE)
        canvas.line(QLineF(top.topLeft(), cell.bottomLeft()), RULE)

    def _draw_lap(
        self, canvas: Canvas, stops: Sequence[Stop], lap: int, number: int, first: QRectF
    ) -> None:
        loops = self._printout.is_loops
        title = QRectF(first.left(), first.top() + 2, first.width(), 11)
        canvas.text(title, self._lap_title(number), TextStyle(9, bold=True), CENTRE)
        _draw_pair(canvas, title.translated(0, 11.5), self._pair, (SMALL, SMALL))
        for place, stop in enumerate(shift.in_lap(stop, lap) for stop in stops):
            cell = first.translated(0, _HEADING + place * first.height())
            times = self._clock.text(stop.start), self._clock.text(stop.end, finishing=not loops)
            if self._home and self._home.is_home(stop):
                times = ("", times[1]) if stops[place] is self._stops[0] else (times[0], "")
            elif not self._home and self._has_break(stop):
                mark_break(canvas, cell)
            styles = (PLAIN, STRONG) if loops else (STRONG, PLAIN)
            _draw_pair(canvas, cell, times, styles if stop.phase is Phase.WORK else (SMALL, SMALL))
        canvas.line(QLineF(title.topLeft(), cell.bottomLeft()), RULE)

    def _lap_title(self, number: int) -> str:
        if not isinstance(self._clock, ShiftClock):
            return tr("First lap") if self._printout.is_loops else tr("First piece")
        return tr("Lap {n}", n=number) if self._printout.is_loops else tr("Piece {n}", n=number)

    def _has_break(self, stop: Stop) -> bool:
        if self._printout.is_loops:
            return any(stop.start < pause.at <= stop.end for pause in self._clock.pauses)
        return any(stop.start < pause.at < stop.end for pause in self._clock.pauses)


def _name(stop: Stop) -> str:
    """What a row is called, and who does it. Others' tasks at a step have rows of their own."""
    working = stop.phase is Phase.WORK
    who = [name for kind, name in stop.crew if not working or kind is TaskKind.ATTEND]
    return tr("{what}, by {operator}", what=_what(stop), operator=who[0]) if who else _what(stop)


def _what(stop: Stop) -> str:
    if stop.phase is Phase.WORK:
        return stop.where
    if stop.phase is Phase.LOAD:
        return tr("Begins with loading")
    if stop.phase is Phase.CHANGEOVER:
        return tr("{machine}: changeover from {part}", machine=stop.resource, part=stop.before)
    if stop.phase is Phase.BLOCKED:
        if stop.unload:
            return tr("Waits to be unloaded")
        return tr("{machine}: blocked, no buffer", machine=stop.resource)
    return stop.phase.title


def _draw_pair(
    canvas: Canvas, cell: QRectF, texts: tuple[str, str], styles: tuple[TextStyle, TextStyle]
) -> None:
    half = cell.adjusted(0, 0, -cell.width() / 2, 0)
    for place, (text, style) in enumerate(zip(texts, styles, strict=True)):
        canvas.text(inset(half.translated(place * half.width(), 0), 1), text, style, CENTRE)
