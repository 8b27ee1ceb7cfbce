"""A plan and its timetables as a workbook or as CSV files."""

import io
import re
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from operator import attrgetter
from os import PathLike
from pathlib import Path
from typing import Any

from taktplan.files.from_to.sources import TIMETABLE_SHEETS
from taktplan.files.from_to.topics import TOPICS, Changeovers, Topic
from taktplan.files.reading import default_name
from taktplan.files.sheets.cell_text import BLANK, name_key
from taktplan.files.sheets.delimited import as_text_cell, joined_cells
from taktplan.files.sheets.error_cells import ERROR_WORDS
from taktplan.files.sheets.sheet import MOST_ROWS, quoted
from taktplan.files.sheets.time_cells import DecimalMark
from taktplan.files.storage import disk
from taktplan.files.tables.alternative_cells import alternatives_text
from taktplan.files.tables.columns import (
    PLAN_FIELDS,
    REQUIRED,
    RESOURCE_FIELDS,
    ROUTE_FIELDS,
    STEP_FIELDS,
    TIMED,
    Column,
)
from taktplan.files.tables.entries import has_total, is_dash, is_ditto
from taktplan.files.tables.name_cells import names_text, split_names
from taktplan.files.tables.preview import ROUTES_SHEET
from taktplan.language import template, tr, tr_in
from taktplan.model import Changeover, InputError, Plan, Resource, Route, Step, Unit
from taktplan.model.times import decimal_text
from taktplan.model.validation.changeover_names import ChangeoverNames
from taktplan.model.validation.type_checks import checked

Value = str | int | Fraction | None
Table = Sequence[Sequence[Value]]
# Is told which share of the work is done. To call an export off, it raises an exception.
Progress = Callable[[float], None]

SUFFIXES = (".xlsx", ".csv")
# The files that a CSV export may have beside it, and what shows in their first line.
_COMPANIONS = {
    **dict.fromkeys(TIMETABLE_SHEETS, re.compile(b"repeats every")),
    **{
        topic.name: re.compile(f"\ufeff{topic.owner_word}[,;]from[,;]to[,;]time".encode())
        for topic in TOPICS
    },
}
_PLAIN_STEP = Step("resource", Fraction(1))
_RULES_OF = attrgetter(*STEP_FIELDS.values())
_NO_RULES = _RULES_OF(_PLAIN_STEP)
_LONGEST_CELL = 32_767
_WIDEST_COLUMN = 50
_ADVICE_WIDTH = 90
# The rest of a workbook's time goes into packing it, which tells nothing of its progress.
_SHARE_OF_CELLS = 0.6
_TEMPLATE_ADVICE = (
    template("How to fill in the sheet Routes"),
    template("Write a row for each step of a vehicle's lap or of a part, in order."),
    template("Route: the vehicle or part. Resource: the aisle, station or machine that it holds."),
    template("Time: like 90 or 1.5. For another unit, change [s] in the headings to [min] or [h]."),
    template("Min and max may stay empty. They say how far a time may be changed, or may vary."),
    template(
        "A shop may add the columns {other_machines}, {transport}, {no_buffer}, {no_wait}, "
        "{max_wait} and {family}, and a sheet Changeovers with the columns machine, from, to and "
        "time."
    ),
    template(
        "For a demand, add {setup}, {lot_size}, {demand} and a {working_time} like 5 x 2 x 7.5 h."
    ),
    template(
        "For people and robots, add {operator}, {load_time}, {unload_time}, {setter} and "
        "{carrier}, and a sheet Walks with the columns operator, from, to and time. "
        "For an oven, add {places}."
    ),
    template(
        "For a milk run's loads, add {containers} and {capacity}. It may also have {places}, "
        "{frozen} and {home}. Write yes under {home} in the row where a route's vehicles rest."
    ),
)


