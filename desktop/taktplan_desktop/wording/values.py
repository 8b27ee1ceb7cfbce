"""Values as they are typed into cells and fields, and as they are shown there. Free of Qt."""

import csv
import io
import re
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from taktplan.files.sheets.cell_text import ANSWERS
from taktplan.files.sheets.delimited import as_text_cell
from taktplan.files.sheets.time_cells import parse_amount, parse_time, unambiguous
from taktplan.files.sheets.working_time import parse_working_time, working_amount
from taktplan.files.tables.alternative_cells import Written, alternatives_text, split_alternatives
from taktplan.language import localised, tr, with_marks
from taktplan.model import InputError, Unit, Window
from taktplan.model.times import Notation, decimal_text
from taktplan.reports.wording.formatting import bare_time_text

UNITS = {
    Unit.SECONDS: tr("Seconds"),
    Unit.MINUTES: tr("Minutes"),
    Unit.HOURS: tr("Hours"),
    Unit.NONE: tr("No unit"),
}
WORKING_TIME_HINT = tr(
    "A time like 37.5 h, or days x shifts x a shift less breaks: 5 x 2 x (8 h - 30 min)."
)
YES = tr("yes")
_ANSWERS = ANSWERS | {YES.casefold(): True, "": False}
_SIGNED_NUMBER = re.compile(r"[-+][0-9.,]+")
_RANGE_MARK = re.compile(r"\.\.|[-\N{EN DASH}]")


class ValueFormat(NamedTuple):
    """How one type of value is read and shown. Reading what is shown gives the value back."""

    read: Callable[[str, Notation], Any]
    show: Callable[[Any, Notation], str]


def _show_time(time: Fraction, notation: Notation) -> str:
    """Exactly, so that it is read back as it is."""
    if notation.like_a_clock and "~" not in (clock := bare_time_text(time, notation)):
        return clock
    return _exact_text(time)


def _exact_text(value: Fraction) -> str:
    text = with_marks(decimal_text(value))
    return unambiguous(text) if "," in text else text


def _point_is_decimal() -> bool:
    """To other readers, 1.125 may be over a thousand. They are asked, as all are about 1,125."""
    return with_marks(".") == "."


def _parsed(text: str, unit: Unit) -> Fraction:
    if not _point_is_decimal():
        parse_amount(text, unit, None)
    return parse_time(text, unit)


def _read_working_time(text: str, notation: Notation) -> Fraction:
    if not _point_is_decimal():
        working_amount(text, None)
    return parse_working_time(text, notation.unit)


def _show_working_time(time: Fraction, notation: Notation) -> str:
    """Always with its hours, because here 37:30 is read as hours and minutes."""
    text = _show_time(time, notation)
    return f"0:{'0' * (text.index(':') == 1)}{text}" if text.count(":") == 1 else text


def _read_time(text: str, notation: Notation) -> Fraction:
    if not text.strip():
        raise InputError(tr("A time is needed here. Write it like 12, 1.5 or 1:30."))
    return _parsed(text, notation.unit)


def _read_count(text: str, _: Notation) -> int:
    """Its thousands may be grouped as the window shows them."""
    written = " ".join(text.split())
    digits = re.sub("[., ]", "", written)
    if re.fullmatch("[0-9]{1,18}", digits):
        grouped = " ".join(localised(int(digits)).split())
        if written in (digits, grouped):
            return int(digits)
    raise InputError(tr('"{text}" is not a whole number.', text=text.strip()))


def _read_rate(text: str, _: Notation) -> Fraction:
    if not re.fullmatch(r"[0-9]{1,18}([.,][0-9]{1,18}|/[1-9][0-9]{0,17})?", text.strip()):
        raise InputError(
            tr('"{text}" is not a number. Write it like 12 or 1.5.', text=text.strip())
        )
    return _parsed(text.strip(), Unit.NONE)


def _read_window(text: str, notation: Notation) -> Window:
    ends = _RANGE_MARK.split(text)
    if len(ends) > 2 or not all(map(str.strip, ends)):
        raise InputError(tr("Write the earliest and the latest start like 30 - 90."))
    return Window(_parsed(ends[0], notation.unit), _parsed(ends[-1], notation.unit))


def _show_window(window: Window, notation: Notation) -> str:
    return (
        f"{_show_time(window.earliest, notation)} \N{EN DASH} {_show_time(window.latest, notation)}"
    )


def _read_tick(text: str, _: Notation) -> bool:
    if (answer := _ANSWERS.get(text.strip().casefold())) is None:
        raise InputError(tr('"{text}" is not an answer. Write yes or no.', text=text.strip()))
    return answer


def _read_machines(text: str, notation: Notation) -> tuple[Written, ...]:
    """Still as text, because a machine without a time takes that of its step."""
    machines = tuple(split_alternatives(text))
    for machine in machines:
        for time in filter(None, (machine.time, machine.min, machine.max)):
            _parsed(time, notation.unit)
    return machines


def _read_names(text: str, notation: Notation) -> tuple[str, ...]:
    return tuple(
        dict.fromkeys(filter(None, (NAME.read(name, notation) for name in text.split(";"))))
    )


def optional(form: ValueFormat, default: object = None) -> ValueFormat:
    """The same form, with an empty cell for the default."""
    return ValueFormat(
        lambda text, notation: form.read(text, notation) if text.strip() else default,
        lambda value, notation: "" if value is None else form.show(value, notation),
    )


NAME = ValueFormat(lambda text, _: " ".join(text.split()), lambda name, _: name)
TIME = ValueFormat(_read_time, _show_time)
COUNT = ValueFormat(_read_count, lambda count, _: str(count))
RATE = ValueFormat(_read_rate, lambda rate, _: _exact_text(rate))
WORKING_TIME = ValueFormat(_read_working_time, _show_working_time)
WINDOW = ValueFormat(_read_window, _show_window)
TIME_OR_NONE = ValueFormat(
    optional(TIME, Fraction(0)).read,
    lambda time, notation: _show_time(time, notation) if time else "",
)
TICK = ValueFormat(_read_tick, lambda ticked, _: YES if ticked else "")
NAMES = ValueFormat(_read_names, lambda names, _: "; ".join(names))
MACHINES = ValueFormat(
    _read_machines,
    lambda others, notation: alternatives_text(others, lambda t: _show_time(t, notation)),
)


def clipboard_text(rows: Iterable[Iterable[str]]) -> str:
    """Cells as spreadsheets expect them on the clipboard. None will be run as a formula."""
    text = io.StringIO()
    csv.writer(text, "excel-tab", lineterminator="\n").writerows(map(_inert, row) for row in rows)
    return text.getvalue()


def clipboard_rows(text: str) -> list[list[str]]:
    """The cells that a spreadsheet put on the clipboard, without empty rows at the end."""
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), "excel-tab"))
    except csv.Error:
        raise InputError(tr("The clipboard does not hold cells of a spreadsheet.")) from None
    while rows and is_blank(rows[-1]):
        rows.pop()
    return [[_as_typed(cell) for cell in row] for row in rows]


def is_blank(row: Iterable[str]) -> bool:
    """Whether a row of cells holds nothing."""
    return not any(map(str.strip, row))


def _inert(cell: str) -> str:
    return cell if _SIGNED_NUMBER.fullmatch(cell) else as_text_cell(cell)


def _as_typed(cell: str) -> str:
    return cell[1:] if as_text_cell(cell[1:]) == cell else cell


def natural_order(name: str) -> list[tuple[int, str]]:
    """A key that sorts M2 before M10."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [(len(part) if number % 2 else 0, part) for number, part in enumerate(parts)]
