"""Read demands and lot sizes from a sheet of their own, which lists the parts."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

from taktplan.files.sheets.cell_text import BLANK, name_key, tidy
from taktplan.files.sheets.sheet import Remark, Rows, cell_at, in_sentence, quoted
from taktplan.files.sheets.time_cells import DecimalMark, whole_count
from taktplan.files.tables.columns import LATER_RULES, RESOURCE, ROUTE_FIELDS, Column
from taktplan.files.tables.doubts import doubt_about, not_read_as
from taktplan.files.tables.headings import heading, period_in
from taktplan.language import template, tr
from taktplan.model import InputError, Plan

_LISTED = (Column.DEMAND, Column.LOT_SIZE)
_GIVEN = {
    Column.DEMAND: template("{name} has a demand of {value} already, so this one is left out."),
    Column.LOT_SIZE: template("{name} has a lot size of {value} already, so this one is left out."),
}
_MOST_TITLE_ROWS = 50


class PartList:
    """What one sheet says of the plan's parts. `is_read` if it is such a list."""

    def __init__(
        self, rows: Rows, sheet: str, mark_for: Callable[[str], DecimalMark | None]
    ) -> None:
        self.problems: list[Remark] = []
        self.notes: list[Remark] = []
        self.is_read = False
        self._rows, self._sheet, self._mark_for = rows, sheet, mark_for

    def applied(self, plan: Plan, settled: Collection[str]) -> Plan:
        """The plan with the sheet's figures, but for the columns that are `settled`."""
        for number, row in enumerate(self._rows[:_MOST_TITLE_ROWS]):
            found = {heading(cell).column: n for n, cell in reversed(list(enumerate(row)))}
            if heading(self._sheet).column is Column.DEMAND and Column.QUANTITY in found:
                found.setdefault(Column.DEMAND, found[Column.QUANTITY])
            if RESOURCE in found:
                break
            listed = [column for column in _LISTED if column in found and column not in settled]
            if listed and (names := self._names_column(plan, number)) is not None:
                for column in listed:
                    plan = self._with_column(plan, column, number, names, found[column])
                break
        return plan

    def _names_column(self, plan: Plan, top: int) -> int | None:
        """The column that names the most parts, whatever its heading."""
        parts = {name_key(route.name) for route in plan.routes}
        body = self._rows[top + 1 :]
        hits = [
            len(parts & {name_key(cell_at(row, index)) for row in body})
            for index in range(len(self._rows[top]))
        ]
        return hits.index(max(hits)) if any(hits) else None

    def _with_column(self, plan: Plan, column: Column, top: int, names: int, index: int) -> Plan:
        title, field = self._rows[top][index], ROUTE_FIELDS[column]
        if doubt := doubt_about(column, title, index, self._rows[top + 1 :], {Column.ROUTE: names}):
            self._note(not_read_as(column, quoted(title), doubt), top, index)
            return plan
        self.is_read = True
        self._note(tr(LATER_RULES[column].note, column=quoted(title)), top, index)
        routes = {name_key(route.name): route for route in plan.routes}
        before = {key: getattr(route, field) for key, route in routes.items()}
        for number, row in enumerate(self._rows[top + 1 :], top + 1):
            name, text = tidy(cell_at(row, names)), tidy(cell_at(row, index))
            if text in BLANK or not name or row == self._rows[top]:
                continue
            if (route := routes.get(key := name_key(name))) is None:
                self._note(tr("{name} has no steps: left out.", name=quoted(name)), number, names)
                continue
            try:
                count = whole_count(text, self._mark_for(text))
                if before[key] is not None:
                    if count != before[key]:
                        self._note(
                            tr(_GIVEN[column], name=quoted(name), value=before[key]), number, index
                        )
                elif column is Column.DEMAND and count == 0:
                    self._note(no_demand(name), number, index)
                else:
                    fields: dict[str, Any] = {field: count}
                    routes[key] = replace(route, **fields)
                    if column is Column.DEMAND and route.demand:
                        routes[key] = replace(route, demand=route.demand + count)
                        self._note(
                            tr("{name} comes up again: added up.", name=quoted(name)), number, index
                        )
            except InputError as error:
                hint = tr("To go without it, give {option}.", option=column.switched_off)
                self.problems.append(Remark(in_sentence(error), number, index, hint, self._sheet))
        period = plan.period or (period_in(title) if column is Column.DEMAND else None)
        return replace(plan, routes=tuple(routes.values()), period=period)

    def _note(self, text: str, row: int, column: int) -> None:
        self.notes.append(Remark(text, row, column, sheet=self._sheet))


def no_demand(part: str) -> str:
    """The note for a demand of 0, which lists from an ERP system are full of."""
    return tr(
        "0 is read as no demand for {part}. To meet the demand, switch that part off.",
        part=quoted(part),
    )
