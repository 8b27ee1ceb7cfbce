"""Find the headings of a route table, and which column holds what."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice

from taktplan.files.sheets.cell_text import BLANK
from taktplan.files.sheets.sheet import (
    Remark,
    Rows,
    cell_at,
    column_index,
    column_letters,
    listed,
    quoted,
)
from taktplan.files.sheets.time_cells import MILLISECONDS, UNIT_WORDS
from taktplan.files.tables.columns import (
    LATER_RULES,
    NAMED,
    NEED_A_ROW,
    PERIOD,
    REQUIRED,
    RESOURCE,
    ROUTE,
    SHOP_COLUMNS,
    TIME,
    TIMED,
    Column,
)
from taktplan.files.tables.doubts import doubt_about, not_read_as
from taktplan.files.tables.headings import (
    heading,
    is_unit,
    is_vague,
    plain_words,
    table_columns,
    unit_column_for,
)
from taktplan.files.tables.settings import Setting, labelled_settings
from taktplan.language import template, tr, tr_count
from taktplan.model import Unit

_MOST_TITLE_ROWS = 50
_SAMPLE_ROWS = 100
_WITH_TIMES = (*TIMED, Column.OTHER_MACHINES)
_STEP_CELL = re.compile(r"(.*\S)\s*[(\[]\s*([-.,]?\d[^()\[\]]*)[)\]]\s*", re.DOTALL)
_STEP_NUMBER = re.compile(r"\s*(?:[^\W\d]{1,12}[. -]{0,2})?(\d{1,9}(?:[.,]\d{1,9})?)\.?\s*")
_LIKE_ORDER = re.compile(r"\b(seq|step|op\b|oper|schritt|vorgang|krok|kolejn)|folge")
_LIKE_TIMES = re.compile(r"time|duration|setup|zeit|dauer|czas")
_SITES = (["location"], ["anlage"])
_LIKE_A_TIME = re.compile(r"\s*[.,]?\d[\d.,:/ ]{0,40}[a-z]{0,8}\.?\s*")
_NO_COLUMN_FOR = {
    (ROUTE,): template("there is no column for the route."),
    (RESOURCE,): template("there is no column for the resource."),
    (TIME,): template("there is no column for the time."),
    (ROUTE, RESOURCE): template("there is no column for the route or the resource."),
    (ROUTE, TIME): template("there is no column for the route or the time."),
    (RESOURCE, TIME): template("there is no column for the resource or the time."),
    (ROUTE, RESOURCE, TIME): template(
        "there is no column for the route or the resource or the time."
    ),
}
_LOOKS_LIKE = {
    Column.UNIT: template(
        "{column} looks like units, but is not read. The answer may be wrong without it."
    ),
    Column.TIME: template(
        "{column} looks like times, but is not read. The answer may be wrong without it."
    ),
    Column.STEP: template(
        "{column} looks like step numbers, but is not read. The answer may be wrong without it."
    ),
}


@dataclass
class Layout:
    """Where things are in a sheet. Rows and columns count from 0.

    A table has a row for each step, or a row for each route with cells like "m1 (8)" in its
    `step_columns`. Some times have `unit_columns` of their own. The time's heading may say that it
    is for several `pieces`. `settings` stand above or below the table, in its `setting_rows`.
    """

    heading_row: int | None = None
    first_row: int = 0
    columns: dict[Column, int] = field(default_factory=dict)
    units: dict[Column, Unit] = field(default_factory=dict)
    unit_columns: dict[Column, int] = field(default_factory=dict)
    pieces: int = 1
    settings: list[Setting] = field(default_factory=list)
    setting_rows: set[int] = field(default_factory=set)
    step_columns: list[int] = field(default_factory=list)
    problems: list[Remark] = field(default_factory=list)
    notes: list[Remark] = field(default_factory=list)
    in_milliseconds: set[Column] = field(default_factory=set)


def find_layout(rows: Rows, chosen: Mapping[str, str]) -> Layout:
    """The layout that the headings show, overruled by the `chosen` columns."""
    return _Finder(rows, {Column(name): place for name, place in chosen.items()}).find()


def split_step_cell(cell: str) -> tuple[str, str] | None:
    """The resource and the time in a cell like "m1 (8)"."""
    match = _STEP_CELL.fullmatch(cell) if cell.rstrip().endswith((")", "]")) else None
    return (match[1], match[2]) if match else None


def step_number(cell: str) -> float | None:
    """The place in its route that a cell like 10, 0010 or "Op 10" gives a step."""
    match = _STEP_NUMBER.fullmatch(cell)
    return float(match[1].replace(",", ".")) if match else None


def step_levels(cell: str) -> tuple[int, ...]:
    """A step number read like a chapter's, so that 1.11 comes after 1.9."""
    match = _STEP_NUMBER.fullmatch(cell)
    return tuple(map(int, re.split("[.,]", match[1]))) if match else ()


