"""An operator's round: the tasks of one cycle in order, with the walking and waiting between."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from taktplan.language import template, tr
from taktplan.model import Plan, Schedule, ScheduledStep, TaskKind
from taktplan.model.times import NO_TIME

_LABELS = {
    TaskKind.CHANGEOVER: template("Change over {here}"),
    TaskKind.LOAD: template("Load {here}"),
    TaskKind.ATTEND: template("Work {here}"),
    TaskKind.UNLOAD: template("Unload {here}"),
    TaskKind.CARRY: template("Carry to {there}"),
}
_ROLES = {
    TaskKind.CHANGEOVER: template("{operator} (change over)"),
    TaskKind.LOAD: template("{operator} (load)"),
    TaskKind.ATTEND: template("{operator} (work)"),
    TaskKind.UNLOAD: template("{operator} (unload)"),
    TaskKind.CARRY: template("{operator} (carry)"),
}
_TITLES = {
    TaskKind.CHANGEOVER: template("Change over {here} to {piece}"),
    TaskKind.LOAD: template("Load {piece} on {here}"),
    TaskKind.ATTEND: template("Work on {piece} at {here}"),
    TaskKind.UNLOAD: template("Unload {piece} from {here}"),
    TaskKind.CARRY: template("Carry {piece} from {here} to {there}"),
}


class Duty(NamedTuple):
    """A task in a round. It begins at `origin` within the first cycle, and ends at `destination`.

    `piece` is an index into the schedule's routes, `name` is that route's, and `step` counts from
    0. Afterwards the operator takes a `walk` to the `next_place`, and has a `wait` there.
    """

    operator: str
    kind: TaskKind
    piece: int
    name: str
    step: int
    origin: str
    destination: str
    start: Fraction
    time: Fraction
    walk: Fraction
    next_place: str = ""
    wait: Fraction = NO_TIME

    @property
    def end(self) -> Fraction:
        """When the task is done."""
        return self.start + self.time

    @property
    def title(self) -> str:
        """Like: Load Hub on Lathe."""
        return tr(_TITLES[self.kind], piece=self.name, here=self.origin, there=self.destination)

    @property
    def label(self) -> str:
        """Like: Load Lathe."""
        return tr(_LABELS[self.kind], here=self.origin, there=self.destination)


def rounds(schedule: Schedule, floor: Plan | None) -> dict[str, list[Duty]]:
    """Each operator's duties by time, which may be none. `floor` is a plan with floor rules."""
    if floor is None or not floor.has_operators:
        return {}
    found: dict[str, list[Duty]] = {name: [] for name in floor.operator_names}
    for duty in sorted(_duties(schedule), key=lambda duty: duty.start):
        found[duty.operator].append(duty)
    return {name: list(_joined(own, schedule.cycle_time)) for name, own in found.items()}


def from_its_beginning(duties: Sequence[Duty], cycle_time: Fraction) -> list[Duty]:
    """A round that ends with its longest wait, as standard work is written. Starts keep rising."""
    last = max(reversed(range(len(duties))), key=lambda n: (duties[n].wait, duties[n].walk > 0))
    first = (last + 1) % len(duties)
    return [*duties[first:], *(d._replace(start=d.start + cycle_time) for d in duties[:first])]


def machine_time(schedule: Schedule, duty: Duty) -> tuple[Fraction, Fraction]:
    """The unattended work that a duty sets going: how long after its end it begins, and its time.

    A carry sets the next step going, unless somebody loads or attends that.
    """
    steps = schedule.routes[duty.piece].steps
    step = steps[duty.step]
    if duty.kind is TaskKind.LOAD:
        return NO_TIME, step.time
    if duty.kind is TaskKind.CARRY:
        following = steps[duty.step + 1]
        if not any(task.kind in (TaskKind.LOAD, TaskKind.ATTEND) for task in following.tasks):
            carry = next(task for task in step.tasks if task.kind is TaskKind.CARRY)
            return following.start + following.load - carry.start - carry.time, following.time
    return NO_TIME, NO_TIME


def crew_text(crew: Sequence[tuple[TaskKind, str]]) -> str:
    """Who does these tasks. Like: A, or: A (load), B (unload)."""
    names = {name for _, name in crew}
    if len(names) == 1 and all(
        kind not in (TaskKind.CHANGEOVER, TaskKind.CARRY) for kind, _ in crew
    ):
        return names.pop()
    return ", ".join(tr(_ROLES[kind], operator=name) for kind, name in crew)


def crew_of(step: ScheduledStep) -> tuple[tuple[TaskKind, str], ...]:
    """The kind and the operator of each of a step's tasks, in order."""
    return tuple((t.kind, t.operator) for t in sorted(step.tasks, key=lambda task: task.start))


def _duties(schedule: Schedule) -> Iterator[Duty]:
    for piece, route in enumerate(schedule.routes):
        for number, step in enumerate(route.steps):
            for task in step.tasks:
                there = route.steps[number + (task.kind is TaskKind.CARRY)].resource
                what = task.operator, task.kind, piece, route.name, number
                start = task.start % route.cycle_time
                yield Duty(*what, step.resource, there, start, task.time, task.walk)


def _joined(duties: Sequence[Duty], cycle_time: Fraction) -> Iterator[Duty]:
    again = (first._replace(start=first.start + cycle_time) for first in duties[:1])
    for duty, following in pairwise((*duties, *again)):
        wait = following.start - duty.end - duty.walk
        yield duty._replace(next_place=following.origin, wait=wait)
