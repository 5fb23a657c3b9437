"""The grid of the response, and its transforms to space and time for one partial wave.

    x(r, t) = int d^3p/(2 pi)^3 de j_l(p r) exp(-i e t) x(p, e)

A spectrum is held as the weights of a quadrature rule for smooth functions, so that it may be of any sharpness.
"""

import functools
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft
from scipy.interpolate import make_interp_spline
from scipy.special import erf, erfc, spherical_jn

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.hilbert import Hilbert
from lwcore.phases.normal.real.convolution import PADDING
from lwcore.probes.transport.linear import Factor

SPLINE_DEGREE = 7  # of the interpolation in momentum
FADE = 2.0  # the width in frequency over which all fades out at both ends
LEAST_INSET = 7.0
FILTER_TAIL = 2.3  # the filters' edges lie this many widths inside the bandwidth, where they have fallen below 1e-3


@dataclass(frozen=True)
class Lattice:
    """Frequencies are counted from the chemical potential."""

    d_omega: float
    low: float
    high: float
    d_p: float
    p_max: float
    inset: float
    flatness: float  # the filters' plateau, in widths of their edge. A flat filter is exact, and a soft one rings less
    has_molecules: bool = False  # that are long-lived; see dyson.py

    @cached_property
    def p(self) -> Floats:
        return self.d_p * np.arange(0.5, self.p_max / self.d_p + 2)

    @property
    def below(self) -> int:
        """The number of negative frequencies."""
        return math.ceil(-self.low / self.d_omega)

    @cached_property
    def omega(self) -> Floats:
        return self.d_omega * np.arange(-self.below, math.ceil(self.high / self.d_omega))

    @cached_property
    def t(self) -> Floats:
        """A sum or difference of two frequencies that wraps around lands outside the window."""
        count = len(self.omega)
        period = fft.next_fast_len(count + max(self.below, count - self.below))
        return 2 * np.pi * fft.fftfreq(period, self.d_omega)

    @cached_property
    def hilbert(self) -> Hilbert:
        return Hilbert(len(self.omega))

    @cached_property
    def window(self) -> Floats:
        """The equilibrium lines fade out at the very ends."""
        return erfc((self.omega - self.high) / FADE + 2.5) * erfc((self.low - self.omega) / FADE + 2.5) / 4

    def taper(self, frequency: float) -> Floats:
        """The response fades out further inside, where the convolutions still have all their inputs."""
        inset, fade = self.inset + frequency / 2, max(FADE, self.inset / 4)
        return erfc((self.omega - self.high + inset) / fade) * erfc((self.low + inset - self.omega) / fade) / 4

    @cached_property
    def last_octave(self) -> Floats:
        """The upper half of the frequencies inside the taper, if all of that lies far above the thermal ones."""
        middle = (self.high - self.inset) / 2
        return erfc((middle - self.omega) / (FADE + self.inset / 10)) / 2 * (self.inset > LEAST_INSET)

    def low_pass(self, x: Complexes) -> Complexes:
        """The filter, at a time or distance in units of the bandwidth."""
        x = x * (self.flatness + FILTER_TAIL)
        return (erf(x + self.flatness) - erf(x - self.flatness)) / (2 * erf(self.flatness))

    def interpolation(self, p: Floats) -> Floats:
        """The matrix that takes an even function from the nodes to the momenta p."""
        unit = np.eye(len(self.p))
        mirrored = np.concatenate([-self.p[::-1], self.p]), np.vstack([unit[::-1], unit])
        return make_interp_spline(*mirrored, SPLINE_DEGREE)(p)

    def principal_part(self, spectrum: Complexes) -> Complexes:
        """P int dy spectrum(y)/(e - y)."""
        real, imag = self.hilbert(np.array([spectrum.real, spectrum.imag]))
        return np.pi * (real + 1j * imag)

    def to_time(self, values: Complexes) -> Complexes:
        wrapped = np.zeros((*values.shape[:-1], len(self.t)), np.result_type(values, np.complex64))
        wrapped[..., : len(self.omega) - self.below] = values[..., self.below :]
        wrapped[..., -self.below :] = values[..., : self.below]
        return fft.fft(wrapped, overwrite_x=True)

    def to_frequency(self, values: Complexes, shift: float = 0.0) -> Complexes:
        """At the nodes plus `shift`."""
        wrapped = fft.ifft(values * np.exp(1j * shift * self.t) if shift else values)
        return np.concatenate([wrapped[..., -self.below :], wrapped[..., : len(self.omega) - self.below]], axis=-1)


class Wave:
    """Arrays have the axes (occupied or empty, p or r, omega or t)."""

    def __init__(self, lattice: Lattice, order: int) -> None:
        self.lattice, d_r = lattice, np.pi / (PADDING * lattice.p_max)
        r = d_r * np.arange(0.5, np.pi / lattice.d_p / d_r)
        waves = spherical_jn(order, np.outer(r, lattice.p))
        measure = 4 * np.pi * r**2 * d_r * lattice.low_pass(r * lattice.d_p / np.pi)
        self.to_space, self.to_momentum = Factor(waves), Factor(np.array(waves.T * measure, order="C"))
        # At these complex times the filter keeps the two widths in detailed balance.
        times = lattice.t + np.array([-0.5j, 0.5j])[:, None, None]
        self.gain = Factor(lattice.low_pass(times * lattice.d_omega / np.pi) / lattice.d_omega)

    def forward(self, weights: Complexes) -> Complexes:
        return _applied(self.to_space, self.lattice.to_time(weights))

    def in_time(self, product: Complexes) -> Complexes:
        """Back to momentum, without the late times and large distances that would alias."""
        return _applied(self.to_momentum, product) * self.gain.like(product)

    def backward(self, product: Complexes) -> Complexes:
        return self.lattice.to_frequency(self.in_time(product))


wave_on = functools.lru_cache(maxsize=12)(Wave)


def _applied(matrix: Factor, values: Complexes) -> Complexes:
    return (matrix.like(values) @ values.view(values.real.dtype)).view(values.dtype)


def reversed_time(values: Complexes) -> Complexes:
    """A line that runs backwards. Its amplitude is not conjugated."""
    return np.concatenate([values[..., :1], values[..., :0:-1]], axis=-1)
