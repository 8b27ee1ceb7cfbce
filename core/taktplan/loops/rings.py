"""Exchanges: vehicles that all move in one instant, each into the next one's place."""

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from math import gcd
from typing import NamedTuple

from taktplan.loops.system import System


class Move(NamedTuple):
    """A loop leaves its `step` on `source` for `target`, at `instant` and after each `period`."""

    loop: int
    step: int
    source: str
    target: str
    instant: int
    period: int


Ring = tuple[Move, ...]


def moves_of(system: System, starts: Sequence[int] | None = None) -> list[Move]:
    """The moves that could be part of an exchange, for these starts or for starts of 0."""
    return [
        Move(
            visit.loop,
            visit.step,
            resource,
            visit.after,
            (starts[visit.loop] if starts else 0) + visit.offset + visit.time,
            system.loops[visit.loop].headway,
        )
        for resource, visits in system.visits.items()
        for visit in visits
        if visit.after is not None and visit.after != resource
    ]


def exchanges(system: System, starts: Sequence[int]) -> list[Ring]:
    """Rings that turn in a timetable without overlaps. If there is any, one at least is found."""
    return Traffic(moves_of(system, starts)).rings()


class Traffic:
    """Moves, indexed by where and when they leave."""

    def __init__(self, moves: Iterable[Move]) -> None:
        self._leaving: dict[str, dict[int, list[Move]]] = {}
        self._moves = list(moves)
        for move in self._moves:
            self._leaving.setdefault(move.source, {}).setdefault(move.period, []).append(move)
        self._dials: dict[tuple[str, int, int], dict[int, list[Move]]] = {}

    def rings(self) -> list[Ring]:
        """Rings without a move in common."""
        rings: list[Ring] = []
        # A move that is in no ring, or in one already found, need not be followed again.
        spent: set[Move] = set()
        for move in self._moves:
            if self._making_way(move.target, move.instant, move.period) and move not in spent:
                ring = self.ring_with(move, spent)
                spent.update(ring or (move,))
                rings += [ring] if ring else []
        return rings

    def ring_with(self, first: Move, without: Container[Move] = ()) -> Ring | None:
        """A ring that the traffic closes with this move, which need not be one of its own."""
        chains: list[tuple[dict[str, Move], str, int, int]] = [
            ({first.source: first}, first.target, first.instant, first.period)
        ]
        while chains:
            chain, wanted, instant, period = chains.pop()
            if wanted == first.source:
                return tuple(chain.values())
            if wanted not in chain:
                chains += (
                    (chain | {wanted: move}, move.target, *_both(instant, period, move))
                    for move in self._making_way(wanted, instant, period)
                    if move not in without
                )
        return None

    def _making_way(self, resource: str, instant: int, period: int) -> list[Move]:
        found: list[Move] = []
        for own_period, moves in self._leaving.get(resource, {}).items():
            beat = gcd(period, own_period)
            if (dial := self._dials.get(key := (resource, own_period, beat))) is None:
                dial = self._dials[key] = defaultdict(list)
                for move in moves:
                    dial[move.instant % beat].append(move)
            found += dial.get(instant % beat, ())
        return found


def _both(instant: int, period: int, move: Move) -> tuple[int, int]:
    """The instants of a series at which the move happens too (Chinese remainder theorem)."""
    beat = gcd(period, move.period)
    laps = move.period // beat
    wait = (move.instant - instant) // beat * pow(period // beat, -1, laps) % laps
    return instant + wait * period, period * laps
