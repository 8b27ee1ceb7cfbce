"""Plan and options in, checked result out."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Protocol

from taktplan.engine.compiled import import_compiler, load
from taktplan.engine.run import Observer, Run, Stop
from taktplan.language import tr
from taktplan.model import (
    Goal,
    InputError,
    Kind,
    Method,
    Options,
    Plan,
    Progress,
    Release,
    Result,
    Schedule,
)
from taktplan.model.demand import require_demand
from taktplan.model.options import without_stray_figures
from taktplan.model.validation.type_checks import checked
from taktplan.solve.claims import no_worse_than
from taktplan.solve.known import best_start
from taktplan.solve.prompt_stop import with_prompt_stop
from taktplan.solve.safe_step import with_safe_step
from taktplan.solve.verification import checked_result, require_routes

# A schedule of up to this many steps is written out and checked before Stop would feel slow.
_QUICK_STEPS, _QUICK_STEPS_WITH_FLOOR_RULES = 2500, 700


class _Solver(Protocol):
    """What `loops.solver` and `shop.solver` both provide."""

    def warm_ups(self) -> Sequence[Callable[[], None]]:
        """Functions that between them call every kernel on a tiny plan."""

    def solve(self, plan: Plan, options: Options, run: Run, start: Schedule | None) -> Result:
        """The best result that the run allows."""


@checked
def solve(
    plan: Plan,
    options: Options,
    *,
    known: Sequence[Schedule] = (),
    stop: Stop | None = None,
    progress: Observer | None = None,
    released: Release | None = None,
) -> Result:
    """Find the best schedule for the goal, or prove that there is none.

    It starts from the best of the `known` schedules that fits the plan, and never returns worse.
    `stop` is asked often, from several threads; once it answers True, the best result so far is
    returned. `progress` is called on the caller's thread about ten times a second. Every
    schedule, here or in a progress report, has passed the checker.

    Loops change as few of the `released` routes as they can. Frozen routes keep their released
    timetable or, without a release, that of the first known schedule.
    """
    result = solve_goal(plan, options, known, stop, progress, released)
    if result.schedule is None or options.kind is not Kind.LOOPS:
        return result
    starts = *known, result.schedule
    return with_safe_step(
        result, lambda other: solve_goal(plan, other, starts, stop, None, released)
    )


def solve_goal(
    plan: Plan,
    options: Options,
    known: Sequence[Schedule],
    stop: Stop | None,
    progress: Observer | None,
    released: Release | None,
) -> Result:
    """`solve` without the search for a step to a safe margin."""
    require_routes(plan, options.kind)
    if options.goal is Goal.MEET_DEMAND:
        require_demand(plan)
    if options.method is Method.TWO_PHASE and options.goal is not Goal.BATCH_CYCLE:
        raise InputError(tr("The two-phase method is for the goal batch-cycle only."))
    held = released.schedule if released else next(iter(known), None)
    search = _solver(options.kind).solve
    if options.kind is Kind.LOOPS:
        from taktplan.loops import solver as loops

        search = partial(loops.solve, released=released, held=held)
        known = (released.schedule, *known) if released else known

    def work(stop: Stop | None, progress: Observer | None) -> Result:
        def finished(result: Result) -> Result:
            own = replace(result, plan=plan, options=options, release=released)
            return no_worse_than(start.result, checked_result(own, held))

        run = Run(options, stop, _checked(finished, progress))
        start = best_start(plan, options, known, released, held)
        result = search(plan.active, without_stray_figures(options), run, start.schedule)
        return replace(finished(result), seconds=run.seconds)

    steps = sum(route.copies(options.kind) * len(route.steps) for route in plan.active.routes)
    quick = _QUICK_STEPS_WITH_FLOOR_RULES if plan.active.is_slow_to_check else _QUICK_STEPS
    # Given lot sizes, a demand may take any number of lots.
    open_ended = options.goal is Goal.MEET_DEMAND and plan.active.has_lots
    if stop is None or (steps <= quick and not open_ended):
        return work(stop, progress)
    return with_prompt_stop(work, stop, progress)


@checked
def prepare(*, stop: Stop | None = None) -> None:
    """Load the solvers and compile their kernels now, so that the first solve need not wait."""
    run = Run(Options(Goal.NO_WAIT, time_limit=sys.float_info.max), stop)
    for kind in Kind:
        parts = _solver(kind).warm_ups() if run.going() else ()
        for part in parts:
            if run.going():
                run.wait_for(load(part))


def _checked(finished: Callable[[Result], Result], observer: Observer | None) -> Observer | None:
    """The observer behind the checker, which sees each new result once."""
    if observer is None:
        return None
    offered: Result | None = None
    best_checked: Result | None = None

    def report(progress: Progress) -> None:
        nonlocal offered, best_checked
        if progress.best is not None and progress.best is not offered:
            offered, best_checked = progress.best, finished(progress.best)
        observer(replace(progress, best=best_checked))

    return report


def _solver(kind: Kind) -> _Solver:
    # numba and OR-Tools take a second to import, which reading a file or a window must not pay.
    if kind is Kind.LOOPS:
        from taktplan.loops import solver as loops

        return loops
    from taktplan.shop import solver as shop

    import_compiler()
    return shop
