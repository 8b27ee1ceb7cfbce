"""A plan and its timetables as a workbook or as CSV files."""

import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import Any

from taktplan.files import disk
from taktplan.files.delimited import as_text_cell, joined_cells
from taktplan.files.entries import name_key
from taktplan.files.headings import REQUIRED, TIMED, Column
from taktplan.files.preview import ROUTES_SHEET
from taktplan.files.reading import default_name
from taktplan.files.route_table import PLAN_FIELDS, ROUTE_FIELDS
from taktplan.files.sheet import quoted
from taktplan.files.time_cells import DecimalMark
from taktplan.model import InputError, Plan, Route, Step, Unit
from taktplan.model.times import decimal_text

Value = str | int | Fraction | None
Table = Sequence[Sequence[Value]]

SUFFIXES = (".xlsx", ".csv")
_TIMETABLE_TITLES = ("By route", "By resource")
_TIMETABLE_HEADING = b"repeats every"
_LONGEST_CELL = 32_767
_WIDEST_COLUMN = 50


def export_plan(
    plan: Plan,
    path: str | PathLike[str],
    timetables: Mapping[str, Table] | None = None,
    *,
    decimal_mark: DecimalMark = ".",
) -> tuple[Path, ...]:
    """Write a plan as a route table that reads back the same, and return the files written.

    Each timetable, a title with rows under a row of headings, gets a sheet of the .xlsx file, or
    a file beside the .csv file. With a comma as the `decimal_mark`, CSV takes semicolons.
    Timetables of an earlier CSV export that this one does not replace become .bak files.
    """
    path = Path(path)
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: a table's name must end in .xlsx or .csv.")
    _require_writable_plan(plan, path)
    routes = _route_table(replace(plan, name="") if plan.name == default_name(path) else plan)
    if path.suffix.lower() == ".xlsx":
        files = {path: _workbook({ROUTES_SHEET: routes, **(timetables or {})})}
    else:
        beside = {_beside(path, title): table for title, table in (timetables or {}).items()}
        files = {p: _csv(table, decimal_mark) for p, table in ({path: routes} | beside).items()}
    outdated = [old for old in _earlier_timetables(path) if old not in files]
    for target in *files, *outdated:
        disk.require_writable(target)
    for old in outdated:
        _set_aside(old)
    for target, content in files.items():
        disk.write_bytes(target, content, keep_previous=True)
    return tuple(files)


def save_template(path: Path) -> None:
    """Write a workbook for a planner to fill in: two short routes, and what each column means."""
    columns = (*REQUIRED, Column.MIN, Column.MAX)
    routes: Table = [
        [_heading(column, Unit.SECONDS) for column in columns],
        ["Train 1", "Depot 1", 60, 45, 120],
        ["Train 1", "Aisle A", 25],
        ["Train 1", "Press", 35],
        ["Train 2", "Depot 2", 155, 120, 300],
        ["Train 2", "Aisle A", 25],
        ["Train 2", "Assembly", 60],
    ]
    advice: Table = [
        ["How to fill in the sheet Routes"],
        ["Write a row for each step of a vehicle's lap or of a part, in order."],
        ["Route: the vehicle or part. Resource: the aisle, station or machine that it holds."],
        ["Time: like 90 or 1.5. For another unit, change [s] in the headings to [min] or [h]."],
        ["Min and max may stay empty. They say how far a time may be changed, or may vary."],
    ]
    disk.write_bytes(path, _workbook({ROUTES_SHEET: routes, "Help": advice}), keep_previous=True)


def _require_writable_plan(plan: Plan, path: Path) -> None:
    """Refuse what a table cannot hold, rather than write one that reads back as another plan."""
    if not plan.routes or not all(route.steps for route in plan.routes):
        raise InputError(f"{path}: a table needs routes, and a step in each. Complete the plan.")
    for names in [route.name for route in plan.routes], plan.resource_names:
        seen: dict[str, str] = {}
        for name in names:
            if (twin := seen.setdefault(name_key(name), name)) != name:
                raise InputError(
                    f"{path}: a table cannot tell {quoted(twin)} from {quoted(name)}. Rename one."
                )
            if len(name) > _LONGEST_CELL or "\0" in name or not name_key(name):
                raise InputError(f"{path}: no cell can hold the name {quoted(name)}. Change it.")


def _route_table(plan: Plan) -> Table:
    rows = list(_step_rows(plan))
    used = {column for row in rows for column, value in row.items() if value is not None}
    columns = [column for column in Column if column in used]
    headings = [_heading(column, plan.unit) for column in columns]
    return [headings, *([row.get(column) for column in columns] for row in rows)]


