"""Write into a shop's schedule what follows from its starts: changeovers, blocking, transport."""

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction

from taktplan.model.plan import Plan, Route
from taktplan.model.schedule import Schedule, ScheduledRoute, ScheduledStep
from taktplan.model.times import NO_TIME


def with_floor_times(plan: Plan, schedule: Schedule) -> Schedule:
    """The schedule with its `changeover`, `blocked` and `transport` times, valid or not.

    One that is not about this plan's routes and steps comes back as it is.
    """
    parts = {route.name: route for route in plan.routes}
    if not plan.has_floor_rules or not all(
        piece.route in parts
        and len(piece.steps) == len(parts[piece.route].steps)
        and piece.cycle_time > 0
        for piece in schedule.routes
    ):
        return schedule
    changeovers = _changeovers(plan, schedule, parts) if plan.changeovers else {}
    return Schedule(
        tuple(
            _with_times(piece, parts[piece.route], changeovers.get(number, {}))
            for number, piece in enumerate(schedule.routes)
        )
    )


def _changeovers(
    plan: Plan, schedule: Schedule, parts: dict[str, Route]
) -> dict[int, dict[int, Fraction]]:
    """By piece and step."""
    rings = defaultdict(list)
    for number, piece in enumerate(schedule.routes):
        for index, step in enumerate(piece.steps):
            rings[step.resource].append((step.start % piece.cycle_time, number, index))
    found: dict[int, dict[int, Fraction]] = defaultdict(dict)
    for machine, ring in rings.items():
        ring.sort()
        before = parts[schedule.routes[ring[-1][1]].route]
        for _, number, index in ring:
            part = parts[schedule.routes[number].route]
            found[number][index] = plan.changeover_time(machine, before, part)
            before = part
    return found


def _with_times(
    piece: ScheduledRoute, part: Route, changeovers: dict[int, Fraction]
) -> ScheduledRoute:
    steps = []
    for index, (step, planned) in enumerate(zip(piece.steps, part.steps, strict=True)):
        blocked = NO_TIME
        if planned.no_buffer and index + 1 < len(piece.steps):
            blocked = max(NO_TIME, piece.steps[index + 1].start - planned.transport - step.end)
        steps.append(
            ScheduledStep(
                step.resource,
                step.start,
                step.time,
                changeover=changeovers.get(index, NO_TIME),
                blocked=blocked,
                transport=planned.transport,
            )
        )
    return replace(piece, steps=tuple(steps))
