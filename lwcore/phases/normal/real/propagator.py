"""A fermion or pair propagator at any momentum and real frequency: the two Dyson equations.

    1/G = omega + mu - p^2 - Sigma,        1/G_pair = coupling - Sigma_pair.

Sigma is a spline plus its sharp thresholds inside the window, and follows the two-body tails outside.
"""

import math
from typing import NamedTuple

import numpy as np

from lwcore.model.gas import binding_energy
from lwcore.numerics.arrays import Floats
from lwcore.numerics.kernels import by_class, inline_kernel, inner_kernel, kernel
from lwcore.numerics.splines import TAPS, locate, spline_weights
from lwcore.phases.normal.real.cusp_table import NO_CUSPS, Cusps, cusp_value
from lwcore.phases.normal.real.statistics import spectral_factor
from lwcore.phases.normal.real.tails import fermion_tail, pair_tail
from lwcore.space import SPACES, Space
from lwcore.space.medium import Medium

LEAST_WIDTH = 1e-100  # stands for the i0 of an undamped state
HANDOVER = 1.0  # the range of momenta over which the spline fades into the tail
FERMION_WING, PAIR_WING = 2.5, 4.0  # the powers of -omega with which the occupied spectrum of Sigma falls, roughly
WING_STEP = 0.04  # relative step in energy for the wing's slope
SOFTEST = 0.03  # in d_p; the two Goldstone poles' opposite weights then still leave their sum to 1%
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
    boost: float  # exp(pivot)
    sign: float  # of the statistics that relate the width to Im Sigma
    coupling: float  # of pairs; a superfluid's fermions have Delta here
    is_pair: bool
    # With one more field, LLVM copies the tuple at every call, and a point takes twice as long.
    # A subclass may bring another `parts`, the function that gives Re Sigma and the width, and another `denominator`.

    @property
    def is_virial(self) -> bool:
        return self.window.p_last == 0

    @property
    def is_paired(self) -> bool:
        """Whether it belongs to a superfluid."""
        return False

    @property
    def partner(self) -> "Propagator":
        """In a superfluid, the one whose mirror image is the entry 22: the other spin, or else itself."""
        return self

    @property
    def delta(self) -> float:
        """The constant off the diagonal of the inverse propagator."""
        return self.coupling if self.is_paired and not self.is_pair else 0.0

    @property
    def softest(self) -> float:
        """The least momentum at which weight around omega = 0 can be summed; a Goldstone mode's diverges at rest."""
        return SOFTEST * self.d_p * (self.is_pair and self.is_paired)

    def resolution(self, p: float) -> float:
        """The finest structure in frequency that the grid holds. A moving branch sees d_p too."""
        return math.hypot(self.d_omega, p * self.d_p * (1 if self.is_pair else 2))

    def width_bound(self, p: float, omega: float) -> float:
        """The least width of a peak that can be told from the grid's noise. Thermal widths lie far above it."""
        return -math.inf

    def branches(self, p: float) -> list[float]:
        """The energies omega + mu around which the spectrum at this momentum has its structure."""
        bound = binding_energy(self.medium.inv_a)
        return [p**2 / 2, p**2 / 2 - bound, -(p**2), *([] if self.is_pair else [p**2])]

    def sample(self, p: Floats, omega: Floats) -> "Samples":
        """At momenta and frequencies that broadcast against each other."""
        values = np.empty((4, *np.broadcast(p, omega).shape))
        values[0], values[1] = p, omega
        _sample(self, values.reshape(4, -1))
        return Samples(*values)

    @property
    def space(self) -> Space:
        return SPACES[round(self.medium.dimension)]


def without_grid(medium: Medium, mu: float, pivot: float, sign: float, is_pair: bool) -> Propagator:
    """A propagator that still lacks its spline."""
    coupling = SPACES[round(medium.dimension)].vacuum.coupling(medium.inv_a)
    return Propagator(
        NO_SPLINE, NO_SPLINE, 1.0, 1.0, 0.0, NO_CUSPS, Window(0.0, 0.0, 0.0), medium,
        float(mu), float(pivot), math.exp(pivot), sign, float(coupling), is_pair,
    )  # fmt: skip


def rounded(g: Propagator) -> Propagator:
    """At the single precision of the store, so that a stored solution gives the very numbers of a fresh one."""
    cusps = g.cusps._replace(table=g.cusps.table.astype(np.complex64).astype(complex))
    return g._replace(
        real=g.real.astype(np.float32).astype(float), width=g.width.astype(np.float32).astype(float), cusps=cusps
    )


@inner_kernel
def on_spline(g: Propagator, p: float, omega: float) -> tuple[float, float]:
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
    return real, width


@inner_kernel
def on_grid(g: Propagator, p: float, omega: float) -> tuple[float, float]:
    """Re Sigma and the width, from the spline and the thresholds."""
    real, width = on_spline(g, p, omega)
    cusp = cusp_value(g.cusps, p, omega)
    if cusp.real != 0:
        real += spectral_factor(omega, g.boost, g.sign) * cusp.real
    return real, max(width - cusp.imag, 0.0)


@inner_kernel
def _off_grid(g: Propagator, p: float, omega: float) -> tuple[float, float]:
    if g.is_pair:
        return pair_tail(g.medium, p, omega + g.mu, g.boost)
    return fermion_tail(g.medium, p, omega + g.mu, g.boost)


