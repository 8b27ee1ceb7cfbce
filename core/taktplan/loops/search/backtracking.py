"""Try every start of a tiny system, which is over before CP-SAT would be imported."""

from collections.abc import Iterator, Sequence
from itertools import islice
from math import prod

from taktplan.loops.effort import Outcome
from taktplan.loops.problem.bands import holds
from taktplan.loops.problem.exchanges import exchanges
from taktplan.loops.problem.necessary_conditions import keeps_own_rules
from taktplan.loops.problem.offsets import Link, link_of, sharing_pairs
from taktplan.loops.problem.system import System, Timetable
from taktplan.model import Status

# What counts as tiny: the steps, the combinations of starts, and the choices of times to try.
MOST_STEPS, _MOST_COMBINATIONS, _MOST_CHOICES = 20, 1000, 40

# A step's shortest, planned and longest time.
_Range = tuple[int, int, int]


def backtrack(system: System) -> Outcome | None:
    """The timetable with the least change, or the proof that there is none. None if not tiny."""
    ranges = [
        each
        for loop in system.loops
        for each in zip(loop.shortest, loop.planned, loop.longest, strict=True)
    ]
    if len(ranges) > MOST_STEPS or system.calls or any(not a <= b <= c for a, b, c in ranges):
        return None
    for tried, times in enumerate(_choices_of_times(ranges)):
        rest = iter(times)
        timed = system.with_loops(
            loop.timed(islice(rest, len(loop.times))) for loop in system.loops
        )
        # Without dates, the first loop may as well start at 0.
        free = timed.loops if timed.dated else timed.loops[1:]
        if tried == _MOST_CHOICES or prod(loop.cycle for loop in free) > _MOST_COMBINATIONS:
            return None
        if found := _timetable(timed):
            return Outcome(Status.OPTIMAL, found, found.change)
    return Outcome(Status.INFEASIBLE)


def _choices_of_times(ranges: Sequence[_Range]) -> Iterator[tuple[int, ...]]:
    """The least change first. Every change up to the greatest has a choice."""
    for change in range(_greatest_change(ranges) + 1):
        yield from _changed_by(change, ranges)


def _changed_by(change: int, ranges: Sequence[_Range]) -> Iterator[tuple[int, ...]]:
    if not change:
        yield tuple(planned for _, planned, _ in ranges)
    elif change <= _greatest_change(ranges):
        shortest, planned, longest = ranges[0]
        for time in range(max(shortest, planned - change), min(longest, planned + change) + 1):
            for rest in _changed_by(change - abs(time - planned), ranges[1:]):
                yield time, *rest


def _greatest_change(ranges: Sequence[_Range]) -> int:
    return sum(max(planned - shortest, longest - planned) for shortest, planned, longest in ranges)


def _timetable(system: System) -> Timetable | None:
    if not all(keeps_own_rules(system, loop) for loop in system.loops):
        return None
    links = [link_of(system, meetings) for meetings in sharing_pairs(system)]
    works = (starts for starts in _extensions(system, links, ()) if not exchanges(system, starts))
    return next((Timetable(system.loops, starts) for starts in works), None)


def _extensions(
    system: System, links: list[Link], starts: tuple[int, ...]
) -> Iterator[tuple[int, ...]]:
    """Starts for all loops that begin with these, and keep every two loops apart."""
    if (index := len(starts)) == len(system.loops):
        yield starts
        return
    own = [link for link in links if link.second == index]
    for low, high in system.loops[index].punctual_starts if index or system.dated else [(0, 1)]:
        for start in range(low, high):
            if all(holds(link.allowed, (start - starts[link.first]) % link.beat) for link in own):
                yield from _extensions(system, links, (*starts, start))