class _Finder:
    def __init__(self, rows: Rows, chosen: dict[Column, str]) -> None:
        self.rows, self.chosen, self.layout = rows, chosen, Layout()
        self.top = list(islice(self._filled_rows(0), _MOST_TITLE_ROWS))
        self.titles: list[str] = []
        self.body: Rows = []
        self.sample: Rows = []
        self.used: list[int] = []
        self.declined: set[int] = set()

    def find(self) -> Layout:
        if not self.top:
            return Layout(
                problems=[Remark(tr("there is nothing in it. Write a row for each step."))]
            )
        self._find_rows()
        self._map_chosen()
        self._map_headings()
        self._map_stand_ins()
        self._map_step_columns()
        self._map_weak_headings()
        self._map_shop_columns()
        self._map_lot_time_alone()
        self._map_unit_columns()
        self._map_by_position()
        self._require_columns()
        self._doubt_site()
        self._read_units()
        self._note_the_rest()
        return self.layout

    def _filled_rows(self, first: int) -> Iterator[int]:
        return (n for n in range(first, len(self.rows)) if "".join(self.rows[n]).strip())

    def _find_rows(self) -> None:
        layout = self.layout
        best = max(self.top, key=lambda n: self._headings_known(self.rows[n]))
        if self._headings_known(self.rows[best]) >= 2:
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

    def _headings_known(self, row: list[str]) -> int:
        if self._has_time(row) and not all(c in {heading(x).column for x in row} for c in REQUIRED):
            return 0
        named = {place.strip().lower() for place in self.chosen.values()} - {""}
        return len(table_columns(row)) + len(named & {cell.strip().lower() for cell in row})

    @staticmethod
    def _has_time(row: list[str]) -> bool:
        cells = _filled(row)[1:]
        counted = [cell.strip() for cell in cells] == [str(n + 1) for n in range(len(cells))]
        if counted and len(cells) > 1:  # Headings 1, 2, 3 above the steps of each route.
            return False
        return any(_LIKE_A_TIME.fullmatch(cell) or split_step_cell(cell) for cell in cells)

    def _cells(self, index: int) -> list[str]:
        return _filled([cell_at(row, index) for row in self.sample])

    def _map_chosen(self) -> None:
        for column, place in self.chosen.items():
            if not place:
                continue
            if (index := self._index_of(place.strip())) is None:
                text = tr("no column is called {name}.", name=quoted(place))
                self._problem(f"{text} {self._headings_listed()}")
            else:
                self.layout.columns[column] = index

    def _index_of(self, place: str) -> int | None:
        """Capital letters name a column by position, even if some heading is spelt like them."""
        index = column_index(place) if re.fullmatch("[A-Za-z]{1,3}", place) else None
        if index is not None and index > max(len(self.titles) - 1, *self.used, 0):
            index = None
        if index is not None and place.isupper():
            return index
        return next((n for n, t in enumerate(self.titles) if t.lower() == place.lower()), index)

    def _candidates(self, *, weak: bool = False) -> dict[Column, list[int]]:
        taken = {*self.layout.columns.values(), *self.layout.step_columns}
        found: dict[Column, list[int]] = {}
        for index, title in enumerate(self.titles):
            column = heading(title).column if weak or not heading(title).is_weak else None
            if column and column not in self.chosen and index not in taken:
                found.setdefault(column, []).append(index)
        return found

    def _map_headings(self) -> None:
        for column, candidates in self._candidates().items():
            fitting = [index for index in candidates if self._fits(column, index)]
            if fitting and column not in SHOP_COLUMNS and column is not Column.UNIT:
                self._map_one_of(column, fitting)

    def _map_weak_headings(self) -> None:
        columns = self.layout.columns
        for column, candidates in self._candidates(weak=True).items():
            if column in REQUIRED and column not in columns and not self.layout.step_columns:
                self._map_one_of(column, candidates)
        self._map_stand_ins()

    def _map_lot_time_alone(self) -> None:
        """Without lots, a "time per batch" is simply the time."""
        columns = self.layout.columns
        alone = columns.keys().isdisjoint((Column.TIME, Column.LOT_SIZE, Column.DEMAND))
        if alone and self._is_detected(Column.LOT_TIME):
            columns[Column.TIME] = columns.pop(Column.LOT_TIME)

    def _map_unit_columns(self) -> None:
        """A unit column serves one time if its heading names that, or if each time has its own."""
        layout = self.layout
        if Column.UNIT in self.chosen:
            return
        timed = {index: column for column, index in layout.columns.items() if column in TIMED}
        for index in self._plain_unit_columns():
            if (column := timed.get(index - 1)) and self._has_own_unit(column):
                layout.unit_columns[column] = index
        for index, title in enumerate(self.titles):
            column = None if heading(title).column else unit_column_for(title)
            if column and column in layout.columns and self._fits(Column.UNIT, index):
                layout.unit_columns[column] = index
        shared = [n for n in self._plain_unit_columns() if n not in layout.unit_columns.values()]
        if shared:
            self._map_one_of(Column.UNIT, shared)

    def _plain_unit_columns(self) -> list[int]:
        found = self._candidates().get(Column.UNIT, [])
        return [index for index in found if self._fits(Column.UNIT, index)]

    def _has_own_unit(self, column: Column) -> bool:
        time = heading(cell_at(self.titles, self.layout.columns.get(Column.TIME)))
        return len(self._plain_unit_columns()) > 1 or (column in LATER_RULES and bool(time.unit))

    def _map_shop_columns(self) -> None:
        """These come last and take only spare columns: "Cooling" may head a column of steps."""
        found = self._candidates(weak=True).items()
        # Operators come last, since none may have the name of one of the other machines.
        for column, candidates in sorted(found, key=lambda each: each[0] in NAMED):
            if column not in SHOP_COLUMNS or (self.layout.step_columns and column in NEED_A_ROW):
                continue
            fitting = [n for n in candidates if n in self.used and self._holds(column, n)]
            if fitting and column in LATER_RULES:
                self._map_later_rule(column, fitting)
            elif fitting:
                self._map_one_of(column, fitting)

    def _map_later_rule(self, column: Column, candidates: list[int]) -> None:
        """A second such column must not keep an older table from opening."""
        own_words = column.words.split()
        index = min(candidates, key=lambda n: plain_words(self.titles[n]) != own_words)
        self.layout.columns[column] = index
        others = [n for n in candidates if n != index]
        hint = (
            tr("For another, give {option}.", option=_option(column, others[0])) if others else ""
        )
        if column not in PERIOD or others:  # The working time gets one note, with its figure.
            self._note(tr(LATER_RULES[column].note, column=self._called(index)), hint)

    def _holds(self, column: Column, index: int) -> bool:
        layout, title = self.layout, self.titles[index]
        headed = {*layout.columns, *(heading(each).column for each in self.titles)}
        if doubt := doubt_about(column, title, index, self.body, layout.columns, headed):
            hint = tr("To read it all the same, give {option}.", option=_option(column, index))
            text = not_read_as(column, self._called(index), doubt)
            # Under a heading that may as well stand above remarks, probably nothing is lost.
            layout.notes.append(Remark(text, hint=hint, is_warning=not is_vague(title)))
            self.declined.add(index)
        elif column is Column.TRANSPORT and plain_words(title)[0] != column.words:
            self._note(
                tr(
                    "{column} is read as a time after the step, on no machine.",
                    column=self._called(index),
                )
            )
        return not doubt

    def _fits(self, column: Column, index: int) -> bool:
        """An "Operation" may be a description, and a "Unit" may be pieces."""
        cells = self._cells(index)
        if column is Column.STEP:
            numbers = sum(step_number(cell) is not None for cell in cells)
            return bool(cells) and 2 * numbers >= len(cells)
        if column is Column.UNIT:
            return any(map(is_unit, cells))
        return True

    def _map_one_of(self, column: Column, candidates: list[int]) -> None:
        own_words = column.words.split()
        plainest = [n for n in candidates if plain_words(self.titles[n]) == own_words]
        filled = [n for n in candidates if n in self.used]
        first, *others = plainest or filled or candidates[:1]
        self.layout.columns[column] = first
        if others:
            self._problem(
                tr(
                    "both {first} and {second} may hold the {column_name}.",
                    first=self._called(first),
                    second=self._called(others[0]),
                    column_name=column.spoken_name,
                ),
                tr("Choose one, as with {option}.", option=_option(column, first)),
            )

    def _map_stand_ins(self) -> None:
        """Headings that mean the time of a step only where nothing else does."""
        columns = self.layout.columns
        if Column.TIME in columns or Column.RESOURCE not in columns:
            return
        if self._is_detected(Column.MIN) and Column.MAX not in columns:
            if plain_words(self.titles[columns[Column.MIN]])[-1] == "min":
                columns[Column.TIME] = columns.pop(Column.MIN)
                self.layout.units[Column.TIME] = Unit.MINUTES
                self._note(
                    tr(
                        "{column} is read as the time in minutes.",
                        column=self._called(columns[Column.TIME]),
                    )
                )
        elif self._is_detected(Column.CYCLE_TIME):
            columns[Column.TIME] = columns.pop(Column.CYCLE_TIME)
            self._note(
                tr(
                    "{column} is read as the time of each step.",
                    column=self._called(columns[Column.TIME]),
                )
            )

    def _is_detected(self, column: Column) -> bool:
        return self.layout.columns.get(column) in self.used and column not in self.chosen

    def _map_step_columns(self) -> None:
        columns = self.layout.columns
        if Column.TIME in columns or Column.RESOURCE in columns:
            return
        route = columns.get(Column.ROUTE, min(self.used, default=0))
        free = [n for n in self.used if n != route and n not in columns.values()]
        if not any(self._holds_steps(n) for n in free):
            return
        if numbered := [n for n in free if step_number(cell_at(self.titles, n)) is not None]:
            steps = numbered + [n for n in free if not cell_at(self.titles, n)]
        else:
            steps = [n for n in free if self._holds_steps(n) or not cell_at(self.titles, n)]
        self.layout.step_columns = [n for n in free if min(steps) <= n <= max(steps)]
        columns[Column.ROUTE] = route

    def _holds_steps(self, index: int) -> bool:
        cells = self._cells(index)
        return 2 * sum(split_step_cell(cell) is not None for cell in cells) >= len(cells)

    def _map_by_position(self) -> None:
        if self.titles or self.chosen or self.layout.step_columns or len(self.used) != 3:
            return
        self.layout.columns = dict(zip(REQUIRED, self.used, strict=True))
        self._note(
            tr("there are no headings, so the columns are read as route, resource and time.")
        )

    def _require_columns(self) -> None:
        missing = [column for column in REQUIRED if column not in self.layout.columns]
        if Column.LOT_TIME in self.layout.columns and Column.TIME in missing:
            missing.remove(Column.TIME)
        if missing and not self.layout.step_columns and not self.layout.problems:
            self._problem(
                f"{tr(_NO_COLUMN_FOR[tuple(missing)])} {self._headings_listed()}",
                tr(
                    'Call a column "{heading}", or give {option}=HEADING.',
                    heading=missing[0],
                    option=f"--column {missing[0]}",
                ),
            )

    def _doubt_site(self) -> None:
        """An ERP's "Location" is the whole plant."""
        index = self.layout.columns.get(Column.RESOURCE)
        if index is None or not self._is_detected(Column.RESOURCE) or self.layout.problems:
            return
        is_site = plain_words(cell_at(self.titles, index)) in _SITES
        has_spare = not set(self.used) <= set(self.layout.columns.values())
        if is_site and has_spare and len({cell_at(row, index) for row in self.body} - {""}) == 1:
            self._problem(
                tr(
                    "{column} has one name only, so it may be the plant. "
                    "Which column holds the resource?",
                    column=self._called(index),
                ),
                tr(
                    "Choose it with {option}=HEADING, even if it is this one.",
                    option="--column resource",
                ),
            )

    def _warn_of(self, index: int) -> None:
        """Warn if a column that is left out looks as if it would change the answer."""
        cells, words = self._cells(index), " ".join(plain_words(cell_at(self.titles, index)))
        if not cells:
            return
        taken = {*self.layout.columns, *self.chosen}
        column: Column | None
        if all(map(is_unit, cells)) and Column.UNIT not in self.chosen:
            column = Column.UNIT
        elif _LIKE_TIMES.search(words) and all(map(_LIKE_A_TIME.fullmatch, cells)):
            column = None if heading(self.titles[index]).column in self.chosen else Column.TIME
        elif Column.STEP not in taken and _LIKE_ORDER.search(words):
            column = Column.STEP if self._fits(Column.STEP, index) else None
        else:
            return
        if column:
            text = tr(_LOOKS_LIKE[column], column=self._called(index))
            hint = tr("To read it, give {option}.", option=_option(column, index))
            row = self.layout.heading_row
            self.layout.notes.append(Remark(text, row, index, hint, is_warning=True))

    def _read_units(self) -> None:
        layout = self.layout
        timed = {column: n for column, n in layout.columns.items() if column in _WITH_TIMES}
        if layout.step_columns:
            timed[Column.TIME] = layout.step_columns[0]
        for column, index in timed.items():
            _, unit, aside, pieces, _ = heading(cell_at(self.titles, index))
            if column is Column.TIME and pieces > 1:
                layout.pieces = pieces
                self._note(
                    tr_count(
                        "{column} is read as the time for {count} piece.",
                        "{column} is read as the time for {count} pieces.",
                        pieces,
                        column=self._called(index),
                    )
                )
            if unit:
                layout.units[column] = unit
            elif aside in MILLISECONDS:
                layout.units[column] = Unit.SECONDS
                layout.in_milliseconds.add(column)
            elif aside:
                self._note(
                    tr(
                        "{text} in column {letters} ({title}) is not s, min or h.",
                        text=quoted(aside),
                        letters=column_letters(index),
                        title=quoted(self.titles[index]),
                    )
                )

    def _note_the_rest(self) -> None:
        layout = self.layout
        first = layout.first_row if layout.heading_row is None else layout.heading_row
        if titles := [n for n in self.top if n < first and n not in layout.setting_rows]:
            text = (
                tr(
                    "everything else above row {row} is taken for a title and left out.",
                    row=first + 1,
                )
                if layout.settings
                else tr(
                    "everything above row {row} is taken for a title and left out.", row=first + 1
                )
            )
            layout.notes.append(Remark(text, titles[0]))
        if self.titles and not self._headings_known(self.titles):
            layout.notes.append(Remark(tr("this row is taken for the headings."), first))
        read = {*layout.columns.values(), *layout.unit_columns.values(), *layout.step_columns}
        for index in sorted(set(self.used) - read - self.declined):
            self._warn_of(index)
        if spare := [self._called(n) for n in self.used if n not in read]:
            self._note(tr("left out: {columns}.", columns=listed(spare, 10)))
        if self._is_detected(Column.QUANTITY):
            self._note_quantity(layout.columns[Column.QUANTITY])

    def _note_quantity(self, index: int) -> None:
        if Column.LOT_SIZE in self.layout.columns:
            text = template("{column} is read as the lots made in each cycle.")
        else:
            text = template("{column} is read as the pieces made in each cycle.")
        hint = tr(
            "If it is not, give {option} or {other_option}.",
            option=_option(Column.LOT_SIZE, index),
            other_option=_option(Column.DEMAND, index),
        )
        self._note(tr(text, column=self._called(index)), hint)

    def _called(self, index: int) -> str:
        called = tr("column {letters}", letters=column_letters(index))
        title = cell_at(self.titles, index)
        return f"{called} ({quoted(title)})" if title else called

    def _headings_listed(self) -> str:
        if titles := [quoted(title) for title in _filled(self.titles)[:12]]:
            return tr("The headings are {titles}.", titles=", ".join(titles))
        return tr("There are no headings.")

    def _problem(self, text: str, hint: str = "") -> None:
        self.layout.problems.append(Remark(text, self.layout.heading_row or self.top[0], hint=hint))

    def _note(self, text: str, hint: str = "") -> None:
        self.layout.notes.append(Remark(text, hint=hint))


def _option(column: Column, index: int) -> str:
    return f"--column {column}={column_letters(index)}"


def _filled(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell.strip()]