@inline_kernel
def _wing(g: Propagator, p: float, at_edge: float, ratio: float) -> float:
    """Far below the window all momenta share the power law of p = 0; the excess over it keeps its slope at the edge."""
    edge, power = g.window.omega_low, PAIR_WING if g.is_pair else FERMION_WING
    before = edge - WING_STEP * (edge + g.mu)
    common = on_grid(g, 0.0, edge)[1]
    excess, excess_before = at_edge - common, on_grid(g, p, before)[1] - on_grid(g, 0.0, before)[1]
    steeper = math.log(excess_before / excess) / WING_STEP if excess_before > excess > 0 else 2 * power
    return common * ratio**power + excess * ratio ** max(steeper, power + 1)


@inner_kernel
def _smooth_step(x: float) -> float:
    x = min(max(x, 0.0), 1.0)
    return x * x * (3 - 2 * x)


@inline_kernel
def _in_last_row(g: Propagator, p: float, energy: float, last: float) -> tuple[float, float]:
    """The energy at which the last full row shows what the tail misses at a higher momentum, and its weight there."""
    scale, s, inv_a = (last / p) ** 2, energy - p * p / 2, g.medium.inv_a
    if not g.is_pair:  # the next order, which holds the contact, is 1/p^2 times a function of energy/p^2
        return energy * scale, scale * _smooth_step(2 * energy / (p * p))
    # A bound pair keeps its distance from the threshold, and what its damping leaves out falls only as 1/p.
    there, power = last * last / 2 + (s * scale if s > 0 else s), min(max(0.75 - inv_a / 4, 0.5), 1.25)
    power += (1 - power) * _smooth_step(2 * s / (p * p))
    return there, scale**power * _smooth_step(4 * (there + 2 * max(inv_a, 0.0) ** 2) / (last * last))


@inline_kernel
def _outside(g: Propagator, p: float, omega: float) -> tuple[float, float]:
    """The tail, plus what it misses at two places on the grid: at this momentum, and in the last full row."""
    last_full, energy = g.window.p_last - HANDOVER, omega + g.mu
    tail_real, tail_width = real, width = _off_grid(g, p, omega)
    share = _smooth_step((g.window.p_last - p) / HANDOVER)
    for place in range(2):
        at_p, at_omega, weight = p, omega, share
        if place == 1:
            at_energy, weight = _in_last_row(g, max(p, last_full), energy, last_full)
            at_p, at_omega, weight = last_full, at_energy - g.mu, weight * (1 - share)
        if weight > 0:
            # Past the window what is missed is the next order in 1/energy, or the wing.
            inside = min(max(at_omega, g.window.omega_low), g.window.omega_high)
            grid_real, grid_width = on_grid(g, at_p, inside)
            there = (tail_real, tail_width) if place == 0 and inside == omega else _off_grid(g, at_p, inside)
            ratio = 1.0 if inside == at_omega else (inside + g.mu) / (at_omega + g.mu)
            missed = grid_width - there[1]
            real += weight * (grid_real - there[0]) * ratio
            width += weight * (_wing(g, at_p, missed, ratio) if at_omega < inside else missed * ratio)
    return real, max(width, 0.0)


@inner_kernel
def grid_and_tails(g: Propagator, p: float, omega: float) -> tuple[float, float]:
    """Re Sigma and the width."""
    if (p <= g.window.p_last - HANDOVER) & (g.window.omega_low <= omega) & (omega <= g.window.omega_high):
        return on_grid(g, p, omega)
    return _outside(g, p, omega)


Propagator.parts = grid_and_tails  # type: ignore[attr-defined]
self_energy_parts = by_class("parts")


@inner_kernel
def inverse_bare(g: Propagator, p: float, omega: float) -> float:
    return g.coupling if g.is_pair else omega + g.mu - p * p


@inner_kernel
def _inverse(g: Propagator, p: float, omega: float) -> tuple[complex, float]:
    """For the inverse integrator: the spectrum is F width/(pi |denominator|^2)."""
    real, width = self_energy_parts(g, p, omega)
    width += LEAST_WIDTH
    return complex(inverse_bare(g, p, omega) - real, spectral_factor(omega, g.boost, g.sign) * width), width


Propagator.denominator = _inverse  # type: ignore[attr-defined]
denominator = by_class("denominator")


@kernel
def _sample(g: Propagator, values: Floats) -> None:
    """The first two rows hold p and omega; all four then hold the `Samples`."""
    for k in range(values.shape[1]):
        p, omega = values[0, k], values[1, k]
        values[0, k], values[1, k] = self_energy_parts(g, p, omega)
        values[2, k], values[3, k] = spectral_factor(omega, g.boost, g.sign), inverse_bare(g, p, omega)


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
    def denominator(self) -> Floats:
        """What vanishes at a pole."""
        return self.inverse

    @property
    def spectrum(self) -> Floats:
        """An undamped state has no height, only weight, which an average over a cell shows."""
        return self.factor * self.width / np.maximum(abs(self.inverse) ** 2, LEAST_WIDTH) / np.pi

    def floor(self, noise: Floats, mirrored_noise: Floats) -> Floats:
        """What this much noise in the width makes of the spectrum. That at -omega matters only in a superfluid."""
        inverse = self._replace(width=np.maximum(self.width, noise)).inverse
        return abs(self.factor) * noise / (np.pi * abs(inverse) ** 2 + 1e-300)
