"""Writes start times as text, and reads and checks those that are typed. Free of Qt."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from taktplan.model import InputError, Options, Plan, Result, Schedule, ScheduledRoute
from taktplan.solve import verify
from taktplan.solve.loops import verify_starts
from taktplan_desktop.wording.routes import first_vehicles
from taktplan_desktop.wording.values import TIME


def start_lines(plan: Plan, schedule: Schedule | None) -> dict[str, str]:
    """Each route's start to begin from: the schedule's, or its pin, or 0."""
    starts = {route.name: route.start or Fraction(0) for route in plan.active.routes}
    starts |= _starts(schedule) if schedule else {}
    return {name: TIME.show(start, plan.notation) for name, start in starts.items()}


def check_starts(
    plan: Plan, options: Options, lines: Mapping[str, str], times_of: Schedule | None
) -> Result:
    """Judge a start for each route, with the planned times or with those of a schedule."""
    starts = {}
    for name, text in lines.items():
        try:
            starts[name] = TIME.read(text, plan.notation)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    if times_of is None:
        return verify_starts(plan, list(starts.values()), options)
    old = _starts(times_of)
    moved = (_shifted(route, starts[route.route] - old[route.route]) for route in times_of.routes)
    return verify(plan, Schedule(tuple(moved)), options)


def _starts(schedule: Schedule) -> dict[str, Fraction]:
    return {route: first.steps[0].start for route, first in first_vehicles(schedule).items()}


def _shifted(route: ScheduledRoute, shift: Fraction) -> ScheduledRoute:
    return replace(route, steps=tuple(replace(s, start=s.start + shift) for s in route.steps))
