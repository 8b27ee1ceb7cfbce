"""From the demand of a period to the lots of one cycle."""

from dataclasses import replace

from taktplan.language import tr, tr_count
from taktplan.model import limits
from taktplan.model.errors import InputError
from taktplan.model.plan import Plan, Route
from taktplan.model.schedule import Schedule


def require_demand(plan: Plan) -> None:
    """Refuse a plan that lacks its working time, or the demand of a part that is switched on."""
    if plan.working_time is None:
        raise InputError(
            tr(
                "To meet a demand, the plan needs a working time: the time available in the "
                'period. Set it in the plan, in a column "working time" or with --working-time.'
            )
        )
    for route in plan.active.routes:
        _demand(route)


def lots_of(route: Route, cycles: int) -> tuple[int, int]:
    """How many lots of a part each cycle makes, and of how many pieces."""
    if route.lot_size:
        return _divided_up(_demand(route), cycles * route.lot_size), route.lot_size
    return route.quantity, _divided_up(_demand(route), cycles * route.quantity)


def most_cycles(plan: Plan) -> int:
    """The number of cycles beyond which every further lot would only be surplus."""
    routes = plan.active.routes
    return max((_divided_up(_demand(r), r.lot_size or r.quantity) for r in routes), default=1)


def lot_plan(plan: Plan, cycles: int) -> Plan:
    """The plan with the quantities and lot sizes that meet the demand in this many cycles.

    Always start from the planner's plan: in the outcome, every lot size counts as given.
    """
    made = {route.name: lots_of(route, cycles) for route in plan.active.routes}
    largest = max(made, key=made.__getitem__, default="")
    try:
        return replace(plan, routes=tuple(_as_made(r, made.get(r.name)) for r in plan.routes))
    except InputError as error:
        lots, size = made[largest]
        fact = tr_count(
            '"{route}" would need {count} lot of {size:,} in a cycle.',
            '"{route}" would need {count} lots of {size:,} in a cycle.',
            lots,
            route=largest,
            size=size,
        )
        cause = limits.exceeded(fact, limits.ROUTES) if lots > limits.ROUTES else f"{fact} {error}"
        advice = tr("Give it a larger lot size or none, or ask for more cycles.")
        raise InputError(f"{cause} {advice}") from None


def cycles_of(plan: Plan, schedule: Schedule) -> int | None:
    """How often the schedule repeats in the working time, if that is a whole number."""
    if plan.working_time is None or not schedule.routes or schedule.routes[0].cycle_time <= 0:
        return None
    cycles, rest = divmod(plan.working_time, schedule.routes[0].cycle_time)
    return None if rest else cycles


def surplus(route: Route, cycles: int) -> int:
    """The pieces that the period yields beyond the demand, because lots are rounded up."""
    lots, size = lots_of(route, cycles)
    return cycles * lots * size - _demand(route)


def _as_made(route: Route, made: tuple[int, int] | None) -> Route:
    return replace(route, quantity=made[0], lot_size=made[1]) if made else route


def _demand(route: Route) -> int:
    if route.demand is None:
        raise InputError(
            tr(
                'The part "{route}" has no demand. Enter the pieces that are needed in the '
                "period, or switch the part off.",
                route=route.name,
            )
        )
    return route.demand


def _divided_up(count: int, by: int) -> int:
    return -(-count // by)
