"""Subsystems, deadlock circuits and independent groups, in the planner's words. Free of Qt."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from math import comb
from typing import NamedTuple

from taktplan.language import tr, tr_count
from taktplan.model import Kind, Result
from taktplan.model.answers.loop_answers import Circuit, Condition, Structure, Subsystem
from taktplan.model.times import Notation
from taktplan.reports.wording.formatting import names_text, time_text
from taktplan.reports.wording.sentences import sentence
from taktplan_desktop.diagrams.graph.network import Network
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.views.graph.highlights import clashes_of, moves_round, selection_of
from taktplan_desktop.views.graph.loads import Load, Loads
from taktplan_desktop.wording.key_figures import percent

_MOST_LINES = 60
_MOST_SPANS = 6


class TopicEntry(NamedTuple):
    """A line of a list. Its explanation is only written when it is asked for."""

    icon: str
    title: str
    figure: str
    selection: Selection
    explain: Callable[[], Iterator[str]]


class Topic(NamedTuple):
    """A list, and what to say while nothing in it is selected."""

    entries: list[TopicEntry]
    summary: str


@dataclass(frozen=True, eq=False)
class Analysis:
    """What is known of a plan as it stands. Without a `structure`, the `excuse` says why."""

    network: Network
    loads: Loads = field(default_factory=dict)
    result: Result | None = None
    structure: Structure | None = None
    excuse: str = ""

    def load(self, resource: str) -> float:
        """The share of all time for which a resource is held."""
        return self.loads[resource].total if resource in self.loads else 0

    def shared(self) -> Topic:
        """The shared resources: those with a clash first, then the busiest."""
        network = self.network
        clashes = {name for finding in clashes_of(self.result) for name in finding.resources}
        names = [name for name, shared in zip(network.names, network.shared, strict=True) if shared]
        names.sort(key=lambda name: (name not in clashes, -self.load(name)))
        entries = [
            TopicEntry(
                "problem" if name in clashes else "",
                name,
                percent(self.load(name)) if self.loads else "",
                Selection(resources=(name,)),
                partial(self._subsystem_lines, name),
            )
            for name in names
        ]
        if not names:
            return Topic([], tr("No resource is shared, so nobody is in anybody's way."))
        advice = tr(
            "The figure is the share of the time for which a resource is busy. "
            "Choose one to see what it asks of the routes that use it."
        )
        return Topic(entries, advice)

    def circuits(self) -> Topic:
        """The places where a delay can end in a deadlock."""
        if (structure := self.structure) is None:
            return Topic([], self.excuse)
        entries = [
            TopicEntry("warning", _ring_text(c), "", selection_of(c), partial(_jam_lines, c))
            for c in structure.circuits
        ]
        summary = tr(
            "Here vehicles that run late can fill a ring of resources, so that none can move on. "
            "It never happens while they keep to a timetable."
        )
        if not structure.all_circuits:
            more = tr("The search was cut short, so there may be more deadlocks than are listed.")
            return Topic(entries, f"{summary} {more}" if entries else more)
        return Topic(entries, summary if entries else tr("No deadlock is possible."))

    def groups(self) -> Topic:
        """The sets of routes that have nothing to do with each other."""
        if (structure := self.structure) is None:
            return Topic([], self.excuse)
        summary = tr("Routes of different groups share nothing, and so never hold each other up.")
        entries = [
            TopicEntry(
                "", names_text(group), str(len(group)), Selection(group), partial(iter, group)
            )
            for group in structure.groups
        ]
        return Topic(entries, summary)

    def about(self, resource: str) -> Iterator[str]:
        """Who uses a resource and how much, and its clashes."""
        routes = names_text(list(self.network.users[resource]))
        if (places := self.network.places[self.network.box_of[resource]]) > 1:
            yield tr_count("It has {count} place.", "It has {count} places.", places)
        if not routes and self._is_spare(resource):
            yield tr("This schedule leaves it idle: other machines do the steps that it could.")
        elif not routes:
            yield tr("Only routes that are switched off use it.")
        elif resource in self.loads:
            yield from self._load_lines(self.loads[resource])
        problems = [each for each in clashes_of(self.result) if resource in each.resources]
        yield from (sentence(finding, self.network.plan) for finding in problems[:3])

    def _is_spare(self, resource: str) -> bool:
        return self.network.kind is Kind.SHOP and resource in self.network.plan.active.machine_names

    def _load_lines(self, load: Load) -> Iterator[str]:
        routes = names_text(list(load.shares))
        yield tr("Busy {load} of the time with {routes}.", load=percent(load.total), routes=routes)
        if load.changeovers:
            yield tr("That includes {load} for changeovers.", load=percent(load.changeovers))
        if load.blocked:
            yield tr(
                "For another {share}, a finished piece blocks it.", share=percent(load.blocked)
            )
        if self.result and self.result.schedule:
            return
        if self.network.kind is Kind.LOOPS:
            yield tr("By the planned times.")
        elif not self.network.plan.can_reach_bottleneck:
            yield tr("An estimate from the work alone, split evenly where machines can be chosen.")
        else:
            yield tr("At the bottleneck's pace.")

    @cached_property
    def _subsystems(self) -> dict[str, Subsystem]:
        subsystems = self.structure.subsystems if self.structure else ()
        return {subsystem.resource: subsystem for subsystem in subsystems}

    def _subsystem_lines(self, resource: str) -> Iterator[str]:
        yield " ".join(self.about(resource))
        if self.network.kind is Kind.SHOP:
            shares = self.loads[resource].shares if resource in self.loads else {}
            busiest = sorted(shares, key=shares.__getitem__, reverse=True)
            yield "\n".join(f"{route}: {percent(shares[route])}" for route in busiest)
        elif subsystem := self._subsystems.get(resource):
            shown = subsystem.conditions[:_MOST_LINES]
            yield from (condition_text(each, self.network.plan.notation) for each in shown)
            if more := comb(len(subsystem.routes), 2) - len(shown):
                yield tr("Pairs of routes that are not listed: {more:,}.", more=more)
        elif self.structure is None:
            yield self.excuse


def condition_text(condition: Condition, notation: Notation) -> str:
    """What a resource asks of two routes, with the papers' gcd condition behind it."""
    first, second = condition.routes
    rhythm, needed = time_text(condition.gcd, notation), time_text(condition.needed, notation)
    spans = [
        tr("{low} to {high}", low=time_text(low, notation), high=time_text(high, notation))
        if low < high
        else time_text(low, notation)
        for low, high in condition.offsets[:_MOST_SPANS]
    ] + ["…"] * (len(condition.offsets) > _MOST_SPANS)
    if spans:
        rule = tr(
            "{second} may start this long after {first}: {spans}. That repeats every {rhythm}.",
            first=first,
            second=second,
            spans="; ".join(spans),
            rhythm=rhythm,
        )
    else:
        rule = tr("{first} and {second} always meet here.", first=first, second=second)
    reason = tr(
        "Their lap times leave {rhythm} for both to pass, and they need {needed}.",
        needed=needed,
        rhythm=rhythm,
    )
    return f"{rule} {reason}"


def _ring_text(circuit: Circuit) -> str:
    return " → ".join((*circuit.resources, circuit.resources[0]))


def _jam_lines(circuit: Circuit) -> Iterator[str]:
    yield tr("Nobody can move on if all this happens at once:")
    for move in moves_round(circuit):
        yield tr("{route} stands on {source} and waits for {target}.", **move._asdict())
