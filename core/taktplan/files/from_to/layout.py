"""Pick out the cells of each changeover or walk, from a list or from matrices."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice, takewhile
from typing import Any, NamedTuple

from taktplan.files.from_to.headings import (
    Role,
    Title,
    is_unnamed,
    says_from,
    says_to_before_from,
)
from taktplan.files.from_to.topics import Topic
from taktplan.files.sheets.cell_text import BLANK, tidy
from taktplan.files.sheets.sheet import Remark, Rows, cell_at, column_letters, quoted
from taktplan.files.sheets.time_cells import MILLISECONDS
from taktplan.files.tables.entries import Cell, is_total
from taktplan.files.tables.headings import heading, is_unit
from taktplan.language import template, tr
from taktplan.model import Unit

_MOST_TITLE_ROWS = 50
_SAMPLE_ROWS = 100
_NUMBER = re.compile(r"[-\u2212]?[.,]?\d")
# What planners write where a name meets itself.
_CROSSED_OUT = (*BLANK, "x", "X", "\u2014", "/", "\\")

_Row = list[Cell]


class Found(NamedTuple):
    """The cells of one changeover or walk. Any of them may be empty.

    `first_row` is the top of its list or matrix.
    """

    owner: Cell
    before: Cell
    after: Cell
    time: Cell
    unit: Cell
    first_row: int


class Scan:
    """The changeovers or walks that a sheet sets out, before their names and times are looked at.

    `sheet` is its name, which may say the owner. A cell in row -1 stands for that name.
    """

    def __init__(self, rows: Rows, topic: Topic[Any], sheet: str = "") -> None:
        self.found: list[Found] = []
        self.notes: list[Remark] = []
        self.says_from_and_to = False
        self._rows, self._owners = list(rows), topic.owners
        self._words, self._says = topic.words, topic.says
        self._owner_column: int | None = None
        self._side_titles: int | None = None
        self._is_turned = False
        self._ends = {name.casefold() for name in topic.ends}
        self._owner = self._unit = self._sheet_owner = Cell("", -1, 0)
        if not (title := self._words.read_title(sheet, self._owners)).is_vague:
            self._follow(title, self._owner)
            self._sheet_owner = self._owner
        self._lift_units_row()
        if not (self._list_with_headings() or self._list_without_headings()):
            self._matrices()
        is_for_all = not any(found.owner.text for found in self.found)
        if title.is_vague and is_for_all and not is_unnamed(sheet):
            self.notes.append(Remark(tr(self._says.for_every_owner)))

    def is_end(self, cell: Cell) -> bool:
        """Whether the cell names one of the topic's ends, such as a part."""
        return cell.text.casefold() in self._ends

    def _lift_units_row(self) -> None:
        """Close up a row of units or dashes under the first, keeping the rows' numbers."""
        top = list(islice(self._filled_rows(end=_MOST_TITLE_ROWS), 2))
        marks = {cell.text.strip("()[]") for cell in top[1]} if len(top) == 2 else set()
        units = marks.difference(BLANK)
        if not marks or len(top[0]) < 3 or len(units) > 1 or any(map(self.is_end, top[1])):
            return
        if all(map(is_unit, units)):
            first, second = top[0][0].row, top[1][0]
            self._rows[first], self._rows[second.row] = [], self._rows[first]
            self._unit = second._replace(text=units.pop()) if units else self._unit

    def _filled_rows(self, first: int = 0, end: int | None = None) -> Iterator[_Row]:
        for number, row in enumerate(self._rows[first:end], first):
            if cells := [Cell(t, number, n) for n, c in enumerate(row) if c and (t := tidy(c))]:
                yield cells

    def _cell(self, row: int, column: int | None) -> Cell:
        return Cell(tidy(cell_at(self._rows[row], column)), row, column or 0)

    def _column_of_owners(self, spare: Iterable[int], first: int, ends: int) -> int | None:
        """A column that names owners beside the `ends`, though no known heading says so."""
        owners = {name.casefold() for name in self._owners} - self._ends
        numbers = range(first, min(first + _SAMPLE_ROWS, len(self._rows)))
        body = list(takewhile(lambda number: self._cell(number, ends).text, numbers))
        for column in spare:
            texts = [text for n in body if (text := self._cell(n, column).text.casefold())]
            # A number may just as well count the rows.
            named = sum(text in owners and not text.isdecimal() for text in texts)
            if named and 2 * named >= len(texts):
                text = tr(self._says.column_of_owners, letters=column_letters(column))
                self.notes.append(Remark(text))
                return column
        return None

    def _list_with_headings(self) -> bool:
        above: list[_Row] = []
        for cells in self._filled_rows(end=_MOST_TITLE_ROWS):
            columns = {
                role: c.column for c in reversed(cells) if (role := self._words.role_of(c.text))
            }
            if {Role.BEFORE, Role.AFTER, Role.TIME} <= columns.keys():
                self._add_owner_column(columns, cells[0].row + 1)
                self._read_titles(above, name_an_owner=Role.OWNER not in columns)
                self._read_headings(cells, columns)
                self.says_from_and_to = True
                self._list(columns, cells[0].row, has_headings=True)
                return True
            above.append(cells)
        return False

    def _add_owner_column(self, columns: dict[Role, int], first: int) -> None:
        if Role.OWNER not in columns:
            width = max(map(len, self._rows[first : first + _SAMPLE_ROWS]), default=0)
            spare = (column for column in range(width) if column not in columns.values())
            if (found := self._column_of_owners(spare, first, columns[Role.BEFORE])) is not None:
                columns[Role.OWNER] = found

    def _read_headings(self, cells: _Row, columns: dict[Role, int]) -> None:
        time = self._cell(cells[0].row, columns[Role.TIME])
        if unit := heading(time.text).unit or self._words.read_title(time.text, ()).unit:
            self._unit = time._replace(text=unit.value)
        elif (aside := heading(time.text).aside) in MILLISECONDS:
            self._unit = time._replace(text=aside)
        elif aside:
            self.notes.append(
                Remark(tr("{text} is not s, min or h.", text=quoted(aside)), time.row, time.column)
            )
        for cell in cells:
            if cell.column not in columns.values():
                text = tr("the column {title} is left out.", title=quoted(cell.text))
                self.notes.append(Remark(text, cell.row, cell.column))

    def _list_without_headings(self) -> bool:
        first = next(self._filled_rows(), [])
        if len(first) not in (3, 4) or not _NUMBER.match(first[-1].text):
            return False
        # Ends may have numbers for names, but a matrix has none in its corner.
        if self.is_end(first[-1]) and not (len(first) == 3 and self._starts_a_list(first)):
            return False
        last = first[-1].column
        roles = (Role.TIME, Role.AFTER, Role.BEFORE, Role.OWNER)
        columns = {role: last - n for n, role in enumerate(roles) if n <= last}
        self._add_owner_column(columns, first[0].row)
        self._list(columns, first[0].row, has_headings=False)
        without_owner = template(
            "there are no headings, so the columns are read as from, to and time."
        )
        words = self._says.no_headings if last > 2 else without_owner
        self.notes.append(Remark(tr(words)))
        return True

    def _starts_a_list(self, cells: _Row) -> bool:
        return cells[0].column == 0 and self.is_end(cells[0])

    def _list(self, columns: dict[Role, int], first: int, *, has_headings: bool) -> None:
        for cells in self._filled_rows(first):
            number = cells[0].row
            if has_headings and self._rows[number] == self._rows[first]:
                continue
            owner, before, after, time, unit = (self._cell(number, columns.get(r)) for r in Role)
            if not after.text and not self.is_end(cells[0]) and is_total(cells[0], None):
                self.notes.append(Remark(tr("this row is taken for a total and left out."), number))
            elif before.text or after.text or time.text:
                owner = owner if Role.OWNER in columns else self._owner
                unit = unit if unit.text else self._unit
                self.found.append(Found(owner, before, after, time, unit, first))
            elif owner.text:
                self.notes.append(Remark(tr(self._says.lone_owner), number, owner.column))

    def _matrices(self) -> None:
        titles: list[_Row] = []
        across: _Row = []
        previous = -1
        for cells in self._filled_rows():
            is_inside = bool(across) and not titles and cells[0].row == previous + 1
            previous = cells[0].row
            names = self._names_across(cells, may_be_numbers=not is_inside)
            if names and not (is_inside and names[0].column < across[0].column):
                had_own_unit = bool(across) and self._has_own_unit(across)
                self._begin_matrix(titles, cells, names)
                if had_own_unit and self._unit.row <= across[0].row:
                    text = tr(
                        "this matrix names no unit, so it is read in {unit} too.",
                        unit=self._unit.text,
                    )
                    self.notes.append(Remark(text, previous))
                titles, across = [], names
            elif across and self._is_matrix_row(cells, across):
                self._read_titles(titles, name_an_owner=True)
                self._matrix_row(cells, across)
                titles = []
            else:
                titles.append(cells)
        if across:
            self._read_footnotes(titles)
        self._drop_remarks()

    def _drop_remarks(self) -> None:
        """Leave out a matrix's column that has neither a known name nor any number."""
        timed = {f.after for f in self.found if self.is_end(f.after) or _NUMBER.match(f.time.text)}
        for top in {f.after for f in self.found if f.after.row == f.first_row} - timed:
            self.notes.append(
                Remark(tr("the column {title} is left out.", title=quoted(top.text)), *top[1:])
            )
        self.found = [f for f in self.found if f.after in timed or f.after.row != f.first_row]

    def _has_own_unit(self, across: _Row) -> bool:
        return bool(self._unit.text) and self._unit.row in (across[0].row, self._owner.row)

    def _read_footnotes(self, rows: list[_Row]) -> None:
        """One like "all times in seconds" speaks of the matrices above it."""
        for cells in rows:
            title = self._words.read_title(" ".join(cell.text for cell in cells), self._owners)
            if title.unit and not (title.owner or title.is_vague or self._unit.text):
                self._follow(title, cells[0])
                self.found = [found._replace(unit=self._unit) for found in self.found]
            else:
                self.notes.append(Remark(tr(self._says.only_a_title), cells[0].row))

    def _names_across(self, cells: _Row, *, may_be_numbers: bool) -> _Row:
        """The ends that head a matrix's columns, if this is such a row."""
        first, names = cells[0], cells
        label = self._first_label(first)
        has_no_corner = self.is_end(first) or self.is_end(label) or label.text == first.text
        if not (first.column and label.text and has_no_corner):
            names = [] if self.is_end(first) else cells[1:]
        if (
            names
            and self._words.role_of(names[0].text) is Role.BEFORE
            and not self.is_end(names[0])
        ):
            names = names[1:]
        if not names or not (label := self._first_label(names[0])).text:
            return []
        if any(self.is_end(cell) and not _NUMBER.match(cell.text) for cell in names):
            return names
        is_square = len(names) > 1 and label.text in (cell.text for cell in names)
        return names if may_be_numbers and (is_square or all(map(self.is_end, names))) else []

    def _first_label(self, name: Cell) -> Cell:
        """The cell that names a matrix's first row, if this one names its first column."""
        if name.column and name.row + 1 < len(self._rows):
            return self._cell(name.row + 1, name.column - 1)
        return name._replace(text="")

    def _begin_matrix(self, titles: list[_Row], cells: _Row, names: _Row) -> None:
        self._owner = self._sheet_owner
        self._owner_column = None
        self._read_titles(titles, name_an_owner=True)
        self._is_turned = bool(titles) and self._says_from_across(titles[-1], names)
        self.says_from_and_to |= self._is_turned
        for cell in cells[: -len(names)]:
            self.says_from_and_to |= says_from(cell.text)
            if says_to_before_from(cell.text) and not self._is_turned:
                self.notes.append(Remark(tr(self._says.either_way), cell.row, cell.column))
            if cell.column < names[0].column - 1 and self._words.role_of(cell.text) is Role.OWNER:
                self._owner_column = cell.column
            else:
                self._follow(self._words.read_title(cell.text, self._owners), cell)
        ends = names[0].column - 1
        left = range(ends if self._owner_column is None else 0)
        self._side_titles = self._column_of_owners(left, names[0].row + 1, ends)

    def _says_from_across(self, title: _Row, names: _Row) -> bool:
        roles = [self._words.role_of(cell.text) for cell in title if cell.column >= names[0].column]
        return set(roles) == {Role.BEFORE}

    def _is_matrix_row(self, cells: _Row, across: _Row) -> bool:
        if cells[-1].column < across[0].column:
            return self.is_end(cells[-1])
        is_title = self._words.role_of(cells[0].text) in (Role.OWNER, Role.AFTER)
        is_owner = self._owner_column is not None and cells[0].text in self._owners
        return self.is_end(cells[0]) or is_owner or not is_title

    def _matrix_row(self, cells: _Row, across: _Row) -> None:
        number = cells[0].row
        side = self._cell(number, across[0].column - 1)
        if (title := self._cell(number, self._side_titles)).text:
            self._owner = title
        owner = self._owner
        if self._owner_column is not None:
            owner = self._cell(number, self._owner_column)
        for time in cells:
            if time.column > side.column and time.text not in BLANK:
                top = self._cell(across[0].row, time.column)
                before, after = (top, side) if self._is_turned else (side, top)
                if time.text not in _CROSSED_OUT or before.text.lower() != after.text.lower():
                    self.found.append(Found(owner, before, after, time, self._unit, top.row))

    def _read_titles(self, rows: list[_Row], *, name_an_owner: bool) -> None:
        for cells in rows:
            cell = cells[0]._replace(text=" ".join(cell.text for cell in cells))
            title = self._words.read_title(cell.text, self._owners)
            # Any word right above the times may be an owner that the plan does not have.
            is_last = cells is rows[-1] and len(cell.text.split()) <= 3
            if not name_an_owner or (title.is_vague and not is_last):
                title = title._replace(owner="")
            if not title.owner and (title.is_vague or not name_an_owner):
                self.notes.append(Remark(tr(self._says.only_a_title), cell.row))
            self._follow(title, cell)

    def _follow(self, title: Title, cell: Cell) -> None:
        if title.owner:
            self._owner = cell._replace(text=title.owner)
        if title.unit is not Unit.NONE:
            self._unit = cell._replace(text=title.unit.value)
