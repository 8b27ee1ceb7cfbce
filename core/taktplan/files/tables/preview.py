"""Read a route table into a preview: its cells, its layout, and its plan or its problems."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

from taktplan.files.from_to.sources import TIMETABLE_SHEETS, from_sheets
from taktplan.files.from_to.topics import Changeovers, Topic, Walks
from taktplan.files.read_options import ReadOptions
from taktplan.files.sheets.delimited import split_cells
from taktplan.files.sheets.error_cells import error_cells, with_errors
from taktplan.files.sheets.sheet import MOST_COLUMNS, Remark, Rows, cell_at, in_order, quoted
from taktplan.files.sheets.table_times import TableTimes
from taktplan.files.sheets.time_cells import DecimalMark
from taktplan.files.sheets.workbook import Workbook
from taktplan.files.storage.encodings import Decoded
from taktplan.files.tables.column_mapping import find_layout
from taktplan.files.tables.columns import PERIOD, Column
from taktplan.files.tables.entries import Entry, Walk
from taktplan.files.tables.headings import period_in, unit_in
from taktplan.files.tables.layout import Layout
from taktplan.files.tables.part_lists import PartList
from taktplan.files.tables.plan_builder import PlanBuilder
from taktplan.files.tables.settings import Setting, Settings, labelled_settings
from taktplan.files.tables.sheet_marks import columns_read, errors_in, settle_rows
from taktplan.files.tables.wide_tables import Steps, from_one_sheet, from_two_sheets
from taktplan.language import template, tr
from taktplan.model import InputError, Plan, Unit

ROUTES_SHEET = "Routes"

_SETTING_ROWS = 50


@dataclass(frozen=True, slots=True, kw_only=True)
class Preview:
    """A table's raw cells and how they were read. There is a `plan` only without `problems`.

    `notes` tell what was assumed or left out, with the warnings first.
    """

    rows: Rows
    layout: Layout
    plan: Plan | None = None
    problems: tuple[Remark, ...] = ()
    notes: tuple[Remark, ...] = ()
    unit: Unit = Unit.NONE
    decimal_mark: DecimalMark | None = None
    encoding: str | None = None
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    changeover_sheets: tuple[str, ...] = ()
    walk_sheets: tuple[str, ...] = ()
    demand_sheets: tuple[str, ...] = ()
    is_benchmark: bool = False

    def __post_init__(self) -> None:
        notes = sorted(self.notes, key=lambda note: not note.is_warning)
        object.__setattr__(self, "notes", tuple(notes))


def preview_text(text: str, options: ReadOptions | None = None, name: str = "") -> Preview:
    """Read pasted cells, or the text of a CSV file."""
    options = options or ReadOptions()
    rows, separator = split_cells(text)
    preview = _read(rows, find_layout(rows, options.columns), options, name, separator)
    if not preview.plan and not options.columns and (steps := from_one_sheet(rows)):
        return _read_wide(steps, options, name, separator)
    return preview


def preview_decoded(decoded: Decoded, options: ReadOptions, name: str) -> Preview:
    """Read a text file."""
    preview = preview_text(decoded.text, options, name)
    doubts = (decoded.doubt,) if decoded.doubt else ()
    return replace(preview, encoding=decoded.encoding, notes=doubts + preview.notes)


def preview_workbook(book: Workbook, options: ReadOptions, name: str) -> Preview:
    """Read the sheet that is asked for, or the one that holds routes."""
    found: dict[str, tuple[Rows, Layout]] = {}
    for sheet in _sheets_to_try(book, options.sheet):
        rows = book.rows(sheet)
        found[sheet] = rows, find_layout(rows, options.columns)
        if sheet == ROUTES_SHEET and not found[sheet][1].problems:
            break
    merits = {sheet: _merit(layout) for sheet, (_, layout) in found.items()}
    sheet, *rivals = (sheet for sheet in found if merits[sheet] == max(merits.values()))
    beside = {
        other: found[other][0] if other in found else book.rows(other)
        for other in book.visible
        if other != sheet and other not in TIMETABLE_SHEETS
        if other not in found or found[other][1].problems
    }
    settle_rows(book.sheet(sheet), found[sheet][1])
    preview = _read(*found[sheet], options, name, beside=beside)
    if not preview.plan and not options.columns:
        sheets = {each: rows for each, (rows, _) in found.items()}
        if steps := from_two_sheets(sheets):
            return _read_wide(steps, options, name)
        if steps := from_one_sheet(sheets[sheet]):
            preview, rivals = _read_wide(steps, options, name, beside=beside), []
    preview = _with_marks(preview, book, sheet)
    preview = replace(preview, sheets=book.sheets, sheet=sheet)
    if rivals and not preview.layout.problems:
        text = tr("the sheets {sheets} all hold routes.", sheets=_listed([sheet, *rivals]))
        problem = Remark(text, hint=tr("Choose one with {option}.", option="--sheet"))
        return replace(preview, plan=None, problems=(problem, *preview.problems))
    preview = _with_from_to_sheets(preview, book, options)
    more = *preview.walk_sheets, *preview.demand_sheets
    read = sheet, *preview.changeover_sheets, *more
    if not options.sheet and (others := [other for other in book.sheets if other not in read]):
        if more:
            text = template("only the sheets {sheets} are read, not {others}.")
        elif preview.changeover_sheets:
            text = template("only this sheet and the changeovers are read, not {others}.")
        else:
            text = template("only this sheet is read, not {others}.")
        note = Remark(tr(text, sheets=_listed(dict.fromkeys(read)), others=_listed(others)))
        return replace(preview, notes=(note, *preview.notes))
    return preview


def _with_marks(preview: Preview, book: Workbook, sheet: str) -> Preview:
    notes = book.sheet(sheet).notes(columns_read(preview.layout))
    for other in preview.demand_sheets:
        rows = book.rows(other)
        errors = error_cells(rows, range(len(rows)), range(MOST_COLUMNS))
        notes += (note._replace(sheet=other) for note in book.sheet(other).notes() + errors)
    return replace(preview, notes=(*notes, *preview.notes))


def _with_from_to_sheets(preview: Preview, book: Workbook, options: ReadOptions) -> Preview:
    others = [sheet for sheet in book.visible if sheet != preview.sheet]
    if preview.plan and options.walks:
        # With nobody to walk, times between resources mean something else, unless we wrote them.
        is_walked = preview.plan.has_operators
        sheets = [sheet for sheet in others if is_walked or sheet == Walks.name.title()]
        walked, read = _with_topic(preview, Walks(preview.plan), book, sheets, options)
        if is_walked or walked.plan:
            preview = replace(walked, walk_sheets=read)
    if preview.plan and options.changeovers:
        sheets = [sheet for sheet in others if sheet not in preview.walk_sheets]
        preview, read = _with_topic(preview, Changeovers(preview.plan), book, sheets, options)
        preview = replace(preview, changeover_sheets=read)
    return preview


def _with_topic(
    preview: Preview, topic: Topic[Any], book: Workbook, sheets: list[str], options: ReadOptions
) -> tuple[Preview, tuple[str, ...]]:
    """The preview with the changeovers or walks, and the sheets that they come from."""
    found = from_sheets(book, sheets, topic, options)
    if found.problems and not (last := found.problems[-1]).hint:
        hint = tr(topic.says.to_go_without, option=f"--no-{topic.name}")
        found.problems[-1] = last._replace(hint=hint)
    plan = topic.plan_with(found.all) if found.all and not found.problems else topic.plan
    notes = (*preview.notes, *found.notes)
    preview = replace(
        preview, plan=None if found.problems else plan, problems=tuple(found.problems), notes=notes
    )
    return preview, tuple(found.sheets)


def _sheets_to_try(book: Workbook, wanted: str | None) -> list[str]:
    if wanted is None:
        return sorted(book.visible or book.sheets, key=lambda sheet: sheet != ROUTES_SHEET)
    alike = [sheet for sheet in book.sheets if sheet.strip().lower() == wanted.strip().lower()]
    if not alike:
        raise InputError(
            tr(
                "there is no sheet {sheet}, only {sheets}.",
                sheet=quoted(wanted),
                sheets=_listed(book.sheets),
            )
        )
    return [wanted] if wanted in alike else alike[:1]


def _merit(layout: Layout) -> tuple[bool, bool, int]:
    complete = not layout.problems
    return complete, layout.heading_row is not None, 0 if complete else len(layout.columns)


def _listed(names: Iterable[str]) -> str:
    return ", ".join(map(quoted, names))


def _read(
    rows: Rows,
    layout: Layout,
    options: ReadOptions,
    name: str,
    separator: str | None = None,
    beside: Mapping[str, Rows] | None = None,
) -> Preview:
    if layout.problems:
        return Preview(rows=rows, layout=layout, problems=tuple(layout.problems))
    walk = Walk(rows, layout, separator)
    times = TableTimes(
        walk.entries, layout.units, options, separator, layout.pieces, layout.in_milliseconds
    )
    if adrift := times.adrift - {Column(name) for name in options.columns}:
        columns = {**options.columns, **{column.value: "" for column in adrift}}
        preview = _read(rows, find_layout(rows, columns), options, name, separator, beside)
        names = reduce(
            lambda names, last: tr(
                "{column_names} and the {column_name}", column_names=names, column_name=last
            ),
            sorted(column.spoken_name for column in adrift),
        )
        text = tr(
            "the {column_names} cannot be read: there is a unit, but the steps' times have none.",
            column_names=names,
        )
        note = Remark(text, hint=tr("Give {option} s, min or h.", option="--unit"))
        return replace(preview, notes=(note, *preview.notes))
    builder = PlanBuilder(layout, times, name)
    for entry in walk.entries:
        builder.add(entry)
    plan = builder.plan()
    problems = in_order(walk.problems + times.problems + builder.problems)
    problems = with_errors(errors_in(rows, layout, set(options.columns)), problems)
    if plan and not plan.routes and not problems:
        problems = (
            Remark(tr("there are no steps under the headings. Write a row for each step.")),
        )
    preview = Preview(
        rows=rows,
        layout=layout,
        plan=None if problems else plan,
        problems=problems,
        notes=in_order(layout.notes + walk.notes + times.notes + builder.notes),
        unit=times.unit,
        decimal_mark=times.decimal_mark,
    )
    settings = [*_in_columns(walk.entries, layout), *layout.settings]
    return _with_demand(preview, settings, beside or {}, times, options)


def _read_wide(
    steps: Steps,
    options: ReadOptions,
    name: str,
    separator: str | None = None,
    beside: Mapping[str, Rows] | None = None,
) -> Preview:
    preview = _read(steps.rows, find_layout(steps.rows, {}), options, name, separator, beside)
    problems, notes = (
        tuple(remark if remark.sheet else steps.traced(remark) for remark in remarks)
        for remarks in (preview.problems, preview.notes)
    )
    return replace(preview, problems=problems, notes=(steps.note, *notes))


def _in_columns(entries: list[Entry], layout: Layout) -> Iterator[Setting]:
    """The first cell with each text, in the columns that make up the working time."""
    for column in sorted(PERIOD & layout.columns.keys()):
        seen = set()
        for entry in entries:
            if (cell := entry.cells.get(column)) and cell.text not in seen:
                seen.add(cell.text)
                beside = (entry.units or {}).get(column)
                unit = unit_in(beside.text) if beside else layout.units.get(column, Unit.NONE)
                yield Setting(column, cell.text, unit, cell.row, cell.column)


def _with_demand(
    preview: Preview,
    given: list[Setting],
    beside: Mapping[str, Rows],
    times: TableTimes,
    options: ReadOptions,
) -> Preview:
    """Add the working time, and whatever the other sheets say of it and of the parts."""
    if not (plan := preview.plan):
        return preview
    top, demand = preview.layout.heading_row, preview.layout.columns.get(Column.DEMAND)
    if top is not None and demand is not None and not plan.period:
        plan = replace(plan, period=period_in(cell_at(preview.rows[top], demand)))
    lists = {sheet: PartList(rows, sheet, times.mark_for) for sheet, rows in beside.items()}
    for sheet, rows in beside.items():
        plan = lists[sheet].applied(plan, options.columns)
        found = labelled_settings(rows, range(min(len(rows), _SETTING_ROWS)), sheet)
        given += (each for each in found if each.what not in options.columns)
    settings = Settings(times.mark_for)
    plan = settings.applied(plan, given)
    readers: list[PartList | Settings] = [*lists.values(), settings]
    problems = tuple(problem for reader in readers for problem in reader.problems)
    used = {each.sheet for each in settings.used}
    return replace(
        preview,
        plan=None if problems else plan,
        problems=problems,
        notes=(*preview.notes, *(note for reader in readers for note in reader.notes)),
        demand_sheets=tuple(sheet for sheet in beside if lists[sheet].is_read or sheet in used),
    )
