"""A plan as a shop's solvers see it: numbered steps with whole-number times."""

from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise
from math import floor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from taktplan.model import (
    InputError,
    Kind,
    Options,
    Plan,
    Schedule,
    ScheduledRoute,
    ScheduledStep,
    limits,
)
from taktplan.model.times import common_step

Ints = NDArray[np.int64]
# Machine integers where they are sure to be wide enough, otherwise Python's.
Exact = NDArray[Any]

# The searches' times add up to about this, which leaves room for sums over many cycles.
_FINE_TOTAL = 2**40
# With this factor, the cycle time of a circuit over up to ten cycles is a whole number.
_SMALL_DIVISORS = 2520


class Shop:
    """Steps are numbered from 0, piece by piece. Times count `tick`s, which divide them all.

    The searches work on `fine_time`, which is scaled to fit machine integers and may be rounded.
    They only propose orders; every figure that a user sees is computed from the exact `time`.
    """

    def __init__(self, plan: Plan, options: Options) -> None:
        if len(plan.resource_names) > limits.SHOP_MACHINES:
            raise InputError(
                f"The shop has {len(plan.resource_names):,} machines. "
                f"The limit is {limits.SHOP_MACHINES}."
            )
        self.plan, self.options = plan, options
        self.pieces = [(name, r) for r in plan.routes for name in r.copy_names(Kind.SHOP)]
        steps = [step for _, route in self.pieces for step in route.steps]
        numbers = {name: number for number, name in enumerate(plan.resource_names)}
        sizes = [len(route.steps) for _, route in self.pieces]
        self.steps, self.machines = len(steps), len(numbers)
        self.machine: Ints = np.array([numbers[step.resource] for step in steps], np.int64)
        self.first: Ints = np.array([0, *accumulate(sizes)], np.int64)
        self.last: Ints = self.first[1:] - 1
        self.piece: Ints = np.repeat(np.arange(len(sizes)), sizes)

        self._times = [step.time_for(options) for step in steps]
        self.tick = common_step(self._times)
        per_unit, units = self.tick.denominator, self.tick.numerator
        self.time = [t.numerator * (per_unit // t.denominator) // units for t in self._times]
        self.lengths = [sum(self.time[a:b]) for a, b in pairwise(self.first.tolist())]
        self.loads = [0] * self.machines
        for machine, time in zip(self.machine.tolist(), self.time, strict=True):
            self.loads[machine] += time
        self.total, self.bottleneck = sum(self.loads), max(self.loads)

        whole = _FINE_TOTAL // self.total
        self.scale = Fraction(
            whole - whole % _SMALL_DIVISORS or whole or Fraction(_FINE_TOTAL, self.total)
        )
        up, down = self.scale.as_integer_ratio()
        self.fine_time: Ints = np.array([max(1, time * up // down) for time in self.time], np.int64)

    @cached_property
    def exact_time(self) -> Exact:
        """`time` as an array."""
        return exact_array(self.time)

    @cached_property
    def fine_done(self) -> Ints:
        """The work on each step's piece before that step."""
        done = np.cumsum(self.fine_time) - self.fine_time
        return np.asarray(done - done[self.first[:-1]][self.piece])

    @cached_property
    def fine_lengths(self) -> Ints:
        """Each piece's work."""
        return np.add.reduceat(self.fine_time, self.first[:-1])

    def least_pallets(self, cycle_time: Fraction) -> list[int]:
        """What each piece needs even if it never waits."""
        work, cycles = cycle_time.as_integer_ratio()
        return [-(-length * cycles // work) for length in self.lengths]

    def fine_period(self, cycle_time: Fraction) -> int:
        """A cycle time in fine time. Beyond the shop's whole work, a longer one changes nothing."""
        return floor(min(cycle_time, Fraction(self.total)) * self.scale)

    def schedule(self, starts: Exact, cycle_time: Fraction) -> Schedule:
        """Back in the plan's terms. Starts count ticks over the cycle time's denominator."""
        up, down = (self.tick / cycle_time.denominator).as_integer_ratio()
        names, period = self.plan.resource_names, cycle_time * self.tick
        steps = [
            ScheduledStep(names[machine], Fraction(start * up, down), time)
            for machine, start, time in zip(
                self.machine.tolist(), starts.tolist(), self._times, strict=True
            )
        ]
        spans = pairwise(self.first.tolist())
        return Schedule(
            tuple(
                ScheduledRoute(name, route.name, period, tuple(steps[a:b]))
                for (name, route), (a, b) in zip(self.pieces, spans, strict=True)
            )
        )


def exact_array(values: list[int] | Exact) -> Exact:
    """Machine integers if there is room to add up a million of them, else Python's."""
    array = values if isinstance(values, np.ndarray) else np.array(values, object)
    return array.astype(np.int64 if abs(array).max() < 2**42 else object, copy=False)
