"""Heads and tails between the gates, the critical circuit, and the gates' own times."""

from taktplan.engine.compiled import inline, routine
from taktplan.engine.random_numbers import roll
from taktplan.shop.kernels.tables import NEVER
from taktplan.shop.kernels.tabu.gates import read_starts, set_gate
from taktplan.shop.kernels.tabu.state import (
    BEST,
    BEST_MOVE,
    MAKESPAN,
    MOVES,
    NODES,
    Lags,
    Walk,
    machine_lag,
    route_lag,
)

# Balanced gates settle in a few rounds. After this many, an upper bound has to do.
_MOST_ROUNDS = 32


@routine
def find_heads(walk: Walk) -> None:
    """Earliest ends, from the releases at the gates."""
    for step in walk.order:
        _find_head(walk, step)


@routine
def find_heads_and_tails(walk: Walk) -> None:
    """In one loop, since the processor can work on either while the other waits for memory."""
    backwards = walk.order[::-1]
    for rank in range(len(walk.order)):
        _find_head(walk, walk.order[rank])
        _find_tail(walk, backwards[rank])


@inline
def _find_head(walk: Walk, step: int) -> None:
    walk.end[step] = max(arrival(walk, step), _machine_free(walk, step)) + walk.time[step]


@inline
def arrival(walk: Walk, step: int) -> int:
    """When a step's piece is there."""
    return walk.end[walk.before[step]] + route_lag(walk.lags, walk.before[step])


@inline
def _machine_free(walk: Walk, step: int) -> int:
    return walk.end[walk.left[step]] + machine_lag(walk.lags, walk.left[step])


@inline
def _find_tail(walk: Walk, step: int) -> None:
    """Its latest start, from the due times at the gates."""
    on_route = walk.tail[walk.after[step]] + route_lag(walk.lags, step)
    on_machine = walk.tail[walk.right[step]] + machine_lag(walk.lags, step)
    walk.tail[step] = max(on_route, on_machine) + walk.time[step]


@inline
def lateness_into(walk: Walk, gate: int) -> int:
    """By how much the step before a gate misses its due time."""
    return walk.end[walk.left[gate]] + machine_lag(walk.lags, gate) + walk.tail[gate]


@routine
def latest_gate(walk: Walk) -> int:
    """The gate whose due time is missed most."""
    worst, most = 0, NEVER
    for gate in range(walk.steps + 1, walk.state[NODES]):
        if lateness_into(walk, gate) > most:
            worst, most = gate, lateness_into(walk, gate)
    return worst


@routine
def balance_gates(walk: Walk) -> None:
    """Move each gate towards equal lateness on its two sides.

    This never raises the greatest lateness, and in the limit spreads it evenly round the critical
    circuit: period plus lateness is then the order's cycle time.
    """
    for gate in range(walk.steps + 1, walk.state[NODES]):
        out_of = walk.end[gate] + machine_lag(walk.lags, gate) + walk.tail[walk.right[gate]]
        # Half the difference would even it out at once, but can swing to and fro for ever.
        set_gate(walk, gate, walk.end[gate] + ((lateness_into(walk, gate) - out_of) * 3 >> 3))


@routine
def trace_circuit(walk: Walk, gate: int) -> tuple[int, int]:
    """Follow the waiting back from a gate until it closes a circuit.

    Returns the number of nodes in `walk.circuit` and the cycle time that this circuit needs,
    which is a lower bound on the order's.
    """
    # Ties fall the same way throughout one trace. So a path that meets an earlier one follows it
    # to a marked gate, and no step is entered more than twice.
    count, luck = 0, roll(walk.dice, 1 << 30)
    while not walk.mark[gate]:
        walk.circuit[count] = gate
        count += 1
        walk.mark[gate] = count
        node = walk.left[gate]
        while node < walk.steps:
            walk.circuit[count] = node
            count += 1
            node = _waited_for(walk, node, luck)
        if walk.rule == MAKESPAN:
            walk.mark[gate], walk.circuit[count] = 0, node
            return count + 1, walk.end[walk.left[gate]]
        gate = node
    walk.circuit[count] = gate
    closed, length, height = walk.mark[gate] - 1, 0, 0
    for index in range(count):
        node = walk.circuit[index]
        walk.mark[node] = 0
        if index >= closed and node > walk.steps:
            # Between two gates nothing on the circuit is idle.
            length += walk.end[walk.left[node]] - walk.end[node]
            height += walk.height[node]
    return count + 1, -(-length // height)


@inline
def _waited_for(walk: Walk, step: int, luck: int) -> int:
    on_route, on_machine = walk.before[step], walk.left[step]
    lead = arrival(walk, step) - _machine_free(walk, step)
    if lead < 0 or (lead == 0 and luck >> step % 29 & 1):
        return on_machine
    walk.route_waits[step] += 1
    return on_route


@routine
def keep_if_best(walk: Walk, cycle_time: int) -> None:
    """Raise a lower bound to the order's cycle time; keep the schedule if that is the best yet."""
    gates = range(walk.steps + 1, walk.state[NODES])
    for gate in gates:
        walk.spare[gate] = walk.end[gate]
    for rounds in range(_MOST_ROUNDS + 2):
        delayed, delay = (0, 0) if walk.rule == MAKESPAN else _delay_gates(walk, cycle_time)
        if not delay:
            read_starts(walk, walk.best_starts, cycle_time)
            _keep_choices(walk.lags)
            walk.state[BEST], walk.state[BEST_MOVE] = cycle_time, walk.state[MOVES]
            break
        find_heads(walk)
        cycle_time += delay if rounds == _MOST_ROUNDS else 0
        cycle_time = max(cycle_time, trace_circuit(walk, delayed)[1])
        if cycle_time >= walk.state[BEST]:
            break
    for gate in gates:
        walk.end[gate] = walk.spare[gate]
    find_heads(walk)


@inline
def _keep_choices(lags: Lags | None) -> None:
    if lags is None:
        return
    for step in range(len(lags.choice)):
        lags.best_choice[step] = lags.choice[step]


@inline
def _delay_gates(walk: Walk, cycle_time: int) -> tuple[int, int]:
    """A round of Bellman and Ford. Returns the gate that was delayed most, and by how much."""
    worst, most = 0, 0
    for gate in range(walk.steps + 1, walk.state[NODES]):
        delay = walk.end[walk.left[gate]] - walk.height[gate] * cycle_time - walk.end[gate]
        walk.end[gate] += max(delay, 0)
        if delay > most:
            worst, most = gate, delay
    return worst, most
