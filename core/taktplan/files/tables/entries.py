"""Walk down a table and pick out the cells of each step, whichever way it is laid out."""

import re
from typing import NamedTuple

from taktplan.files.sheets.cell_text import BLANK, name_key, tidy
from taktplan.files.sheets.sheet import Remark, Rows, cell_at, in_sentence, quoted
from taktplan.files.tables.alternative_cells import Written, split_alternatives
from taktplan.files.tables.columns import NAMED, RESOURCE, ROUTE, TIME, TIMED, Column
from taktplan.files.tables.layout import Layout
from taktplan.files.tables.step_cells import split_step_cell, step_number
from taktplan.language import template, tr, tr_count
from taktplan.model import InputError, limits

_TOTAL = re.compile(
    r"(grand |sub[- ]?)?totals?|sum|(zwischen|gesamt|teil|end)?summe|(ins)?gesamt(zeit)?"
    r"|(gesamt|teil)?ergebnis|suma( końcowa| częściowa)?|razem|ogółem|łącznie",
    re.I,
)
_HAS_TOTAL = re.compile(rf"\b(?:{_TOTAL.pattern})\b", re.I)
# In capitals, "JW" is somebody's initials.
_DITTO = re.compile(
    r'-?\s?["\u201c\u201d\u201e\u3003]\s?-?|\'\'|,,|-//-|dit+o|(?-i:[Dd]to\.?|[Jj]\.?w\.?)', re.I
)
_DASHES = ("-", "--", "\u2013", "\u2014")
_NO_MACHINE = re.compile(r"no|none|n/a|nein|keine?|nie|brak", re.I)
_NAMES = (ROUTE, RESOURCE, Column.PLAN_NAME)
_NAMES_SPILT = template(
    "the row has more cells than there are headings, so these names may be cut short. "
    "Put them in quotation marks, or add a heading."
)
_MACHINES_SPILT = template(
    "the row has more cells than there are headings, so these machines may be cut short. "
    "Put them in quotation marks, or add a heading."
)


class Cell(NamedTuple):
    """The tidy text of a cell that is not empty, and where it is."""

    text: str
    row: int
    column: int


class Entry(NamedTuple):
    """What one row, or one cell like "m1 (8)", says about a route. It need not hold a step."""

    route: str
    row: int
    cells: dict[Column, Cell]
    other_machines: tuple[Written, ...] = ()
    units: dict[Column, Cell] | None = None