@checked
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
    So do the changeovers and the walks, without those that have no effect.
    Such files of an earlier CSV export that this one does not replace become .bak files.
    """
    return write_export(plan, Path(path), timetables, decimal_mark, lambda _: None)


def write_export(
    plan: Plan,
    path: Path,
    timetables: Mapping[str, Table] | None,
    decimal_mark: DecimalMark,
    progress: Progress,
) -> tuple[Path, ...]:
    """Do the work of `export_plan`. No file is touched until the last call of `progress`."""
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(tr("{path}: a table's name must end in .xlsx or .csv.", path=path))
    _require_writable_plan(plan, path)
    is_workbook = path.suffix.lower() == ".xlsx"
    named = replace(plan, name="") if plan.name == default_name(path) else plan
    routes = _route_table(named, "." if is_workbook else decimal_mark)
    tables = {t.name.title(): rows for t in TOPICS if (rows := _from_to_table(t(plan), path))}
    tables |= timetables or {}
    if is_workbook:
        files = {path: _workbook({ROUTES_SHEET: routes, **tables}, progress)}
    else:
        beside = {_beside(path, title): table for title, table in tables.items()}
        files = {}
        for target, table in ({path: routes} | beside).items():
            progress(len(files) / (len(beside) + 1))
            files[target] = _csv(table, decimal_mark)
    progress(1)
    outdated = [old for old in _earlier_companions(path) if old not in files]
    for target in *files, *outdated:
        disk.require_writable(target)
    for old in outdated:
        _set_aside(old)
    for target, content in files.items():
        disk.write_bytes(target, content, keep_previous=True)
    return tuple(files)


def idle_changeovers(plan: Plan) -> tuple[Changeover, ...]:
    """Those of a part or machine that has gone, or of a part after itself. No table takes them."""
    return Changeovers(plan).idle()


def save_template(path: Path) -> None:
    """Write a workbook for a planner to fill in: two short routes, and what each column means."""
    columns = (*REQUIRED, Column.MIN, Column.MAX)
    first, second = (tr("Train {number}", number=number) for number in (1, 2))
    routes: Table = [
        [_heading(column, Unit.SECONDS) for column in columns],
        [first, tr("Depot {number}", number=1), 60, 45, 120],
        [first, tr("Aisle A"), 25],
        [first, tr_in("machine", "Press"), 35],
        [second, tr("Depot {number}", number=2), 155, 120, 300],
        [second, tr("Aisle A"), 25],
        [second, tr("Assembly"), 60],
    ]
    # The headings stay English, so that the table reads the same in every language.
    headings = {column.name.lower(): column.words for column in Column}
    lines = (textwrap.wrap(tr(text, **headings), _ADVICE_WIDTH) for text in _TEMPLATE_ADVICE)
    advice: Table = [[line] for line in chain.from_iterable(lines)]
    disk.write_bytes(
        path, _workbook({ROUTES_SHEET: routes, tr("Help"): advice}), keep_previous=True
    )


def _require_writable_plan(plan: Plan, path: Path) -> None:
    """Refuse what a table cannot hold, rather than write one that reads back as another plan."""
    if not plan.routes or not all(route.steps for route in plan.routes):
        raise InputError(
            tr("{path}: a table needs routes, and a step in each. Complete the plan.", path=path)
        )
    families = ChangeoverNames(plan).families
    if dash := next((name for name in families if name.strip() in BLANK), None):
        raise InputError(
            tr(
                "{path}: a table takes the family {name} for none. Rename it.",
                path=path,
                name=quoted(dash),
            )
        )
    steps = (step for route in plan.routes for step in route.steps if step.alternatives)
    if any(len(alternatives_text(step.alternatives)) > _LONGEST_CELL for step in steps):
        raise InputError(
            tr("{path}: no cell can hold all the machines of a step. Save a project.", path=path)
        )
    crews = {
        crew for r in plan.routes for s in r.steps for crew in (s.operators, s.setters, s.carriers)
    }
    if lost := next((crew for crew in crews if split_names(names_text(crew)) != crew), None):
        raise InputError(
            tr(
                "{path}: no cell can hold {names}. Save a project.",
                path=path,
                names=quoted("; ".join(lost)),
            )
        )
    only_others = set(plan.machine_names).difference(plan.resource_names)
    if rowless := sorted(name for name in only_others if plan.places_of(name) > 1):
        raise InputError(
            tr(
                "{path}: {name} is used only in place of other machines, so a table has no row "
                "for its places. Save a project.",
                path=path,
                name=quoted(rowless[0]),
            )
        )
    _require_writable_names(plan, families, path)


def _require_writable_names(plan: Plan, families: Sequence[str], path: Path) -> None:
    resources = (*plan.machine_names, *plan.operator_names)
    for names in [route.name for route in plan.routes], resources, families:
        seen: dict[str, str] = {}
        for name in names:
            if (twin := seen.setdefault(name_key(name), name)) != name:
                raise InputError(
                    tr(
                        "{path}: a table cannot tell {first} from {second}. Rename one.",
                        path=path,
                        first=quoted(twin),
                        second=quoted(name),
                    )
                )
            if len(name) > _LONGEST_CELL or "\0" in name or not name_key(name):
                raise InputError(
                    tr(
                        "{path}: no cell can hold the name {name}. Change it.",
                        path=path,
                        name=quoted(name),
                    )
                )
            if is_ditto(name) or name in ERROR_WORDS:
                raise _taken_for_a_mark(name, path)
    # Under the first route, a dash says that the route above goes on.
    if dash := next((route.name for route in plan.routes[1:] if is_dash(route.name)), None):
        raise _taken_for_a_mark(dash, path)


def _taken_for_a_mark(name: str, path: Path) -> InputError:
    return InputError(
        tr(
            "{path}: a table would not read {name} as a name. Rename it.",
            path=path,
            name=quoted(name),
        )
    )


def _from_to_table(topic: Topic[Any], path: Path) -> Table:
    idle = {each.key for each in topic.idle()}
    rows = [(*each.key, each.time) for each in topic.items if each.key not in idle]
    if len(rows) >= MOST_ROWS:
        raise InputError(tr(topic.says.too_many, path=path, limit=MOST_ROWS))
    headings = topic.owner_word, "from", "to", _heading(Column.TIME, topic.plan.unit)
    return [headings, *rows] if rows else []


def _route_table(plan: Plan, mark: DecimalMark) -> Table:
    rows = list(_step_rows(plan, mark))
    used = {column for row in rows for column, value in row.items() if value is not None}
    if Column.CARRIER in used:  # Without this, it would be read as a column of remarks.
        used.add(Column.TRANSPORT)
    if Column.CAPACITY in used:  # Likewise.
        used.add(Column.CONTAINERS)
    columns = [column for column in Column if column in used]
    headings = [_heading(column, plan.unit) for column in columns]
    return [headings, *([row.get(column) for column in columns] for row in rows)]


def _heading(column: Column, unit: Unit) -> str:
    return f"{column.words} [{unit}]" if unit and column in TIMED else column.words


def _step_rows(plan: Plan, mark: DecimalMark) -> Iterator[dict[Column, Value]]:
    """Each setting stands in the first row that it concerns."""
    resources = {r.name: _settings(r, Resource(r.name), RESOURCE_FIELDS) for r in plan.resources}
    pending = _settings(plan, Plan(()), PLAN_FIELDS | {Column.WORKING_TIME: "working_time"})
    # Without a step number, a machine called "Total" would be left out as a sum.
    is_numbered = any(map(has_total, plan.resource_names))
    for route in plan.routes:
        pending |= _settings(route, Route(route.name, ()), ROUTE_FIELDS)
        *steps, last = route.steps
        # Nothing is carried after the last step, and no table may say so.
        steps.append(replace(last, carriers=()) if last.carriers else last)
        for index, step in enumerate(steps):
            if is_numbered:
                pending[Column.STEP] = index + 1
            if index == route.home:
                pending[Column.HOME] = _cell(True)
            pending |= resources.pop(step.resource, {})
            cells = _step_cells(step) | _rule_cells(step, mark)
            yield {Column.ROUTE: route.name} | cells | pending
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


def _rule_cells(step: Step, mark: DecimalMark) -> dict[Column, Value]:
    if not step.alternatives and _RULES_OF(step) == _NO_RULES:
        return {}
    others = alternatives_text(step.alternatives, lambda t: decimal_text(t).replace(".", mark))
    return {Column.OTHER_MACHINES: others or None} | _settings(step, _PLAIN_STEP, STEP_FIELDS)


def _settings(owner: object, plain: object, fields: dict[Column, str]) -> dict[Column, Value]:
    return {
        column: _cell(value)
        for column, name in fields.items()
        if (value := getattr(owner, name)) != getattr(plain, name)
    }


def _cell(value: Value | tuple[str, ...]) -> Value:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return names_text(value) if isinstance(value, tuple) else value


def _number_text(value: int | Fraction) -> str:
    """A decimal, or a mixed fraction like 0 1/3: Excel would take a plain 1/3 for a date."""
    text = str(value) if isinstance(value, int) else decimal_text(value)
    return f"{value // 1} {value % 1}" if "/" in text and value > 0 else text


def _beside(path: Path, title: str) -> Path:
    return path.with_stem("-".join([path.stem, *title.lower().split()]))


def _earlier_companions(path: Path) -> list[Path]:
    """The exported files beside a CSV file. A planner's own file of the same name is not one."""
    signs = _COMPANIONS if path.suffix.lower() == ".csv" else {}
    return [old for title, sign in signs.items() if _begins_with(old := _beside(path, title), sign)]


