"""Arrays of whole numbers that cannot overflow."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
# Machine integers where they are sure to be wide enough, otherwise Python's.
Exact = NDArray[Any]


def exact_array(values: list[int] | Exact) -> Exact:
    """Machine integers if there is room to add up a million of them, else Python's."""
    array = values if isinstance(values, np.ndarray) else np.array(values, object)
    return array.astype(np.int64 if abs(array).max() < 2**42 else object, copy=False)
