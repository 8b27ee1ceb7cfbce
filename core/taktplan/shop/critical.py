"""A circuit of steps that sets a schedule's cycle time, read off the schedule itself."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

from taktplan.model import Goal, Plan, Schedule, Step
from taktplan.model.times import whole_numbers

# Source, target, and the cycles that lie between them.
Arc = tuple[int, int, int]

_MOST_SEARCHES = 50


class Stays(NamedTuple):
    """A schedule in whole numbers, with its steps numbered piece by piece."""

    period: int
    start: list[int]
    time: list[int]
    changeover: list[int]
    blocked: list[int]
    transport: list[int]
    first: list[int]
    machines: dict[str, list[int]]


def stays_of(plan: Plan, schedule: Schedule) -> Stays:
    """The schedule in whole numbers."""
    steps = [step for route in schedule.routes for step in route.steps]
    times = [schedule.cycle_time, *(s.start for s in steps), *(s.time for s in steps)]
    if plan.has_floor_rules:
        times += (step.changeover for step in steps)
        times += (step.blocked for step in steps)
        times += (step.transport for step in steps)
    period, *numbers = whole_numbers(times)
    size, machines = len(steps), defaultdict(list)
    start, time, changeover, blocked, transport = (
        numbers[column * size : (column + 1) * size] or [0] * size for column in range(5)
    )
    for number, step in enumerate(steps):
        machines[step.resource].append(number)
    first = [0, *accumulate(len(route.steps) for route in schedule.routes)]
    return Stays(period, start, time, changeover, blocked, transport, first, machines)


def tight_circuit(plan: Plan, stays: Stays, goal: Goal) -> list[int]:
    """Steps that each wait for the one before, round one or more cycles; none if none is found."""
    planned = [step for route in plan.routes for step in route.steps * route.quantity]
    following: dict[int, list[Arc]] = defaultdict(list)
    for arc in (*_route_arcs(planned, stays, goal), *_machine_arcs(planned, stays)):
        following[arc[0]].append(arc)
    _drop_dead_ends(following)
    # Ties make circuits within one cycle too. Those say nothing about its length.
    climbs = [arc for arcs in following.values() for arc in arcs if arc[2] > 0]
    for source, target, height in climbs[:_MOST_SEARCHES]:
        way = _way(following, target, source)
        if way is not None and height + sum(arc[2] for arc in way) > 0:
            return [target, *(arc[1] for arc in way)]
    return []


def _route_arcs(planned: list[Step], stays: Stays, goal: Goal) -> Iterator[Arc]:
    start = stays.start
    for first, beyond in pairwise(stays.first):
        for step in range(first, beyond):
            arrival = start[step] + stays.time[step] + stays.transport[step]
            if step + 1 < beyond and arrival == start[step + 1]:
                yield step, step + 1, 0
                if planned[step].no_wait:
                    yield step + 1, step, 0
        if goal is not Goal.BATCH_CYCLE and (arrival - start[first]) % stays.period == 0:
            yield beyond - 1, first, (arrival - start[first]) // stays.period


def _machine_arcs(planned: list[Step], stays: Stays) -> Iterator[Arc]:
    start, firsts = stays.start, set(stays.first)
    for steps in stays.machines.values():
        ring = sorted(steps, key=lambda step: start[step] % stays.period)
        for step, right in pairwise([*ring, ring[0]]):
            ready = start[step] + stays.time[step] + stays.blocked[step] + stays.changeover[right]
            height, idle = divmod(ready - start[right], stays.period)
            if not idle:
                yield step + (planned[step].no_buffer and step + 1 not in firsts), right, height


def _drop_dead_ends(following: dict[int, list[Arc]]) -> None:
    """Keep the arcs between steps that both lead to a circuit and are reached from one."""
    for tail, head in (0, 1), (1, 0):
        arcs = [arc for own in following.values() for arc in own]
        open_ends: dict[int, int] = defaultdict(int)
        entering = defaultdict(list)
        for arc in arcs:
            open_ends[arc[tail]] += 1
            entering[arc[head]].append(arc[tail])
        dead = [step for step in entering if not open_ends[step]]
        while dead:
            for step in entering[dead.pop()]:
                open_ends[step] -= 1
                if not open_ends[step]:
                    dead.append(step)
        for step, own in following.items():
            following[step] = [arc for arc in own if open_ends[arc[head]]]


def _way(following: dict[int, list[Arc]], source: int, target: int) -> list[Arc] | None:
    """The way with the fewest arcs."""
    came_by: dict[int, Arc | None] = {source: None}
    for step in (reached := [source]):
        for arc in following.get(step, ()):
            if arc[1] not in came_by:
                came_by[arc[1]] = arc
                reached.append(arc[1])
    if target not in came_by:
        return None
    way = []
    while last := came_by[target]:
        way.append(last)
        target = last[0]
    return way[::-1]
