"""A shop's network with the figures that every solver needs: bounds, a scale, a first choice."""

from copy import copy
from fractions import Fraction
from math import ceil, floor
from typing import Self

import numpy as np

from taktplan.language import tr, tr_count
from taktplan.model import (
    InputError,
    Kind,
    Options,
    Place,
    Plan,
    limits,
)
from taktplan.shop.problem.arrays import Exact, Ints, exact_array
from taktplan.shop.problem.compiler import Bundling, compile_plan, require_proportion
from taktplan.shop.problem.loads import least_loads
from taktplan.shop.problem.network import Network

# The searches' times add up to about this, which leaves room for sums over many cycles.
_FINE_TOTAL, _WIDEST_SPAN = 2**40, 2**58
# With this factor, the cycle time of a circuit over up to ten cycles is a whole number.
_SMALL_DIVISORS = 2520


class Shop(Network):
    """The network of a plan, with one current `choice` for each hold.

    `resource`, `time` and `fine_time` follow that choice, and `assigned` gives the shop with
    another. The other attributes do not depend on it.

    The searches work on *fine* times, which are scaled to fit machine integers and may be rounded.
    They only propose orders; every figure that a user sees is computed from the exact times.
    """

    def __init__(self, plan: Plan, options: Options, bundling: Bundling | None = None) -> None:
        if len(plan.machine_names) > limits.SHOP_MACHINES:
            fact = tr_count(
                "The shop has {count} machine.",
                "The shop has {count} machines.",
                len(plan.machine_names),
            )
            raise limits.exceeded(fact, limits.SHOP_MACHINES)
        super().__init__(**vars(compile_plan(plan, options, bundling)))
        self.plan, self.options = plan, options
        self.pieces = len(self.part)
        self._find_bounds()
        self._find_fine_times()
        self._assign(self._even_choice())

    def _find_bounds(self) -> None:
        firsts, places = self.first_choice[:-1], self.resources.places
        self.least_time: Exact = np.minimum.reduceat(self.choice_time, firsts)
        self.most_places: Ints = np.maximum(
            1, np.maximum.reduceat(places[self.choice_resource], firsts)
        )
        lengths = np.add.reduceat(self.onward.offsets(self.least_time), self.first[:-1])
        # How long each piece is under way if it never waits.
        self.lengths: list[int] = lengths.tolist()
        self.pool_lengths: list[int] = self.by_pool(lengths).tolist()
        self.loads, self.load_bound = least_loads(self, self.least_time)
        # No cycle is shorter than the bottleneck, and no circuit is longer than the total.
        longest_hold = self.least_time[self.most_places == 1].max(initial=0)
        self.bottleneck = max(self.load_bound, Fraction(longest_hold))
        if self.only_machines:
            self.bottleneck = Fraction(ceil(self.bottleneck))
        longest, lost = np.maximum.reduceat(self.choice_time, firsts), self.changeovers.most_into()
        self._task_lags: int = -self.holds.begin.fixed.sum()
        walks = self.walks.times[-1] * int(self.is_task.sum())
        changeovers = lost[: self.steps].sum() + lost[self.holds.is_changeover].sum()
        self.total: int = self.onward.offsets(longest).sum() + changeovers + walks + self._task_lags
        require_proportion(self, self.bottleneck, self.total)
        # For each event, so many cycles until the next that no order holds the piece up.
        lag = self.onward.offsets(np.where(self.most_places > 1, longest, 0))
        work, cycles = self.bottleneck.as_integer_ratio()
        self.most_laps: Ints = np.asarray(2 - -lag * cycles // work, np.int64)
        self.ample_pallets: Ints = np.add.reduceat(self.most_laps, self.first[:-1])
        self.most_pallets = int(self.most_laps.sum())

    def _find_fine_times(self) -> None:
        fine_total = min(_FINE_TOTAL, _WIDEST_SPAN // self.most_pallets)
        whole = fine_total // self.total
        self.scale = Fraction(
            whole - whole % _SMALL_DIVISORS or whole or Fraction(fine_total, self.total)
        )
        self.fine_choice_time: Ints = np.maximum(self.choice_time > 0, self.fine(self.choice_time))
        self.fine_lag = self.fine(self.onward.fixed)
        spent = self._fine_onward(
            np.minimum.reduceat(self.fine_choice_time, self.first_choice[:-1])
        )
        # The least time that a piece needs before each event, and in all.
        self.fine_done: Ints = self.sums_before(spent)
        self.fine_lengths: Ints = np.add.reduceat(spent, self.first[:-1])

    def _fine_onward(self, fine_time: Ints) -> Ints:
        return self.fine_lag + self.onward.sign * fine_time[self.onward.of]

    def _even_choice(self) -> Ints:
        """Quick resources, evenly loaded: the holds with the fewest choices pick first."""
        choice, loads = self.first_choice[:-1].copy(), list(map(ceil, self.loads))
        if self.flexible:
            first, counts = self.first_choice.tolist(), np.diff(self.first_choice)
            resource, time = self.choice_resource.tolist(), self.choice_time.tolist()
            for hold in np.lexsort((-self.fine_choice_time[choice], counts))[(counts == 1).sum() :]:
                ways = range(first[hold], first[hold + 1])
                choice[hold] = way = min(ways, key=lambda c: loads[resource[c]] + 3 * time[c])
                loads[resource[way]] += time[way]
        return choice

    def _assign(self, choice: Ints) -> None:
        self.choice, self.resource = choice, self.choice_resource[choice]
        self.time, self.fine_time = self.choice_time[choice], self.fine_choice_time[choice]

    def assigned(self, choice: Ints | None) -> Self:
        """This shop with its holds on other resources."""
        if choice is None or not self.flexible:
            return self
        shop = copy(self)
        shop._assign(choice)
        return shop

    @property
    def fine_spent(self) -> Ints:
        """The least fine time from each event to the next, with the current choice."""
        return self._fine_onward(self.fine_time)

    def sums_before(self, values: Exact) -> Exact:
        """For each event, the sum of the values of its piece's earlier events."""
        sums = np.cumsum(values) - values
        return np.asarray(sums - sums[self.first[:-1]][self.piece])

    def largest_denominator(self, *, batch: bool) -> int:
        """The most cycles that a critical circuit can cross.

        Its length is its height times the cycle time, which is at least the bottleneck. That
        length is at most the total, and at most a cycle in each place and all fixed lags.
        Under the batch rule, each machine has just one arc that crosses a cycle.
        """
        lags = 0 if batch and self.only_machines else self.onward.fixed.sum() + self._task_lags
        places = int(self.resources.places.sum())
        return max(1, min(self.total // self.bottleneck, places + lags // self.bottleneck))

    def choice_for(self, step: int, machine: str) -> int:
        """The choice that puts a step on this machine."""
        for choice in range(self.first_choice[step], self.first_choice[step + 1]):
            if self.plan.machine_names[self.choice_site[choice]] == machine:
                return choice
        name, place = self.place_of(step)
        raise InputError(
            tr(
                'Step {step} of "{name}" cannot be done on "{machine}".',
                step=place.step + 1,
                name=name,
                machine=machine,
            )
        )

    def place_of(self, step: int) -> tuple[str, Place]:
        """A step's piece, as a schedule calls it, and its place in the plan."""
        piece = int(self.piece[self.holds.begin.event[step]])
        route, copy = (
            self.plan.routes[self.part[piece]],
            piece - self.part.searchsorted(self.part[piece]),
        )
        return route.copy_names(Kind.SHOP)[copy], Place(
            route.name, int(step - self.first_step[piece])
        )

    def least_pallets(self, cycle_time: Fraction) -> list[int]:
        """What each pool needs even if no piece ever waits."""
        work, cycles = cycle_time.as_integer_ratio()
        return [max(1, -(-length * cycles // work)) for length in self.pool_lengths]

    def fine(self, ticks: Exact) -> Ints:
        """Times in fine time, rounded towards 0 so that opposite lengths still cancel."""
        up, down = self.scale.as_integer_ratio()
        size = np.minimum(abs(ticks), exact_array([self.total])) * up // down
        return np.asarray(np.where(ticks < 0, -size, size), np.int64)

    def fine_period(self, cycle_time: Fraction) -> int:
        """A cycle time in fine time. Beyond the shop's whole work, a longer one changes nothing."""
        return max(1, floor(min(cycle_time, Fraction(self.total)) * self.scale))

    def fine_target(self, cycle_time: Fraction) -> int:
        """Like `fine_period`, but rounded up: whatever keeps this cycle time keeps the result."""
        return ceil(min(cycle_time, Fraction(self.total)) * self.scale)
