"""Decide which column of a route table holds what."""

import re
from collections.abc import Mapping

from taktplan.files.sheets.sheet import Remark, Rows, cell_at, column_index, column_letters, quoted
from taktplan.files.sheets.time_cells import MILLISECONDS
from taktplan.files.tables.column_remarks import doubt_site, note_the_rest, require_columns
from taktplan.files.tables.columns import (
    LATER_RULES,
    NAMED,
    NEED_A_ROW,
    PERIOD,
    REQUIRED,
    SHOP_COLUMNS,
    TIMED,
    Column,
)
from taktplan.files.tables.doubts import doubt_about, not_read_as
from taktplan.files.tables.headings import heading, is_vague, plain_words, unit_column_for
from taktplan.files.tables.layout import Layout
from taktplan.files.tables.outline import Outline, column_option
from taktplan.files.tables.step_cells import split_step_cell, step_number
from taktplan.language import tr, tr_count
from taktplan.model import Unit

_WITH_TIMES = (*TIMED, Column.OTHER_MACHINES)


def find_layout(rows: Rows, chosen: Mapping[str, str]) -> Layout:
    """The layout that the headings show, overruled by the `chosen` columns."""
    table = Outline(rows, {Column(name): place for name, place in chosen.items()})
    if not table.top:
        return Layout(problems=[Remark(tr("there is nothing in it. Write a row for each step."))])
    mapper = _Mapper(table)
    mapper.map_columns()
    require_columns(table)
    doubt_site(table)
    mapper.read_units()
    note_the_rest(table)
    return table.layout


class _Mapper:
    def __init__(self, table: Outline) -> None:
        self.table, self.layout, self.chosen = table, table.layout, table.chosen
        self.titles, self.used = table.titles, table.used

    def map_columns(self) -> None:
        self._map_chosen()
        self._map_headings()
        self._map_stand_ins()
        self._map_step_columns()
        self._map_weak_headings()
        self._map_shop_columns()
        self._map_lot_time_alone()
        self._map_unit_columns()
        self._map_by_position()

    def _map_chosen(self) -> None:
        for column, place in self.chosen.items():
            if not place:
                continue
            if (index := self._index_of(place.strip())) is None:
                text = tr("no column is called {name}.", name=quoted(place))
                self.table.problem(f"{text} {self.table.headings_listed()}")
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
            fitting = [index for index in candidates if self.table.fits(column, index)]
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
        if alone and self.table.is_detected(Column.LOT_TIME):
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
            if column and column in layout.columns and self.table.fits(Column.UNIT, index):
                layout.unit_columns[column] = index
        shared = [n for n in self._plain_unit_columns() if n not in layout.unit_columns.values()]
        if shared:
            self._map_one_of(Column.UNIT, shared)

    def _plain_unit_columns(self) -> list[int]:
        found = self._candidates().get(Column.UNIT, [])
        return [index for index in found if self.table.fits(Column.UNIT, index)]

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
            tr("For another, give {option}.", option=column_option(column, others[0]))
            if others
            else ""
        )
        if column not in PERIOD or others:  # The working time gets one note, with its figure.
            self.table.note(tr(LATER_RULES[column].note, column=self.table.called(index)), hint)

    def _holds(self, column: Column, index: int) -> bool:
        layout, title = self.layout, self.titles[index]
        headed = {*layout.columns, *(heading(each).column for each in self.titles)}
        if doubt := doubt_about(column, title, index, self.table.body, layout.columns, headed):
            hint = tr(
                "To read it all the same, give {option}.", option=column_option(column, index)
            )
            text = not_read_as(column, self.table.called(index), doubt)
            # Under a heading that may as well stand above remarks, probably nothing is lost.
            layout.notes.append(Remark(text, hint=hint, is_warning=not is_vague(title)))
            self.table.declined.add(index)
        elif column is Column.TRANSPORT and plain_words(title)[0] != column.words:
            self.table.note(
                tr(
                    "{column} is read as a time after the step, on no machine.",
                    column=self.table.called(index),
                )
            )
        return not doubt

    def _map_one_of(self, column: Column, candidates: list[int]) -> None:
        own_words = column.words.split()
        plainest = [n for n in candidates if plain_words(self.titles[n]) == own_words]
        filled = [n for n in candidates if n in self.used]
        first, *others = plainest or filled or candidates[:1]
        self.layout.columns[column] = first
        if others:
            self.table.problem(
                tr(
                    "both {first} and {second} may hold the {column_name}.",
                    first=self.table.called(first),
                    second=self.table.called(others[0]),
                    column_name=column.spoken_name,
                ),
                tr("Choose one, as with {option}.", option=column_option(column, first)),
            )

    def _map_stand_ins(self) -> None:
        """Headings that mean the time of a step only where nothing else does."""
        columns = self.layout.columns
        if Column.TIME in columns or Column.RESOURCE not in columns:
            return
        if self.table.is_detected(Column.MIN) and Column.MAX not in columns:
            if plain_words(self.titles[columns[Column.MIN]])[-1] == "min":
                columns[Column.TIME] = columns.pop(Column.MIN)
                self.layout.units[Column.TIME] = Unit.MINUTES
                self.table.note(
                    tr(
                        "{column} is read as the time in minutes.",
                        column=self.table.called(columns[Column.TIME]),
                    )
                )
        elif self.table.is_detected(Column.CYCLE_TIME):
            columns[Column.TIME] = columns.pop(Column.CYCLE_TIME)
            self.table.note(
                tr(
                    "{column} is read as the time of each step.",
                    column=self.table.called(columns[Column.TIME]),
                )
            )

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
        cells = self.table.cells(index)
        return 2 * sum(split_step_cell(cell) is not None for cell in cells) >= len(cells)

    def _map_by_position(self) -> None:
        if self.titles or self.chosen or self.layout.step_columns or len(self.used) != 3:
            return
        self.layout.columns = dict(zip(REQUIRED, self.used, strict=True))
        self.table.note(
            tr("there are no headings, so the columns are read as route, resource and time.")
        )

    def read_units(self) -> None:
        layout = self.layout
        timed = {column: n for column, n in layout.columns.items() if column in _WITH_TIMES}
        if layout.step_columns:
            timed[Column.TIME] = layout.step_columns[0]
        for column, index in timed.items():
            _, unit, aside, pieces, _ = heading(cell_at(self.titles, index))
            if column is Column.TIME and pieces > 1:
                layout.pieces = pieces
                self.table.note(
                    tr_count(
                        "{column} is read as the time for {count} piece.",
                        "{column} is read as the time for {count} pieces.",
                        pieces,
                        column=self.table.called(index),
                    )
                )
            if unit:
                layout.units[column] = unit
            elif aside in MILLISECONDS:
                layout.units[column] = Unit.SECONDS
                layout.in_milliseconds.add(column)
            elif aside:
                self.table.note(
                    tr(
                        "{text} in column {letters} ({title}) is not s, min or h.",
                        text=quoted(aside),
                        letters=column_letters(index),
                        title=quoted(self.titles[index]),
                    )
                )
