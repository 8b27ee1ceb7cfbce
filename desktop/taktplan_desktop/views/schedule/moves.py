"""The base class for moving a bar, and the move that shifts a loop's start. Free of Qt."""

from abc import ABC, abstractmethod
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from taktplan.language import tr
from taktplan.model import Plan, Result
from taktplan.model.editing import edits
from taktplan.reports.wording.formatting import time_text
from taktplan.reports.wording.sentences import sentence
from taktplan.solve.loops import safe_starts, with_start
from taktplan_desktop.diagrams.gantt.layout import Layout
from taktplan_desktop.diagrams.gantt.spans import Mask
from taktplan_desktop.views.schedule.free_starts import FreeStarts
from taktplan_desktop.wording.routes import first_vehicles

_MAGNET_PIXELS = 6


class MoveTarget(NamedTuple):
    """Where a held bar is going. The three times count from where it began.

    `shift` is what the solver is asked, `drawn` where the bar shows, and `mark` where it lands.
    `machine` is set if a step is to leave the one that it is on.
    """

    shift: Fraction = Fraction(0)
    drawn: float = 0.0
    mark: float = 0.0
    machine: str | None = None

    def asks_the_same(self, other: "MoveTarget") -> bool:
        """Whether both lead to one schedule, wherever the bar shows."""
        return (self.shift, self.machine) == (other.shift, other.machine)


class BarMove(ABC):
    """A stay of a result, picked up. `carried` says which of the layout's stays go with it.

    `machines` are those that a step with floor rules can be put on.
    """

    carried: Mask
    machines: tuple[str, ...] = ()

    def __init__(self, result: Result, layout: Layout, stay: int) -> None:
        self.result, self.stay = result, layout.stays[stay]

    @abstractmethod
    def title(self, aim: MoveTarget) -> str:
        """The name of the undo step."""

    @abstractmethod
    def dragged(self, distance: float, pixel: float, machine: str | None = None) -> MoveTarget:
        """What a drag over this much time means, if it ends on this machine's row."""

    @abstractmethod
    def nudged(self, aim: MoveTarget, direction: int) -> MoveTarget:
        """The next place, later for 1 and earlier for -1."""

    @abstractmethod
    def outcome(self, aim: MoveTarget) -> Result:
        """The checker's verdict on the move. This may be slow."""

    @abstractmethod
    def badge(self, aim: MoveTarget, outcome: Result) -> str:
        """The figure to show at the bar."""

    @abstractmethod
    def words(self, aim: MoveTarget, outcome: Result) -> str:
        """What the move would bring, in a sentence or two."""

    def _text(self, time: Fraction) -> str:
        return time_text(time, self.result.plan.notation)


class LoopMove(BarMove):
    """A route with all its vehicles. `bands` is None until `find_free_starts` has run."""

    def __init__(self, result: Result, layout: Layout, stay: int) -> None:
        super().__init__(result, layout, stay)
        self.route, self._cycle_time = self.stay.route.route, self.stay.route.cycle_time
        self.carried = layout.of_route(self.route)
        self.bands: FreeStarts | None = None
        self.old_start = start_of(result, self.route)

    def find_free_starts(self) -> FreeStarts:
        """Find the free starts. This may be slow."""
        return FreeStarts(safe_starts(self.result, self.route), self._cycle_time)

    def start(self, shift: Fraction) -> Fraction:
        """The route's start after this shift, within its lap."""
        return (self.old_start + shift) % self._cycle_time

    def aim_at(self, start: Fraction) -> MoveTarget:
        """The aim at which the route has this start."""
        shift = start - self.old_start
        return MoveTarget(shift, float(shift), float(shift))

    def title(self, aim: MoveTarget) -> str:
        return tr("Move {route}", route=self.route)

    def dragged(self, distance: float, pixel: float, machine: str | None = None) -> MoveTarget:
        step = self.result.plan.active.effective_time_step
        wanted = self.old_start + Fraction(distance)
        start = round(wanted / step) * step
        # A band may be a single instant, which no hand could hit.
        free = self.bands.nearest(start) if self.bands else start
        return self.aim_at(free if abs(free - wanted) <= _MAGNET_PIXELS * pixel else start)

    def nudged(self, aim: MoveTarget, direction: int) -> MoveTarget:
        step = self.result.plan.active.effective_time_step
        return self.aim_at(self.old_start + aim.shift + direction * step)

    def outcome(self, aim: MoveTarget) -> Result:
        return with_start(self.result, self.route, self.start(aim.shift))

    def badge(self, aim: MoveTarget, outcome: Result) -> str:
        time = self._text(self.start(aim.shift))
        if outcome.schedule:
            return tr("Start {time}", time=time)
        return tr("Start {time}: clash", time=time)

    def words(self, aim: MoveTarget, outcome: Result) -> str:
        if outcome.schedule is None:
            return sentence(outcome.findings[0], outcome.plan)
        start = self._text(self.start(aim.shift))
        said = tr("{route} starts at {time}, and nobody waits.", route=self.route, time=start)
        if outcome.margin is None:
            return said
        return said + " " + tr("Tightest gap {gap}.", gap=self._text(outcome.margin))


def start_of(result: Result, route: str) -> Fraction:
    """When a loop's first vehicle leaves, within its lap."""
    assert result.schedule
    leader = first_vehicles(result.schedule)[route]
    return leader.steps[0].start % leader.cycle_time


def with_pin(plan: Plan, route: str, start: Fraction | None) -> Plan:
    """The plan with a route pinned to this start, or set free."""
    return edits.replace_route(plan, route, replace(edits.route_named(plan, route), start=start))
