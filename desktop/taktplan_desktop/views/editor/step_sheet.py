"""The editor's sheet of one route's steps. Free of Qt."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from itertools import accumulate
from typing import Any

from taktplan.files.sheets.time_cells import parse_time
from taktplan.files.tables.alternative_cells import alternatives_text
from taktplan.language import tr, tr_count, tr_in
from taktplan.model import Alternative, Kind, Place, Plan, Route, Step
from taktplan.model.editing import edits
from taktplan.model.step import CREW_FIELDS
from taktplan.reports.wording.formatting import bare_time_text
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.views.editor.sheet import (
    ANY_TIME,
    ANY_WINDOW,
    MARKS,
    Group,
    ListSheet,
    SheetColumn,
)
from taktplan_desktop.views.editor.sheet_parts import has_loads, loop_rule, shop_rule, step_times
from taktplan_desktop.wording.values import (
    MACHINES,
    NAME,
    NAMES,
    RATE,
    TICK,
    TIME,
    TIME_OR_NONE,
    optional,
)

_MIN, _MAX = tr_in("shortest time", "Min"), tr_in("longest time", "Max")


class StepSheet(ListSheet):
    """A row for each step of one route."""

    INVITATION = tr("Add a step")
    NEEDED = 2
    PLAIN = Step("resource", Fraction(1))
    # Pasted cells without headings count on this order.
    COLUMNS = (
        SheetColumn(
            "resource", tr("Resource"), tr("The aisle, station or machine that is held."), NAME
        ),
        SheetColumn(
            "time",
            tr("Time"),
            tr("How long a vehicle or one piece takes: 90, 1.5 or 1:30."),
            TIME,
            group=Group.TIMES,
        ),
        loop_rule(
            "min",
            _MIN,
            tr("The shortest time that Solve may choose."),
            ANY_TIME,
            Group.TIMES,
            "range",
        ),
        loop_rule(
            "max",
            _MAX,
            tr("The longest time that Solve may choose."),
            ANY_TIME,
            Group.TIMES,
            "range",
        ),
        shop_rule("min", _MIN, tr("The time in the best case."), ANY_TIME, Group.TIMES, "range"),
        shop_rule("max", _MAX, tr("The time in the worst case."), ANY_TIME, Group.TIMES, "range"),
        loop_rule(
            "window",
            tr("Begins"),
            tr("When the step must begin on each lap, like 30 - 90."),
            ANY_WINDOW,
            Group.TIMES,
            "clock",
        ),
        loop_rule(
            "containers_per_hour",
            tr("Containers/h"),
            tr("What this stop uses. It must fit the route's capacity."),
            optional(RATE),
            Group.CONTAINERS,
            "container",
        ),
        shop_rule(
            "alternatives",
            tr("Other machines"),
            tr(
                "Machines that can do it instead, like Mill 2: 14; Mill 3. "
                "One without a time follows the step's."
            ),
            MACHINES,
            Group.MACHINES,
            "choice",
        ),
        shop_rule(
            "transport",
            tr("Transport"),
            tr("The piece travels or cools, and holds no machine."),
            TIME_OR_NONE,
            Group.AFTER,
            "transport",
        ),
        shop_rule(
            "no_buffer",
            tr("No buffer"),
            tr("The piece blocks its machine until the next takes it."),
            TICK,
            Group.AFTER,
            "no-buffer",
        ),
        shop_rule(
            "no_wait",
            tr("No wait"),
            tr("The next step begins the moment the piece arrives."),
            TICK,
            Group.AFTER,
            "no-wait",
        ),
        shop_rule(
            "max_wait",
            tr("Max wait"),
            tr("The longest that the piece may wait for the next step."),
            ANY_TIME,
            Group.AFTER,
            "max-wait",
        ),
        shop_rule(
            "lot_time",
            tr("Lot time"),
            tr(
                "For a lot of any size, as in an oven. "
                "The time for each piece comes on top, and may be 0."
            ),
            TIME_OR_NONE,
            Group.LOTS,
            "lot",
        ),
        shop_rule(
            "setup",
            tr("Set-up"),
            tr("Needed after another part, unless a changeover is given."),
            TIME_OR_NONE,
            Group.LOTS,
            "set-up",
        ),
        shop_rule(
            "operators",
            tr("Operator"),
            tr("Who loads and unloads, or without such times stays throughout. A; B is either."),
            NAMES,
            Group.PEOPLE,
            "person",
        ),
        shop_rule(
            "load_time",
            tr_in("put on a machine", "Load"),
            tr("Putting a lot on the machine, which then runs alone."),
            TIME_OR_NONE,
            Group.PEOPLE,
            "handling",
        ),
        shop_rule(
            "unload_time",
            tr("Unload"),
            tr("Taking a lot off the machine, which it blocks until then."),
            TIME_OR_NONE,
            Group.PEOPLE,
            "handling",
        ),
        shop_rule(
            "setters",
            tr("Setter"),
            tr("Who does the set-up or changeover before this step."),
            NAMES,
            Group.PEOPLE,
            "person",
        ),
        shop_rule(
            "carriers",
            tr("Carrier"),
            tr("The person, robot or hoist that does the transport."),
            NAMES,
            Group.PEOPLE,
            "person",
        ),
        SheetColumn(
            "total", tr("Total"), tr("The times so far. In a shop: for a lot, with transport.")
        ),
        MARKS,
    )

    def __init__(self, plan: Plan, kind: Kind, route: Route) -> None:
        super().__init__(plan, kind)
        self.route = route
        self._totals = cache(lambda size: list(accumulate(step_times(route, kind, size))))

    @property
    def title(self) -> str:
        return tr("Steps of {route}", route=self.route.name)

    @property
    def items(self) -> Sequence[Step]:
        return self.route.steps

    def title_of(self, rows: Sequence[int]) -> str:
        if len(rows) > 1:
            return tr_count("{count} step", "{count} steps", len(rows))
        if rows[0] >= len(self.items):
            return tr("New step")
        resource = self.items[rows[0]].resource
        return tr("Step {number}: {resource}", number=rows[0] + 1, resource=resource)

    def _peers(self) -> Iterable[Step]:
        # Of all routes, so that the table keeps its shape from one to the next.
        return (step for route in self.plan.routes for step in route.steps)

    def calls_for(self, column: SheetColumn) -> bool:
        return column.field == "containers_per_hour" and has_loads(self.plan)

    def known_names(self, column: SheetColumn) -> Sequence[str]:
        if column.field in CREW_FIELDS:
            return self.plan.operator_names
        return self.plan.machine_names if column.is_words else ()

    def text(self, row: int, column: SheetColumn) -> str:
        if column.form is not MACHINES:
            return super().text(row, column)
        step = self.items[row]
        return "; ".join(
            _name_alone(other)
            if edits.follows(step, other)
            else MACHINES.show((other,), self.plan.notation)
            for other in step.alternatives
        )

    def places(self, rows: Sequence[int]) -> list[Place]:
        return [Place(self.route.name, row) for row in rows if row + 1 < len(self.items)]

    def figure(self, row: int, column: SheetColumn) -> str:
        size = self.as_made.get(self.route.name, self.route).lot_size
        return bare_time_text(self._totals(size)[row], self.plan.notation)

    def selection(self, rows: Sequence[int]) -> Selection:
        return Selection(places=tuple(Place(self.route.name, row) for row in rows))

    def rows_of(self, selection: Selection) -> list[int]:
        own = (place.step for place in selection.places if place.route == self.route.name)
        return [row for row in own if row < len(self.items)]

    def insert(self, row: int) -> Plan:
        if row >= len(self.items):
            return self.plan
        step = Step(tr("New resource"), self.items[row].time or self.items[row].lot_time)
        return edits.insert_steps(self.plan, self.route.name, row, [step])

    def duplicate(self, rows: Sequence[int]) -> Plan:
        copies = [self.items[row] for row in rows]
        return edits.insert_steps(self.plan, self.route.name, max(rows) + 1, copies)

    def remove(self, rows: Sequence[int]) -> Plan:
        return edits.remove_steps(self.plan, self.route.name, set(rows))

    def move(self, rows: Sequence[int], before: int) -> Plan:
        return edits.move_steps(self.plan, self.route.name, set(rows), before)

    def _built(self, row: int, fields: dict[str, Any]) -> Step:
        if written := fields.get("alternatives"):
            step = self._built(row, fields | {"alternatives": ()})
            time_of = partial(parse_time, unit=self.plan.unit)
            return replace(step, alternatives=tuple(w.alternative(step, time_of) for w in written))
        if row < len(self.items):
            return edits.edited_step(self.items[row], **fields)
        return Step(**fields)

    def _spelt(self, rows: Sequence[dict[str, Any]]) -> Iterator[dict[str, Any]]:
        """With operators as first spelt: "robot" is the plan's "Robot", not a second one."""
        known = {name.casefold(): name for name in self.plan.operator_names}
        for fields in rows:
            yield fields | {
                crew: tuple(dict.fromkeys(known.setdefault(n.casefold(), n) for n in fields[crew]))
                for crew in CREW_FIELDS
                if crew in fields
            }

    def _with_fields(self, first: int, rows: Sequence[dict[str, Any]]) -> Plan:
        steps = [self._built(row, fields) for row, fields in enumerate(self._spelt(rows), first)]
        if any("resource" in fields or "alternatives" in fields for fields in rows):
            steps = edits.with_known_spellings(self.plan, steps)
        return edits.replace_steps(self.plan, self.route.name, first, steps)


def _name_alone(machine: Alternative) -> str:
    """Its name as a cell of other machines has it, in quotation marks if need be."""
    return alternatives_text([Alternative(machine.resource, Fraction(1))]).removesuffix(": 1")
