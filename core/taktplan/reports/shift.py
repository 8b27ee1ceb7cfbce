"""A schedule's times as cards and timetables show them: for one cycle, or on a shift's clock.

A break either leaves out whole laps at home or pauses all routes at once. Both keep the offsets
between routes. The laps of a shift are counted by arithmetic, and built only when asked for.
"""

import heapq
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain
from math import ceil
from typing import NamedTuple

from taktplan.language import tr
from taktplan.model import Plan, Result, Schedule
from taktplan.model.document.page_setup import DAY_MINUTES, Break, PageSetup, Shift
from taktplan.model.times import NO_TIME, Notation, common_step
from taktplan.reports.shop.phases import STEP_PHASES
from taktplan.reports.shop.runs import Run
from taktplan.reports.timetables import Stop, stops_by_route
from taktplan.reports.wording.formatting import bare_time_text

OUTSIDE = "\N{HORIZONTAL ELLIPSIS}"

_MOST_LAPS_AN_HOUR = 60


class Pause(NamedTuple):
    """A break, and the schedule's time `at` which it falls."""

    at: Fraction
    when: Break


class CycleClock:
    """Shows each stop once, in the plan's own times."""

    pauses: tuple[Pause, ...] = ()

    def __init__(self, notation: Notation) -> None:
        self._notation = notation

    def laps(self, first: Stop, last: Stop) -> range:
        """The laps in which to show the stops from one to another."""
        return range(1)

    def laps_at(self, stop: Stop) -> list[range]:
        """The laps in which a stop is made."""
        return [self.laps(stop, stop)]

    def text(self, time: Fraction, *, finishing: bool = False) -> str:
        """A time, written like all the others in its column."""
        if time < 0:
            return "\N{MINUS SIGN}" + self.text(-time)
        return bare_time_text(time, self._notation)


