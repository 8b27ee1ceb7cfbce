"""Edits of a plan's changeovers, and how these follow when parts and machines change names."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product

from taktplan.language import tr
from taktplan.model.changeovers import Changeover, Key
from taktplan.model.errors import InputError
from taktplan.model.plan import Plan, Route
from taktplan.model.validation.changeover_names import ChangeoverNames

Table = tuple[Changeover, ...]


def set_changeovers(plan: Plan, times: Mapping[Key, Fraction | None]) -> Plan:
    """Give changeovers these times. None takes one out; zero overrides a more general one."""
    table = {each.key: each for each in plan.changeovers}
    for key, time in times.items():
        if time is None:
            table.pop(key, None)
        else:
            table[key] = Changeover(key[1], key[2], time, resource=key[0])
    return replace(plan, changeovers=tuple(table.values()))


def remove_unused(plan: Plan) -> Plan:
    """Take out the changeovers that name a part, family or machine which the plan lacks."""
    parts, machines = map(set, ChangeoverNames(plan).unknown(plan.changeovers))
    kept = (
        each
        for each in plan.changeovers
        if each.resource not in machines and each.before not in parts and each.after not in parts
    )
    return replace(plan, changeovers=tuple(kept))


def following_routes(plan: Plan, routes: Sequence[Route]) -> Table:
    """The changeovers for routes that stand where the plan's do, perhaps under other names.

    A family counts as renamed once all its parts are in one that has no changeovers yet.
    """
    pairs = list(zip(plan.routes, routes, strict=False))
    if not plan.changeovers or all((a.name, a.family) == (b.name, b.family) for a, b in pairs):
        return plan.changeovers
    named = {name for each in plan.changeovers for name in (each.before, each.after)}
    heirs: dict[str, list[str]] = defaultdict(list)
    families = {route.family for route in routes}
    for old, new in pairs:
        if old.name in named:
            if new.name != old.name and new.name in families:
                raise InputError(
                    tr(
                        'A family is called "{new}", and the changeovers of "{old}" '
                        "would mix with the family's. Choose another name.",
                        new=new.name,
                        old=old.name,
                    )
                )
            heirs[old.name].append(new.name)
    for family, heir in _family_heirs(pairs, named).items():
        heirs[family].append(heir)
    return _inherited(plan.changeovers, heirs)


def with_copy(plan: Plan, route: Route, copy: str) -> Table:
    """The changeovers, with those of a route given to its copy as well."""
    if route.name == route.family:
        return plan.changeovers  # The copy has them through its family.
    table = _inherited(plan.changeovers, {route.name: [route.name, copy]})
    # A time from the route to itself had no effect, and must not gain one.
    return tuple(each for each in table if {each.before, each.after} != {route.name, copy})


def following_machines(plan: Plan, names: Mapping[str, str]) -> Table:
    """The changeovers on renamed machines. Of two that merge, the longer one stays."""
    if not any(
        names.get(c.resource, c.resource) != c.resource for c in plan.changeovers if c.resource
    ):
        return plan.changeovers
    machines = set(plan.machine_names)
    ranked: dict[Key, tuple[bool, Fraction]] = {}
    for each in plan.changeovers:
        key = each.resource and names.get(each.resource, each.resource), each.before, each.after
        # What a machine that is gone has left behind gives way.
        rank = each.resource in machines, each.time
        ranked[key] = max(rank, ranked.get(key, rank))
    old = {each.key: each for each in plan.changeovers}
    return tuple(
        old[key]
        if key in old and old[key].time == time
        else Changeover(key[1], key[2], time, resource=key[0])
        for key, (_, time) in ranked.items()
    )


def _family_heirs(pairs: Iterable[tuple[Route, Route]], named: set[str]) -> dict[str, str]:
    """What each family with changeovers is called from now on."""
    went: dict[str, set[str]] = defaultdict(set)
    for old, new in pairs:
        if old.family in named:
            went[old.family].add(new.family)
    heirs = {}
    for family, (heir, *others) in went.items():
        heirs[family] = heir if heir and not others and heir not in named else family
    return heirs


def _inherited(table: Table, heirs: Mapping[str, Sequence[str]]) -> Table:
    """Each entry under the names that take over from its own. These beat what was left behind."""
    changed = {name: new for name, new in heirs.items() if set(new) != {name}}
    found: dict[Key, Changeover] = {}
    for each in table:
        if each.before not in changed and each.after not in changed:
            found.setdefault(each.key, each)
            continue
        befores, afters = (changed.get(name, [name]) for name in (each.before, each.after))
        for before, after in product(befores, afters):
            if before != after or each.before == each.after:
                found[each.resource, before, after] = replace(each, before=before, after=after)
    return tuple(found.values())
