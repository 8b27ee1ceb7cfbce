"""Counts, structure and delays of loops, in words and as JSON. The keys are a public contract."""

from collections.abc import Iterator, Sequence
from dataclasses import fields, is_dataclass
from decimal import Decimal
from fractions import Fraction
from functools import reduce

from taktplan.language import localised, tr, tr_count, tr_in
from taktplan.model import Result
from taktplan.model.answers.loop_answers import (
    Aftermath,
    Condition,
    Counts,
    Ending,
    Listing,
    Span,
    Structure,
    Subsystem,
)
from taktplan.model.times import Notation
from taktplan.reports.loops.loop_words import period_text
from taktplan.reports.wording.formatting import columns, names_text, time_text

Json = dict[str, object]

_MOST_ROWS = 30
_MOST_DIGITS = 18


def counts_json(counts: Counts) -> Json:
    """The counts as exact strings. `lower_bounds` is there only if some are no more than that."""
    data: Json = {name: str(getattr(counts, name)) for name in (*map(str, Listing), "period")}
    return data | (
        {"lower_bounds": [*map(str, counts.lower_bounds)]} if counts.lower_bounds else {}
    )


def counts_text(counts: Counts, notation: Notation) -> str:
    """The counts, a line each."""
    words = {
        Listing.STATES: (
            tr("All choices of starts"),
            tr("the same timetable begun later counts too"),
        ),
        Listing.SCHEDULES: (tr("Different timetables"), tr("not just the same one, begun later")),
        Listing.TYPES: (
            tr("Different spacings"),
            tr("how closely routes follow each other where they meet"),
        ),
    }
    rows = []
    for listing, (title, meaning) in words.items():
        count = _big(getattr(counts, listing))
        if listing in counts.lower_bounds:
            count = tr("at least {number}", number=count)
        rows.append((f"{title}:", count, f"({listing}: {meaning})"))
    lines = columns([*rows, (tr("Repeats every") + ":", period_text(counts.period, notation), "")])
    if counts.lower_bounds:
        lines.append(tr("An exact count is out of reach within the time limit."))
    return "\n".join(lines)


def starts_json(result: Result) -> list[str]:
    """A start for each route."""
    routes = reversed(result.schedule.routes) if result.schedule else ()
    starts = {route.route: route.steps[0].start for route in routes}
    return [str(starts[route.name]) for route in result.plan.active.routes]


def times_json(result: Result) -> Json:
    """A choice of times: the times of each route's steps, and starts that work with them."""
    routes = result.schedule.routes if result.schedule else ()
    times = {route.route: [str(step.time) for step in route.steps] for route in routes}
    return {
        "time_change": str(result.time_change),
        "times": list(times.values()),
        "starts": starts_json(result),
    }


def structure_json(structure: Structure) -> Json:
    """The structure as plain data."""
    return _fields_json(structure)


def structure_text(structure: Structure, notation: Notation) -> str:
    """The subsystems with their conditions, and the circuits."""
    shared, private = len(structure.subsystems), len(structure.private_resources)
    sizes = (
        tr_count("{count} resource is shared.", "{count} resources are shared.", shared),
        tr_count(
            "{count} resource is used by only one vehicle.",
            "{count} resources are each used by only one vehicle.",
            private,
        ),
        tr_count(
            "The routes form {count} independent group.",
            "The routes form {count} independent groups.",
            len(structure.groups),
        ),
    )
    lines = [" ".join(sizes)]
    conditions = [
        line for each in structure.subsystems for line in _subsystem_lines(each, notation)
    ]
    circuits = [
        f"- {' > '.join(circuit.resources)} ({names_text(list(dict.fromkeys(circuit.routes)))})"
        for circuit in structure.circuits
    ]
    lines += _shortened(conditions)
    if circuits:
        lines += tr("A deadlock is possible in:"), *_shortened(circuits)
    if not structure.all_circuits:
        lines.append(tr("There may be more places for a deadlock than these."))
    elif not circuits:
        lines.append(tr("No deadlock is possible."))
    return "\n".join(lines)


