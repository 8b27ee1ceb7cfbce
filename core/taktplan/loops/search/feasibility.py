"""Find starts for given times, or prove that there are none.

The min-conflicts search and CP-SAT take turns, each turn twice as long as the one before.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import count, islice
from typing import TYPE_CHECKING

from taktplan.loops.effort import Effort, Outcome, OutOfReachError
from taktplan.loops.problem.necessary_conditions import pair_clash, plain_clash
from taktplan.loops.problem.system import System, Timetable
from taktplan.loops.search.exact import solve_exactly, suits_cp_sat
from taktplan.loops.search.warm_up import search_is_ready
from taktplan.model import Status

if TYPE_CHECKING:
    from taktplan.loops.search.min_conflicts import Search

# Most systems are solved in the first few sweeps, which are not worth starting threads for.
_LONE_SWEEPS = 10
# The first turn of each method. Every later turn is twice as long as the one before.
_FIRST_SWEEPS = 400
_FIRST_PROOF_SECONDS = 0.02
QUICK_PROOF_SECONDS = 0.5
_FEWEST_SUSPECTS = 3


def decide(
    system: System, effort: Effort, turns: int | None = None, near: Sequence[int] | None = None
) -> Outcome:
    """Starts for a rigid system, within so many turns or until the effort ends."""
    *_, last = Outcome(Status.UNKNOWN), *islice(decision_turns(system, effort, near), turns)
    return last


def decision_turns(
    system: System, effort: Effort, near: Sequence[int] | None = None
) -> Iterator[Outcome]:
    """The outcome so far after each turn, until it is decided. The search begins at `near`."""
    try:
        for outcome in _turns(system, effort, near):
            yield outcome
            if outcome.status is not Status.UNKNOWN or not effort.going():
                return
    except OutOfReachError:
        return


def _turns(system: System, effort: Effort, near: Sequence[int] | None) -> Iterator[Outcome]:
    if clash := plain_clash(system, effort.run):
        yield Outcome(Status.INFEASIBLE, suspects=clash)
    elif len(system.loops) == 1 and not system.calls:
        yield _found(Timetable(system.loops, (system.loops[0].punctual_starts[0][0],)))
    elif not effort.may_search:
        for turn in count() if suits_cp_sat(system) else ():
            yield _prove(system, effort.part(QUICK_PROOF_SECONDS * 4**turn))
    else:
        if effort.proof_first:
            yield _prove(system, effort.part(QUICK_PROOF_SECONDS))
        if search_is_ready(effort):
            yield from _searching(system, effort, near)


def _searching(system: System, effort: Effort, near: Sequence[int] | None) -> Iterator[Outcome]:
    from taktplan.loops.search.min_conflicts import sweep_work
    from taktplan.loops.search.place_search import search_for

    sweep, first = sweep_work(system), search_for(system, effort.run.seed, 0)
    first.restart(system.loops, near)
    timetable = first.find(_LONE_SWEEPS * sweep, effort)
    yield _found(timetable) if timetable else Outcome(Status.UNKNOWN, suspects=first.hardest())
    if clash := pair_clash(system, effort.run):
        yield Outcome(Status.INFEASIBLE, suspects=clash)
    searches = [first]
    while len(searches) < effort.run.threads and effort.going():
        searches.append(search_for(system, effort.run.seed, len(searches)))
    for turn in count():
        began = effort.run.seconds
        if timetable := _race(searches, _FIRST_SWEEPS * sweep << turn, effort.part()):
            yield _found(timetable)
        outcome = Outcome(Status.UNKNOWN)
        if effort.may_prove:
            # The longer a system resists the search, the likelier it is to have no timetable.
            searched = (effort.run.seconds - began) * min(1, (turn + 1) / 8)
            seconds = max(_FIRST_PROOF_SECONDS, searched)
            outcome = _prove_hardest(system, first.hardest(), effort.part(seconds))
        yield outcome._replace(suspects=outcome.suspects or first.hardest())


def _race(searches: list["Search"], work: int, effort: Effort) -> Timetable | None:
    def find(search: "Search") -> Timetable | None:
        if timetable := search.find(work, effort):
            effort.run.finish()
        return timetable

    found = effort.run.in_parallel([partial(find, search) for search in searches])
    return next(filter(None, found), None)


def _prove_hardest(system: System, hardest: tuple[int, ...], effort: Effort) -> Outcome:
    """A clash is mostly local, and the search's weights point at it: try those loops first."""
    size = _FEWEST_SUSPECTS
    while size < min(2 * len(hardest), len(system.loops)):
        suspects = tuple(sorted(hardest[:size]))
        status = solve_exactly(system.only(suspects), effort.run).status
        if status is not Status.OPTIMAL:
            return Outcome(status, suspects=suspects)
        size *= 2
    return _prove(system, effort)


def _prove(system: System, effort: Effort) -> Outcome:
    outcome = solve_exactly(system, effort.run)
    if outcome.status is Status.INFEASIBLE:
        return outcome._replace(suspects=tuple(range(len(system.loops))))
    return outcome


def _found(timetable: Timetable) -> Outcome:
    return Outcome(Status.OPTIMAL, timetable)
