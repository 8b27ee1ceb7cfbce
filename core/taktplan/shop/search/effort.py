"""What the two searches share on the Python side: their drafts, tables and effort."""

from typing import NamedTuple

import numpy as np

from taktplan.engine.run import Run
from taktplan.shop.evaluate.order import Order, Placement
from taktplan.shop.evaluate.timing import Timing
from taktplan.shop.kernels.tables import Tables
from taktplan.shop.problem.arrays import Ints
from taktplan.shop.problem.changeovers import NO_ENTRY
from taktplan.shop.problem.shop import Shop


class Draft(NamedTuple):
    """Fine starts, with a cycle time, each pool's pallets and each step's choice.

    It need not be a schedule.
    """

    cycle_time: int
    starts: Ints
    pallets: Ints
    choice: Ints

    def order(self, shop: Shop, *, batch: bool) -> Order:
        """The order that the starts keep."""
        return self.placement(shop).order(shop, None if batch else self.pallets)

    def placement(self, shop: Shop) -> Placement:
        """Its starts and choices."""
        return Placement(self.starts, self.choice, self.cycle_time, shop.scale)


def draft_of(shop: Shop, timing: Timing) -> Draft:
    """An exact timing in fine time."""
    period = shop.fine_period(timing.cycle_time)
    up, down = period, timing.cycle_time.numerator
    starts = np.asarray(timing.starts * up // down, np.int64)
    return Draft(period, starts, timing.pallets.copy(), timing.choice)


def fine_tables(shop: Shop) -> Tables:
    """The choices and changeovers for the kernels."""
    changeovers = shop.changeovers
    # Without set-ups, plain zeros spare the kernels a branch that the processor cannot predict.
    unlisted = NO_ENTRY if changeovers.setup.any() else 0
    listed = np.append(shop.fine(changeovers.times), unlisted)[changeovers.entries]
    # A last kind stands for "no hold".
    times = (
        np.pad(listed, ((0, 0), (0, 1), (0, 1))).ravel() if changeovers.any else np.zeros(1, int)
    )
    kinds = listed.shape[1] + 1
    kind = np.append(changeovers.kind, kinds - 1) * changeovers.any
    return Tables(
        first_choice=shop.first_choice,
        choice_resource=shop.choice_resource,
        choice_time=shop.fine_choice_time,
        lag=shop.fine_lag,
        part=np.append(changeovers.part, -1),
        table=changeovers.table * kinds**2 * changeovers.any,
        row=kind * kinds,
        column=kind,
        changeovers=times,
        setup=np.append(shop.fine(changeovers.setup), 0),
    )


class Effort:
    """One thread's moves, until its run or its move limit ends."""

    def __init__(self, shop: Shop, run: Run, number: int) -> None:
        self.shop, self.run, self.moves = shop, run, 0
        self.random = np.random.default_rng((run.seed, number))
        self._move_limit = shop.options.move_limit or 2**61
        self._seconds = run.remaining

    def accepts(self, found: Draft, current: Draft, heat: float) -> bool:
        """Whether to go on from a draft that may be about this share worse, less so later."""
        tolerance = heat * self.share_left * self.random.exponential()
        return found.cycle_time <= current.cycle_time * (1 + tolerance)

    def going(self) -> bool:
        """Whether to search on."""
        return self.moves < self._move_limit and self.run.going()

    @property
    def share_left(self) -> float:
        """How much of the effort is still to come. A move limit keeps the clock out of it."""
        if self.shop.options.move_limit:
            return max(0.0, 1 - self.moves / self._move_limit)
        return self.run.remaining / self._seconds if self._seconds else 0.0
