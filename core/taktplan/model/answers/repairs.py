"""Changes to a plan that a finding proposes."""

from dataclasses import dataclass, replace
from fractions import Fraction
from math import floor

from taktplan.language import tr
from taktplan.model.errors import InputError
from taktplan.model.plan import Plan, Route
from taktplan.model.step import Step
from taktplan.model.validation.type_checks import checked, require_types


@dataclass(frozen=True, slots=True)
class Lengthen:
    """Let a route's `step`, counted from 0, take `time` instead of what it `was`."""

    route: str
    step: int
    resource: str
    was: Fraction
    time: Fraction

    def apply(self, route: Route) -> Route:
        """The route with the longer step, whose max gives way if need be."""
        steps = list(route.steps)
        if self.step >= len(steps) or steps[self.step].resource != self.resource:
            raise _outdated(self.route)
        old = steps[self.step]
        longest = None if old.max is None else max(old.max, self.time)
        steps[self.step] = replace(old, time=self.time, max=longest)
        return replace(route, steps=tuple(steps))


@dataclass(frozen=True, slots=True)
class AddStop:
    """End a route's lap with a stop on a new `resource`, where it is in nobody's way."""

    route: str
    resource: str
    time: Fraction

    def apply(self, route: Route) -> Route:
        """The route with the stop."""
        return replace(route, steps=(*route.steps, Step(self.resource, self.time)))


@dataclass(frozen=True, slots=True)
class DropDates:
    """Take away a route's pinned start and its steps' windows."""

    route: str

    def apply(self, route: Route) -> Route:
        """The route, free to start at any time."""
        steps = tuple(replace(step, window=None) for step in route.steps)
        return replace(route, steps=steps, start=None)


@dataclass(frozen=True, slots=True)
class FreeCycle:
    """Take away a route's fixed cycle time."""

    route: str

    def apply(self, route: Route) -> Route:
        """The route, whose cycle time now follows from its steps."""
        return replace(route, cycle_time=None)


@dataclass(frozen=True, slots=True)
class SetVehicles:
    """Run a route with another number of vehicles."""

    route: str
    vehicles: int

    def apply(self, route: Route) -> Route:
        """The route with that many."""
        return replace(route, vehicles=self.vehicles)


@dataclass(frozen=True, slots=True)
class Unfreeze:
    """Let a frozen route change."""

    route: str

    def apply(self, route: Route) -> Route:
        """The route, no longer frozen."""
        return replace(route, frozen=False)


Change = Lengthen | AddStop | DropDates | FreeCycle | SetVehicles | Unfreeze


@dataclass(frozen=True, slots=True)
class Repair:
    """Changes that can be applied as they are. A schedule has been found for the outcome.

    `working_time` replaces the plan's. `demand_share` cuts each demand, but leaves one piece.
    A `least_gap` is for the options, and so is left to whoever calls `apply`.
    `disturbs` names the released routes that it changes, in the plan or in that schedule.
    """

    changes: tuple[Change, ...] = ()
    allow_exchanges: bool = False
    working_time: Fraction | None = None
    demand_share: Fraction | None = None
    least_gap: Fraction | None = None
    disturbs: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        require_types(self)

    @checked
    def apply(self, plan: Plan) -> Plan:
        """The repaired plan. It keeps its time step, on which that timetable lies."""
        routes = {route.name: route for route in plan.routes}
        for change in self.changes:
            if change.route not in routes:
                raise _outdated(change.route)
            routes[change.route] = change.apply(routes[change.route])
        for route in routes.values():
            if self.demand_share and route.demand:
                demand = max(1, floor(route.demand * self.demand_share))
                routes[route.name] = replace(route, demand=demand)
        repaired = replace(
            plan,
            routes=tuple(routes.values()),
            allow_exchanges=plan.allow_exchanges or self.allow_exchanges,
            working_time=self.working_time or plan.working_time,
        )
        time_step = plan.active.effective_time_step
        if repaired.active.effective_time_step == time_step:
            return repaired
        return replace(repaired, time_step=time_step)


def _outdated(route: str) -> InputError:
    return InputError(
        tr('The route "{route}" has changed since this repair was found. Solve again.', route=route)
    )
