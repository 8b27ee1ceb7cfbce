"""One thread's search over priority lists, by successive halving.

Annealing can even out the end of a list, but a change near its beginning upsets all that follows.
So many lists are drawn and raced: the better a list does, the longer it is annealed.
"""

from collections.abc import Iterator
from itertools import cycle
from math import ceil, log
from typing import NamedTuple

import numpy as np

from taktplan.engine.random_numbers import new_dice
from taktplan.model import Goal
from taktplan.shop.kernels.dispatch import (
    BEST,
    CHOICE,
    COST,
    EVENT_AT,
    START,
    TURN,
    anneal_lists,
    new_dispatch,
)
from taktplan.shop.kernels.tables import NEVER
from taktplan.shop.problem.arrays import Ints
from taktplan.shop.question import Question
from taktplan.shop.search.effort import Draft, Effort, fine_tables
from taktplan.shop.search.lns_net import fine_net

# So many pieces for each machine are under way at once, but no more than the most.
_UNDER_WAY, _MOST_UNDER_WAY = 2, 100
# As shares of a typical time: the heat, and how far chance blurs the priorities of a new list.
_HEAT, _NOISE = 0.03, 0.75
# The first race takes this share of the effort, and each further one twice as much as the last.
FIRST_RACE = 0.13
# A race draws lists for this share of its time, until they have so many holds in all.
_DRAWING, _MOST_HOLDS = 0.1, 1_000_000
# Of so many lists, one goes on to the next stage.
_THINNING = 4
_EVENTS_PER_BURST, _EVENTS_PER_MOVE = 10_000, 20


def can_dispatch(question: Question) -> bool:
    """Whether there are operators, and pieces wait for nothing else but their machines."""
    shop = question.shop
    waits = not (shop.limited | (shop.tied_to_next & np.roll(shop.is_start, -1))).any()
    takes_turns = shop.resources.is_ring[shop.choice_resource].all()
    is_free = question.goal is Goal.BATCH_CYCLE or question.unlimited
    is_crewed = shop.resources.has_operators and not shop.holds.is_changeover.any()
    return bool(is_crewed and waits and takes_turns and is_free)


class _List(NamedTuple):
    cost: int
    rows: Ints


class ListSearch:
    """It spends the moves of another search's effort."""

    def __init__(self, question: Question, effort: Effort) -> None:
        self._question, self._effort, shop = question, effort, question.shop
        most, dice = min(_UNDER_WAY * shop.resources.nowhere, _MOST_UNDER_WAY), effort.random
        self._net = fine_net(shop, batch=True)
        self._search = new_dispatch(
            fine_tables(shop),
            self._net,
            shop.holds.begin.event,
            most,
            new_dice(int(dice.integers(2**31))),
        )
        self._rounds = max(
            1, _EVENTS_PER_BURST // (shop.events * max(1, min(most, shop.pieces) // 8))
        )
        self._work_left = shop.fine_lengths[shop.piece] - shop.fine_done
        loads = np.array(shop.loads, float) * float(shop.scale)
        self._machine_load = loads[shop.resource[shop.event_step]]
        self._bursts = self._races()

    def search(self) -> None:
        """One burst."""
        next(self._bursts)

    def _races(self) -> Iterator[None]:
        """The winner of each race takes part in the next."""
        field, share = [self._drawn(daring=0)], FIRST_RACE
        yield
        while True:
            for _ in self._during(share * _DRAWING):
                if len(field) * len(self._net.holds) > _MOST_HOLDS:
                    break
                field.append(self._drawn(daring=1))
                yield
            stages = ceil(log(len(field) + 1, _THINNING))
            for _ in range(stages):
                field = sorted(field, key=lambda each: each.cost)[: ceil(len(field) / _THINNING)]
                turns = cycle(range(len(field)))
                for _ in self._during(share * (1 - _DRAWING) / stages):
                    turn = next(turns)
                    field[turn] = self._annealed(field[turn], self._rounds)
                    yield
            share *= 2

    def _during(self, share: float) -> Iterator[None]:
        """At least once, and until this share of the effort is spent."""
        until = max(0, self._effort.share_left - share)
        yield
        while self._effort.share_left > until:
            yield

    def _drawn(self, daring: int) -> _List:
        """The piece with the most work left has priority, and by chance the busiest machine."""
        random, events = self._effort.random, len(self._work_left)
        noise = random.normal(0, _NOISE * self._net.typical_time, events)
        priority = self._work_left + daring * (random.random() * self._machine_load + noise)
        urgent, rows = np.argsort(-priority, kind="stable"), np.zeros_like(self._search.now)
        rows[EVENT_AT, :events], rows[TURN, :events] = urgent, np.argsort(urgent)
        rows[CHOICE] = self._question.even_choice
        return self._annealed(_List(-NEVER, rows), 1)

    def _annealed(self, begun: _List, rounds: int) -> _List:
        question, search, shop = self._question, self._search, self._question.shop
        search.state[COST], search.now[:] = begun
        best, heat = search.state[BEST], int(_HEAT * self._net.typical_time)
        anneal_lists(search, rounds, shop.fine_target(question.bound), heat)
        self._effort.moves += rounds * shop.events // _EVENTS_PER_MOVE + 1
        if (period := int(search.state[BEST])) < best and period < question.best.cost * shop.scale:
            starts, choice = search.best[START, : shop.events].copy(), search.best[CHOICE].copy()
            found = Draft(period, starts, shop.by_pool(shop.ample_pallets), choice)
            question.propose(found.order(shop, batch=question.goal is Goal.BATCH_CYCLE))
        return _List(int(search.state[COST]), search.now.copy())
