"""The three sheets of the editor: routes, one route's steps, and resources. Free of Qt."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property, reduce
from itertools import accumulate
from typing import Any

from taktplan.model import InputError, Kind, Place, Plan, Project, Resource, Route, Step, edits
from taktplan.reports.words import time_text
from taktplan_desktop.cells import COUNT, NAME, TIME, WINDOW, natural_order, optional
from taktplan_desktop.editor.sheet import Column, ListSheet, Sheet
from taktplan_desktop.language import tr
from taktplan_desktop.routes import new_route_name
from taktplan_desktop.selection import Selection

_ANY_TIME = optional(TIME)


class RouteSheet(ListSheet):
    """A row for each route."""

    INVITATION = tr("Type to add a route")
    COLUMNS = (
        Column("name", tr("Route"), tr("Untick a route to plan without it."), NAME),
        Column(
            "quantity",
            tr("Pieces"),
            tr("How many are made in each cycle."),
            optional(COUNT, 1),
            Kind.SHOP,
        ),
        Column(
            "vehicles",
            tr("Vehicles"),
            tr("How many vehicles follow the route, evenly spaced."),
            optional(COUNT, 1),
            Kind.LOOPS,
            rare=True,
        ),
        Column(
            "start",
            tr("Start"),
            tr("Pins the start of the first step. If empty, the best start is chosen."),
            _ANY_TIME,
            Kind.LOOPS,
            rare=True,
        ),
        Column(
            "cycle_time",
            tr("Cycle"),
            tr("A fixed cycle time: each lap must take exactly this long."),
            _ANY_TIME,
            Kind.LOOPS,
            rare=True,
        ),
        Column("total", tr("Total"), tr("The sum of the route's times.")),
    )

    def __init__(self, plan: Plan, kind: Kind) -> None:
        super().__init__(plan, kind)
        self._total = cache(lambda row: sum((s.time for s in self.items[row].steps), Fraction(0)))

    @property
    def title(self) -> str:
        return tr("Vehicles' routes") if self.kind is Kind.LOOPS else tr("Parts' routes")

    @property
    def items(self) -> Sequence[Route]:
        return self.plan.routes

    def figure(self, row: int, column: Column) -> str:
        total = self._total(row)
        return time_text(total, self.plan.unit) if total else tr("no steps")

    def selection(self, rows: Sequence[int]) -> Selection:
        return Selection(routes=self._names(rows))

    def rows_of(self, selection: Selection) -> list[int]:
        names = {selection.route} if selection.places else set(selection.routes)
        return [row for row, route in enumerate(self.items) if route.name in names]

    def switch(self, row: int, *, on: bool) -> Plan:
        """The plan with a route switched on or off."""
        return self._with_fields(row, [{"enabled": on}])

    def whole_rows(self, rows: Sequence[int]) -> list[list[str]] | None:
        return None if any(self.items[row].steps for row in rows) else super().whole_rows(rows)

    def insertion_row(self, cursor: int) -> int:
        # At the end, so that the other routes keep their colours.
        return len(self.items)

    def insert(self, row: int) -> Plan:
        return edits.add_route(self.plan, Route(new_route_name(self.plan, self.kind), ()))

    def duplicate(self, rows: Sequence[int]) -> Plan:
        return reduce(edits.duplicate_route, self._names(rows), self.plan)

    def remove(self, rows: Sequence[int]) -> Plan:
        return edits.remove_routes(self.plan, set(self._names(rows)))

    def move(self, rows: Sequence[int], before: int) -> Plan:
        return edits.move_routes(self.plan, self._names(rows), before)

    def _names(self, rows: Sequence[int]) -> tuple[str, ...]:
        return tuple(self.items[row].name for row in rows)

    def _built(self, row: int, fields: dict[str, Any]) -> Route:
        if row < len(self.items):
            return replace(self.items[row], **fields)
        return Route(steps=(), **fields)

    def _with_fields(self, first: int, rows: Sequence[dict[str, Any]]) -> Plan:
        routes = [self._built(row, fields) for row, fields in enumerate(rows, first)]
        return edits.replace_routes(self.plan, first, routes)


class StepSheet(ListSheet):
    """A row for each step of one route."""

    INVITATION = tr("Type to add a step")
    NEEDED = 2
    COLUMNS = (
        Column("resource", tr("Resource"), tr("The aisle, station or machine that is held."), NAME),
        Column("time", tr("Time"), tr("How long it is held: 90, 1.5 or 1:30."), TIME),
        Column(
            "min",
            tr("Min"),
            tr("Loops: the shortest time that may be chosen. Shop: the best case."),
            _ANY_TIME,
            rare=True,
        ),
        Column(
            "max",
            tr("Max"),
            tr("Loops: the longest time that may be chosen. Shop: the worst case."),
            _ANY_TIME,
            rare=True,
        ),
        Column(
            "window",
            tr("Begins"),
            tr("When the step must begin on each lap, like 30 - 90."),
            optional(WINDOW),
            Kind.LOOPS,
            rare=True,
        ),
        Column("total", tr("Total"), tr("The sum of the times up to this step.")),
    )

    def __init__(self, plan: Plan, kind: Kind, route: Route) -> None:
        super().__init__(plan, kind)
        self.route = route

    @property
    def title(self) -> str:
        return tr("Steps of {route}", route=self.route.name)

    @property
    def items(self) -> Sequence[Step]:
        return self.route.steps

    @cached_property
    def _totals(self) -> list[Fraction]:
        return list(accumulate(step.time for step in self.items))

    def figure(self, row: int, column: Column) -> str:
        return time_text(self._totals[row], self.plan.unit)

    def selection(self, rows: Sequence[int]) -> Selection:
        return Selection(places=tuple(Place(self.route.name, row) for row in rows))

    def rows_of(self, selection: Selection) -> list[int]:
        own = (place.step for place in selection.places if place.route == self.route.name)
        return [row for row in own if row < len(self.items)]

    def insert(self, row: int) -> Plan:
        if row >= len(self.items):
            return self.plan
        step = Step(tr("New resource"), self.items[row].time)
        return edits.insert_steps(self.plan, self.route.name, row, [step])

    def duplicate(self, rows: Sequence[int]) -> Plan:
        copies = [self.items[row] for row in rows]
        return edits.insert_steps(self.plan, self.route.name, max(rows) + 1, copies)

    def remove(self, rows: Sequence[int]) -> Plan:
        return edits.remove_steps(self.plan, self.route.name, set(rows))

    def move(self, rows: Sequence[int], before: int) -> Plan:
        return edits.move_steps(self.plan, self.route.name, set(rows), before)

    def _built(self, row: int, fields: dict[str, Any]) -> Step:
        return replace(self.items[row], **fields) if row < len(self.items) else Step(**fields)

    def _with_fields(self, first: int, rows: Sequence[dict[str, Any]]) -> Plan:
        steps = [self._built(row, fields) for row, fields in enumerate(rows, first)]
        if any("resource" in fields for fields in rows):
            names = edits.known_spellings(self.plan, [step.resource for step in steps])
            steps = [replace(step, resource=name) for step, name in zip(steps, names, strict=True)]
        return edits.replace_steps(self.plan, self.route.name, first, steps)


class ResourceSheet(Sheet):
    """A row for each resource that a step uses."""

    COLUMNS = (
        Column("name", tr("Resource"), tr("A new name here is used in every route."), NAME),
        Column(
            "gap",
            tr("Safety gap"),
            tr("The least time between one vehicle leaving and the next arriving."),
            optional(TIME, Fraction(0)),
            Kind.LOOPS,
        ),
        Column("routes", tr("Routes"), tr("How many routes use it.")),
    )

    @property
    def title(self) -> str:
        return tr("Rename here to rename everywhere")

    @cached_property
    def items(self) -> Sequence[Resource]:
        settings = {resource.name: resource for resource in self.plan.resources}
        names = sorted(self.plan.resource_names, key=natural_order)
        return [settings.get(name) or Resource(name) for name in names]

    @cached_property
    def _users(self) -> dict[str, set[str]]:
        users = defaultdict(set)
        for route in self.plan.routes:
            for step in route.steps:
                users[step.resource].add(route.name)
        return users

    def figure(self, row: int, column: Column) -> str:
        return str(len(self._users[self.items[row].name]))

    def selection(self, rows: Sequence[int]) -> Selection:
        return Selection(resources=tuple(self.items[row].name for row in rows))

    def rows_of(self, selection: Selection) -> list[int]:
        names = set(selection.resources)
        return [row for row, resource in enumerate(self.items) if resource.name in names]

    def project_with(self, project: Project, plan: Plan) -> Project:
        positions = edits.renamed_positions(project.positions, self.plan, plan)
        return replace(project, plan=plan, positions=positions)

    def _built(self, row: int, fields: dict[str, Any]) -> Resource:
        if row >= len(self.items):
            raise InputError(tr("A resource is added by using it in a step."))
        return replace(self.items[row], **fields)

    def _with_fields(self, first: int, rows: Sequence[dict[str, Any]]) -> Plan:
        changed = {
            self.items[row].name: self._built(row, fields) for row, fields in enumerate(rows, first)
        }
        plan = self.plan
        for name, resource in changed.items():
            plan = edits.set_gap(plan, name, resource.gap)
        typed = {old: new.name for old, new in changed.items() if new.name != old}
        names = edits.known_spellings(plan, typed.values(), apart_from=typed)
        return edits.rename_resources(plan, dict(zip(typed, names, strict=True)))
