"""Times, counts and names as a planner writes them."""

from collections.abc import Sequence
from fractions import Fraction

from taktplan.language import localised, tr, tr_count
from taktplan.model import Unit
from taktplan.model.times import Notation, local_text

_MOST_NAMES = 6
_MOST_DECIMALS = 3


def number_text(value: Fraction) -> str:
    """Exact if three decimals do. Otherwise rounded to two, with a ~ that says so."""
    if 10**_MOST_DECIMALS % value.denominator == 0:
        return local_text(value)
    rounded = round(value, 2)
    return "~" + (local_text(rounded) if rounded else localised(float(value), ".1e"))


def time_text(value: Fraction, notation: Notation) -> str:
    """A time that stands by itself: 90 s, or 1:30."""
    text = bare_time_text(value, notation)
    return text if notation.like_a_clock else f"{text} {notation.unit}".rstrip()


def bare_time_text(value: Fraction, notation: Notation) -> str:
    """A time under a heading that names the unit: 90, or 1:30. A ~ says that it is rounded."""
    if not notation.like_a_clock:
        return number_text(value)
    seconds = abs(value) * (notation.unit.seconds or 1)
    shown = seconds if 10**_MOST_DECIMALS % seconds.denominator == 0 else round(seconds, 2)
    minutes, rest = divmod(shown, 60)
    hours, minutes = divmod(minutes, 60)
    # In a plan that counts hours, 1:30 would be read as an hour and a half.
    front = f"{hours}:{minutes:02}" if hours or notation.unit is Unit.HOURS else str(minutes)
    signs = "~" * (shown != seconds) + "-" * (value < 0)
    return f"{signs}{front}:{'0' * (rest < 10)}{number_text(rest)}"


def unit_text(notation: Notation) -> str:
    """What a heading says about the bare times under it: s, or m:ss."""
    if notation.like_a_clock:
        return "h:mm:ss" if notation.unit is Unit.HOURS else "m:ss"
    return notation.unit


def hours_text(value: Fraction, notation: Notation, beside: Fraction | None = None) -> str:
    """A share of the working time: from an hour on in hours, to a hundredth.

    It has the same unit as a longer time that it stands `beside`, unless it would round to 0.
    """
    seconds = notation.unit.seconds
    if seconds is None or (beside or value) * seconds < 3600:
        return time_text(value, notation)
    hours = value * seconds / 3600
    if not (shown := round(hours, 2)):
        return time_text(value, notation)
    return f"{'' if shown == hours else '~'}{number_text(shown)} {Unit.HOURS}"


def names_text(names: Sequence[str]) -> str:
    """A, B and C. A long list is cut short."""
    if len(names) > _MOST_NAMES:
        shown = _MOST_NAMES - 1
        return tr_count(
            "{names} and {count} more",
            "{names} and {count} more",
            len(names) - shown,
            names=", ".join(names[:shown]),
        )
    if len(names) > 1:
        return tr("{names} and {last}", names=", ".join(names[:-1]), last=names[-1])
    return "".join(names)


def columns(rows: Sequence[Sequence[str]]) -> list[str]:
    """Rows of cells as aligned lines of plain text."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
