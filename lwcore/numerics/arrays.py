"""Names for the array types of the solver, and the cells of a mesh."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# The names tell the reader what an array holds. Numpy's stubs lose the dtype in most arithmetic, so it is not pinned.
Floats = NDArray[Any]
Complexes = NDArray[Any]
Integers = NDArray[Any]


def edges_around(points: Floats) -> Floats:
    """Of the cells around rising points: half way to each neighbour."""
    middles = (points[1:] + points[:-1]) / 2
    return np.concatenate([[2 * points[0] - middles[0]], middles, [2 * points[-1] - middles[-1]]])
