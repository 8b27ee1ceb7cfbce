"""Carrying a result over an edit that leaves the question as it was. Free of Qt."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from taktplan.model import Kind, Plan, Project, Result, Route, Schedule, ScheduledRoute, edits
from taktplan.solve import restore


def carried(result: Result, plan: Plan) -> Result | None:
    """The result for a plan that differs only in names, unit, order or switched-off routes."""
    old, new = result.plan.active, plan.active
    twins = _twins(old, new)
    if not _alike(replace(old, routes=tuple(twins)), new):
        return None
    if result.schedule is None:
        # Its findings name routes and resources, and cannot be made again without a search.
        return replace(result, plan=plan) if old.routes == new.routes else None
    schedule = _renamed(result.schedule, twins, new.routes, result.options.kind)
    saved = Project(plan).with_result(replace(result, plan=plan, schedule=schedule)).current
    checked = restore(saved) if saved else None
    return checked if checked and checked.schedule else None


def _twins(old: Plan, new: Plan) -> Sequence[Route]:
    """The old routes in the new order: by name or, if a name has changed, by place."""
    by_name = {route.name: route for route in old.routes}
    if by_name.keys() == {route.name for route in new.routes}:
        return [by_name[route.name] for route in new.routes]
    return old.routes


def _alike(old: Plan, new: Plan) -> bool:
    # Most edits change a time, and are told apart here without building anything.
    if _times(old) != _times(new):
        return False
    names = dict(zip(old.resource_names, new.resource_names, strict=False))
    return (
        len(old.resource_names) == len(new.resource_names)
        and all(
            replace(twin, name=route.name) == route
            for twin, route in zip(
                edits.rename_resources(old, names).routes, new.routes, strict=True
            )
        )
        and _rules(old) == _rules(new)
    )


def _times(plan: Plan) -> list[list[Fraction]]:
    return [[step.time for step in route.steps] for route in plan.routes]


def _rules(plan: Plan) -> tuple[object, ...]:
    gaps = {resource.name: resource.gap for resource in plan.resources}
    used = [gaps.get(name, 0) for name in plan.resource_names]
    return plan.effective_time_step, plan.round_cycle, plan.allow_exchanges, used


def _renamed(
    schedule: Schedule, twins: Sequence[Route], routes: Sequence[Route], kind: Kind
) -> Schedule:
    copies = {copy.name: copy for copy in schedule.routes}
    return Schedule(
        tuple(
            _following(copies[old], route, new)
            for twin, route in zip(twins, routes, strict=True)
            for old, new in zip(twin.copy_names(kind), route.copy_names(kind), strict=True)
        )
    )


def _following(copy: ScheduledRoute, route: Route, name: str) -> ScheduledRoute:
    pairs = zip(copy.steps, route.steps, strict=True)
    steps = tuple(replace(stay, resource=step.resource) for stay, step in pairs)
    return replace(copy, name=name, route=route.name, steps=steps)
