"""Timetables of loops as rows of a list. This runs on a worker, and is free of Qt."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import takewhile
from random import Random
from typing import NamedTuple

from taktplan.engine.run import Stop
from taktplan.language import tr, tr_count, tr_in
from taktplan.model import Plan, Result, ScheduledRoute
from taktplan.model.releases import Copies
from taktplan.reports.wording.formatting import time_text
from taktplan.solve.loops import Catalogue
from taktplan_desktop.views.alternatives.frozen_rows import around_frozen
from taktplan_desktop.wording.routes import first_vehicles

# Pairs of integers compare far faster than fractions.
Timing = tuple[tuple[int, int], ...]

_LONGEST_PAGE, _SHORTEST_PAGE = 50, 10
# Each row is checked, so a page of a large plan has fewer.
_STEPS_PER_PAGE = 50_000
_MOST_CHANGES = 8


class TimetableRow(NamedTuple):
    """A checked timetable with its number in the list, from 1, and each route's start."""

    number: int
    result: Result
    starts: tuple[Fraction, ...]


def page_size(plan: Plan) -> int:
    """How many rows to make at a time."""
    steps = sum(route.vehicles * len(route.steps) for route in plan.active.routes)
    fitting = _STEPS_PER_PAGE // max(steps, 1) // _SHORTEST_PAGE * _SHORTEST_PAGE
    return max(_SHORTEST_PAGE, min(_LONGEST_PAGE, fitting))


def page(
    catalogue: Catalogue, indexes: Sequence[int], frozen: Mapping[str, Copies], stop: Stop
) -> list[TimetableRow]:
    """The entries with these indexes, except those that move a frozen route."""
    wanted = takewhile(lambda _: not stop(), indexes)
    results = ((index, around_frozen(catalogue[index], frozen)) for index in wanted)
    return [
        TimetableRow(index + 1, result, starts_of(result)) for index, result in results if result
    ]


def sample(total: int, size: int, draw: int) -> list[int]:
    """Indexes from all over a list, one from each of `size` stretches. A `draw` always repeats."""
    dice, size = Random(draw), min(size, total)
    return [dice.randrange(total * n // size, total * (n + 1) // size) for n in range(size)]


def starts_of(result: Result | None) -> tuple[Fraction, ...]:
    """When each route's first vehicle begins its lap."""
    return tuple(route.steps[0].start for route in _leaders(result))


def times_of(result: Result | None) -> Timing:
    """The time of every step of the plan, as scheduled."""
    return tuple(s.time.as_integer_ratio() for route in _leaders(result) for s in route.steps)


def changes_text(result: Result) -> str:
    """Which times a timetable changes, and by how much."""
    changes = list(_changes(result))
    if len(changes) > _MOST_CHANGES:
        changes[_MOST_CHANGES:] = [
            tr_count("{count} more", "{count} more", len(changes) - _MOST_CHANGES)
        ]
    return ", ".join(changes) or tr_in("changes", "None")


def _changes(result: Result) -> Iterator[str]:
    for route, leader in zip(result.plan.active.routes, _leaders(result), strict=True):
        for planned, step in zip(route.steps, leader.steps, strict=True):
            if change := step.time - planned.time_for(result.options):
                sign = "+" if change > 0 else "\N{MINUS SIGN}"
                yield tr(
                    "{route} {change} at {resource}",
                    route=route.name,
                    change=sign + time_text(abs(change), result.plan.notation),
                    resource=step.resource,
                )


def _leaders(result: Result | None) -> list[ScheduledRoute]:
    return list(first_vehicles(result.schedule).values()) if result and result.schedule else []
