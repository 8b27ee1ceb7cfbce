"""Run the min-conflicts kernel in batches that are short enough for Stop.

The kernel knows only pairs of loops. Exchanges among three or more are found and broken up here.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate

import numpy as np

from taktplan.engine.random_numbers import new_dice, roll
from taktplan.loops.effort import Effort, OutOfReachError
from taktplan.loops.kernels.min_conflicts import (
    CELLS,
    MEETINGS,
    MOVES,
    PLACED,
    UNPLACED,
    WORK,
    Numbers,
    SearchState,
    advance,
)
from taktplan.loops.problem.bands import holds
from taktplan.loops.problem.exchanges import exchanges
from taktplan.loops.problem.system import Loop, System, Timetable

_BATCH_WORK = 2_000_000
# A move takes each meeting of one loop in turn, and Stop must wait for it.
_MOST_ARCS = 2_000_000
NO_BEFORE, NO_AFTER = -1, -2
# What looking for rings costs a visit, in the kernel's units of work.
_RING_WORK = 1000


def warm_up() -> None:
    """Call the kernel on a tiny system."""
    loop = Loop("", ("",), (1,), (1,), (1,), (1,))
    advance(Search(System((loop,), {}, Fraction(1)), 0).state, 1, 1)


def sweep_work(system: System) -> int:
    """About the work of placing every loop once."""
    return 40 * system.meetings + sum(min(loop.headway, CELLS) + 50 for loop in system.loops)


class Search:
    """One thread's search on a system, whose times may change between tries."""

    def __init__(self, system: System, *seed: int) -> None:
        self._system, self._random = system, np.random.default_rng(seed)
        self._loops = list(system.loops)
        self._steps: list[list[int]] = [[] for _ in system.loops]
        for visits in system.visits.values():
            for visit in visits:
                self._steps[visit.loop].append(visit.step)
        for steps in self._steps:
            steps.sort()
        self.state = self._new_state(seed)
        for index, loop in enumerate(system.loops):
            self._enter(index, loop)
        self.conflicting = len(system.loops)
        self._clear()

    def restart(self, loops: Sequence[Loop], starts: Sequence[int] | None = None) -> None:
        """Begin again with these times. The loops first try these starts, if there are any."""
        self.state.hint[:] = UNPLACED if starts is None else starts
        for index, loop in enumerate(loops):
            if loop is not self._loops[index]:
                self._enter(index, loop)
            if loop.dates and not holds(loop.punctual_starts, self.state.hint[index]):
                self.state.hint[index] = UNPLACED
        self.state.weight[:], self.state.clash_history[:] = 0, 0
        self._clear()

    def find(self, work: int, effort: Effort) -> Timetable | None:
        """Search on for this much work. `troubled` keeps the fewest clashing loops seen."""
        counters = self.state.counters
        enough = int(counters[WORK]) + work
        while counters[WORK] < enough and effort.going():
            moves = int(counters[MOVES])
            last_move = moves + max(1, int(min(effort.moves_left, _BATCH_WORK)))
            conflicting = advance(
                self.state, min(enough, int(counters[WORK]) + _BATCH_WORK), last_move
            )
            effort.spend(max(1, int(counters[MOVES]) - moves))
            self.conflicting = min(self.conflicting, conflicting)
            if not conflicting and (timetable := self._without_rings()):
                return timetable
        return None

    def hardest(self) -> tuple[int, ...]:
        """The loops that have clashed, from the most often to the least."""
        clash_history = self.state.clash_history
        return tuple(
            np.argsort(-clash_history, kind="stable")[: np.count_nonzero(clash_history)].tolist()
        )

    def _new_state(self, seed: Sequence[int]) -> SearchState:
        system = self._system
        number = {resource: index for index, resource in enumerate(system.visits)}
        rows = sorted(
            (
                visit.loop,
                visit.step,
                number[resource],
                NO_BEFORE if visit.before is None else number[visit.before],
                NO_AFTER if visit.after is None else number[visit.after],
            )
            for resource, visits in system.visits.items()
            for visit in visits
        )
        return empty_state(system, rows, [system.gaps[name] for name in number], seed)

    def _without_rings(self) -> Timetable | None:
        """The timetable, unless it has exchanges: then one loop of each gets a random start."""
        starts = tuple(self.state.start.tolist())
        rings = exchanges(self._system.with_loops(self._loops), starts)
        if not rings:
            return Timetable(tuple(self._loops), starts).from_zero()
        self._break_up([[transfer.loop for transfer in ring] for ring in rings])
        return None

    def _break_up(self, rings: list[list[int]]) -> None:
        state = self.state
        state.hint[:] = state.start
        for ring in rings:
            index = ring[roll(state.dice, len(ring))]
            bands = self._loops[index].punctual_starts
            low, high = bands[roll(state.dice, len(bands))]
            state.hint[index] = low + roll(state.dice, high - low)
        state.counters[WORK] += _RING_WORK * len(state.loop)
        self._clear()

    def _enter_visits(self, index: int, loop: Loop) -> None:
        state, steps = self.state, self._steps[index]
        state.headway[index] = loop.headway
        visits = slice(state.first_visit[index], state.first_visit[index + 1])
        state.offset[visits] = [loop.offsets[step] for step in steps]
        state.time[visits] = [loop.times[step] for step in steps]

    def _enter(self, index: int, loop: Loop) -> None:
        state, self._loops[index] = self.state, loop
        self._enter_visits(index, loop)
        if loop.dates:
            state.band_count[index] = len(loop.punctual_starts)
            for band, (low, high) in enumerate(loop.punctual_starts, state.first_band[index]):
                state.band_start[band], state.band_width[band] = low, high - low

    def _clear(self) -> None:
        state = self.state
        state.start[:], state.clashes[:], state.counters[PLACED] = UNPLACED, 0, 0
        # Those with the least freedom go first: hints, then dates, then short headways.
        ties = self._random.random(len(state.start))
        state.order[:] = np.lexsort((ties, state.headway, state.band_count == 0, state.hint < 0))
        # A clash is the more urgent, the less free time its resource has.
        shares = (state.time + state.gap[state.resource]) / state.headway[state.loop].clip(1)
        loads = np.bincount(state.resource, shares, len(state.gap))
        state.urgency[:] = 16 / np.sqrt(np.maximum(1 - loads, 0.1))
        self.conflicting = len(state.start)


