"""The bound state of two atoms that a harmonic trap confines along z, which exists for any scattering length a.

With l = sqrt(hbar/m omega_z) and e = E_b/(hbar omega_z), counted from the trap's zero-point energy,

    l/a = int_0^inf du (4 pi u^3)^(-1/2) [1 - exp(-e u) sqrt(2u/(1 - exp(-2u)))].

Petrov and Shlyapnikov, PRA 64, 012706 (2001); in this form, Bloch, Dalibard and Zwerger, RMP 80, 885 (2008).
"""

import math
from functools import lru_cache

from lwcore.model.limits import Range

LN_BINDING = Range(-40, 20)  # where ln e is sought
REACH, STEP = 80.0, 0.25  # of the trapezoidal rule in ln u, whose error is then below 1e-12
SERIES_BELOW = 1e-4  # in u, where the logarithm of the root would lose digits


def _inverse_length(ln_binding: float) -> float:
    """l/a."""
    import numpy as np

    u = np.exp(np.arange(-REACH, REACH, STEP))
    ln_root = np.where(u < SERIES_BELOW, u / 2 - u**2 / 12, np.log(-2 * u / np.expm1(-2 * u)) / 2)
    return float(STEP * np.sum(-np.expm1(ln_root - math.exp(ln_binding) * u) / np.sqrt(4 * math.pi * u)))


@lru_cache(maxsize=1024)
def confined_binding(l_over_a: float) -> float:
    """E_b/(hbar omega_z): 0.244 at unitarity."""
    from scipy.optimize import brentq

    allowed = Range(_inverse_length(LN_BINDING.low), _inverse_length(LN_BINDING.high))
    if l_over_a not in allowed:
        bound = "hardly bound at all" if l_over_a < 0 else "bound far too deeply"
        raise ValueError(f"at l_z/a = {l_over_a:.4g}, a pair is {bound}; check the scattering length and trap_z_Hz")
    return math.exp(brentq(lambda it: _inverse_length(it) - l_over_a, LN_BINDING.low, LN_BINDING.high, xtol=1e-13))
