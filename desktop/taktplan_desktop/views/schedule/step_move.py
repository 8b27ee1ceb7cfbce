"""Moving a shop's step: past others on its machine, or to another machine. Free of Qt."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from taktplan.language import tr
from taktplan.model import Goal, Result, Severity
from taktplan.model.editing import edits
from taktplan.reports.wording.sentences import sentence, verdict
from taktplan.solve import move_step
from taktplan_desktop.diagrams.gantt.layout import Grouping, Layout
from taktplan_desktop.views.schedule.moves import BarMove, MoveTarget


class _Neighbour(NamedTuple):
    """Another bar on a machine. Its start counts from that of the held one."""

    start: Fraction
    time: Fraction
    name: str


class _Queue:
    """The places among one machine's steps. The held one passes another when their middles pass.

    `machine` is None for the one that the step is on.
    """

    def __init__(self, others: list[_Neighbour], time: Fraction, machine: str | None) -> None:
        self._others = others = sorted(others, key=lambda other: float(other.start))
        self._time, self._machine = time, machine
        self._middles = np.array([float(o.start) + float(o.time - time) / 2 for o in others])
        self._home = sum(other.start < 0 for other in others)
        # On another machine, a step may begin at the very moment that the held one does.
        shortest = min((other.time for other in others if other.time), default=Fraction(0))
        self._hair = shortest / 8 if machine else Fraction(0)
        self._places: dict[Fraction, int] = {}

    def at(self, distance: float) -> MoveTarget:
        """The place of a bar that is drawn this much later."""
        place = np.searchsorted(self._middles, distance, "right" if distance > 0 else "left")
        return self._aim(int(place))._replace(drawn=distance)

    def beside(self, aim: MoveTarget, direction: int) -> MoveTarget:
        """The next place, later for 1 and earlier for -1."""
        return self._aim(min(max(self._place(aim) + direction, 0), len(self._others)))

    def neighbour(self, aim: MoveTarget) -> tuple[str, bool] | None:
        """The step by which to tell a place, and whether the place is after it."""
        place = self._place(aim)
        after = place > self._home or place == self._home > 0
        return (self._others[place - after].name, after) if self._others else None

    def _place(self, aim: MoveTarget) -> int:
        return self._places.get(aim.shift, self._home)

    def _aim(self, place: int) -> MoveTarget:
        if place > self._home:
            start, time, _ = self._others[place - 1]
            aim = MoveTarget(
                start + self._hair, float(start + time - self._time), float(start + time)
            )
        elif place < self._home or (place < len(self._others) and not self._others[place].start):
            start = self._others[place].start
            aim = MoveTarget(start - self._hair, float(start), float(start))
        else:
            # It lands where it is, unless the step before it is still at work there.
            ends = (other.start + other.time for other in self._others[:place][-1:])
            aim = MoveTarget(mark=float(max([Fraction(0), *ends])))
        self._places[aim.shift] = place
        return aim._replace(machine=self._machine)


class StepMove(BarMove):
    """One step of one piece. Its `machines` are in the order of their rows."""

    def __init__(self, result: Result, layout: Layout, stay: int) -> None:
        super().__init__(result, layout, stay)
        self.carried = np.arange(len(layout.stays)) == stay
        self._layout, own = layout, self.stay.step
        part = edits.route_named(result.lot_plan, self.stay.route.route)
        step, size = part.steps[self.stay.number], part.lot_size or 1
        choices = layout.choices(self.stay)
        self._times = {c.resource: step.work(c, size, result.options) for c in choices}
        self._times[own.resource] = own.time
        by_row = layout.resource_row if layout.grouping is Grouping.RESOURCE else None
        self.machines = tuple(sorted(self._times, key=by_row) if by_row else self._times)
        self._queues: dict[str | None, _Queue] = {}

    def time_on(self, machine: str) -> Fraction:
        """How long the step takes on one of its machines."""
        return self._times[machine]

    def next_machine(self, aim: MoveTarget, direction: int) -> str:
        """The machine below the aim's for 1 and above it for -1, or the same if there is none."""
        place = self.machines.index(aim.machine or self.stay.step.resource) + direction
        return self.machines[min(max(place, 0), len(self.machines) - 1)]

    def title(self, aim: MoveTarget) -> str:
        if aim.machine:
            return tr("Move {part} to {machine}", **self._names(aim))
        return tr("Move {part} on {machine}", **self._names(aim))

    def dragged(self, distance: float, pixel: float, machine: str | None = None) -> MoveTarget:
        another = machine in self._times and machine != self.stay.step.resource
        return self._queue(machine if another else None).at(distance)

    def nudged(self, aim: MoveTarget, direction: int) -> MoveTarget:
        return self._queue(aim.machine).beside(aim, direction)

    def outcome(self, aim: MoveTarget) -> Result:
        stay = self.stay
        start = stay.step.start + aim.shift
        return move_step(self.result, stay.route.name, stay.number, start, resource=aim.machine)

    def badge(self, aim: MoveTarget, outcome: Result) -> str:
        old, new = self.stay.route.cycle_time, outcome.cycle_time
        if new is None:
            return tr("Not possible")
        if new == old:
            return tr("Cycle time {time} (as before)", time=self._text(new))
        change = ("+" if new > old else "\N{MINUS SIGN}") + self._text(abs(new - old))
        return tr("Cycle time {time} ({change})", time=self._text(new), change=change)

    def words(self, aim: MoveTarget, outcome: Result) -> str:
        if outcome.schedule is None:
            problems = (f for f in outcome.findings if f.severity is Severity.PROBLEM)
            return next((sentence(f, outcome.plan) for f in problems), verdict(outcome))
        if aim.asks_the_same(MoveTarget()):
            names = self._names(aim)
            return tr("{part} keeps its place on {machine}. Move it past another step.", **names)
        said = self._place_words(aim)
        if outcome.pallets != self.result.pallets:
            said += " " + tr("Pallets: {pallets:,}.", pallets=outcome.pallets or 0)
        return f"{said} {self.badge(aim, outcome)}."

    def _place_words(self, aim: MoveTarget) -> str:
        names, neighbour = self._names(aim), self._queue(aim.machine).neighbour(aim)
        if neighbour is None:
            return tr("{part} moves to {machine}.", **names)
        other, after = neighbour
        if after:
            return tr("{part} comes after {other} on {machine}.", other=other, **names)
        return tr("{part} comes before {other} on {machine}.", other=other, **names)

    def _names(self, aim: MoveTarget) -> dict[str, str]:
        return {"part": self.stay.route.name, "machine": aim.machine or self.stay.step.resource}

    def _queue(self, machine: str | None) -> _Queue:
        if machine not in self._queues:
            name = machine or self.stay.step.resource
            time = self.stay.step.load + self._times[name]
            self._queues[machine] = _Queue(self._neighbours(name), time, machine)
        return self._queues[machine]

    def _neighbours(self, machine: str) -> list[_Neighbour]:
        others = [
            _Neighbour(
                other.step.start - self.stay.step.start,
                other.step.end - other.step.start,
                other.route.name,
            )
            for other in self._layout.stays_on(machine)
            if other.route is not self.stay.route
        ]
        if self.result.options.goal is Goal.BATCH_CYCLE:
            return others
        # Without batches, a step can pass each of the others in either direction.
        cycle = self._layout.period
        return [o._replace(start=o.start % cycle - back) for o in others for back in (0, cycle)]
