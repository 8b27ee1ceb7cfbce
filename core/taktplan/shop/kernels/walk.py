"""The arrays of one tabu search, and how they picture a repeating schedule.

A schedule is a graph whose circuits wind round the cycle. Wherever an arc crosses from one cycle
into a later one it is cut, and a *gate* with a time of its own is put in. What remains has no
circuit, and is an ordinary job shop: steps after a gate are released at its time, and steps
before it are due one cycle later. All goals share this picture; they differ in their gates.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktplan.engine.dice import Dice

Ints = NDArray[np.int64]
# Unsigned, so that numba leaves out its test for negative indexes.
Nodes = NDArray[np.uint32]

# Rules. A makespan search is a batch search whose gates all stay at 0.
BATCH, PALLETS, MAKESPAN = range(3)

# Places in `Walk.state`.
NODES, PERIOD, MOVES, BEST, BEST_MOVE = range(5)

NEVER = -(2**61)
_MOST_BANS = 2**18


class Walk(NamedTuple):
    """Nodes are the steps, then one that stands for "nothing", then the gates, machines' first."""

    rule: int
    steps: int
    machines: int
    time: Ints
    machine: Nodes
    first: Nodes  # each piece's first step, and the number of steps
    pallets: Ints  # each piece's
    before: Nodes  # a step's neighbours on its route
    after: Nodes
    left: Nodes  # a step's neighbours on its machine, and a gate's on its arc
    right: Nodes
    height: Ints  # how many cycles a gate's arc crosses
    end: Ints  # a step's earliest end; a gate's time
    rest: Ints  # minus a step's latest start; minus a gate's due time
    order: Nodes  # the steps, each after all that it waits for
    rank: Nodes
    circuit: Nodes  # critical nodes, last first
    ban_row: Nodes
    ban_column: Nodes
    banned_until: Ints
    starts: Ints  # a schedule on its way in, along each route
    best_starts: Ints
    route_waits: Ints  # how often a critical step waited for its route and not its machine
    mark: Ints  # scratch: zero between uses
    spare: Ints  # scratch
    state: Ints
    dice: Dice


def new_walk(rule: int, time: Ints, machine: Ints, first: Ints, dice: Dice) -> Walk:
    """Arrays for a shop whose steps have these times and machines."""
    steps, sizes = len(time), np.bincount(machine)
    nodes = 2 * steps + len(sizes) + 1
    by_machine = np.argsort(machine, kind="stable")
    bans = min(_MOST_BANS, 1 << int(steps * sizes.max()).bit_length())

    def ints(size: int) -> Ints:
        return np.zeros(size, np.int64)

    def links(size: int) -> Nodes:
        return np.zeros(size, np.uint32)

    return Walk(
        rule=rule,
        steps=steps,
        machines=len(sizes),
        time=time,
        machine=machine.astype(np.uint32),
        first=first.astype(np.uint32),
        pallets=ints(len(first) - 1),
        before=links(steps),
        after=links(steps),
        left=links(nodes),
        right=links(nodes),
        height=ints(nodes),
        end=ints(nodes),
        rest=ints(nodes),
        order=links(steps),
        rank=links(steps),
        circuit=links(2 * nodes),
        ban_row=(np.arange(steps) * sizes.max()).astype(np.uint32),
        ban_column=(np.argsort(by_machine) % sizes.max()).astype(np.uint32),
        banned_until=ints(bans),
        starts=ints(steps),
        best_starts=ints(steps),
        route_waits=ints(steps),
        mark=ints(nodes),
        spare=ints(nodes),
        state=ints(BEST_MOVE + 1),
        dice=dice,
    )
