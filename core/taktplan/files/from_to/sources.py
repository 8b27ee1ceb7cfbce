"""Find changeovers or walks in a workbook's other sheets, or in a file of their own."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, Generic

from taktplan.files.from_to.table import FromToTable, read_from_to
from taktplan.files.from_to.topics import Item, Topic, quoted_ends
from taktplan.files.read_options import ReadOptions
from taktplan.files.sheets.delimited import split_cells
from taktplan.files.sheets.error_cells import error_cells, with_errors
from taktplan.files.sheets.sheet import Remark, Rows, quoted
from taktplan.files.sheets.workbook import Workbook, is_workbook
from taktplan.files.storage import disk
from taktplan.files.storage.encodings import decode
from taktplan.files.tables.column_mapping import find_layout
from taktplan.files.tables.columns import RESOURCE, ROUTE
from taktplan.language import tr
from taktplan.model import InputError

TIMETABLE_SHEETS = ("By run", "By route", "By resource", "By operator")

_TOP_ROWS = 60


class Gathered(Generic[Item]):
    """What the `sheets` of one file say together. Each remark knows its sheet."""

    def __init__(self, topic: Topic[Item]) -> None:
        self.topic: Topic[Item] = topic
        self.sheets: list[str] = []
        self.problems: list[Remark] = []
        self.notes: list[Remark] = []
        self._given: dict[tuple[str | None, str, str], tuple[Item, str]] = {}

    @property
    def all(self) -> tuple[Item, ...]:
        """The changeovers or walks, in the order of the file."""
        return tuple(item for item, _ in self._given.values())

    def add(self, table: FromToTable[Item], sheet: str = "") -> None:
        """Take in one sheet."""
        self.sheets.append(sheet)
        self.problems += (problem._replace(sheet=sheet) for problem in table.problems)
        self.notes += (note._replace(sheet=sheet) for note in table.notes)
        for each, cell in zip(table.items, table.cells, strict=True):
            if (first := self._given.setdefault(each.key, (each, sheet))[1]) != sheet:
                text = tr(
                    self.topic.says.in_another_sheet, sheet=quoted(first), **quoted_ends(each)
                )
                self.problems.append(Remark(text, cell.row, cell.column, sheet=sheet))
                return


def from_sheets(
    book: Workbook, sheets: Iterable[str], topic: Topic[Item], options: ReadOptions
) -> Gathered[Item]:
    """What those sheets say that are clearly about the topic."""
    found = Gathered(topic)
    for sheet in sheets:
        if sheet in TIMETABLE_SHEETS:  # An export's; they take as long to read as the routes.
            continue
        rows = book.rows(sheet)
        if _is_about(topic, rows, sheet):
            found.add(_read_sheet(book, sheet, topic, options), sheet)
        elif topic.words.is_subject_of(sheet):
            found.notes.append(Remark(tr(topic.says.no_times, sheet=quoted(sheet))))
    return found


def from_file(path: Path, topic: Topic[Item], options: ReadOptions) -> Gathered[Item]:
    """What a workbook or a CSV file says that is said to be about the topic."""
    content, found = disk.read_bytes(path), Gathered(topic)
    try:
        if is_workbook(content):
            return _from_workbook(Workbook(content, options), topic, options)
        decoded = decode(content, options.encoding)
        rows, separator = split_cells(decoded.text)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    found.notes += filter(None, [decoded.doubt])
    found.add(read_from_to(rows, topic, separator=separator, decimal_mark=options.decimal_mark))
    return found


def _from_workbook(book: Workbook, topic: Topic[Item], options: ReadOptions) -> Gathered[Item]:
    sheets = book.visible or book.sheets
    found = from_sheets(book, sheets, topic, options)
    if not found.sheets:
        found, sheet = Gathered(topic), max(sheets, key=topic.words.is_subject_of)
        found.add(_read_sheet(book, sheet, topic, options), sheet)
    if others := [quoted(sheet) for sheet in book.sheets if sheet not in found.sheets]:
        found.notes.append(Remark(tr(topic.says.sheets_left_out, sheets=", ".join(others))))
    return found


def _read_sheet(
    book: Workbook, sheet: str, topic: Topic[Item], options: ReadOptions
) -> FromToTable[Item]:
    rows, mark = book.rows(sheet), options.decimal_mark
    table: FromToTable[Item] = read_from_to(rows, topic, sheet=sheet, decimal_mark=mark)
    # Further right there are only remarks.
    ends = [cell.column + 1 for cell in table.cells] or [len(row) for row in rows]
    columns: range = range(max(ends, default=0))
    problems = with_errors(error_cells(rows, range(len(rows)), columns), table.problems)
    notes = (*book.sheet(sheet).notes(columns), *table.notes)
    if problems:
        return FromToTable(problems=problems, notes=notes)
    return replace(table, notes=notes)


def _is_about(topic: Topic[Any], rows: Rows, sheet: str) -> bool:
    top = rows[:_TOP_ROWS]
    layout = find_layout(top, {})
    # A timetable has a "from" and a "to" as well.
    if layout.heading_row is not None and {ROUTE, RESOURCE} <= layout.columns.keys():
        return False
    return read_from_to(top, topic, sheet=sheet).is_plain
