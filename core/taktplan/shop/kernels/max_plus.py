"""Max-plus algebra for Bożejko and Wodecki's methods: rows are vector lanes."""

from taktplan.engine.compiled import kernel
from taktplan.shop.kernels.rules import Ints


@kernel
def sweep_lanes(
    sequence: Ints, time: Ints, machine: Ints, piece: Ints, rows: Ints, spare: Ints
) -> None:
    """Carry the longest paths from many sources at once through the steps.

    `rows` has the paths to each machine's latest step, and `spare` those to each piece's.
    """
    for step in sequence:
        on_machine, on_route = rows[machine[step]], spare[piece[step]]
        for lane in range(len(on_machine)):
            on_machine[lane] = on_route[lane] = max(on_machine[lane], on_route[lane]) + time[step]


@kernel
def multiply(left: Ints, right: Ints, product: Ints) -> None:
    """Raise `product` to the max-plus product of two matrices. Negative entries mean no path."""
    for row in range(len(left)):
        for middle in range(len(right)):
            head = left[row, middle]
            if head >= 0:
                into, tails = product[row], right[middle]
                for lane in range(len(into)):
                    into[lane] = max(into[lane], head + tails[lane])
