"""The goals for loops."""

from fractions import Fraction

from taktplan.engine.run import Run
from taktplan.loops.convert import schedule_of, system_of
from taktplan.loops.deciding import decide
from taktplan.loops.effort import Effort
from taktplan.loops.exact import solve_exactly
from taktplan.loops.search import warm_up
from taktplan.model import Options, Plan, Result

__all__ = ["solve", "warm_up"]


def solve(plan: Plan, options: Options, run: Run) -> Result:
    """The best timetable that the run allows."""
    system = system_of(plan, options)
    outcome = decide(system.without_ranges(), Effort.of(system, options, run))
    if outcome.timetable is None and not system.rigid:
        outcome = solve_exactly(system, run)
    if outcome.timetable is None:
        return Result(plan, options, outcome.status)
    schedule = schedule_of(plan, outcome.timetable, system.time_step)
    bound = Fraction(outcome.lower_bound * system.time_step)
    return Result(plan, options, outcome.status, schedule, lower_bound=bound)
