"""Explain why there is no timetable, by a minimal infeasible subset of routes and resources.

A deletion filter drops routes, then resources, while the rest is still proved infeasible. Where a
proof takes too long, the subset stays larger than it need be.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from math import ceil, comb, gcd
from typing import NamedTuple, TypeVar

from taktplan.loops.effort import Effort, OutOfReachError, is_small
from taktplan.loops.problem.necessary_conditions import loads, pair_clash, plain_clash
from taktplan.loops.problem.system import Loop, System
from taktplan.loops.search.exact import solve_exactly
from taktplan.model import Code, Finding, Place, Status

T = TypeVar("T")
Figures = dict[str, Fraction | int]

_PROOF_SECONDS = 0.5
_MOST_SUBSETS = 100
# Whether an overloaded resource is still too full without one route is slow to prove (packing).
_MOST_LOOPS_TO_PACK = 6


class Clash(NamedTuple):
    """Loops that are proved to have no timetable, with the finding that says why."""

    members: tuple[int, ...]
    finding: Finding


def explain(
    system: System, suspects: tuple[int, ...], effort: Effort, frozen: System | None = None
) -> Clash:
    """Reduce `suspects`, which are proved infeasible, to a subset that is too, with the cause.

    If the proof is about the system with its `frozen` loops pinned, those pins are not blamed.
    """
    oracle = Oracle(effort)
    # No subtler cause is worth mending while a resource is overloaded.
    if full := _overloaded(system):
        members = _heaviest(system, full)
        core = system.only(members)
        return Clash(members, _finding(core, [full], *_cause(_on(core, [full]), oracle)))
    members = _fewest_loops(frozen or system, suspects, oracle)
    core = system.only(members)
    if frozen and (held := frozen.only(members)) != core:
        if oracle.clashes(core):
            return explain(system, members, effort)
        resources = deletion_filter(held.shared, lambda r: oracle.clashes(_on(held, r)))
        return Clash(members, _finding(core, resources, Code.FROZEN_IN_THE_WAY, {}))
    resources = deletion_filter(core.shared, lambda kept: oracle.clashes(_on(core, kept)))
    code, figures = _cause(_on(core, resources), oracle)
    return Clash(members, _finding(core, resources, code, figures))


class Oracle:
    """Decides small systems exactly, and soon gives up on the others."""

    def __init__(self, effort: Effort) -> None:
        self.run = effort.run

    def status(self, system: System) -> Status:
        with suppress(OutOfReachError):
            if plain_clash(system, self.run):
                return Status.INFEASIBLE
            return solve_exactly(system, self.run.part(_PROOF_SECONDS)).status
        return Status.UNKNOWN

    def clashes(self, system: System) -> bool:
        return bool(system.loops) and self.run.going() and self.status(system) is Status.INFEASIBLE

    def works(self, system: System) -> bool:
        return self.status(system) in (Status.OPTIMAL, Status.FEASIBLE)


def _fewest_loops(system: System, members: tuple[int, ...], oracle: Oracle) -> tuple[int, ...]:
    if len(members) > 2:
        with suppress(OutOfReachError):
            members = pair_clash(system, oracle.run) or members
    if len(members) > _MOST_LOOPS_TO_PACK and _overloaded(system.only(members)):
        return members
    members = tuple(deletion_filter(members, lambda kept: oracle.clashes(system.only(kept))))
    # No loop can be left out now, but other loops may clash in a smaller number.
    for size in range(1, len(members)):
        if is_small(system) and comb(len(system.loops), size) <= _MOST_SUBSETS:
            for subset in combinations(range(len(system.loops)), size):
                if len((part := system.only(subset)).groups) == 1 and oracle.clashes(part):
                    return subset
    return members


def deletion_filter(items: Sequence[T], still_clash: Callable[[list[T]], bool]) -> list[T]:
    """The items without any that the clash does not need, dropped in ever smaller batches."""
    kept, batch = list(items), len(items)
    while batch:
        batch, place = batch // 2, 0
        while place < len(kept):
            fewer = kept[:place] + kept[place + max(1, batch) :]
            if still_clash(fewer):
                kept = fewer
            else:
                place += max(1, batch)
        batch = 0 if batch == 1 else batch
    return kept


def _on(system: System, resources: Sequence[str]) -> System:
    """The system in which only these resources count."""
    return replace(system, gaps={resource: system.gaps[resource] for resource in resources})


def _overloaded(system: System) -> str | None:
    return next((r for r in system.shared if sum(loads(system, r).values()) > 1), None)


def _heaviest(system: System, resource: str) -> tuple[int, ...]:
    """The fewest loops that overload a resource."""
    shares = loads(system, resource)
    order = sorted(shares, key=lambda index: -shares[index])
    alone = _on(system, [resource])
    enough = bisect_left(
        range(len(order)), True, key=lambda n: bool(_overloaded(alone.only(order[:n])))
    )
    return tuple(sorted(order[:enough]))


def _cause(core: System, oracle: Oracle) -> tuple[Code, Figures]:
    if full := _overloaded(core):
        return Code.OVERLOADED, {"percent": ceil(100 * sum(loads(core, full).values()))}
    if core.dated and oracle.works(core.with_loops(replace(x, dates=()) for x in core.loops)):
        return Code.DATES_CLASH, {}
    if not core.shared:
        return _unreachable_cycle(core, core.loops[0])
    if figures := _misfit(core):
        return Code.CYCLES_DO_NOT_FIT, figures
    if not core.allow_exchanges and oracle.works(replace(core, allow_exchanges=True)):
        return Code.HEAD_ON_AISLE if len(core.shared) == 2 else Code.BLOCKING_RING, {}
    return Code.VEHICLES_CATCH_UP if len(core.loops) == 1 else Code.NO_ROOM, {}


def _unreachable_cycle(core: System, loop: Loop) -> tuple[Code, Figures]:
    least, most, step = sum(loop.shortest), sum(loop.longest), core.time_step
    if loop.fixed_cycle and not least <= loop.fixed_cycle <= most:
        nearest = min(max(loop.fixed_cycle, least), most)
        return Code.FIXED_CYCLE_OUT_OF_REACH, {
            "lap": nearest * step,
            "fixed": loop.fixed_cycle * step,
        }
    cycle = loop.fixed_cycle or loop.cycle
    if cycle % core.round_cycle:
        return Code.NO_ROUND_CYCLE, {"lap": cycle * step, "round": core.round_cycle * step}
    if cycle % loop.vehicles:
        return Code.NO_EVEN_SPACING, {"lap": cycle * step, "vehicles": loop.vehicles, "step": step}
    return Code.DATES_CLASH, {}


def _misfit(core: System) -> Figures:
    """The figures of two loops whose beat is shorter than their stays, if that is the cause."""
    if len(core.loops) != 2 or len(core.visits) != 1 or core.calls or not core.rigid:
        return {}
    ((resource, visits),) = core.visits.items()
    stays = [max((v.time for v in visits if v.loop == index), default=0) for index in (0, 1)]
    first, second = (loop.headway for loop in core.loops)
    beat, needed = gcd(first, second), sum(stays) + 2 * core.gaps[resource]
    times = {"first": first, "second": second, "gcd": beat, "needed": needed}
    return {name: time * core.time_step for name, time in times.items()} if needed > beat else {}


def _finding(core: System, resources: list[str], code: Code, figures: Figures) -> Finding:
    places = []
    for loop in core.loops:
        steps = {step for step, resource in enumerate(loop.resources) if resource in resources}
        steps.update(date.step for date in loop.dates if code == Code.DATES_CLASH)
        places += [Place(loop.name, step) for step in sorted(steps or {0})]
    return Finding(
        code,
        routes=tuple(loop.name for loop in core.loops),
        resources=tuple(resources),
        places=tuple(places),
        figures=figures,
    )
