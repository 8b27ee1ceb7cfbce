"""Decide whether a column with a heading like "Transport" or "Setup" holds a rule or only notes.

Older tables may use such headings for a planner's own notes, and they must still open.
"""

import re
from collections.abc import Callable, Collection
from contextlib import suppress
from itertools import islice

from taktplan.files.sheets.cell_text import ANSWERS, BLANK, answer, name_key, tidy
from taktplan.files.sheets.sheet import Rows, cell_at, quoted
from taktplan.files.sheets.time_cells import MILLISECONDS, parse_amount, parse_count
from taktplan.files.sheets.working_time import working_amount
from taktplan.files.tables.alternative_cells import split_alternatives
from taktplan.files.tables.columns import (
    LABELLED,
    LATER_RULES,
    NAMED,
    PERIOD,
    RESOURCE,
    RESOURCE_FIELDS,
    ROUTE,
    TIMED,
    Column,
    Holds,
)
from taktplan.files.tables.headings import heading, is_vague, plain_words
from taktplan.files.tables.name_cells import holds_names, split_names
from taktplan.language import template, tr
from taktplan.model import InputError, Unit
from taktplan.model.plan import Period

_SAMPLE_CELLS = 200
_HANDLING = (Column.LOAD_TIME, Column.UNLOAD_TIME)
_TENDING = frozenset((Column.UNLOAD_TIME, Column.OPERATOR))
_BARE_LOAD = re.compile(r"load(?!.*time).*", re.IGNORECASE)
_HEAD_COUNTS = ("operators", "workers", "setters", "carriers", "operatorzy", "pracownicy")


def doubt_about(
    column: Column,
    title: str,
    index: int,
    body: Rows,
    columns: dict[Column, int],
    headed: Collection[Column | None] = (),
) -> str | None:
    """Why a column seems not to hold the rule in its heading.

    `columns` are those found so far, and `headed` all that the table has a heading for.
    """
    if column is Column.FAMILY:
        return _route_doubt(index, body, columns)
    if column in NAMED:
        return _names_doubt(column, title, index, body, columns, headed)
    if column is Column.LOAD_TIME and _BARE_LOAD.fullmatch(title) and _TENDING.isdisjoint(headed):
        return tr("without an unload time or an operator, it may be a weight or a workload")
    if column is Column.CAPACITY and Column.CONTAINERS not in headed:
        return tr(
            'without a column "{heading}", it may be a weight or a machine\'s capacity',
            heading=Column.CONTAINERS.words,
        )
    asides = ("",) if column in PERIOD else ("", *MILLISECONDS)
    if column in TIMED and heading(title).aside not in asides:
        return tr("its unit is not s, min or h")
    if column not in LATER_RULES and not is_vague(title):
        return None
    cells = (text for row in body if (text := tidy(cell_at(row, index))) not in BLANK)
    doubt, fits = _expected(column, body, columns)
    sample = list(islice(cells, _SAMPLE_CELLS))
    if 2 * sum(map(fits, sample)) <= len(sample):
        return tr(doubt)
    # "Arbeitszeit" may be each step's labour, and "Batch size" each machine's load.
    if column in LABELLED and len({name_key(cell) for cell in (*sample, *cells)}) > 1:
        return tr("it differs from row to row")
    return _owner_doubt(column, index, body, columns)


def not_read_as(column: Column, called: str, doubt: str) -> str:
    """The note for a column that is left out because of a doubt."""
    return tr(
        '{column} is not read as "{column_name}": {doubt}.',
        column=called,
        column_name=column.spoken_name,
        doubt=doubt,
    )


def _owner_doubt(column: Column, index: int, body: Rows, columns: dict[Column, int]) -> str | None:
    """Why the cells cannot be one setting of each resource or route."""
    if column in RESOURCE_FIELDS:
        return _resource_doubt(index, body, columns)
    if column is Column.HOME:
        return _home_doubt(index, body, columns)
    is_one_a_route = column in (Column.LOT_SIZE, Column.CAPACITY, Column.FROZEN)
    return _route_doubt(index, body, columns) if is_one_a_route else None


def bears_out(column: Column, cell: str) -> bool:
    """Whether a cell is of the kind that one of the `LATER_RULES` holds, be it right or wrong."""
    return _FITS[LATER_RULES[column].holds](cell)


def _expected(
    column: Column, body: Rows, columns: dict[Column, int]
) -> tuple[str, Callable[[str], bool]]:
    if rule := LATER_RULES.get(column):
        return rule.holds, _FITS[rule.holds]
    if column in TIMED:
        return Holds.TIMES, _is_time
    if column is Column.OTHER_MACHINES:
        machines = {name_key(cell_at(row, columns.get(RESOURCE))) for row in body}
        return template("it does not hold machines"), lambda cell: _names_machines(cell, machines)
    return Holds.ANSWERS, _is_answer


