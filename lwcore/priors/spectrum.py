"""A positive spectrum, averaged over the cells of a mesh. All in the solve's thermal units."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from lwcore.declared.channel import Channel, Kernel
from lwcore.model.gas import Spin
from lwcore.numerics import cells
from lwcore.numerics.arrays import Floats
from lwcore.solution import Solution

GAUSSIAN_REACH = 6.0  # standard deviations; what lies beyond is 1e-9 of the weight
CELLS_PER_SIGMA = 32  # before it is broadened, a narrow peak is placed to 1/64 of the Gaussian's width
EDGES_AT_ONCE = 64  # bounds the memory of the convolution
COTH_REACH = 20.0  # in T; beyond, coth(omega/2T) is 1 to 4e-9
COTH_GROWTH = 1e-3  # the ratio of two coths changes by less than this across a cell


@dataclass(frozen=True)
class Spectrum:
    solution: Solution
    channel: Channel
    kernel: Kernel
    p: float | None
    spin: Spin
    beta: float  # the data's 1/T, which is 1 if they are at the solve's temperature

    def averages(self, edges: Floats) -> Floats:
        """A boson's fermionic form holds coth(beta omega/2), with the data's beta in place of the solve's."""
        if not (self.channel.is_bosonic and self.kernel == "fermionic" and self.beta != 1):
            return self._own_averages(edges)
        lattice = cells.spreading(1 / max(self.beta, 1), COTH_REACH / min(self.beta, 1), COTH_GROWTH)
        fine = cells.with_edges(lattice, edges)
        omega = cells.centres(fine)
        weights = self._own_averages(fine) * np.diff(fine) * _omega_coth(omega, self.beta) / _omega_coth(omega, 1)
        return np.add.reduceat(weights, np.searchsorted(fine, edges[:-1])) / np.diff(edges)

    def broadened(self, edges: Floats, sigma: float) -> Floats:
        """Cell averages after a convolution with a Gaussian; weight flows in from outside the window as well as out."""
        if sigma < 1e-6 * np.diff(edges).min():
            return self.averages(edges)
        low, high = edges[0] - GAUSSIAN_REACH * sigma, edges[-1] + GAUSSIAN_REACH * sigma
        needed = int(np.ceil((high - low) * CELLS_PER_SIGMA / sigma))
        fine = np.linspace(low, high, min(needed, self.channel.most_cells) + 1)
        if needed > self.channel.most_cells:
            fine = _thinned(fine, edges, sigma / CELLS_PER_SIGMA)
        below = _weight_below(edges, fine, self.averages(fine), sigma)
        return np.maximum(np.diff(below), 0) / np.diff(edges)

    def fermionic(self, omega: Floats, weights: Floats) -> Floats:
        """Weights of this spectrum at these frequencies, in the form for the fermionic kernel."""
        return weights * _omega_coth(omega, self.beta) if self.kernel == "bosonic" else weights

    def _own_averages(self, edges: Floats) -> Floats:
        return np.maximum(self.channel.forms[self.kernel].averages(self.solution, self.p, edges, self.spin).ravel(), 0)


def _omega_coth(omega: Floats, beta: float) -> Floats:
    """omega coth(beta omega/2), which is finite at omega = 0."""
    return np.divide(omega, np.tanh(beta * omega / 2), out=np.full_like(omega, 2 / beta), where=omega != 0)


def _thinned(lattice: Floats, edges: Floats, closest: float) -> Floats:
    """The lattice with these edges put in, thinned to one point in each stretch of length `closest`."""
    points = np.concatenate([edges, lattice])
    _, first = np.unique(np.round((points - lattice[0]) / closest), return_index=True)
    return points[first]


def _weight_below(edges: Floats, fine: Floats, density: Floats, sigma: float) -> Floats:
    """The integral up to each edge of a step function, `density` on the cells of `fine`, convolved with a Gaussian.

    A cell from a to b adds density sigma [R((edge - a)/sigma) - R((edge - b)/sigma)], R(x) = x Phi(x) + phi(x).
    """
    whole_cells = np.concatenate([[0], np.cumsum(density * np.diff(fine))])
    reach = GAUSSIAN_REACH * sigma
    below = np.empty(len(edges))
    start = 0
    while start < len(edges):
        stop = min(start + EDGES_AT_ONCE, int(np.searchsorted(edges, edges[start] + 4 * reach, side="right")))
        first = max(int(np.searchsorted(fine, edges[start] - reach)) - 1, 0)
        last = min(int(np.searchsorted(fine, edges[stop - 1] + reach)) + 1, len(fine) - 1)
        x = (edges[start:stop, None] - fine[first : last + 1]) / sigma
        ramp = x * ndtr(x) + np.exp(-0.5 * x**2) / np.sqrt(2 * np.pi)
        below[start:stop] = whole_cells[first] - sigma * np.diff(ramp, axis=1) @ density[first:last]
        start = stop
    return below
