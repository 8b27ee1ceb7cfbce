"""Circuits of shared resources that vehicles could fill: where a deadlock is really possible."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import networkx as nx

from taktplan.engine.run import Run
from taktplan.loops.effort import keep_going
from taktplan.loops.rings import Move, Ring, moves_of
from taktplan.loops.system import System


def possible_rings(system: System, run: Run) -> Iterator[Ring]:
    """Every circuit of moves that different vehicles can make, roughly from short to long."""
    leaving = _on_circuits(moves_of(system))
    sources = defaultdict(set)
    for move in (move for moves in leaving.values() for move in moves):
        sources[move.target].add(move.source)
    shortest, longest = 2, 2
    while shortest <= min(len(leaving), sum(loop.vehicles for loop in system.loops)):
        passed: set[str] = set()
        for origin in leaving:
            if not sources[origin] <= passed:
                rings = _rings_from(system, leaving, origin, passed, longest, run)
                yield from (ring for ring in rings if len(ring) >= shortest)
            passed.add(origin)
        shortest, longest = longest + 1, 2 * longest


def _on_circuits(moves: list[Move]) -> dict[str, list[Move]]:
    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_edges_from((move.source, move.target) for move in moves)
    parts = enumerate(nx.strongly_connected_components(graph))
    part_of = {resource: number for number, part in parts for resource in part}
    leaving = defaultdict(list)
    for move in moves:
        if part_of[move.source] == part_of[move.target]:
            leaving[move.source].append(move)
    return dict(leaving)


def _rings_from(
    system: System,
    leaving: dict[str, list[Move]],
    origin: str,
    passed: set[str],
    longest: int,
    run: Run,
) -> Iterator[Ring]:
    chain: dict[str, Move] = {}
    busy: Counter[int] = Counter()
    choices = [iter(leaving[origin])]
    while choices:
        move = next(choices[-1], None)
        if move is None:
            keep_going(run)
            choices.pop()
            if chain:
                busy[chain.popitem()[1].loop] -= 1
        elif busy[move.loop] == system.loops[move.loop].vehicles:
            continue
        elif move.target == origin:
            yield *chain.values(), move
        elif move.target not in passed and move.target not in chain and len(chain) + 1 < longest:
            chain[move.source] = move
            busy[move.loop] += 1
            choices.append(iter(leaving[move.target]))
