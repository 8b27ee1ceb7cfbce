"""Walk down a table and pick out the cells of each step, whichever way it is laid out."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from taktplan.files.headings import TIMED, Column
from taktplan.files.layout import Layout, split_step_cell
from taktplan.files.sheet import Remark, Rows, cell_at, quoted
from taktplan.model import InputError, limits

_TOTAL = re.compile(r"(grand |sub)?total|sum|(zwischen)?summe|gesamt|suma|razem|ogółem", re.I)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


class Cell(NamedTuple):
    """A cell that is not empty, and where it is."""

    text: str
    row: int
    column: int


class Entry(NamedTuple):
    """What one row, or one cell like "m1 (8)", says about a route. It need not hold a step."""

    route: str
    row: int
    cells: dict[Column, Cell]


def tidy(text: str) -> str:
    """A cell's text on one line, without what nobody can see."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return text.strip() if text.isprintable() else " ".join(text.split())


def name_key(name: str) -> str:
    """What two spellings of one name have in common."""
    return " ".join(tidy(name).lower().split())


class Walk:
    """The entries of a table, with the problems and notes that came up on the way."""

    def __init__(self, rows: Rows, layout: Layout, separator: str | None) -> None:
        self._layout, self._separator = layout, separator
        self._titles = [] if layout.heading_row is None else rows[layout.heading_row]
        self._route = ""
        self._continued: list[int] = []
        self.problems: list[Remark] = []
        self.notes: list[Remark] = []
        _require_size(rows, layout)
        self.entries = [
            entry
            for number in range(layout.first_row, len(rows))
            for entry in self._entries_in(rows[number], number)
        ]
        if self._continued:
            text = "here and below, a row without a route continues the route above it."
            self.notes.append(Remark(text, self._continued[0]))

    def _entries_in(self, row: list[str], number: int) -> Iterator[Entry]:
        cells = {
            column: Cell(row[index], number, index)
            for column, index in self._layout.columns.items()
            if index < len(row) and tidy(row[index])
        }
        steps = [n for n in self._layout.step_columns if tidy(cell_at(row, n))]
        if not (cells or steps):
            if "".join(row).strip():
                self.notes.append(Remark("this row has no step and is left out.", number))
        elif not self._is_filler(row, number, cells, steps) and self._has_route(number, cells):
            self._check_commas(row, cells)
            yield Entry(self._route, number, cells)
            for index in steps:
                yield from self._step_in(Cell(row[index], number, index))

    def _is_filler(
        self, row: list[str], number: int, cells: dict[Column, Cell], steps: list[int]
    ) -> bool:
        """Whether a row repeats the headings, or adds up those above it."""
        if row == self._titles:
            return True
        route, resource = cells.get(Column.ROUTE), cells.get(Column.RESOURCE)
        if steps or (route and resource):
            return False
        label = route or resource
        if label and _TOTAL.fullmatch(label.text.strip(" :")):
            self.notes.append(Remark("this row is taken for a total and left out.", number))
            return True
        return False

    def _has_route(self, number: int, cells: dict[Column, Cell]) -> bool:
        if cell := cells.get(Column.ROUTE):
            self._route = tidy(cell.text)
        elif self._route:
            self._continued.append(number)
        else:
            column = self._layout.columns[Column.ROUTE]
            self.problems.append(Remark("the route is missing. Write its name.", number, column))
        return bool(self._route)

    def _check_commas(self, row: list[str], cells: dict[Column, Cell]) -> None:
        """Among commas, an unquoted 1,5 would pass for 1 and a spare cell."""
        if self._separator != "," or not self._titles:
            return
        if len(row) <= len(self._titles):
            return
        for column, cell in cells.items():
            after = cell_at(row, cell.column + 1)
            if column in TIMED and after.isdecimal():
                text = (
                    f"the row has more cells than there are headings, so {cell.text},{after} may "
                    f"be one number. Write {cell.text}.{after}, or add a heading."
                )
                self.problems.append(Remark(text, cell.row, cell.column))
                return

    def _step_in(self, cell: Cell) -> Iterator[Entry]:
        if parts := split_step_cell(cell.text):
            resource, time = (cell._replace(text=part) for part in parts)
            yield Entry(self._route, cell.row, {Column.RESOURCE: resource, Column.TIME: time})
        elif tidy(cell.text) not in ("-", "\u2013"):
            text = f'{quoted(cell.text)} is not a step. Write a resource and a time, like "m1 (8)".'
            self.problems.append(Remark(text, cell.row, cell.column))


def _require_size(rows: Rows, layout: Layout) -> None:
    """Count the steps first, so that a refusal does not wait for them to be read."""
    columns = layout.step_columns or [layout.columns[Column.RESOURCE]]
    count = 0
    for row in rows[layout.first_row :]:
        count += sum(1 for index in columns if cell_at(row, index).strip())
        if count > limits.STEPS:
            raise InputError(f"the table has more than the limit of {limits.STEPS:,} steps.")