class ShiftClock:
    """Shows every lap of a shift, by the time of day. `unit` is the plan's, in seconds.

    The schedule is in full swing from the first moment: it does not start from empty.
    """

    def __init__(self, shift: Shift, unit: int, finest: Fraction) -> None:
        self.shift, self._unit = shift, unit
        self.rounds = finest * unit % 1 != 0
        self._shows_seconds = finest * unit % 60 != 0
        pauses, rested = [], 0
        for when in shift.breaks:
            pauses.append(Pause(Fraction(60 * (shift.minute_of(when.start) - rested), unit), when))
            rested += self._minutes(when)
        self.pauses = tuple(pauses)
        self.working_time = Fraction(60 * (shift.minutes - rested), unit)

    def laps(self, first: Stop, last: Stop) -> range:
        """The laps in which the stretch from one stop to another touches the shift."""
        cycle = first.cycle_time
        # A step of no time at the shift's first moment belongs to it.
        begin = min(-last.leaves // cycle + 1, -(first.start // cycle))
        return range(begin, -((first.start - self.working_time) // cycle))

    def laps_at(self, stop: Stop) -> list[range]:
        """The laps in which a stop is made."""
        return [self.laps(stop, stop)]

    def text(self, time: Fraction, *, finishing: bool = False) -> str:
        """The time of day, rounded up so that nobody leaves early.

        What is due just as a break begins waits until it is over, unless it is only `finishing`.
        """
        if not 0 <= time <= self.working_time:
            return OUTSIDE
        return self._time_of_day(time, self.pauses, finishing=finishing)[1]

    def _time_of_day(
        self, time: Fraction, pauses: Iterable[Pause], *, finishing: bool
    ) -> tuple[int, str]:
        """How many midnights have passed at a time within the shift, and what the clock shows."""
        passed = (p for p in pauses if p.at < time or (p.at == time and not finishing))
        rested = sum(self._minutes(pause.when) for pause in passed)
        minutes, second = divmod(ceil(time * self._unit), 60)
        minutes += 60 * self.shift.start.hour + self.shift.start.minute + rested
        midnights, minutes = divmod(minutes, DAY_MINUTES)
        seconds = f":{second:02}" if self._shows_seconds else ""
        return midnights, f"{minutes // 60:02}:{minutes % 60:02}{seconds}"

    def _minutes(self, when: Break) -> int:
        return self.shift.minute_of(when.end) - self.shift.minute_of(when.start)


class HomeClock(ShiftClock):
    """A clock that runs on through breaks. `homes` has each vehicle's stop at home.

    A lap from home to home is driven only if it lies wholly between the shift's ends and breaks.
    """

    def __init__(
        self, shift: Shift, unit: int, finest: Fraction, homes: Mapping[str, Stop]
    ) -> None:
        super().__init__(shift, unit, finest)
        self.homes, minute = homes, Fraction(60, unit)
        self.hour, self.working_time = 60 * minute, shift.minutes * minute
        self.pauses = tuple(Pause(shift.minute_of(b.start) * minute, b) for b in shift.breaks)
        begins = NO_TIME, *(shift.minute_of(b.end) * minute for b in shift.breaks)
        ends = *(pause.at for pause in self.pauses), self.working_time
        self._stretches = list(zip(begins, ends, strict=True))

    def is_home(self, stop: Stop) -> bool:
        """Whether its vehicle rests at this stop."""
        return stop.step == self.homes[stop.route].step

    def driven(self, stop: Stop) -> list[range]:
        """For each stretch between breaks, the laps in which the vehicle comes to a stop."""
        home, cycle = self.homes[stop.route], stop.cycle_time
        away = cycle - (home.end - home.start)
        sets_out = stop.start - (away if self.is_home(stop) else (stop.start - home.end) % cycle)
        return [
            range(ceil((begin - sets_out) / cycle), (end - away - sets_out) // cycle + 1)
            for begin, end in self._stretches
        ]

    def comes(self, stop: Stop) -> bool:
        """Whether the lap that leads to this very stay is driven."""
        return any(0 in laps for laps in self.driven(stop))

    def laps_at(self, stop: Stop) -> list[range]:
        """The laps in which a stop is made. Home also has the stay before each first lap."""
        found = [laps for laps in self.driven(stop) if laps]
        if not self.is_home(stop):
            return found
        return [
            range(laps.start - (n == 0 or found[n - 1].stop < laps.start), laps.stop)
            for n, laps in enumerate(found)
        ]

    def round_trip(self, lap: Sequence[Stop]) -> list[Stop]:
        """A lap's stops from home to home, so that home is both the first and the last."""
        home = self.homes[lap[0].route].step
        return [*lap[home - 1 :], *(in_lap(stop, 1) for stop in lap[:home])]

    def text(self, time: Fraction, *, finishing: bool = False) -> str:
        """The time of day, rounded up so that nobody leaves early."""
        if not 0 <= time <= self.working_time:
            return OUTSIDE
        return self._time_of_day(time, (), finishing=finishing)[1]

    def past_the_hour(self, time: Fraction) -> str:
        """A time that comes round every hour, like ":05"."""
        return self._time_of_day(time % self.hour, (), finishing=False)[1][2:]

    def laps_an_hour(self, stop: Stop) -> int:
        """How often a stop recurs in an hour, or 0 if its times differ from hour to hour."""
        laps, rest = divmod(self.hour, stop.cycle_time)
        return 0 if rest or laps > _MOST_LAPS_AN_HOUR else laps


class RunningClock(ShiftClock):
    """A shop's clock, which goes on with the next day's shift where the last one ended.

    It covers the shift, or a `span` that is longer. It passes over breaks without listing them.
    """

    def __init__(
        self, shift: Shift, unit: int, finest: Fraction, span: Fraction, *, to_minutes: bool = False
    ) -> None:
        minute = Fraction(60, unit)
        super().__init__(shift, unit, minute if to_minutes else finest)
        self.rounds_to_minutes = to_minutes and finest % minute != 0
        self._step = minute if to_minutes else minute / 60
        self.shift_time, self._breaks, self.pauses = self.working_time, self.pauses, ()
        self.shows_days = span > self.shift_time
        self.working_time = max(span, self.shift_time)

    def text(self, time: Fraction, *, finishing: bool = False) -> str:
        """The time of day, rounded up, with its day unless all is done in the first shift."""
        if time < 0:
            return OUTSIDE
        day, time = divmod(ceil(time / self._step) * self._step, self.shift_time)
        if finishing and day and not time:
            day, time = day - 1, self.shift_time
        midnights, clock = self._time_of_day(time, self._breaks, finishing=finishing)
        if not (self.shows_days or day):
            return clock
        return tr("Day {day:,}, {clock}", day=day + midnights + 1, clock=clock)


Clock = CycleClock | ShiftClock


def clock_for(
    plan: Plan,
    schedule: Schedule,
    setup: PageSetup,
    span: Fraction = NO_TIME,
    runs: Sequence[Run] = (),
    homes: Mapping[str, Stop] | None = None,
) -> Clock:
    """The shift's clock if it is wanted. Times without a unit cannot be put on one.

    A shop's sheets cover at least a `span`. If its `runs` all take minutes, seconds are left out.
    Loops rest at their `homes`, if they have them and the set-up says so.
    """
    times = [route.cycle_time for route in schedule.routes]
    times += (t for route in schedule.routes for s in route.steps for t in (s.start, s.time))
    if plan.has_phases:
        steps = (step for route in schedule.routes for step in route.steps)
        times += (phase.length(step) for step in steps for phase in STEP_PHASES)
        times += (step.max_wait for route in plan.routes for step in route.steps if step.max_wait)
    finest, unit = common_step(times), plan.unit.seconds
    if not (setup.clock_times and unit):
        return CycleClock(plan.notation)
    if homes and setup.at_home:
        return HomeClock(setup.shift, unit, finest, homes)
    if runs:
        to_minutes = all((run.end - run.start) * unit >= 60 for run in runs)
        return RunningClock(setup.shift, unit, finest, span, to_minutes=to_minutes)
    clock = ShiftClock(setup.shift, unit, finest)
    return RunningClock(setup.shift, unit, finest, span) if span > clock.working_time else clock


def home_steps(plan: Plan) -> dict[str, int]:
    """Each route's home, or nothing unless every route has a home to itself.

    A vehicle that stood still on its way would block those whose clock runs on.
    """
    plan, homes = plan.active, {}
    users = Counter(name for r in plan.routes for name in {step.resource for step in r.steps})
    for route in plan.routes:
        step = plan.home_of(route)
        if step is None or users[route.steps[step].resource] > 1:
            return {}
        homes[route.name] = step
    return homes


def homes_of(result: Result) -> dict[str, Stop]:
    """Each vehicle's stop at home, if all have one."""
    laps, steps = stops_by_route(result), home_steps(result.plan)
    vehicles = result.schedule.routes if result.schedule and steps else ()
    return {each.name: laps[each.name][steps[each.route]] for each in vehicles}


def in_lap(stop: Stop, lap: int) -> Stop:
    """The same stop so many laps later."""
    later = lap * stop.cycle_time
    return stop._replace(start=stop.start + later, end=stop.end + later)


def stop_at_start(lap: Sequence[Stop]) -> Stop:
    """Where a vehicle stands as the shift begins."""
    return next(stop for stop in lap if -stop.start % stop.cycle_time < stop.end - stop.start)


def stop_during(pause: Pause, lap: Sequence[Stop]) -> Stop:
    """Where a vehicle spends a break. If it is due to move on just then, it stays."""
    return next(s for s in lap if (s.end - pause.at) % s.cycle_time < s.end - s.start)


def count_events(stops: Iterable[Stop], clock: Clock) -> int:
    """How many `events` there are, however many that is."""
    laps = (each for stop in stops for each in clock.laps_at(stop))
    return len(clock.pauses) + sum(each.stop - each.start for each in laps)


def events(stops: Iterable[Stop], clock: Clock) -> Iterator[Stop | Pause]:
    """Every stay at these stops and every break, in order of time."""
    return heapq.merge(clock.pauses, *(_stays(stop, clock) for stop in stops), key=_begin)


def _stays(stop: Stop, clock: Clock) -> Iterator[Stop]:
    return (in_lap(stop, lap) for lap in chain(*clock.laps_at(stop)))


def _begin(event: Stop | Pause) -> Fraction:
    return event.at if isinstance(event, Pause) else event.start
