"""The largest ratio of length to height over a graph's circuits, and longest paths at that ratio.

Bellman and Ford's sweeps run at a trial ratio. A circuit among the arcs that last raised each
node proves the trial too low, and its own ratio is the next trial. The routines also run as plain
Python on lists, where integers cannot overflow and nothing has to be compiled.
"""

from typing import Any, NamedTuple

from taktplan.engine.compiled import kernel, routine

# Lists or arrays of integers.
Column = Any


class Arcs(NamedTuple):
    """Any order works. Sweeps are fewest if arcs of height 0 follow those into their source."""

    source: Column
    target: Column
    length: Column
    height: Column


class Labels(NamedTuple):
    """For each node: its longest path, the arc that it came by (or -1), and scratch."""

    distance: Column
    via: Column
    visit: Column


@routine
def raise_labels(arcs: Arcs, labels: Labels, length: int, height: int) -> tuple[int, int, int]:
    """Lengthen paths at the ratio length / height, in units of 1 / height, until none grows.

    If a circuit would grow for ever, returns a node on it with its length and height; else -1.
    """
    for node in range(len(labels.via)):
        labels.via[node] = -1
    while _sweep(arcs, labels, length, height):
        circuit = _steepest_circuit(arcs, labels)
        if circuit[0] >= 0:
            return circuit
    return -1, length, height


@routine
def _sweep(arcs: Arcs, labels: Labels, length: int, height: int) -> bool:
    source, target, lengths, heights = arcs
    distance, via, grown = labels.distance, labels.via, False
    for arc in range(len(source)):
        reach = distance[source[arc]] + lengths[arc] * height - heights[arc] * length
        if reach > distance[target[arc]]:
            distance[target[arc]], via[target[arc]], grown = reach, arc, True
    return grown


@routine
def _steepest_circuit(arcs: Arcs, labels: Labels) -> tuple[int, int, int]:
    via, visit, source = labels.via, labels.visit, arcs.source
    steepest = -1, 0, 1
    for node in range(len(via)):
        visit[node] = -1
    for start in range(len(via)):
        node = start
        while visit[node] < 0 and via[node] >= 0:
            visit[node] = start
            node = source[via[node]]
        if visit[node] == start:
            length, height = _measure(arcs, via, node)
            if steepest[0] < 0 or length * steepest[2] > steepest[1] * height:
                steepest = node, length, height
    return steepest


@routine
def _measure(arcs: Arcs, via: Column, start: int) -> tuple[int, int]:
    node, length, height = start, 0, 0
    while True:
        arc = via[node]
        node, length, height = (
            arcs.source[arc],
            length + arcs.length[arc],
            height + arcs.height[arc],
        )
        if node == start:
            return length, height


@kernel
def raise_labels_compiled(
    arcs: Arcs, labels: Labels, length: int, height: int
) -> tuple[int, int, int]:
    """`raise_labels` on arrays of machine integers."""
    return raise_labels(arcs, labels, length, height)
