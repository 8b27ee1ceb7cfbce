"""Edits of a plan. Each returns a new plan, or raises InputError and changes nothing.

Routes are addressed by name and steps by their index, as in a `Place`. What an edit does not
touch stays the same object, so keeping every version for undo costs little.
"""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import count
from typing import TypeVar

from taktplan.model.errors import InputError
from taktplan.model.plan import Plan, Resource, Route
from taktplan.model.project import Position
from taktplan.model.step import Step

T = TypeVar("T")


def route_index(plan: Plan, name: str) -> int:
    """Where the route stands in the plan."""
    for index, route in enumerate(plan.routes):
        if route.name == name:
            return index
    raise InputError(f'The plan has no route "{name}".')


def route_named(plan: Plan, name: str) -> Route:
    """The route with this name."""
    return plan.routes[route_index(plan, name)]


def free_route_name(plan: Plan, like: str) -> str:
    """The next unused name in a series: after "Train 1" comes "Train 2", after "Gear" "Gear 2"."""
    taken = {route.name for route in plan.routes}
    if like not in taken:
        return like
    numbered = re.fullmatch(r"(.*?)(\d{1,9})", like)
    stem, digits = numbered.groups() if numbered else (f"{like} ", "1")
    names = (f"{stem}{number:0{len(digits)}}" for number in count(int(digits) + 1))
    return next(name for name in names if name not in taken)


def add_route(plan: Plan, route: Route) -> Plan:
    """Put a route at the end."""
    return replace(plan, routes=(*plan.routes, route))


def replace_route(plan: Plan, name: str, route: Route) -> Plan:
    """Put another route in this one's place: renamed, switched off, or with other settings."""
    return replace_routes(plan, route_index(plan, name), [route])


def replace_routes(plan: Plan, first: int, routes: Sequence[Route]) -> Plan:
    """Overwrite routes from the index `first` on. The plan grows if they reach past its end."""
    return replace(plan, routes=_spliced(plan.routes, first, len(routes), routes))


def duplicate_route(plan: Plan, name: str) -> Plan:
    """Put a copy after the route. It has no pin, because two cannot start in one place at once."""
    index = route_index(plan, name)
    copy = replace(plan.routes[index], name=free_route_name(plan, name), start=None)
    return replace(plan, routes=_spliced(plan.routes, index + 1, 0, [copy]))


def remove_routes(plan: Plan, names: Collection[str]) -> Plan:
    """Take routes out."""
    return replace(plan, routes=tuple(route for route in plan.routes if route.name not in names))


def move_routes(plan: Plan, names: Iterable[str], before: int) -> Plan:
    """Gather routes in front of the one that now has the index `before`."""
    indexes = {route_index(plan, name) for name in names}
    return replace(plan, routes=_moved(plan.routes, indexes, before))


def insert_steps(plan: Plan, route: str, before: int, steps: Sequence[Step]) -> Plan:
    """Put steps in front of the one with the index `before`, or at the end if there is none."""
    return _with_steps(plan, route, _spliced(route_named(plan, route).steps, before, 0, steps))


def replace_steps(plan: Plan, route: str, first: int, steps: Sequence[Step]) -> Plan:
    """Overwrite steps from the index `first` on. The route grows if they reach past its end."""
    old = route_named(plan, route).steps
    return _with_steps(plan, route, _spliced(old, first, len(steps), steps))


def remove_steps(plan: Plan, route: str, indexes: Collection[int]) -> Plan:
    """Take steps out."""
    steps = enumerate(route_named(plan, route).steps)
    return _with_steps(plan, route, tuple(step for index, step in steps if index not in indexes))


def move_steps(plan: Plan, route: str, indexes: Collection[int], before: int) -> Plan:
    """Gather steps in front of the one that now has the index `before`."""
    return _with_steps(plan, route, _moved(route_named(plan, route).steps, indexes, before))


def known_spellings(
    plan: Plan, resources: Iterable[str], *, apart_from: Collection[str] = ()
) -> list[str]:
    """Resource names as first spelt: "lathe" is the plan's "Lathe", not a second machine.

    The names in `apart_from` are being given up, and do not count.
    """
    known = [name for name in plan.resource_names if name not in apart_from]
    exact, first = set(known), {name.casefold(): name for name in reversed(known)}
    return [n if n in exact else first.setdefault(n.casefold(), n) for n in resources]


def rename_resources(plan: Plan, names: Mapping[str, str]) -> Plan:
    """Rename resources everywhere. Two that get one name merge, and keep the wider safety gap."""
    gaps: dict[str, Fraction] = {}
    for resource in plan.resources:
        name = names.get(resource.name, resource.name)
        gaps[name] = max(resource.gap, gaps.get(name, resource.gap))
    return replace(
        plan,
        routes=tuple(_renamed(route, names) for route in plan.routes),
        resources=tuple(Resource(name, gap=gap) for name, gap in gaps.items()),
    )


def renamed_positions(
    positions: Iterable[Position], before: Plan, after: Plan
) -> tuple[Position, ...]:
    """The positions under the names that `rename_resources` has given.

    A resource into which others are merged stays where it is.
    """
    names = {
        old.resource: new.resource
        for routes in zip(before.routes, after.routes, strict=True)
        for old, new in zip(routes[0].steps, routes[1].steps, strict=True)
    }
    carried: dict[str, Position] = {}
    for position in positions:
        name = names.get(position.resource)
        if name == position.resource:
            carried[name] = position
        elif name is not None:
            carried.setdefault(name, replace(position, resource=name))
    return tuple(carried.values())


def gap_of(plan: Plan, resource: str) -> Fraction:
    """The safety gap on a resource."""
    return next((known.gap for known in plan.resources if known.name == resource), Fraction(0))


def set_gap(plan: Plan, resource: str, gap: Fraction) -> Plan:
    """Set the safety gap on a resource. Zero removes it."""
    if gap == gap_of(plan, resource):
        return plan
    others = tuple(known for known in plan.resources if known.name != resource)
    return replace(plan, resources=(*others, Resource(resource, gap=gap)) if gap else others)


def _renamed(route: Route, names: Mapping[str, str]) -> Route:
    if not any(step.resource in names for step in route.steps):
        return route
    steps = (replace(s, resource=names.get(s.resource, s.resource)) for s in route.steps)
    return replace(route, steps=tuple(steps))


def _with_steps(plan: Plan, name: str, steps: tuple[Step, ...]) -> Plan:
    return replace_route(plan, name, replace(route_named(plan, name), steps=steps))


def _spliced(items: tuple[T, ...], first: int, drop: int, new: Iterable[T]) -> tuple[T, ...]:
    return (*items[:first], *new, *items[first + drop :])


def _moved(items: tuple[T, ...], indexes: Collection[int], before: int) -> tuple[T, ...]:
    def new_place(index: int) -> tuple[float, int]:
        return before - 0.5 if index in indexes else index, index

    return tuple(items[index] for index in sorted(range(len(items)), key=new_place))
