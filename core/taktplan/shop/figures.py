"""What can be read off a shop's schedule: its bottleneck and its critical circuit."""

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from math import lcm
from typing import NamedTuple

from taktplan.model import Finding, Goal, Place, Plan, Result, Schedule, Severity


class _Stay(NamedTuple):
    """A step in whole numbers."""

    start: int
    end: int
    piece: int
    step: int


def with_figures(result: Result) -> Result:
    """The result with findings on what limits it."""
    found = list(result.findings)
    if result.schedule:
        known = {finding.code for finding in found}
        found += (f for f in _limits(result.schedule, result.options.goal) if f.code not in known)
    if _has_loop_settings(result.plan):
        found.append(Finding("loop-settings-ignored", severity=Severity.WARNING))
    return replace(result, findings=tuple(found))


def steps_finding(code: str, steps: list[tuple[str, Place, str]], severity: Severity) -> Finding:
    """A finding about steps, each given by its piece's name, its place and its resource."""
    names, places, resources = zip(*steps, strict=True)
    return Finding(
        code,
        severity=severity,
        routes=tuple(dict.fromkeys(names)),
        resources=tuple(dict.fromkeys(resources)),
        places=places,
        figures={"steps": len(steps)},
    )


def _limits(schedule: Schedule, goal: Goal) -> list[Finding]:
    times = (
        t for route in schedule.routes for step in route.steps for t in (step.start, step.time)
    )
    scale = lcm(schedule.cycle_time.denominator, *{time.denominator for time in times})
    routes, machines = _stays(schedule, scale)
    loads = {name: sum(stay.end - stay.start for stay in stays) for name, stays in machines.items()}
    most = max(loads.values())
    busiest = tuple(name for name, load in loads.items() if load == most)
    figures = {"load": Fraction(most, scale)}
    found = [Finding("bottleneck", severity=Severity.NOTE, resources=busiest, figures=figures)]
    period = int(schedule.cycle_time * scale)
    if (
        circuit := machines[busiest[0]]
        if most == period
        else _tight_circuit(routes, machines, period, goal)
    ):
        steps = [(schedule.routes[stay.piece], stay.step) for stay in circuit]
        named = [(r.name, Place(r.route, step), r.steps[step].resource) for r, step in steps]
        found.append(steps_finding("critical-circuit", named, Severity.NOTE))
    return found


def _stays(schedule: Schedule, scale: int) -> tuple[list[list[_Stay]], dict[str, list[_Stay]]]:
    routes: list[list[_Stay]] = []
    machines = defaultdict(list)
    for piece, route in enumerate(schedule.routes):
        routes.append([])
        for index, step in enumerate(route.steps):
            start = step.start.numerator * (scale // step.start.denominator)
            end = start + step.time.numerator * (scale // step.time.denominator)
            routes[-1].append(_Stay(start, end, piece, index))
            machines[step.resource].append(routes[-1][-1])
    return routes, machines


def _tight_circuit(
    routes: list[list[_Stay]], machines: dict[str, list[_Stay]], period: int, goal: Goal
) -> list[_Stay]:
    """Steps that each begin the instant that the one before ends, all the way round."""
    batch = goal is Goal.BATCH_CYCLE
    tight: TopologicalSorter[_Stay] = TopologicalSorter()
    for stays in routes:
        for before, stay in pairwise(stays):
            if stay.start == before.end:
                tight.add(stay, before)
        if not batch and (stays[-1].end - stays[0].start) % period == 0:
            tight.add(stays[0], stays[-1])
    for stays in machines.values():
        ring = sorted(stays, key=lambda stay: stay.start if batch else stay.start % period)
        for before, stay in pairwise([*ring, ring[0]]):
            if (stay.start - before.end) % period == 0:
                tight.add(stay, before)
    try:
        tight.prepare()
    except CycleError as error:
        return list(error.args[1][1:])
    return []


def _has_loop_settings(plan: Plan) -> bool:
    return (
        plan.round_cycle is not None
        or any(resource.gap for resource in plan.resources)
        or any(r.start is not None or r.cycle_time or r.vehicles > 1 for r in plan.routes)
        or any(step.window for route in plan.routes for step in route.steps)
    )
