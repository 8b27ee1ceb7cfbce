"""The shop's CP-SAT models. Time is counted in whole units of 1 / `scale` ticks."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
from ortools.sat.python import cp_model

from taktplan.engine.cpsat import Values
from taktplan.shop.machine_model import Choices, Ring
from taktplan.shop.numbered import Shop
from taktplan.shop.order import Order

Time = cp_model.LinearExpr | int
Literals = Sequence[cp_model.LiteralT]

_MOST_PAIRED = 30


class _ShopModel:
    """`build` yields often, so that its caller can give up on a large shop."""

    def __init__(self, shop: Shop, scale: int, shortest: int, longest: int) -> None:
        self.model = cp_model.CpModel()
        self.cycle_time = self.model.new_int_var(shortest, longest, "cycle time")
        self._shop, self._scale, self._shortest, self._longest = shop, scale, shortest, longest
        self._times: list[int] = [time * scale for time in shop.choice_time.tolist()]
        self._transports: list[int] = [time * scale for time in shop.transport.tolist()]
        self._choices = Choices(self.model, shop)
        self._starts: list[cp_model.IntVar] = []
        # How long each step holds its machine, and when it gives it up.
        self._holds: list[Time] = []
        self._leaves: list[Time] = []
        self._turns: dict[int, cp_model.IntVar] = {}
        self._bottleneck = shop.loads.index(max(shop.loads))

    def build(self) -> Iterator[None]:
        """Steps, then routes, then machines."""
        yield from self._choices.build()
        yield from self._add_starts()
        yield from self._add_holds()
        yield from self._add_routes()
        for machine in range(self._shop.machines):
            yield from self._add_machine(machine)
            yield from self._add_pairs(machine)

    def _add_starts(self) -> Iterator[None]:
        raise NotImplementedError

    def _add_routes(self) -> Iterator[None]:
        raise NotImplementedError

    def _add_machine(self, machine: int) -> Iterator[None]:
        raise NotImplementedError

    def _add_round_the_cycle(self, last: int, first: int, given: Literals) -> None:
        """What a pair needs from one cycle to the next, beyond the rules of `_add_machine`."""

    def _add_holds(self) -> Iterator[None]:
        shop, model = self._shop, self.model
        for step, start in enumerate(self._starts):
            ways = range(shop.first_choice[step], shop.first_choice[step + 1])
            hold: Time = self._times[ways[0]]
            leaves = start + hold
            blocks = shop.no_buffer[step] and not shop.no_wait[step]
            if blocks or len(ways) > 1:
                least = min(self._times[way] for way in ways)
                hold = model.new_int_var(least, max(least, self._longest), "")
                work = sum(self._times[way] * self._choices.made[way] for way in ways)
                model.add(hold >= work if blocks else hold == work)
                leaves = self._new_instant(start + hold)
            self._holds.append(hold)
            self._leaves.append(leaves)
            yield

    def _add_pairs(self, machine: int) -> Iterator[None]:
        """For two steps of one machine, which goes first.

        The no-overlap rule implies the plain ones, but with them CP-SAT sees a circuit that is too
        long at once, instead of raising starts round it unit by unit.
        """
        shop, ways = self._shop, self._shop.choices_on[machine].tolist()
        steps = dict(zip(ways, shop.choice_step[ways].tolist(), strict=True))
        changes = shop.changeovers.entries[shop.changeovers.table[machine]].any()
        if len(ways) > _MOST_PAIRED and not changes and not shop.may_swap.any():
            return
        aheads: dict[tuple[int, int], cp_model.LiteralT] = {}
        for pair in combinations(ways, 2):
            (one, other), both = (steps[way] for way in pair), self._choices.open(*pair)
            aheads[one, other] = ahead = self.model.new_bool_var("")
            aheads[other, one] = ~ahead
            for first, last in (one, other), (other, one):
                given = [aheads[first, last], *both]
                self._add_follower(first, last, self._starts[last], given)
                self._add_round_the_cycle(last, first, given)
            yield
        for way, step in steps.items():
            self._add_round_the_cycle(step, step, self._choices.open(way))
        if changes:
            yield from self._add_changeovers(machine, aheads)

    def _add_follower(self, step: int, follower: int, start: Time, given: Literals) -> None:
        """The follower starts once the step has left. If both pieces have nowhere to wait and move
        in one instant, they must do so in turn, which a ring of them cannot.
        """
        may_swap, room = self._shop.may_swap, start - self._leaves[step]
        self.model.add(room >= 0).only_enforce_if(given)
        if may_swap[step] and follower and may_swap[follower - 1] and follower != step + 1:
            instant = self.model.new_bool_var("")
            self.model.add(room >= 1).only_enforce_if(*given, ~instant)
            self.model.add(self._turn(step) < self._turn(follower - 1)).only_enforce_if(instant)

    def _turn(self, step: int) -> cp_model.IntVar:
        if step not in self._turns:
            self._turns[step] = self.model.new_int_var(0, self._shop.machines, "")
        return self._turns[step]

    def _add_changeovers(
        self, machine: int, aheads: dict[tuple[int, int], cp_model.LiteralT]
    ) -> Iterator[None]:
        shop, model = self._shop, self.model
        ring = Ring(model, shop, self._choices, machine)
        yield from ring.build()
        # The ring follows the starts if it steps back in time only once: into the opening step.
        opens = {step: model.new_bool_var("") for step, _ in aheads}
        model.add_at_most_one(opens.values())
        for before, after, changeover, taken in ring.successions:
            ahead, ready = aheads[before, after], self._leaves[before] + changeover * self._scale
            model.add(self._starts[after] >= ready).only_enforce_if(taken, ahead)
            model.add(self._starts[after] + self.cycle_time >= ready).only_enforce_if(taken)
            model.add_bool_or(~taken, ahead, opens[after])
            yield
        ways = shop.choices_on[machine].tolist()
        work = sum(self._times[way] * self._choices.made[way] for way in ways)
        model.add(work + ring.changeovers() * self._scale <= self.cycle_time)

    def _new_instant(self, value: Time) -> cp_model.IntVar:
        reach = self._shop.total * self._scale + 3 * self._longest
        instant = self.model.new_int_var(-reach, reach, "")
        self.model.add(instant == value)
        return instant

    def _interval(self, way: int, start: cp_model.IntVar) -> cp_model.IntervalVar:
        step, made = self._shop.choice_step[way], self._choices.made[way]
        if self._shop.no_buffer[step] and not self._shop.no_wait[step]:
            hold = self._holds[step]
            end = (
                self._leaves[step]
                if start is self._starts[step]
                else self._new_instant(start + hold)
            )
            return self.model.new_optional_interval_var(start, hold, end, made, "")
        if self._choices.open(way):
            return self.model.new_optional_fixed_size_interval_var(
                start, self._times[way], made, ""
            )
        return self.model.new_fixed_size_interval_var(start, self._times[way], "")

    def _arrival(self, step: int) -> Time:
        return self._leaves[step] + self._transports[step]

    def _is_tied(self, step: int) -> bool:
        return bool(self._shop.no_buffer[step] or self._shop.no_wait[step])


class BatchModel(_ShopModel):
    """Each machine does all its steps within one cycle time from its opening."""

    def order(self, values: Values) -> Order:
        """The order of a solution."""
        starts = np.array([values.value(start) for start in self._starts])
        return Order.of_batch(starts, self._choices.choice(values))

    def _add_starts(self) -> Iterator[None]:
        horizon = self._shop.total * self._scale
        for _ in range(self._shop.steps):
            self._starts.append(self.model.new_int_var(-horizon, horizon, ""))
            yield

    def _add_routes(self) -> Iterator[None]:
        for step in np.delete(np.arange(self._shop.steps), self._shop.last).tolist():
            wait = self._starts[step + 1] - self._arrival(step)
            self.model.add(wait == 0 if self._is_tied(step) else wait >= 0)
            yield

    def _add_machine(self, machine: int) -> Iterator[None]:
        # Any schedule can be shifted so that the bottleneck opens at 0.
        reach = 0 if machine == self._bottleneck else self._shop.total * self._scale
        opens, intervals = self.model.new_int_var(-reach, reach, ""), []
        for way in self._shop.choices_on[machine].tolist():
            step, given = self._shop.choice_step[way], self._choices.open(way)
            self.model.add(self._starts[step] >= opens).only_enforce_if(given)
            self.model.add(self._leaves[step] <= opens + self.cycle_time).only_enforce_if(given)
            intervals.append(self._interval(way, self._starts[step]))
            yield
        self.model.add_no_overlap(intervals)


class PalletModel(_ShopModel):
    """Zhang, Collart-Dutilleul and Mesghouni's model: starts within one cycle, and a pallet for
    each time that a route, closed to a ring, passes the cycle's end (their alpha).
    """

    def __init__(self, shop: Shop, scale: int, shortest: int, longest: int) -> None:
        super().__init__(shop, scale, shortest, longest)
        self._passes: list[Time] = []

    @property
    def pallets(self) -> cp_model.LinearExpr:
        """The pallets of all pieces."""
        return cp_model.LinearExpr.sum(self._passes)

    def order(self, values: Values) -> Order:
        """The order of a solution."""
        passes = np.array([values.value(count) for count in self._passes])
        phases = np.array([values.value(start) for start in self._starts])
        pallets = np.add.reduceat(passes, self._shop.first[:-1])
        laps = np.cumsum(passes) - passes
        laps -= laps[self._shop.first[:-1]][self._shop.piece]
        return Order(np.argsort(phases), laps, pallets, self._choices.choice(values))

    def _add_starts(self) -> Iterator[None]:
        shop = self._shop
        for _ in range(shop.steps):
            self._starts.append(self.model.new_int_var(0, self._longest - 1, ""))
            self.model.add(self._starts[-1] < self.cycle_time)
            yield
        # Any schedule can be shifted so that the bottleneck's longest step starts at 0.
        anchor = max(shop.choices_on[self._bottleneck], key=self._times.__getitem__)
        self.model.add(self._starts[shop.choice_step[anchor]] == 0)

    def _add_machine(self, machine: int) -> Iterator[None]:
        intervals: list[cp_model.IntervalVar] = []
        for way in self._shop.choices_on[machine].tolist():
            # Two cycles side by side show every clash across a cycle's end.
            start = self._starts[self._shop.choice_step[way]]
            again = self._new_instant(start + self.cycle_time)
            intervals += self._interval(way, start), self._interval(way, again)
            yield
        self.model.add_no_overlap(intervals)

    def _add_round_the_cycle(self, last: int, first: int, given: Literals) -> None:
        self._add_follower(last, first, self._starts[first] + self.cycle_time, given)

    def _add_routes(self) -> Iterator[None]:
        shop = self._shop
        for first, last, length in zip(
            shop.first.tolist(), shop.last.tolist(), shop.lengths, strict=False
        ):
            for step in range(first, last + 1):
                self._add_passes(step, step + 1 if step < last else first)
                yield
            least = -(-length * self._scale // self._longest)
            self.model.add(cp_model.LinearExpr.sum(self._passes[first:]) >= least)

    def _add_passes(self, step: int, following: int) -> None:
        model, overhang = self.model, self._arrival(step) - self._starts[following]
        most = int(self._shop.most_laps[step])
        if self._transports[step] > self._shortest:
            # A long transport passes the cycle's end too often for a literal each time.
            passes = model.new_int_var(0, most, "")
            span = model.new_int_var(0, most * self._longest, "")
            model.add_multiplication_equality(span, [passes, self.cycle_time])
            model.add(overhang == span if self._is_tied(step) else overhang <= span)
            self._passes.append(passes)
            return
        # The paper allows one pass. A step that itself crosses the cycle's end may need two.
        times = [model.new_bool_var("") for _ in range(min(most, 3))]
        for count, once_more in enumerate(times):
            model.add(overhang <= count * self.cycle_time).only_enforce_if(~once_more)
            if self._is_tied(step):
                model.add(overhang >= (count + 1) * self.cycle_time).only_enforce_if(once_more)
            if count:
                model.add_implication(once_more, times[count - 1])
        if self._is_tied(step):
            model.add(overhang >= 0)
        self._passes.append(sum(times))
