"""A fermion or pair propagator at any momentum and real frequency: the two Dyson equations.

    1/G = omega + mu - p^2 - Sigma,        1/G_pair = inv_a/(8 pi) - Sigma_pair.

Sigma is a spline plus its sharp thresholds inside the window, and follows the two-body tails outside.
"""

import math
from typing import NamedTuple

import numpy as np

from lwcore.numerics.arrays import Floats
from lwcore.numerics.kernels import kernel, point_kernel
from lwcore.numerics.splines import TAPS, locate, spline_weights
from lwcore.real.cusp_table import Cusps, cusp_value
from lwcore.real.statistics import spectral_factor
from lwcore.space.three.tails import Medium, fermion_tail, pair_tail
from lwcore.space.three.virial_sigma import virial_parts

LEAST_WIDTH = 1e-100  # stands for the i0 of an undamped state
HANDOVER = 1.0  # the range of momenta over which the spline fades into the tail
FERMION_WING, PAIR_WING = 2.5, 4.0  # the powers of -omega with which the occupied spectrum of Sigma falls
WING_STEP = 0.04  # relative step in energy for the wing's slope
NO_SPLINE = np.zeros((TAPS, TAPS))


class Window(NamedTuple):
    """Where the spline is used."""

    p_last: float
    omega_low: float
    omega_high: float


class Propagator(NamedTuple):
    real: Floats  # spline coefficients of Re Sigma, (p, omega)
    width: Floats  # and of the width
    d_p: float
    d_omega: float
    omega_first: float
    cusps: Cusps
    window: Window
    medium: Medium
    mu: float  # of a pair: the sum of both
    pivot: float
    sign: float  # of the statistics that relate the width to Im Sigma
    is_pair: bool
    is_virial: bool


@point_kernel
def _on_grid(g: Propagator, p: float, omega: float) -> tuple[float, float]:
    row, x = locate(p / g.d_p, g.real.shape[0])
    column, y = locate((omega - g.omega_first) / g.d_omega, g.real.shape[1])
    across, along = spline_weights(x), spline_weights(y)
    real = width = 0.0
    for k in range(TAPS):
        mirrored, real_row, width_row = np.uint64(abs(row - 2 + k)), 0.0, 0.0
        for j in range(TAPS):
            real_row += along[j] * g.real[mirrored, np.uint64(column - 2 + j)]
            width_row += along[j] * g.width[mirrored, np.uint64(column - 2 + j)]
        real, width = real + across[k] * real_row, width + across[k] * width_row
    cusp = cusp_value(g.cusps, p, omega)
    if cusp != 0:
        real += spectral_factor(omega, g.pivot, g.sign) * cusp.real
    return real, max(width - cusp.imag, 0.0)


@point_kernel
def _off_grid(g: Propagator, p: float, omega: float) -> tuple[float, float]:
    energy, medium = omega + g.mu, g.medium
    if g.is_pair:
        return pair_tail(medium, p, energy, g.pivot)
    if g.is_virial:
        real, width = virial_parts(p, energy - p * p, medium.inv_a)
        return medium.density * real, medium.density * width
    return fermion_tail(medium, p, energy, g.pivot)


@point_kernel
def _wing(g: Propagator, p: float, at_edge: float, ratio: float) -> float:
    """Far below the window all momenta share the power law of p = 0; the excess over it keeps its slope at the edge."""
    edge, power = g.window.omega_low, PAIR_WING if g.is_pair else FERMION_WING
    before = edge - WING_STEP * (edge + g.mu)
    common = _on_grid(g, 0.0, edge)[1]
    excess, excess_before = at_edge - common, _on_grid(g, p, before)[1] - _on_grid(g, 0.0, before)[1]
    steeper = math.log(excess_before / excess) / WING_STEP if excess_before > excess > 0 else 2 * power
    return common * ratio**power + excess * ratio ** max(steeper, power + 1)


@point_kernel
def _beyond_tail(g: Propagator, p: float, omega: float) -> tuple[float, float]:
    """What the tail misses at a momentum of the grid. Past the window: the next order in 1/energy, or the wing."""
    inside = min(max(omega, g.window.omega_low), g.window.omega_high)
    (real, width), (tail_real, tail_width) = _on_grid(g, p, inside), _off_grid(g, p, inside)
    ratio = 1.0 if inside == omega else (inside + g.mu) / (omega + g.mu)
    if omega < inside:
        return (real - tail_real) * ratio, _wing(g, p, width - tail_width, ratio)
    return (real - tail_real) * ratio, (width - tail_width) * ratio


@point_kernel
def _smooth_step(x: float) -> float:
    x = min(max(x, 0.0), 1.0)
    return x * x * (3 - 2 * x)


@point_kernel
def self_energy_parts(g: Propagator, p: float, omega: float) -> tuple[float, float]:
    """Re Sigma and the width."""
    last_full = g.window.p_last - HANDOVER
    if p <= last_full and g.window.omega_low <= omega <= g.window.omega_high:
        return _on_grid(g, p, omega)
    real, width = _off_grid(g, p, omega)
    if g.is_virial:
        return real, width

    share = _smooth_step((g.window.p_last - p) / HANDOVER)
    if share > 0:
        missed_real, missed_width = _beyond_tail(g, p, omega)
        real, width = real + share * missed_real, width + share * missed_width
    if share < 1 and omega + g.mu > 0:
        # The next order, which holds the contact, is 1/p^2 times a function of energy/p^2: the last full row shows it.
        scale = (last_full / p) ** 2
        missed_real, missed_width = _beyond_tail(g, last_full, (omega + g.mu) * scale - g.mu)
        weight = (1 - share) * scale * _smooth_step(2 * (omega + g.mu) / p**2)
        real, width = real + weight * missed_real, width + weight * missed_width
    return real, max(width, 0.0)


@point_kernel
def inverse_bare(g: Propagator, p: float, omega: float) -> float:
    return g.medium.inv_a / (8 * np.pi) if g.is_pair else omega + g.mu - p * p


@point_kernel
def denominator(g: Propagator, p: float, omega: float) -> tuple[complex, float]:
    """1/G and the width."""
    real, width = self_energy_parts(g, p, omega)
    width += LEAST_WIDTH
    return complex(inverse_bare(g, p, omega) - real, spectral_factor(omega, g.pivot, g.sign) * width), width


@kernel
def _sample(g: Propagator, p: Floats, omega: Floats) -> Floats:
    values = np.empty((4, len(p)))
    for k in range(len(p)):
        values[0, k], values[1, k] = self_energy_parts(g, p[k], omega[k])
        values[2, k] = spectral_factor(omega[k], g.pivot, g.sign)
        values[3, k] = inverse_bare(g, p[k], omega[k])
    return values


class Samples(NamedTuple):
    real: Floats
    width: Floats
    factor: Floats  # F(omega)
    inverse_bare: Floats

    @property
    def self_energy(self) -> Floats:
        return self.real - 1j * self.factor * self.width

    @property
    def inverse(self) -> Floats:
        return self.inverse_bare - self.self_energy

    @property
    def spectrum(self) -> Floats:
        """An undamped state has no height, only weight, which an average over a cell shows."""
        return self.factor * self.width / np.maximum(abs(self.inverse) ** 2, LEAST_WIDTH) / np.pi


def sample(g: Propagator, p: Floats, omega: Floats) -> Samples:
    """At momenta and frequencies that broadcast against each other."""
    p, omega = np.broadcast_arrays(p, omega)
    values = _sample(g, np.array(p, float).ravel(), np.array(omega, float).ravel())
    return Samples(*values.reshape(4, *p.shape))