def _names_doubt(
    column: Column,
    title: str,
    index: int,
    body: Rows,
    columns: dict[Column, int],
    headed: Collection[Column | None],
) -> str | None:
    if column is Column.CARRIER and Column.TRANSPORT not in headed:
        return tr(
            'there is no column "{heading}" for the time that carrying takes',
            heading=Column.TRANSPORT.words,
        )
    cells = [cell for row in body if split_names(cell := cell_at(row, index))]
    sample = cells[:_SAMPLE_CELLS]
    names = {name_key(name): name for cell in dict.fromkeys(cells) for name in split_names(cell)}
    if names and all(name.isdecimal() for name in names):
        # Operators are often numbered, but a routing more often says how many it takes.
        is_singular = plain_words(title)[0] not in _HEAD_COUNTS
        is_a_choice = any(len(split_names(cell)) > 1 for cell in sample)
        is_labelled = len(plain_words(title)) > 1 or max(map(len, names)) > 2
        is_tended = column is not Column.OPERATOR or any(c in headed for c in _HANDLING)
        is_quoted = all(map(holds_names, sample))
        if not (is_quoted or is_a_choice or (is_singular and (is_labelled or is_tended))):
            return tr("its numbers may count people, not name them")
    elif 2 * sum(map(holds_names, sample)) <= len(sample):
        return tr(Holds.NAMES)
    machines = {cell_at(row, columns.get(RESOURCE)) for row in body}
    for cell in {cell_at(row, columns.get(Column.OTHER_MACHINES)) for row in body}:
        with suppress(InputError):
            machines.update(written.machine for written in split_alternatives(cell))
    if both := names.keys() & set(map(name_key, machines)):
        return tr(
            "{name} is a machine, so no operator can have that name", name=quoted(names[min(both)])
        )
    return None


def _resource_doubt(index: int, body: Rows, columns: dict[Column, int]) -> str | None:
    pairs = {(cell_at(row, columns.get(RESOURCE)), cell_at(row, index)) for row in body}
    given = {(name_key(name), value) for name, cell in pairs if (value := tidy(cell)) not in BLANK}
    return tr("it differs for one resource") if len(dict(given)) < len(given) else None


def _home_doubt(index: int, body: Rows, columns: dict[Column, int]) -> str | None:
    route, marked = "", set[str]()
    for row in body:
        route = name_key(cell_at(row, columns.get(ROUTE))) or route
        if _is_answer(cell := tidy(cell_at(row, index))) and answer(cell):
            if route in marked:
                return tr("it marks several steps of one route")
            marked.add(route)
    return None


def _route_doubt(index: int, body: Rows, columns: dict[Column, int]) -> str | None:
    values: dict[str, str] = {}
    route = ""
    for row in body:
        named = name_key(cell_at(row, columns.get(ROUTE)))
        route = named or route
        if (value := name_key(cell_at(row, index))) in BLANK:
            continue
        if not (named or cell_at(row, columns.get(RESOURCE)).strip()):
            return tr("it stands in rows without a route")
        if values.setdefault(route, value) != value:
            return tr("it differs within one route")
    return None


def _is_time(cell: str) -> bool:
    with suppress(InputError):
        parse_amount(re.sub("^[-\u2212]", "", cell), Unit.NONE, ".")
        return True
    return False


def _is_long_time(cell: str) -> bool:
    with suppress(InputError):
        return bool(working_amount(cell, "."))
    # A slip in a formula deserves its own message.
    return _is_time(cell) or bool(re.match(r"\(?\d+ ?[x*\u00d7] ?[(\d]", cell))


def _is_count(cell: str) -> bool:
    with suppress(InputError):
        parse_count(cell, ".")
        return True
    return False


def _is_answer(cell: str) -> bool:
    return cell.lower() in ANSWERS


def _names_machines(cell: str, machines: set[str]) -> bool:
    with suppress(InputError):
        return any(
            _is_time(written.time) or name_key(written.machine) in machines
            for written in split_alternatives(cell)
        )
    return False


_FITS: dict[Holds, Callable[[str], bool]] = {
    Holds.TIMES: _is_time,
    Holds.LONG_TIMES: _is_long_time,
    Holds.COUNTS: _is_count,
    Holds.RATES: _is_count,
    Holds.ANSWERS: _is_answer,
    Holds.NAMES: holds_names,
    Holds.PERIODS: lambda cell: cell.lower() in tuple(Period),
}
