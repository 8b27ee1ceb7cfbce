"""The shop's CP-SAT models. Time is counted in whole units of 1 / `scale` ticks."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from ortools.sat.python import cp_model

from taktplan.engine.cpsat import Values
from taktplan.shop.numbered import Shop
from taktplan.shop.order import Order

_MOST_PAIRED = 30


class _ShopModel:
    """`build` yields often, so that its caller can give up on a large shop."""

    def __init__(self, shop: Shop, scale: int, shortest: int, longest: int) -> None:
        self.model = cp_model.CpModel()
        self.cycle_time = self.model.new_int_var(shortest, longest, "cycle time")
        self._shop, self._longest = shop, longest
        self._times = [time * scale for time in shop.time]
        self._starts: list[cp_model.IntVar] = []
        self._bottleneck = shop.loads.index(shop.bottleneck)

    def _steps_on(self, machine: int) -> list[int]:
        return list(np.flatnonzero(self._shop.machine == machine).tolist())

    def _pairs(self) -> Iterator[tuple[int, int, cp_model.LiteralT]]:
        """Two steps of one machine and whether the first goes first, for each way round.

        The no-overlap rule implies these, but with them CP-SAT sees a circuit that is too long
        at once, instead of raising starts round it unit by unit.
        """
        for machine in range(self._shop.machines):
            steps = self._steps_on(machine)
            for one, other in combinations(steps if len(steps) <= _MOST_PAIRED else (), 2):
                ahead = self.model.new_bool_var("")
                yield one, other, ahead
                yield other, one, ~ahead

    def _end(self, step: int) -> cp_model.LinearExpr:
        return self._starts[step] + self._times[step]

    def _interval(self, start: cp_model.IntVar, step: int) -> cp_model.IntervalVar:
        return self.model.new_fixed_size_interval_var(start, self._times[step], "")


class BatchModel(_ShopModel):
    """Each machine does all its steps within one cycle time from its opening."""

    def build(self) -> Iterator[None]:
        """Routes, then machines."""
        yield from self._add_routes()
        yield from self._add_machines()
        for one, other, ahead in self._pairs():
            self.model.add(self._end(one) <= self._starts[other]).only_enforce_if(ahead)
            yield

    def order(self, values: Values) -> Order:
        """The order of a solution."""
        return Order.of_batch(np.array([values.value(start) for start in self._starts]))

    def _add_routes(self) -> Iterator[None]:
        horizon, firsts = sum(self._times), set(self._shop.first.tolist())
        for step in range(self._shop.steps):
            self._starts.append(self.model.new_int_var(-horizon, horizon, ""))
            if step not in firsts:
                self.model.add(self._starts[step] >= self._end(step - 1))
            yield

    def _add_machines(self) -> Iterator[None]:
        for machine in range(self._shop.machines):
            # Any schedule can be shifted so that the bottleneck opens at 0.
            reach = 0 if machine == self._bottleneck else sum(self._times)
            opens, intervals = self.model.new_int_var(-reach, reach, ""), []
            for step in self._steps_on(machine):
                self.model.add(self._starts[step] >= opens)
                self.model.add(self._end(step) <= opens + self.cycle_time)
                intervals.append(self._interval(self._starts[step], step))
                yield
            self.model.add_no_overlap(intervals)


class PalletModel(_ShopModel):
    """Zhang, Collart-Dutilleul and Mesghouni's model: starts within one cycle, and a pallet for
    each time that a route, closed to a ring, passes the cycle's end (their alpha).
    """

    def __init__(self, shop: Shop, scale: int, shortest: int, longest: int) -> None:
        super().__init__(shop, scale, shortest, longest)
        self._passes: list[cp_model.LinearExpr] = []

    @property
    def pallets(self) -> cp_model.LinearExpr:
        """The pallets of all pieces."""
        return cp_model.LinearExpr.sum(self._passes)

    def build(self) -> Iterator[None]:
        """Starts, then machines, then routes."""
        yield from self._add_starts()
        yield from self._add_machines()
        yield from self._add_routes()
        for one, other, ahead in self._pairs():
            self.model.add(self._end(one) <= self._starts[other]).only_enforce_if(ahead)
            self.model.add(self._end(other) <= self._starts[one] + self.cycle_time).only_enforce_if(
                ahead
            )
            yield

    def order(self, values: Values) -> Order:
        """The order of a solution."""
        passes = np.array([values.value(count) for count in self._passes])
        phases = np.array([values.value(start) for start in self._starts])
        pallets = np.add.reduceat(passes, self._shop.first[:-1])
        laps = np.cumsum(passes) - passes
        return Order(
            np.argsort(phases), laps - laps[self._shop.first[:-1]][self._shop.piece], pallets
        )

    def _add_starts(self) -> Iterator[None]:
        for _ in range(self._shop.steps):
            self._starts.append(self.model.new_int_var(0, self._longest - 1, ""))
            self.model.add(self._starts[-1] < self.cycle_time)
            yield
        # Any schedule can be shifted so that the bottleneck's longest step starts at 0.
        anchor = max(self._steps_on(self._bottleneck), key=self._times.__getitem__)
        self.model.add(self._starts[anchor] == 0)

    def _add_machines(self) -> Iterator[None]:
        for machine in range(self._shop.machines):
            intervals: list[cp_model.IntervalVar] = []
            for step in self._steps_on(machine):
                # Two cycles side by side show every clash across a cycle's end.
                again = self.model.new_int_var(0, 2 * self._longest, "")
                self.model.add(again == self._starts[step] + self.cycle_time)
                intervals += self._interval(self._starts[step], step), self._interval(again, step)
                yield
            self.model.add_no_overlap(intervals)

    def _add_routes(self) -> Iterator[None]:
        for first, last in zip(self._shop.first.tolist(), self._shop.last.tolist(), strict=False):
            for step in range(first, last + 1):
                self._add_passes(step, step + 1 if step < last else first)
                yield
            least = -(-sum(self._times[first : last + 1]) // self._longest)
            self.model.add(cp_model.LinearExpr.sum(self._passes[first:]) >= least)

    def _add_passes(self, step: int, following: int) -> None:
        # The paper allows one pass. A step that itself crosses the cycle's end may need two.
        once, twice = self.model.new_bool_var(""), self.model.new_bool_var("")
        overhang = self._end(step) - self._starts[following]
        self.model.add(overhang <= 0).only_enforce_if(~once)
        self.model.add(overhang <= self.cycle_time).only_enforce_if(~twice)
        self.model.add_implication(twice, once)
        self._passes.append(once + twice)
