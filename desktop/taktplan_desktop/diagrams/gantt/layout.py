"""Lays out the rows and bars of a schedule. Only the bars in view are computed."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import Enum, auto
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, chain, groupby, starmap
from math import ceil
from operator import truediv
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktplan.language import tr
from taktplan.model import (
    Hold,
    Kind,
    Place,
    Plan,
    Result,
    Schedule,
    ScheduledRoute,
    ScheduledStep,
)
from taktplan.model.editing import edits
from taktplan.model.step import Stay as Choice
from taktplan.reports.shop.phases import HANDLING, Phase, floor_plan
from taktplan.reports.shop.rounds import Duty, rounds
from taktplan.reports.shop.runs import Run, has_runs, runs_by_machine
from taktplan.reports.shop.waits import limited_waits
from taktplan.reports.timetables import place_text
from taktplan_desktop.diagrams.gantt.places import seats
from taktplan_desktop.diagrams.gantt.spans import Bars, Indexes, Mask, Spans, Times
from taktplan_desktop.wording.values import natural_order

_MOST_PAIRS = 250_000
_CLOSEST_BOUNDARY_PIXELS = 24
_MOST_LAPS_AT_FIRST = 4
_MOST_LOTS_WITH_ROWS = 3
_MOST_EMPTY_PLACES = 8
# Floats place a bar to a millionth of a lap this far out.
_FARTHEST_LAPS = 10**9


class Grouping(Enum):
    """What the rows stand for."""

    RESOURCE = auto()
    ROUTE = auto()


# Transport and waiting hold no machine, and a changeover holds no piece.
_SHOWN = {
    Grouping.RESOURCE: (Phase.CHANGEOVER, Phase.BLOCKED, *HANDLING),
    Grouping.ROUTE: (Phase.BLOCKED, *HANDLING, Phase.TRANSPORT, Phase.MAX_WAIT),
}


class _Stretch(NamedTuple):
    """A time that belongs to a stay."""

    stay: int
    start: Fraction
    time: Fraction


class Row(NamedTuple):
    """A row's title, and the resource, operator or route that it belongs to."""

    title: str
    name: str


class Stay(NamedTuple):
    """One step of one vehicle or piece. It has a bar in every cycle."""

    route: ScheduledRoute
    number: int

    @property
    def step(self) -> ScheduledStep:
        """The step as scheduled."""
        return self.route.steps[self.number]

    @property
    def where(self) -> str:
        """The resource, and which of its places if the schedule says."""
        return place_text(self.step.resource, self.step.place)

    @property
    def place(self) -> Place:
        """The step in the plan."""
        return Place(self.route.route, self.number)


class Stays:
    """A schedule's stays, numbered route by route. Each is made only when it is asked for."""

    def __init__(self, routes: tuple[ScheduledRoute, ...]) -> None:
        sizes = [len(route.steps) for route in routes]
        self._routes = routes
        # For each route its first stay, and for each stay its route.
        self.first = [0, *accumulate(sizes)]
        self.owner = np.repeat(np.arange(len(routes)), sizes)

    def __len__(self) -> int:
        return len(self.owner)

    def __getitem__(self, stay: int) -> Stay:
        owner = self.owner[stay]
        return Stay(self._routes[owner], int(stay) - self.first[owner])

    def __iter__(self) -> Iterator[Stay]:
        return map(self.__getitem__, range(len(self)))


