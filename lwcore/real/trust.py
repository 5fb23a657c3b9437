"""Where a served spectrum can be trusted: its window, and the floor below which its values are the grid's noise."""

import numpy as np

from lwcore.numerics.arrays import Floats
from lwcore.real.propagator import HANDOVER, Propagator, sample

NOISE = 1e-4  # of the width, relative to the largest one of its line
LINE = np.arange(-30, 30, 0.25)  # the energies over which that largest width is sought


def window(g: Propagator) -> dict[str, float] | None:
    """Where the spectra come from the grid alone, and where their sum over momenta does. None: everywhere."""
    if g.is_virial:
        return None
    p_max, low, high = g.window.p_last - HANDOVER, g.window.omega_low, g.window.omega_high
    return {
        "p_max": p_max,
        "omega_min": low,
        "omega_max": high,
        "dos_omega_min": max(low, -(p_max**2) / 2 - g.mu),
        "dos_omega_max": min(high, p_max**2 / (2 if g.is_pair else 1) - g.mu),
    }


def floor(g: Propagator, p: Floats, omega: Floats) -> Floats:
    """The size of a spectrum, shape (p, omega), below which it may be off by as much as itself."""
    if g.is_virial:
        return np.zeros((len(p), len(omega)))
    noise = NOISE * sample(g, p[:, None], LINE - g.mu).width.max(axis=1, keepdims=True)
    return abs(sample(g, p[:, None], omega)._replace(width=noise).spectrum)
