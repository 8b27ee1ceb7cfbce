"""Times as people type them: 12, 1.5, 1,5, 25/2, 1:30, 1:02:00, 8 min, 1 min 30 s."""

import re
from fractions import Fraction
from typing import Literal, NamedTuple

from taktplan.files.sheets.sheet import quoted
from taktplan.language import template, tr
from taktplan.model import InputError, Unit
from taktplan.model.times import exact

DecimalMark = Literal[".", ","]

_WORDS = {
    Unit.SECONDS: "s sec secs second seconds sek sekunde sekunden sekund sekunda sekundy",
    Unit.MINUTES: "min mins minute minutes minuten minut minuta minuty",
    Unit.HOURS: "h hr hrs hur hour hours std stunde stunden godz godzin godzina godziny rbh",
}
UNIT_WORDS = {word: unit for unit, words in _WORDS.items() for word in words.split()}
MILLISECONDS = ("ms", "msec", "millisecond", "milliseconds", "millisekunden", "milisekundy")

_LONGEST = 200
_NO_DIGITS = str.maketrans("", "", "0123456789")
_SIMPLE = re.compile(r"(\d{1,18})(?:\.(\d{1,18}))?")
_CLOCK = re.compile(r"(?:(\d+):(?=[0-5]?\d:))?(\d+):([0-5]\d(?:[.,]\d+)?) ?([a-z]*)\.?")
_TERM = re.compile(r"([\d.,/ ']*\d) ?([a-z]+)\.? ?")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_MIXED = re.compile(r"(\d+) (\d+/\d+)")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_PIECES = re.compile(r" ?(pcs?|pieces?|ea|st|stk|stück|szt|sztuk[ai]?)\.?$")
_MARKED = re.compile(r"[\d.,]*\d")


class Amount(NamedTuple):
    """A time as it was written. Its unit is `Unit.NONE` for a bare number."""

    value: Fraction
    unit: Unit

    def to(self, unit: Unit) -> Fraction:
        """The time in this unit. A bare number is taken to be in it already."""
        if self.unit is unit or not self.unit.seconds or not unit.seconds:
            return self.value
        return self.value * self.unit.seconds / unit.seconds


def one_of(word: str) -> Amount | None:
    """How long the unit with this name is. A plan counts milliseconds in seconds."""
    if word in MILLISECONDS:
        return Amount(Fraction(1, 1000), Unit.SECONDS)
    return Amount(Fraction(1), UNIT_WORDS[word]) if word in UNIT_WORDS else None


def simple_fraction(text: str, value: Fraction) -> Fraction:
    """The fraction that a long decimal like 3.333333333 was rounded from, or else its value."""
    if not (match := re.fullmatch(r"\d*[.,](\d{6,}) ?[a-z]*", text)):
        return value
    last_digit = Fraction(1, 10 ** len(match[1]))
    near = value.limit_denominator(3600)
    is_near = abs(near - value) <= max(last_digit / 2, value / 10**14)
    # Any number is near some fraction, so the digits must be too many for chance.
    return near if near and is_near and near.denominator**2 * last_digit * 1000 <= 1 else value


def parse_time(text: str, unit: Unit) -> Fraction:
    """A time of zero or more, in the plan's unit."""
    amount = parse_amount(text, unit, None if "," in text else ".")
    if amount.unit and not unit:
        raise needless_unit(text)
    return amount.to(unit)


def needless_unit(text: str) -> InputError:
    """The error for a time with a unit in a plan without one."""
    return InputError(
        tr(
            "{text} has a unit, but the plan has none. Write a plain number, or give the plan a "
            "unit.",
            text=quoted(text),
        )
    )


def parse_amount(text: str, unit: Unit, mark: DecimalMark | None) -> Amount:
    """The time in a cell. 1:30 is h:mm where `unit` is hours, and m:ss elsewhere.

    `mark` is needed only for a number like 1,234, which can be read in two ways.
    """
    if len(text) > _LONGEST:
        raise _not_a_time(f"{text[:20]}...")
    if (simple := _SIMPLE.fullmatch(text)) and (mark == "." or not _EITHER_WAY.fullmatch(text)):
        whole, decimals = simple.groups("")  # Most cells; much faster than the general way.
        return Amount(Fraction(int(whole + decimals), 10 ** len(decimals)), Unit.NONE)
    plain = " ".join(text.lower().replace("\u2019", "'").split())
    if re.match(r"[-\u2212] ?[.,]?\d", plain):
        raise BadTimeError(
            template('"{text}" is below zero. A time cannot be negative.'),
            template('the time "{text}" is below zero. A time cannot be negative.'),
            text=text.strip(),
        )
    try:
        return _clock(plain, unit) or _with_units(plain, mark) or _bare(plain, mark)
    except AmbiguousNumberError:
        raise
    except InputError:
        raise _not_a_time(text) from None


