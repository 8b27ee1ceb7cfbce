"""Settings of the whole plan beside a label, and the working time that several of them make up."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from taktplan.files.sheets.cell_text import answer, tidy
from taktplan.files.sheets.sheet import Remark, Rows, cell_at, in_sentence, quoted
from taktplan.files.sheets.time_cells import (
    MILLISECONDS,
    Amount,
    DecimalMark,
    parse_amount,
    parse_count,
    whole_count,
)
from taktplan.files.sheets.working_time import working_amount
from taktplan.files.tables.columns import ANSWERED, COUNTED, LABELLED, PLAN_FIELDS, Column
from taktplan.files.tables.doubts import bears_out
from taktplan.files.tables.headings import heading, unit_in
from taktplan.language import tr, with_marks
from taktplan.model import InputError, Plan, Unit
from taktplan.model.plan import Period
from taktplan.model.times import decimal_text

_LONGEST_SHIFT = 24


class Setting(NamedTuple):
    """A value for the whole plan, with the unit of its label, and where it stands."""

    what: Column
    text: str
    unit: Unit
    row: int
    column: int
    sheet: str = ""

    def remark(self, text: str, hint: str = "") -> Remark:
        """A remark that points at the value."""
        return Remark(text, self.row, self.column, hint, self.sheet)


def labelled_settings(rows: Rows, numbers: Iterable[int], sheet: str = "") -> Iterator[Setting]:
    """The values in these rows after a label's colon, on its right or below it."""
    for number in numbers:
        for index, cell in enumerate(rows[number]):
            label, _, rest = cell.rpartition(": ") if ": " in cell else (cell, "", "")
            what, unit, aside, *_ = heading(label)
            is_in_ms = aside in MILLISECONDS and what is Column.WALK_TIME
            if what is None or what not in LABELLED or (aside and not is_in_ms):
                continue
            right = next((n for n, c in enumerate(rows[number]) if n > index and c.strip()), None)
            for row, column in (number, index if rest.strip() else right), (number + 1, index):
                if column is None or row == len(rows):
                    continue
                text = tidy(rest) or tidy(cell_at(rows[row], column))
                if bears_out(what, text) and not _heads_a_table(what, rows[number], index):
                    beside = unit_in(cell_at(rows[row], column + 1))
                    text += " ms" * (is_in_ms and not beside and text[-1].isdigit())
                    yield Setting(what, text, beside or unit, row, column, sheet)
                    break


def _heads_a_table(what: Column, row: list[str], index: int) -> bool:
    """A "walk time" beside "from" and "to", or in a matrix's corner, is no label."""
    if what is not Column.WALK_TIME or ": " in row[index]:
        return False
    others = [text for cell in row if (text := tidy(cell)) and not unit_in(text)]
    values = sum(bears_out(what, text) for text in others)
    labels = sum(heading(text).column in LABELLED for text in others)
    return values > labels or (not values and labels < len(others))


