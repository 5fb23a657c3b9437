"""The thermal motion of a partner smears a sharp branch. A triangle of the same variance stands for the Gaussian."""

import math

import numpy as np

from lwcore.numerics.kernels import inner_kernel

TRIANGLE = math.sqrt(6)  # half the base of a triangle of unit variance
FAR = 300.0  # at this many widths from a branch, its smearing is below 1e-5


@inner_kernel
def smeared_pole(s: float, w: float) -> complex:
    """1/(s + i0), averaged over a triangle of half-base w."""
    if abs(s) > FAR * w:
        return complex(1 / s)
    real = 0.0
    for step in range(-1, 2):
        real += (3 * step * step - 2) * (s + step * w) * math.log(abs(s + step * w) + 1e-300)
    return complex(real / w**2, -np.pi * max(w - abs(s), 0.0) / w**2)
