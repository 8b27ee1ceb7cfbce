"""Exact times. Every time is a fraction, however it was written."""

import re
from collections.abc import Iterable
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple

from taktplan.language import tr, with_marks
from taktplan.model.errors import InputError

# Bounded, because Fraction would expand an exponent like 1e999999999.
_NUMBER = re.compile(r"[+-]?(\d{1,80}/\d{1,80}|(\d{1,80}\.?\d{0,80}|\.\d{1,80})([eE][+-]?\d\d?)?)")

NO_TIME = Fraction(0)


class Unit(StrEnum):
    """What a plan's times count."""

    NONE = ""
    SECONDS = "s"
    MINUTES = "min"
    HOURS = "h"

    @property
    def seconds(self) -> int | None:
        """The unit's length in seconds, if it has one."""
        return {"s": 1, "min": 60, "h": 3600}.get(self.value)


class Notation(NamedTuple):
    """How all of a plan's times are written: as a number with the unit, or like a clock's 1:30."""

    unit: Unit = Unit.NONE
    like_a_clock: bool = False


def exact(value: Fraction | int | str | Decimal | float) -> Fraction:
    """The number as it was written: 0.1 is one tenth, even when it comes as a float."""
    if isinstance(value, Fraction):
        # A Fraction that is made of numpy's integers keeps them, and would overflow.
        top, bottom = value.as_integer_ratio()
        return value if type(top) is type(bottom) is int else Fraction(int(top), int(bottom))
    if type(value) is int:
        return Fraction(value)
    text = str(value).strip()
    if not _NUMBER.fullmatch(text) or re.search(r"/0+$", text):
        raise InputError(tr('"{text}" is not a number. Write it like 12, 1.5 or 25/2.', text=text))
    return Fraction(text)


def common_step(times: Iterable[Fraction]) -> Fraction:
    """The largest time that divides all of these."""
    distinct = {time.as_integer_ratio() for time in times}
    return Fraction(gcd(*(n for n, _ in distinct)), lcm(*(d for _, d in distinct)))


def common_period(times: Iterable[Fraction]) -> Fraction:
    """The shortest time that all of these divide."""
    distinct = set(times)
    return Fraction(lcm(*(t.numerator for t in distinct)), gcd(*(t.denominator for t in distinct)))


def whole_numbers(times: Iterable[Fraction]) -> list[int]:
    """The times multiplied by the least number that makes them all whole."""
    ratios = list(map(Fraction.as_integer_ratio, times))
    scale = lcm(*{denominator for _, denominator in ratios})
    return [numerator * (scale // denominator) for numerator, denominator in ratios]


def decimal_text(value: Fraction) -> str:
    """The value as a decimal if a short one is exact, otherwise as a fraction."""
    if value.denominator == 1 or 10**18 % value.denominator:
        return str(value)
    whole, digits = divmod(int(abs(value) * 10**18), 10**18)
    return f"{'-' if value < 0 else ''}{whole}.{digits:018}".rstrip("0")


def local_text(value: Fraction) -> str:
    """Like `decimal_text`, with the decimal mark of the reader's language."""
    return with_marks(decimal_text(value))
