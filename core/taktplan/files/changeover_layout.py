"""Pick out the cells of each changeover, from a list or from matrices."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from taktplan.files.cell_text import BLANK, tidy
from taktplan.files.changeover_headings import (
    Role,
    Title,
    read_title,
    role_of,
    says_from,
    speaks_of_changeovers,
)
from taktplan.files.entries import Cell
from taktplan.files.headings import heading
from taktplan.files.sheet import Remark, Rows, cell_at, quoted
from taktplan.model import Unit
from taktplan.model.changeover_names import ChangeoverNames

_MOST_TITLE_ROWS = 50
_NUMBER = re.compile(r"[-\u2212]?[.,]?\d")
# What planners write where a part meets itself.
_CROSSED_OUT = (*BLANK, "x", "X", "\u2014", "/", "\\")

_Row = list[Cell]


class Found(NamedTuple):
    """The cells of one changeover. Any of them may be empty."""

    machine: Cell
    before: Cell
    after: Cell
    time: Cell
    unit: Cell


class ChangeoverWalk:
    """The changeovers that a sheet sets out, before their names and times are looked at.

    `sheet` is its name, which may say the machine. A cell in row -1 stands for that name.
    """

    def __init__(self, rows: Rows, names: ChangeoverNames, sheet: str = "") -> None:
        self.found: list[Found] = []
        self.notes: list[Remark] = []
        self.says_from_and_to = False
        self._rows, self._machines = rows, names.machines
        self._machine_column: int | None = None
        self._parts = {name.casefold() for name in (*names.parts, *names.families)}
        self._machine = self._unit = self._sheet_machine = Cell("", -1, 0)
        if not (title := read_title(sheet, self._machines)).is_vague:
            self._follow(title, self._machine)
            self._sheet_machine = self._machine
        if not (self._list_with_headings() or self._list_without_headings()):
            self._matrices()
        is_for_all = not any(found.machine.text for found in self.found)
        if title.is_vague and is_for_all and speaks_of_changeovers(sheet):
            self.notes.append(Remark("its name is no machine's, so it holds for every machine."))

    def is_part(self, cell: Cell) -> bool:
        """Whether the cell names a part or family of the plan."""
        return cell.text.casefold() in self._parts

    def _filled_rows(self, first: int = 0, end: int | None = None) -> Iterator[_Row]:
        for number, row in enumerate(self._rows[first:end], first):
            if cells := [Cell(t, number, n) for n, c in enumerate(row) if c and (t := tidy(c))]:
                yield cells

    def _cell(self, row: int, column: int | None) -> Cell:
        return Cell(tidy(cell_at(self._rows[row], column)), row, column or 0)

    def _list_with_headings(self) -> bool:
        above: list[_Row] = []
        for cells in self._filled_rows(end=_MOST_TITLE_ROWS):
            columns = {role: c.column for c in reversed(cells) if (role := role_of(c.text))}
            if {Role.BEFORE, Role.AFTER, Role.TIME} <= columns.keys():
                self._read_titles(above, name_a_machine=Role.MACHINE not in columns)
                self._read_headings(cells, columns)
                self.says_from_and_to = True
                self._list(columns, cells[0].row + 1)
                return True
            above.append(cells)
        return False

    def _read_headings(self, cells: _Row, columns: dict[Role, int]) -> None:
        time = self._cell(cells[0].row, columns[Role.TIME])
        if unit := heading(time.text).unit or read_title(time.text, ()).unit:
            self._unit = time._replace(text=unit.value)
        for cell in cells:
            if cell.column not in columns.values():
                text = f"the column {quoted(cell.text)} is left out."
                self.notes.append(Remark(text, cell.row, cell.column))

    def _list_without_headings(self) -> bool:
        first = next(self._filled_rows(), [])
        if len(first) not in (3, 4) or not _NUMBER.match(first[-1].text):
            return False
        # Parts may have numbers for names, but a matrix has no part in its corner.
        if self.is_part(first[-1]) and not (len(first) == 3 and self._starts_a_list(first)):
            return False
        last = first[-1].column
        roles = (Role.TIME, Role.AFTER, Role.BEFORE, Role.MACHINE)
        self._list({role: last - n for n, role in enumerate(roles) if n <= last}, first[0].row)
        text = "there are no headings, so the columns are read as machine, from, to and time."
        self.notes.append(Remark(text if last > 2 else text.replace("machine, ", "")))
        return True

    def _starts_a_list(self, cells: _Row) -> bool:
        return cells[0].column == 0 and self.is_part(cells[0])

    def _list(self, columns: dict[Role, int], first: int) -> None:
        headings = self._rows[first - 1] if first else None
        for cells in self._filled_rows(first):
            number = cells[0].row
            machine, before, after, time, unit = (self._cell(number, columns.get(r)) for r in Role)
            if self._rows[number] != headings and (before.text or after.text or time.text):
                machine = machine if Role.MACHINE in columns else self._machine
                unit = unit if unit.text else self._unit
                self.found.append(Found(machine, before, after, time, unit))

    def _matrices(self) -> None:
        titles: list[_Row] = []
        across: _Row = []
        previous = -1
        for cells in self._filled_rows():
            is_inside = bool(across) and not titles and cells[0].row == previous + 1
            previous = cells[0].row
            names = self._names_across(cells, may_be_numbers=not is_inside)
            if names and not (is_inside and names[0].column < across[0].column):
                self._begin_matrix(titles, cells, names)
                titles, across = [], names
            elif across and self._is_matrix_row(cells, across):
                self._read_titles(titles, name_a_machine=True)
                self._matrix_row(cells, across)
                titles = []
            else:
                titles.append(cells)
        self._read_titles(titles if across else [], name_a_machine=False)

    def _names_across(self, cells: _Row, *, may_be_numbers: bool) -> _Row:
        """The parts that head a matrix's columns, if this is such a row."""
        first, names = cells[0], cells
        label = self._first_label(first)
        has_no_corner = self.is_part(first) or self.is_part(label) or label.text == first.text
        if not (first.column and label.text and has_no_corner):
            names = [] if self.is_part(first) else cells[1:]
        if names and role_of(names[0].text) is Role.BEFORE and not self.is_part(names[0]):
            names = names[1:]
        if not names or not (label := self._first_label(names[0])).text:
            return []
        if any(self.is_part(cell) and not _NUMBER.match(cell.text) for cell in names):
            return names
        is_square = len(names) > 1 and label.text in (cell.text for cell in names)
        return names if may_be_numbers and (is_square or all(map(self.is_part, names))) else []

    def _first_label(self, name: Cell) -> Cell:
        """The cell that names a matrix's first row, if this one names its first column."""
        if name.column and name.row + 1 < len(self._rows):
            return self._cell(name.row + 1, name.column - 1)
        return name._replace(text="")

    def _begin_matrix(self, titles: list[_Row], cells: _Row, names: _Row) -> None:
        self._machine = self._sheet_machine
        self._machine_column = None
        self._read_titles(titles, name_a_machine=True)
        for cell in cells[: -len(names)]:
            self.says_from_and_to |= says_from(cell.text)
            if cell.column < names[0].column - 1 and role_of(cell.text) is Role.MACHINE:
                self._machine_column = cell.column
            else:
                self._follow(read_title(cell.text, self._machines), cell)

    def _is_matrix_row(self, cells: _Row, across: _Row) -> bool:
        if cells[-1].column < across[0].column:
            return self.is_part(cells[-1])
        is_title = role_of(cells[0].text) in (Role.MACHINE, Role.AFTER)
        return self.is_part(cells[0]) or not is_title

    def _matrix_row(self, cells: _Row, across: _Row) -> None:
        number = cells[0].row
        before = self._cell(number, across[0].column - 1)
        machine = self._machine
        if self._machine_column is not None:
            machine = self._cell(number, self._machine_column)
        for time in cells:
            if time.column > before.column and time.text not in BLANK:
                after = self._cell(across[0].row, time.column)
                if time.text not in _CROSSED_OUT or before.text.lower() != after.text.lower():
                    self.found.append(Found(machine, before, after, time, self._unit))

    def _read_titles(self, rows: list[_Row], *, name_a_machine: bool) -> None:
        for cells in rows:
            cell = cells[0]._replace(text=" ".join(cell.text for cell in cells))
            title = read_title(cell.text, self._machines)
            # Any word right above the times may be a machine that the plan does not have.
            is_last = cells is rows[-1] and len(cell.text.split()) <= 3
            if not name_a_machine or (title.is_vague and not is_last):
                title = title._replace(machine="")
            if not title.machine and (title.is_vague or not name_a_machine):
                self.notes.append(Remark("this row is taken for a title, not a machine.", cell.row))
            self._follow(title, cell)

    def _follow(self, title: Title, cell: Cell) -> None:
        if title.machine:
            self._machine = cell._replace(text=title.machine)
        if title.unit is not Unit.NONE:
            self._unit = cell._replace(text=title.unit.value)