def empty_state(
    system: System, rows: Sequence[tuple[int, ...]], gaps: list[int], seed: Sequence[int]
) -> SearchState:
    """Arrays for these visits, each a loop, a step, a resource and those before and after it."""
    count = len(system.loops)
    loop, _, resource, before, after = np.array(rows, np.int64).reshape(-1, 5).T.copy()
    arcs = int(np.bincount(loop, np.bincount(resource)[resource], 1).max()) + 1
    if arcs > _MOST_ARCS:
        raise OutOfReachError
    # Dates can cut the dial into one band each, and its seam into one more.
    bands = _firsts([len(each.dates) + 1 for each in system.loops])
    return SearchState(
        headway=_zeros(count),
        span=_zeros(count),
        start=_zeros(count),
        hint=np.full(count, UNPLACED, np.int64),
        clashes=_zeros(count),
        clash_history=_zeros(count),
        moved=_zeros(count),
        order=_zeros(count),
        last_arc=_zeros(count),
        first_visit=_firsts(np.bincount(loop, minlength=count).tolist()),
        first_band=bands,
        band_count=_zeros(count),
        band_start=_zeros(bands[-1]),
        band_width=_zeros(bands[-1]),
        loop=loop,
        resource=resource,
        offset=_zeros(len(rows)),
        time=_zeros(len(rows)),
        before=before,
        after=after,
        gap=np.array(gaps, np.int64),
        urgency=_zeros(len(gaps)),
        first_user=_firsts(np.bincount(resource, minlength=len(gaps)).tolist()),
        users=np.argsort(resource, kind="stable").astype(np.int64),
        beat=np.zeros((count, count), np.int32),
        weight=np.zeros((count, count), np.int32),
        arcs=np.zeros((arcs, MEETINGS + 1), np.int64),
        prices=_zeros(CELLS + 1),
        slopes=_zeros(CELLS + 1),
        counters=_zeros(3),
        dice=new_dice(*seed),
    )


def _zeros(count: int) -> Numbers:
    return np.zeros(count, np.int64)


def _firsts(counts: Sequence[int]) -> Numbers:
    return np.array([*accumulate(counts, initial=0)], np.int64)