def _heading(column: Column, unit: Unit) -> str:
    return f"{column.words} [{unit}]" if unit and column in TIMED else column.words


def _step_rows(plan: Plan) -> Iterator[dict[Column, Value]]:
    """Each setting stands in the first row that it concerns."""
    gaps = {resource.name: resource.gap for resource in plan.resources}
    pending = _settings(plan, Plan(()), PLAN_FIELDS)
    for route in plan.routes:
        pending |= _settings(route, Route(route.name, ()), ROUTE_FIELDS)
        for step in route.steps:
            gap = gaps.pop(step.resource, None)
            yield {Column.ROUTE: route.name, Column.GAP: gap} | _step_cells(step) | pending
            pending = {}


def _step_cells(step: Step) -> dict[Column, Value]:
    return {
        Column.RESOURCE: step.resource,
        Column.TIME: step.time,
        Column.MIN: step.min,
        Column.MAX: step.max,
        Column.EARLIEST: step.window.earliest if step.window else None,
        Column.LATEST: step.window.latest if step.window else None,
    }


def _settings(owner: object, plain: object, fields: dict[Column, str]) -> dict[Column, Value]:
    return {
        column: ("yes" if value else "no") if isinstance(value, bool) else value
        for column, name in fields.items()
        if (value := getattr(owner, name)) != getattr(plain, name)
    }


def _number_text(value: int | Fraction) -> str:
    """A decimal, or a mixed fraction like 0 1/3: Excel would take a plain 1/3 for a date."""
    text = str(value) if isinstance(value, int) else decimal_text(value)
    return f"{value // 1} {value % 1}" if "/" in text and value > 0 else text


def _beside(path: Path, title: str) -> Path:
    return path.with_stem("-".join([path.stem, *title.lower().split()]))


def _earlier_timetables(path: Path) -> list[Path]:
    """The timetables beside a CSV file. A planner's own file of the same name is not one."""
    titles = _TIMETABLE_TITLES if path.suffix.lower() == ".csv" else ()
    return [old for title in titles if _is_timetable(old := _beside(path, title))]


def _is_timetable(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return _TIMETABLE_HEADING in file.readline(_LONGEST_CELL)
    return False


def _set_aside(path: Path) -> None:
    try:
        path.replace(disk.previous_version(path))
    except OSError:
        raise InputError(
            f"{path}: this earlier timetable is in the way. Close it, or use another name."
        ) from None


def _csv(table: Table, mark: DecimalMark) -> bytes:
    def text(value: Value) -> str:
        if value is None or isinstance(value, str):
            return as_text_cell(value or "")
        return _number_text(value).replace(".", mark)

    # Without the byte order mark, Excel reads the local code page.
    separator = ";" if mark == "," else ","
    return joined_cells((map(text, row) for row in table), separator).encode("utf-8-sig")


def _workbook(tables: Mapping[str, Table]) -> bytes:
    import xlsxwriter  # Slow to import, and most commands only read.

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        as_text = book.add_format({"num_format": "@"})
        for title, table in tables.items():
            sheet = book.add_worksheet(title)
            sheet.freeze_panes(1, 0)
            sheet.repeat_rows(0)
            for index, width in enumerate(_widths(table)):
                sheet.set_column(index, index, width)
            for number, row in enumerate(table):
                _write_row(sheet, number, row, as_text if number else bold)
    return content.getvalue()


def _widths(table: Table) -> list[int]:
    widths = [8] * len(table[0])
    for row in table:
        for index, value in enumerate(row):
            if isinstance(value, str):
                widths[index] = max(widths[index], min(len(value), _WIDEST_COLUMN))
    return [width + 2 for width in widths]


def _write_row(sheet: Any, number: int, row: Iterable[Value], text_format: Any) -> None:
    for index, value in enumerate(row):
        if isinstance(value, str):
            _write_text(sheet, number, index, value, text_format)
        elif value is None:
            continue
        elif _fits_a_cell(value):
            sheet.write_number(number, index, float(value))
        else:
            sheet.write_string(number, index, _number_text(value), text_format)


def _fits_a_cell(value: int | Fraction) -> bool:
    """Whether the 15 digits of a spreadsheet's number hold it exactly."""
    return Decimal(f"{float(value):.15g}").as_integer_ratio() == value.as_integer_ratio()


def _write_text(sheet: Any, number: int, index: int, text: str, text_format: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy this into the file as its own markup for rich text.
        sheet.write_rich_string(number, index, text[:1], text[1:2], text[2:], text_format)
    else:
        sheet.write_string(number, index, text, text_format)
