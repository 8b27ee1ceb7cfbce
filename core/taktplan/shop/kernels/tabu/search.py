"""The loop of the tabu search, which minimises the cycle time itself and not a makespan."""

from taktplan.engine.compiled import inline, kernel, routine
from taktplan.engine.random_numbers import roll
from taktplan.shop.kernels.tables import NEVER
from taktplan.shop.kernels.tabu.gates import arrange, read_starts
from taktplan.shop.kernels.tabu.heads_tails import (
    balance_gates,
    find_heads_and_tails,
    keep_if_best,
    lateness_into,
    latest_gate,
    trace_circuit,
)
from taktplan.shop.kernels.tabu.moves import TabuMove
from taktplan.shop.kernels.tabu.n7 import best_jump, make_jump
from taktplan.shop.kernels.tabu.reassign import best_reassignment, reassign
from taktplan.shop.kernels.tabu.state import BEST, BEST_MOVE, MAKESPAN, MOVES, PALLETS, PERIOD, Walk

# A move stays tabu for the least tenure, and at random for up to the spread longer.
_LEAST_TENURE, _TENURE_SPREAD = 4, 7
_MOVES_PER_EDGE = 64
# Rounds of balancing for gates that are new, and for gates that have only moved with the edge.
_FIRST_ROUNDS, _EDGE_ROUNDS = 16, 4


@kernel
def begin(walk: Walk, period: int) -> None:
    """Begin a new walk at the order of `walk.starts`."""
    arrange(walk, period, 0)
    _retime(walk, _FIRST_ROUNDS)
    walk.state[MOVES] += _LEAST_TENURE + _TENURE_SPREAD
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
        if walk.rule == PALLETS and state[MOVES] % _MOVES_PER_EDGE == 0:
            _move_the_edge(walk, state[PERIOD] + max(0, lateness_into(walk, gate)), needed)
        else:
            _move_a_step(walk, count)
    return moves


@inline
def _move_a_step(walk: Walk, count: int) -> None:
    move = _choose_move(walk, count)
    if walk.rule != MAKESPAN:
        balance_gates(walk)
    if move.choice >= 0:
        reassign(walk, walk.lags, move, _LEAST_TENURE + roll(walk.dice, _TENURE_SPREAD))
    elif move.sign:
        make_jump(walk, move, _LEAST_TENURE + roll(walk.dice, _TENURE_SPREAD))
    _retime(walk, 0)


@routine
def _choose_move(walk: Walk, count: int) -> TabuMove:
    """The best move on the latest path, or failing that, on the paths that lead to it.

    Its `sign` is 0 if there is none.
    """
    best, circuit, back = TabuMove(0, 0, 0, -1, -NEVER), walk.circuit, 1
    while back < count - 1:
        front = back
        if circuit[back] < walk.steps:
            while circuit[front + 1] == walk.left[circuit[front]] < walk.steps:
                front += 1
            best = best_reassignment(walk, walk.lags, front, back, best)
        elif best.sign:
            break
        if front > back:
            best = best_jump(walk, front, back, best)
        back = front + 1
    return best


@inline
def _move_the_edge(walk: Walk, period: int, needed: int) -> None:
    """Cut the cycle somewhere else, since no step can jump over a gate."""
    read_starts(walk, walk.starts, period)
    arrange(walk, period, period // 1024 * roll(walk.dice, 1024))
    walk.state[PERIOD] = needed
    _retime(walk, _EDGE_ROUNDS)


@routine
def _retime(walk: Walk, rounds: int) -> None:
    for done in range(1 if walk.rule == MAKESPAN else rounds + 1):
        if done:
            balance_gates(walk)
        find_heads_and_tails(walk)
