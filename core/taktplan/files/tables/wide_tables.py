"""Tables with a row for each route, rewritten with a row for each step."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import permutations
from typing import NamedTuple

from taktplan.files.sheets.sheet import Remark, Rows, cell_at, column_letters, quoted
from taktplan.files.sheets.time_cells import MILLISECONDS, UNIT_WORDS
from taktplan.files.tables import headings
from taktplan.files.tables.columns import REQUIRED, SHOP_COLUMNS, Column
from taktplan.files.tables.entries import has_total
from taktplan.language import tr

_HEADING_ROWS = 10
_NUMBERED = re.compile(r"(\D+?)[\s_#.]*(\d{1,3})\b(\D*)")
_WITH_ASIDE = re.compile(r"(.+?)\s*[(\[](\w+)\.?[)\]]")
_NOT_VISITED = re.compile(r"[-\u2013\u2014]?|0([.,]0*)?")
_TIMES = re.compile("time|zeit|czas", re.IGNORECASE)
_MACHINES = re.compile("machine|maschine|maszyn|resource|sequence", re.IGNORECASE)
# These may head a machine's column, like "Cooling", or mean nothing in a row for a whole route.
_NOT_IN_A_WIDE_TABLE = {Column.STEP, Column.UNIT, *SHOP_COLUMNS} - {
    Column.DEMAND,
    Column.LOT_SIZE,
    Column.FAMILY,
}


class Steps(NamedTuple):
    """The new rows, and for each the cell that it came from."""

    rows: Rows
    origins: list[str]
    note: Remark

    def traced(self, remark: Remark) -> Remark:
        """A remark on the new rows that names the user's own cell instead."""
        if not remark.row:
            return remark._replace(row=None, column=None)
        text = f"{tr('cell {name}', name=self.origins[remark.row - 1])}: {remark.text}"
        return remark._replace(text=text, row=None, column=None)


def from_one_sheet(rows: Rows) -> Steps | None:
    """Numbered pairs of machine and time, or a column of times for each machine."""
    tops = (top for top, row in enumerate(rows[:_HEADING_ROWS]) if len([*filter(None, row)]) > 2)
    top = next(tops, None)
    if top is None:
        return None
    rows = _with_units_in_headings(rows, top)
    return _numbered(rows, top) or _by_machine(rows, top)


def from_two_sheets(sheets: Mapping[str, Rows]) -> Steps | None:
    """A sheet of times, and one like it with the machines."""
    for (name, times), (other, machines) in permutations(sheets.items(), 2):
        is_pair = _TIMES.search(name) and _MACHINES.search(other) and not _TIMES.search(other)
        routes = [[cell_at(row, 0).strip() for row in rows[1:]] for rows in (times, machines)]
        if not is_pair or routes[0] != routes[1]:
            continue
        text = tr(
            "the times are read from {times}, and their machines from {machines}.",
            times=quoted(name),
            machines=quoted(other),
        )
        steps = Steps([["route", "resource", "time"]], [], Remark(text))
        for row in range(1, len(times)):
            for column in range(1, max(len(times[row]), len(machines[row]))):
                machine, time = cell_at(machines[row], column), cell_at(times[row], column)
                if machine or time:
                    named = f"M{machine}" if machine.isdecimal() else machine
                    steps.rows.append([times[row][0], named, time])
                    steps.origins.append(_cell(row, column))
        return steps
    return None


def _with_units_in_headings(rows: Rows, top: int) -> Rows:
    """A row of units under the headings is left empty, so that cells keep their names."""
    units = [cell.strip(" ()[].") for row in rows[top + 1 : top + 2] for cell in row]
    if sum(map(_is_unit, units)) < 2 or any(map(str.isdigit, "".join(units))):
        return rows
    titles = list(rows[top])
    for column, unit in enumerate(units[: len(titles)]):
        if _is_unit(unit) and titles[column] and not _unit_aside(titles[column]):
            titles[column] += f" ({unit})"
    return [*rows[:top], titles, [], *rows[top + 2 :]]


