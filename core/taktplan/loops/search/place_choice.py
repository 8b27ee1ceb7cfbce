"""Choose places for given starts: colour the graph of calls that come too close to each other."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from taktplan.loops.effort import Effort, Outcome
from taktplan.loops.problem.exchanges import exchanges
from taktplan.loops.problem.places import (
    hold_of,
    is_ample,
    own_places,
    too_close,
    useful_places,
    vehicles_of,
    with_places,
)
from taktplan.loops.problem.system import Call, Date, System, Timetable
from taktplan.model import Status

_Graph = dict[Call, set[Call]]


def choose_places(system: System, starts: Sequence[int], effort: Effort) -> Outcome:
    """Places with which a rigid system can run from these starts.

    If none are found, the outcome still has a timetable: one with few overlaps, to show the fault.
    """
    places: dict[Call, int] = {}
    clear, crowded = True, False
    for resource in system.calls:
        if is_ample(system, resource):
            places |= own_places(system, resource)
            continue
        graph, count = _conflicts(system, starts, resource), useful_places(system, resource)
        for call, rivals in graph.items():
            taken = [places.get(rival) for rival in rivals]
            places[call] = min(range(1, count + 1), key=taken.count)
            if places[call] in taken:
                clear, crowded = False, crowded or _clique_size(graph, call) > count
    greedy = Timetable(with_places(system.loops, places), tuple(starts))
    if crowded:
        return Outcome(Status.INFEASIBLE, greedy)
    vehicles = vehicles_of(system.with_loops(greedy.loops), starts)
    if clear and not exchanges(vehicles.system, vehicles.starts):
        return Outcome(Status.OPTIMAL, greedy)
    # The solvers take a second to import, which the plain cases need not pay.
    from taktplan.loops.search.exact import solve_exactly, suits_cp_sat
    from taktplan.loops.search.feasibility import decide

    pairs = zip(system.loops, starts, strict=True)
    pinned = system.with_loops(replace(loop, dates=(Date(0, at, at),)) for loop, at in pairs)
    if effort.may_prove and suits_cp_sat(pinned):
        found = solve_exactly(pinned, effort.run)
    else:
        found = decide(pinned, effort, near=starts)
    return Outcome(found.status, (found.timetable or greedy).for_loops(system.loops))


def _conflicts(system: System, starts: Sequence[int], resource: str) -> _Graph:
    """For each call, in the order of arrival, those that cannot have the same place."""
    stays = {call: hold_of(system, call, starts[call.loop]) for call in system.calls[resource]}
    graph: _Graph = {call: set() for call in sorted(stays, key=stays.__getitem__)}
    for first, second in combinations(stays, 2):
        if first[:2] != second[:2] and too_close(stays[first], stays[second]):
            graph[first].add(second)
            graph[second].add(first)
    return graph


def _clique_size(graph: _Graph, call: Call) -> int:
    """The size of some set of calls, this one among them, that all need different places."""
    size, common = 1, graph[call]
    while common:
        size, common = size + 1, max((common & graph[other] for other in sorted(common)), key=len)
    return size
