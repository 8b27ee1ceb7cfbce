"""One thread's large neighbourhood search, for any shop and goal, driven in short bursts."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from taktplan.engine.random_numbers import new_dice
from taktplan.engine.run import Run
from taktplan.model import Goal
from taktplan.shop.evaluate.handovers import Handovers
from taktplan.shop.evaluate.timing import without_idle_cycles
from taktplan.shop.kernels.lns.annealing import Aim, anneal
from taktplan.shop.kernels.lns.state import (
    BEST,
    BEST_PERIOD,
    CHOICE,
    COST,
    LEAD,
    PALLETS,
    PERIOD,
    START,
    new_lns,
)
from taktplan.shop.question import Question
from taktplan.shop.search.effort import Draft, Effort, draft_of, fine_tables
from taktplan.shop.search.lns_net import chains, fine_net

# The heat at the beginning and at the end, as shares of a typical step's time.
_HOT, _COLD = 0.38, 0.08
# With fewer chains of steps than this, good orders lie far apart, and it takes more heat to pass.
_FEW_CHAINS, _MOST_WARMTH = 18, 3
_MOVES_PER_BURST = 500


class NeighbourhoodSearch(Effort):
    """Simulated annealing whose moves remove a few pieces and put them back."""

    def __init__(self, question: Question, run: Run, number: int) -> None:
        super().__init__(shop := question.shop, run, number)
        self._question, self._fewest = question, question.goal is Goal.FEWEST_PALLETS
        self._batch = question.goal is Goal.BATCH_CYCLE
        net = fine_net(shop, batch=self._batch)
        self.lns = new_lns(fine_tables(shop), net, new_dice(run.seed, number))
        warmth = np.clip((_FEW_CHAINS / chains(shop)) ** 2, 1, _MOST_WARMTH)
        self._heat_unit = float(warmth * net.typical_time)
        self.begin_at_best()

    def search(self) -> None:
        """One burst."""
        question, state = self._question, self.lns.state
        heat = int((_COLD + (_HOT - _COLD) * self.share_left) * self._heat_unit)
        least = question.cycle_time or Fraction(self.shop.bottleneck)
        scarce = not self._batch and not question.unlimited
        # Rounded up, since the schedule at hand may keep this cycle time with nothing to spare.
        aim = Aim(self.shop.fine_target(least), self._fewest, scarce, heat)
        best = state[BEST]
        self.moves += anneal(self.lns, aim, _MOVES_PER_BURST)
        if state[BEST] < best:
            self._propose()

    def _propose(self) -> None:
        question, state, best = self._question, self.lns.state, self.lns.best.copy()
        cost = Fraction(int(state[BEST])) / (1 if self._fewest else self.shop.scale)
        # Rounded times can mislead, so the order is timed exactly before it counts.
        if cost < question.best.cost:
            pallets = best[PALLETS, : self.shop.pools]
            starts = best[START, : self.shop.events]
            found = Draft(int(state[BEST_PERIOD]), starts, pallets, best[CHOICE])
            handovers = Handovers(*self.lns.best_handovers.copy())
            question.propose(
                replace(found.order(self.shop, batch=self._batch), handovers=handovers)
            )

    def begin_at_best(self) -> None:
        """Go on from the best that any search has found."""
        question, shop, lns = self._question, self.shop, self.lns
        timing = question.best.timing
        draft = draft_of(shop, timing if self._batch else without_idle_cycles(shop, timing)[1])
        pallets = draft.pallets
        if question.goal is Goal.PALLET_CYCLE:
            pallets = question.with_all_pallets(pallets)
        lns.now[START, : shop.events], lns.now[CHOICE] = draft.starts, draft.choice
        placed = timing.placement
        lead = placed.starts[shop.holds.begin.event] - placed.begins(shop)[1]
        lns.now[LEAD] = shop.fine(lead // timing.cycle_time.denominator * shop.holds.is_changeover)
        lns.now[PALLETS, : len(pallets)] = pallets
        lns.state[PERIOD] = draft.cycle_time
        lns.state[[COST, BEST]] = pallets.sum() if self._fewest else draft.cycle_time
