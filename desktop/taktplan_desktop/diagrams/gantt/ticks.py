"""Marks on a time axis, at distances that suit a clock."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import count
from math import ceil, floor, log10

from taktplan.language import with_marks
from taktplan.model.times import Notation, decimal_text
from taktplan.reports.wording.formatting import time_text

_CLOCK_SECONDS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800)


def ticks(left: float, right: float, least: float, notation: Notation) -> dict[float, str]:
    """Round times between two others, at least this far apart, with their labels."""
    spacing = next(spacing for spacing in _spacings(least, notation) if spacing >= least)
    times = (n * spacing for n in range(ceil(left / spacing), floor(right / spacing) + 1))
    if notation.like_a_clock:
        return {float(time): time_text(time, notation) for time in times}
    return {float(t): f"{with_marks(decimal_text(t))} {notation.unit}".rstrip() for t in times}


def _spacings(least: float, notation: Notation) -> Iterator[Fraction]:
    seconds = (notation.unit.seconds or 1) if notation.like_a_clock else 1
    scale, power = Fraction(1, seconds), floor(log10(least * seconds))
    if notation.like_a_clock and power >= 0:
        yield from (scale * each for each in _CLOCK_SECONDS)
        scale, power = scale * 3600, 0
    for exponent in count(power):
        for digit in 1, 2, 5:
            yield scale * digit * Fraction(10) ** exponent
