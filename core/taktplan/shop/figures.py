"""What can be read off a shop's schedule: its bottleneck and its critical circuit."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import accumulate, pairwise
from operator import add
from typing import NamedTuple

from taktplan.model import Finding, Goal, Place, Plan, Result, Schedule, Severity
from taktplan.model.times import whole_numbers


class _Stays(NamedTuple):
    """A schedule in whole numbers, with its steps numbered piece by piece."""

    period: int
    start: list[int]
    end: list[int]
    first: list[int]
    machines: dict[str, list[int]]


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
    stays = _stays(schedule)
    loads = {
        name: sum(stays.end[step] - stays.start[step] for step in steps)
        for name, steps in stays.machines.items()
    }
    most = max(loads.values())
    busiest = tuple(name for name, load in loads.items() if load == most)
    figures = {"load": schedule.cycle_time * most / stays.period}
    found = [Finding("bottleneck", severity=Severity.NOTE, resources=busiest, figures=figures)]
    saturated = most == stays.period
    if circuit := stays.machines[busiest[0]] if saturated else _tight_circuit(stays, goal):
        named = []
        for step in circuit:
            piece = bisect_right(stays.first, step) - 1
            route, index = schedule.routes[piece], step - stays.first[piece]
            named.append((route.name, Place(route.route, index), route.steps[index].resource))
        found.append(steps_finding("critical-circuit", named, Severity.NOTE))
    return found


def _stays(schedule: Schedule) -> _Stays:
    steps = [step for route in schedule.routes for step in route.steps]
    times = [schedule.cycle_time, *(s.start for s in steps), *(s.time for s in steps)]
    period, *numbers = whole_numbers(times)
    start, machines = numbers[: len(steps)], defaultdict(list)
    end = list(map(add, start, numbers[len(steps) :]))
    for number, step in enumerate(steps):
        machines[step.resource].append(number)
    first = [0, *accumulate(len(route.steps) for route in schedule.routes)]
    return _Stays(period, start, end, first, machines)


def _tight_arcs(stays: _Stays, goal: Goal) -> Iterator[tuple[int, int]]:
    """Pairs of steps of which the second must wait for the first, and begins as it ends."""
    period, start, end = stays.period, stays.start, stays.end
    batch = goal is Goal.BATCH_CYCLE
    for first, following in pairwise(stays.first):
        yield from ((s - 1, s) for s in range(first + 1, following) if start[s] == end[s - 1])
        if not batch and (end[following - 1] - start[first]) % period == 0:
            yield following - 1, first
    phase = start if batch else [time % period for time in start]
    for steps in stays.machines.values():
        ring = sorted(steps, key=phase.__getitem__)
        yield from (
            (a, b) for a, b in pairwise([*ring, ring[0]]) if (start[b] - end[a]) % period == 0
        )


def _tight_circuit(stays: _Stays, goal: Goal) -> list[int]:
    tight = TopologicalSorter[int]()
    for before, step in _tight_arcs(stays, goal):
        tight.add(step, before)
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
