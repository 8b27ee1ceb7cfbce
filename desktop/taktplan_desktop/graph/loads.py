"""How busy the resources are. No Qt."""

from collections import defaultdict
from collections.abc import Iterator

from taktplan.model import Kind, Options, Plan, Schedule

# For each resource, the share of all time for which each route holds it.
Loads = dict[str, dict[str, float]]


def loads_of(plan: Plan, options: Options, schedule: Schedule | None) -> Loads:
    """By the schedule, or else by the planned times with a shop at its bottleneck's pace."""
    loads: Loads = {name: defaultdict(float) for name in plan.active.resource_names}
    for resource, route, share in _scheduled(schedule) if schedule else _planned(plan, options):
        loads[resource][route] += share
    if schedule or options.kind is Kind.LOOPS:
        return loads
    cycle = max((sum(shares.values()) for shares in loads.values()), default=1)
    return {name: {r: work / cycle for r, work in each.items()} for name, each in loads.items()}


def percent(load: float) -> str:
    """Rounded, but never to 0% or 100%, which would say that it is unused or just full."""
    exact = round(100 * load, 6)
    rounded = round(exact)
    if rounded in (0, 100) and exact != rounded:
        rounded += 1 if exact > rounded else -1
    return f"{rounded}%"


def _scheduled(schedule: Schedule) -> Iterator[tuple[str, str, float]]:
    for route in schedule.routes:
        cycle = float(route.cycle_time)
        yield from ((step.resource, route.route, float(step.time) / cycle) for step in route.steps)


def _planned(plan: Plan, options: Options) -> Iterator[tuple[str, str, float]]:
    for route in plan.active.routes:
        times = [float(step.time_for(options)) for step in route.steps]
        cycle = float(route.cycle_time or sum(times)) if options.kind is Kind.LOOPS else 1
        for step, time in zip(route.steps, times, strict=True):
            yield step.resource, route.name, time * route.copies(options.kind) / cycle