def _unit_aside(title: str) -> re.Match[str] | None:
    match = _WITH_ASIDE.fullmatch(title.strip())
    return match if match and _is_unit(match[2]) else None


def _is_unit(text: str) -> bool:
    """Only a unit that can follow a number, so not the "mm:ss" that a heading may name."""
    return text.lower() in (*UNIT_WORDS, *MILLISECONDS)


def _numbered(rows: Rows, top: int) -> Steps | None:
    groups: dict[int, dict[str, int]] = defaultdict(dict)
    plain = []
    for column, heading in enumerate(rows[top]):
        if match := _NUMBERED.fullmatch(heading.strip()):
            groups[int(match[2])][match[1].lower() + match[3]] = column
        else:
            plain.append(column)
    stems = list(dict.fromkeys(stem for group in groups.values() for stem in group))
    if len(groups) < 2 or not {Column.RESOURCE, Column.TIME} <= _meanings(stems).keys():
        return None
    note = Remark(tr("each group of numbered columns is read as a step."))
    steps = Steps([[rows[top][column] for column in plain] + stems], [], note)
    for number, row in _below(rows, top):
        for _, group in sorted(groups.items()):
            if any(cells := [cell_at(row, group.get(stem)) for stem in stems]):
                steps.rows.append([cell_at(row, column) for column in plain] + cells)
                first, last = min(group.values()), max(group.values())
                steps.origins.append(
                    tr("{first} to {last}", first=_cell(number, first), last=_cell(number, last))
                )
    return steps


def _by_machine(rows: Rows, top: int) -> Steps | None:
    known = _meanings(rows[top])
    unknown = [c for c, name in enumerate(rows[top]) if name.strip() and c not in known.values()]
    if Column.ROUTE not in known or known.keys() & {Column.RESOURCE, Column.TIME}:
        return None
    # A column of words is a remark or a description.
    machines = [c for c in unknown if any(cell_at(r, c)[:1].isdigit() for r in rows[top + 1 :])]
    # With a row for each step, a route's name would repeat or be left out.
    names = [cell_at(r, known[Column.ROUTE]) for r in rows[top + 1 :] if any(r)]
    may_be_step = len(names) == 1 and len(machines) < len(unknown)
    if len(machines) < 2 or len(set(names) - {""}) < len(names) or may_be_step:
        return None
    text = tr("each column is read as a machine, and each part visits its own from left to right.")
    heading = [*(rows[top][column] for column in known.values()), "resource", "time"]
    steps = Steps([heading], [], Remark(text, is_warning=True))
    for number, row in _below(rows, top):
        # With no machine, a row of totals is left out as in any table.
        is_total = has_total(cell_at(row, known[Column.ROUTE]))
        for column in machines[:1] if is_total else machines:
            machine, time = "" if is_total else rows[top][column], cell_at(row, column)
            if not _NOT_VISITED.fullmatch(time.strip()):
                if match := _unit_aside(machine):
                    machine, time = match[1], f"{time} {match[2]}"
                steps.rows.append([*(cell_at(row, c) for c in known.values()), machine, time])
                steps.origins.append(_cell(number, column))
    return steps


def _meanings(titles: list[str]) -> dict[Column, int]:
    return {
        meaning: column for column, title in enumerate(titles) if (meaning := _meaning_of(title))
    }


def _meaning_of(title: str) -> Column | None:
    found = headings.heading(title.strip())
    is_doubtful = found.is_weak and found.column not in REQUIRED
    return None if is_doubtful or found.column in _NOT_IN_A_WIDE_TABLE else found.column


def _below(rows: Rows, top: int) -> Iterator[tuple[int, list[str]]]:
    return enumerate(rows[top + 1 :], top + 1)


def _cell(row: int, column: int) -> str:
    return f"{column_letters(column)}{row + 1}"
