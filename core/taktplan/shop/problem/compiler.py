"""Compile a plan into events, arcs and holds. No other part of the solvers knows a rule by name."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, chain
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from taktplan.language import template, tr
from taktplan.model import InputError, Options, Plan, Step, TaskKind, limits
from taktplan.model.times import common_step
from taktplan.shop.problem.arrays import Exact, Flags, Ints, exact_array
from taktplan.shop.problem.changeovers import Changeovers
from taktplan.shop.problem.network import (
    Arcs,
    Holds,
    Instants,
    Network,
    Resources,
    either,
    joined,
    rows,
)
from taktplan.shop.problem.walks import Walks

_DURATIONS = attrgetter("transport", "longest_wait", "setup", "load_time", "unload_time")

# For each part, how many lots travel together as each of its pieces.
Bundling = Sequence[Sequence[int]]

_LONG_TRANSPORT = template(
    "A transport is longer than the bottleneck's work by a factor of {factor:,}."
)
_LONG_TOTAL = template(
    "The longest changeovers, transports and times together are longer than the bottleneck's "
    "work by a factor of {factor:,}."
)


def compile_plan(plan: Plan, options: Options, bundling: Bundling | None = None) -> Network:
    """The network of a plan whose routes are all switched on. By default each lot is a piece."""
    return _Compiler(plan, options, bundling or [[1] * r.quantity for r in plan.routes]).network()


def require_proportion(network: Network, bottleneck: Fraction, total: int) -> None:
    """Times that dwarf the cycle would leave the searches too few digits for the others."""
    if not bottleneck:
        raise InputError(tr("No step of the shop takes any time. Give at least one a time."))
    for words, cycles, limit in (
        (_LONG_TRANSPORT, -(-network.onward.fixed.max() // bottleneck), limits.TRANSPORT_CYCLES),
        (_LONG_TOTAL, total // bottleneck, limits.TOTAL_CYCLES),
    ):
        if cycles > limit:
            raise limits.exceeded(tr(words, factor=cycles), limit)


class _Group(NamedTuple):
    """Holds of one kind, for some of the steps. `resources` and `times` have their choices."""

    kind: TaskKind | None
    steps: Ints
    begin: Instants
    end: Instants
    counts: Ints
    resources: Ints
    times: Exact


class _Compiler:
    """Every column has a row for each step of each piece."""

    def __init__(self, plan: Plan, options: Options, bundling: Bundling) -> None:
        self._plan = plan
        self._steps = [step for route in plan.routes for step in route.steps]
        work = [
            step.work(stay, route.lot_size or 1, options)
            for route in plan.routes
            for step in route.steps
            for stay in step.choices
        ]
        durations = filter(None, chain.from_iterable(map(_DURATIONS, self._steps)))
        between = [*(each.time for each in plan.changeovers), *(walk.time for walk in plan.walks)]
        self._tick = common_step(chain(work, durations, between, [plan.walk_time])) or Fraction(1)
        self._units, self._per_unit = self._tick.as_integer_ratio()

        sizes = [len(route.steps) for route in plan.routes]
        self._parts = np.repeat(np.arange(len(sizes)), list(map(len, bundling)))
        self._first_step = _bounds(np.array(sizes)[self._parts])
        self._lots = np.repeat(exact_array([*chain(*bundling)]), np.diff(self._first_step))
        # Each row's step of the plan: the pieces of a part share theirs.
        self._planned = _spans(_bounds(sizes), self._parts)
        self._step = np.arange(len(self._planned))
        self._load, self._unload = self._times("load_time"), self._times("unload_time")
        self._read_machines(work)
        self._read_waiting()
        self._place_events()
        self._number_resources()

    def network(self) -> Network:
        groups = [*self._stays(), *self._tasks()]
        holds = self._holds(groups)
        counts, resources, times = (
            np.concatenate([getattr(group, column) for group in groups])
            for column in ("counts", "resources", "times")
        )
        group = np.repeat(np.arange(len(groups)), [len(group.steps) for group in groups])
        part = np.repeat(self._parts, np.diff(self._first_step))[holds.step]
        setup = self._times("setup")[holds.step]
        return Network(
            tick=self._tick,
            first=np.append(self._start.event, self._next_start.event[-1])[self._first_step],
            first_step=self._first_step,
            part=self._parts,
            pool=self._parts * (not self._plan.shared_pallets),
            arcs=self._arcs(),
            holds=holds,
            tasks=[group.kind for group in groups for _ in group.steps],
            alike=group * len(self._steps) + self._planned[holds.step],
            returns=rows(self._arrives, ~self._goes_on),
            resources=self._resources,
            first_choice=_bounds(counts),
            choice_resource=resources,
            choice_site=self._machine,
            choice_time=times * np.repeat(self._lots[holds.step], counts),
            changeovers=Changeovers(self._plan, self._resources.batched, part, setup, self._ticks),
            walks=Walks(self._plan, self._ticks),
        )

    def _read_machines(self, work: list[Fraction]) -> None:
        """Each step's choices: the machine, and its time there with loading and unloading."""
        numbers = {name: number for number, name in enumerate(self._plan.machine_names)}
        self._counts, self._machine, planned = self._named(
            lambda step: [stay.resource for stay in step.choices], numbers
        )
        handling = np.repeat(self._load + self._unload, self._counts)
        self._time = exact_array(list(map(self._ticks, work)))[planned] + handling
        self._least_time = np.minimum.reduceat(self._time, _bounds(self._counts)[:-1])

    def _read_waiting(self) -> None:
        self._goes_on = np.isin(self._step + 1, self._first_step, invert=True)
        self._transport = self._times("transport")
        self._no_buffer = self._goes_on & self._flags(attrgetter("no_buffer"))
        # A first step of no time gains nothing by beginning before its piece can go on.
        self._only_sets_off = np.isin(self._step, self._first_step) & (self._least_time == 0)
        pulled = self._only_sets_off & self._no_buffer
        has_limit = self._flags(lambda step: step.longest_wait is not None)
        self._is_limited = pulled | (self._goes_on & has_limit)
        self._longest_wait = np.where(pulled, 0, self._times("longest_wait"))

    def _place_events(self) -> None:
        """Each step has its start. Unloading and carrying get events where they may be put off."""
        at_once = self._is_limited & (self._longest_wait == 0)
        may_be_put_off = ~(self._no_buffer | at_once)
        self._unloads = self._flags(attrgetter("operators")) & (self._unload > 0)
        self._carries = self._flags(attrgetter("carriers")) & (self._transport > 0) & self._goes_on
        self._late_unload = self._unloads & may_be_put_off
        self._late_carry = self._carries & may_be_put_off
        count = 1 + self._late_unload.astype(np.int64) + self._late_carry
        first, zeros = np.cumsum(count) - count, np.zeros_like(count)

        self._start = Instants(first, exact_array(zeros), zeros, self._step)
        self._done = self._start._replace(sign=zeros + 1)
        self._next_start = self._start._replace(event=first + count)
        # With no buffer, a piece leaves its machine only as it sets off for its next step.
        sets_off = self._next_start.plus(-self._transport)
        self._unloaded = either(self._late_unload, self._start._replace(event=first + 1), sets_off)
        self._finished = either(self._late_unload, self._unloaded, self._done)
        self._leaves = either(self._no_buffer & ~at_once, sets_off, self._finished)
        self._lifted = either(
            self._late_carry, self._start._replace(event=first + count - 1), sets_off
        )
        self._arrives = either(self._late_carry, self._lifted, self._finished).plus(self._transport)

    def _arcs(self) -> Arcs:
        latest = self._done.plus(self._transport + self._longest_wait)
        return joined(
            rows(Arcs.between(self._done, self._unloaded), self._late_unload),
            rows(Arcs.between(self._finished, self._lifted), self._late_carry),
            rows(Arcs.between(self._arrives, self._next_start), self._goes_on),
            rows(Arcs.between(self._next_start, latest), self._is_limited),
        )

    def _number_resources(self) -> None:
        """A step of no time needs a place only while it is blocked, and changeovers pass it over.

        So where it shares one place with steps that take time, that place is a further resource.
        """
        plan, machines = self._plan, len(self._plan.machine_names)
        self._works = self._least_time > 0
        self._may_block = ~self._works & self._no_buffer & ~self._only_sets_off
        worked, blocked = (
            np.bincount(self._machine, np.repeat(steps, self._counts), machines) > 0
            for steps in (self._works, self._may_block)
        )
        places = np.array([plan.places_of(name) for name in plan.machine_names])
        self._is_split = (places == 1) & worked & blocked
        split = np.flatnonzero(self._is_split)
        self._place = np.arange(machines)
        self._place[split] = machines + np.arange(len(split))
        crew = plan.operator_names
        names = [*plan.machine_names, *(plan.machine_names[m] for m in split), "", *crew]
        batched = np.zeros(len(names), bool)
        batched[:machines] = (places == 1) & (worked | ~blocked)
        places = np.concatenate((places, np.ones_like(split), [0], np.ones(len(crew), np.int64)))
        self._resources = Resources(names, places, batched, machines + len(split))

    def _stays(self) -> Iterator[_Group]:
        works, may_block = (np.repeat(f, self._counts) for f in (self._works, self._may_block))
        place = np.where(may_block, self._place[self._machine], self._resources.nowhere)
        resources = np.where(works, self._machine, place)
        yield _Group(
            None, self._step, self._start, self._leaves, self._counts, resources, self._time
        )
        shared = np.flatnonzero(works & self._is_split[self._machine])
        steps = np.repeat(self._step, self._counts)[shared]
        if len(open_choices := shared[self._counts[steps] > 1]):
            machine = self._plan.machine_names[self._machine[open_choices[0]]]
            raise InputError(
                tr(
                    '"{machine}" is one of several machines for a step, and also holds a step of '
                    "no time that has no buffer. Give that step a resource of its own, or a time.",
                    machine=machine,
                )
            )
        begin, end = rows(self._start, steps), rows(self._leaves, steps)
        place = self._place[self._machine[shared]]
        yield _Group(None, steps, begin, end, self._counts[steps], place, self._time[shared])

    def _tasks(self) -> Iterator[_Group]:
        if not self._plan.operator_names:
            return
        start, load, unload, transport = self._start, self._load, self._unload, self._transport
        attends, off, lifted = self._works & (load + unload == 0), self._unloaded, self._lifted
        first = self._resources.nowhere + 1
        crew = {name: number for number, name in enumerate(self._plan.operator_names, first)}
        for kind, who, needed, begin, end, time in (
            (TaskKind.CHANGEOVER, "setters", self._works, start, start, load * 0),
            (TaskKind.LOAD, "operators", load > 0, start, start.plus(load), load),
            (TaskKind.ATTEND, "operators", attends, start, self._done, self._least_time),
            (TaskKind.UNLOAD, "operators", self._unloads, off.plus(-unload), off, unload),
            (TaskKind.CARRY, "carriers", self._carries, lifted, lifted.plus(transport), transport),
        ):
            counts, operators, _ = self._named(attrgetter(who), crew)
            steps = np.flatnonzero(needed & (counts > 0))
            operators, counts = operators[_spans(_bounds(counts), steps)], counts[steps]
            times = np.repeat(time[steps], counts)
            yield _Group(
                kind, steps, rows(begin, steps), rows(end, steps), counts, operators, times
            )

    def _holds(self, groups: list[_Group]) -> Holds:
        step = np.concatenate([group.steps for group in groups])
        kind = np.array([group.kind for group in groups for _ in group.steps], object)
        is_carry, stays = kind == TaskKind.CARRY, len(self._step) + len(groups[1].steps)
        # For each step: the hold that has its place, and the one that brings its piece on.
        place = self._step.copy()
        place[groups[1].steps] = np.arange(len(self._step), stays)
        bringer = np.where(self._transport == 0, place, -1)
        bringer[step[is_carry]] = np.flatnonzero(is_carry)
        direct = self._no_buffer & (not self._plan.allow_exchanges)
        prior = np.full(len(step), -1)
        prior[place] = np.roll(np.where(direct, bringer, -1), 1)
        prior[is_carry] = np.where(direct, place, -1)[step[is_carry]]
        return Holds(
            joined(*(group.begin for group in groups)),
            joined(*(group.end for group in groups)),
            prior,
            step,
            step + is_carry,
            is_optional=~self._works[step] & (np.arange(len(step)) < stays),
            is_changeover=kind == TaskKind.CHANGEOVER,
        )

    def _named(
        self, of: Callable[[Step], Sequence[str]], numbers: dict[str, int]
    ) -> tuple[Ints, Ints, Ints]:
        """How many names each step has, their numbers, and their places among the plan's."""
        names = list(map(of, self._steps))
        counts = np.array(list(map(len, names)))
        planned = _spans(_bounds(counts), self._planned)
        every = np.array([numbers[name] for own in names for name in own], np.int64)
        return counts[self._planned], every[planned], planned

    def _times(self, field: str) -> Exact:
        ticks = [self._ticks(time) if time else 0 for time in map(attrgetter(field), self._steps)]
        return exact_array(exact_array(ticks)[self._planned])

    def _flags(self, of: Callable[[Step], object]) -> Flags:
        return np.array([bool(flag) for flag in map(of, self._steps)])[self._planned]

    def _ticks(self, time: Fraction) -> int:
        return time.numerator * (self._per_unit // time.denominator) // self._units


def _bounds(sizes: Iterable[int]) -> Ints:
    """Where each of several spans begins, and where the last one ends."""
    return np.array([0, *accumulate(np.asarray(sizes).tolist())], np.int64)


def _spans(bounds: Ints, which: Ints) -> Ints:
    """The indexes within these spans, one span after another."""
    sizes = np.diff(bounds)[which]
    shifts: Ints = np.repeat(bounds[which] - (np.cumsum(sizes) - sizes), sizes)
    return shifts + np.arange(len(shifts))
