"""The order of the steps on every machine, and the graph that follows from it."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Self

import numpy as np

from taktplan.model import Goal, Schedule
from taktplan.model.times import whole_numbers
from taktplan.shop.graph import Graph
from taktplan.shop.numbered import Exact, Ints, Shop, exact_array


@dataclass(frozen=True)
class Order:
    """What a search chooses. The cycle time and the starts follow from it.

    `sequence` has all steps as they begin within one cycle. With `pallets`, batches may overtake
    each other, and `lap` says in which of its piece's cycles a step falls.
    """

    sequence: Ints
    lap: Ints
    pallets: Ints | None = None

    @classmethod
    def of_batch(cls, starts: Exact) -> Self:
        """The order of these starts under the batch rule."""
        return cls(np.argsort(starts, kind="stable"), np.zeros(len(starts), np.int64))

    @classmethod
    def of_pallets(cls, starts: Exact, period: int, pallets: Ints) -> Self:
        """The order of these starts when they repeat with this period."""
        sequence = np.argsort(starts % period, kind="stable")
        return cls(sequence, (starts // period).astype(np.int64), pallets)

    @classmethod
    def of_schedule(cls, schedule: Schedule, goal: Goal) -> Self:
        """The order that a schedule keeps."""
        times = [schedule.cycle_time, *(s.start for route in schedule.routes for s in route.steps)]
        period, *starts = whole_numbers(times)
        if goal is Goal.BATCH_CYCLE:
            return cls.of_batch(exact_array(starts))
        pallets = np.array([route.pallets for route in schedule.routes], np.int64)
        return cls.of_pallets(np.array(starts, object), period, pallets)

    def graph(self, shop: Shop) -> Graph:
        """Smutnicki's graph H: route arcs, a ring on each machine, and the pallets' returns."""
        parts = [self._route_arcs(shop), self._machine_arcs(shop)]
        if self.pallets is not None:
            first = shop.first[:-1]
            parts.append((shop.last, first, self.pallets + self.lap[first] - self.lap[shop.last]))
        source, target, height = map(np.concatenate, zip(*parts, strict=True))
        sweep = np.argsort(np.argsort(self.sequence)[target], kind="stable")
        length = shop.exact_time[source[sweep]]
        return Graph(shop.steps, source[sweep], target[sweep], length, height[sweep])

    def _route_arcs(self, shop: Shop) -> tuple[Ints, Ints, Ints]:
        source = np.delete(np.arange(shop.steps), shop.last)
        return source, source + 1, self.lap[source + 1] - self.lap[source]

    def _machine_arcs(self, shop: Shop) -> tuple[Ints, Ints, Ints]:
        source = self.sequence[np.argsort(shop.machine[self.sequence], kind="stable")]
        ends = np.cumsum(np.bincount(shop.machine))
        target, height = np.roll(source, -1), np.zeros(shop.steps, np.int64)
        target[ends - 1], height[ends - 1] = source[np.append(0, ends[:-1])], 1
        return source, target, height


def pallets_of(shop: Shop, starts: Exact, cycle_time: Fraction) -> Ints:
    """What each piece needs with these starts."""
    last_time = np.array([shop.time[last] for last in shop.last], object) * cycle_time.denominator
    flow_time = starts[shop.last] - starts[shop.first[:-1]] + last_time
    return np.asarray(-(-flow_time // cycle_time.numerator), np.int64)


def makespan(shop: Shop, order: Order) -> int:
    """The ticks that one batch takes alone, in this order."""
    machine, piece = shop.machine.tolist(), shop.piece.tolist()
    machine_free, piece_free = [0] * shop.machines, [0] * len(shop.pieces)
    for step in order.sequence.tolist():
        end = max(machine_free[machine[step]], piece_free[piece[step]]) + shop.time[step]
        machine_free[machine[step]] = piece_free[piece[step]] = end
    return max(machine_free)
