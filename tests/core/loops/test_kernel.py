"""The compiled search against plain references."""

from itertools import combinations
from math import lcm

import pytest

from taktplan.loops.kernels import min_conflicts
from taktplan.loops.problem.conversion import system_of
from taktplan.loops.search.min_conflicts import Search
from tests.core.loops.reference import NO_WAIT, random_plan
from tests.plans import plan_of


def clash(system, starts, one, two):
    """Whether two loops overlap or swap places at any instant of their common period."""
    first, second = (
        [r for r, time in zip(loop.resources, loop.times, strict=True) for _ in range(time)]
        for loop in (system.loops[one], system.loops[two])
    )
    places = [
        (first[(now - starts[one]) % len(first)], second[(now - starts[two]) % len(second)])
        for now in range(lcm(len(first), len(second)))
    ]
    return any(a == b or places[now - 1] == (b, a) for now, (a, b) in enumerate(places))


def searched(seed, moves):
    system = system_of(random_plan(seed, routes=(4, 6), cycles=(12, 18, 24)), NO_WAIT)
    state = Search(system, seed).state
    return system, state, min_conflicts.advance(state, 10**9, moves)


@pytest.mark.parametrize("seed", range(15))
def test_the_clashing_loops_are_kept_up_to_date(seed):
    system, state, conflicting = searched(seed, moves=6 + seed)
    pairs = combinations(range(len(system.loops)), 2)
    clashing = {loop for pair in pairs if clash(system, state.start, *pair) for loop in pair}
    assert set(state.clashes.nonzero()[0]) == clashing
    assert conflicting == len(clashing)


@pytest.mark.parametrize("stride", [1, 2])
@pytest.mark.parametrize("seed", range(8))
def test_prices_are_the_sum_of_the_clashes_at_each_start(seed, stride):
    system, state, _ = searched(seed, moves=20)
    arcs = min_conflicts.gather_arcs(state, 0)
    min_conflicts.price_starts(state, 0, arcs, 5, stride, 12)
    for cell in range(12):
        start, price = 5 + cell * stride, 0
        for rival, first, length, beat, urgency, _ in state.arcs[:arcs].tolist():
            if (depth := (start - first) % beat) < length:
                weight = (min_conflicts.FRESH_WEIGHT + int(state.weight[0, rival])) * urgency
                slope = weight * min_conflicts.RISE // length
                price += weight * min_conflicts.RIM + slope * min(depth, length - 1 - depth)
        assert state.prices[cell] == price
        starts = [start, *state.start[1:]]
        assert bool(price) == any(
            clash(system, starts, 0, other) for other in range(1, len(starts))
        )


@pytest.mark.parametrize("seed", range(4))
def test_the_compiled_search_moves_like_its_python_source(seed):
    system, compiled, _ = searched(seed, moves=100)
    plain = Search(system, seed).state
    min_conflicts.advance.compiled.py_func(plain, 10**9, 100)
    assert plain.start.tolist() == compiled.start.tolist()
    assert plain.weight.tolist() == compiled.weight.tolist()


@pytest.mark.parametrize("seed", range(6))
def test_clashes_that_two_loops_merge_differently_are_all_taken_back(seed):
    # For A the meetings on X and Y block the same starts; for B the one on Z lies between them.
    plan = plan_of(
        A=[("X", 1), ("a", 1), ("Y", 1), ("a", 1), ("Z", 1), ("a", 15)],
        B=[("X", 1), ("Z", 1), ("Y", 1), ("b", 17)],
    )
    search = Search(system := system_of(plan, NO_WAIT), seed)
    search.restart(system.loops, [0, 0])
    assert min_conflicts.advance(search.state, 10**6, 100) == 0
    assert search.state.clashes.tolist() == [0, 0]
