"""Edits of a plan. Each returns a new plan, or raises InputError and changes nothing.

Routes are addressed by name and steps by their index, as in a `Place`. What an edit does not
touch stays the same object, so keeping every version for undo costs little.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import count
from typing import Any, TypeVar

from taktplan.language import tr
from taktplan.model.document.project import Position
from taktplan.model.editing import changeover_edits
from taktplan.model.errors import InputError
from taktplan.model.findings import Place
from taktplan.model.operators import Walk
from taktplan.model.plan import Plan, Resource, Route
from taktplan.model.step import CREW_FIELDS, Alternative, Stay, Step
from taktplan.model.times import NO_TIME

T = TypeVar("T")

_NEW = -1


def route_index(plan: Plan, name: str) -> int:
    """Where the route stands in the plan."""
    for index, route in enumerate(plan.routes):
        if route.name == name:
            return index
    raise InputError(tr('The plan has no route "{name}".', name=name))


def route_named(plan: Plan, name: str) -> Route:
    """The route with this name."""
    return plan.routes[route_index(plan, name)]


def free_route_name(plan: Plan, like: str) -> str:
    """The next unused name in a series: after "Train 1" comes "Train 2", after "Gear" "Gear 2"."""
    return _free_name(like, {route.name for route in plan.routes})


def _free_name(like: str, taken: Collection[str]) -> str:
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
    """Overwrite routes from the index `first` on. The plan grows if they reach past its end.

    Changeovers follow a route or a family that gets another name.
    """
    new = _spliced(plan.routes, first, len(routes), routes)
    return plan._with_routes(new, changeovers=changeover_edits.following_routes(plan, new))


def duplicate_route(plan: Plan, name: str) -> Plan:
    """Put a copy after the route. It has no pin, because two cannot start in one place at once.

    Nor is it frozen, since it has no timetable yet.
    """
    index = route_index(plan, name)
    copy = replace(plan.routes[index], name=free_route_name(plan, name), start=None, frozen=False)
    return replace(
        plan,
        routes=_spliced(plan.routes, index + 1, 0, [copy]),
        changeovers=changeover_edits.with_copy(plan, plan.routes[index], copy.name),
    )


def remove_routes(plan: Plan, names: Collection[str]) -> Plan:
    """Take routes out, and the walks to places that only they used."""
    return plan._with_routes(tuple(route for route in plan.routes if route.name not in names))


def move_routes(plan: Plan, names: Iterable[str], before: int) -> Plan:
    """Gather routes in front of the one that now has the index `before`."""
    indexes = {route_index(plan, name) for name in names}
    return replace(plan, routes=_moved(plan.routes, indexes, before))


def insert_steps(plan: Plan, route: str, before: int, steps: Sequence[Step]) -> Plan:
    """Put steps in front of the one with the index `before`, or at the end if there is none."""
    old = route_named(plan, route).steps
    origins = _spliced(tuple(range(len(old))), before, 0, [_NEW] * len(steps))
    return _with_steps(plan, route, _spliced(old, before, 0, steps), origins)


def replace_steps(plan: Plan, route: str, first: int, steps: Sequence[Step]) -> Plan:
    """Overwrite steps from the index `first` on. The route grows if they reach past its end."""
    old = route_named(plan, route).steps
    return _with_steps(plan, route, _spliced(old, first, len(steps), steps), range(len(old)))


def remove_steps(plan: Plan, route: str, indexes: Collection[int]) -> Plan:
    """Take steps out."""
    old = route_named(plan, route).steps
    kept = [index for index in range(len(old)) if index not in indexes]
    return _with_steps(plan, route, tuple(old[index] for index in kept), kept)


def move_steps(plan: Plan, route: str, indexes: Collection[int], before: int) -> Plan:
    """Gather steps in front of the one that now has the index `before`."""
    old = route_named(plan, route).steps
    order = _moved(tuple(range(len(old))), indexes, before)
    return _with_steps(plan, route, tuple(old[index] for index in order), order)


def known_spellings(
    plan: Plan, resources: Iterable[str], *, apart_from: Collection[str] = ()
) -> list[str]:
    """Resource names as first spelt: "lathe" is the plan's "Lathe", not a second machine.

    The names in `apart_from` are being given up, and do not count.
    """
    return _spelt_like([name for name in plan.machine_names if name not in apart_from], resources)


def with_known_spellings(plan: Plan, steps: Sequence[Step]) -> list[Step]:
    """The steps, with their resources and alternatives as first spelt."""
    typed = [stay.resource for step in steps for stay in step.choices]
    names = dict(zip(typed, known_spellings(plan, typed), strict=True))
    return [
        replace(
            step,
            resource=names[step.resource],
            alternatives=tuple(replace(a, resource=names[a.resource]) for a in step.alternatives),
        )
        for step in steps
    ]


def known_families(plan: Plan, families: Mapping[int, str]) -> dict[int, str]:
    """The families typed for the routes at these indexes, spelt as the other routes have them."""
    known = [route.family for index, route in enumerate(plan.routes) if index not in families]
    return dict(zip(families, _spelt_like(known, families.values()), strict=True))


def rename_resources(plan: Plan, names: Mapping[str, str]) -> Plan:
    """Rename resources everywhere. Two that get one name merge.

    They keep the wider safety gap, the more places, and the longer changeovers and walks. A step
    that could use both keeps the time of the one that it names first.
    """
    merged: dict[str, Resource] = {}
    for old in plan.resources:
        name = names.get(old.name, old.name)
        other = merged.get(name, old)
        merged[name] = Resource(
            name, gap=max(old.gap, other.gap), places=max(old.places, other.places)
        )
    walks = (
        replace(
            w,
            origin=names.get(w.origin, w.origin),
            destination=names.get(w.destination, w.destination),
        )
        for w in plan.walks
    )
    return replace(
        plan,
        routes=tuple(_renamed(route, names) for route in plan.routes),
        resources=tuple(merged.values()),
        walks=_longest(walks),
        changeovers=changeover_edits.following_machines(plan, names),
    )


def renamed_positions(
    positions: Iterable[Position], before: Plan, after: Plan
) -> tuple[Position, ...]:
    """The positions under the names that `rename_resources` has given.

    A resource into which others are merged stays where it is.
    """
    known = set(before.machine_names)
    names = {name: name for name in after.machine_names if name in known}
    for routes in zip(before.routes, after.routes, strict=True):
        for old, new in zip(routes[0].steps, routes[1].steps, strict=True):
            # Where a merge has dropped an alternative, the others no longer pair up.
            paired = new.choices if len(old.choices) == len(new.choices) else (new,)
            names.update(
                (a.resource, b.resource) for a, b in zip(old.choices, paired, strict=False)
            )
    carried: dict[str, Position] = {}
    for position in positions:
        name = names.get(position.resource)
        if name == position.resource:
            carried[name] = position
        elif name is not None:
            carried.setdefault(name, replace(position, resource=name))
    return tuple(carried.values())


def follows(step: Step, other: Stay) -> bool:
    """Whether another machine has no times of its own, which is to say that it has the step's."""
    return (other.time, other.min, other.max) == (step.time, step.min, step.max)


