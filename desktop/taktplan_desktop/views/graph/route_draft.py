"""A route that is being drawn. It enters the plan as one edit when it is finished. Free of Qt."""

from collections import defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count
from statistics import median_low
from typing import Self

import numpy as np

from taktplan.language import tr
from taktplan.model import Kind, Plan, Position, Project, Route, Step, Unit
from taktplan.model.editing import edits
from taktplan_desktop.diagrams.graph.arrows import inside
from taktplan_desktop.diagrams.graph.network import PRIVATE_BOX, Network
from taktplan_desktop.wording.routes import new_route_name


@dataclass(frozen=True, slots=True)
class RouteDraft:
    """The `stops` so far, each with its place. Some may be resources that the plan lacks."""

    route: str
    stops: tuple[tuple[str, complex], ...] = ()

    @classmethod
    def begin(cls, plan: Plan, kind: Kind) -> Self:
        """For the first route that has no steps yet, or else for a new one."""
        if empty := next((route for route in plan.routes if not route.steps), None):
            return cls(empty.name)
        return cls(new_route_name(plan, kind))

    def closed_by(self, resource: str, kind: Kind) -> bool:
        """Whether going here completes a lap."""
        return kind is Kind.LOOPS and len(self.stops) > 1 and resource == self.stops[0][0]

    def to(self, resource: str, point: complex) -> Self:
        """With one more stop. A double click adds no second one."""
        if self.stops and self.stops[-1][0] == resource:
            return self
        return replace(self, stops=(*self.stops, (resource, point)))

    def back(self) -> Self:
        """Without the last stop."""
        return replace(self, stops=self.stops[:-1])

    def known(self, network: Network) -> dict[str, complex]:
        """Where every resource is, the new ones included."""
        return dict(self.stops) | dict(zip(network.names, network.centres.tolist(), strict=True))

    def resource_at(self, point: complex, network: Network) -> str | None:
        """The resource under a point, the new ones included."""
        if (box := network.box_at(point)) is not None:
            return network.names[box]
        hits = (name for name, at in self.stops if inside(np.array(point - at), PRIVATE_BOX))
        return next(hits, None)

    def free_name(self, network: Network) -> str:
        """A name to offer for a new resource."""
        taken = {name.casefold() for name in self.known(network)}
        names = (tr("Resource {number}", number=number) for number in count(1))
        return next(name for name in names if name.casefold() not in taken)

    def finished(self, project: Project, network: Network) -> Project:
        """The project with the route in it, and with every box staying where it is."""
        plan = project.plan
        times = _usual_times(plan)
        steps = tuple(Step(resource, times[resource]) for resource, _ in self.stops)
        if any(route.name == self.route and not route.steps for route in plan.routes):
            plan = edits.insert_steps(plan, self.route, 0, steps)
        else:
            plan = edits.add_route(plan, Route(edits.free_route_name(plan, self.route), steps))
        positions = (Position(name, at.real, at.imag) for name, at in self.known(network).items())
        return replace(project, plan=plan, positions=tuple(positions))


def _usual_times(plan: Plan) -> defaultdict[str, Fraction]:
    """A first guess at a step's time: what other routes take there, or anywhere."""
    times = defaultdict(list)
    for route in plan.routes:
        for step in route.steps:
            times[step.resource].append(step.time)
    usual = {resource: median_low(own) for resource, own in times.items()}
    unknown = plan.time_step or Fraction(60 if plan.unit is Unit.SECONDS else 1)
    anywhere = median_low(usual.values()) if usual else unknown
    return defaultdict(lambda: anywhere, usual)
