"""The choices and changeovers in fine time, and the small tools that both searches share."""

from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from taktplan.engine.compiled import inline, routine

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
# Unsigned, so that numba leaves out its test for negative indexes.
Nodes = NDArray[np.uint32]

NEVER = -(2**61)

# numba's `int` would keep an unsigned index unsigned.
signed = cast("Callable[[int], int]", np.int64)
_unsigned = cast("Callable[[int], int]", np.uint32)


class Tables(NamedTuple):
    """The columns by hold have a further entry, for "no hold", which needs no changeover."""

    first_choice: Ints
    choice_resource: Ints
    choice_time: Ints
    lag: Ints  # the fixed part of the arc from each event to the next
    part: Ints
    table: Ints  # where a resource's changeovers begin
    row: Ints
    column: Ints
    changeovers: Ints  # negative where the set-up of the hold that comes is due
    setup: Ints


@inline
def changeover(tables: Tables, resource: int, before: int, after: int) -> int:
    """What a resource needs between two holds."""
    if len(tables.changeovers) == 1:
        return 0
    resource, before, after = _unsigned(resource), _unsigned(before), _unsigned(after)
    entry = tables.table[resource] + tables.row[before] + tables.column[after]
    time = tables.changeovers[_unsigned(entry)]
    return (tables.setup[after] if time < 0 else time) * (tables.part[before] != tables.part[after])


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


@routine
def copy_rows(source: Ints, target: Ints) -> None:
    """Like `target[:] = source`, which would need memory."""
    for row in range(source.shape[0]):
        for column in range(source.shape[1]):
            target[row, column] = source[row, column]
