"""The two convolutions of the paper, as products in space and time: O(N log N).

    -Im Sigma_pair = pi int (empty_up * empty_down - occupied_up * occupied_down)
    -Im Sigma      = pi int (empty_pair, occupied_other) + (occupied_pair, empty_other)

The first is the paper's 1 - f(e) - f(omega - e), the second its f(e') + b(e + e'). A sine transform takes the momentum
to r, an FFT the frequency to t.
"""

import functools
from typing import NamedTuple

import numpy as np
from scipy import fft

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.kernels import THREADS, kernel, side_by_side
from lwcore.numerics.splines import TAPS
from lwcore.real.mesh import FILTER_ORDER, Mesh
from lwcore.real.projection import Spectra

PADDING = 1.5  # a sum of two momenta or frequencies that wraps around then lands outside the window


class SpaceTime(NamedTuple):
    """2 pi^2 r times the transforms of the empty and the occupied spectrum, shape (r, t)."""

    empty: Complexes
    occupied: Complexes


class Convolution:
    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self.radii = fft.next_fast_len(int(PADDING * len(mesh.p)), real=True)
        self.period = fft.next_fast_len(int(PADDING * len(mesh.energy)), real=True)
        self.r = np.pi / (self.radii * mesh.d_p) * (np.arange(self.radii) + 0.5)
        t = 2 * np.pi * fft.rfftfreq(self.period, mesh.d_omega)
        # Each factor was smeared by a B-spline. That is undone here, and what the grid cannot hold is filtered out.
        self.r_gain = _gain(self.r, mesh.d_p, mesh.r_cut) / self.r * (self.r[1] - self.r[0]) / np.pi**2
        self.t_gain = _gain(t, mesh.d_omega, mesh.t_cut) / mesh.d_omega

    def to_space_time(self, spectra: Spectra) -> SpaceTime:
        columns = len(self.mesh.energy)
        return SpaceTime(
            *side_by_side(
                lambda: self._forward(spectra.empty, slice(spectra.first_empty, columns)),
                lambda: self._forward(spectra.occupied, slice(0, spectra.last_occupied)),
            )
        )

    def pair_width(self, up: SpaceTime, down: SpaceTime, occupied_scale: float) -> Floats:
        """pi (empty * empty + occupied_scale occupied * occupied), shape (q, omega)."""
        terms = (up.empty, down.empty, 1.0, up.occupied, down.occupied, occupied_scale)
        return self._backward(_products(*terms, False, self.r_gain, self.t_gain), self.mesh.half)

    def fermion_width(self, pairs: SpaceTime, other: SpaceTime, empty_scale: float, occupied_scale: float) -> Floats:
        """The same for a pair with a fermion that runs backwards, shape (p, omega)."""
        terms = (pairs.empty, other.occupied, empty_scale, pairs.occupied, other.empty, occupied_scale)
        return self._backward(_products(*terms, True, self.r_gain, self.t_gain), -self.mesh.half)

    def _forward(self, weights: Floats, columns: slice) -> Complexes:
        padded = np.zeros((self.radii, self.period))
        padded[:, columns] = fft.dst(weights[1:, columns], 3, self.radii, axis=0)
        return fft.rfft(padded)

    def _backward(self, product: Complexes, first_column: int) -> Floats:
        periodic = fft.irfft(product, self.period, workers=THREADS, overwrite_x=True)
        in_space = periodic.take(first_column + np.arange(len(self.mesh.energy)), axis=1, mode="wrap")
        p, width = self.mesh.p, np.empty((len(self.mesh.p), len(self.mesh.energy)))
        # scipy's sine transforms carry a factor 2 each.
        width[0] = self.r @ in_space / 4
        sines = fft.dst(in_space, 2, axis=0, workers=THREADS, overwrite_x=True)
        np.multiply(sines[: len(p) - 1], 1 / (8 * p[1:, None]), out=width[1:])
        return width


@functools.lru_cache(maxsize=8)
def convolution_on(mesh: Mesh) -> Convolution:
    return Convolution(mesh)


def _gain(x: Floats, step: float, cut: float) -> Floats:
    return np.exp(-((x / cut) ** FILTER_ORDER)) / np.sinc(x * step / (2 * np.pi)) ** (2 * TAPS)


@kernel
def _products(
    a: Complexes, b: Complexes, scale_ab: float, c: Complexes, d: Complexes, scale_cd: float,
    backwards: bool, r_gain: Floats, t_gain: Floats,
) -> Complexes:  # fmt: skip
    """(scale_ab a b + scale_cd c d) r_gain t_gain, with b and d conjugated if they run backwards; shapes (r, t)."""
    out, direction = np.empty_like(a), -1.0 if backwards else 1.0
    for r in range(a.shape[0]):
        for t in range(a.shape[1]):
            first = a[r, t] * complex(b[r, t].real, direction * b[r, t].imag)
            second = c[r, t] * complex(d[r, t].real, direction * d[r, t].imag)
            out[r, t] = (scale_ab * first + scale_cd * second) * (r_gain[r] * t_gain[t])
    return out
