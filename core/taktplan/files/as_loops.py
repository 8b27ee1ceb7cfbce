"""A table may give a step no time. That means something in a shop, and nothing in a loop."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from taktplan.files.project.project_file import SUFFIX
from taktplan.files.sheets.sheet import quoted
from taktplan.language import tr, tr_count
from taktplan.model import Plan, Project, Route


def as_loops(plan: Plan, tell: Callable[[str], None] | None = None) -> Plan:
    """The plan without its steps of no time, and without the routes that have no others."""
    idle = [(route, step) for route in plan.routes for step in route.steps if step.takes_no_time]
    if not idle:
        return plan
    if tell:
        (route, step), more = idle[0], len(idle) - 1
        names = {"route": quoted(route.name), "resource": quoted(step.resource)}
        tell(
            tr_count(
                "a loop has no steps of no time. Left out: {route} on {resource}, and {count} "
                "more.",
                "a loop has no steps of no time. Left out: {route} on {resource}, and {count} "
                "more.",
                more,
                **names,
            )
            if more
            else tr("a loop has no steps of no time. Left out: {route} on {resource}.", **names)
        )
    return replace(plan, routes=tuple(r for r in map(_with_time, plan.routes) if r.steps))


def _with_time(route: Route) -> Route:
    kept = [index for index, step in enumerate(route.steps) if not step.takes_no_time]
    home = next((new for new, old in enumerate(kept) if old == route.home), None)
    return replace(route, steps=tuple(route.steps[index] for index in kept), home=home)


def for_loops(project: Project, path: Path, tell: Callable[[str], None]) -> Project:
    """What a file gives when it is solved as loops. A project stays as it was saved."""
    if path.suffix.lower() == SUFFIX:
        return project
    return replace(project, plan=as_loops(project.plan, lambda note: tell(f"{path}: {note}")))
