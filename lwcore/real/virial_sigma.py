"""The fermion self-energy to first order in the fugacity (the paper's appendix), by direct quadrature:

    Sigma(p, s) = n/(sqrt(pi) p) int_0^inf dk k [exp(-(k - p)^2) - exp(-(k + p)^2)] G_pair,vac(s + k^2/2),

where s is the energy above the bare fermion's shell and n = z/(4 pi)^(3/2) the other species' density.
"""

import cmath
import math

import numpy as np

from lwcore.arrays import Complexes, Floats
from lwcore.kernels import kernel
from lwcore.quadrature import unit_rule
from lwcore.real.tails import decay_constant

NODES, WEIGHTS = unit_rule(8)
GAUSSIAN_REACH = 6.0  # exp(-36)
SMALLEST_PANEL = 1e-4  # panels grow geometrically from here, to resolve a singularity at k = 0
MOST_NODES = 32 * len(NODES)
DETOUR = 0.9  # how far the path of the real part passes above the pole and the branch point


@kernel
def _thermal(k: complex, p: float) -> complex:
    """[exp(-(k - p)^2) - exp(-(k + p)^2)]/(sqrt(pi) p)."""
    if abs(k) * p < 1e-4:
        return 4 * k * cmath.exp(-k * k - p * p) / math.sqrt(np.pi)
    return cmath.exp(-((k - p) ** 2)) * (1 - cmath.exp(-4 * k * p)) / (math.sqrt(np.pi) * p)


@kernel
def _next_edge(edge: float) -> float:
    return edge + min(max(3 * edge, SMALLEST_PANEL), 1.0)


@kernel
def _path(p: float) -> tuple[Complexes, Complexes]:
    """Nodes and thermal weights along k = x + i DETOUR tanh(x), where the integrand is smooth."""
    k, weights = np.empty(MOST_NODES, np.complex128), np.empty(MOST_NODES, np.complex128)
    count, low = 0, max(p - GAUSSIAN_REACH, 0.0)
    while low < p + GAUSSIAN_REACH and count < MOST_NODES:
        high = low + min(max(1.5 * low, SMALLEST_PANEL), 0.9)
        for node in range(len(NODES)):
            x = low + (high - low) * NODES[node]
            bend = math.tanh(x)
            k[count], dk = complex(x, DETOUR * bend), complex(1, DETOUR * (1 - bend * bend)) * (high - low)
            weights[count] = WEIGHTS[node] * dk * k[count] * _thermal(k[count], p)
            count += 1
        low = high
    return k[:count], weights[:count]


@kernel
def _along(k: Complexes, weights: Complexes, s: complex, inv_a: float) -> complex:
    total = 0j
    for n in range(len(k)):
        total += weights[n] / (inv_a - decay_constant(s + k[n] * k[n] / 2))
    return 8 * np.pi * total


@kernel
def virial_real(p: float, s: float, inv_a: float) -> float:
    """Re Sigma/n."""
    k, weights = _path(p)
    return _along(k, weights, complex(s), inv_a).real


@kernel
def virial_width(p: float, s: float, inv_a: float) -> float:
    """-Im Sigma/n as a sum of positive terms, which keeps its exponentially small wing: k^2 = k_0^2 + v^2."""
    total, bound = 0.0, -2 * s - 4 * inv_a**2
    if inv_a > 0 and bound > 0:
        total = 32 * np.pi**2 * inv_a * _thermal(complex(math.sqrt(bound)), p).real
    start = max(-2 * s, 0.0)
    low = math.sqrt(max(max(p - GAUSSIAN_REACH, 0.0) ** 2 - start, 0.0))
    last = math.sqrt((max(p, math.sqrt(start)) + GAUSSIAN_REACH) ** 2 - start)
    while low < last and math.sqrt(start) < p + 5 * GAUSSIAN_REACH:
        high = _next_edge(low)
        for node in range(len(NODES)):
            v = low + (high - low) * NODES[node]
            relative = math.sqrt(max(s, 0.0) / 2 + v * v / 4)
            spectrum = 8 * np.pi * relative / (inv_a**2 + relative**2)
            total += (high - low) * WEIGHTS[node] * v * _thermal(complex(math.sqrt(start + v * v)), p).real * spectrum
        low = high
    return total


@kernel
def virial_table(p: Floats, energies: Complexes, inv_a: float) -> Complexes:
    """Sigma/n at complex energies above the bare band's bottom, shape (p, energies)."""
    table = np.empty((len(p), len(energies)), np.complex128)
    for i in range(len(p)):
        k, weights = _path(p[i])
        for j in range(len(energies)):
            table[i, j] = _along(k, weights, energies[j] - p[i] ** 2, inv_a)
    return table
