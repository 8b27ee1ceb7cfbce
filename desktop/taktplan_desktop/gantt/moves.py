"""What it means to move a bar: a loop starts at another time, a step passes others. Free of Qt."""

from abc import ABC, abstractmethod
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from taktplan.model import Goal, Kind, Plan, Result, edits
from taktplan.reports.sentences import sentence
from taktplan.reports.words import time_text
from taktplan.solve import move_step
from taktplan.solve.loops import safe_starts, with_start
from taktplan_desktop.gantt.bands import Bands
from taktplan_desktop.gantt.layout import Layout, Mask
from taktplan_desktop.language import tr
from taktplan_desktop.routes import first_vehicles

_MAGNET_PIXELS = 6


class Aim(NamedTuple):
    """Where a held bar is going. All three count from where it began.

    `shift` is what the solver is asked, `drawn` where the bar shows, and `mark` where it lands.
    """

    shift: Fraction = Fraction(0)
    drawn: float = 0.0
    mark: float = 0.0


class Move(ABC):
    """A stay of a result, picked up. `carried` says which of the layout's stays go with it."""

    carried: Mask
    title: str

    def __init__(self, result: Result, layout: Layout, stay: int) -> None:
        self.result, self.stay = result, layout.stays[stay]

    @abstractmethod
    def dragged(self, distance: float, pixel: float) -> Aim:
        """What a drag over this much time means."""

    @abstractmethod
    def nudged(self, aim: Aim, direction: int) -> Aim:
        """The next place, later for 1 and earlier for -1."""

    @abstractmethod
    def outcome(self, shift: Fraction) -> Result:
        """The checker's verdict on the move. This may be slow."""

    @abstractmethod
    def badge(self, shift: Fraction, outcome: Result) -> str:
        """The figure to show at the bar."""

    @abstractmethod
    def words(self, shift: Fraction, outcome: Result) -> str:
        """What the move would bring, in a sentence or two."""

    def _text(self, time: Fraction) -> str:
        return time_text(time, self.result.plan.unit)


class LoopMove(Move):
    """A whole route with all its vehicles. `bands` is None until someone has called `survey`."""

    def __init__(self, result: Result, layout: Layout, stay: int) -> None:
        super().__init__(result, layout, stay)
        self.route, self._cycle_time = self.stay.route.route, self.stay.route.cycle_time
        self.carried = layout.of_route(self.route)
        self.title = tr("Move {route}", route=self.route)
        self.bands: Bands | None = None
        self.old_start = start_of(result, self.route)

    def survey(self) -> Bands:
        """Find the free starts. This may be slow."""
        return Bands(safe_starts(self.result, self.route), self._cycle_time)

    def start(self, shift: Fraction) -> Fraction:
        """The route's start after this shift, within its lap."""
        return (self.old_start + shift) % self._cycle_time

    def aim_at(self, start: Fraction) -> Aim:
        """The aim at which the route has this start."""
        shift = start - self.old_start
        return Aim(shift, float(shift), float(shift))

    def dragged(self, distance: float, pixel: float) -> Aim:
        step = self.result.plan.active.effective_time_step
        wanted = self.old_start + Fraction(distance)
        start = round(wanted / step) * step
        # A band may be a single instant, which no hand could hit.
        free = self.bands.nearest(start) if self.bands else start
        return self.aim_at(free if abs(free - wanted) <= _MAGNET_PIXELS * pixel else start)

    def nudged(self, aim: Aim, direction: int) -> Aim:
        step = self.result.plan.active.effective_time_step
        return self.aim_at(self.old_start + aim.shift + direction * step)

    def outcome(self, shift: Fraction) -> Result:
        return with_start(self.result, self.route, self.start(shift))

    def badge(self, shift: Fraction, outcome: Result) -> str:
        text = tr("Start {time}", time=self._text(self.start(shift)))
        return text if outcome.schedule else tr("{start}: clash", start=text)

    def words(self, shift: Fraction, outcome: Result) -> str:
        if outcome.schedule is None:
            return sentence(outcome.findings[0], outcome.plan)
        start = self._text(self.start(shift))
        said = tr("{route} starts at {time}, and nobody waits.", route=self.route, time=start)
        if outcome.margin is None:
            return said
        return tr("{said} Tightest gap {gap}.", said=said, gap=self._text(outcome.margin))


