"""Words for loops: the verdict, repairs and the short table."""

from dataclasses import fields
from decimal import Decimal
from fractions import Fraction

from taktplan.language import localised, tr, tr_count, tr_in
from taktplan.model import Code, Finding, Goal, Plan, Repair, Result, Status
from taktplan.model.answers.repairs import (
    AddStop,
    Change,
    DropDates,
    FreeCycle,
    Lengthen,
    SetVehicles,
    Unfreeze,
)
from taktplan.model.times import Notation
from taktplan.reports.shop.demand_words import repair_sentences
from taktplan.reports.wording.formatting import names_text, time_text
from taktplan.reports.wording.release_words import who_changes

_MOST_CHANGES = 5
_CHANGE_NAMES = {
    Lengthen: "lengthen",
    AddStop: "add-stop",
    DropDates: "drop-dates",
    FreeCycle: "free-cycle",
    SetVehicles: "set-vehicles",
    Unfreeze: "unfreeze",
}
_MOST_PERIOD_DIGITS = 12


def verdict(result: Result) -> str:
    """The answer for loops."""
    if result.status is Status.INFEASIBLE:
        return tr("There is no timetable in which nobody waits.")
    if result.cycle_time is None:
        return tr("No timetable was found in the time allowed.")
    period = period_text(result.cycle_time, result.plan.notation)
    repeats = tr("Repeats every {period}. Nobody waits.", period=period)
    return " ".join(filter(None, (repeats, who_changes(result), _fit(result), _margin(result))))


def period_text(period: Fraction, notation: Notation) -> str:
    """The period of the whole system, rounded if it is astronomical."""
    if period < 10**_MOST_PERIOD_DIGITS:
        return time_text(period, notation)
    return f"~{localised(Decimal(round(period)), '.1e')} {notation.unit}".rstrip()


def table(result: Result) -> list[tuple[str, ...]]:
    """A heading and a row for each vehicle."""
    notation = result.plan.notation
    routes = result.schedule.routes if result.schedule else ()
    rows = [
        (
            route.name,
            time_text(route.steps[0].start, notation),
            time_text(route.cycle_time, notation),
            tr_in("may be late by", "any time") if delay is None else time_text(delay, notation),
        )
        for route, delay in zip(routes, result.allowed_delays, strict=True)
    ]
    return [(tr("Route"), tr_in("moment", "Start"), tr("Cycle time"), tr("May be late by")), *rows]


def repair_sentence(repair: Repair, plan: Plan) -> str:
    """What the repair does."""
    parts = [tr("Allow vehicles to trade places.")] if repair.allow_exchanges else []
    if repair.least_gap:
        parts.append(
            tr("Ask for a least gap of {gap}.", gap=time_text(repair.least_gap, plan.notation))
        )
    parts += repair_sentences(repair, plan)
    parts += [_change_text(change, plan) for change in repair.changes[:_MOST_CHANGES]]
    if rest := repair.changes[_MOST_CHANGES:]:
        parts.append(tr_count("Make {count} more change.", "Make {count} more changes.", len(rest)))
        if added := sum(map(_added_time, repair.changes), Fraction(0)):
            parts.append(
                tr("The added time comes to {time} in all.", time=time_text(added, plan.notation))
            )
    if repair.disturbs:
        routes = names_text(repair.disturbs)
        parts.append(tr("This changes the released timetable of {routes}.", routes=routes))
    return " ".join(parts)


def repair_json(repair: Repair, plan: Plan) -> dict[str, object]:
    """The repair as data. Steps are numbered from 1 along their route."""
    figures = {
        "working_time": repair.working_time,
        "demand_share": repair.demand_share,
        "least_gap": repair.least_gap,
    }
    return {
        "message": repair_sentence(repair, plan),
        "changes": [_change_json(change) for change in repair.changes],
        "allow_exchanges": repair.allow_exchanges,
        **{name: str(value) for name, value in figures.items() if value},
        **({"disturbs": list(repair.disturbs)} if repair.disturbs else {}),
    }


def _fit(result: Result) -> str:
    # With a release, people work to its times, and `time_change` counts from the typed ones.
    total = sum(map(_noted_change, result.findings)) if result.release else result.time_change
    if not total:
        return ""
    change = time_text(Fraction(total), result.plan.notation)
    # With a release, a smaller change might be had by changing more routes.
    if result.lower_bound == total and result.release is None:
        return tr("Times change by {change} in all, the least possible.", change=change)
    return tr("Times change by {change} in all.", change=change)


def _noted_change(note: Finding) -> Fraction | int:
    figures = note.figures
    if note.code is Code.TIME_CHANGED:
        return abs(Fraction(figures["time"] - figures.get("released", figures["planned"])))
    return figures["change"] if note.code is Code.MORE_TIMES_CHANGED else 0


def _margin(result: Result) -> str:
    if result.margin is None:
        return ""
    gap, bound = time_text(result.margin, result.plan.notation), result.upper_bound
    if result.options.goal is not Goal.WIDEST_MARGIN or bound is None or result.release:
        return tr("Tightest gap {gap}.", gap=gap)
    if bound == result.margin:
        return tr("Tightest gap {gap}, the widest possible.", gap=gap)
    most = time_text(bound, result.plan.notation)
    return tr("Tightest gap {gap}; more than {most} is not possible.", gap=gap, most=most)


def _change_text(change: Change, plan: Plan) -> str:
    named = {"route": change.route, "time": time_text(_added_time(change), plan.notation)}
    match change:
        case Lengthen():
            return tr("Add {time} at {resource} for {route}.", resource=change.resource, **named)
        case AddStop():
            return tr(
                "Let {route} end each lap with {time} in a waiting place of its own.", **named
            )
        case DropDates():
            return _dropped_dates(change.route, plan)
        case Unfreeze():
            return tr("Unfreeze {route}.", **named)
        case FreeCycle():
            return tr("Take away the fixed cycle time of {route}.", **named)
        case SetVehicles():
            return tr_count(
                "Run {route} with {count} vehicle.",
                "Run {route} with {count} vehicles.",
                change.vehicles,
                **named,
            )


def _dropped_dates(name: str, plan: Plan) -> str:
    for route in plan.routes:
        if route.name == name and route.start is None:
            return tr("Take away the windows of {route}.", route=name)
        if route.name == name and not any(step.window for step in route.steps):
            return tr("Take away the pinned start of {route}.", route=name)
    return tr("Take away the pinned start and windows of {route}.", route=name)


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
