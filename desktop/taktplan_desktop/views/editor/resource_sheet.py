"""The editor's sheet of resources. Free of Qt."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from taktplan.language import tr, tr_count
from taktplan.model import InputError, Kind, Plan, Project, Resource
from taktplan.model.editing import edits
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.views.editor.sheet import TIME_OR_ZERO, Group, Sheet, SheetColumn
from taktplan_desktop.views.editor.sheet_parts import following_resources, loop_rule, shop_rule
from taktplan_desktop.wording.values import COUNT, NAME, natural_order, optional


class ResourceSheet(Sheet):
    """A row for each resource that a step uses, or in a shop may use."""

    RENAMES = True
    PLAIN = Resource("resource")
    COLUMNS = (
        SheetColumn("name", tr("Resource"), tr("A new name here is used in every route."), NAME),
        SheetColumn(
            "gap",
            tr("Safety gap"),
            tr("The least time between one vehicle leaving and the next arriving."),
            TIME_OR_ZERO,
            Kind.LOOPS,
            group=Group.SHARING,
            mark="range",
        ),
        shop_rule(
            "places",
            tr("Places"),
            tr("How many lots it holds at once, as an oven or a rack does."),
            optional(COUNT, 1),
            Group.SHARING,
            "rack",
        ),
        loop_rule(
            "places",
            tr("Places"),
            tr("How many vehicles can stand there at once. Each visit keeps to one place."),
            optional(COUNT, 1),
            Group.SHARING,
            "rack",
        ),
        SheetColumn("routes", tr("Routes"), tr("How many routes use it.")),
    )

    @property
    def title(self) -> str:
        return tr("Rename here to rename everywhere")

    def title_of(self, rows: Sequence[int]) -> str:
        if len(rows) <= 1:
            return self.items[rows[0]].name if rows else tr("Select a resource.")
        return tr_count("{count} resource", "{count} resources", len(rows))

    def _keeps_in_sight(self, column: SheetColumn) -> bool:
        return not column.rare or self.is_set(range(len(self.items)), column)

    def calls_for(self, column: SheetColumn) -> bool:
        return True

    @cached_property
    def items(self) -> Sequence[Resource]:
        settings = {resource.name: resource for resource in self.plan.resources}
        used = self.plan.machine_names if self.kind is Kind.SHOP else self.plan.resource_names
        names = sorted(used, key=natural_order)
        return [settings.get(name) or Resource(name) for name in names]

    @cached_property
    def _users(self) -> dict[str, set[str]]:
        users = defaultdict(set)
        for route in self.plan.routes:
            for step in route.steps:
                for stay in step.choices if self.kind is Kind.SHOP else (step,):
                    users[stay.resource].add(route.name)
        return users

    def figure(self, row: int, column: SheetColumn) -> str:
        return str(len(self._users[self.items[row].name]))

    def selection(self, rows: Sequence[int]) -> Selection:
        return Selection(resources=tuple(self.items[row].name for row in rows))

    def rows_of(self, selection: Selection) -> list[int]:
        names = set(selection.resources)
        return [row for row, resource in enumerate(self.items) if resource.name in names]

    def project_with(self, project: Project, plan: Plan) -> Project:
        return following_resources(project, plan)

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
            plan = edits.set_places(edits.set_gap(plan, name, resource.gap), name, resource.places)
        typed = {old: new.name for old, new in changed.items() if new.name != old}
        names = edits.known_spellings(plan, typed.values(), apart_from=typed)
        return edits.rename_resources(plan, dict(zip(typed, names, strict=True)))
