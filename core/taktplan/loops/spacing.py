"""How closely vehicles follow each other, in time that is near-linear in their visits."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple

from taktplan.loops.rings import Move
from taktplan.loops.system import Timetable
from taktplan.model import Plan, Schedule


class Stay(NamedTuple):
    """A vehicle's step in whole ticks."""

    vehicle: int
    step: int
    resource: str
    start: int
    time: int
    period: int


class Succession(NamedTuple):
    """The closest that another vehicle ever comes after a stay. Below 0, the two overlap."""

    gap: int
    leaver: Stay
    comer: Stay


class Fleet(NamedTuple):
    """A schedule's vehicles and its plan's safety gaps, in ticks so fine that all are whole."""

    laps: list[list[Stay]]
    gaps: dict[str, int]
    tick: Fraction
    allow_exchanges: bool

    def moves(self) -> list[Move]:
        """The moves that could be part of an exchange."""
        moves = (self.move_after(stay) for lap in self.laps for stay in lap)
        return [move for move in moves if move]

    def move_after(self, stay: Stay) -> Move | None:
        """The move that ends a stay, if it could be part of an exchange."""
        lap = self.laps[stay.vehicle]
        target = lap[(stay.step + 1) % len(lap)].resource
        if self.allow_exchanges or target == stay.resource or self.gaps.get(stay.resource):
            return None
        end = stay.start + stay.time
        return Move(stay.vehicle, stay.step, stay.resource, target, end, stay.period)


def fleet_of(plan: Plan, schedule: Schedule, *also: Fraction) -> Fleet:
    """The schedule in ticks that also divide these times."""
    denominators = {time.denominator for time in (*also, *(r.gap for r in plan.resources))}
    for route in schedule.routes:
        denominators.add(route.steps[0].start.denominator)
        denominators.update(step.time.denominator for step in route.steps)
    scale = lcm(*denominators)

    def ticks(time: Fraction) -> int:
        numerator, denominator = time.as_integer_ratio()
        return numerator * (scale // denominator)

    laps = [
        [
            Stay(vehicle, index, step.resource, ticks(step.start), ticks(step.time), period)
            for index, step in enumerate(route.steps)
        ]
        for vehicle, route in enumerate(schedule.routes)
        for period in [ticks(route.cycle_time)]
    ]
    gaps = {resource.name: ticks(resource.gap) for resource in plan.resources}
    return Fleet(laps, gaps, Fraction(1, scale), plan.allow_exchanges)


def laps_of(timetable: Timetable) -> list[list[Stay]]:
    """The stays of each vehicle of a timetable."""
    laps: list[list[Stay]] = []
    for loop, start in zip(*timetable, strict=True):
        for leaves in range(start, start + loop.cycle, loop.headway):
            steps = enumerate(zip(loop.resources, loop.offsets, loop.times, strict=False))
            laps.append(
                [
                    Stay(len(laps), step, resource, leaves + offset, time, loop.cycle)
                    for step, (resource, offset, time) in steps
                ]
            )
    return laps


def successions(laps: Sequence[Sequence[Stay]]) -> Iterator[Succession]:
    """One for each stay on a resource that another vehicle uses too."""
    on_resource: dict[str, list[Stay]] = defaultdict(list)
    for lap in laps:
        for stay in lap:
            on_resource[stay.resource].append(stay)
    for stays in on_resource.values():
        if stays[0].vehicle != stays[-1].vehicle:
            yield from _successions_on_one_resource(stays)


def _successions_on_one_resource(stays: list[Stay]) -> Iterator[Succession]:
    by_period: dict[int, list[Stay]] = defaultdict(list)
    for stay in stays:
        by_period[stay.period].append(stay)
    for period, leavers in by_period.items():
        # All periods with the same beat against this one are wound round one dial.
        beats: dict[int, list[Stay]] = defaultdict(list)
        for other, comers in by_period.items():
            beats[gcd(period, other)] += comers
        dials = [_Dial(beat, comers) for beat, comers in beats.items()]
        for leaver in leavers:
            yield min(filter(None, (dial.after(leaver) for dial in dials)))


class _Dial:
    """Stays in the order of their starts modulo a beat."""

    def __init__(self, beat: int, stays: list[Stay]) -> None:
        self._beat = beat
        self._stays = sorted(stays, key=lambda stay: stay.start % beat)
        self._marks = [stay.start % beat for stay in self._stays]

    def after(self, leaver: Stay) -> Succession | None:
        first = bisect_left(self._marks, leaver.start % self._beat)
        for index in range(first - len(self._stays), first):
            if (comer := self._stays[index]).vehicle != leaver.vehicle:
                gap = (comer.start - leaver.start) % self._beat - leaver.time
                return Succession(gap, leaver, comer)
        return None
