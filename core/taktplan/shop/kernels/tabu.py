"""Tabu search straight on the cycle time."""

from taktplan.engine.compiled import inline, kernel, routine
from taktplan.engine.dice import roll
from taktplan.shop.kernels.arranging import arrange, read_starts
from taktplan.shop.kernels.moves import choose_move, make_move
from taktplan.shop.kernels.timing import (
    balance_gates,
    find_ends,
    find_rests,
    keep_if_best,
    lateness_into,
    latest_gate,
    trace_circuit,
)
from taktplan.shop.kernels.walk import (
    BEST,
    BEST_MOVE,
    MAKESPAN,
    MOVES,
    NEVER,
    PALLETS,
    PERIOD,
    Walk,
)


@kernel
def begin(walk: Walk, period: int) -> None:
    """Begin a new walk at the order of `walk.starts`."""
    arrange(walk, period, 0)
    _retime(walk, 16)
    walk.state[MOVES] += 1000
    walk.state[BEST], walk.state[BEST_MOVE] = -NEVER, walk.state[MOVES]


@kernel
def advance(walk: Walk, moves: int, enough: int, patience: int) -> int:
    """Make moves, and return how many: fewer if the best is good enough or has stood too long."""
    state = walk.state
    for made in range(moves):
        gate = latest_gate(walk)
        count, needed = trace_circuit(walk, gate)
        if needed < state[BEST]:
            keep_if_best(walk, needed)
            count, needed = trace_circuit(walk, gate)
        if state[BEST] <= enough or state[MOVES] - state[BEST_MOVE] > patience:
            return made
        state[MOVES] += 1
        if walk.rule == PALLETS and state[MOVES] % walk.tune[6] == 0:
            _move_the_edge(walk, state[PERIOD] + max(0, lateness_into(walk, gate)), needed)
        else:
            _step(walk, count)
    return moves


@inline
def _step(walk: Walk, count: int) -> None:
    move = choose_move(walk, count)
    low, high = 0, walk.steps - 1
    rebalance = walk.rule != MAKESPAN and walk.state[MOVES] % walk.tune[1] == 0
    if rebalance:
        balance_gates(walk)
    if move.sign:
        if not rebalance:
            low = min(walk.rank[move.step], walk.rank[move.last])
            high = max(walk.rank[move.step], walk.rank[move.last])
        make_move(walk, move, walk.tune[2] + roll(walk.dice, walk.tune[3]))
    find_ends(walk, low)
    find_rests(walk, high)
    if walk.tune[7] and walk.rule != MAKESPAN:
        _retime2(walk, walk.tune[7])


@routine
def _retime2(walk: Walk, rounds: int) -> None:
    for _ in range(rounds):
        balance_gates(walk)
        find_ends(walk, 0)
        find_rests(walk, walk.steps - 1)


@inline
def _move_the_edge(walk: Walk, period: int, needed: int) -> None:
    """Cut the cycle somewhere else, since no step can jump over a gate."""
    read_starts(walk, walk.starts, period)
    arrange(walk, period, period // 1024 * roll(walk.dice, 1024))
    walk.state[PERIOD] = needed
    _retime(walk, 4)


@routine
def _retime(walk: Walk, rounds: int) -> None:
    for _ in range(1 if walk.rule == MAKESPAN else rounds):
        find_ends(walk, 0)
        find_rests(walk, walk.steps - 1)
        if walk.rule != MAKESPAN:
            balance_gates(walk)
    find_ends(walk, 0)
    find_rests(walk, walk.steps - 1)
