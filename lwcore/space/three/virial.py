"""The fermion self-energy to first order in the fugacity (the paper's appendix), by direct quadrature:

    Sigma(p, s) = n/(sqrt(pi) p) int_0^inf dk k [exp(-(k - p)^2) - exp(-(k + p)^2)] G_pair,vac(s + k^2/2),

where s is the energy above the bare fermion's shell and n = z/(4 pi)^(3/2) the other species' density.
"""

import math

import numpy as np

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.kernels import inner_kernel, kernel
from lwcore.numerics.quadrature import unit_rule
from lwcore.space.medium import Medium
from lwcore.space.three.vacuum import decay_constant

NODES, WEIGHTS = unit_rule(8)
GAUSSIAN_REACH = 5.0  # exp(-25)
SMALLEST_PANEL, WIDEST_FIRST_PANEL = 1e-4, 0.4  # panels grow geometrically, to resolve a singularity near k = 0
DETOUR = 1.2  # how far the paths pass above the pole and the branch point
LINE = 0.4 * np.arange(-13, 14)  # a trapezoidal rule; DETOUR away from a singularity it is good to 1e-8
SLOWEST = 1e-3  # Sigma is even in p, so this stands for p = 0


@inner_kernel
def _thermal(k: float, p: float) -> float:
    """[exp(-(k - p)^2) - exp(-(k + p)^2)]/(sqrt(pi) p)."""
    return -math.exp(-((k - p) ** 2)) * math.expm1(-4 * k * p) / (math.sqrt(np.pi) * p)


@inner_kernel
def _smooth_reach(s: float, inv_a: float) -> float:
    """How far from k = 0 the first panel may reach: a part of the way to the branch point and the pole."""
    return min(0.7 * math.sqrt(min(abs(s), abs(s + 2 * inv_a**2))), WIDEST_FIRST_PANEL)


@inner_kernel
def _next_edge(edge: float) -> float:
    return edge + min(max(1.5 * edge, SMALLEST_PANEL), 1.0)


@inner_kernel
def _exp(z: complex) -> complex:
    return math.exp(z.real) * complex(math.cos(z.imag), math.sin(z.imag))


@inner_kernel
def _bent_node(p: float, low: float, high: float, node: int) -> tuple[complex, complex]:
    """k^2/2 and the thermal weight of a point on k = x + 0.75 i DETOUR tanh(x), where the integrand is smooth."""
    x = low + (high - low) * NODES[node]
    bend = math.tanh(x)
    k, dk = (
        complex(x, 0.75 * DETOUR * bend),
        complex(1, 0.75 * DETOUR * (1 - bend * bend)) * (high - low) * WEIGHTS[node],
    )
    thermal = _exp(-(k - p) * (k - p)) * (1 - _exp(-4 * k * p))
    return k * k * 0.5, 8 * math.sqrt(np.pi) / p * dk * k * thermal


ON_AXIS = 0.4 * 8 * np.sqrt(np.pi) * np.exp(-(LINE**2)) + 0j
ABOVE_AXIS = 0.4 * 8 * np.sqrt(np.pi) * np.exp(-((LINE + 1j * DETOUR) ** 2))


@inner_kernel
def _along_bend(p: float, s: float, inv_a: float) -> complex:
    total, low = 0j, max(p - GAUSSIAN_REACH, 0.0)
    while low < p + GAUSSIAN_REACH:
        high = max(_next_edge(low), _smooth_reach(s, inv_a))
        for node in range(len(NODES)):
            energy, weight = _bent_node(p, low, high, node)
            total += weight / (inv_a - decay_constant(s + energy))
        low = high
    return total


@inner_kernel
def _along_line(p: float, s: float, inv_a: float) -> complex:
    """The two Gaussians make one integral over all k. For s <= 0 it passes above the axis, and gives the real part."""
    total = 0j
    for node in range(len(LINE)):
        k = complex(p + LINE[node], DETOUR if s <= 0 else 0.0)
        constant = decay_constant(s + k * k / 2)
        constant = constant.conjugate() if s <= 0 and k.real < 0 else constant
        total += (ABOVE_AXIS if s <= 0 else ON_AXIS)[node] * k / (p * (inv_a - constant))
    return total


@inner_kernel
def virial_parts(medium: Medium, p: float, s: float) -> tuple[float, float]:
    """Re Sigma/n and -Im Sigma/n."""
    inv_a = medium.inv_a
    # Just above either threshold, a singularity on the imaginary k axis comes too close to the straight lines.
    crowded = 0 < s < DETOUR**2 or (inv_a > 0 and s <= 0 and 0 <= s + 2 * inv_a**2 < 2 * DETOUR**2)
    p = max(p, SLOWEST)
    total = _along_bend(p, s, inv_a) if crowded else _along_line(p, s, inv_a)
    return total.real, _width_below_shell(p, s, inv_a) if s <= 0 else -total.imag


@inner_kernel
def _width_below_shell(p: float, s: float, inv_a: float) -> float:
    """A sum of positive terms, which keeps the exponentially small wing: k^2 = -2s + v^2."""
    total, start = 0.0, -2 * s
    if inv_a > 0 and start > 4 * inv_a**2:
        total = 32 * np.pi**2 * inv_a * _thermal(math.sqrt(start - 4 * inv_a**2), p)
    if math.sqrt(start) > p + 2 * GAUSSIAN_REACH:
        return total
    low = math.sqrt(max(max(p - GAUSSIAN_REACH, 0.0) ** 2 - start, 0.0))
    last = math.sqrt((p + math.hypot(max(math.sqrt(start) - p, 0.0), GAUSSIAN_REACH)) ** 2 - start)
    while low < last:
        high = max(_next_edge(low), min(_smooth_reach(s, inv_a), abs(inv_a) if inv_a else 1.0))
        for node in range(len(NODES)):
            v = low + (high - low) * NODES[node]
            spectrum = 4 * np.pi * v / (inv_a**2 + v * v / 4)
            total += (high - low) * WEIGHTS[node] * v * _thermal(math.sqrt(start + v * v), p) * spectrum
        low = high
    return total


def sigma_table(p: Floats, energies: Complexes, inv_a: float) -> Complexes:
    table = np.zeros((len(p), len(energies)), complex)
    _fill_table(np.array(p, float), np.array(energies, complex), float(inv_a), table)
    return table


@kernel
def _fill_table(p: Floats, energies: Complexes, inv_a: float, table: Complexes) -> None:
    for i in range(len(p)):
        low = max(p[i] - GAUSSIAN_REACH, 0.0)
        while low < p[i] + GAUSSIAN_REACH:
            high = max(_next_edge(low), WIDEST_FIRST_PANEL)
            for node in range(len(NODES)):
                energy, weight = _bent_node(max(p[i], SLOWEST), low, high, node)
                for j in range(len(energies)):
                    table[i, j] += weight / (inv_a - decay_constant(energies[j] - p[i] ** 2 + energy))
            low = high
