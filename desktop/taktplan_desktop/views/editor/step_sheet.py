"""The editor's sheet of one route's steps. Free of Qt."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property, partial
from itertools import accumulate
from operator import attrgetter
from typing import Any

from taktplan.files.sheets.time_cells import parse_time
from taktplan.language import tr
from taktplan.model import Kind, Place, Plan, Route, Step
from taktplan.model.editing import edits
from taktplan.model.step import CREW_FIELDS
from taktplan.reports.wording.formatting import bare_time_text
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.views.editor.sheet import ListSheet, SheetColumn
from taktplan_desktop.views.editor.sheet_parts import (
    ANY_TIME,
    floor_column,
    has_loads,
    step_times,
)
from taktplan_desktop.wording.values import (
    MACHINES,
    NAME,
    NAMES,
    RATE,
    TICK,
    TIME,
    TIME_OR_NONE,
    WINDOW,
    optional,
)

_PLAIN_STEP = Step("resource", Fraction(1))


class StepSheet(ListSheet):
    """A row for each step of one route."""

    INVITATION = tr("Type to add a step")
    NEEDED = 2
    COLUMNS = (
        SheetColumn(
            "resource", tr("Resource"), tr("The aisle, station or machine that is held."), NAME
        ),
        SheetColumn(
            "time", tr("Time"), tr("How long a vehicle or one piece takes: 90, 1.5 or 1:30."), TIME
        ),
        SheetColumn(
            "min",
            tr("Min"),
            tr("Loops: the shortest time that may be chosen. Shop: the best case."),
            ANY_TIME,
            rare=True,
        ),
        SheetColumn(
            "max",
            tr("Max"),
            tr("Loops: the longest time that may be chosen. Shop: the worst case."),
            ANY_TIME,
            rare=True,
        ),
        SheetColumn(
            "window",
            tr("Begins"),
            tr("When the step must begin on each lap, like 30 - 90."),
            optional(WINDOW),
            Kind.LOOPS,
            rare=True,
        ),
        SheetColumn(
            "containers_per_hour",
            tr("Containers/h"),
            tr("The containers an hour that this stop uses. They must fit the route's capacity."),
            optional(RATE),
            Kind.LOOPS,
            rare=True,
        ),
        floor_column(
            "alternatives",
            tr("Other machines"),
            tr(
                "Machines that can do this step instead, each in its own time:\n"
                "Mill 2: 14; Mill 3: 15\n"
                "A machine without a time gets the step's. Solve chooses one for each piece."
            ),
            MACHINES,
        ),
        floor_column(
            "transport",
            tr("Transport"),
            tr(
                "The time after this step in which the piece travels or cools.\n"
                "It stays on its pallet, and holds no machine."
            ),
            TIME_OR_NONE,
        ),
        floor_column(
            "no_buffer",
            tr("No buffer"),
            tr(
                "There is nowhere to put the piece after this step,\n"
                "so it blocks its machine until the next one can take it."
            ),
            TICK,
        ),
        floor_column(
            "no_wait",
            tr("No wait"),
            tr(
                "The piece must not wait after this step, as when it is hot or wet:\n"
                "the next step begins the moment it arrives."
            ),
            TICK,
        ),
        floor_column(
            "max_wait",
            tr("Max wait"),
            tr(
                "The next step begins at most this long after the piece arrives.\n"
                "With no buffer, that is extra time in the bath or oven. Empty is no limit."
            ),
            ANY_TIME,
        ),
        floor_column(
            "lot_time",
            tr("Lot time"),
            tr(
                "The time for a lot whatever its size, as in an oven.\n"
                "The time for each piece comes on top, and may then be 0."
            ),
            TIME_OR_NONE,
        ),
        floor_column(
            "setup",
            tr("Set-up"),
            tr(
                "The changeover before this step whenever the machine last had another part.\n"
                "A time under Plan, Changeovers goes before it."
            ),
            TIME_OR_NONE,
        ),
        floor_column(
            "operators",
            tr("Operator"),
            tr("Who loads and unloads, or without such times stays throughout. A; B is either."),
            NAMES,
        ),
        floor_column(
            "load_time",
            tr("Load"),
            tr("The time to put a lot on the machine, which then runs by itself."),
            TIME_OR_NONE,
        ),
        floor_column(
            "unload_time",
            tr("Unload"),
            tr("The time to take a lot off the machine, which it blocks until then."),
            TIME_OR_NONE,
        ),
        floor_column(
            "setters",
            tr("Setter"),
            tr("Who does the set-up or changeover before this step. A; B is either."),
            NAMES,
        ),
        floor_column(
            "carriers",
            tr("Carrier"),
            tr("The person, robot or hoist that does the transport after this step."),
            NAMES,
        ),
        SheetColumn(
            "total", tr("Total"), tr("The times so far. In a shop: for a lot, with transport.")
        ),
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

    def uses(self, column: SheetColumn) -> bool:
        if column.field == "containers_per_hour":
            return has_loads(self.plan)
        if not column.floor:
            return super().uses(column)
        if column.field in ("load_time", "unload_time") and self._is_tended:
            return True  # Without these times an operator stays throughout, which is easily missed.
        # In any route, so that the table keeps its shape from one route to the next.
        plan, value = self.plan, attrgetter(column.field)
        steps, unset = (step for route in plan.routes for step in route.steps), value(_PLAIN_STEP)
        return plan.has_shop_settings and any(value(step) != unset for step in steps)

    @cached_property
    def _is_tended(self) -> bool:
        return any(step.operators for route in self.plan.routes for step in route.steps)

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
        return replace(self.items[row], **fields) if row < len(self.items) else Step(**fields)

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