class _Neighbour(NamedTuple):
    """Another bar on the machine. Its start counts from that of the held one."""

    start: Fraction
    time: Fraction
    name: str


class StepMove(Move):
    """One step of one piece. It passes a neighbour when their middles pass."""

    def __init__(self, result: Result, layout: Layout, stay: int) -> None:
        super().__init__(result, layout, stay)
        self.carried = np.arange(len(layout.stays)) == stay
        own = self.stay.step
        self.title = tr("Move {part} on {machine}", part=self.stay.route.name, machine=own.resource)
        others = [
            _Neighbour(other.step.start - own.start, other.step.time, other.route.name)
            for other in layout.stays_on(own.resource)
            if other.route is not self.stay.route
        ]
        if result.options.goal is not Goal.BATCH_CYCLE:
            # Without batches, a step can pass each of the others in either direction.
            cycle = layout.period
            others = [o._replace(start=o.start % cycle - b) for o in others for b in (0, cycle)]
        self._others = sorted(
            [*others, _Neighbour(Fraction(0), own.time, "")], key=lambda o: float(o.start)
        )
        self._places = {other.start: place for place, other in enumerate(self._others)}
        starts, times = np.array([(float(o.start), float(o.time)) for o in self._others]).T
        self._middles = starts + (times - float(own.time)) / 2

    def dragged(self, distance: float, pixel: float) -> Aim:
        if distance > 0:
            place = int(np.searchsorted(self._middles, distance, "right")) - 1
        else:
            place = int(np.searchsorted(self._middles, distance))
        return self._past(place)._replace(drawn=distance)

    def nudged(self, aim: Aim, direction: int) -> Aim:
        return self._past(min(max(self._places[aim.shift] + direction, 0), len(self._others) - 1))

    def outcome(self, shift: Fraction) -> Result:
        stay = self.stay
        return move_step(self.result, stay.route.name, stay.number, stay.step.start + shift)

    def badge(self, shift: Fraction, outcome: Result) -> str:
        old, new = self.stay.route.cycle_time, outcome.cycle_time or Fraction(0)
        sign = "+" if new > old else "\N{MINUS SIGN}"
        change = sign + self._text(abs(new - old)) if new != old else tr("as before")
        return tr("Cycle time {time} ({change})", time=self._text(new), change=change)

    def words(self, shift: Fraction, outcome: Result) -> str:
        part, machine = self.stay.route.name, self.stay.step.resource
        names = {"part": part, "machine": machine, "other": self._others[self._places[shift]].name}
        if not shift:
            return tr("{part} keeps its place on {machine}. Move it past another step.", **names)
        if shift > 0:
            said = tr("{part} comes after {other} on {machine}.", **names)
        else:
            said = tr("{part} comes before {other} on {machine}.", **names)
        if outcome.pallets != self.result.pallets:
            said = tr("{said} Pallets: {pallets}.", said=said, pallets=outcome.pallets)
        return f"{said} {self.badge(shift, outcome)}."

    def _past(self, place: int) -> Aim:
        start, time, _ = self._others[place]
        if start > 0:
            return Aim(start, float(start + time - self.stay.step.time), float(start + time))
        return Aim(start, float(start), float(start))


def pick_up(result: Result, layout: Layout, stay: int) -> Move:
    """The move that suits the kind of plan."""
    return (LoopMove if result.options.kind is Kind.LOOPS else StepMove)(result, layout, stay)


def start_of(result: Result, route: str) -> Fraction:
    """When a loop's first vehicle leaves, within its lap."""
    assert result.schedule
    leader = first_vehicles(result.schedule)[route]
    return leader.steps[0].start % leader.cycle_time


def with_pin(plan: Plan, route: str, start: Fraction | None) -> Plan:
    """The plan with a route pinned to this start, or set free."""
    return edits.replace_route(plan, route, replace(edits.route_named(plan, route), start=start))
