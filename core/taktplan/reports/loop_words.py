"""Words for loops: templates for findings, the verdict, repairs and the short table."""

from dataclasses import fields
from decimal import Decimal
from fractions import Fraction

from taktplan.model import Goal, Plan, Repair, Result, Status, Unit
from taktplan.model.repairs import AddStop, Change, DropDates, FreeCycle, Lengthen, SetVehicles
from taktplan.reports.words import count_text, time_text

FINDINGS = {
    "overloaded": "{resource} is overloaded: the stays of {routes} take {percent}% of its time.",
    "cycles-do-not-fit": (
        "{route} comes to {resource} every {first} and {other} every {second}. These times do not "
        "fit: the two share a rhythm of only {gcd}, and need {needed} to pass."
    ),
    "head-on-aisle": "Whenever they start, the vehicles of {routes} meet head-on in {resources}.",
    "blocking-ring": (
        "Whenever they start, the vehicles of {routes} block each other in {resources}."
    ),
    "no-room": "{routes} cannot all keep clear of each other on {resources}, whenever they start.",
    "vehicles-catch-up": "The vehicles of {route} run into each other on {resources}.",
    "dates-clash": "The pinned starts and windows of {routes} cannot all be kept.",
    "fixed-cycle-out-of-reach": (
        "{route} must repeat every {fixed}, but the nearest that its steps come to that is {lap}."
    ),
    "no-round-cycle": "{route} takes {lap}, and its ranges allow no fitting multiple of {round}.",
    "no-even-spacing": (
        "{route} takes {lap}, which {vehicles} vehicles cannot share evenly in steps of {step}."
    ),
    "hard-to-place": "Hardest to place: {routes}. A longer time limit may help.",
    "not-found": "The search ended before it had an answer. A longer time limit may help.",
    "too-large-for-exact": "This plan is too large for the exact method. Use the method auto.",
    "other-repair": "There is another way out.",
    "tightest-gap": "The tightest gap is {gap}: {other} follows {route} on {resource}.",
    "time-changed": "{route} stays on {resource} for {time} instead of {planned}.",
    "more-times-changed": "{steps} more times change, by {change} in all.",
    "shop-settings-ignored": (
        "A quantity is for a shop, so that of {routes} has no effect. For loops, set vehicles."
    ),
}

_MOST_CHANGES = 5
_CHANGE_NAMES = {
    Lengthen: "lengthen",
    AddStop: "add-stop",
    DropDates: "drop-dates",
    FreeCycle: "free-cycle",
    SetVehicles: "set-vehicles",
}
_MOST_PERIOD_DIGITS = 12


def verdict(result: Result) -> str:
    """The answer for loops."""
    if result.status is Status.INFEASIBLE:
        return "There is no timetable in which nobody waits."
    if result.cycle_time is None:
        return "No timetable was found in the time allowed."
    repeats = f"Repeats every {period_text(result.cycle_time, result.plan.unit)}. Nobody waits."
    return " ".join(filter(None, (repeats, _fit(result), _margin(result))))


def period_text(period: Fraction, unit: Unit) -> str:
    """The period of the whole system, rounded if it is astronomical."""
    if period < 10**_MOST_PERIOD_DIGITS:
        return time_text(period, unit)
    return f"~{Decimal(round(period)):.1e} {unit}".rstrip()


def table(result: Result) -> list[tuple[str, ...]]:
    """A heading and a row for each vehicle."""
    unit = result.plan.unit
    routes = result.schedule.routes if result.schedule else ()
    rows = [
        (
            route.name,
            time_text(route.steps[0].start, unit),
            time_text(route.cycle_time, unit),
            "any time" if delay is None else time_text(delay, unit),
        )
        for route, delay in zip(routes, result.allowed_delays, strict=True)
    ]
    return [("Route", "Start", "Cycle time", "May be late by"), *rows]


def repair_sentence(repair: Repair, plan: Plan) -> str:
    """What the repair does."""
    parts = ["Allow vehicles to trade places."] if repair.allow_exchanges else []
    parts += [_change_text(change, plan.unit) for change in repair.changes[:_MOST_CHANGES]]
    if rest := repair.changes[_MOST_CHANGES:]:
        added = sum(map(_added_time, repair.changes), Fraction(0))
        total = f"; the added time comes to {time_text(added, plan.unit)} in all" if added else ""
        parts.append(f"Make {count_text(len(rest), 'more change')}{total}.")
    return " ".join(parts)


def repair_json(repair: Repair, plan: Plan) -> dict[str, object]:
    """The repair as data. Steps are numbered from 1 along their route."""
    return {
        "message": repair_sentence(repair, plan),
        "changes": [_change_json(change) for change in repair.changes],
        "allow_exchanges": repair.allow_exchanges,
    }


def _fit(result: Result) -> str:
    if not result.time_change:
        return ""
    changed = f"Times change by {time_text(result.time_change, result.plan.unit)} in all"
    least = result.lower_bound == result.time_change
    return f"{changed}, the least possible." if least else f"{changed}."


def _margin(result: Result) -> str:
    if result.margin is None:
        return ""
    unit, bound = result.plan.unit, result.upper_bound
    gap = f"Tightest gap {time_text(result.margin, unit)}"
    if result.options.goal is not Goal.WIDEST_MARGIN or bound is None:
        return f"{gap}."
    if bound == result.margin:
        return f"{gap}, the widest possible."
    return f"{gap}; more than {time_text(bound, unit)} is not possible."


def _change_text(change: Change, unit: Unit) -> str:
    added = time_text(_added_time(change), unit)
    match change:
        case Lengthen():
            return f"Add {added} at {change.resource} for {change.route}."
        case AddStop():
            return f"Let {change.route} end each lap with {added} in a waiting place of its own."
        case DropDates():
            return f"Take away the pinned start and windows of {change.route}."
        case FreeCycle():
            return f"Take away the fixed cycle time of {change.route}."
        case SetVehicles():
            return f"Run {change.route} with {count_text(change.vehicles, 'vehicle')}."


def _added_time(change: Change) -> Fraction:
    if isinstance(change, Lengthen):
        return change.time - change.was
    return change.time if isinstance(change, AddStop) else Fraction(0)


def _change_json(change: Change) -> dict[str, object]:
    data: dict[str, object] = {"change": _CHANGE_NAMES[type(change)]}
    for field in fields(change):
        value = getattr(change, field.name)
        data[field.name] = str(value) if isinstance(value, Fraction) else value
    return data | ({"step": change.step + 1} if isinstance(change, Lengthen) else {})
