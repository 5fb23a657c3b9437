"""The two convolutions of the paper, as products in space and time: O(N log N).

    -Im Sigma_pair = pi int (empty_up * empty_down - occupied_up * occupied_down)
    -Im Sigma      = pi int (empty_pair, occupied_other) + (occupied_pair, empty_other)

The first is the paper's 1 - f(e) - f(omega - e), the second its f(e') + b(e + e'). An FFT takes the frequency to t, and
the space's radial transform, a small dense matrix, the momentum to r.
"""

import functools
from typing import NamedTuple

import numpy as np
from scipy import fft

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.kernels import side_by_side
from lwcore.numerics.splines import TAPS
from lwcore.phases.normal.real.mesh import FILTER_ORDER, Mesh
from lwcore.space import Space

PADDING = 1.5  # a sum of two momenta or frequencies that wraps around then lands outside the window
FILTER_END = 1.52  # at this multiple of its cut the low-pass is below 1e-12, and nothing further out is computed


class SpaceTime(NamedTuple):
    """The transforms of the empty and the occupied spectrum, shape (r, t)."""

    empty: Complexes
    occupied: Complexes


class Convolution:
    def __init__(self, space: Space, mesh: Mesh, taps: int = TAPS) -> None:
        """The spectra come smeared by B-splines of the order `taps`."""
        self.half, self.columns = mesh.half, len(mesh.energy)
        r, to_space, to_momentum = space.radial.transforms(mesh.p, int(PADDING * len(mesh.p)), taps)
        kept = r < FILTER_END * mesh.r_cut
        self.r = r[kept]
        self.to_space, self.to_momentum = to_space[kept], np.array((to_momentum * _low_pass(r / mesh.r_cut))[:, kept])

        self.period = fft.next_fast_len(int(PADDING * self.columns), real=True)
        t = 2 * fft.rfftfreq(self.period)  # in units of the Nyquist time
        t = t[t < FILTER_END * mesh.t_band]
        # Each factor was smeared by a B-spline. That is undone here, and what the grid cannot hold is filtered out.
        # With its mirror image the gain is smooth at the Nyquist time; a kink there would ring across the whole window.
        images = np.array([t, np.minimum(2 - t, FILTER_END)])
        gains = _low_pass(images / mesh.t_band) / np.sinc(images / 2) ** (2 * taps)
        self.t_gain = gains.sum(axis=0) * np.pi / mesh.d_omega

    def to_space_time(self, spectra: Floats) -> SpaceTime:
        return SpaceTime(*side_by_side(*(functools.partial(self._forward, each) for each in spectra)))

    def pair_width(self, up: SpaceTime, down: SpaceTime, occupied_scale: float) -> Floats:
        """pi (empty * empty + occupied_scale occupied * occupied), shape (q, omega)."""
        terms = self._product(up.empty, down.empty, 1.0), self._product(up.occupied, down.occupied, occupied_scale)
        return self._backward(*terms, self.half)

    def fermion_width(self, pairs: SpaceTime, other: SpaceTime, empty_scale: float, occupied_scale: float) -> Floats:
        """The same for a pair with a fermion that runs backwards, shape (p, omega)."""
        empty = self._product(pairs.empty, other.occupied, empty_scale, backwards=True)
        return self._backward(
            empty, self._product(pairs.occupied, other.empty, occupied_scale, backwards=True), -self.half
        )

    def _forward(self, weights: Floats) -> Complexes:
        in_time = fft.rfft(weights, self.period)[:, : len(self.t_gain)]
        return (self.to_space @ in_time.view(float)).view(complex)

    def _product(self, first: Complexes, second: Complexes, scale: float, backwards: bool = False) -> Complexes:
        kept = slice(len(self.to_space)), slice(len(self.t_gain))  # they may come from a wider band
        product = first[kept] * (second[kept].conj() if backwards else second[kept])
        product.view(float)[...] *= scale
        return product

    def _backward(self, empty: Complexes, occupied: Complexes, first_column: int) -> Floats:
        empty += occupied
        in_time = (self.to_momentum @ empty.view(float) * np.repeat(self.t_gain, 2)).view(complex)
        periodic = fft.irfft(in_time, self.period, overwrite_x=True)
        return np.concatenate([periodic[:, first_column:], periodic[:, :first_column]], axis=1)[:, : self.columns]


@functools.lru_cache(maxsize=8)
def convolution_on(space: Space, mesh: Mesh, taps: int = TAPS) -> Convolution:
    return Convolution(space, mesh, taps)


def _low_pass(x: Floats) -> Floats:
    return np.exp(-(x**FILTER_ORDER))
