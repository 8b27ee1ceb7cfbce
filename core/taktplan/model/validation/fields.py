"""Checks that frozen values run on their own fields when they are made.

A field's title is translated in one form only. So a language that declines words sets it apart in
these messages, as in "{field}: ...".
"""

import reprlib
from collections.abc import Callable
from enum import StrEnum
from numbers import Integral
from typing import Any, Literal

from taktplan.language import template, tr, tr_in
from taktplan.model.errors import InputError
from taktplan.model.times import exact, local_text

_Named = Literal["route", "resource", "machine", "place", "part or family", "person or robot"]
_NEEDS_NAME: dict[_Named, str] = {
    "route": template("A route needs a name."),
    "resource": template("A resource needs a name."),
    "machine": template("A machine needs a name."),
    "place": template("A place needs a name."),
    "part or family": template("A part or family needs a name."),
    "person or robot": template("A person or robot needs a name."),
}


def convert(owner: object, field: str, to: Callable[[Any], object]) -> None:
    """Replace a field that is set by its normal form."""
    if (value := getattr(owner, field)) is not None:
        object.__setattr__(owner, field, to(value))


def require_time(owner: object, field: str, *, zero: bool = False) -> None:
    """Make a field that is set an exact time above zero, or from zero on."""
    if (given := getattr(owner, field)) is None:
        return
    if (time := exact(given)) is not given:
        object.__setattr__(owner, field, time)
    if time.numerator < (0 if zero else 1):
        words = (
            template("The {field} must be 0 or more, not {value}.")
            if zero
            else template("The {field} must be more than 0, not {value}.")
        )
        raise InputError(tr(words, field=_title(field), value=local_text(time)))


def require_count(owner: object, field: str, *, least: int = 1, most: int | None = None) -> None:
    """Refuse a field that is set unless it is a whole number in this range."""
    count = getattr(owner, field)
    if count is None:
        return
    if isinstance(count, Integral) and not isinstance(count, bool):
        object.__setattr__(owner, field, count := int(count))
    if type(count) is not int or count < least or (most is not None and count > most):
        words = (
            template("The {field} must be a whole number of {least} or more, not {value}.")
            if most is None
            else template(
                "The {field} must be a whole number from {least} to {most:,}, not {value}."
            )
        )
        raise InputError(tr(words, field=_title(field), least=least, most=most, value=repr(count)))


def require_choice(owner: object, field: str, choices: type[StrEnum]) -> None:
    """Make a field a member of the enumeration."""
    value = getattr(owner, field)
    if not isinstance(value, str) or value not in list(choices):
        raise InputError(
            tr(
                '"{text}" is not a choice for the {field}. Use one of: {choices}.',
                text=value,
                field=_title(field),
                choices=", ".join(filter(None, choices)),
            )
        )
    object.__setattr__(owner, field, choices(value))


def require_name(name: str, of: _Named) -> None:
    """Refuse an empty name."""
    if name is not None and not isinstance(name, str):
        raise InputError(f"A {of} needs a name that is text, not {reprlib.repr(name)}.")
    if not name or not name.strip():
        raise InputError(tr(_NEEDS_NAME[of]))


def _title(field: str) -> str:
    return {
        "capacity": tr_in("field title", "capacity"),
        "containers_per_hour": tr_in("field title", "number of containers an hour"),
        "cycle_time": tr_in("field title", "cycle time"),
        "cycles": tr_in("field title", "number of cycles"),
        "demand": tr_in("field title", "demand"),
        "earliest": tr_in("field title", "earliest start"),
        "gap": tr_in("field title", "gap"),
        "goal": tr_in("field title", "goal"),
        "latest": tr_in("field title", "latest start"),
        "least_gap": tr_in("field title", "least gap"),
        "load_time": tr_in("field title", "load time"),
        "lot_size": tr_in("field title", "lot size"),
        "lot_time": tr_in("field title", "lot time"),
        "max": tr_in("field title", "max"),
        "max_wait": tr_in("field title", "max wait"),
        "method": tr_in("field title", "method"),
        "min": tr_in("field title", "min"),
        "move_limit": tr_in("field title", "move limit"),
        "number": tr_in("field title", "number"),
        "orientation": tr_in("field title", "orientation"),
        "pages_across": tr_in("field title", "pages across"),
        "pallets": tr_in("field title", "number of pallets"),
        "paper": tr_in("field title", "paper"),
        "places": tr_in("field title", "number of places"),
        "quantity": tr_in("field title", "quantity"),
        "round_cycle": tr_in("field title", "round cycle"),
        "seed": tr_in("field title", "seed"),
        "setup": tr_in("field title", "setup"),
        "start": tr_in("field title", "start"),
        "threads": tr_in("field title", "number of threads"),
        "time": tr_in("field title", "time"),
        "time_step": tr_in("field title", "time step"),
        "times": tr_in("field title", "times"),
        "transport": tr_in("field title", "transport"),
        "unit": tr_in("field title", "unit"),
        "unload_time": tr_in("field title", "unload time"),
        "vehicles": tr_in("field title", "number of vehicles"),
        "walk_time": tr_in("field title", "walk time"),
        "working_time": tr_in("field title", "working time"),
    }.get(field, field)