def aftermath_json(aftermath: Aftermath, result: Result) -> Json:
    """What follows a delay, as plain data. Steps are numbered from 1 along their route."""
    routes = result.schedule.routes if result.schedule else ()
    return _fields_json(aftermath) | {
        "step": aftermath.step + 1,
        "waits": [_fields_json(wait) | {"step": wait.step + 1} for wait in aftermath.waits],
        "waited": {r.name: str(time) for r, time in zip(routes, aftermath.waited, strict=True)},
        "verdict": aftermath_verdict(aftermath, result.plan.notation),
    }


def aftermath_verdict(aftermath: Aftermath, notation: Notation) -> str:
    """How a delay ends, in a sentence."""
    times = {
        "ended": time_text(aftermath.ended, notation),
        "waiting": time_text(sum(aftermath.waited, Fraction(0)), notation),
    }
    if aftermath.ending is Ending.DEADLOCK:
        routes = names_text(aftermath.deadlocked)
        return tr(
            "Deadlock at {ended}: {routes} block each other for good.", routes=routes, **times
        )
    if aftermath.ending is Ending.STILL_WAITING:
        return tr("The waiting is not over at {ended}; up to then it comes to {waiting}.", **times)
    if aftermath.ending is Ending.UNKNOWN:
        return tr("The simulation was stopped at {ended}, after {waiting} of waiting.", **times)
    if not aftermath.waits:
        return tr("Nobody has to wait.")
    return tr(
        "From {ended} on nobody waits any more; up to then the waiting comes to {waiting}.", **times
    )


def aftermath_text(aftermath: Aftermath, notation: Notation) -> str:
    """The verdict, and a row for each wait."""
    rows = [
        (
            time_text(wait.start, notation),
            wait.vehicle,
            tr_in("table of waits", "open")
            if wait.end is None
            else time_text(wait.end - wait.start, notation),
            wait.holds,
            wait.wants,
            wait.blocker,
        )
        for wait in aftermath.waits
    ]
    heading = (
        tr_in("table of waits", "At"),
        tr("Route"),
        tr_in("table of waits", "Waits"),
        tr_in("table of waits", "On"),
        tr_in("table of waits", "For"),
        tr_in("table of waits", "Behind"),
    )
    table = columns([heading, *rows]) if rows else []
    return "\n".join([aftermath_verdict(aftermath, notation), *_shortened(table)])


def _subsystem_lines(subsystem: Subsystem, notation: Notation) -> Iterator[str]:
    load = localised(float(subsystem.load), ".0%")
    yield tr(
        "{resource}: {routes}; busy {load} of the time",
        resource=subsystem.resource,
        routes=names_text(subsystem.routes),
        load=load,
    )
    for condition in subsystem.conditions:
        yield f"  {_condition_text(condition, notation)}"


def _condition_text(condition: Condition, notation: Notation) -> str:
    first, second = condition.routes
    named = {"first": first, "second": second, "time": time_text(condition.gcd, notation)}
    if condition.offsets:
        spans = [_span_text(span, notation) for span in condition.offsets]
        either = reduce(lambda first, last: tr("{first} or {last}", first=first, last=last), spans)
        return tr(
            "{second} may start {spans} after {first}, and again every {time}",
            spans=either,
            **named,
        )
    if condition.needed <= condition.gcd:
        return tr("{first} and {second} meet sooner or later", **named)
    return tr(
        "{first} and {second} meet sooner or later: taking turns needs {needed}, and their laps "
        "leave only {time} for it",
        needed=time_text(condition.needed, notation),
        **named,
    )


def _span_text(span: Span, notation: Notation) -> str:
    first, last = (time_text(time, notation) for time in span)
    return first if first == last else tr("{first} to {last}", first=first, last=last)


def _shortened(lines: Sequence[str]) -> list[str]:
    if len(lines) <= _MOST_ROWS:
        return list(lines)
    more = tr_count(
        "... and {count} more. Use --json for all.",
        "... and {count} more. Use --json for all.",
        len(lines) - _MOST_ROWS,
    )
    return [*lines[:_MOST_ROWS], more]


def _big(count: int) -> str:
    return localised(count) if count < 10**_MOST_DIGITS else f"~{localised(Decimal(count), '.2e')}"


def _fields_json(value: object) -> Json:
    assert is_dataclass(value)
    return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}


def _plain(value: object) -> object:
    if is_dataclass(value):
        return _fields_json(value)
    if isinstance(value, tuple):
        return [*map(_plain, value)]
    return str(value) if isinstance(value, Fraction | str) else value
