"""How busy the resources are. No Qt."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from taktplan.model import Kind, Options, Plan, Schedule


class Load(NamedTuple):
    """The share of all time for which a resource is held: in all, and by each route."""

    total: float
    shares: dict[str, float]


Loads = dict[str, Load]


def loads_of(plan: Plan, options: Options, schedule: Schedule | None) -> Loads:
    """By the schedule, or else by the planned times with a shop at its bottleneck's pace."""
    held: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for resource, route, share in _scheduled(schedule) if schedule else _planned(plan, options):
        held[resource][route] += share
    whole = 1.0
    if schedule is None and options.kind is Kind.SHOP:
        whole = max((sum(shares.values()) for shares in held.values()), default=1)
    return {
        name: Load(sum(shares.values()) / whole, {r: share / whole for r, share in shares.items()})
        for name, shares in held.items()
    }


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
