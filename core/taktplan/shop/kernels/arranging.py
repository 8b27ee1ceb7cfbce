"""From start times to a graph with gates, and back."""

from taktplan.engine.compiled import inline, routine
from taktplan.shop.kernels.walk import MAKESPAN, NEVER, NODES, PALLETS, PERIOD, Ints, Nodes, Walk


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
    _sort(walk.order, phase)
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
    walk.rest[gate] = -time - walk.height[gate] * walk.state[PERIOD]


@inline
def _link_machines(walk: Walk, phase: Ints) -> None:
    gates = walk.steps + 1
    for gate in range(gates, gates + walk.machines):
        walk.left[gate] = gate
    for rank in range(walk.steps):
        step = walk.order[rank]
        gate = gates + walk.machine[step]
        walk.rank[step] = rank
        walk.left[step], walk.right[step] = walk.left[gate], gate
        walk.right[walk.left[gate]] = step
        walk.left[gate] = step
    for gate in range(gates, gates + walk.machines):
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
            _add_gate(walk, step, following, height, phase)
        else:
            walk.after[step], walk.before[following] = following, step


@inline
def _add_gate(walk: Walk, source: int, target: int, height: int, phase: Ints) -> None:
    gate = walk.state[NODES]
    walk.state[NODES] += 1
    walk.left[gate], walk.right[gate], walk.height[gate] = source, target, height
    ready = phase[source] + walk.time[source] - height * walk.state[PERIOD]
    set_gate(walk, gate, 0 if walk.rule == MAKESPAN else (ready + phase[target]) // 2)


@routine
def _sort(order: Nodes, key: Ints) -> None:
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
