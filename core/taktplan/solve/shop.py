"""Further questions to a shop: a given order, the pallet curve and the risk."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from taktplan.engine.run import Observer, Run, Stop
from taktplan.language import tr
from taktplan.model import (
    Axis,
    Code,
    Evaluation,
    Finding,
    Goal,
    InputError,
    Kind,
    Method,
    Options,
    Plan,
    Release,
    Result,
    Risk,
    Schedule,
    Status,
)
from taktplan.model.editing.edits import first_operators
from taktplan.model.times import exact
from taktplan.model.validation.type_checks import checked
from taktplan.solve.arguments import require_own_schedule
from taktplan.solve.claims import without_false_claims
from taktplan.solve.front_door import solve
from taktplan.solve.known import about_plan
from taktplan.solve.margins import margin_curve
from taktplan.solve.verification import checked_result, require_routes, verify

_LEAST_SECONDS = 0.01


@checked
def verify_order(
    plan: Plan,
    order: Sequence[Sequence[int]],
    options: Options,
    *,
    machines: Sequence[str] | None = None,
    evaluation: Evaluation = Evaluation.GRAPH,
) -> Result:
    """Time a given order under the batch rule, with its earliest and latest starts.

    The order has a group for each machine. Steps are numbered from 1, route by route. Where
    steps have alternatives, `machines` names each group's; without it, the least work decides.
    Another `evaluation` works the cycle time out too, and must agree with the graph's.
    """
    from taktplan.shop.analysis.given_order import time_given_order

    require_routes(plan)
    options = replace(options, goal=Goal.BATCH_CYCLE)
    timed = time_given_order(plan.active, options, order, machines, evaluation)
    return checked_result(replace(timed, plan=plan))


@checked
def move_step(
    result: Result, name: str, step: int, start: Fraction, *, resource: str | None = None
) -> Result:
    """Put a step where this start lies on its machine, and time the order that results.

    `name` is a route of the schedule and `step` counts from 0. Each piece keeps its pallets, so
    for `fewest-pallets` the new result's options may name a longer cycle time. A `resource` puts
    the step on another of its machines. With no buffer or no waiting, the order may be infeasible.
    """
    from taktplan.shop.analysis.moved_step import move

    schedule = _shop_schedule(result)
    names = [route.name for route in schedule.routes]
    if name not in names or not 0 <= step < len(schedule.routes[names.index(name)].steps):
        raise InputError(
            tr('The schedule has no step {step} of "{name}".', step=step + 1, name=name)
        )
    piece = names.index(name)
    machine = resource or schedule.routes[piece].steps[step].resource
    plan, options = _as_plain_shop(result)
    moved = move(plan, options, schedule, (piece, step), exact(start), machine)
    if result.cycles and moved.options != options:
        figures = {"cycle_time": schedule.cycle_time, "needed": moved.cycle_time or 0}
        late = Finding(Code.MOVE_MISSES_DEMAND, figures=figures)
        return Result(result.plan, result.options, Status.INFEASIBLE, findings=(late,))
    if result.cycles:
        proved = moved.pallets == result.lower_bound and result.cycles == result.upper_bound
        status = Status.OPTIMAL if proved else moved.status
        kept = replace(result, status=status, schedule=moved.schedule, findings=())
        moved = kept if moved.schedule else replace(moved, options=result.options)
    elif moved.schedule and moved.options == result.options:
        fewest = result.options.goal is Goal.FEWEST_PALLETS
        at_bound = (moved.pallets if fewest else moved.cycle_time) == result.lower_bound
        # Where the cycle time was the solver's to choose, a bound on the pallets is half a proof.
        chosen = fewest and not (
            result.plan.active.can_reach_bottleneck or result.options.cycle_time
        )
        proved = at_bound and (result.status is Status.OPTIMAL or not chosen)
        status = Status.OPTIMAL if proved else Status.FEASIBLE
        moved = replace(moved, status=status, lower_bound=result.lower_bound)
    return without_false_claims(checked_result(replace(moved, plan=result.plan)))


@checked
def tradeoff(
    plan: Plan,
    options: Options,
    *,
    of: Axis = Axis.PALLETS,
    known: Sequence[Schedule] = (),
    stop: Stop | None = None,
    progress: Observer | None = None,
    released: Release | None = None,
) -> tuple[Result, ...]:
    """A `pallet-cycle` result for each number of pallets that shortens the cycle, fewest first.

    The time limit is for the whole curve, and `progress` reports only the time. No point is worse
    than a `known` schedule. Unless all is proved, the last has the finding `curve-incomplete`.

    Of `cycles`, it gives `meet-demand` results for up to a dozen numbers of cycles that work, or
    the one verdict that none does. Of `operators`, it solves the options' goal for the plan with
    only its first one, two and more operators, as far as they can do every task.

    Of `margin`, it gives the timetables of loops that no other beats in time change, margin,
    round laps and routes that differ from the `released` ones, the least change first. Each has
    the least gap that it was found with in its options, and any round laps in its plan.
    """
    if of is Axis.MARGIN:
        return margin_curve(plan, options, known, released, stop, progress)
    require_routes(plan)
    if of is Axis.OPERATORS:
        return _crew_sizes(plan, options, known, stop)
    from taktplan.shop.analysis.tradeoff import curve
    from taktplan.shop.construction.cell import NoScheduleError
    from taktplan.shop.demand import cycle_choices
    from taktplan.shop.results import no_schedule

    method = Method.EXACT if options.method is Method.EXACT else Method.AUTO
    goal = Goal.MEET_DEMAND if of is Axis.CYCLES else Goal.PALLET_CYCLE
    options = replace(options, goal=goal, method=method, pallets=None, cycle_time=None, cycles=None)
    run = Run(options, stop, progress)

    def check(point: Result) -> Result:
        return checked_result(replace(point, plan=plan))

    try:
        if of is Axis.CYCLES:
            fitting = [schedule for schedule in known if verify(plan, schedule, options).schedule]
            points = list(map(check, cycle_choices(plan.active, options, run, fitting)))
        else:
            points = curve(plan.active, options, run, check, about_plan(plan, Kind.SHOP, known))
    except NoScheduleError as error:
        points = [no_schedule(plan, options, error)]
    return tuple(replace(without_false_claims(point), seconds=run.seconds) for point in points)


@checked
def risk(result: Result, *, samples: int = 1000, stop: Stop | None = None) -> Risk:
    """How the cycle time of a schedule's order scatters when times vary between min and max.

    The result's seed fixes the samples. Its time limit or `stop` may cut their number short.
    """
    from taktplan.shop.analysis.risk import sample

    schedule = _shop_schedule(result)
    if samples < 1:
        raise InputError(
            tr("The number of samples must be 1 or more, not {samples}.", samples=samples)
        )
    run = Run(result.options, stop)
    return sample(*_as_plain_shop(result), schedule, samples, run)


def _crew_sizes(
    plan: Plan, options: Options, known: Sequence[Schedule], stop: Stop | None
) -> tuple[Result, ...]:
    counts = range(1, len(plan.active.operator_names) + 1)
    if not (plans := [fewer for count in counts if (fewer := first_operators(plan, count))]):
        raise InputError(tr("The plan has no operators. Name one for a step first."))
    if options.kind is not Kind.SHOP or options.method is Method.TWO_PHASE:
        options = replace(options, goal=Goal.BATCH_CYCLE, method=Method.AUTO)
    points, seconds = list[Result](), options.time_limit
    for done, fewer in enumerate(plans):
        # What a smaller crew can do, a larger one can.
        starts = [*known, *(point.schedule for point in points[-1:] if point.schedule)]
        share = replace(options, time_limit=max(seconds / (len(plans) - done), _LEAST_SECONDS))
        points.append(replace(solve(fewer, share, known=starts, stop=stop), options=options))
        seconds -= points[-1].seconds
    return tuple(points)


def _as_plain_shop(result: Result) -> tuple[Plan, Options]:
    """A demand that is met is a shop with its lots and a fixed cycle time."""
    options = result.options
    if result.cycles:
        options = replace(options, goal=Goal.FEWEST_PALLETS, cycle_time=result.cycle_time)
    return result.lot_plan.active, options


def _shop_schedule(result: Result) -> Schedule:
    if result.schedule is None or result.options.kind is not Kind.SHOP:
        raise InputError(tr("This needs the schedule of a shop. Solve the shop first."))
    require_own_schedule(result)
    return result.schedule
