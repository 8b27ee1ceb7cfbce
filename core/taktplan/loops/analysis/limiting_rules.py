"""Name a route's capacity, or the least gap, where a clash would go away without it."""

from dataclasses import replace

from taktplan.loops.effort import Effort
from taktplan.loops.problem.system import Loop, System
from taktplan.loops.search.exact import solve_exactly
from taktplan.model import Code, Finding, Place, Plan, Route
from taktplan.model.loads import fill

_PROOF_SECONDS = 0.5


def with_limiting_rule(plan: Plan, core: System, reason: Finding, effort: Effort) -> Finding:
    """The finding for these clashing loops: a rule that is to blame, or else the `reason`."""

    def works(system: System) -> bool:
        return solve_exactly(system, effort.part(_PROOF_SECONDS).run).timetable is not None

    routes = {route.name: route for route in plan.routes}
    capped = [loop for loop in core.loops if loop.starves(sum(loop.longest))]
    for loop in capped:
        if finding := _too_small(plan, routes[loop.name], core, loop):
            return finding
    if capped and works(core.with_loops(replace(x, longest_headway=None) for x in core.loops)):
        names = tuple(loop.name for loop in capped)
        return replace(reason, code=Code.CAPACITY_LIMITS_LAP, routes=names, figures={})
    if core.least_gap:
        own = {resource.name: resource.gap // core.time_step for resource in plan.resources}
        if works(replace(core, gaps={name: own.get(name, 0) for name in core.gaps})):
            figures = {"gap": core.least_gap * core.time_step}
            return replace(reason, code=Code.LEAST_GAP_TOO_WIDE, figures=figures)
    return reason


def _too_small(plan: Plan, route: Route, core: System, loop: Loop) -> Finding | None:
    """The finding that even the shortest lap is too long for the capacity, if it is."""
    lap, capacity = core.shortest_lap(loop) * core.time_step, route.capacity or 0
    if (containers := fill(plan, route, lap)) <= capacity:
        return None
    stops = [index for index, step in enumerate(route.steps) if step.containers_per_hour]
    return Finding(
        Code.CAPACITY_BELOW_STOPS if capacity < len(stops) else Code.CAPACITY_TOO_SMALL,
        routes=(route.name,),
        places=tuple(Place(route.name, index) for index in stops),
        figures={"lap": lap, "containers": containers, "capacity": capacity, "stops": len(stops)},
    )
