"""A fermion or pair propagator at any momentum and real frequency: the two Dyson equations.

    1/G = omega + mu - p^2 - Sigma,        1/G_pair = inv_a/(8 pi) - Sigma_pair.

Sigma is a spline plus its sharp thresholds inside the window, and follows the two-body tails outside.
"""

from typing import NamedTuple

import numpy as np

from lwcore.arrays import Floats
from lwcore.kernels import kernel
from lwcore.real.cusp_table import Cusps, cusp_value
from lwcore.real.splines import TAPS, locate, spline_weights
from lwcore.real.statistics import spectral_factor
from lwcore.real.tails import Medium, fermion_tail, pair_tail
from lwcore.real.virial_sigma import virial_real, virial_width

LEAST_WIDTH = 1e-100  # stands for the i0 of an undamped state
HANDOVER = 1.0  # the range of momenta over which the spline fades into the tail
FERMION_WING, PAIR_WING = 2.5, 3.5  # the occupied spectrum of Sigma falls with these powers of -omega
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


@kernel
def _on_grid(g: Propagator, p: float, omega: float) -> tuple[float, float]:
    row, x = locate(p / g.d_p, g.real.shape[0])
    column, y = locate((omega - g.omega_first) / g.d_omega, g.real.shape[1])
    across, along = spline_weights(x), spline_weights(y)
    real = width = 0.0
    for k in range(TAPS):
        mirrored = abs(row - 2 + k)
        for j in range(TAPS):
            real += across[k] * along[j] * g.real[mirrored, column - 2 + j]
            width += across[k] * along[j] * g.width[mirrored, column - 2 + j]
    cusp = cusp_value(g.cusps, p, omega)
    if cusp != 0:
        real += spectral_factor(omega, g.pivot, g.sign) * cusp.real
    return real, max(width - cusp.imag, 0.0)


@kernel
def _off_grid(g: Propagator, p: float, omega: float) -> tuple[float, float]:
    energy, medium = omega + g.mu, g.medium
    if g.is_pair:
        return pair_tail(medium, p, energy)
    if g.is_virial:
        s = energy - p * p
        real = virial_real(p, s, medium.inv_a)
        return medium.density * real, medium.density * virial_width(p, s, medium.inv_a)
    return fermion_tail(medium, p, energy, g.pivot)


@kernel
def self_energy_parts(g: Propagator, p: float, omega: float) -> tuple[float, float]:
    """Re Sigma and the width."""
    share = min((g.window.p_last - p) / HANDOVER, 1.0)
    if share <= 0:
        return _off_grid(g, p, omega)
    inside = min(max(omega, g.window.omega_low), g.window.omega_high)
    real, width = _on_grid(g, p, inside)
    if share == 1 and inside == omega:
        return real, width

    tail_real, tail_width = _off_grid(g, p, omega)
    if inside != omega:
        # What the tail misses at the window's edge is the next order in 1/energy, or the occupied wing.
        edge_real, edge_width = _off_grid(g, p, inside)
        ratio = (inside + g.mu) / (omega + g.mu)
        power = 1.0 if omega > inside else PAIR_WING if g.is_pair else FERMION_WING
        real = tail_real + (real - edge_real) * ratio
        width = max(tail_width + (width - edge_width) * ratio**power, 0.0)
    share *= share * (3 - 2 * share)
    return share * real + (1 - share) * tail_real, share * width + (1 - share) * tail_width


@kernel
def inverse_bare(g: Propagator, p: float, omega: float) -> float:
    return g.medium.inv_a / (8 * np.pi) if g.is_pair else omega + g.mu - p * p


@kernel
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
