"""Find the headings, the body and the settings of a route table."""

import re
from collections.abc import Iterator
from itertools import islice

from taktplan.files.sheets.cell_text import BLANK
from taktplan.files.sheets.sheet import Remark, Rows, cell_at, column_letters, quoted
from taktplan.files.sheets.time_cells import UNIT_WORDS
from taktplan.files.tables.columns import REQUIRED, Column
from taktplan.files.tables.headings import heading, is_unit, table_columns
from taktplan.files.tables.layout import Layout
from taktplan.files.tables.settings import labelled_settings
from taktplan.files.tables.step_cells import split_step_cell, step_number
from taktplan.language import tr

_MOST_TITLE_ROWS = 50
_SAMPLE_ROWS = 100
LIKE_A_TIME = re.compile(r"\s*[.,]?\d[\d.,:/ ]{0,40}[a-z]{0,8}\.?\s*")


class Outline:
    """A table's parts, with the `layout` that is being worked out. Empty if `top` is.

    `used` are the columns that hold anything, and `declined` those that belie their heading.
    """

    def __init__(self, rows: Rows, chosen: dict[Column, str]) -> None:
        self.rows, self.chosen, self.layout = rows, chosen, Layout()
        self.top = list(islice(self._filled_rows(0), _MOST_TITLE_ROWS))
        self.titles: list[str] = []
        self.body: Rows = []
        self.sample: Rows = []
        self.used: list[int] = []
        self.declined: set[int] = set()
        if self.top:
            self._find_rows()

    def cells(self, index: int) -> list[str]:
        """The column's filled cells in the first rows."""
        return _filled([cell_at(row, index) for row in self.sample])

    def called(self, index: int) -> str:
        """The column as a message names it."""
        called = tr("column {letters}", letters=column_letters(index))
        title = cell_at(self.titles, index)
        return f"{called} ({quoted(title)})" if title else called

    def headings_listed(self) -> str:
        """A sentence that lists the headings."""
        if titles := [quoted(title) for title in _filled(self.titles)[:12]]:
            return tr("The headings are {titles}.", titles=", ".join(titles))
        return tr("There are no headings.")

    def problem(self, text: str, hint: str = "") -> None:
        """Refuse the table, at its headings."""
        self.layout.problems.append(Remark(text, self.layout.heading_row or self.top[0], hint=hint))

    def note(self, text: str, hint: str = "") -> None:
        """Tell how the table is read."""
        self.layout.notes.append(Remark(text, hint=hint))

    def is_detected(self, column: Column) -> bool:
        """Whether it has cells, and was not chosen."""
        return self.layout.columns.get(column) in self.used and column not in self.chosen

    def fits(self, column: Column, index: int) -> bool:
        """An "Operation" may be a description, and a "Unit" may be pieces."""
        cells = self.cells(index)
        if column is Column.STEP:
            numbers = sum(step_number(cell) is not None for cell in cells)
            return bool(cells) and 2 * numbers >= len(cells)
        if column is Column.UNIT:
            return any(map(is_unit, cells))
        return True

    def headings_known(self, row: list[str]) -> int:
        """How many of these cells name a column."""
        if self._has_time(row) and not all(c in {heading(x).column for x in row} for c in REQUIRED):
            return 0
        named = {place.strip().lower() for place in self.chosen.values()} - {""}
        return len(table_columns(row)) + len(named & {cell.strip().lower() for cell in row})

    def _filled_rows(self, first: int) -> Iterator[int]:
        return (n for n in range(first, len(self.rows)) if "".join(self.rows[n]).strip())

    def _find_rows(self) -> None:
        layout = self.layout
        best = max(self.top, key=lambda n: self.headings_known(self.rows[n]))
        if self.headings_known(self.rows[best]) >= 2:
            layout.heading_row, layout.first_row = best, best + 1
        else:
            # Unknown headings, or none: the steps begin with the first time.
            first = next((n for n in self.top if self._has_time(self.rows[n])), self.top[0] + 1)
            above = [n for n in self.top if n < first and len(_filled(self.rows[n])) > 1]
            layout.heading_row, layout.first_row = (above[-1] if above else None), first
        if layout.heading_row is not None:
            self.titles = [cell.strip() for cell in self.rows[layout.heading_row]]
            self._take_units_row()
        end = self._find_settings()
        titles = self._heading_cells()
        self.body = body = [row for row in self.rows[layout.first_row : end] if row != titles]
        self.sample = body[:_SAMPLE_ROWS]
        self.used = sorted({n for row in body for n, cell in enumerate(row) if cell.strip()})

    def _find_settings(self) -> int:
        """Find labelled values above the table and in a block below it. Return the table's end."""
        layout, end = self.layout, len(self.rows)
        if layout.heading_row is None:
            return end
        last = range(max(layout.first_row + 1, end - _MOST_TITLE_ROWS), end)
        for number in reversed(last):
            cells = _filled(self.rows[number])
            if cells and not self._is_setting(number, cells):
                break
            end = number
        above = [n for n in self.top if n < layout.heading_row]
        found = list(labelled_settings(self.rows, [*above, *range(end, len(self.rows))]))
        layout.settings = [each for each in found if each.what not in self.chosen]
        layout.setting_rows = {each.row for each in found}
        return end

    def _is_setting(self, number: int, cells: list[str]) -> bool:
        """A step on a resource called "Break" is none: it does not stand under the routes."""
        found = next(labelled_settings(self.rows, [number]), None)
        is_short = sum(not is_unit(cell) for cell in cells) <= 2
        routes = (n for n, title in enumerate(self.titles) if heading(title).column is Column.ROUTE)
        is_first = bool(cell_at(self.rows[number], next(routes, 0)).strip())
        return found is not None and found.row == number and is_short and is_first

    def _take_units_row(self) -> None:
        """A row of units under the headings belongs to them."""
        number = self.layout.first_row
        below = self.rows[number] if number < len(self.rows) else []
        units = [cell.strip(" ()[]") for cell in below]
        units = ["" if unit in BLANK else unit for unit in units]
        if any(c.isdigit() for c in "".join(units)) or not any(map(is_unit, units)):
            return
        first_cell = next(index for index, unit in enumerate(units) if unit)
        if heading(cell_at(self.titles, first_cell)).column is Column.ROUTE:
            return
        self.layout.first_row += 1
        for index, unit in enumerate(units[: len(self.titles)]):
            says_it = heading(self.titles[index]).unit is UNIT_WORDS.get(unit.lower())
            self.titles[index] += f" [{unit}]" if unit and not says_it else ""

    def _heading_cells(self) -> list[str]:
        return [] if self.layout.heading_row is None else self.rows[self.layout.heading_row]

    @staticmethod
    def _has_time(row: list[str]) -> bool:
        cells = _filled(row)[1:]
        counted = [cell.strip() for cell in cells] == [str(n + 1) for n in range(len(cells))]
        if counted and len(cells) > 1:  # Headings 1, 2, 3 above the steps of each route.
            return False
        return any(LIKE_A_TIME.fullmatch(cell) or split_step_cell(cell) for cell in cells)


def column_option(column: Column, index: int) -> str:
    """The option that reads this column so."""
    return f"--column {column}={column_letters(index)}"


def _filled(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell.strip()]
