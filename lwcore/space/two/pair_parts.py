"""The vacuum pair as its pole and the rest:  G_pair/(8 pi) = 1/(1 - u) + rest(u),  with u = -(s + i0)/E_b."""

import math

import numpy as np

from lwcore.numerics.kernels import inner_kernel


@inner_kernel
def rest(u: float) -> complex:
    """1/(u - 1) - 1/ln(u), which is smooth at the pole."""
    if abs(u - 1) < 1e-4:
        return complex((u - 1) / 12 - 0.5)
    real, imag = math.log(abs(u) + 1e-300), np.pi if u < 0 else 0.0
    return 1 / (u - 1) - complex(real, imag) * (1 / (real * real + imag * imag))
