"""Small questions about routes that several views ask, and names for new routes. Free of Qt."""

from taktplan.language import tr
from taktplan.model import Kind, Plan, Schedule, ScheduledRoute
from taktplan.model.editing import edits


def first_vehicles(schedule: Schedule) -> dict[str, ScheduledRoute]:
    """Each route's first vehicle, whose start is the route's, in plan order."""
    first: dict[str, ScheduledRoute] = {}
    for vehicle in schedule.routes:
        first.setdefault(vehicle.route, vehicle)
    return first


def new_route_name(plan: Plan, kind: Kind) -> str:
    """What a route is called until the planner names it."""
    return edits.free_route_name(plan, tr("Train 1") if kind is Kind.LOOPS else tr("Part 1"))


def has_demand(plan: Plan) -> bool:
    """Whether any part that is switched on has a demand."""
    return any(route.demand for route in plan.active.routes)


def has_ranges(plan: Plan) -> bool:
    """Whether any step's time may vary."""
    ranged = (s for r in plan.active.routes for s in r.steps if s.min or s.max)
    return any(step.shortest < step.longest for step in ranged)
