"""A schedule as timetables: plain rows for spreadsheets and for paper.

Each step has one row, with the cycle time after which it recurs. The period of a whole system is
never written out, as it can be astronomical.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from taktplan.model import InputError, Result, Unit

Table = list[tuple[str | int | Fraction, ...]]


class Stop(NamedTuple):
    """One step of one vehicle or piece. `step` counts along its route from 1."""

    route: str
    step: int
    resource: str
    start: Fraction
    end: Fraction
    cycle_time: Fraction


def stops_by_route(result: Result) -> dict[str, list[Stop]]:
    """For each vehicle or piece, one lap or one way through the shop."""
    routes: dict[str, list[Stop]] = {}
    for stop in _stops(result):
        routes.setdefault(stop.route, []).append(stop)
    return routes


def stops_by_resource(result: Result) -> dict[str, list[Stop]]:
    """For each resource, who comes when: every step's first start from time 0 on, in order."""
    resources: dict[str, list[Stop]] = {}
    for stop in _stops(result):
        start = stop.start % stop.cycle_time
        first = stop._replace(start=start, end=start + stop.end - stop.start)
        resources.setdefault(stop.resource, []).append(first)
    return {name: sorted(stops, key=lambda stop: stop.start) for name, stops in resources.items()}


def timetables(result: Result) -> dict[str, Table]:
    """Both timetables by their titles, each under a row of headings."""
    times = _time_headings(result.plan.unit)
    by_route: Table = [("route", "step", "resource", *times)]
    by_route += (tuple(stop) for stops in stops_by_route(result).values() for stop in stops)
    by_resource: Table = [("resource", "route", "step", *times)]
    by_resource += (
        (stop.resource, stop.route, stop.step, stop.start, stop.end, stop.cycle_time)
        for stops in stops_by_resource(result).values()
        for stop in stops
    )
    return {"By route": by_route, "By resource": by_resource}


def _time_headings(unit: Unit) -> list[str]:
    return [f"{words} [{unit}]" if unit else words for words in ("from", "to", "repeats every")]


def _stops(result: Result) -> Iterator[Stop]:
    # A result, unlike a bare schedule, has been through the checker.
    if result.schedule is None:
        raise InputError("There is no schedule to make a timetable of. Solve the plan first.")
    for route in result.schedule.routes:
        for number, step in enumerate(route.steps, 1):
            yield Stop(route.name, number, step.resource, step.start, step.end, route.cycle_time)