def _begins_with(path: Path, headings: re.Pattern[bytes]) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return bool(headings.search(file.readline(_LONGEST_CELL)))
    return False


def _set_aside(path: Path) -> None:
    try:
        path.replace(disk.previous_version(path))
    except OSError:
        raise InputError(
            tr(
                "{path}: this file of an earlier export is in the way. "
                "Close it, or use another name.",
                path=path,
            )
        ) from None


def _csv(table: Table, mark: DecimalMark) -> bytes:
    def text(value: Value) -> str:
        if value is None or isinstance(value, str):
            return as_text_cell(value or "")
        return _number_text(value).replace(".", mark)

    # Without the byte order mark, Excel reads the local code page.
    separator = ";" if mark == "," else ","
    return joined_cells((map(text, row) for row in table), separator).encode("utf-8-sig")


def _workbook(tables: Mapping[str, Table], progress: Progress = lambda _: None) -> bytes:
    import xlsxwriter  # Slow to import, and most commands only read.

    content = io.BytesIO()
    # Not in a `with`, which would still pack a workbook that was called off.
    book = xlsxwriter.Workbook(content, {"in_memory": True})
    bold = book.add_format({"bold": True, "bottom": 1})
    as_text = book.add_format({"num_format": "@"})
    done, rows = 0, sum(map(len, tables.values()))
    for title, table in tables.items():
        sheet = book.add_worksheet(title)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        for index, width in enumerate(_widths(table)):
            sheet.set_column(index, index, width)
        for number, row in enumerate(table):
            _write_row(sheet, number, row, as_text if number else bold)
            done += 1
            progress(_SHARE_OF_CELLS * done / rows)
    book.close()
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
    if value.denominator == 1 and abs(value.numerator) < 10**15:
        return True
    return Decimal(f"{float(value):.15g}").as_integer_ratio() == value.as_integer_ratio()


def _write_text(sheet: Any, number: int, index: int, text: str, text_format: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy this into the file as its own markup for rich text.
        sheet.write_rich_string(number, index, text[:1], text[1:2], text[2:], text_format)
    else:
        sheet.write_string(number, index, text, text_format)
