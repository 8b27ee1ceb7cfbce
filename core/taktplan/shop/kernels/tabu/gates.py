"""Build the graph with its gates from start times, and read start times off it."""

from taktplan.engine.compiled import inline, routine
from taktplan.shop.kernels.tables import NEVER, Ints, Nodes, changeover, signed, sort_by
from taktplan.shop.kernels.tabu.state import (
    MAKESPAN,
    NODES,
    PALLETS,
    PERIOD,
    Lags,
    Walk,
    machine_lag,
)


@routine
def arrange(walk: Walk, period: int, shift: int) -> None:
    """Order every machine as `walk.starts` has it, with the cycle's edge moved by `shift`.

    The starts need not be a schedule. They need only rise along each route and on to
    the piece that gets its pallet: the order is then free of deadlock, however much they overlap.
    """
    phase = walk.spare
    for step in range(walk.steps):
        start = walk.starts[step] + shift
        phase[step] = start % period if walk.rule == PALLETS else start
    sort_by(walk.order, phase)
    _take_choices(walk, walk.lags)
    walk.state[PERIOD], walk.state[NODES] = period, walk.steps + 1
    walk.end[walk.steps] = walk.tail[walk.steps] = NEVER
    _link_machines(walk, phase)
    for piece in range(len(walk.pallets)):
        _link_route(walk, piece, phase)


@routine
def read_starts(walk: Walk, starts: Ints, period: int) -> None:
    """The earliest starts, counted along each route from cycle to cycle."""
    cycles = 0
    for piece in walk.tour:
        for step in range(walk.first[piece], walk.first[piece + 1]):
            starts[step] = walk.end[step] - walk.time[step] + cycles * period
            cycles += walk.height[walk.after[step]]
        # Round a ring of pieces, this comes back to 0.
        cycles -= walk.pallets[piece] if walk.rule == PALLETS else 0


@inline
def set_gate(walk: Walk, gate: int, time: int) -> None:
    """Move a gate, and with it the release after it and the due time before it."""
    walk.end[gate] = time
    walk.tail[gate] = -time - walk.height[gate] * walk.state[PERIOD] - machine_lag(walk.lags, gate)


@inline
def ring_step(walk: Walk, links: Nodes, step: int) -> int:
    """A step's neighbour on its machine, past the gate. A batch that runs alone has none there."""
    node = signed(links[step])
    if node < walk.steps:
        return node
    return walk.steps if walk.rule == MAKESPAN else min(signed(links[node]), walk.steps)


@routine
def find_changeovers(walk: Walk, lags: Lags | None, machine: int) -> None:
    """Set the lags round a machine whose order has changed."""
    if lags is None:
        return
    gate, lag = walk.steps + 1 + machine, 0
    step = walk.right[gate]
    while step != gate:
        lag = changeover(lags.tables, machine, step, ring_step(walk, walk.right, step))
        lags.machine_lag[step], step = lag, walk.right[step]
    lags.machine_lag[gate] = lag
    set_gate(walk, gate, walk.end[gate])


@inline
def _take_choices(walk: Walk, lags: Lags | None) -> None:
    if lags is None:
        return
    for step in range(walk.steps):
        walk.machine[step] = lags.tables.choice_resource[lags.choice[step]]
        walk.time[step] = lags.tables.choice_time[lags.choice[step]]
        lags.route_lag[step] = lags.tables.lag[step]


@inline
def _give_route_lag(lags: Lags | None, gate: int, step: int) -> None:
    if lags is None:
        return
    lags.route_lag[gate] = lags.machine_lag[gate] = lags.route_lag[step]


@inline
def _link_machines(walk: Walk, phase: Ints) -> None:
    gates = walk.steps + 1
    for gate in range(gates, gates + walk.machines):
        walk.left[gate] = walk.right[gate] = gate
    for rank in range(walk.steps):
        step = walk.order[rank]
        gate = gates + walk.machine[step]
        walk.rank[step] = rank
        walk.left[step], walk.right[step] = walk.left[gate], gate
        walk.right[walk.left[gate]] = step
        walk.left[gate] = step
    for gate in range(gates, gates + walk.machines):
        find_changeovers(walk, walk.lags, gate - gates)
        _add_gate(walk, walk.left[gate], walk.right[gate], 1, phase)


@inline
def _link_route(walk: Walk, piece: int, phase: Ints) -> None:
    first, last = walk.first[piece], walk.first[piece + 1] - 1
    period = walk.state[PERIOD]
    for step in range(first, last + 1):
        # The pallets' returns close the routes to rings.
        following = step + 1 if step < last else signed(walk.first[walk.heir[piece]])
        later = walk.starts[following] - walk.starts[step] - phase[following] + phase[step]
        height = later // period + (walk.pallets[piece] if step == last else 0)
        if step == last and walk.rule != PALLETS:
            walk.after[last] = walk.before[first] = walk.steps
        elif height:
            walk.after[step] = walk.before[following] = walk.state[NODES]
            _give_route_lag(walk.lags, walk.state[NODES], step)
            _add_gate(walk, step, following, height, phase)
        else:
            walk.after[step], walk.before[following] = following, step


@inline
def _add_gate(walk: Walk, source: int, target: int, height: int, phase: Ints) -> None:
    gate = walk.state[NODES]
    walk.state[NODES] += 1
    walk.left[gate], walk.right[gate], walk.height[gate] = source, target, height
    time = 0
    # A machine that no step has chosen is empty.
    if walk.rule != MAKESPAN and source != gate:
        ready = phase[source] + walk.time[source] - height * walk.state[PERIOD]
        time = (ready + phase[target] - machine_lag(walk.lags, gate)) // 2
    set_gate(walk, gate, time)
