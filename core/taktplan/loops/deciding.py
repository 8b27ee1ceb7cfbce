"""Find starts for given times, or prove that there are none: search and CP-SAT take turns."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import count

from taktplan.loops.effort import Effort, Outcome, OutOfReachError
from taktplan.loops.exact import solve_exactly
from taktplan.loops.obstacles import plain_clash
from taktplan.loops.search import Search, search_is_ready, sweep_work
from taktplan.loops.system import System, Timetable
from taktplan.model import Status

# The first turn of each method. Every later turn is twice as long as the one before.
_FIRST_SWEEPS = 200
_FIRST_PROOF_SECONDS = 0.05
_SMALL_PROOF_SECONDS = 0.5
# Most systems fall to the first few sweeps, which are not worth starting threads for.
_LONE_SWEEPS = 10
_FEWEST_SUSPECTS = 3


def decide(
    system: System, effort: Effort, turns: int | None = None, near: Sequence[int] | None = None
) -> Outcome:
    """Starts for a rigid system, in so many turns or until the effort ends.

    The search begins from the starts `near`, if there are any.
    """
    try:
        if clash := plain_clash(system, effort.run):
            return Outcome(Status.INFEASIBLE, suspects=clash)
    except OutOfReachError:
        return Outcome(Status.UNKNOWN)
    if len(system.loops) == 1:
        return _found(Timetable(system.loops, (system.loops[0].punctual_starts[0][0],)))
    if not effort.may_search:
        seconds = effort.run.remaining if turns is None else _SMALL_PROOF_SECONDS * 2**turns
        return _prove(system, effort.part(seconds))
    if effort.proof_first:
        outcome = _prove(system, effort.part(_SMALL_PROOF_SECONDS))
        if outcome.status is not Status.UNKNOWN:
            return outcome
    if not search_is_ready(effort):
        return Outcome(Status.UNKNOWN)
    return _take_turns(system, effort, turns, near)


def _take_turns(
    system: System, effort: Effort, turns: int | None, near: Sequence[int] | None
) -> Outcome:
    sweep, searches = sweep_work(system), [Search(system, effort.run.seed, 0)]
    searches[0].restart(system.loops, near)
    if timetable := searches[0].find(_LONE_SWEEPS * sweep, effort):
        return _found(timetable)
    for turn in count() if turns is None else range(turns):
        while len(searches) < effort.run.threads and effort.going():
            searches.append(Search(system, effort.run.seed, len(searches)))
        if not effort.going():
            break
        began = effort.run.seconds
        if timetable := _race(searches, _FIRST_SWEEPS * sweep << turn, effort.part()):
            return _found(timetable)
        if effort.may_prove:
            seconds = max(_FIRST_PROOF_SECONDS * 2**turn, (effort.run.seconds - began) / 2)
            outcome = _prove_hardest(system, searches[0].hardest(), effort.part(seconds))
            if outcome.status is not Status.UNKNOWN:
                return outcome
    return Outcome(Status.UNKNOWN, suspects=searches[0].hardest())


def _race(searches: list[Search], work: int, effort: Effort) -> Timetable | None:
    def find(search: Search) -> Timetable | None:
        if timetable := search.find(work, effort):
            effort.run.finish()
        return timetable

    found = effort.run.in_parallel([partial(find, search) for search in searches])
    return next(filter(None, found), None)


def _prove_hardest(system: System, hardest: tuple[int, ...], effort: Effort) -> Outcome:
    """A clash is mostly local, and the search's weights point at it: try those loops first."""
    for suspects in _growing(hardest, len(system.loops)):
        status = solve_exactly(system.only(suspects), effort.share(0.5).run).status
        if status is Status.INFEASIBLE:
            return Outcome(status, suspects=suspects)
        if status is Status.UNKNOWN:
            break
    return _prove(system, effort)


def _growing(hardest: tuple[int, ...], loops: int) -> Iterator[tuple[int, ...]]:
    size = _FEWEST_SUSPECTS
    while size < min(2 * len(hardest), loops):
        yield tuple(sorted(hardest[:size]))
        size *= 2


def _prove(system: System, effort: Effort) -> Outcome:
    outcome = solve_exactly(system, effort.run)
    if outcome.status is Status.INFEASIBLE:
        return outcome._replace(suspects=tuple(range(len(system.loops))))
    return outcome


def _found(timetable: Timetable) -> Outcome:
    return Outcome(Status.OPTIMAL, timetable, timetable.change)
