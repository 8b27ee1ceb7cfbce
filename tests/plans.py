"""Short ways to write plans and schedules in tests."""

import csv
from collections import defaultdict
from fractions import Fraction
from pathlib import Path

from taktplan.model import Kind, Plan, Route, Schedule, ScheduledRoute, ScheduledStep, Step

EXAMPLES = Path(__file__).parent / "data" / "examples"


def plan_of(**routes):
    """plan_of(gear=[("lathe", 3), ("mill", 4)]); a step may also be a Step."""
    return Plan(
        tuple(
            Route(name, tuple(s if isinstance(s, Step) else Step(*s) for s in steps))
            for name, steps in routes.items()
        )
    )


def example(name):
    """A worked example from the papers, read without the product's own reader."""
    routes = defaultdict(list)
    for row in csv.DictReader((EXAMPLES / f"{name}.csv").read_text("utf-8").splitlines()):
        step = Step(row["resource"], row["time"], min=row.get("min"), max=row.get("max"))
        routes[row["route"]].append(step)
    return plan_of(**routes)


def timetable(plan, starts):
    """Loops that leave at these starts and never wait, whether or not they meet."""
    routes = []
    for route, start in zip(plan.active.routes, starts, strict=True):
        cycle_time = sum(step.time for step in route.steps)
        for copy, name in enumerate(route.copy_names(Kind.LOOPS)):
            clock, steps = Fraction(start) + cycle_time * copy / route.vehicles, []
            for step in route.steps:
                steps.append(ScheduledStep(step.resource, clock, step.time))
                clock += step.time
            routes.append(ScheduledRoute(name, route.name, cycle_time, tuple(steps)))
    return Schedule(tuple(routes))