class Walk:
    """The entries of a table, with the problems and notes that came up on the way."""

    def __init__(self, rows: Rows, layout: Layout, separator: str | None) -> None:
        self._layout, self._separator = layout, separator
        self._titles = [] if layout.heading_row is None else rows[layout.heading_row]
        self._headed_width = max((n + 1 for n, t in enumerate(self._titles) if t), default=0)
        self._named = NAMED.intersection(layout.columns)
        self._route = ""
        self._above: dict[Column, str] = {}
        self._has_ditto = False
        self._has_continued = False
        self.entries: list[Entry] = []
        self.problems: list[Remark] = []
        self.notes: list[Remark] = []
        _require_size(rows, layout)
        for number in range(layout.first_row, len(rows)):
            # Printed reports repeat the headings on each page.
            if rows[number] != self._titles and number not in layout.setting_rows:
                self._read_row(rows[number], number)

    def _read_row(self, row: list[str], number: int) -> None:
        cells = {
            column: Cell(text, number, index)
            for column, index in self._layout.columns.items()
            if index < len(row) and (text := tidy(row[index]))
            if text not in BLANK or column in _NAMES
        }
        row = self._fill_dittos(row, cells)
        steps = self._step_cells(row, number) if self._layout.step_columns else []
        if not (cells or steps):
            if "".join(row).strip():
                self.notes.append(Remark(tr("this row has no step and is left out."), number))
        elif not steps and self._is_total(row, cells):
            self.notes.append(Remark(tr("this row is taken for a total and left out."), number))
        elif self._follow_route(cells.get(ROUTE), number):
            if len(row) > self._headed_width:
                self._check_commas(row, cells)
            for column in self._named:
                if cell := cells.get(column):
                    self._check_spill(row, cell, _NAMES_SPILT)
                    # Not the tidy text, as line breaks separate the names.
                    cells[column] = cell._replace(text=row[cell.column])
            others = self._other_machines(row, cells.get(Column.OTHER_MACHINES))
            self.entries.append(Entry(self._route, number, cells, others, self._units(row, number)))
            for cell in steps:
                self._read_step(cell)

    def _fill_dittos(self, row: list[str], cells: dict[Column, Cell]) -> list[str]:
        """Fill them in the cells, and in a copy of the row, from which lists of names are read."""
        if self._route and ROUTE in cells and cells[ROUTE].text in _DASHES:
            del cells[ROUTE]
        for column, cell in cells.items():
            if len(cell.text) < 6 and _DITTO.fullmatch(cell.text) and column in self._above:
                row = [*row[: cell.column], self._above[column], *row[cell.column + 1 :]]
                cells[column] = cell._replace(text=tidy(self._above[column]))
                if not self._has_ditto:
                    self._has_ditto = True
                    text = tr("here and below, a ditto mark repeats the cell above it.")
                    self.notes.append(Remark(text, cell.row, cell.column))
            self._above[column] = row[cell.column]
        return row

    def _is_total(self, row: list[str], cells: dict[Column, Cell]) -> bool:
        route, resource = cells.get(ROUTE), cells.get(RESOURCE)
        if resource is None or resource.text in _DASHES:
            own = route and name_key(route.text) == name_key(self._route)
            labels = (c for n, c in enumerate(row) if not (own and route and n == route.column))
            return is_total(route, None) or (TIME in cells and any(map(_HAS_TOTAL.search, labels)))
        if not _HAS_TOTAL.search(resource.text):
            return False
        # "Hub Total" is one, but "Total Station" is a machine.
        rest = _HAS_TOTAL.sub("", resource.text).strip(" :-")
        is_below = not route or name_key(route.text) == name_key(self._route)
        if not is_below or name_key(rest) not in (
            "",
            name_key(self._route),
            "time",
            "zeit",
            "czas",
        ):
            return False
        if (step := cells.get(Column.STEP)) and step_number(step.text) is not None:
            text = tr(
                "{name} is read as a machine, since its row has a step number.",
                name=quoted(resource.text),
            )
            self.notes.append(Remark(text, resource.row, resource.column, is_warning=True))
            return False
        return True

    def _units(self, row: list[str], number: int) -> dict[Column, Cell] | None:
        if not self._layout.unit_columns:
            return None
        return {
            column: Cell(text, number, index)
            for column, index in self._layout.unit_columns.items()
            if (text := tidy(cell_at(row, index))) not in BLANK
        }

    def _other_machines(self, row: list[str], cell: Cell | None) -> tuple[Written, ...]:
        if cell is None or _NO_MACHINE.fullmatch(cell.text):
            return ()
        self._check_spill(row, cell, _MACHINES_SPILT)
        try:
            # Not the tidy text, as line breaks separate the machines.
            found = split_alternatives(row[cell.column])
        except InputError as error:
            self.problems.append(Remark(in_sentence(error), cell.row, cell.column))
            return ()
        return tuple(Written(*map(tidy, written)) for written in found)

    def _check_spill(self, row: list[str], cell: Cell, problem: str) -> None:
        """The signs between unquoted machines or names may have split their cell."""
        is_too_long = bool(self._titles) and len(row) > len(self._titles)
        if is_too_long and self._separator in (",", ";") and cell_at(row, cell.column + 1):
            self.problems.append(Remark(tr(problem), cell.row, cell.column))

    def _step_cells(self, row: list[str], number: int) -> list[Cell]:
        texts = {index: tidy(cell_at(row, index)) for index in self._layout.step_columns}
        return [Cell(text, number, n) for n, text in texts.items() if text not in BLANK]

    def _follow_route(self, cell: Cell | None, number: int) -> bool:
        """Whether the row belongs to a route: its own, or the one above."""
        if cell:
            self._route = cell.text
        elif not self._route:
            column = self._layout.columns[ROUTE]
            self.problems.append(
                Remark(tr("the route is missing. Write its name."), number, column)
            )
        elif not self._has_continued:
            self._has_continued = True
            text = tr("here and below, a row without a route continues the route above it.")
            self.notes.append(Remark(text, number))
        return bool(self._route)

    def _check_commas(self, row: list[str], cells: dict[Column, Cell]) -> None:
        """Among commas, an unquoted 1,5 would pass for 1 and a spare cell."""
        if self._separator != "," or not self._titles:
            return
        if len(row) <= len(self._titles) and not any(row[self._headed_width :]):
            return
        for column, cell in cells.items():
            after = cell_at(row, cell.column + 1)
            if column in TIMED and after.isdecimal():
                text = tr(
                    "the row has more cells than there are headings, so {with_comma} may be one "
                    "number. Write {with_point}, or add a heading.",
                    with_comma=f"{cell.text},{after}",
                    with_point=f"{cell.text}.{after}",
                )
                self.problems.append(Remark(text, cell.row, cell.column))
                return

    def _read_step(self, cell: Cell) -> None:
        if parts := split_step_cell(cell.text):
            resource, time = (cell._replace(text=part) for part in parts)
            self.entries.append(Entry(self._route, cell.row, {RESOURCE: resource, TIME: time}))
        else:
            text = tr(
                '{text} is not a step. Write a resource and a time, like "m1 (8)".',
                text=quoted(cell.text),
            )
            self.problems.append(Remark(text, cell.row, cell.column))


def is_ditto(name: str) -> bool:
    """Whether a cell with this name would repeat the one above it."""
    return bool(_DITTO.fullmatch(tidy(name)))


def is_dash(name: str) -> bool:
    """Whether a name is only a dash."""
    return tidy(name) in _DASHES


def has_total(name: str) -> bool:
    """Whether a name has a word like "Total" in it."""
    return bool(_HAS_TOTAL.search(name))


def is_total(route: Cell | None, resource: Cell | None) -> bool:
    """Whether a row has just one of two names, and that is a word like "Total"."""
    if route and resource:
        return False
    label = route or resource
    return bool(label and _TOTAL.fullmatch(label.text.strip(" :")))


def _require_size(rows: Rows, layout: Layout) -> None:
    """Count first, so that a refusal does not wait for every step to be read."""
    body = rows[layout.first_row :]
    steps = 0
    for index in layout.step_columns or [layout.columns[RESOURCE]]:
        steps += sum(1 for row in body if index < len(row) and row[index].strip() not in BLANK)
        if steps > limits.STEPS:
            raise InputError(
                tr_count(
                    "the table has more than the limit of {count} step.",
                    "the table has more than the limit of {count} steps.",
                    limits.STEPS,
                )
            )
