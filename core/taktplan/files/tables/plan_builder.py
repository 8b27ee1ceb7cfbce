"""Build a plan from a table's entries, and report every cell that is wrong."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from taktplan.files.sheets.cell_text import answer
from taktplan.files.sheets.sheet import Remark, in_sentence, quoted
from taktplan.files.sheets.table_times import TableTimes
from taktplan.files.sheets.time_cells import (
    AmbiguousNumberError,
    DecimalMark,
    parse_count,
    whole_count,
)
from taktplan.files.tables.columns import (
    ANSWERED,
    COUNTED,
    NAMED,
    PLAN_FIELDS,
    RESOURCE,
    RESOURCE_FIELDS,
    ROUTE_FIELDS,
    STEP_FIELDS,
    STEP_RULES,
    TIME,
    TIMED,
    Column,
    means_something_else,
)
from taktplan.files.tables.doubts import bears_out
from taktplan.files.tables.drafts import Draft, Drafts, Given
from taktplan.files.tables.entries import Cell, Entry
from taktplan.files.tables.layout import Layout
from taktplan.files.tables.name_cells import split_names
from taktplan.files.tables.part_lists import no_demand
from taktplan.files.tables.plan_remarks import (
    Crew,
    blame_plan,
    doubt_borrowers,
    doubt_crews,
    doubt_lists,
    doubt_setups,
    for_many_pieces,
    machines_as_operators,
    missing,
)
from taktplan.files.tables.step_order import StepOrder
from taktplan.language import tr, tr_count
from taktplan.model import Alternative, InputError, Plan, Resource, Route, Step, Window, limits
from taktplan.model.plan import Period
from taktplan.model.times import NO_TIME

_SETTINGS = {*ROUTE_FIELDS, *PLAN_FIELDS}
_STEP_EXTRAS = {Column.MIN, Column.MAX, Column.EARLIEST, Column.LATEST, *RESOURCE_FIELDS}
_STEP_COLUMNS = {RESOURCE, TIME, Column.HOME, *_STEP_EXTRAS, *STEP_RULES}


class PlanBuilder:
    """Collects entries. `problems` and `notes` are complete once `plan` has been called."""

    def __init__(self, layout: Layout, times: TableTimes, name: str) -> None:
        self.problems: list[Remark] = []
        self.notes: list[Remark] = []
        self._layout, self._times = layout, times
        self._plan = Draft(name)
        self._routes, self._resources = Drafts(self.notes), Drafts(self.notes)
        self._families, self._operators = Drafts(self.notes), Drafts(self.notes)
        self._crews: dict[str, Crew] = {}
        self._borrowers: dict[str, Cell] = {}
        self._numbered = Column.STEP in layout.columns and not layout.step_columns
        self._order = StepOrder(layout, self.problems, self.notes)
        self._routes_with_steps = 0
        self._last_route: Draft | None = None
        self._scattered = self._has_step_of_no_time = False

    def add(self, entry: Entry) -> None:
        """Take in one entry."""
        route = self._routes.called(entry.route, entry.row)
        if not _SETTINGS.isdisjoint(entry.cells):
            self._settle(route, ROUTE_FIELDS, entry, lambda **given: Route(route.name, (), **given))
            self._settle(self._plan, PLAN_FIELDS, entry, lambda **given: Plan((), **given))
        if _STEP_COLUMNS.isdisjoint(entry.cells):
            return
        if route is not self._last_route:
            self._turn_to(route, entry.row)
        route.steps.append((self._step(entry), entry))

    def plan(self) -> Plan | None:
        """The plan of all that could be read; None if that breaks a rule for whole plans."""
        routes = [
            route for draft in self._routes.distinct.values() if (route := self._route(draft))
        ]
        self.notes += doubt_borrowers(self._borrowers, routes)
        self.notes += doubt_lists(self._resources, self._layout)
        self.notes += doubt_crews(self._crews.values())
        self.notes += doubt_setups(self._routes, self._resources)
        self.problems += machines_as_operators(self._crews.values(), self._resources)
        resources = [
            Resource(d.name, **d.fields()) for d in self._resources.distinct.values() if d.settings
        ]
        usual: dict[str, Any] = {"name": self._plan.name, "time_step": self._times.clock_step}
        usual["clock_notation"] = self._times.are_like_a_clock
        given = usual | self._plan.fields()
        try:
            return Plan(tuple(routes), unit=self._times.unit, resources=tuple(resources), **given)
        except InputError as error:
            if not self.problems:
                self.problems.append(blame_plan(in_sentence(error), routes, self._routes))
            return None

    def _turn_to(self, route: Draft, row: int) -> None:
        self._last_route = route
        self._routes_with_steps += not route.steps
        if self._routes_with_steps > limits.ROUTES:
            raise InputError(
                tr_count(
                    "the table has more than the limit of {count} route.",
                    "the table has more than the limit of {count} routes.",
                    limits.ROUTES,
                )
            )
        if route.steps and not self._numbered and not self._scattered:
            self._scattered = True
            text = tr(
                "{name} comes up again. Its steps keep the order of the rows. "
                'For another order, add a column "{heading}".',
                name=quoted(route.name),
                heading=Column.STEP.words,
            )
            self.notes.append(Remark(text, row))

    def _step(self, entry: Entry) -> Step | None:
        cells = entry.cells
        lot = cells.get(Column.LOT_TIME)
        if not (self._has(entry, RESOURCE) and (lot or self._has(entry, TIME))):
            return None
        resource = self._resources.called(cells[RESOURCE].text, entry.row)
        time, low, high, window = self._times.of(cells.get(TIME)), None, None, None
        lot_time = self._times.of(lot) if lot else NO_TIME
        time = time if TIME in cells else NO_TIME
        if not _STEP_EXTRAS.isdisjoint(cells):
            self._settle(resource, RESOURCE_FIELDS, entry, lambda **given: Resource("x", **given))
            low, high = (self._times.of(cells.get(end)) for end in (Column.MIN, Column.MAX))
            window = self._window(entry)
        if time is None or lot_time is None:
            return None
        rules: dict[str, Any] = {}
        if not STEP_RULES.isdisjoint(cells):
            draft = Draft(resource.name)
            self._settle(draft, STEP_FIELDS, entry, lambda **given: None)
            rules = draft.fields()
        try:
            step = Step(resource.name, time, min=low, max=high, window=window, **rules)
        except InputError as error:
            blamed = cells.get(_blamed(time, low, high, rules)) or lot or cells[TIME]
            self._problem(blamed, in_sentence(error))
            return None
        if not (time or self._has_step_of_no_time) and step.takes_no_time:
            self._has_step_of_no_time = True
            text = tr(
                "here and below, 0 is a step of no time. A shop keeps it, and loops leave it out."
            )
            self.notes.append(
                Remark(text, entry.row, (cells.get(TIME) or cells[Column.LOT_TIME]).column)
            )
        return self._with_alternatives(step, entry) if entry.other_machines else step

    def _with_alternatives(self, step: Step, entry: Entry) -> Step:
        try:
            return replace(step, alternatives=self._alternatives(step, entry))
        except InputError as error:
            self._problem(entry.cells[Column.OTHER_MACHINES], in_sentence(error))
            return step

    def _alternatives(self, step: Step, entry: Entry) -> tuple[Alternative, ...]:
        def time_of(text: str) -> Fraction | None:
            return self._times.of(cell._replace(text=text))

        found = []
        for written in entry.other_machines:
            cell = entry.cells[Column.OTHER_MACHINES]
            name = self._resources.called(written.machine, entry.row).name
            other = written._replace(machine=name).alternative(step, time_of)
            if (name, other.time) == (step.resource, step.time):
                continue  # A list of all the machines that can do the step.
            found.append(other)
            if not written.time:
                self._borrowers.setdefault(name, cell)
        return tuple(found)

    def _window(self, entry: Entry) -> Window | None:
        ends = Column.EARLIEST, Column.LATEST
        if entry.cells.keys().isdisjoint(ends) or not all(self._has(entry, end) for end in ends):
            return None
        earliest, latest = (self._times.of(entry.cells[end]) for end in ends)
        try:
            return None if earliest is None or latest is None else Window(earliest, latest)
        except InputError as error:
            self._problem(entry.cells[Column.EARLIEST], in_sentence(error))
            return None

    def _has(self, entry: Entry, column: Column) -> bool:
        if column not in entry.cells:
            self.problems.append(missing(column, entry, self._layout))
        return column in entry.cells

    def _settle(
        self, draft: Draft, fields: dict[Column, str], entry: Entry, check: Callable[..., object]
    ) -> None:
        """A setting may stand in any of its owner's rows, or in several if they agree."""
        for column, cell in entry.cells.items():
            if not (name := fields.get(column)):
                continue
            value = None
            try:
                if (value := self._value(column, cell)) is None:
                    continue
                if column is Column.DEMAND and value == 0:
                    if name not in draft.settings:
                        self.notes.append(Remark(no_demand(draft.name), draft.row, cell.column))
                elif name not in draft.settings:
                    check(**{name: value})
                    draft.settings[name] = Given(value, cell)
                elif value != draft.settings[name].value:
                    raise _disagreement(column, draft, draft.settings[name].cell)
            except InputError as error:
                text = in_sentence(error)
                if column is Column.QUANTITY and isinstance(value, int) and value > limits.ROUTES:
                    text += f" {for_many_pieces()}"
                self._problem(cell, text, means_something_else(column))

    def _value(self, column: Column, cell: Cell) -> object:
        text = cell.text
        if column in TIMED:
            return self._times.of(cell)
        if column in COUNTED:
            return whole_count(text, self._times.mark_for(text))
        if column is Column.CONTAINERS:
            return _rate(text, self._times.mark_for(text))
        if column in ANSWERED:
            return answer(text)
        if column is Column.DEMAND_PERIOD:
            if not bears_out(column, text):
                raise InputError(
                    tr(
                        "{text} is not a period. Write {day}, {week} or {month}.",
                        text=quoted(text),
                        day=Period.DAY,
                        week=Period.WEEK,
                        month=Period.MONTH,
                    )
                )
            return Period(text.lower())
        if column in NAMED:
            return self._crew(cell)
        return self._families.called(text, cell.row).name if column is Column.FAMILY else text

    def _crew(self, cell: Cell) -> tuple[str, ...]:
        if cell.text not in self._crews:
            names = (self._operators.called(name, cell.row).name for name in split_names(cell.text))
            self._crews[cell.text] = tuple(dict.fromkeys(names)), cell
        return self._crews[cell.text][0]

    def _route(self, draft: Draft) -> Route | None:
        if not draft.steps:
            self.notes.append(
                Remark(tr("{name} has no steps: left out.", name=quoted(draft.name)), draft.row)
            )
            return None
        steps = self._order.of(draft) if self._numbered else draft.steps
        for last, entry in steps[-1:]:
            if last and last.carriers:
                text = tr(
                    "this is the last step of {name}, so a carrier has nowhere to go. "
                    'Empty the cell, or add a step like "Out" with a time of 0.',
                    name=quoted(draft.name),
                )
                self._problem(entry.cells[Column.CARRIER], text)
                return None
        if len(kept := tuple(step for step, _ in steps if step)) < len(steps) or not steps:
            return None  # Its problems are told, and what is left may break further rules.
        is_marked = Column.HOME in self._layout.columns
        home = self._home(draft, [entry for _, entry in steps]) if is_marked else None
        return Route(draft.name, kept, home=home, **draft.fields())

    def _home(self, draft: Draft, entries: list[Entry]) -> int | None:
        """The index of the step that is marked as the route's home."""
        home = None
        for index, entry in enumerate(entries):
            mark = Draft(draft.name)
            self._settle(mark, {Column.HOME: "home"}, entry, lambda **given: None)
            if not mark.fields().get("home"):
                continue
            if home is None:
                home = index
            else:
                text = tr(
                    "{name} has its home in row {row} already. Mark one step only.",
                    name=quoted(draft.name),
                    row=entries[home].row + 1,
                )
                self._problem(entry.cells[Column.HOME], text, means_something_else(Column.HOME))
        return home

    def _problem(self, cell: Cell, text: str, hint: str = "") -> None:
        self.problems.append(Remark(text, cell.row, cell.column, hint))


def _rate(text: str, mark: DecimalMark | None) -> Fraction:
    try:
        if (rate := parse_count(text, mark)) >= 0:
            return rate
    except AmbiguousNumberError:
        raise
    except InputError:
        pass
    raise InputError(
        tr("{text} is not a number of containers. Write it like 12 or 1.5.", text=quoted(text))
    )


def _blamed(
    time: Fraction, low: Fraction | None, high: Fraction | None, rules: dict[str, Any]
) -> Column:
    if time <= 0:
        return Column.SETUP if time == 0 and rules.get("setup") else TIME
    return Column.MAX if high is not None and high < time else Column.MIN


def _disagreement(column: Column, draft: Draft, first: Cell) -> InputError:
    return InputError(
        tr(
            "Row {row} gives {text} as the {column_name} of {name}. "
            "Write it once, or the same in each row.",
            row=first.row + 1,
            text=quoted(first.text),
            column_name=column.spoken_name,
            name=quoted(draft.name),
        )
    )
