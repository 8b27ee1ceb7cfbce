"""Whether a result still stands after its plan was edited.

The plans are compared field by field. Only what is named here is left out or compared in another
form, so a new field makes a result stale until somebody shows that it does not matter.
"""

from collections import defaultdict
from collections.abc import Callable, Container, Sequence
from dataclasses import fields, replace
from functools import cache
from operator import attrgetter

from taktplan.model import (
    Kind,
    Plan,
    Project,
    Resource,
    Result,
    Route,
    Schedule,
    ScheduledRoute,
    Status,
    Step,
)
from taktplan.model.demand import lot_plan
from taktplan.model.editing.release_edits import release_after_edit
from taktplan.model.step import CREW_FIELDS
from taktplan.solve.verification import restore


def result_after_edit(result: Result, plan: Plan) -> Result | None:
    """The result for a plan that differs only in names, unit, order or switched-off routes.

    It also outlasts a new home or a freeze. Its release follows the new names.
    """
    old, new = result.plan.active, plan.active
    twins = tuple(_twins(old, new))
    reordered = old if twins == old.routes else replace(old, routes=twins)
    if not _same_but_for_names(reordered, new):
        return None
    if result.schedule is None:
        # Its findings name routes and resources, and cannot be made again without a search.
        same_names = (old.routes, old.changeovers) == (new.routes, new.changeovers)
        return replace(result, plan=plan) if same_names else None
    if cycles := result.cycles:
        reordered, new = lot_plan(reordered, cycles), lot_plan(new, cycles)
    schedule = _renamed(result.schedule, reordered, new, result.options.kind)
    release = release_after_edit(result.release, result.plan, plan)
    result = replace(result, plan=plan, schedule=schedule, release=release)
    if any(a.frozen and not b.frozen for a, b in zip(twins, new.routes, strict=True)):
        # A route that is free again may allow a better timetable.
        result = replace(result, status=Status.FEASIBLE, lower_bound=None, upper_bound=None)
    saved = Project(plan).with_result(result).current
    checked = restore(saved, released=release) if saved else None
    return checked if checked and checked.schedule else None


def _twins(old: Plan, new: Plan) -> Sequence[Route]:
    """The old routes in the new order: by name or, if a name has changed, by place."""
    by_name = {route.name: route for route in old.routes}
    if by_name.keys() == {route.name for route in new.routes}:
        return [by_name[route.name] for route in new.routes]
    return old.routes


def _same_but_for_names(old: Plan, new: Plan) -> bool:
    shared: set[int] = set()
    if old.routes == new.routes:
        # Under the same names, only the changeovers that the edit touched can make a difference.
        shared = set(map(id, old.changeovers)).intersection(map(id, new.changeovers))
    elif _routes(old) != _routes(new):
        return False
    return _rules(old) == _rules(new) and _changeovers(old, shared) == _changeovers(new, shared)


def _names(plan: Plan) -> tuple[str, ...]:
    return *plan.machine_names, *plan.operator_names


def _routes(plan: Plan) -> list[object]:
    """The routes with numbers for names. A family counts only through its changeovers."""
    numbers = {name: number for number, name in enumerate(_names(plan))}

    def ways(step: Step) -> list[object]:
        own = _without(step, "resource", "alternatives", *CREW_FIELDS)
        others = [(numbers[s.resource], _without(s, "resource")) for s in step.alternatives]
        crews = [[numbers[name] for name in getattr(step, field)] for field in CREW_FIELDS]
        return [numbers[step.resource], own, others, crews]

    return [
        (_without(route, "name", "family", "steps", "home", "frozen"), [*map(ways, route.steps)])
        for route in plan.routes
    ]


def _rules(plan: Plan) -> tuple[object, ...]:
    """The settings of the plan, and of the resources that are in use."""
    given = {resource.name: resource for resource in plan.resources}
    used = [_without(given.get(name) or Resource(name), "name") for name in plan.machine_names]
    numbers = {name: number for number, name in enumerate((None, *_names(plan)))}
    walks = {
        tuple(map(numbers.get, walk.key)): _without(walk, "operator", "origin", "destination")
        for walk in plan.walks
        if walk.operator in numbers
    }
    tables = "routes", "resources", "changeovers", "walks"
    own = _without(plan, "name", "unit", "clock_notation", "period", "time_step", *tables)
    return own, plan.effective_time_step, used, walks


def _changeovers(plan: Plan, skipped: Container[int]) -> dict[tuple[object, ...], object]:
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
        (machines[each.resource], parts[each.before], parts[each.after]): _without(
            each, "resource", "before", "after"
        )
        for each in plan.changeovers
        if id(each) not in skipped
        and each.resource in machines
        and each.before in parts
        and each.after in parts
    }


def _without(value: object, *names: str) -> object:
    """The values of all other fields."""
    kind: type = type(value)
    return _getter(kind, names)(value)


@cache
def _getter(kind: type, skipped: tuple[str, ...]) -> Callable[[object], object]:
    return attrgetter(*(field.name for field in fields(kind) if field.name not in skipped))


def _renamed(schedule: Schedule, before: Plan, after: Plan, kind: Kind) -> Schedule:
    copies = {copy.name: copy for copy in schedule.routes}
    names = dict(zip(_names(before), _names(after), strict=True))
    return Schedule(
        tuple(
            _following(copies[old], route, new, names)
            for twin, route in zip(before.routes, after.routes, strict=True)
            for old, new in zip(twin.copy_names(kind), route.copy_names(kind), strict=True)
        )
    )


def _following(
    copy: ScheduledRoute, route: Route, name: str, names: dict[str, str]
) -> ScheduledRoute:
    steps = tuple(
        replace(
            stay,
            resource=names[stay.resource],
            tasks=tuple(replace(task, operator=names[task.operator]) for task in stay.tasks),
        )
        for stay in copy.steps
    )
    return replace(copy, name=name, route=route.name, steps=steps)
