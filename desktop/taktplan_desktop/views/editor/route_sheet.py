"""The editor's sheet of routes. Free of Qt."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, reduce
from typing import Any

from taktplan.language import tr, tr_count, tr_in
from taktplan.model import InputError, Kind, Place, Plan, Project, Route, Step
from taktplan.model.editing import edits
from taktplan.model.validation.changeover_names import ChangeoverNames
from taktplan.reports.wording.formatting import bare_time_text
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.views.editor.sheet import ANY_TIME, MARKS, Group, ListSheet, SheetColumn
from taktplan_desktop.views.editor.sheet_parts import (
    following_names,
    has_loads,
    loop_rule,
    shop_rule,
    step_times,
)
from taktplan_desktop.wording.routes import has_ranges, new_route_name
from taktplan_desktop.wording.values import (
    COUNT,
    NAME,
    TICK,
    optional,
)


def _stop_text(route: Route, index: int | None) -> str:
    """A step by its resource, or by its number where that name would mean another step."""
    if index is None:
        return ""
    name = route.steps[index].resource
    return name if _stop_index(route.steps, name) == index else f"#{index + 1}"


def _stop_index(steps: Sequence[Step], text: str) -> int | None:
    """The step with this number, or the last one on this resource."""
    if not text:
        return None
    known = {mark + str(index + 1): index for index in range(len(steps)) for mark in ("", "#")}
    known |= {step.resource.casefold(): index for index, step in enumerate(steps)}
    if text.casefold() not in known:
        words = tr('The route has no stop "{text}". Type the name or number of one.', text=text)
        raise InputError(words)
    return known[text.casefold()]


class RouteSheet(ListSheet):
    """A row for each route."""

    RENAMES = True
    INVITATION = tr("Add a route")
    PLAIN = Route("route", ())
    COLUMNS = (
        SheetColumn("name", tr("Route"), tr("Untick a route to plan without it."), NAME),
        SheetColumn(
            "quantity",
            tr("Pieces"),
            tr("How many pieces, or lots of them, are made in each cycle."),
            optional(COUNT, 1),
            Kind.SHOP,
            group=Group.DEMAND,
        ),
        shop_rule(
            "family",
            tr("Family"),
            tr("Parts of one family, such as a colour, share their changeover times."),
            NAME,
            Group.FAMILY,
            "family",
        ),
        shop_rule(
            "lot_size",
            tr("Lot size"),
            tr("The pieces on one pallet. If empty: one, or what the demand needs."),
            optional(COUNT),
            Group.DEMAND,
            "lot",
        ),
        shop_rule(
            "demand",
            tr("Demand"),
            tr("The pieces needed in the working time (see Plan settings)."),
            optional(COUNT),
            Group.DEMAND,
            "container",
        ),
        loop_rule(
            "vehicles",
            tr("Vehicles"),
            tr("How many vehicles follow the route, evenly spaced."),
            optional(COUNT, 1),
            Group.VEHICLES,
            "transport",
        ),
        loop_rule(
            "start",
            tr_in("moment", "Start"),
            tr("Pins the first step's start. If empty, the best is chosen."),
            ANY_TIME,
            Group.LAP,
            "pin",
        ),
        loop_rule(
            "cycle_time",
            tr("Cycle"),
            tr("Each lap must take exactly this long."),
            ANY_TIME,
            Group.LAP,
            "clock",
        ),
        replace(
            loop_rule(
                "home",
                tr_in("stop of a route", "Home"),
                tr("The stop for breaks and the ends of shifts: its name or number."),
                NAME,
                Group.VEHICLES,
                "home",
            ),
            why_chosen=tr("The last stop that no other route uses. Type another to change it."),
        ),
        loop_rule(
            "capacity",
            tr("Capacity"),
            tr("The containers that one vehicle takes on a lap."),
            optional(COUNT),
            Group.VEHICLES,
            "container",
        ),
        loop_rule(
            "frozen",
            tr("Frozen"),
            tr("Solve leaves the route as it is released, or else as it runs now."),
            TICK,
            Group.LAP,
            "frozen",
        ),
        SheetColumn(
            "total", tr("Total"), tr("The sum of the times. In a shop: for a lot, with transport.")
        ),
        SheetColumn(
            "lap",
            tr("Lap"),
            tr("What a lap takes in the timetable, with the times as fitted."),
            kind=Kind.LOOPS,
            rare=True,
        ),
        MARKS,
    )

    def __init__(
        self, plan: Plan, kind: Kind, *, for_demand: bool = False, released: bool = False
    ) -> None:
        super().__init__(plan, kind)
        self.for_demand, self.released = for_demand, released
        self._total = cache(
            lambda row, size: sum(step_times(self.items[row], kind, size), Fraction(0))
        )

    @property
    def title(self) -> str:
        return tr("Vehicles' routes") if self.kind is Kind.LOOPS else tr("Parts' routes")

    def title_of(self, rows: Sequence[int]) -> str:
        if len(rows) > 1:
            return tr_count("{count} route", "{count} routes", len(rows))
        return self.items[rows[0]].name if rows[0] < len(self.items) else tr("New route")

    @property
    def items(self) -> Sequence[Route]:
        return self.plan.routes

    def heading(self, column: SheetColumn) -> str:
        if column.field == "quantity" and (self.for_demand or any(r.lot_size for r in self.items)):
            return tr("Lots")
        # Beside the lots and the demand, there is room for an icon but not for a word.
        return "" if column is MARKS and self.for_demand else super().heading(column)

    def text(self, row: int, column: SheetColumn) -> str:
        route = self.items[row]
        return (
            _stop_text(route, route.home) if column.field == "home" else super().text(row, column)
        )

    def chosen(self, row: int, column: SheetColumn) -> str:
        route = self.items[row]
        if column.field == "home" and route.home is None and route.enabled:
            return _stop_text(route, self.plan.home_of(route))
        made, left_open = self.as_made.get(route.name), "quantity" if route.lot_size else "lot_size"
        return str(getattr(made, left_open)) if made and column.field == left_open else ""

    def _keeps_in_sight(self, column: SheetColumn) -> bool:
        match column.field:
            case "lot_size" | "demand":
                return self.for_demand
            case "quantity" | "total" if self.for_demand:
                # There is room for only one of them, and mostly each part is one lot.
                has_lots = any(route.lot_size or route.quantity > 1 for route in self.items)
                return has_lots == (column.field == "quantity")
            case "frozen":
                return self.released
            case "lap":
                return has_ranges(self.plan)
        return not column.rare

    def calls_for(self, column: SheetColumn) -> bool:
        return column.field == "capacity" and has_loads(self.plan)

    def known_names(self, column: SheetColumn) -> Sequence[str]:
        return ChangeoverNames(self.plan).families if column.field == "family" else ()

    def project_with(self, project: Project, plan: Plan) -> Project:
        return following_names(project, plan)

    def figure(self, row: int, column: SheetColumn) -> str:
        route = self.items[row]
        if column.field == "lap":
            return (
                bare_time_text(lap, self.plan.notation)
                if (lap := self.laps.get(route.name))
                else ""
            )
        total = self._total(row, self.as_made.get(route.name, route).lot_size)
        return bare_time_text(total, self.plan.notation) if route.steps else tr("no steps")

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

    def places(self, rows: Sequence[int]) -> list[Place]:
        routes = (self.items[row] for row in rows)
        return [Place(route.name, step) for route in routes for step in range(len(route.steps) - 1)]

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
        if "home" in fields:
            steps = self.items[row].steps if row < len(self.items) else ()
            fields = fields | {"home": _stop_index(steps, fields["home"])}
        if row < len(self.items):
            return replace(self.items[row], **fields)
        return Route(steps=(), **fields)

    def _with_fields(self, first: int, rows: Sequence[dict[str, Any]]) -> Plan:
        typed = {row: each["family"] for row, each in enumerate(rows, first) if "family" in each}
        spelt = {row: {"family": f} for row, f in edits.known_families(self.plan, typed).items()}
        routes = [
            self._built(row, each | spelt.get(row, {})) for row, each in enumerate(rows, first)
        ]
        return edits.replace_routes(self.plan, first, routes)
