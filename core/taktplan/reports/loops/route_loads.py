"""The loads of a timetable, as cards, station sheets and tables show them."""

from collections import Counter
from fractions import Fraction
from typing import NamedTuple

from taktplan.language import tr_count
from taktplan.model import Kind, Plan, Result, Route, Schedule, loads


class RouteLoad(NamedTuple):
    """The `containers` for each step on one lap, and the room that they need at each resource."""

    containers: tuple[int | None, ...]
    rooms: Counter[str]
    capacity: int | None

    @property
    def text(self) -> str:
        """How full a vehicle is."""
        fill = sum(filter(None, self.containers))
        if self.capacity is None:
            return tr_count("Take {count} container a lap.", "Take {count} containers a lap.", fill)
        return tr_count(
            "Take {count} container a lap. The vehicle holds {capacity}.",
            "Take {count} containers a lap. The vehicle holds {capacity}.",
            fill,
            capacity=self.capacity,
        )


def route_loads(result: Result) -> dict[str, RouteLoad]:
    """The load of each route that has one."""
    if result.schedule is None or result.options.kind is not Kind.LOOPS:
        return {}
    return loads_of(result.plan, result.schedule)


def loads_of(plan: Plan, schedule: Schedule) -> dict[str, RouteLoad]:
    """The same for any timetable of loops, such as a released one."""
    cycles = {vehicle.route: vehicle.cycle_time for vehicle in schedule.routes}
    return {
        route.name: _load(plan, route, cycles[route.name])
        for route in plan.routes
        if route.name in cycles and any(step.containers_per_hour for step in route.steps)
    }


def _load(plan: Plan, route: Route, cycle_time: Fraction) -> RouteLoad:
    rooms = Counter[str]()
    for step in route.steps:
        rooms[step.resource] += loads.room(plan, route, step, cycle_time)
    each = (loads.containers(plan, route, step, cycle_time) or None for step in route.steps)
    return RouteLoad(tuple(each), rooms, route.capacity)