class Layout:
    """The rows of a schedule, and its bars in any stretch of time.

    By route, a shop's piece has a row for each of its pallets, because its cycles overlap. A part
    with many lots has a row for each step and machine instead, which shows its `runs`.
    `floor` is a shop's plan if it has floor rules. Then `phases` has what occurs besides work.
    By resource, each place and each operator has a row. The items of `tasks`, and of the phases
    walking and waiting, are the operators' `duties`.
    """

    def __init__(
        self,
        schedule: Schedule,
        kind: Kind,
        grouping: Grouping,
        floor: Plan | None = None,
        runs: Mapping[str, Sequence[Run]] | None = None,
    ) -> None:
        self.floor, self.runs = floor, runs or {}
        self.schedule, self.grouping, self.period = schedule, grouping, schedule.cycle_time
        routes = schedule.routes
        self.stays = Stays(routes)
        steps = [step for route in routes for step in route.steps]
        self._owner = self.stays.owner
        # In loops, each visit names its place.
        self._places: dict[str, int] = {}
        for step in steps if kind is Kind.LOOPS else ():
            if step.place:
                self._places[step.resource] = max(step.place, self._places.get(step.resource, 2))
        self._routes = routes
        self._start = _floats([step.start for step in steps])
        self._time = _floats([step.time for step in steps])
        self._turn = np.zeros(len(steps), np.intp)
        self.rounds = rounds(schedule, floor) if grouping is Grouping.RESOURCE else {}
        self.duties = [duty for own in self.rounds.values() for duty in own]
        self._cycle = _floats(route.cycle_time for route in routes)[self._owner]
        self._all_runs = [run for own in self.runs.values() for run in own]
        # For each stay whose row shows runs: its run, and the lap in which that is in cycle 0.
        self._run, self._run_lap = np.full(len(steps), -1), np.zeros(len(steps), np.intp)
        self._run_of: dict[tuple[str, int], Run] = {}
        for index, run in enumerate(self._all_runs):
            shown = run.quota.lots > _MOST_LOTS_WITH_ROWS
            if grouping is Grouping.RESOURCE:
                # One label across several lanes, or across ticks, would stand on no bar.
                shown = floor is None or floor.places_of(run.machine) == 1
                shown &= run.lots[0].start < run.lots[0].end
            for lot in run.lots:
                self._run_of[routes[lot.piece].name, run.step] = run
                stay = self.stays.first[lot.piece] + run.step
                self._run[stay], self._run_lap[stay] = index if shown else -1, lot.lap
        if grouping is Grouping.RESOURCE:
            self.rows, self._row, self._lanes = self._resource_rows(steps)
        else:
            self.rows, self._row, self._lanes = self._route_rows(kind)
        begins = self._start + _floats([step.load for step in steps]) if floor else self._start
        self._work = Spans(begins, self._time, self._cycle, self._row, self._lanes, turn=self._turn)
        self.waits = limited_waits(schedule, floor)
        found = ((phase, self._stretches(phase, steps)) for phase in _SHOWN[grouping] if floor)
        self.phases = {phase: self._spans(some) for phase, some in found if some}
        self.tasks = self._duty_spans((duty.start, duty.time) for duty in self.duties)
        between = {
            Phase.WALKING: self._duty_spans((d.end, d.walk) for d in self.duties),
            Phase.WAITING: self._duty_spans((d.end + d.walk, d.wait) for d in self.duties),
        }
        self.phases |= {phase: spans for phase, spans in between.items() if spans}

    @property
    def first_span(self) -> float:
        """The stretch to show at first: the period, or two of the longest laps if it is long."""
        longest = float(self._cycle.max())
        return float(self.period) if self.period <= _MOST_LAPS_AT_FIRST * longest else 2 * longest

    @property
    def horizon(self) -> float:
        """How far out a view may go."""
        return float(self._cycle.min()) * _FARTHEST_LAPS

    @property
    def shortest_time(self) -> float:
        """The length of the shortest bar that takes time."""
        times = np.append(self._time, _floats(duty.time for duty in self.duties))
        return float(times[times > 0].min(initial=self._cycle.min()))

    @cached_property
    def whole_stays(self) -> Spans:
        """Each stay from when its piece comes until it leaves."""
        times = _floats(stay.step.leaves - stay.step.start for stay in self.stays)
        return Spans(self._start, times, self._cycle, self._row, self._lanes, turn=self._turn)

    def label(self, stay: int) -> str:
        """What to write on a bar: whatever its row does not say."""
        found = self.stays[stay]
        return found.route.name if self.grouping is Grouping.RESOURCE else found.where

    def run_of(self, stay: Stay) -> Run | None:
        """The run that a stay belongs to, if the schedule has runs."""
        return self._run_of.get((stay.route.name, stay.number))

    def run_label(self, stay: int) -> str:
        """What to write on one of the `joined` bars."""
        run = self._run[stay]
        return self.label(stay) if run < 0 else self._all_runs[run].title

    def joined(self, bars: Bars) -> Bars:
        """The bars, with those of each run as one from its first to its last."""
        if not self.runs or not len(bars.stay):
            return bars
        run = self._run[bars.stay]
        keys = np.where(run < 0, -1 - bars.stay, run), bars.lap + self._run_lap[bars.stay]
        order = np.lexsort((bars.start, *keys))
        changes = np.diff(np.stack(keys)[:, order]).any(axis=0)
        firsts = np.flatnonzero(np.concatenate([[True], changes]))
        ends = np.maximum.reduceat(bars.end[order], firsts)
        return bars.where(order[firsts])._replace(end=ends)

    def by_route(self, values: dict[str, int]) -> Indexes:
        """For each stay, the value that its route has."""
        return np.array([values[route.route] for route in self._routes])[self._owner]

    def at_places(self, places: Iterable[Place]) -> Mask:
        """For each stay, whether it is one of these steps of the plan."""
        wanted, chosen = defaultdict(list), np.zeros(len(self.stays), np.bool_)
        for name, number in places:
            wanted[name].append(number)
        for route, first in zip(self._routes, self.stays.first, strict=False):
            for number in wanted.get(route.route, ()):
                if number < len(route.steps):
                    chosen[first + number] = True
        return chosen

    def row_of(self, stay: int) -> int:
        """The row of a stay's first bar."""
        return int(self._row[stay] + self._turn[stay] % self._lanes[stay])

    def resource_row(self, name: str) -> int:
        """The first row of a resource, if the rows are resources."""
        return self._rows_of[name].start

    def resource_rows(self, name: str) -> range:
        """The rows of a resource's places."""
        return self._rows_of[name]

    def of_route(self, route: str) -> Mask:
        """For each stay, whether it belongs to this route of the plan."""
        return np.array([each.route == route for each in self._routes])[self._owner]

    def index_of(self, stay: Stay) -> int | None:
        """Where a stay stands among the `stays`, if it is of this schedule."""
        owner = next((n for n, route in enumerate(self._routes) if route is stay.route), None)
        return None if owner is None else self.stays.first[owner] + stay.number

    def choices(self, stay: Stay) -> tuple[Choice, ...]:
        """The machines that can do a stay, the plan's first one first. None without floor rules."""
        if self.floor is None:
            return ()
        return edits.route_named(self.floor, stay.route.route).steps[stay.number].choices

    def stays_on(self, resource: str) -> list[Stay]:
        """The stays that hold a resource."""
        holders = dict.fromkeys(map(self.stay_of, self.schedule.holds.get(resource, ())))
        return [self.stays[stay] for stay in holders]

    def slack(self, latest_starts: Iterable[Iterable[Fraction]]) -> Times:
        """For each stay, how much later it may start, given the latest starts route by route."""
        return _floats(start for route in latest_starts for start in route) - self._start

    def beside(self, stay: int, along: int, down: int) -> int:
        """The next stay along its row, or the closest in the next row. Each way is 1, 0 or -1."""
        rows, phases = np.unique(self._row), self._start % self._cycle
        row = rows[np.clip(rows.searchsorted(self._row[stay]) + down, 0, len(rows) - 1)]
        mates = np.flatnonzero(self._row == row)
        if down:
            return int(mates[np.abs(phases[mates] - phases[stay]).argmin()])
        ring: list[int] = mates[phases[mates].argsort(kind="stable")].tolist()
        return ring[(ring.index(stay) + along) % len(ring)]

    def overlaps(self, some: Bars, others: Bars) -> tuple[Bars, ...]:
        """Both sets, cut down to where they hold one resource at once. None of thousands."""
        if len(some.stay) * len(others.stay) > _MOST_PAIRS:
            return ()
        start = np.maximum.outer(some.start, others.start)
        end = np.minimum.outer(some.end, others.end)
        together = self._resource[some.stay, None] == self._resource[others.stay]
        pairs = np.nonzero(together & (start < end))
        return tuple(
            bars.where(chosen)._replace(start=start[pairs], end=end[pairs])
            for bars, chosen in zip((some, others), pairs, strict=True)
        )

    def bars(
        self, left: float, right: float, rows: range, pixel: float, among: Mask | None = None
    ) -> Bars:
        """The bars that touch these rows between two times. `pixel` is the finest time drawn."""
        return self._work.bars(left, right, rows, pixel, among)

    def bar_at(
        self, time: float, row: int, pixel: float, among: Mask | None = None
    ) -> tuple[Stay, Fraction] | None:
        """The stay nearest to a point, within two pixels, and when it begins there.

        Its loading and unloading are part of its bar.
        """
        near = time - 2 * pixel, time + 2 * pixel, range(row, row + 1), pixel, among
        handling = (self.phases[phase].bars(*near) for phase in HANDLING if phase in self.phases)
        columns = zip(self.bars(*near), *handling, strict=True)
        return self._nearest(Bars(*map(np.concatenate, columns)), time)

    def duty_at(self, time: float, row: int, pixel: float) -> tuple[Phase, Duty, Fraction] | None:
        """What an operator does at a point, with the task at or before it and when that begins."""
        if not 0 <= row < len(self.rows) or self.rows[row].name not in self.rounds:
            return None
        for phase, spans in {Phase.WORK: self.tasks, **self.phases}.items():
            if spans and len((bars := spans.bars(time, time, range(row, row + 1), pixel)).item):
                duty = self.duties[bars.item[0]]
                return phase, duty, duty.start + int(bars.lap[0]) * self.period
        return None

    def stay_of(self, duty: Duty | Hold) -> int:
        """The stay that a task or a hold belongs to."""
        return self.stays.first[duty.piece] + duty.step

    def phase_at(self, time: float, row: int, pixel: float) -> tuple[Phase, Stay, Fraction] | None:
        """What lies at a point besides work, with its stay and when that stay's work begins."""
        for phase, spans in self.phases.items():
            if found := self._nearest(spans.bars(time, time, range(row, row + 1), pixel), time):
                return phase, *found
        return None

    def boundaries(self, left: float, right: float, pixel: float) -> dict[int, float]:
        """When each cycle of the whole system begins, from the one under way at `left`."""
        if self.period < _CLOSEST_BOUNDARY_PIXELS * pixel:
            return {}
        first, stop = Fraction(left) // self.period, ceil(Fraction(right) / self.period)
        return {number: float(number * self.period) for number in range(max(first, 0), stop)}

    def _route_rows(self, kind: Kind) -> tuple[list[Row], Indexes, Indexes]:
        """The rows by route, and for each stay its first row and how many it takes turns in."""
        rows: list[Row] = []
        row, lanes = np.zeros_like(self._run), np.ones_like(self._run)
        pieces = zip(self._routes, self.stays.first, strict=False)
        for part, group in groupby(pieces, lambda each: each[0].route):
            own = list(group)
            if self._run[own[0][1]] < 0:
                for route, first in own:
                    stays = slice(first, first + len(route.steps))
                    count = route.pallets if kind is Kind.SHOP else 1
                    row[stays], lanes[stays] = len(rows), count
                    rows += _lanes(route, count)
                continue
            jobs = defaultdict(list)
            for route, first in own:
                for number, step in enumerate(route.steps):
                    jobs[number, step.resource].append(first + number)
            for number, machine in sorted(jobs):
                row[jobs[number, machine]] = len(rows)
                title = tr("{part}, step {n}: {machine}", part=part, n=number + 1, machine=machine)
                rows.append(Row(title, part))
        return rows, row, lanes

    def _stretches(self, phase: Phase, steps: list[ScheduledStep]) -> list[_Stretch]:
        # In a row of runs, one lot's transport or wait would lie on the next lot's bar.
        if phase is Phase.TRANSPORT:
            moved = ((n, s) for n, s in enumerate(steps) if s.transport and self._run[n] < 0)
            return [_Stretch(n, s.leaves, s.transport) for n, s in moved]
        if phase is Phase.MAX_WAIT:
            first = dict(zip((r.name for r in self._routes), self.stays.first, strict=False))
            return [
                _Stretch(first[piece] + number, wait.ready, wait.allowed)
                for (piece, number), wait in self.waits.items()
                if wait.allowed and self._run[first[piece]] < 0
            ]
        lasting = ((n, step) for n, step in enumerate(steps) if phase.length(step))
        return [_Stretch(n, phase.start(step), phase.length(step)) for n, step in lasting]

    def _spans(self, stretches: list[_Stretch]) -> Spans:
        stays, starts, times = zip(*stretches, strict=True)
        stay = np.array(stays)
        where = self._cycle[stay], self._row[stay], self._lanes[stay]
        return Spans(_floats(starts), _floats(times), *where, stay=stay, turn=self._turn[stay])

    def _duty_spans(self, stretches: Iterable[tuple[Fraction, Fraction]]) -> Spans | None:
        """A span for each duty, from its start and time. One of no time is in no row."""
        starts, times = _floats(chain.from_iterable(stretches)).reshape(-1, 2).T
        if not times.any():
            return None
        stay = np.array([self.stay_of(duty) for duty in self.duties])
        row = np.where(times > 0, [self.resource_row(duty.operator) for duty in self.duties], -1)
        return Spans(starts, times, self._cycle[stay], row, np.ones_like(row), stay=stay)

    def _resource_rows(self, steps: list[ScheduledStep]) -> tuple[list[Row], Indexes, Indexes]:
        """Like `_route_rows`. Operators come last."""
        rows: list[Row] = []
        place, lanes = np.zeros_like(self._run), np.ones_like(self._run)
        self._rows_of: dict[str, range] = {}
        for name in *_resource_names(self.schedule, self.floor), *self.rounds:
            titles = [name]
            if self.floor and (places := self.floor.places_of(name)) > 1:
                holds = self.schedule.holds.get(name, ())
                own = {stay: steps[stay] for stay in map(self.stay_of, holds)}
                times = {n: (s.start, s.leaves) for n, s in own.items() if s.start < s.leaves}
                used = 0
                for stay, seat in seats(times, self.period).items():
                    place[stay], lanes[stay], self._turn[stay] = seat
                    used = max(used, seat.first + seat.places)
                titles = _place_titles(name, places, used)
            elif (places := self._places.get(name, 1)) > 1:
                own = {n: steps[n] for n in map(self.stay_of, self.schedule.holds[name])}
                for stay, step in own.items():
                    place[stay] = (step.place or 1) - 1
                used = int(place[list(own)].max()) + 1
                titles = _place_titles(name, places, used)
            self._rows_of[name] = range(len(rows), len(rows) + len(titles))
            rows += (Row(title, name) for title in titles)
        return rows, place + [self._rows_of[step.resource].start for step in steps], lanes

    def _nearest(self, bars: Bars, time: float) -> tuple[Stay, Fraction] | None:
        if not len(bars.stay):
            return None
        nearest = np.maximum(bars.start - time, time - bars.end).argmin()
        stay = self.stays[bars.stay[nearest]]
        return stay, stay.step.start + int(bars.lap[nearest]) * stay.route.cycle_time

    @cached_property
    def _resource(self) -> NDArray[np.object_]:
        steps = (step for route in self._routes for step in route.steps)
        return np.array([place_text(step.resource, step.place) for step in steps], object)