def parse_count(text: str, mark: DecimalMark | None) -> Fraction:
    """A number of things, like 120, 1,200 or 80 pcs. It may be negative or not whole."""
    plain = _PIECES.sub("", " ".join(text[:_LONGEST].lower().split()))
    if mark is None and _EITHER_WAY.fullmatch(plain) and not plain.endswith("000"):
        plain = re.sub("[.,]", "", plain)  # Only as thousands is it whole.
    return _bare(plain, mark).value


def whole_count(text: str, mark: DecimalMark | None) -> int:
    """A whole number of things."""
    try:
        if (count := parse_count(text, mark)).denominator == 1:
            return int(count)
    except AmbiguousNumberError:
        raise
    except InputError:
        pass
    raise InputError(tr("{text} is not a whole number. Write it like 2.", text=quoted(text)))


def marks_shown(text: str) -> set[DecimalMark]:
    """The decimal marks that this text uses beyond doubt."""
    numbers = [n for n in _MARKED.findall(text[:_LONGEST]) if not _EITHER_WAY.fullmatch(n)]
    marks = [number.translate(_NO_DIGITS) for number in numbers]
    # In 1,250.5 the last mark is the decimal one; in 1,250,000 there is none.
    return {"," if m[-1] == "," else "." for m in marks if m and m.count(m[-1]) == 1}


def unambiguous(decimal: str) -> str:
    """A decimal that nobody can take for thousands: 1.125 becomes 1.1250."""
    return f"{decimal}0" if _EITHER_WAY.fullmatch(decimal) else decimal


class BadTimeError(InputError):
    """A text that is no time. `in_a_table`, the message also says that a time was wanted."""

    def __init__(self, alone: str, in_a_table: str, **values: str) -> None:
        super().__init__(tr(alone, **values))
        self.in_a_table, self.values = tr(in_a_table, **values), values


class AmbiguousNumberError(BadTimeError):
    """A number in which the only mark may stand before decimals or after thousands."""

    def __init__(self, number: str) -> None:
        whole, rest = re.split("[.,]", number)
        super().__init__(
            template(
                '"{text}" may mean {large} or a little over {whole}. Write {large} or {small}.'
            ),
            template(
                'the time "{text}" may mean {large} or a little over {whole}. '
                "Write {large} or {small}."
            ),
            text=number,
            whole=whole,
            large=whole + rest,
            small=f"{number}0",
        )


def _not_a_time(text: str) -> BadTimeError:
    return BadTimeError(
        template('"{text}" is not a number. Write it like 12, 1.5 or 1:30.'),
        template('the time "{text}" is not a number. Write it like 12, 1.5 or 1:30.'),
        text=text.strip(),
    )


def _clock(text: str, unit: Unit) -> Amount | None:
    match = _CLOCK.fullmatch(text)
    if not match or (match[4] and match[4] not in UNIT_WORDS):
        return None
    hours, minutes, seconds, word = match.groups()
    value = int(hours or 0) * 3600 + int(minutes) * 60 + exact(seconds.replace(",", "."))
    in_hours = hours is None and UNIT_WORDS.get(word, unit) is Unit.HOURS
    return Amount(value, Unit.MINUTES if in_hours else Unit.SECONDS)


def _with_units(text: str, mark: DecimalMark | None) -> Amount | None:
    terms, position = [], 0
    while match := _TERM.match(text, position):
        # Alone, "30 m" may be metres.
        is_minutes = match[2] == "m" and len(match[0]) < len(text)
        if not (one := one_of("min" if is_minutes else match[2])):
            return None
        terms.append(Amount(_bare(match[1], mark).value * one.value, one.unit))
        position = match.end()
    if not terms or position < len(text):
        return None
    unit = terms[-1].unit
    return Amount(sum((term.to(unit) for term in terms), Fraction(0)), unit)


def _bare(text: str, mark: DecimalMark | None) -> Amount:
    if mark is None and _EITHER_WAY.fullmatch(text):
        raise AmbiguousNumberError(text)
    if mixed := _MIXED.fullmatch(text):
        return Amount(int(mixed[1]) + exact(mixed[2]), Unit.NONE)
    grouped = _GROUPED.fullmatch(text)
    if grouped and not (grouped[1] == mark and _EITHER_WAY.fullmatch(text)):
        text = text.replace(grouped[1], "")
    return Amount(exact(text.replace(",", ".")), Unit.NONE)
