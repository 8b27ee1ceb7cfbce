"""What several of the editor's sheets need. Free of Qt."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from taktplan.model import Kind, Plan, Project, Route
from taktplan.model.editing import edits
from taktplan.model.editing.release_edits import release_after_edit
from taktplan_desktop.views.editor.sheet import Group, SheetColumn
from taktplan_desktop.wording.values import ValueFormat


def shop_rule(
    field: str, title: str, tip: str, form: ValueFormat, group: Group, mark: str
) -> SheetColumn:
    """A field in the details of a shop."""
    return SheetColumn(field, title, tip, form, Kind.SHOP, rare=True, group=group, mark=mark)


def loop_rule(
    field: str, title: str, tip: str, form: ValueFormat, group: Group, mark: str
) -> SheetColumn:
    """A field in the details of loops."""
    return replace(shop_rule(field, title, tip, form, group, mark), kind=Kind.LOOPS)


def step_times(route: Route, kind: Kind, lot_size: int | None) -> Iterator[Fraction]:
    """What each step adds to a total. Loops ignore lots, loading and transport."""
    for step in route.steps:
        extras = step.load_time, step.lot_time, step.unload_time, step.transport
        if kind is Kind.SHOP and (lot_size or any(extras)):
            yield sum(extras, (lot_size or 1) * step.time)
        else:
            yield step.time


def following_names(project: Project, plan: Plan) -> Project:
    """The project with this plan, and with its releases under the plan's new names."""
    release = release_after_edit(project.release, project.plan, plan)
    superseded = release_after_edit(project.superseded, project.plan, plan)
    return replace(project, plan=plan, release=release, superseded=superseded)


def following_resources(project: Project, plan: Plan) -> Project:
    """Like `following_names`, and with the graph's positions under the new names too."""
    positions = edits.renamed_positions(project.positions, project.plan, plan)
    return replace(following_names(project, plan), positions=positions)


def has_loads(plan: Plan) -> bool:
    """Whether the plan says what its vehicles carry."""
    return any(r.capacity or any(s.containers_per_hour for s in r.steps) for r in plan.routes)
