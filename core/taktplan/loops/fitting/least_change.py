"""Choose times within their ranges, with the least change, so that a timetable exists.

Wójcik and Bocewicz change the times of one example in this way, from their case 1 to their case 2.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from typing import TYPE_CHECKING

from taktplan.loops.effort import Effort, Outcome, OutOfReachError
from taktplan.loops.fitting.incumbent import Incumbent
from taktplan.loops.fitting.stretching import with_shortest_stays
from taktplan.loops.problem.necessary_conditions import pair_clash, plain_clash
from taktplan.loops.problem.system import System, Timetable, joined
from taktplan.loops.search.exact import solve_exactly, suits_cp_sat
from taktplan.loops.search.feasibility import QUICK_PROOF_SECONDS, decision_turns
from taktplan.loops.search.warm_up import search_is_ready
from taktplan.model import Status

if TYPE_CHECKING:
    from taktplan.loops.fitting.cycle_search import CycleSearch

OnBetter = Callable[[Timetable], None]

_LEAST_TURN_SECONDS, _BOUND_SHARE = 0.1, 0.25
_PROVED = (Status.OPTIMAL, Status.INFEASIBLE)


def fitting_turns(
    system: System,
    effort: Effort,
    on_better: OnBetter | None = None,
    start: Timetable | None = None,
) -> Iterator[Outcome]:
    """The outcome so far after each turn, up to a proof. Independent groups are fitted apart."""
    groups = system.groups
    outcomes = [Outcome(Status.UNKNOWN)] * len(groups)

    def improve(place: int, timetable: Timetable) -> None:
        outcomes[place] = outcomes[place]._replace(status=Status.FEASIBLE, timetable=timetable)
        if on_better and (whole := _together(groups, outcomes).timetable):
            on_better(whole)

    open_groups = {
        place: _fitting_group(
            system.only(group), effort, partial(improve, place), start and start.only(group)
        )
        for place, group in enumerate(groups)
    }
    while open_groups and effort.going():
        for place, turns in list(open_groups.items()):
            outcome = next(turns, None)
            outcomes[place] = outcome or outcomes[place]
            if outcome is None or outcome.status in _PROVED:
                del open_groups[place]
            if outcome and outcome.status is Status.INFEASIBLE:
                open_groups.clear()
                break
        yield _together(groups, outcomes)


def _together(groups: tuple[tuple[int, ...], ...], outcomes: list[Outcome]) -> Outcome:
    for status in Status.INFEASIBLE, Status.UNKNOWN:
        for group, outcome in zip(groups, outcomes, strict=True):
            if outcome.status is status:
                return Outcome(status, suspects=tuple(group[i] for i in outcome.suspects))
    timetable = joined(groups, [o.timetable.from_zero() for o in outcomes if o.timetable])
    bound = sum(outcome.lower_bound for outcome in outcomes)
    return Outcome(
        Status.OPTIMAL if bound >= timetable.change else Status.FEASIBLE, timetable, bound
    )


def _fitting_group(
    system: System, effort: Effort, on_better: OnBetter, start: Timetable | None
) -> Iterator[Outcome]:
    if start and not start.change:
        yield Outcome(Status.OPTIMAL, start)
        return
    if system.rigid:
        yield from decision_turns(system, effort)
        return
    try:
        yield from _Fitter(system, effort, on_better).turns(start)
    except OutOfReachError:
        return


class _Fitter:
    """In turn: starts for the planned times, other cycle times, a bound from those, and CP-SAT."""

    def __init__(self, system: System, effort: Effort, on_better: OnBetter) -> None:
        self._system, self._effort, self._best = system, effort, Incumbent(on_better)
        self._as_planned = decision_turns(system.without_ranges(), effort)
        self._cycle_searches: list[CycleSearch] = []
        self._planned_is_open = True
        self._bound = 0
        self._cycle_bounds: Iterator[int] | None = None
        self._hardest: tuple[int, ...] = ()
        self._clash: tuple[int, ...] = ()

    def turns(self, start: Timetable | None) -> Iterator[Outcome]:
        if start:
            self._best.offer(start)
        for turn in count():
            for method in self._methods(turn):
                method()
                if self._outcome().status in _PROVED:
                    break
            yield self._outcome()
            if turn and not self._has_hope():
                return

    def _has_hope(self) -> bool:
        if self._effort.may_prove and suits_cp_sat(self._system):
            return True
        return self._planned_is_open or not all(s.exhausted for s in self._cycle_searches)

    def _methods(self, turn: int) -> Iterator[Callable[[], None]]:
        effort, began = self._effort, self._effort.run.seconds
        yield self._keep_planned_times
        if turn == 0:
            yield self._glance
        if (effort.proof_first and turn == 0) or not effort.may_search:
            yield partial(self._prove, QUICK_PROOF_SECONDS * 4**turn)
        if search_is_ready(effort):
            yield partial(self._search, turn)
            if effort.may_prove:
                yield partial(self._raise_bound, (effort.run.seconds - began) * _BOUND_SHARE)
            if effort.may_prove and (turn or effort.proof_first) and suits_cp_sat(self._system):
                # CP-SAT settles small systems, but seldom helps a large one that has a timetable.
                share = 1 / 8 if self._best.timetable and not effort.proof_first else 2
                seconds = share * max(effort.run.seconds - began, _LEAST_TURN_SECONDS * 2**turn)
                yield partial(self._prove, seconds)

    def _keep_planned_times(self) -> None:
        outcome = next(self._as_planned, None)
        self._planned_is_open = outcome is not None
        if outcome:
            self._hardest = outcome.suspects
            if outcome.timetable:
                self._best.offer(outcome.timetable.for_loops(self._system.loops))
            if outcome.status is Status.INFEASIBLE:
                self._bound = max(self._bound, 1)
                self._try_suspects_alone(outcome.suspects)

    def _try_suspects_alone(self, suspects: tuple[int, ...]) -> None:
        """Loops that clash as planned may clash within their ranges too, whatever the rest do."""
        if self._effort.may_prove and not suits_cp_sat(self._system):
            run = self._effort.part(QUICK_PROOF_SECONDS).run
            if solve_exactly(self._system.only(suspects), run).status is Status.INFEASIBLE:
                self._clash = suspects

    def _glance(self) -> None:
        system, run = self._system, self._effort.run
        self._clash = plain_clash(system, run) or pair_clash(system, run)

    def _search(self, turn: int) -> None:
        from taktplan.loops.fitting.cycle_search import CycleSearch

        searches = self._cycle_searches
        if not searches:
            searches.append(CycleSearch(self._system, self._effort, self._best))
        searches[0].take_turn(turn)
        if len(searches) == 1 and self._best.timetable is None:
            if (faster := with_shortest_stays(self._system)) is self._system:
                return
            searches.append(CycleSearch(faster, self._effort, self._best))
        for search in searches[1:]:
            search.take_turn(turn)

    def _raise_bound(self, seconds: float) -> None:
        from taktplan.loops.fitting.cycle_bound import cycle_bounds
        from taktplan.loops.fitting.cycle_candidates import needed_beats

        system, run = self._system, self._effort.part(max(seconds, _LEAST_TURN_SECONDS)).run
        if self._cycle_bounds is None and (best := self._best.timetable):
            needed = needed_beats(system, self._effort.run)
            self._cycle_bounds = cycle_bounds(system, needed, best.change)
        for bound in self._cycle_bounds or ():
            self._bound = max(self._bound, bound)
            if self._best.beats(bound) or not run.going():
                return

    def _prove(self, seconds: float) -> None:
        run, best = self._effort.part(seconds).run, self._best
        outcome = solve_exactly(self._system, run, best.timetable, best.offer)
        self._bound = max(self._bound, outcome.lower_bound)
        if outcome.status is Status.INFEASIBLE:
            self._clash = tuple(range(len(self._system.loops)))

    def _outcome(self) -> Outcome:
        if self._clash:
            return Outcome(Status.INFEASIBLE, suspects=self._clash)
        if (best := self._best.timetable) is None:
            return Outcome(Status.UNKNOWN, suspects=self._hardest)
        status = Status.OPTIMAL if self._bound >= best.change else Status.FEASIBLE
        return Outcome(status, best, self._bound)
