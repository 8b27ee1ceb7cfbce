"""The containers that a milk run delivers, and the longest lap that its capacity allows."""

from fractions import Fraction
from heapq import heapify, heapreplace
from math import ceil

from taktplan.language import tr
from taktplan.model.errors import InputError
from taktplan.model.plan import Plan, Route
from taktplan.model.step import Step


def containers(plan: Plan, route: Route, step: Step, cycle_time: Fraction) -> int:
    """What a stop gets from each vehicle on each lap."""
    return ceil(_use(plan, route, step) * cycle_time)


def fill(plan: Plan, route: Route, cycle_time: Fraction) -> int:
    """The containers that one vehicle takes on a lap."""
    return sum(containers(plan, route, step, cycle_time) for step in route.steps)


def room(plan: Plan, route: Route, step: Step, cycle_time: Fraction) -> int:
    """The containers that a stop must hold: two intervals' use and one more. 0 if it uses none."""
    use = _use(plan, route, step)
    return ceil(2 * use * cycle_time) + 1 if use else 0


def longest_cycle(plan: Plan, route: Route) -> Fraction | None:
    """The longest lap whose fill fits the capacity. None is no limit, and 0 means that none fits.

    It need not lie on the plan's time step.
    """
    if route.capacity is None:
        return None
    if not (uses := [use for step in route.steps if (use := _use(plan, route, step))]):
        return None
    if route.capacity < len(uses):
        return Fraction(0)
    # Rounding up adds less than one container a stop, so this lap fits.
    safe = (route.capacity - len(uses)) / sum(uses)
    counts = [max(1, ceil(use * safe)) for use in uses]
    # Each spare container goes to the stop that would run out first.
    lasts = [(count / use, use) for count, use in zip(counts, uses, strict=True)]
    heapify(lasts)
    for _ in range(route.capacity - sum(counts)):
        time, use = lasts[0]
        heapreplace(lasts, (time + 1 / use, use))
    return lasts[0][0]


def require_unit(plan: Plan) -> None:
    """Refuse loads in a plan whose times cannot be turned into hours."""
    for route in plan.active.routes if plan.unit.seconds is None else ():
        for step in route.steps:
            _use(plan, route, step)


def _use(plan: Plan, route: Route, step: Step) -> Fraction:
    """A stop's containers for each vehicle and each unit of the cycle time."""
    if not step.containers_per_hour:
        return Fraction(0)
    if (seconds := plan.unit.seconds) is None:
        raise InputError(
            tr(
                'The route "{route}" has containers an hour, but the plan\'s times have no unit. '
                "Choose seconds, minutes or hours.",
                route=route.name,
            )
        )
    return step.containers_per_hour * seconds / (3600 * route.vehicles)
