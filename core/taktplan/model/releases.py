"""A release is the schedule in force. This is the one place that says what differs from it."""

import hashlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import NamedTuple, Protocol

from taktplan.language import tr
from taktplan.model.errors import InputError
from taktplan.model.plan import Plan
from taktplan.model.schedule import Schedule, ScheduledRoute, ScheduledStep
from taktplan.model.validation.fields import require_count
from taktplan.model.validation.type_checks import require_types

Copies = tuple[ScheduledRoute, ...]


@dataclass(frozen=True)
class Release:
    """A schedule that people work to, with the plan that it was made for."""

    number: int
    valid_from: date
    plan: Plan
    schedule: Schedule

    def __post_init__(self) -> None:
        require_count(self, "number")
        require_types(self)
        if isinstance(self.valid_from, datetime):
            object.__setattr__(self, "valid_from", self.valid_from.date())
        if any(not copy.steps or copy.cycle_time <= 0 for copy in self.schedule.routes):
            raise InputError(tr("Every route of a release needs steps and a cycle time above 0."))

    @cached_property
    def digest(self) -> str:
        """Tells this release's timetable from any other, whatever their numbers and dates."""
        rows = [
            (c.route, str(c.cycle_time), s.resource, str(s.start), str(s.time), s.place)
            for c in self.schedule.routes
            for s in c.steps
        ]
        return hashlib.sha256(ascii(rows).encode()).hexdigest()[:16]


class Difference(NamedTuple):
    """A route's vehicles or lots, `old` as released against `new`. A new route has no `old`."""

    route: str
    old: Copies
    new: Copies


class _Scheduled(Protocol):
    @property
    def schedule(self) -> Schedule | None: ...


def differences(release: Release, result: _Scheduled) -> tuple[Difference, ...]:
    """The result's routes that are new or differ, and then the released ones that are gone."""
    if result.schedule is None:
        return ()
    old, new = by_route(release.schedule), by_route(result.schedule)
    pairs = (Difference(name, old.get(name, ()), new.get(name, ())) for name in {**new, **old})
    return tuple(pair for pair in pairs if not unchanged(pair.old, pair.new))


def by_route(schedule: Schedule) -> Mapping[str, Copies]:
    """Each route's vehicles or lots, by the route's name."""
    copies = defaultdict(list)
    for copy in schedule.routes:
        copies[copy.route].append(copy)
    return {name: tuple(own) for name, own in copies.items()}


def frozen_routes(plan: Plan, held: Schedule | None) -> Mapping[str, Copies]:
    """What the plan's frozen routes are held to. One that `held` lacks is still free."""
    names = [route.name for route in plan.active.routes if route.frozen]
    copies = by_route(held) if held and names else {}
    return {name: copies[name] for name in names if name in copies}


def unchanged(old: Sequence[ScheduledRoute], new: Sequence[ScheduledRoute]) -> bool:
    """Whether each vehicle or lot has the same cycle time, resources, places, starts and times."""
    return len(old) == len(new) and all(map(_same_copy, old, new))


def _same_copy(old: ScheduledRoute, new: ScheduledRoute) -> bool:
    if old.cycle_time != new.cycle_time or len(old.steps) != len(new.steps):
        return False
    if old.steps == new.steps:
        return True
    # A whole number of cycles later, it is the same timetable.
    if (shift := new.steps[0].start - old.steps[0].start) % old.cycle_time:
        return False
    return all(
        before.start + shift == after.start
        and _stay(before) == _stay(after)
        and [(t.kind, t.operator, t.start + shift, t.time) for t in before.tasks]
        == [(t.kind, t.operator, t.start, t.time) for t in after.tasks]
        for before, after in zip(old.steps, new.steps, strict=True)
    )


def _stay(step: ScheduledStep) -> tuple[object, ...]:
    # When a resource gets a second place, the one that it had becomes place 1.
    times = step.time, step.changeover, step.load, step.unload, step.transport
    return step.resource, step.place or 1, times
