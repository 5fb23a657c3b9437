"""The fermion self-energy to first order in the fugacity, by direct quadrature:

    Sigma(p, s) = 2 n int_0^inf dk k exp(-p^2 - k^2) I_0(2 p k) G_pair,vac(s + k^2/2),

where s is the energy above the bare fermion's shell and n = z/(4 pi) the other species' density.
"""

import math

import numpy as np
from scipy.special import i0e

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.kernels import inner_kernel
from lwcore.numerics.quadrature import panel_rule, unit_rule
from lwcore.numerics.splines import cubic_lookup
from lwcore.space.medium import Medium
from lwcore.space.two.pair_parts import rest
from lwcore.space.two.vacuum import coupling, pair_sigma

NODES, WEIGHTS = unit_rule(5)
GAUSSIAN_REACH = 6.0  # exp(-36)
WIDEST_PANEL, SMALLEST_PANEL = 0.75, 3e-4
GRADING = 0.7  # panels shrink to this share of their distance from a threshold
TABLE_PANELS = 24  # off the real axis, the singularities stay at least half a panel away
_PLACES = np.linspace(0, 1 - 1e-12, 401)
SCALED_BESSEL = i0e(_PLACES / (1 - _PLACES)) / np.sqrt(1 - _PLACES)  # sqrt(1 + x) exp(-x) I_0(x), over x/(1 + x)


def sigma_table(p: Floats, energies: Complexes, inv_a: float) -> Complexes:
    table = np.empty((len(p), len(energies)), complex)
    for row, momentum in enumerate(p):
        edges = np.linspace(max(momentum - GAUSSIAN_REACH, 0), momentum + GAUSSIAN_REACH, TABLE_PANELS + 1)
        k, dk = panel_rule(edges, 6)
        pairs = 1 / (coupling(inv_a) - pair_sigma(energies[:, None] - momentum**2 + k**2 / 2))
        table[row] = pairs @ (2 * k * dk * np.exp(-((k - momentum) ** 2)) * i0e(2 * momentum * k))
    return table


@inner_kernel
def _thermal(k: float, p: float) -> float:
    x = 2 * p * k
    return (
        2
        * math.exp(-(k - p) * (k - p))
        * cubic_lookup(SCALED_BESSEL, (len(SCALED_BESSEL) - 1) * x / (1 + x))
        / math.sqrt(1 + x)
    )


@inner_kernel
def virial_parts(medium: Medium, p: float, s: float) -> tuple[float, float]:
    """Re Sigma/n and -Im Sigma/n. The bound state's pole is taken out, and integrated in closed form."""
    bound, low, last = 2 * medium.inv_a**2, max(p - GAUSSIAN_REACH, 0.0), p + GAUSSIAN_REACH
    at_pole, threshold = _thermal(math.sqrt(max(-2 * (s + bound), 0.0)), p), math.sqrt(max(-2 * s, 0.0))
    ends = (abs(s + bound + last * last / 2) + 1e-300) / (abs(s + bound + low * low / 2) + 1e-300)
    total = bound * at_pole * complex(math.log(ends), -np.pi if s + bound < 0 else 0.0)
    nearest = SMALLEST_PANEL + math.sqrt(max(s, 0.0)) / 2
    while low < last:
        ahead = threshold - low
        step = GRADING * ahead if ahead > nearest else ahead if ahead > 0 else max(-2 * ahead, nearest)
        high = min(low + min(max(step, 1e-9), WIDEST_PANEL), last)
        for node in range(len(NODES)):
            k = low + (high - low) * NODES[node]
            energy, thermal = s + k * k / 2, _thermal(k, p)
            pole = bound * (thermal - at_pole) * (energy + bound) / ((energy + bound) ** 2 + 1e-24)
            total += (high - low) * WEIGHTS[node] * k * (pole + thermal * rest(-energy / bound))
        low = high
    return 8 * np.pi * total.real, -8 * np.pi * total.imag