def edited_step(step: Step, **fields: Any) -> Step:
    """The step with these values. Other machines that have no times of their own follow it."""
    times = {name: fields[name] for name in ("time", "min", "max") if name in fields}
    if times and "alternatives" not in fields:
        fields["alternatives"] = tuple(
            replace(other, **times) if follows(step, other) else other
            for other in step.alternatives
        )
    return replace(step, **fields) if fields else step


def set_step_fields(plan: Plan, places: Iterable[Place], **fields: Any) -> Plan:
    """Give many steps the same values, such as `no_buffer=True`."""
    chosen = set(places)
    names = {place.route for place in chosen}

    def edited(route: Route) -> Route:
        steps = (
            edited_step(step, **fields) if (route.name, index) in chosen else step
            for index, step in enumerate(route.steps)
        )
        return replace(route, steps=tuple(steps))

    return replace(plan, routes=tuple(edited(r) if r.name in names else r for r in plan.routes))


def gap_of(plan: Plan, resource: str) -> Fraction:
    """The safety gap on a resource."""
    return next((known.gap for known in plan.resources if known.name == resource), Fraction(0))


def set_gap(plan: Plan, resource: str, gap: Fraction) -> Plan:
    """Set the safety gap on a resource. Zero removes it."""
    return _with_settings(plan, resource, gap=gap)


def set_places(plan: Plan, resource: str, places: int) -> Plan:
    """Set how many vehicles or lots a resource holds at once."""
    return _with_settings(plan, resource, places=places)


def add_rack(plan: Plan, route: str, step: int, places: int) -> Plan:
    """Let at most `places` lots wait after a step: in a new resource, in a step of no time.

    The rack stands at the step's machine. So the transport and its carrier now follow the rack,
    and walks to the rack are as long as those to the machine.
    """
    steps = route_named(plan, route).steps
    if not 0 <= step < len(steps) - 1:
        raise InputError(
            tr(
                'A rack stands between two steps. Choose a step of "{route}" but the last.',
                route=route,
            )
        )
    old = steps[step]
    if old.longest_wait is not None:
        raise InputError(
            tr(
                '"{route}", step {step}, limits the wait after it, and a rack would lift that '
                'limit. Remove its "no wait" or "max wait" first.',
                route=route,
                step=step + 1,
            )
        )
    like = tr("Rack after {resource}", resource=old.resource)
    name = _free_name(like, {*plan.machine_names, *plan.operator_names})
    rack = Step(name, NO_TIME, no_buffer=True, transport=old.transport, carriers=old.carriers)
    feeder = replace(old, no_buffer=True, transport=NO_TIME, carriers=())
    plan = replace_steps(insert_steps(plan, route, step + 1, [rack]), route, step, [feeder])
    if rack.carriers and (plan.walks or plan.walk_time):
        plan = replace(
            plan, walks=_longest((*plan.walks, *_walks_beside(plan, old.resource, name)))
        )
    return set_places(plan, name, places)


