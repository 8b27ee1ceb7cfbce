"""Changeovers or walks from rows of cells: a list of owner, from, to and time, or matrices."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Generic

from taktplan.files.from_to.headings import means_every_owner, says_distance
from taktplan.files.from_to.layout import Found, Scan
from taktplan.files.from_to.topics import Item, Topic, Walks, quoted_ends
from taktplan.files.read_options import ReadOptions
from taktplan.files.sheets.cell_text import BLANK
from taktplan.files.sheets.sheet import (
    Remark,
    Rows,
    cell_at,
    column_letters,
    in_order,
    in_sentence,
    quoted,
)
from taktplan.files.sheets.table_times import TableTimes
from taktplan.files.sheets.time_cells import DecimalMark
from taktplan.files.tables.columns import TIME, Column
from taktplan.files.tables.entries import Cell, Entry
from taktplan.language import tr
from taktplan.model import InputError

_MOST_PROBLEMS = 200


@dataclass(frozen=True, slots=True)
class FromToTable(Generic[Item]):
    """What rows of cells say. There are `items` only without `problems`.

    `is_plain` if the cells are beyond doubt about the topic, and not, say, about distances.
    `cells` has the time's cell for each item.
    """

    items: tuple[Item, ...] = ()
    problems: tuple[Remark, ...] = ()
    notes: tuple[Remark, ...] = ()
    is_plain: bool = False
    cells: tuple[Cell, ...] = ()


def read_from_to(
    rows: Rows,
    topic: Topic[Item],
    *,
    sheet: str = "",
    separator: str | None = None,
    decimal_mark: DecimalMark | None = None,
) -> FromToTable[Item]:
    """The changeovers or walks in these cells, in the plan's unit and spelling.

    A matrix has "from" down its side and "to" across its top, unless "from" stands above the top.
    It is for the machine or operator that its corner, its title or the name of the `sheet` gives,
    or else for all.
    """
    plan, scan = topic.plan, Scan(rows, topic, sheet)
    if not scan.found:
        return FromToTable(problems=(Remark(tr(topic.says.nothing)),))
    if isinstance(topic, Walks) and (problem := _of_distances(rows, scan, sheet)):
        return FromToTable(problems=(problem,))
    options = ReadOptions(unit=plan.unit, decimal_mark=decimal_mark)
    times = TableTimes(list(map(_entry, scan.found)), {}, options, separator)
    reader = _Reader(topic, times)
    if times.unit and not plan.unit:
        text = tr(
            "these times are in {unit}, but the plan has no unit. Give it one.", unit=times.unit
        )
        reader.problems.append(
            Remark(text, *scan.found[0].time[1:], tr("Use {option}.", option="--unit"))
        )
    items, cells = reader.read(scan.found)
    problems = in_order(times.problems + reader.problems + _cut_numbers(rows, scan, separator))
    return FromToTable(
        () if problems else items,
        problems,
        in_order(scan.notes + times.notes + reader.notes),
        is_plain=_is_plain(rows, scan, sheet, topic),
        cells=() if problems else cells,
    )


def _of_distances(rows: Rows, scan: Scan, sheet: str) -> Remark | None:
    """Metres must not pass for seconds. A list may have them beside its times."""
    text = tr("these are distances, but walks are times. Divide them by the speed.")
    first = scan.found[0]
    is_list = first.after.row == first.time.row
    for number, row in enumerate(rows[: first.time.row]):
        for index, cell in enumerate(row):
            is_heading = is_list and number == first.first_row
            if says_distance(cell) and not (is_heading and index != first.time.column):
                return None if first.unit.text else Remark(text, number, index)
    return Remark(text) if says_distance(sheet) and not first.unit.text else None


def _is_plain(rows: Rows, scan: Scan, sheet: str, topic: Topic[Any]) -> bool:
    known = sum(scan.is_end(found.before) and scan.is_end(found.after) for found in scan.found)
    owners = {name.casefold() for name in topic.owners}
    sides = [(found.before.text.casefold(), found.after.text.casefold()) for found in scan.found]
    if not known and all(owners.intersection(pair) for pair in sides):
        return False  # Distances between machines, or setup times whatever came before.
    top = [cell for row in rows[: scan.found[0].time.row] for cell in row if cell]
    if any(map(topic.words.is_subject_of, (sheet, *top))):
        is_square = not {before for before, _ in sides}.isdisjoint(after for _, after in sides)
        return is_square or scan.says_from_and_to or any(scan.is_end(f.before) for f in scan.found)
    owner, time = scan.found[0].owner, scan.found[0].time
    if isinstance(topic, Walks):
        # Times between machines may be a forklift's. Only an operator's name makes them walks.
        is_clear = any(found.owner.text.casefold() in owners for found in scan.found)
    else:
        # Two parts and a number may just as well be a bill of materials.
        is_clear = scan.says_from_and_to or (bool(owner.text) and owner.row != time.row)
    return is_clear and 2 * known > len(scan.found)


def _entry(found: Found) -> Entry:
    cells = {TIME: found.time, Column.UNIT: found.unit}
    return Entry("", found.time.row, {k: c for k, c in cells.items() if c.text not in BLANK})


def _cut_numbers(rows: Rows, scan: Scan, separator: str | None) -> list[Remark]:
    """Among commas, an unquoted 1,5 would pass for 1, and shift the rest of its row."""
    if separator != ",":
        return []
    text = tr(
        "the row has more cells than the first. Write a decimal like {example}, or add a heading.",
        example="1.5",
    )
    for found in scan.found:
        _, row, column = found.time
        is_too_long = column < len(rows[found.first_row]) < len(rows[row])
        if is_too_long and cell_at(rows[row], column + 1).isdecimal():
            return [Remark(text, row, column)]
    return []


class _Reader(Generic[Item]):
    def __init__(self, topic: Topic[Item], times: TableTimes) -> None:
        self.problems: list[Remark] = []
        self.notes: list[Remark] = []
        self._topic: Topic[Item] = topic
        self._times = times
        self._named: dict[Cell, str | None] = {}

    def read(self, all_found: list[Found]) -> tuple[tuple[Item, ...], tuple[Cell, ...]]:
        given: dict[tuple[str | None, str, str], tuple[Item, Cell]] = {}
        for found in self._without_spare_ends(all_found):
            if len(self.problems) > _MOST_PROBLEMS:
                break
            if item := self._item(found):
                first = given.setdefault(item.key, (item, found.time))[1]
                if first is not found.time:
                    text = tr(
                        self._topic.says.in_another_cell,
                        row=first.row + 1,
                        letters=column_letters(first.column),
                        **quoted_ends(item),
                    )
                    self._problem(found.time, text)
        items = tuple(item for item, _ in given.values())
        try:
            self._topic.plan_with(items)
        except InputError as error:
            self.problems.append(Remark(in_sentence(error)))
        return items, tuple(cell for _, cell in given.values())

    def _without_spare_ends(self, all_found: list[Found]) -> Iterator[Found]:
        # A misspelt row of a matrix meets its own column too, but in no time.
        ways = ((f.before.text, f.after.text) for f in all_found if re.search("[1-9]", f.time.text))
        spare = self._topic.spare_ends(ways)
        first: dict[str, Cell] = {}
        for found in all_found:
            cells = [cell for cell in (found.before, found.after) if cell.text.casefold() in spare]
            for cell in cells:
                first.setdefault(cell.text.casefold(), cell)
            if not cells:
                yield found
        for name, row, column in first.values():
            text = tr("no step uses {name}, so its walks are left out.", name=quoted(name))
            self.notes.append(Remark(text, row, column))

    def _item(self, found: Found) -> Item | None:
        topic, text = self._topic, found.owner.text
        is_for_all = not text or (text not in topic.owners and means_every_owner(text))
        is_above = found.owner.row != found.time.row and text not in topic.owners
        advice = f" {tr(topic.says.above_the_times)}" if is_above else ""
        owner = None if is_for_all else self._name(found.owner, topic.owner, advice)
        before, after = (self._name(cell, topic.end) for cell in (found.before, found.after))
        time = self._time(found.time)
        if not (before and after and (owner or is_for_all)) or time is None:
            return None
        try:
            return topic.item(owner, before, after, time)
        except InputError as error:
            self._problem(found.time, in_sentence(error))
            return None

    def _name(self, cell: Cell, find: Callable[[str], str], advice: str = "") -> str | None:
        if cell not in self._named:
            self._named[cell] = None
            try:
                if not cell.text:
                    raise InputError(tr(self._topic.says.end_missing))
                self._named[cell] = find(cell.text)
            except InputError as error:
                self._problem(cell, in_sentence(error) + advice)
        return self._named[cell]

    def _time(self, cell: Cell) -> Fraction | None:
        if not cell.text:
            self._problem(cell, tr("the time is missing. Fill it in."))
        return self._times.of(cell)

    def _problem(self, cell: Cell, text: str) -> None:
        in_name = Remark(tr("in the name of the sheet: {text}", text=text))
        self.problems.append(in_name if cell.row < 0 else Remark(text, cell.row, cell.column))