def layout_of(result: Result, grouping: Grouping) -> Layout:
    """The layout of a result that has a schedule."""
    assert result.schedule
    runs = runs_by_machine(result) if has_runs(result) else None
    return Layout(result.schedule, result.options.kind, grouping, floor_plan(result), runs)


def _floats(times: Iterable[Fraction]) -> Times:
    return np.array(list(starmap(truediv, map(Fraction.as_integer_ratio, times))))


def _resource_names(schedule: Schedule, floor: Plan | None) -> list[str]:
    """Shared resources first: that is where anything can happen.

    Operators and carriers follow the pieces, so their shops read best in the order of the routes.
    """
    if floor and floor.has_operators:
        choices = (c for route in floor.active.routes for s in route.steps for c in s.choices)
        return list(dict.fromkeys(choice.resource for choice in choices))
    ways = [{step.resource for step in route.steps} for route in schedule.routes]
    if floor:
        # Going by what may come to a machine, the rows stay put when a step changes machines.
        able = {r.name: {c.resource for s in r.steps for c in s.choices} for r in floor.routes}
        ways = [able[piece.route] for piece in schedule.routes]
    users = Counter(name for way in ways for name in way)
    return sorted(users, key=lambda name: (users[name] == 1, natural_order(name), name))


def _place_titles(name: str, places: int, used: int) -> list[str]:
    numbers = range(1, max(used, min(places, used + _MOST_EMPTY_PLACES)) + 1)
    return [place_text(name, number) for number in numbers]


def _lanes(route: ScheduledRoute, count: int) -> list[Row]:
    if count == 1:
        return [Row(route.name, route.route)]
    titles = (tr("{route}, pallet {n}", route=route.name, n=n + 1) for n in range(count))
    return [Row(title, route.route) for title in titles]
