"""Starts or an order that the planner types, as lines of text and as a verdict. Free of Qt."""

import csv
import io
from collections import defaultdict, deque
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import count

from taktplan.model import InputError, Kind, Options, Plan, Result, Schedule, ScheduledRoute
from taktplan.solve import verify, verify_order
from taktplan.solve.loops import verify_starts
from taktplan_desktop.cells import TIME, natural_order
from taktplan_desktop.language import tr
from taktplan_desktop.routes import first_vehicles


def start_lines(plan: Plan, schedule: Schedule | None) -> dict[str, str]:
    """Each route's start to begin from: the schedule's, or its pin, or 0."""
    starts = {route.name: route.start or Fraction(0) for route in plan.active.routes}
    starts |= _starts(schedule) if schedule else {}
    return {name: TIME.show(start, plan.unit) for name, start in starts.items()}


def check_starts(
    plan: Plan, options: Options, lines: Mapping[str, str], times_of: Schedule | None
) -> Result:
    """Judge a start for each route, with the planned times or with those of a schedule."""
    starts = {}
    for name, text in lines.items():
        try:
            starts[name] = TIME.read(text, plan.unit)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    if times_of is None:
        return verify_starts(plan, list(starts.values()), options)
    old = _starts(times_of)
    moved = (_shifted(route, starts[route.route] - old[route.route]) for route in times_of.routes)
    return verify(plan, Schedule(tuple(moved)), options)


def order_lines(plan: Plan, schedule: Schedule | None) -> dict[str, str]:
    """Each machine's parts to begin from: in the schedule's order, or else in the plan's."""
    visits = _visits(plan)
    if schedule:
        starts = [float(step.start) for route in schedule.routes for step in route.steps]
        for queue in visits.values():
            queue.sort(key=lambda visit: starts[visit[0] - 1])
    machines = sorted(visits, key=natural_order)
    return {machine: ", ".join(_quoted(n) for _, n in visits[machine]) for machine in machines}


def check_order(plan: Plan, options: Options, lines: Mapping[str, str]) -> Result:
    """Time an order in which each machine lists its parts, or its steps by their numbers."""
    visits = _visits(plan)
    groups = [_group(machine, text, visits[machine]) for machine, text in lines.items()]
    return verify_order(plan, groups, options)


def _starts(schedule: Schedule) -> dict[str, Fraction]:
    return {route: first.steps[0].start for route, first in first_vehicles(schedule).items()}


def _shifted(route: ScheduledRoute, shift: Fraction) -> ScheduledRoute:
    return replace(route, steps=tuple(replace(s, start=s.start + shift) for s in route.steps))


def _visits(plan: Plan) -> dict[str, list[tuple[int, str]]]:
    """For each machine: its steps' numbers, from 1 and route by route, with their pieces."""
    visits, numbers = defaultdict(list), count(1)
    for route in plan.active.routes:
        for piece in route.copy_names(Kind.SHOP):
            for step in route.steps:
                visits[step.resource].append((next(numbers), piece))
    return visits


def _quoted(name: str) -> str:
    return '"{}"'.format(name.replace('"', '""')) if set(name) & set(',"') else name


def _group(machine: str, text: str, visits: list[tuple[int, str]]) -> list[int]:
    """A piece that comes twice is named twice, and its steps follow in their own order."""
    waiting: dict[str, deque[int]] = defaultdict(deque)
    for number, piece in visits:
        waiting[piece].append(number)
    left = dict(visits)
    spellings = {piece.casefold(): piece for piece in waiting}
    numbers = {str(number): number for number in left}
    group = []
    for word in _words(text):
        piece = word if word in waiting else spellings.get(word.casefold(), "")
        if not piece and word not in numbers:
            raise InputError(tr('"{word}" has no step on {machine}.', word=word, machine=machine))
        step = next(iter(waiting[piece]), 0) if piece else numbers[word]
        if step not in left:
            raise InputError(tr('{machine} has "{word}" too often.', word=word, machine=machine))
        waiting[left.pop(step)].remove(step)
        group.append(step)
    if left:
        missing = next(iter(left.values()))
        raise InputError(tr('{machine} lacks "{part}".', machine=machine, part=missing))
    return group


def _words(text: str) -> list[str]:
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), skipinitialspace=True))
    except csv.Error:
        raise InputError(tr("Write the parts with commas between them.")) from None
    return [word.strip() for row in rows for word in row if word.strip()]
