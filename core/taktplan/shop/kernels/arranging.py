"""From start times to a graph with gates, and back."""

from taktplan.engine.compiled import inline, routine
from taktplan.shop.kernels.rules import Ints, changeover
from taktplan.shop.kernels.walk import (
    MAKESPAN,
    NEVER,
    NODES,
    PALLETS,
    PERIOD,
    Floor,
    Nodes,
    Walk,
    machine_lag,
    signed,
)


@routine
def arrange(walk: Walk, period: int, shift: int) -> None:
    """Order every machine as `walk.starts` has it, with the cycle's edge moved by `shift`.

    The starts need not be a schedule. They need only rise along each route, within as many
    periods as it has pallets: the order is then free of deadlock, however much they overlap.
    """
    phase = walk.spare
    for step in range(walk.steps):
        start = walk.starts[step] + shift
        phase[step] = start % period if walk.rule == PALLETS else start
    sort_by(walk.order, phase)
    _take_choices(walk, walk.floor)
    walk.state[PERIOD], walk.state[NODES] = period, walk.steps + 1
    walk.end[walk.steps] = walk.rest[walk.steps] = NEVER
    _link_machines(walk, phase)
    for piece in range(len(walk.pallets)):
        _link_route(walk, piece, phase)


@routine
def read_starts(walk: Walk, starts: Ints, period: int) -> None:
    """The earliest starts, counted along each route from cycle to cycle."""
    for piece in range(len(walk.pallets)):
        cycles = 0
        for step in range(walk.first[piece], walk.first[piece + 1]):
            starts[step] = walk.end[step] - walk.time[step] + cycles * period
            cycles += walk.height[walk.after[step]]


@inline
def set_gate(walk: Walk, gate: int, time: int) -> None:
    """Move a gate, and with it the release after it and the due time before it."""
    walk.end[gate] = time
    walk.rest[gate] = -time - walk.height[gate] * walk.state[PERIOD] - machine_lag(walk.floor, gate)


@inline
def ring_step(walk: Walk, links: Nodes, step: int) -> int:
    """A step's neighbour on its machine, past the gate. A batch that runs alone has none there."""
    node = signed(links[step])
    if node < walk.steps:
        return node
    return walk.steps if walk.rule == MAKESPAN else min(signed(links[node]), walk.steps)


@routine
def find_changeovers(walk: Walk, floor: Floor | None, machine: int) -> None:
    """Set the lags round a machine whose order has changed."""
    if floor is None:
        return
    gate, lag = walk.steps + 1 + machine, 0
    step = walk.right[gate]
    while step != gate:
        lag = changeover(floor.rules, machine, step, ring_step(walk, walk.right, step))
        floor.machine_lag[step], step = lag, walk.right[step]
    floor.machine_lag[gate] = lag
    set_gate(walk, gate, walk.end[gate])


@inline
def _take_choices(walk: Walk, floor: Floor | None) -> None:
    if floor is None:
        return
    for step in range(walk.steps):
        walk.machine[step] = floor.rules.choice_machine[floor.choice[step]]
        walk.time[step] = floor.rules.choice_time[floor.choice[step]]
        floor.route_lag[step] = floor.rules.transport[step]


@inline
def _give_transport(floor: Floor | None, gate: int, step: int) -> None:
    if floor is None:
        return
    floor.route_lag[gate] = floor.machine_lag[gate] = floor.route_lag[step]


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
        find_changeovers(walk, walk.floor, gate - gates)
        _add_gate(walk, walk.left[gate], walk.right[gate], 1, phase)


@inline
def _link_route(walk: Walk, piece: int, phase: Ints) -> None:
    first, last = walk.first[piece], walk.first[piece + 1] - 1
    period = walk.state[PERIOD]
    for step in range(first, last + 1):
        # The pallet's return closes the route to a ring.
        following = step + 1 if step < last else first
        later = walk.starts[following] - walk.starts[step] - phase[following] + phase[step]
        height = later // period + (walk.pallets[piece] if step == last else 0)
        if step == last and walk.rule != PALLETS:
            walk.after[last] = walk.before[first] = walk.steps
        elif height:
            walk.after[step] = walk.before[following] = walk.state[NODES]
            _give_transport(walk.floor, walk.state[NODES], step)
            _add_gate(walk, step, following, height, phase)
        else:
            walk.after[step], walk.before[following] = following, step


@inline
def _add_gate(walk: Walk, source: int, target: int, height: int, phase: Ints) -> None:
    gate = walk.state[NODES]
    walk.state[NODES] += 1
    walk.left[gate], walk.right[gate], walk.height[gate] = source, target, height
    time = 0
    # A machine that is only an alternative may have no step.
    if walk.rule != MAKESPAN and source != gate:
        ready = phase[source] + walk.time[source] - height * walk.state[PERIOD]
        time = (ready + phase[target] - machine_lag(walk.floor, gate)) // 2
    set_gate(walk, gate, time)


@routine
def sort_by(order: Nodes, key: Ints) -> None:
    """Shell's sort, which needs no memory. Equal keys keep the order of their routes."""
    for index in range(len(order)):
        order[index] = index
    gap = len(order)
    while gap > 1:
        gap = max(1, gap * 4 // 9)
        for index in range(gap, len(order)):
            step, place = order[index], index
            while place >= gap and (key[order[place - gap]], order[place - gap]) > (
                key[step],
                step,
            ):
                order[place] = order[place - gap]
                place -= gap
            order[place] = step
