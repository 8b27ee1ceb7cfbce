"""Carrying a result over an edit that leaves the question as it was. Free of Qt."""

from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import replace
from fractions import Fraction

from taktplan.model import Kind, Plan, Project, Result, Route, Schedule, ScheduledRoute, edits
from taktplan.solve import restore


def carried(result: Result, plan: Plan) -> Result | None:
    """The result for a plan that differs only in names, unit, order or switched-off routes."""
    old, new = result.plan.active, plan.active
    twins = tuple(_twins(old, new))
    reordered = old if twins == old.routes else replace(old, routes=twins)
    if not _alike(reordered, new):
        return None
    if result.schedule is None:
        # Its findings name routes and resources, and cannot be made again without a search.
        same_names = (old.routes, old.changeovers) == (new.routes, new.changeovers)
        return replace(result, plan=plan) if same_names else None
    schedule = _renamed(result.schedule, reordered, new, result.options.kind)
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
    if old.routes == new.routes:
        # Under the same names, only the entries that the edit touched can make a difference.
        shared = set(map(id, old.changeovers)).intersection(map(id, new.changeovers))
        return _rules(old) == _rules(new) and _changeovers(old, shared) == _changeovers(new, shared)
    names = _machines(old, new)
    return (
        len(old.machine_names) == len(new.machine_names)
        and all(
            replace(twin, name=route.name, family=route.family) == route
            for twin, route in zip(
                edits.rename_resources(old, names).routes, new.routes, strict=True
            )
        )
        and _rules(old) == _rules(new)
        and _changeovers(old) == _changeovers(new)
    )


def _machines(old: Plan, new: Plan) -> dict[str, str]:
    return dict(zip(old.machine_names, new.machine_names, strict=False))


def _changeovers(plan: Plan, skipped: Container[int] = ()) -> dict[tuple[object, ...], Fraction]:
    """The changeovers that have an effect, with places in the plan instead of names.

    `skipped` holds the ids of those to leave out.
    """
    meanings: dict[str, list[tuple[str, int]]] = defaultdict(list)
    for index, route in enumerate(plan.routes):
        meanings[route.name].append(("part", index))
        meanings[route.family].append(("family", index))
    parts = {name: frozenset(meaning) for name, meaning in meanings.items()}
    machines = {name: index for index, name in enumerate((None, *plan.machine_names))}
    return {
        (machines[each.resource], parts[each.before], parts[each.after]): each.time
        for each in plan.changeovers
        if id(each) not in skipped
        and each.resource in machines
        and each.before in parts
        and each.after in parts
    }


def _times(plan: Plan) -> list[list[Fraction]]:
    return [[step.time for step in route.steps] for route in plan.routes]


def _rules(plan: Plan) -> tuple[object, ...]:
    gaps = {resource.name: resource.gap for resource in plan.resources}
    used = [gaps.get(name, 0) for name in plan.resource_names]
    return plan.effective_time_step, plan.round_cycle, plan.allow_exchanges, used


def _renamed(schedule: Schedule, before: Plan, after: Plan, kind: Kind) -> Schedule:
    copies, machines = {copy.name: copy for copy in schedule.routes}, _machines(before, after)
    return Schedule(
        tuple(
            _following(copies[old], route, new, machines)
            for twin, route in zip(before.routes, after.routes, strict=True)
            for old, new in zip(twin.copy_names(kind), route.copy_names(kind), strict=True)
        )
    )


def _following(
    copy: ScheduledRoute, route: Route, name: str, machines: dict[str, str]
) -> ScheduledRoute:
    steps = tuple(replace(stay, resource=machines[stay.resource]) for stay in copy.steps)
    return replace(copy, name=name, route=route.name, steps=steps)
