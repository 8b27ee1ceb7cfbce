"""Solve a plan of loops: find a timetable, or explain why there is none and propose repairs."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from taktplan.engine.run import Run
from taktplan.loops.analysis.infeasible_subset import Clash, explain
from taktplan.loops.analysis.limiting_rules import with_limiting_rule
from taktplan.loops.analysis.repairs import NeedsNoRepairError, repairs
from taktplan.loops.effort import Effort, Outcome
from taktplan.loops.fitting.least_change import OnBetter, fitting_turns
from taktplan.loops.problem.conversion import schedule_of, system_of, timetable_of
from taktplan.loops.problem.system import System, Timetable
from taktplan.loops.release.fewest_changes import FewestChanges
from taktplan.loops.release.holds import Running, pinned, running_of, system_for
from taktplan.loops.release.margin import widen_sparingly
from taktplan.loops.search.exact import load_cp_sat, suits_cp_sat
from taktplan.loops.search.margin import margin_of, widen
from taktplan.loops.search.warm_up import warm_up_search
from taktplan.model import (
    Code,
    Finding,
    Goal,
    Options,
    Place,
    Plan,
    Release,
    Result,
    Schedule,
    Severity,
    Status,
)

# The rest of the time is kept for a repair, should no timetable turn up.
_SHARE_FOR_FITTING = 0.9
_SHARE_FOR_EXPLAINING = 0.5
_HARDEST_SHOWN = 3


def warm_ups() -> Sequence[Callable[[], None]]:
    """What compiles the search, and what loads CP-SAT."""
    return warm_up_search, load_cp_sat


def solve(
    plan: Plan,
    options: Options,
    run: Run,
    start: Schedule | None = None,
    *,
    released: Release | None = None,
    held: Schedule | None = None,
) -> Result:
    """The best timetable that the run allows. A checked `start` stays unless it is beaten.

    Frozen routes are `held` to a schedule: the release's, or else the first known one.
    """
    system = system_for(plan, options, held, released=bool(released))
    running = running_of(plan, system, held, released=bool(released))
    effort = Effort.of(system, options, run)
    known = timetable_of(system, start) if start else None

    def result_of(timetable: Timetable) -> Result:
        schedule = schedule_of(plan, timetable, system.time_step)
        return Result(plan, options, Status.FEASIBLE, schedule)

    def offer(timetable: Timetable) -> None:
        run.offer(lambda: result_of(timetable))

    widest = options.goal is Goal.WIDEST_MARGIN
    search = FewestChanges(system, running, effort.share(_SHARE_FOR_FITTING), offer)
    if running.holds or running.frozen:
        outcome = _fit_around(search, running, effort, known, leave_time=widest)
    else:
        outcome = _fit(system, effort, offer, known, leave_time=widest)
    if (timetable := outcome.timetable) is None:
        clash = _reason(plan, system, running, outcome, effort)
        if system.time_step != plan.effective_time_step:
            # A repair's times go into the plan, and so must lie on its own time step.
            system = system_of(plan, options)
            running = running_of(plan, system, held, released=bool(released))
        try:
            findings = _with_repairs(plan, system, running, clash, effort)
        except NeedsNoRepairError as after_all:
            timetable = after_all.timetable
            return replace(result_of(timetable), findings=_doubts(timetable, running, search))
        return Result(plan, options, outcome.status, findings=findings)
    status, upper_bound = outcome.status, None
    if widest:
        offer(timetable)
        timetable, bound = (
            widen_sparingly(system, running, search, timetable, effort, offer)
            if running.holds
            else widen(system, timetable, effort, offer)
        )
        status = status if margin_of(timetable) == bound else Status.FEASIBLE
        upper_bound = None if bound is None else bound * system.time_step
    if doubts := _doubts(timetable, running, search):
        return replace(result_of(timetable), findings=doubts)
    lower_bound = outcome.lower_bound * system.time_step
    return replace(
        result_of(timetable), status=status, lower_bound=lower_bound, upper_bound=upper_bound
    )


def _doubts(timetable: Timetable, running: Running, search: FewestChanges) -> tuple[Finding, ...]:
    """A note if a timetable that changes fewer routes has not been ruled out."""
    if len(running.changed(timetable)) <= search.fewest:
        return ()
    least = len(timetable.loops) - len(running.holds) + search.fewest
    return (Finding(Code.CHANGES_NOT_PROVED, severity=Severity.NOTE, figures={"least": least}),)


def _fit(
    system: System, effort: Effort, offer: OnBetter, known: Timetable | None, *, leave_time: bool
) -> Outcome:
    """The fitting with the least change. With `leave_time`, half of the effort is kept back."""
    shares = [0.5, _SHARE_FOR_FITTING] if leave_time and not system.rigid else [_SHARE_FOR_FITTING]
    outcome = Outcome(Status.UNKNOWN)
    for share in shares:
        if outcome.status is Status.UNKNOWN:
            *_, outcome = outcome, *fitting_turns(system, effort.share(share), offer, known)
    if known and outcome.timetable and outcome.timetable.change == known.change:
        return outcome._replace(timetable=known)
    return outcome


def _fit_around(
    search: FewestChanges,
    running: Running,
    effort: Effort,
    known: Timetable | None,
    *,
    leave_time: bool,
) -> Outcome:
    """The fitting that changes the fewest released loops, and then the least time."""
    if running.edited:
        return Outcome(Status.INFEASIBLE, suspects=running.edited)
    if known:
        search.offer(known)
    if (first := search.find()).timetable is None:
        return first
    return search.improve(effort.share(0.5 if leave_time else _SHARE_FOR_FITTING))


def _reason(
    plan: Plan, system: System, running: Running, outcome: Outcome, effort: Effort
) -> Clash:
    """Why there is no timetable."""
    if running.edited:
        members, code = outcome.suspects, Code.FROZEN_CANNOT_STAY
    elif outcome.status is Status.INFEASIBLE:
        frozen = pinned(system, {index: running.holds[index] for index in running.frozen})
        clash = explain(system, outcome.suspects, effort.share(_SHARE_FOR_EXPLAINING), frozen)
        if clash.finding.code in (Code.OVERLOADED, Code.FROZEN_IN_THE_WAY):
            return clash
        core = system.only(clash.members)
        return clash._replace(finding=with_limiting_rule(plan, core, clash.finding, effort))
    elif not effort.may_search and not suits_cp_sat(system):
        members, code = (), Code.TOO_LARGE_FOR_EXACT
    else:
        members = outcome.suspects[:_HARDEST_SHOWN]
        code = Code.HARD_TO_PLACE if members else Code.NOT_FOUND
    names = tuple(system.loops[member].name for member in members)
    return Clash(members, Finding(code, routes=names, places=tuple(Place(n, 0) for n in names)))


def _with_repairs(
    plan: Plan, system: System, running: Running, clash: Clash, effort: Effort
) -> tuple[Finding, ...]:
    """The reason with the mildest repair; then a note for each other repair."""
    members, reason = clash
    if reason.code is Code.TOO_LARGE_FOR_EXACT:
        return (reason,)
    exchanges = reason.code in (Code.HEAD_ON_AISLE, Code.BLOCKING_RING)
    found = repairs(plan, system, running, members, effort, exchanges=exchanges)
    notes = (
        Finding(Code.OTHER_REPAIR, severity=Severity.NOTE, routes=reason.routes, repair=repair)
        for repair in found[1:]
    )
    return replace(reason, repair=next(iter(found), None)), *notes