def rename_operators(plan: Plan, names: Mapping[str, str]) -> Plan:
    """Rename operators everywhere. Two that get one name merge, and keep the longer walks."""
    walks = (
        replace(w, operator=w.operator and names.get(w.operator, w.operator)) for w in plan.walks
    )
    routes = _with_crews(plan, lambda crew: tuple(names.get(name, name) for name in crew))
    return replace(plan, routes=routes, walks=_longest(walks))


def first_operators(plan: Plan, count: int) -> Plan | None:
    """The plan with only its first operators. None if some task would have nobody left."""
    kept = set(plan.active.operator_names[:count])
    for step in (step for route in plan.active.routes for step in route.steps):
        crews = (
            (step.operators, not step.takes_no_time),
            (step.setters, step.setup or (plan.changeovers and not step.takes_no_time)),
            (step.carriers, step.transport),
        )
        if any(crew and has_task and kept.isdisjoint(crew) for crew, has_task in crews):
            return None
    return replace(
        plan,
        routes=_with_crews(plan, lambda crew: tuple(name for name in crew if name in kept)),
        walks=tuple(walk for walk in plan.walks if walk.operator is None or walk.operator in kept),
    )


def _with_crews(
    plan: Plan, change: Callable[[tuple[str, ...]], tuple[str, ...]]
) -> tuple[Route, ...]:
    def edited(step: Step) -> Step:
        crews: dict[str, Any] = {field: change(getattr(step, field)) for field in CREW_FIELDS}
        return step if sum(crews.values(), ()) == step.crew else replace(step, **crews)

    routes = ((route, tuple(map(edited, route.steps))) for route in plan.routes)
    return tuple(r if steps == r.steps else replace(r, steps=steps) for r, steps in routes)


def _walks_beside(plan: Plan, machine: str, rack: str) -> Iterator[Walk]:
    yield Walk(machine, rack, NO_TIME)
    for walk in plan.walks:
        if walk.origin == machine:
            yield replace(walk, origin=rack)
        elif walk.destination == machine:
            yield replace(walk, destination=rack)


def _longest(walks: Iterable[Walk]) -> tuple[Walk, ...]:
    """One walk for each way between two places."""
    found: dict[object, Walk] = {}
    for walk in walks:
        if walk.origin != walk.destination and walk.time >= found.get(walk.key, walk).time:
            found[walk.key] = walk
    return tuple(found.values())


def _with_settings(plan: Plan, resource: str, **fields: Any) -> Plan:
    plain = Resource(resource)
    old = next((known for known in plan.resources if known.name == resource), plain)
    if (new := replace(old, **fields)) == old:
        return plan
    others = tuple(known for known in plan.resources if known.name != resource)
    return replace(plan, resources=others if new == plain else (*others, new))


def _renamed(route: Route, names: Mapping[str, str]) -> Route:
    if not any(stay.resource in names for step in route.steps for stay in step.choices):
        return route
    return replace(route, steps=tuple(_renamed_step(step, names) for step in route.steps))


def _renamed_step(step: Step, names: Mapping[str, str]) -> Step:
    own = names.get(step.resource, step.resource)
    others: dict[str, Alternative] = {}
    for other in step.alternatives:
        if (name := names.get(other.resource, other.resource)) != own:
            others.setdefault(name, replace(other, resource=name))
    return replace(step, resource=own, alternatives=tuple(others.values()))


def _spelt_like(known: Sequence[str], typed: Iterable[str]) -> list[str]:
    exact, first = set(known), {name.casefold(): name for name in reversed(known)}
    return [n if n in exact else first.setdefault(n.casefold(), n) for n in typed]


def _with_steps(plan: Plan, name: str, steps: tuple[Step, ...], origins: Sequence[int]) -> Plan:
    """`origins` has the index that each step had, so that the home stays on its step."""
    route = route_named(plan, name)
    home = next((new for new, old in enumerate(origins) if old == route.home), None)
    return replace_route(plan, name, replace(route, steps=steps, home=home))


def _spliced(items: tuple[T, ...], first: int, drop: int, new: Iterable[T]) -> tuple[T, ...]:
    return (*items[:first], *new, *items[first + drop :])


def _moved(items: tuple[T, ...], indexes: Collection[int], before: int) -> tuple[T, ...]:
    def new_place(index: int) -> tuple[float, int]:
        return before - 0.5 if index in indexes else index, index

    return tuple(items[index] for index in sorted(range(len(items)), key=new_place))
