"""Build a plan from a table's entries, and report every cell that is wrong."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NamedTuple

from taktplan.files.sheets.cell_text import answer, lookalike_key, name_key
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
from taktplan.files.tables.entries import Cell, Entry
from taktplan.files.tables.layout import Layout, step_levels, step_number
from taktplan.files.tables.name_cells import holds_names, split_names
from taktplan.files.tables.part_lists import no_demand
from taktplan.language import template, tr, tr_count
from taktplan.model import Alternative, InputError, Plan, Resource, Route, Step, Window, limits
from taktplan.model.plan import Period
from taktplan.model.times import NO_TIME

_SETTINGS = {*ROUTE_FIELDS, *PLAN_FIELDS}
_STEP_EXTRAS = {Column.MIN, Column.MAX, Column.EARLIEST, Column.LATEST, *RESOURCE_FIELDS}
_STEP_COLUMNS = {RESOURCE, TIME, Column.HOME, *_STEP_EXTRAS, *STEP_RULES}


class _Setting(NamedTuple):
    value: object
    cell: Cell


@dataclass
class _Draft:
    """A route, a resource or the plan, as far as the table has been read."""

    name: str
    row: int = 0
    settings: dict[str, _Setting] = field(default_factory=dict)
    steps: list[tuple[Step | None, Entry]] = field(default_factory=list)

    def fields(self) -> dict[str, Any]:
        return {name: setting.value for name, setting in self.settings.items()}


class _Drafts(dict[str, _Draft]):
    """Drafts by every spelling of their names that has come up."""

    def __init__(self, notes: list[Remark]) -> None:
        self._notes = notes
        self.distinct: dict[str, _Draft] = {}
        self._lookalikes: dict[str, str] = {}

    def called(self, name: str, row: int) -> _Draft:
        if name not in self:
            self[name] = draft = self.distinct.setdefault(name_key(name), _Draft(name, row))
            if draft.name != name:
                self._notes.append(
                    Remark(
                        tr(
                            "{name} is read as {other}.",
                            name=quoted(name),
                            other=quoted(draft.name),
                        ),
                        row,
                    )
                )
            elif (alike := self._lookalikes.setdefault(lookalike_key(name), name)) != name:
                text = tr(
                    "{name} and {other} are read as two names. "
                    "If they are one, spell them the same.",
                    name=quoted(name),
                    other=quoted(alike),
                )
                self._notes.append(Remark(text, row, is_warning=True))
        return self[name]


class PlanBuilder:
    """Collects entries. `problems` and `notes` are complete once `plan` has been called."""

    def __init__(self, layout: Layout, times: TableTimes, name: str) -> None:
        self.problems: list[Remark] = []
        self.notes: list[Remark] = []
        self._layout, self._times = layout, times
        self._plan = _Draft(name)
        self._routes, self._resources = _Drafts(self.notes), _Drafts(self.notes)
        self._families, self._operators = _Drafts(self.notes), _Drafts(self.notes)
        self._crews: dict[str, tuple[tuple[str, ...], Cell]] = {}
        self._borrowers: dict[str, Cell] = {}
        self._numbered = Column.STEP in layout.columns and not layout.step_columns
        self._routes_with_steps = 0
        self._last_route: _Draft | None = None
        self._has_shared_number = self._scattered = self._has_step_of_no_time = False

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
        self._note_borrowers(routes)
        self._note_lists()
        self._check_operators()
        self._check_places()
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
                self._blame_plan(in_sentence(error), routes)
            return None

    def _note_lists(self) -> None:
        """A cell like "Saw 1, Saw 2" would pass for a third saw."""
        known = self._resources.distinct
        for draft in known.values():
            names = re.split(r"[,;/|]| (?:or|oder|lub|albo) ", draft.name)
            is_known = any(name_key(name) in known for name in names)
            if len(names) > 1 and (is_known or len({name.strip()[:2] for name in names}) == 1):
                text = tr(
                    "{name} is read as one machine. For a choice, keep one here and put the rest "
                    'under "{heading}".',
                    name=quoted(draft.name),
                    heading=Column.OTHER_MACHINES.words,
                )
                self.notes.append(Remark(text, draft.row, self._layout.columns.get(RESOURCE)))

    def _check_operators(self) -> None:
        for names, cell in self._crews.values():
            for name in names:
                if name_key(name) in self._resources.distinct:
                    self._problem(
                        cell, tr("{name} is a machine. Rename the operator.", name=quoted(name))
                    )
            if len(names) > 1 and not set(cell.text) & set(";\n"):
                text = tr(
                    "{text} is read as any one of {count}. One name goes in quotation marks.",
                    text=quoted(cell.text),
                    count=len(names),
                )
            elif not (holds_names(cell.text) or all(map(str.isdecimal, names))):
                text = tr(
                    "{text} is read as an operator's name. A task takes one operator, like A, or "
                    "A; B.",
                    text=quoted(cell.text),
                )
            else:
                continue
            self.notes.append(Remark(text, cell.row, cell.column))

    def _check_places(self) -> None:
        drafts = self._resources.distinct.values()
        several = {draft.name for draft in drafts if draft.fields().get("places", 1) > 1}
        for route in self._routes.distinct.values() if several else ():
            for step, entry in route.steps:
                if step and step.setup and several.issuperset(s.resource for s in step.choices):
                    text = tr(
                        "{name} has several places, so this set-up has no effect. "
                        'If every lot needs that time, put it under "{heading}".',
                        name=quoted(step.resource),
                        heading=Column.LOT_TIME.words,
                    )
                    _, row, column = entry.cells[Column.SETUP]
                    self.notes.append(Remark(text, row, column))

    def _blame_plan(self, text: str, routes: list[Route]) -> None:
        """A plan that is too large mostly has pieces where it should have lots."""
        most = max(routes, key=lambda route: route.quantity, default=None)
        if most and most.quantity > 1 and _has_too_many_lots(routes):
            advice = tr("Each lot counts, and {name} has the most.", name=quoted(most.name))
            cell = self._routes[most.name].settings["quantity"].cell
            self._problem(cell, f"{text} {advice} {_for_many_pieces()}")
        else:
            self.problems.append(Remark(text))

    def _turn_to(self, route: _Draft, row: int) -> None:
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
            draft = _Draft(resource.name)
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

    def _note_borrowers(self, routes: list[Route]) -> None:
        """A slip like "Mill 2 14" reads as a further machine, which would flatter the shop."""
        if not self._borrowers:
            return
        name, cell = next(iter(self._borrowers.items()))
        text = tr(
            "{name} and other machines without a time take the step's own.", name=quoted(name)
        )
        self.notes.append(Remark(text, cell.row, cell.column))
        used = {step.resource for route in routes for step in route.steps}
        for name, cell in self._borrowers.items():
            if name not in used:
                text = tr(
                    '{name} stands only under "{heading}", and is read as a further machine.',
                    heading=Column.OTHER_MACHINES.words,
                    name=quoted(name),
                )
                self.notes.append(Remark(text, cell.row, cell.column))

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
            text = tr("the {column_name} is missing. Fill it in.", column_name=column.spoken_name)
            self.problems.append(Remark(text, entry.row, self._layout.columns.get(column)))
        return column in entry.cells

    def _settle(
        self, draft: _Draft, fields: dict[Column, str], entry: Entry, check: Callable[..., object]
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
                    draft.settings[name] = _Setting(value, cell)
                elif value != draft.settings[name].value:
                    raise _disagreement(column, draft, draft.settings[name].cell)
            except InputError as error:
                text = in_sentence(error)
                if column is Column.QUANTITY and isinstance(value, int) and value > limits.ROUTES:
                    text += f" {_for_many_pieces()}"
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

    def _route(self, draft: _Draft) -> Route | None:
        if not draft.steps:
            self.notes.append(
                Remark(tr("{name} has no steps: left out.", name=quoted(draft.name)), draft.row)
            )
            return None
        steps = self._by_number(draft) if self._numbered else draft.steps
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

    def _home(self, draft: _Draft, entries: list[Entry]) -> int | None:
        """The index of the step that is marked as the route's home."""
        home = None
        for index, entry in enumerate(entries):
            mark = _Draft(draft.name)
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

    def _by_number(self, draft: _Draft) -> list[tuple[Step | None, Entry]]:
        numbered: dict[Any, tuple[Step | None, Entry]] = {}
        place, is_whole = self._numbering(draft), True
        hint = tr(
            "To keep the order of the rows instead, give {option}.", option=Column.STEP.switched_off
        )
        for step, entry in draft.steps:
            if not self._has(entry, Column.STEP):
                is_whole = False
                continue
            cell = entry.cells[Column.STEP]
            if (number := place(cell.text)) in (None, ()):
                is_whole = False
                self._problem(
                    cell, tr("the step {text} is not a number.", text=quoted(cell.text)), hint
                )
            elif number in numbered and (both := _either(numbered[number][0], step)):
                numbered[number] = both, numbered[number][1]
                if not self._has_shared_number:
                    self._has_shared_number = True
                    text = tr(
                        "here and below, a row with the step number of an earlier one is its other "
                        "machine."
                    )
                    self.notes.append(Remark(text, cell.row, cell.column))
            elif number in numbered:
                is_whole = False
                text = tr(
                    "{name} has a step {number} in row {row} too. Give each step its own number. "
                    'A choice goes under "{heading}".',
                    name=quoted(draft.name),
                    number=quoted(cell.text),
                    row=numbered[number][1].row + 1,
                    heading=Column.OTHER_MACHINES.words,
                )
                self._problem(cell, text, hint)
            else:
                numbered[number] = step, entry
        return [numbered[number] for number in sorted(numbered)] if is_whole else []

    def _numbering(self, draft: _Draft) -> Callable[[str], Any]:
        """1.11 may come before 1.9 or after it. The order of the rows decides."""
        cells = [cell for _, entry in draft.steps if (cell := entry.cells.get(Column.STEP))]
        if all(cell.text.isdecimal() for cell in cells):
            return step_number
        texts = list(dict.fromkeys(cell.text for cell in cells if step_levels(cell.text)))
        decimals = sorted(texts, key=lambda text: step_number(text) or 0)
        levels = sorted(texts, key=step_levels)
        are_distinct = len(set(map(step_number, texts))) == len(set(map(step_levels, texts)))
        if decimals == levels and are_distinct:
            return step_number
        is_levelled = levels == texts or not are_distinct
        if is_levelled:
            note = template(
                "the step numbers of {name} are read like chapters, with 1.11 after 1.9."
            )
        else:
            note = template(
                "the step numbers of {name} are read as decimals, with 1.11 before 1.9."
            )
        self.notes.append(Remark(tr(note, name=quoted(draft.name)), cells[0].row, cells[0].column))
        return step_levels if is_levelled else step_number

    def _problem(self, cell: Cell, text: str, hint: str = "") -> None:
        self.problems.append(Remark(text, cell.row, cell.column, hint))


def _has_too_many_lots(routes: list[Route]) -> bool:
    steps = [(route.quantity, step) for route in routes for step in route.steps]
    return (
        sum(route.quantity for route in routes) > limits.ROUTES
        or sum(lots for lots, _ in steps) > limits.STEPS
        or sum(lots * len(step.alternatives) for lots, step in steps) > limits.ALTERNATIVES
    )


def _for_many_pieces() -> str:
    return tr(
        'For many pieces, call the column "{demand}" or "{lot_size}".',
        demand=Column.DEMAND.words,
        lot_size=Column.LOT_SIZE.words,
    )


def _either(first: Step | None, second: Step | None) -> Step | None:
    """One step with the machines of both; None if that would lose a rule of the second."""
    if not (first and second) or second.resource in {stay.resource for stay in first.choices}:
        return None
    for name in ("window", *STEP_FIELDS.values()):
        if getattr(second, name) and getattr(second, name) != getattr(first, name):
            return None
    try:
        other = Alternative(second.resource, second.time, min=second.min, max=second.max)
        return replace(first, alternatives=(*first.alternatives, other, *second.alternatives))
    except InputError:
        return None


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


def _disagreement(column: Column, draft: _Draft, first: Cell) -> InputError:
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
