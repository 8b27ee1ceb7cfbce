"""One thread's tabu search, driven from Python in short bursts."""

from collections.abc import Callable
from fractions import Fraction
from math import ceil
from typing import NamedTuple

import numpy as np

from taktplan.engine.dice import new_dice
from taktplan.engine.run import Run
from taktplan.shop.kernels.tabu import advance, begin
from taktplan.shop.kernels.walk import BATCH, BEST, NEVER, PALLETS, new_walk
from taktplan.shop.numbered import Ints, Shop
from taktplan.shop.order import Order

# A move costs as much as a pass over the steps and this many more, at roughly this speed.
_OVERHEAD = 100
_STEP_PASSES_PER_SECOND = 100_000_000
_BURST_SECONDS = 0.02


class Draft(NamedTuple):
    """Fine starts, with a cycle time and each piece's pallets. It need not be a schedule."""

    cycle_time: int
    starts: Ints
    pallets: Ints


class Walker:
    """Walks from one draft after another, until its run or its move limit ends."""

    def __init__(self, shop: Shop, rule: int, run: Run, number: int) -> None:
        self.shop, self.run, self.moves = shop, run, 0
        self.random = np.random.default_rng((run.seed, number))
        self._walk = new_walk(
            rule, shop.fine_time, shop.machine, shop.first, new_dice(run.seed, number)
        )
        self._move_limit = shop.options.move_limit or -NEVER
        self._burst = int(_BURST_SECONDS * _STEP_PASSES_PER_SECOND / (shop.steps + _OVERHEAD))
        self._seconds = run.remaining

    def going(self) -> bool:
        """Whether to walk on."""
        return self.moves < self._move_limit and self.run.going()

    @property
    def share_left(self) -> float:
        """How much of the effort is still to come. A move limit keeps the clock out of it."""
        if self.shop.options.move_limit:
            return 1 - self.moves / self._move_limit
        return self.run.remaining / self._seconds if self._seconds else 0.0

    @property
    def returns_waited_for(self) -> Ints:
        """How often, in the last walk, each piece's pallet was on the critical circuit."""
        return self._walk.route_waits[self.shop.first[:-1]]

    def walk(
        self, draft: Draft, patience: int, enough: Fraction, on_better: Callable[[Draft], None]
    ) -> Draft | None:
        """The best schedule met before `patience` moves bring no better or one is `enough`."""
        walk, goal, best = (
            self._walk,
            ceil(min(enough, Fraction(self.shop.total)) * self.shop.scale),
            None,
        )
        walk.starts[:], walk.pallets[:], walk.route_waits[:] = draft.starts, draft.pallets, 0
        begin(walk, draft.cycle_time)
        while self.going():
            burst = min(self._burst, self._move_limit - self.moves)
            made = advance(walk, burst, goal, patience)
            self.moves += max(made, 1)
            if walk.state[BEST] < (best.cycle_time if best else -NEVER):
                best = Draft(int(walk.state[BEST]), walk.best_starts.copy(), draft.pallets)
                on_better(best)
            if made < burst:
                break
        return best

    def order(self, draft: Draft) -> Order:
        """The order of a schedule that this walker found."""
        if self._walk.rule == PALLETS:
            return Order.of_pallets(draft.starts, draft.cycle_time, draft.pallets)
        return Order.of_batch(draft.starts)


def expected_moves(shop: Shop, run: Run) -> float:
    """Roughly how many moves all threads will make."""
    by_the_clock = run.remaining * _STEP_PASSES_PER_SECOND / (shop.steps + _OVERHEAD)
    return run.threads * (shop.options.move_limit or by_the_clock)


def warm_up() -> None:
    """Compile the search."""
    walk = new_walk(BATCH, np.ones(1, np.int64), np.zeros(1, np.int64), np.arange(2), new_dice(0))
    begin(walk, 1)
    advance(walk, 1, 1, 1)
