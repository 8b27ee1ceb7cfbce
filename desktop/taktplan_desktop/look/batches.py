"""Painting many shapes in one call."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from pyqtgraph.Qt.internals import PrimitiveArray


def draw_batch(draw: Callable[..., None], shape: type, rows: NDArray[np.float64]) -> None:
    """Lines or rectangles of four numbers each, without a Python object for every one."""
    if len(rows):
        batch = PrimitiveArray(shape, 4)
        batch.resize(len(rows))
        batch.ndarray()[:] = rows
        draw(*batch.drawargs())
