"""Run the checker on a schedule and add its figures. No schedule reaches a user another way."""

from dataclasses import replace

from taktplan.check import faults
from taktplan.language import template, tr
from taktplan.loops.analysis import figures as loop_figures
from taktplan.model import (
    InputError,
    Kind,
    Options,
    Plan,
    Release,
    Result,
    Route,
    SavedSchedule,
    Schedule,
    ScheduledStep,
    SolverError,
    Status,
)
from taktplan.model.floor import with_floor_times
from taktplan.model.loads import require_unit
from taktplan.model.validation.changeover_names import ChangeoverNames
from taktplan.model.validation.type_checks import checked
from taktplan.shop.analysis import figures as shop_figures
from taktplan.solve.claims import without_false_claims
from taktplan.solve.warnings import milk_run_settings, routes_gone, shared_homes


@checked
def verify(
    plan: Plan, schedule: Schedule, options: Options, *, released: Release | None = None
) -> Result:
    """Judge a schedule from anywhere: feasible with its figures, or infeasible with its faults."""
    return verify_held(plan, schedule, options, released, released.schedule if released else None)


def verify_held(
    plan: Plan,
    schedule: Schedule,
    options: Options,
    released: Release | None,
    held: Schedule | None,
) -> Result:
    """The same, with frozen routes held to a schedule that need not be released."""
    require_routes(plan, options.kind)
    if options.kind is Kind.SHOP:
        schedule = with_floor_times(plan, schedule)
    elif plan.has_places:
        schedule = _with_first_places(plan, schedule)
    if found := faults(plan, schedule, options, held=held):
        return Result(plan, options, Status.INFEASIBLE, findings=found, release=released)
    return _with_figures(Result(plan, options, Status.FEASIBLE, schedule, release=released))


@checked
def restore(saved: SavedSchedule, *, released: Release | None = None) -> Result:
    """Check a saved schedule again. If it passes, it keeps what was proved of it.

    What was proved of loops against one release says nothing about another, or about none.
    """
    result = verify(saved.plan, saved.schedule, saved.options, released=released)
    if result.schedule is None:
        return result
    # The released timetable itself is the only one that changes no route, so nothing beats it.
    is_same_question = saved.release_digest == (released.digest if released else "")
    if saved.options.kind is Kind.LOOPS and not is_same_question and result.changed != ():
        return replace(result, seconds=saved.seconds)
    claimed = replace(
        result,
        status=Status.OPTIMAL if saved.status is Status.OPTIMAL else Status.FEASIBLE,
        lower_bound=saved.lower_bound,
        upper_bound=saved.upper_bound,
        seconds=saved.seconds,
    )
    return without_false_claims(claimed)


def checked_result(result: Result, held: Schedule | None = None) -> Result:
    """A solver's result with its figures. A schedule that fails the check never gets out."""
    held = result.release.schedule if result.release else held
    if result.schedule and (
        found := faults(result.plan, result.schedule, result.options, held=held)
    ):
        raise SolverError(f"A solver made a schedule that failed the check: {found[0]}")
    return _with_figures(result)


def require_routes(plan: Plan, kind: Kind = Kind.SHOP) -> None:
    """Refuse a plan that is still being written."""
    if not plan.routes:
        raise InputError(tr("The plan has no routes. Add a route with at least one step."))
    if not plan.active.routes:
        raise InputError(tr("All routes are switched off. Switch at least one on."))
    for route in plan.active.routes:
        if not route.steps:
            raise InputError(
                tr(
                    'The route "{route}" has no steps. Add one or remove the route.',
                    route=route.name,
                )
            )
        if kind is Kind.LOOPS:
            _require_times(route)
        elif route.steps[-1].carriers:
            raise InputError(
                tr(
                    'The route "{route}", step {step}: a carrier needs a next step '
                    "to carry the piece to. Add an output step of no time, or remove the carrier.",
                    route=route.name,
                    step=len(route.steps),
                )
            )
    if kind is Kind.LOOPS:
        require_unit(plan)
    elif plan.walks:
        _require_known_places(plan)


def _with_first_places(plan: Plan, schedule: Schedule) -> Schedule:
    """A timetable from before a resource had several places stands at the first of them."""

    def placed(step: ScheduledStep) -> ScheduledStep:
        return step if step.place or plan.places_of(step.resource) == 1 else replace(step, place=1)

    routes = (replace(route, steps=tuple(map(placed, route.steps))) for route in schedule.routes)
    return replace(schedule, routes=tuple(routes))


def _require_times(loop: Route) -> None:
    for number, step in enumerate(loop.steps, 1):
        if not step.shortest:
            words = (
                template(
                    'The route "{route}", step {step}: loops ignore the lot time. '
                    "Give the step a time above 0."
                )
                if step.lot_time
                else template(
                    'The route "{route}", step {step}: a loop\'s steps take time. '
                    "Give the step a time above 0."
                )
            )
            raise InputError(tr(words, route=loop.name, step=number))


def _require_known_places(plan: Plan) -> None:
    names = ChangeoverNames(plan)
    for walk in plan.walks:
        for place in (walk.origin, walk.destination):
            try:
                if (known := names.machine(place)) != place:
                    raise InputError(tr('The plan spells it "{known}".', known=known))
            except InputError as error:
                raise InputError(
                    tr(
                        'The walk from "{origin}" to "{destination}" names an unknown place. '
                        "{error}",
                        origin=walk.origin,
                        destination=walk.destination,
                        error=error,
                    )
                ) from None


def _with_figures(result: Result) -> Result:
    active = replace(result, plan=result.lot_plan.active)
    if result.options.kind is Kind.SHOP:
        active, more = (
            shop_figures.with_figures(active),
            (*shop_figures.unused_changeovers(result.plan), *milk_run_settings(active.plan)),
        )
    else:
        active, more = loop_figures.with_figures(active), tuple(shared_homes(active.plan))
    fresh = (finding for finding in (*more, *routes_gone(result)) if finding not in active.findings)
    return replace(active, plan=result.plan, findings=(*active.findings, *fresh))
