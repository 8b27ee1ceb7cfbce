"""What a change notice says, and which cards and station sheets it outdates."""

from collections import Counter, defaultdict
from fractions import Fraction
from itertools import zip_longest
from typing import NamedTuple

from taktplan.language import date_text, tr, tr_count, tr_in
from taktplan.model import Kind, Plan, Result, Schedule, ScheduledRoute, ScheduledStep
from taktplan.model.releases import Release, differences
from taktplan.model.times import Notation
from taktplan.reports.loops.route_loads import loads_of
from taktplan.reports.shift import home_steps
from taktplan.reports.timetables import place_text
from taktplan.reports.wording.formatting import time_text


class ChangeLine(NamedTuple):
    """One fact about a vehicle or lot, old against new."""

    name: str
    what: str
    old: str
    new: str


class Changes(NamedTuple):
    """What differs from a release, with the `routes` and `resources` whose sheets it outdates."""

    lines: tuple[ChangeLine, ...] = ()
    routes: frozenset[str] = frozenset()
    resources: frozenset[str] = frozenset()


def changes_of(result: Result, release: Release | None) -> Changes:
    """Besides times, other loads or another home outdate a card too."""
    if release is None or result.schedule is None:
        return Changes()
    loops = result.options.kind is Kind.LOOPS
    old = _Side(release.plan, release.schedule, result.plan.notation, loops=loops)
    new = _Side(result.plan, result.schedule, result.plan.notation, loops=loops)
    moved = {each.route for each in differences(release, result)}
    lines, routes = list[ChangeLine](), set[str]()
    for name, copy in (old.copies | new.copies).items():
        before, after = old.facts(name), new.facts(name)
        own = [
            ChangeLine(name, what, before.get(what, ""), after.get(what, ""))
            for what in after | before
        ]
        own = [line for line in own if line.old != line.new]
        if not after:
            own = [ChangeLine(name, tr("Gone"), tr("In service"), tr("Withdraw its card"))]
        elif not before:
            own.insert(0, ChangeLine(name, tr("New"), "", tr("Hand out its card")))
        lines += own
        routes.update([copy.route] if own else ())
    for route in sorted(moved - routes):
        lines.append(ChangeLine(route, tr("Details"), "", tr("See its card")))
    routes |= moved
    was, now = old.visits(), new.visits()
    resources = {name for name in was | now if was[name] != now[name]}
    if loops:
        # The home decides which laps a break leaves out.
        rehomed = (
            c for c in new.copies.values() if old.homes.get(c.route) != new.homes.get(c.route)
        )
        resources.update(step.resource for copy in rehomed for step in copy.steps)
    else:
        # A part's card also names what its machines had before.
        routes.update(
            c.route for c in new.copies.values() if any(s.resource in resources for s in c.steps)
        )
    return Changes(tuple(lines), frozenset(routes), frozenset(resources))


def release_text(release: Release, *, differs: bool) -> str:
    """What every sheet says about the release."""
    if differs:
        return tr("Not released: differs from release {n}", n=release.number)
    return tr(
        "Release {n}, valid from {date}", n=release.number, date=date_text(release.valid_from)
    )


def _span(copy: ScheduledRoute, step: ScheduledStep) -> tuple[Fraction, Fraction]:
    start = step.start % copy.cycle_time
    return start, start + step.leaves - step.start


class _Side:
    """The old or the new schedule, as its sheets tell it."""

    def __init__(self, plan: Plan, schedule: Schedule, notation: Notation, *, loops: bool) -> None:
        self.copies = {copy.name: copy for copy in schedule.routes}
        self.homes = home_steps(plan) if loops else {}
        self._loads = loads_of(plan, schedule) if loops else {}
        self._notation, self._loops = notation, loops

    def facts(self, name: str) -> dict[str, str]:
        if (copy := self.copies.get(name)) is None:
            return {}
        facts = {
            tr("Lap") if self._loops else tr("Cycle time"): time_text(
                copy.cycle_time, self._notation
            )
        }
        if self._loops:
            home = self.homes.get(copy.route)
            facts[tr("Breaks")] = (
                tr("Stand still") if home is None else tr("At stop {n}", n=home + 1)
            )
        if load := self._loads.get(copy.route):
            facts[tr_in("cargo", "Load")] = load.text
        for number, (step, containers) in enumerate(
            zip(copy.steps, self._containers(copy), strict=False), 1
        ):
            start, end = _span(copy, step)
            text = tr(
                "{where}, {start} to {end}",
                where=place_text(step.resource, step.place),
                start=time_text(start, self._notation),
                end=time_text(end, self._notation),
            )
            if containers:
                text += ", " + tr_count("{count} container", "{count} containers", containers)
            if step.tasks:
                text += ", " + ", ".join(dict.fromkeys(task.operator for task in step.tasks))
            facts[tr("Stop {n}", n=number) if self._loops else tr("Step {n}", n=number)] = text
        return facts

    def visits(self) -> defaultdict[str, Counter[object]]:
        """For each resource, all that its sheet says."""
        visits = defaultdict[str, Counter[object]](Counter)
        for copy in self.copies.values():
            cycle, load = copy.cycle_time, self._loads.get(copy.route)
            following = *copy.steps[1:], copy.steps[0]
            for step, then, containers in zip(
                copy.steps, following, self._containers(copy), strict=False
            ):
                times = step.start % cycle, step.time, step.leaves - step.start, step.changeover
                goods = containers, load.rooms[step.resource] if load else 0
                crew = tuple(task.operator for task in step.tasks)
                way = step.place, then.resource, then.place, step.transport
                visits[step.resource][copy.name, cycle, times, goods, crew, way] += 1
        return visits

    def _containers(self, copy: ScheduledRoute) -> list[int | None]:
        load = self._loads.get(copy.route)
        return [count for _, count in zip_longest(copy.steps, load.containers if load else ())]
