"""Read all times of a table together, since only all of them show its unit and decimal mark."""

from collections.abc import Collection, Iterable, Iterator
from fractions import Fraction

from taktplan.files.read_options import ReadOptions
from taktplan.files.sheets.sheet import Numeral, Remark, quoted
from taktplan.files.sheets.time_cells import (
    AmbiguousNumberError,
    Amount,
    BadTimeError,
    DecimalMark,
    marks_shown,
    one_of,
    parse_amount,
    parse_count,
    simple_fraction,
)
from taktplan.files.tables.columns import (
    LATER_RULES,
    PER_PIECE,
    PERIOD,
    TIME,
    TIMED,
    Column,
    means_something_else,
)
from taktplan.files.tables.entries import Cell, Entry
from taktplan.language import tr
from taktplan.model import InputError, Unit

# Excel separates with commas where decimals take a point, and with semicolons elsewhere.
_MARK_WITH: dict[str | None, DecimalMark] = {",": ".", ";": ","}
_SECOND = Amount(Fraction(1), Unit.SECONDS)
_TIMED, _UNIT = TIMED - PERIOD, Column.UNIT


class TableTimes:
    """Every time of a table in the plan's `unit`. A cell that cannot be read is a problem."""

    def __init__(
        self,
        entries: list[Entry],
        units: dict[Column, Unit],
        options: ReadOptions,
        separator: str | None,
        pieces: int = 1,
        in_milliseconds: Collection[Column] = (),
    ) -> None:
        self.problems: list[Remark] = []
        self.notes: list[Remark] = []
        self._units, self._options, self._separator = units, options, separator
        self._ones = {
            column: Amount(Fraction(1, 1000 if column in in_milliseconds else 1), unit)
            for column, unit in units.items()
        }
        # The unit in these columns' headings counts for more than the row's.
        self._headed = {*LATER_RULES, *in_milliseconds} - {TIME}
        self._usual = self._ones.get(TIME) or Amount(Fraction(1), options.unit)
        self._has_fraction = False
        cells = [(e, c, cell) for e in entries for c, cell in e.cells.items() if c in _TIMED]
        cells += _times_of_other_machines(entries)
        self.decimal_mark = options.decimal_mark or _mark_of(cell.text for _, _, cell in cells)
        self._parsed: dict[tuple[str, type, Unit, int], Amount] = {}
        self._amounts: dict[Cell, Amount] = {}
        for entry, column, cell in cells:
            if (unit := self._unit_for(entry, column)) is not None:
                self._read(cell, unit, column)
        self.unit = options.unit or units.get(TIME) or self._finest_unit()
        self.adrift = self._adrift(cells)
        has_bases = any(Column.BASE_QUANTITY in entry.cells for entry in entries)
        self._is_divided = pieces > 1 or has_bases
        if self._is_divided:
            self._divide(cells, self._base_quantities(entries), pieces)
        self._require_units()
        self._note_clocks()
        if options.time_step:
            # The chosen step replaces the table's own, which the rounded times may not fit.
            own = (cell for _, column, cell in cells if column is Column.TIME_STEP)
            self._amounts |= dict.fromkeys(own, Amount(options.time_step, self.unit))
            self._round(options.time_step)

    def _round(self, step: Fraction) -> None:
        changed = []
        for cell, amount in self._amounts.items():
            if (time := amount.to(self.unit)) % step:
                steps = max(1, (2 * time + step) // (2 * step))  # No step may vanish.
                self._amounts[cell] = Amount(steps * step, self.unit)
                changed.append(cell)
        if changed:
            text = tr(
                "this time is rounded to the nearest time step ({count:,} in all).",
                count=len(changed),
            )
            self.notes.append(Remark(text, changed[0].row, changed[0].column))

    def of(self, cell: Cell | None) -> Fraction | None:
        """The time in a cell; None if it is empty or has a problem."""
        amount = self._amounts.get(cell) if cell else None
        return amount.to(self.unit) if amount else None

    @property
    def clock_step(self) -> Fraction | None:
        """The chosen step, or one second if times are like 1:30 but the unit is larger."""
        if self._options.time_step:
            return self._options.time_step
        if self.unit not in (Unit.MINUTES, Unit.HOURS) or self._is_divided or not self._clocks():
            return None
        second = _SECOND.to(self.unit)
        whole = all(amount.to(self.unit) % second == 0 for amount in self._parsed.values())
        return second if whole else None

    @property
    def are_like_a_clock(self) -> bool:
        """Whether most times are written like 1:30."""
        return 2 * len(self._clocks()) > len(self._amounts)

    def _adrift(self, cells: list[tuple[Entry, Column, Cell]]) -> set[Column]:
        """The later columns that have a unit, if all other times have none."""
        if self._options.unit or self._units.get(TIME) or not self.unit:
            return set()
        read = ((column, self._amounts.get(cell)) for _, column, cell in cells)
        with_unit = {column for column, amount in read if amount and amount.unit}
        has_times = any(column is TIME for _, column, _ in cells)
        # A table with a max wait has always been asked for its unit.
        is_later = with_unit <= LATER_RULES.keys() - {Column.MAX_WAIT}
        return with_unit if has_times and is_later else set()

    def _base_quantities(self, entries: list[Entry]) -> dict[int, Fraction]:
        """By row. One that stands only in a part's first row holds for all its steps."""
        bases: dict[int, Fraction] = {}
        rows: dict[str, list[int]] = {}
        for entry in entries:
            rows.setdefault(entry.route, []).append(entry.row)
            if cell := entry.cells.get(Column.BASE_QUANTITY):
                bases[entry.row] = self._base_quantity(cell)
        for route, (first, *rest) in rows.items():
            if rest and bases.get(first, 1) != 1 and bases.keys().isdisjoint(rest):
                bases |= dict.fromkeys(rest, bases[first])
                text = tr(
                    "this base quantity is taken for all steps of {route}.", route=quoted(route)
                )
                self.notes.append(Remark(text, first))
        return bases

    def _base_quantity(self, cell: Cell) -> Fraction:
        text = tr(
            "the base quantity {text} is not a number above zero. Write it like 1 or 100.",
            text=quoted(cell.text),
        )
        try:
            if (count := parse_count(cell.text, self.mark_for(cell.text))) > 0:
                return count
        except AmbiguousNumberError as error:
            text = tr(
                'the base quantity "{text}" may mean {large} or a little over {whole}. '
                "Write {large} or {small}.",
                **error.values,
            )
        except InputError:
            pass
        self._problem(cell, text, tr("Or give {option}.", option=Column.BASE_QUANTITY.switched_off))
        return Fraction(1)

    def _divide(
        self, cells: list[tuple[Entry, Column, Cell]], bases: dict[int, Fraction], pieces: int
    ) -> None:
        # A set, as two other machines in one cell may have the same time.
        for cell in {cell for _, column, cell in cells if column in PER_PIECE}:
            if amount := self._amounts.get(cell):
                self._amounts[cell] = Amount(
                    amount.value / bases.get(cell.row, pieces), amount.unit
                )

    def _unit_for(self, entry: Entry, column: Column) -> Amount | None:
        cell = entry.cells.get(_UNIT)
        if entry.units and column in entry.units:
            cell = entry.units[column]
        elif column in self._units and (column in self._headed or not cell):
            return self._ones[column]
        elif entry.units:
            cell = cell or entry.units.get(TIME)
        if cell:
            if unit := one_of(cell.text.strip(" .").lower()):
                return unit
            self._problem(
                cell, tr("the unit {text} is not known. Use s, min or h.", text=quoted(cell.text))
            )
            return None
        return self._usual

    def _read(self, cell: Cell, one: Amount, column: Column) -> None:
        unit = one.unit
        key = cell.text, type(cell.text), unit, one.value.denominator
        try:
            if key not in self._parsed:
                value, own_unit = parse_amount(cell.text, unit, self.mark_for(cell.text))
                value = self._as_meant(cell, value) if len(cell.text) > 6 else value
                is_scaled = not own_unit and one.value != 1
                self._parsed[key] = Amount(
                    value * one.value if is_scaled else value, own_unit or unit
                )
            self._amounts[cell] = self._parsed[key]
        except AmbiguousNumberError as error:
            hint = tr(
                "Or give {option} or {other_option}.",
                option="--decimal point",
                other_option="--decimal comma",
            )
            self._problem(cell, error.in_a_table, hint)
        except BadTimeError as error:
            hint = means_something_else(column) if column in LATER_RULES else ""
            self._problem(cell, error.in_a_table, hint)

    def _as_meant(self, cell: Cell, value: Fraction) -> Fraction:
        meant = simple_fraction(cell.text, value)
        if meant != value and not self._has_fraction:
            self._has_fraction = True
            text = tr(
                "{text} is read as {meant}, and such times below as fractions too.",
                text=quoted(cell.text),
                meant=meant,
            )
            self.notes.append(Remark(text, cell.row, cell.column))
        return meant

    def mark_for(self, text: str) -> DecimalMark | None:
        """The decimal mark of a cell, as far as the table shows it."""
        if isinstance(text, Numeral):
            return "."
        usual = _MARK_WITH.get(self._separator)
        return self.decimal_mark or (usual if usual and usual in text else None)

    def _finest_unit(self) -> Unit:
        units = {amount.unit for amount in self._parsed.values() if amount.unit}
        return min(units, key=lambda unit: unit.seconds or 0, default=Unit.NONE)

    def _require_units(self) -> None:
        for cell, amount in self._amounts.items() if self.unit else ():
            if amount.value and not amount.unit:
                text = tr(
                    "the time {text} has no unit, though others have. Add one.",
                    text=quoted(cell.text),
                )
                self._problem(cell, text, tr("Or give {option} s, min or h.", option="--unit"))

    def _clocks(self) -> list[Cell]:
        return [cell for cell in self._amounts if ":" in cell.text]

    def _note_clocks(self) -> None:
        clocks = self._clocks()
        short = next((cell for cell in clocks if cell.text.count(":") == 1), None)
        if short and self._amounts[short].unit is Unit.SECONDS:
            text = tr("times like {text} are read as minutes and seconds.", text=quoted(short.text))
            hint = (
                ""
                if self._units
                else tr("For hours and minutes, give {option}.", option="--unit h")
            )
            self.notes.append(Remark(text, short.row, short.column, hint))
        typed = [c for c in clocks if c.text.count(":") == 2 and c.text.endswith(":00")]
        if len(typed) < len(clocks):
            typed = [cell for cell in typed if not cell.text.startswith(("0:", "00:"))]
        if typed:
            # Excel stores a typed 1:30 as an hour and a half.
            text = tr(
                "times like {text} are read as hours, minutes and seconds.",
                text=quoted(typed[0].text),
            )
            self.notes.append(Remark(text, typed[0].row, typed[0].column))

    def _problem(self, cell: Cell, text: str, hint: str = "") -> None:
        self.problems.append(Remark(text, cell.row, cell.column, hint))


def _times_of_other_machines(entries: list[Entry]) -> Iterator[tuple[Entry, Column, Cell]]:
    column = Column.OTHER_MACHINES
    for entry in entries:
        for written in entry.other_machines:
            for text in filter(None, written[1:]):
                yield entry, column, entry.cells[column]._replace(text=text)


def _mark_of(texts: Iterable[str]) -> DecimalMark | None:
    typed = {text for text in texts if not isinstance(text, Numeral)}
    marks = {mark for text in typed for mark in marks_shown(text)}
    return marks.pop() if len(marks) == 1 else None
