"""Small changes to a plan without a timetable. Each is kept only once a timetable is found.

Released loops are left alone if any repair allows that, and frozen ones are touched last of all.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from enum import Enum, auto
from itertools import count, islice
from typing import NamedTuple

from taktplan.language import tr
from taktplan.loops.effort import Effort
from taktplan.loops.fitting.least_change import fitting_turns
from taktplan.loops.problem.system import Loop, System, Timetable
from taktplan.loops.release.fewest_changes import FewestChanges
from taktplan.loops.release.holds import Running
from taktplan.model import Plan, Repair, limits
from taktplan.model.answers.repairs import (
    AddStop,
    Change,
    DropDates,
    FreeCycle,
    Lengthen,
    SetVehicles,
    Unfreeze,
)

# A repair is an offer, and the planner is waiting for the verdict: the first one found will do.
_MOST_TURNS = 4
_MOST_SPARE_VEHICLES = 3
_SHARE_OF_TIME = 0.5
_SECONDS_TO_SPARE_LOOPS = 1.0


class NeedsNoRepairError(Exception):
    """The search for a repair came upon a timetable for the plan as it is."""

    def __init__(self, timetable: Timetable) -> None:
        super().__init__()
        self.timetable = timetable


class _Stays(Enum):
    """Which stays may be lengthened."""

    NONE = auto()
    HOMES = auto()
    ANY = auto()


class _Remedy(NamedTuple):
    """What to give up, for which loops. Stays may be lengthened on top of that."""

    stops: frozenset[int] = frozenset()
    undated: frozenset[int] = frozenset()
    unfixed: frozenset[int] = frozenset()
    one_vehicle_less: frozenset[int] = frozenset()
    one_vehicle: frozenset[int] = frozenset()
    # A loop is listed once for each vehicle that it gains.
    more_vehicles: tuple[int, ...] = ()
    allow_exchanges: bool = False
    stays: _Stays = _Stays.ANY


def repairs(
    plan: Plan,
    system: System,
    running: Running,
    members: Iterable[int],
    effort: Effort,
    *,
    exchanges: bool,
) -> list[Repair]:
    """Ways out of a clash among these loops, the mildest first.

    `exchanges` says whether the clash would go away if vehicles could trade places.
    """
    clash, held = frozenset(members), frozenset(running.holds)
    frozen, found = running.frozen & held, []
    stages = [*dict.fromkeys([held, frozen, *(frozen - {i} for i in sorted(clash)[-3:])])]
    stages = [*dict.fromkeys([*stages, frozen - clash, frozenset()])]
    for spared in stages:
        part = effort.share(_SHARE_OF_TIME) if spared else effort
        workshop = _Workshop(plan, system, running, spared, part)
        if found := workshop.one_of_each_kind(clash - spared, exchanges):
            break
    if found and frozen & clash and frozen <= spared:
        thawed = _Workshop(plan, system, running, frozen - clash, effort)
        found += filter(None, [thawed.attempt(_Remedy(stays=_Stays.NONE))])
    if found:
        return [one for one in found if not any(_only_adds(one, other) for other in found)]
    # Single vehicles that are free to rest out of each other's way can always take turns.
    everyone = frozenset(range(len(system.loops)))
    last_resort = _Remedy(_without_own_stop(system), everyone, everyone, one_vehicle=everyone)
    return [*filter(None, [workshop.attempt(last_resort)])]


def _only_adds(repair: Repair, other: Repair) -> bool:
    """Whether the repair does all that the other does, and more."""
    if repair.allow_exchanges == other.allow_exchanges:
        return set(repair.changes) > set(other.changes)
    return repair.allow_exchanges and set(repair.changes) >= set(other.changes)


class _Workshop:
    """Tries remedies that leave the `spared` loops as they run, and change few other released."""

    def __init__(
        self, plan: Plan, system: System, running: Running, spared: frozenset[int], effort: Effort
    ) -> None:
        self._plan, self._system, self._running = plan, system, running
        self._spared, self._effort = spared, effort
        self._tried: list[System] = []

    def one_of_each_kind(self, members: frozenset[int], exchanges: bool) -> list[Repair]:
        found: list[Repair] = []
        for remedies in _kinds_of_remedy(self._system, members, exchanges):
            attempts = (self.attempt(each) for remedy in remedies for each in self._steps(remedy))
            if (repair := next(filter(None, attempts), None)) and repair not in found:
                found.append(repair)
        return sorted(found, key=lambda repair: len(repair.disturbs))

    def attempt(self, remedy: _Remedy) -> Repair | None:
        if not self._effort.going():
            return None
        plan, system, running = self._plan, self._system, self._running
        eased = _loosened(plan, _eased(plan, system, remedy), remedy.stays)
        if eased in self._tried:
            return None
        self._tried.append(eased)
        if (timetable := self._fit(eased)) is None:
            return None
        moved = running.changed(timetable)
        thawed = sorted(running.frozen - (running.holds.keys() - moved))
        changes = (
            *(Unfreeze(plan.routes[index].name) for index in thawed),
            *_changes(plan, system, timetable),
        )
        if not changes and not remedy.allow_exchanges:
            raise NeedsNoRepairError(timetable)
        edited = {change.route for change in changes}
        names = {index: plan.routes[index].name for index in sorted(running.released)}
        disturbs = tuple(name for i, name in names.items() if i in moved or name in edited)
        return Repair(changes, remedy.allow_exchanges, disturbs=disturbs)

    def _steps(self, remedy: _Remedy) -> Iterator[_Remedy]:
        """The remedy with more and more stays that may be lengthened."""
        if remedy == _Remedy() and self._running.frozen - self._spared:
            yield remedy._replace(stays=_Stays.NONE)
        yield remedy._replace(stays=_Stays.HOMES)
        yield remedy

    def _fit(self, eased: System) -> Timetable | None:
        effort = self._effort.share(_SHARE_OF_TIME)
        if not self._running.holds:
            outcomes = islice(fitting_turns(eased, effort), _MOST_TURNS)
            return next((outcome.timetable for outcome in outcomes if outcome.timetable), None)
        search = FewestChanges(eased, self._running._replace(frozen=self._spared), effort)
        if search.find(_MOST_TURNS).timetable:
            search.improve(effort.part(_SECONDS_TO_SPARE_LOOPS))
        return search.best


def _kinds_of_remedy(
    system: System, members: frozenset[int], exchanges: bool
) -> Iterator[list[_Remedy]]:
    """Of each kind, the first remedy that works is offered."""
    homeless = _without_own_stop(system)
    yield [_Remedy(), _Remedy(stops=homeless & members), _Remedy(stops=homeless)]
    if capped := tuple(i for i in sorted(members) if system.loops[i].longest_headway):
        gains = [*((i,) for i in capped), *(capped * (n + 1) for n in range(_MOST_SPARE_VEHICLES))]
        yield [_Remedy(more_vehicles=gain) for gain in gains]
    if dated := [index for index in sorted(members) if system.loops[index].dates]:
        yield [_Remedy(undated=frozenset(dated[-1:])), _Remedy(undated=frozenset(dated))]
    if fixed := [index for index in sorted(members) if system.loops[index].fixed_cycle]:
        yield [_Remedy(unfixed=frozenset(fixed[-1:])), _Remedy(unfixed=frozenset(fixed))]
    busiest = max(sorted(members), key=lambda index: system.loops[index].vehicles, default=None)
    if busiest is not None and system.loops[busiest].vehicles > 1:
        yield [_Remedy(one_vehicle_less=frozenset([busiest]))]
    if exchanges:
        yield [_Remedy(allow_exchanges=True)]


def _without_own_stop(system: System) -> frozenset[int]:
    loops = enumerate(system.loops)
    return frozenset(i for i, loop in loops if not any(map(system.is_own, loop.resources)))


def _eased(plan: Plan, system: System, remedy: _Remedy) -> System:
    gaps, loops = dict(system.gaps), []
    taken = {*gaps, *(resource.name for resource in plan.resources)}
    for index, loop in enumerate(system.loops):
        vehicles = loop.vehicles - (index in remedy.one_vehicle_less)
        eased = replace(
            loop,
            dates=() if index in remedy.undated else loop.dates,
            fixed_cycle=None if index in remedy.unfixed else loop.fixed_cycle,
            vehicles=1 if index in remedy.one_vehicle else vehicles,
        )
        if index in remedy.stops:
            eased = _with_stop(eased, taken)
            gaps[eased.resources[-1]] = system.least_gap
        loops.append(_with_enough_vehicles(system, eased, remedy.more_vehicles.count(index)))
    allowed = system.allow_exchanges or remedy.allow_exchanges
    return replace(system, loops=tuple(loops), gaps=gaps, allow_exchanges=allowed)


def _with_enough_vehicles(system: System, loop: Loop, more: int) -> Loop:
    """The loop with `more` vehicles, or as many as its shortest lap needs to supply its stops."""
    if not loop.longest_headway:
        return loop
    needed = -(-system.shortest_lap(loop) // loop.longest_headway)
    # Where vehicles are lacking anyway, the first one more is among those.
    vehicles = needed + max(0, more - 1) if needed > loop.vehicles else loop.vehicles + more
    return replace(loop, vehicles=min(vehicles, limits.ROUTES))


def _with_stop(loop: Loop, taken: set[str]) -> Loop:
    usual = tr("Waiting place {route}", route=loop.name)
    names = (f"{usual} ({n})" if n > 1 else usual for n in count(1))
    name = next(name for name in names if name not in taken)
    taken.add(name)
    return replace(
        loop,
        resources=(*loop.resources, name),
        times=(*loop.times, 1),
        planned=(*loop.planned, 1),
        shortest=(*loop.shortest, 1),
        longest=(*loop.longest, 1),
    )


def _loosened(plan: Plan, system: System, stays: _Stays) -> System:
    """The system in which loops may rest for longer."""
    if stays is _Stays.NONE:
        return system
    # Long enough for all loops to take turns.
    room = system.round_cycle + max(loop.fixed_cycle or 0 for loop in system.loops)
    room += 2 * sum(loop.cycle * loop.vehicles for loop in system.loops)
    room += len(system.loops) * max(system.gaps.values())
    loops = []
    for route, loop in zip(plan.routes, system.loops, strict=True):
        has_new_stop = len(loop.times) > len(route.steps)
        home = len(route.steps) if has_new_stop else plan.home_of(route)
        open_steps = [step == home for step in range(len(loop.times))]
        if stays is _Stays.ANY:
            # A stay on a shared resource holds up others, so it is for loops with nothing else.
            own = [system.is_own(resource) for resource in loop.resources]
            open_steps = [*map(max, own, open_steps)] if any(own) else [True] * len(own)
        left = max(0, limits.LOOP_TIME_STEPS - sum(loop.longest))
        extra = min(room, left // max(1, sum(open_steps)))
        longest = (
            time + extra * is_open for time, is_open in zip(loop.longest, open_steps, strict=True)
        )
        loops.append(replace(loop, longest=tuple(longest)))
    return system.with_loops(loops)


def _changes(plan: Plan, system: System, timetable: Timetable) -> Iterator[Change]:
    time_step = system.time_step
    for route, old, new in zip(plan.routes, system.loops, timetable.loops, strict=True):
        for index, step in enumerate(route.steps):
            if new.times[index] > old.longest[index]:
                time = new.times[index] * time_step
                yield Lengthen(route.name, index, step.resource, step.time, time)
        if len(new.times) > len(old.times):
            yield AddStop(route.name, new.resources[-1], new.times[-1] * time_step)
        if old.dates != new.dates:
            yield DropDates(route.name)
        if old.fixed_cycle not in (None, new.cycle):
            yield FreeCycle(route.name)
        if old.vehicles != new.vehicles:
            yield SetVehicles(route.name, new.vehicles)
