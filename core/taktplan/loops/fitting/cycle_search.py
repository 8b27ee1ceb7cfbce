"""Fit a large system by heuristic search over its cycle times.

It first tries cycle times that are all multiples of one base, and then moves single loops back
towards their planned cycle times.
"""

import threading
from collections.abc import Iterable, Iterator
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from taktplan.loops.effort import Effort
from taktplan.loops.fitting.cycle_candidates import Choice, CycleCandidates, Numbers
from taktplan.loops.fitting.incumbent import Incumbent
from taktplan.loops.fitting.stretching import with_cycle
from taktplan.loops.problem.necessary_conditions import keeps_own_rules
from taktplan.loops.problem.system import Loop, System, Timetable
from taktplan.loops.search.min_conflicts import Search, sweep_work
from taktplan.loops.search.place_search import search_for

# The work for one trial in the first turn. Each turn gives twice as much to half as many.
_TRIAL_SWEEPS = 8
_FIRST_BASES = 256
_FEWEST_BASES = 4
_LOOPS_TO_SLOW_DOWN = 3


class _Trial(NamedTuple):
    cycles: Numbers
    near: Timetable | None = None
    base: int = 0


class CycleSearch:
    """The search over cycle times. The search for starts judges each choice."""

    def __init__(self, system: System, effort: Effort, best: Incumbent) -> None:
        self._system, self._effort, self._best = system, effort, best
        self._cycles = CycleCandidates(system, effort.run)
        self._choices = self._cycles.by_base(effort.run)
        # Whether the last turn had nothing left to try.
        self.exhausted = False
        # By base, the fewest loops that were left clashing.
        self._troubled: dict[int, int] = {}
        self._searches: list[Search] = []
        while len(self._searches) < effort.run.threads and effort.going():
            self._searches.append(search_for(system, effort.run.seed, len(self._searches)))
        self._stretched = lru_cache(8 * len(system.loops))(self._stretch)
        self._work = _TRIAL_SWEEPS * sweep_work(system)

    def take_turn(self, turn: int) -> None:
        """Look for a cheaper timetable, the harder the later the turn."""
        work, self.exhausted = self._work << turn, True
        if self._searches:
            self._slow_down(work)
            self._try(self._bases(turn), work)
            self._try(self._savings(), work)

    def _bases(self, turn: int) -> Iterator[_Trial]:
        for choice in self._promising(turn) if turn else _unbeaten(self._choices):
            if not self._best.beats(choice.change) and self._cycles.beats_suffice(choice.cycles):
                yield _Trial(choice.cycles, base=choice.base)

    def _promising(self, turn: int) -> list[Choice]:
        """Of the cheaper choices, the untried with long beats and those that came closest."""
        cheaper = [choice for choice in self._choices if not self._best.beats(choice.change)]
        cheaper.sort(key=lambda choice: (self._troubled.get(choice.base, 0), -choice.base))
        return cheaper[: max(_FEWEST_BASES, _FIRST_BASES >> turn)]

    def _savings(self) -> Iterator[_Trial]:
        """The best timetable with one loop at a cheaper cycle time, the dearest loop first."""
        tried = set()
        before = None
        while (best := self._best.timetable) and best is not before:
            before = best
            for index in sorted(range(len(best.loops)), key=lambda i: -best.loops[i].change):
                for cycle in self._cycles.cheaper(index, _cycles_of(self._best.timetable or best)):
                    near = self._best.timetable or best
                    if (index, cycle) not in tried and near.loops[index].change:
                        tried.add((index, cycle))
                        cycles = _cycles_of(near)
                        cycles[index] = cycle
                        yield _Trial(cycles, near)

    def _slow_down(self, work: int) -> None:
        """Let hard loops run half as often, which never adds a clash, until starts are found."""
        search, trial = self._searches[0], _Trial(self._cycles.present.copy())
        while (
            self._cycles.beats_suffice(trial.cycles) and self._judge(search, trial, work) is False
        ):
            cycles = trial.cycles
            able = [i for i in search.hardest() if self._cycles.allows(i, 2 * cycles[i])]
            if not able or not self._effort.going():
                return
            cycles[min(able[:_LOOPS_TO_SLOW_DOWN], key=lambda index: cycles[index])] *= 2

    def _try(self, trials: Iterator[_Trial], work: int) -> None:
        lock = threading.Lock()

        def judge_all(search: Search) -> None:
            while self._effort.going():
                with lock:
                    trial = next(trials, None)
                if trial is None:
                    return
                self._judge(search, trial, work)

        self._effort.run.in_parallel([partial(judge_all, search) for search in self._searches])

    def _judge(self, search: Search, trial: _Trial, work: int) -> bool | None:
        """Whether starts were found. None if the trial is not worth a search."""
        stretched = [*map(self._stretched, range(len(trial.cycles)), trial.cycles.tolist())]
        loops = [loop for loop in stretched if loop]
        self._troubled[trial.base] = len(stretched)
        if len(loops) < len(stretched) or self._best.beats(sum(loop.change for loop in loops)):
            return None
        self.exhausted = False
        search.restart(loops, trial.near.starts if trial.near else None)
        if timetable := search.find(work, self._effort):
            self._best.offer(timetable)
        self._troubled[trial.base] = search.conflicting
        return timetable is not None

    def _stretch(self, index: int, cycle: int) -> Loop | None:
        loop = with_cycle(self._system, self._system.loops[index], cycle)
        return loop if keeps_own_rules(self._system, loop) else None


def _unbeaten(choices: Iterable[Choice]) -> Iterator[Choice]:
    """Cheapest first, the choices whose base is clearly longer than that of any cheaper one."""
    longest = 0
    for choice in choices:
        if 20 * choice.base > 21 * longest:
            longest = choice.base
            yield choice


def _cycles_of(timetable: Timetable) -> Numbers:
    return np.array([loop.cycle for loop in timetable.loops], np.int64)
