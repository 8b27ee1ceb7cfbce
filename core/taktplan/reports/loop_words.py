"""Words for loops: templates for findings, the verdict, repairs and the short table."""

from taktplan.model import Plan, Repair, Result, Status
from taktplan.reports.words import time_text

FINDINGS = {
    "tightest-gap": "The tightest gap is {gap}: {other} follows {route} on {resource}.",
    "time-changed": "{route} stays on {resource} for {time} instead of {planned}.",
    "more-times-changed": "{steps} more times change, by {change} in all.",
    "shop-settings-ignored": (
        "A quantity is for a shop, so that of {routes} has no effect. For loops, set vehicles."
    ),
}


def verdict(result: Result) -> str:
    """The answer for loops."""
    if result.status is Status.INFEASIBLE:
        return "There is no timetable in which nobody waits."
    if result.cycle_time is None:
        return "No timetable was found in the time allowed."
    return f"Repeats every {time_text(result.cycle_time, result.plan.unit)}. Nobody waits."


def table(result: Result) -> list[tuple[str, ...]]:
    """A heading and a row for each vehicle."""
    unit = result.plan.unit
    routes = result.schedule.routes if result.schedule else ()
    rows = [
        (r.name, time_text(r.steps[0].start, unit), time_text(r.cycle_time, unit)) for r in routes
    ]
    return [("Route", "Start", "Cycle time"), *rows]


def repair_sentence(repair: Repair, plan: Plan) -> str:
    """What the repair does."""
    raise NotImplementedError


def repair_json(repair: Repair, plan: Plan) -> dict[str, object]:
    """The repair as data."""
    raise NotImplementedError
