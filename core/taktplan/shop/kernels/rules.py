"""A shop's floor rules in fine time, as both searches read them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktplan.engine.compiled import inline

Ints = NDArray[np.int64]


class Rules(NamedTuple):
    """`part`, `row` and `column` have a further entry, for "no step", which needs no changeover."""

    first_choice: Ints
    choice_machine: Ints
    choice_time: Ints
    transport: Ints
    part: Ints
    table: Ints  # where a machine's changeovers begin
    row: Ints
    column: Ints
    changeovers: Ints


@inline
def changeover(rules: Rules, machine: int, before: int, after: int) -> int:
    """What a machine needs between two steps."""
    if len(rules.changeovers) == 1:
        return 0
    time = rules.changeovers[rules.table[machine] + rules.row[before] + rules.column[after]]
    return time * (rules.part[before] != rules.part[after])
