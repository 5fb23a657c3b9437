"""Names for the array types of the solver."""

from typing import Any

from numpy.typing import NDArray

# The names tell the reader what an array holds. Numpy's stubs lose the dtype in most arithmetic, so it is not pinned.
Floats = NDArray[Any]
Complexes = NDArray[Any]
Integers = NDArray[Any]