class Settings:
    """Puts settings into a plan. `used` are those that went into it."""

    def __init__(self, mark_for: Callable[[str], DecimalMark | None]) -> None:
        self.problems: list[Remark] = []
        self.notes: list[Remark] = []
        self.used: list[Setting] = []
        self._mark_for = mark_for
        self._given: dict[Column, Setting] = {}

    def applied(self, plan: Plan, settings: Iterable[Setting]) -> Plan:
        """The plan with these settings. Of two for the same thing, the first counts."""
        for each in settings:
            if (first := self._given.setdefault(each.what, each)).text != each.text:
                text = tr(
                    "the {column_name} is {first} already, so {second} is left out.",
                    column_name=each.what.spoken_name,
                    first=quoted(first.text),
                    second=quoted(each.text),
                )
                self.notes.append(each.remark(text))
        try:
            for what in sorted(PLAN_FIELDS.keys() & self._given.keys()):
                plan = self._with_field(plan, self._take(what))
            if amount := self._working_time(plan.unit):
                plan = self._with_working_time(plan, amount)
        except InputError as error:
            hint = tr(
                "If it means something else, give {option}.", option=self.used[-1].what.switched_off
            )
            self.problems.append(self.used[-1].remark(in_sentence(error), hint))
        for each in self._given.values() if not self.problems else ():
            text = tr(
                "{text} is left out: a working time needs days and a shift length, and only if it "
                "is not given whole.",
                text=quoted(each.text),
            )
            self.notes.append(each.remark(text))
        return plan

    def _with_field(self, plan: Plan, given: Setting) -> Plan:
        what, text, mark = given.what, given.text, self._mark_for(given.text)
        value: object
        if what in ANSWERED:
            value = answer(text)
        elif what is Column.DEMAND_PERIOD:
            value = Period(text.lower())
        elif what in COUNTED:
            value = whole_count(text, mark)
        else:
            time, unit = parse_amount(text, given.unit or plan.unit, mark)
            if (unit := unit or given.unit) and not plan.unit:
                self._note_no_unit(what)
                return plan
            value = Amount(time, unit).to(plan.unit)
        self._note(
            tr("{text} is read for {column_name}.", text=quoted(text), column_name=what.spoken_name)
        )
        fields: dict[str, Any] = {PLAN_FIELDS[what]: value}
        return replace(plan, **fields)

    def _note_no_unit(self, what: Column) -> None:
        text = tr(
            "the {column_name} is left out: it has a unit, but the steps' times have none.",
            column_name=what.spoken_name,
        )
        self._note(text, tr("Give {option} s, min or h.", option="--unit"))

    def _with_working_time(self, plan: Plan, amount: Amount) -> Plan:
        if amount.unit and not plan.unit:
            self._note_no_unit(Column.WORKING_TIME)
            return plan
        time = amount.to(plan.unit)
        plan = replace(plan, working_time=time)
        written = f"{with_marks(decimal_text(time))} {plan.unit}".strip()
        self._note(tr("the working time is read as {time}.", time=written))
        return plan

    def _working_time(self, unit: Unit) -> Amount | None:
        if Column.WORKING_TIME in self._given:
            return self._long_time(Column.WORKING_TIME)
        if not {Column.WORKING_DAYS, Column.SHIFT_LENGTH} <= self._given.keys():
            return None
        shifts = self._count(Column.SHIFTS) * self._count(Column.WORKING_DAYS)
        shift = self._long_time(Column.SHIFT_LENGTH)
        if not shift.unit:
            shift = shift._replace(unit=Unit.HOURS if shift.value <= _LONGEST_SHIFT else unit)
        net = shift.value - self._breaks().to(shift.unit)
        if net <= 0:
            raise InputError(tr("The breaks take up the whole shift. Check their unit."))
        return Amount(shifts * net, shift.unit)

    def _breaks(self) -> Amount:
        if Column.BREAKS not in self._given:
            return Amount(Fraction(0), Unit.NONE)
        given = self._take(Column.BREAKS)
        value, unit = parse_amount(given.text, Unit.HOURS, self._mark_for(given.text))
        # Nobody rests for half a minute, or for 30 hours.
        return Amount(value, unit or given.unit or (Unit.HOURS if value < 3 else Unit.MINUTES))

    def _long_time(self, what: Column) -> Amount:
        given = self._take(what)
        value, unit = working_amount(given.text, self._mark_for(given.text))
        return Amount(value, unit or given.unit)

    def _count(self, what: Column) -> Fraction:
        if what not in self._given:
            return Fraction(1)
        text = self._take(what).text
        if (count := parse_count(text, self._mark_for(text))) <= 0:
            raise InputError(
                tr(
                    "The {column_name} must be above zero, not {text}.",
                    column_name=what.spoken_name,
                    text=quoted(text),
                )
            )
        return count

    def _take(self, what: Column) -> Setting:
        self.used.append(self._given.pop(what))
        return self.used[-1]

    def _note(self, text: str, hint: str = "") -> None:
        self.notes.append(self.used[-1].remark(text, hint))
