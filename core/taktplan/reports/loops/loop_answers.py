"""Counts, structure and delays of loops, in words and as JSON. The keys are a public contract."""

from collections.abc import Iterator, Sequence
from dataclasses import fields, is_dataclass
from decimal import Decimal
from fractions import Fraction

from taktplan.language import localised, tr_count
from taktplan.model import Result
from taktplan.model.answers.loop_answers import (
    Aftermath,
    Counts,
    Ending,
    Listing,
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
    meanings = {
        Listing.STATES: "all ways to choose the starts",
        Listing.SCHEDULES: "apart from a shift in time",
        Listing.TYPES: "different offsets between routes that share a resource",
    }
    rows = [
        (
            f"{listing.title()}:",
            f"{'at least ' * (listing in counts.lower_bounds)}{_big(getattr(counts, listing))}",
            f"({meaning})",
        )
        for listing, meaning in meanings.items()
    ]
    lines = columns([*rows, ("Period:", period_text(counts.period, notation), "")])
    if counts.lower_bounds:
        lines.append("An exact count is out of reach within the time limit.")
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
    resources = tr_count("{count} shared resource", "{count} shared resources", shared)
    groups = tr_count(
        "{count} independent group", "{count} independent groups", len(structure.groups)
    )
    lines = [f"{resources} and {localised(private)} private. The routes form {groups}."]
    conditions = [
        line for each in structure.subsystems for line in _subsystem_lines(each, notation)
    ]
    circuits = [
        f"- {' > '.join(circuit.resources)} ({names_text(list(dict.fromkeys(circuit.routes)))})"
        for circuit in structure.circuits
    ]
    lines += _shortened(conditions)
    if circuits:
        lines += "A deadlock is possible in:", *_shortened(circuits)
    if not structure.all_circuits:
        lines.append("There may be more places for a deadlock than these.")
    elif not circuits:
        lines.append("No deadlock is possible.")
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
    ended = time_text(aftermath.ended, notation)
    waiting = time_text(sum(aftermath.waited, Fraction(0)), notation)
    if aftermath.ending is Ending.DEADLOCK:
        return f"Deadlock at {ended}: {names_text(aftermath.deadlocked)} block each other for good."
    if aftermath.ending is Ending.STILL_WAITING:
        return f"The waiting is not over at {ended}; up to then it comes to {waiting}."
    if aftermath.ending is Ending.UNKNOWN:
        return f"The simulation was stopped at {ended}, after {waiting} of waiting."
    if not aftermath.waits:
        return "Nobody has to wait."
    return f"From {ended} on nobody waits any more; up to then the waiting comes to {waiting}."


def aftermath_text(aftermath: Aftermath, notation: Notation) -> str:
    """The verdict, and a row for each wait."""
    rows = [
        (
            time_text(wait.start, notation),
            wait.vehicle,
            "open" if wait.end is None else time_text(wait.end - wait.start, notation),
            wait.holds,
            wait.wants,
            wait.blocker,
        )
        for wait in aftermath.waits
    ]
    table = columns([("At", "Route", "Waits", "On", "For", "Behind"), *rows]) if rows else []
    return "\n".join([aftermath_verdict(aftermath, notation), *_shortened(table)])


def _subsystem_lines(subsystem: Subsystem, notation: Notation) -> Iterator[str]:
    load = localised(float(subsystem.load), ".0%")
    yield f"{subsystem.resource}: {names_text(subsystem.routes)}; busy {load} of the time"
    for condition in subsystem.conditions:
        (first, second), beat = condition.routes, time_text(condition.gcd, notation)
        spans = [
            " to ".join(time_text(t, notation) for t in dict.fromkeys(s)) for s in condition.offsets
        ]
        if spans:
            yield f"  {second} may start {' or '.join(spans)} after {first}, and again every {beat}"
        else:
            needed = time_text(condition.needed, notation)
            yield f"  {first} and {second} always meet (rhythm {beat}, longest stays {needed})"


def _shortened(lines: Sequence[str]) -> list[str]:
    if len(lines) <= _MOST_ROWS:
        return list(lines)
    return [
        *lines[:_MOST_ROWS],
        f"... and {localised(len(lines) - _MOST_ROWS)} more. Use --json for all.",
    ]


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
