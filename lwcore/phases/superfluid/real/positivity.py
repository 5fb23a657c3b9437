"""The widths form the matrix W = [[W_11(omega), W_12], [W_12, W_22(omega)]], which has no negative eigenvalue."""

from typing import Any

import numpy as np

from lwcore.numerics.kernels import inner_kernel

# The eigenvectors' mixing is weakened by this share. In a singular matrix, round-off would decide on which side of the
# axis a pole lies.
CLEARANCE = 1e-6


@inner_kernel
def positive(w_11: Any, w_22: Any, w_12: Any) -> tuple[Any, Any, Any]:
    """The nearest positive matrix: the eigenvalues are clipped, and the eigenvectors kept."""
    mean, half = (w_11 + w_22) / 2, (w_11 - w_22) / 2
    spread = np.sqrt(half * half + w_12 * w_12)
    larger, smaller = np.maximum(mean + spread, 0.0), np.maximum(mean - spread, 0.0)
    # The shares of the first entry and of the second in the larger eigenvector; the lesser without cancellation.
    lesser = w_12 * w_12 / (2 * spread * (spread + np.abs(half)) + 1e-300)
    first, second = lesser + (half > 0) * (1 - 2 * lesser), lesser + (half <= 0) * (1 - 2 * lesser)
    mixing = (1 - CLEARANCE) * (larger - smaller) * w_12 / (2 * spread + 1e-300)
    return larger * first + smaller * second, larger * second + smaller * first, mixing
