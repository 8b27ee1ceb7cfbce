"""Say which columns a route table lacks, and which of its rows and columns are not read."""

import re

from taktplan.files.sheets.sheet import Remark, cell_at, listed
from taktplan.files.tables.columns import REQUIRED, RESOURCE, ROUTE, TIME, Column
from taktplan.files.tables.headings import heading, is_unit, plain_words
from taktplan.files.tables.outline import LIKE_A_TIME, Outline, column_option
from taktplan.language import template, tr

_LIKE_ORDER = re.compile(r"\b(seq|step|op\b|oper|schritt|vorgang|krok|kolejn)|folge")
_LIKE_TIMES = re.compile(r"time|duration|setup|zeit|dauer|czas")
_SITES = (["location"], ["anlage"])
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


def require_columns(table: Outline) -> None:
    """Refuse a table without routes, resources or times."""
    missing = [column for column in REQUIRED if column not in table.layout.columns]
    if Column.LOT_TIME in table.layout.columns and Column.TIME in missing:
        missing.remove(Column.TIME)
    if missing and not table.layout.step_columns and not table.layout.problems:
        table.problem(
            f"{tr(_NO_COLUMN_FOR[tuple(missing)])} {table.headings_listed()}",
            tr(
                'Call a column "{heading}", or give {option}=HEADING.',
                heading=missing[0],
                option=f"--column {missing[0]}",
            ),
        )


def doubt_site(table: Outline) -> None:
    """An ERP's "Location" is the whole plant."""
    index = table.layout.columns.get(Column.RESOURCE)
    if index is None or not table.is_detected(Column.RESOURCE) or table.layout.problems:
        return
    is_site = plain_words(cell_at(table.titles, index)) in _SITES
    has_spare = not set(table.used) <= set(table.layout.columns.values())
    if is_site and has_spare and len({cell_at(row, index) for row in table.body} - {""}) == 1:
        table.problem(
            tr(
                "{column} has one name only, so it may be the plant. "
                "Which column holds the resource?",
                column=table.called(index),
            ),
            tr(
                "Choose it with {option}=HEADING, even if it is this one.",
                option="--column resource",
            ),
        )


def note_the_rest(table: Outline) -> None:
    """Tell what is left out."""
    layout = table.layout
    first = layout.first_row if layout.heading_row is None else layout.heading_row
    if titles := [n for n in table.top if n < first and n not in layout.setting_rows]:
        text = (
            tr(
                "everything else above row {row} is taken for a title and left out.",
                row=first + 1,
            )
            if layout.settings
            else tr("everything above row {row} is taken for a title and left out.", row=first + 1)
        )
        layout.notes.append(Remark(text, titles[0]))
    if table.titles and not table.headings_known(table.titles):
        layout.notes.append(Remark(tr("this row is taken for the headings."), first))
    read = {*layout.columns.values(), *layout.unit_columns.values(), *layout.step_columns}
    for index in sorted(set(table.used) - read - table.declined):
        _warn_of(table, index)
    if spare := [table.called(n) for n in table.used if n not in read]:
        table.note(tr("left out: {columns}.", columns=listed(spare, 10)))
    if table.is_detected(Column.QUANTITY):
        _note_quantity(table, layout.columns[Column.QUANTITY])


def _warn_of(table: Outline, index: int) -> None:
    """Warn if a column that is left out looks as if it would change the answer."""
    cells, words = table.cells(index), " ".join(plain_words(cell_at(table.titles, index)))
    if not cells:
        return
    taken = {*table.layout.columns, *table.chosen}
    column: Column | None
    if all(map(is_unit, cells)) and Column.UNIT not in table.chosen:
        column = Column.UNIT
    elif _LIKE_TIMES.search(words) and all(map(LIKE_A_TIME.fullmatch, cells)):
        column = None if heading(table.titles[index]).column in table.chosen else Column.TIME
    elif Column.STEP not in taken and _LIKE_ORDER.search(words):
        column = Column.STEP if table.fits(Column.STEP, index) else None
    else:
        return
    if column:
        text = tr(_LOOKS_LIKE[column], column=table.called(index))
        hint = tr("To read it, give {option}.", option=column_option(column, index))
        row = table.layout.heading_row
        table.layout.notes.append(Remark(text, row, index, hint, is_warning=True))


def _note_quantity(table: Outline, index: int) -> None:
    if Column.LOT_SIZE in table.layout.columns:
        text = template("{column} is read as the lots made in each cycle.")
    else:
        text = template("{column} is read as the pieces made in each cycle.")
    hint = tr(
        "If it is not, give {option} or {other_option}.",
        option=column_option(Column.LOT_SIZE, index),
        other_option=column_option(Column.DEMAND, index),
    )
    table.note(tr(text, column=table.called(index)), hint)
