"""A question to a shop, with the best answer and the best bound that any thread has found."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from heapq import heapify, heapreplace

import numpy as np

from taktplan.model import Goal
from taktplan.shop.first_order import dispatch, fold
from taktplan.shop.numbered import Ints, Shop
from taktplan.shop.order import Order
from taktplan.shop.timing import Timing, time_order


@dataclass(frozen=True, eq=False)
class Answer:
    """An order whose exact timing is worked out only when it is needed.

    `cost` is what the goal minimises. From a search it may be a hair above the exact one.
    """

    shop: Shop
    order: Order
    cost: Fraction
    cycle_time: Fraction = Fraction(0)  # the goal's, if it fixes one

    @cached_property
    def timing(self) -> Timing:
        """The exact schedule."""
        return time_order(self.shop, self.order, self.cycle_time)


class Question:
    """A goal with its figure: the `pallets` allowed, or the `cycle_time` to keep, in ticks."""

    def __init__(
        self, shop: Shop, goal: Goal, *, pallets: int = 0, cycle_time: Fraction = Fraction(0)
    ) -> None:
        self.shop, self.goal, self.pallets, self.cycle_time = shop, goal, pallets, cycle_time
        self.on_news: Callable[[], None] = lambda: None
        self._lock = threading.Lock()
        self.bound = self._first_bound()
        self.best = self._first_answer()

    @property
    def settled(self) -> bool:
        """Whether the best answer has reached the bound."""
        return self.best.cost <= self.bound

    def exact_cost(self, timing: Timing) -> Fraction:
        """What the goal minimises."""
        fewest = self.goal is Goal.FEWEST_PALLETS
        return Fraction(int(timing.pallets.sum())) if fewest else timing.cycle_time

    def propose(self, order: Order, cost: Fraction | None = None) -> Answer | None:
        """Take an order if it beats the best. Without a cost, it is timed exactly at once."""
        answer = self._timed(order) if cost is None else Answer(self.shop, order, cost)
        with self._lock:
            if answer and answer.cost < self.best.cost:
                self.best = answer
                self.on_news()
        return answer

    def raise_bound(self, bound: Fraction) -> None:
        """Take note of a proof that nothing costs less."""
        with self._lock:
            if bound > self.bound:
                self.bound = bound
                self.on_news()

    def _timed(self, order: Order) -> Answer | None:
        timing = time_order(self.shop, order, self.cycle_time)
        if self.goal is Goal.FEWEST_PALLETS and timing.cycle_time > self.cycle_time:
            return None
        answer = Answer(self.shop, order, self.exact_cost(timing), self.cycle_time)
        vars(answer)["timing"] = timing
        return answer

    def _first_bound(self) -> Fraction:
        if self.goal is Goal.FEWEST_PALLETS:
            return Fraction(sum(self.shop.least_pallets(self.cycle_time)))
        if self.goal is Goal.PALLET_CYCLE:
            return share_pallets(self.shop, self.pallets)[1]
        return Fraction(self.shop.bottleneck)

    def _first_answer(self) -> Answer:
        return next(filter(None, map(self._timed, self._first_orders())))

    def _first_orders(self) -> Iterator[Order]:
        shop = self.shop
        if self.goal is Goal.BATCH_CYCLE:
            yield Order.of_batch(dispatch(shop))
        elif self.goal is Goal.PALLET_CYCLE:
            starts = dispatch(shop)
            yield Order.of_pallets(
                starts, int(starts.max()) + 1, share_pallets(shop, self.pallets)[0]
            )
        else:
            period = shop.fine_period(self.cycle_time)
            starts, pallets = fold(shop, period)
            yield (order := Order.of_pallets(starts, period, pallets))
            # Rounded times may hide a missed step. With a cycle between any two, none is missed.
            laps = 2 * (np.arange(shop.steps) - shop.first[:-1][shop.piece])
            yield Order(order.sequence, laps, laps[shop.last] + 2)


def share_pallets(shop: Shop, pallets: int) -> tuple[Ints, Fraction]:
    """The shares that would be best if no piece ever waited, and the cycle time they would give."""
    shares = [1] * len(shop.pieces)
    neediest = [(Fraction(-length), piece) for piece, length in enumerate(shop.lengths)]
    heapify(neediest)
    # Two pallets a step let every piece keep any cycle time that the machines can.
    for _ in range(min(pallets, 2 * shop.steps) - len(shares)):
        piece = neediest[0][1]
        shares[piece] += 1
        heapreplace(neediest, (Fraction(-shop.lengths[piece], shares[piece]), piece))
    return np.array(shares, np.int64), max(-neediest[0][0], Fraction(shop.bottleneck))
