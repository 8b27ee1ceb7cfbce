"""The exact methods for loops: backtracking for the tiniest systems, and CP-SAT for the others."""

import sys
from collections.abc import Callable
from contextlib import nullcontext, suppress
from importlib import import_module

from taktplan.engine.run import Run
from taktplan.loops.effort import Outcome, OutOfReachError
from taktplan.loops.problem.system import System, Timetable
from taktplan.loops.search.backtracking import backtrack
from taktplan.model import Status

# Above this many meetings, CP-SAT cannot load a model and still answer Stop in time.
_MOST_MEETINGS = 60_000
_MOST_OPEN_MEETINGS = 5_000
_CP_SAT_MODULE = "taktplan.loops.search.cpsat_model"


def load_cp_sat() -> None:
    """Import it now, so that no solve waits for that."""
    import_module(_CP_SAT_MODULE)


def suits_cp_sat(system: System) -> bool:
    """Whether the system is small enough to be modelled whole."""
    return system.meetings <= (_MOST_MEETINGS if system.rigid else _MOST_OPEN_MEETINGS)


def solve_exactly(
    system: System,
    run: Run,
    best: Timetable | None = None,
    on_better: Callable[[Timetable], None] | None = None,
) -> Outcome:
    """The timetable with the least change of times, or a proof that there is none."""
    if run.going() and (outcome := backtrack(system)):
        found = outcome.timetable
        if best and not (found and found.change < best.change):
            return Outcome(Status.OPTIMAL, best, best.change)
        if found and on_better:
            on_better(found)
        return outcome
    with suppress(OutOfReachError):
        if suits_cp_sat(system):
            with nullcontext() if _CP_SAT_MODULE in sys.modules else run.off_the_clock():
                from taktplan.loops.search.cpsat_model import Formulation
            return Formulation(system, run).solve(run, best, on_better)
    return Outcome(Status.FEASIBLE if best else Status.UNKNOWN, best)
