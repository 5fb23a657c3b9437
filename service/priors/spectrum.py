"""A positive spectrum, averaged over the cells of a mesh. All in thermal units."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, softmax

from lwcore import Solution
from lwcore.model.gas import Spin

GAUSSIAN_REACH = 6.0  # standard deviations; what lies beyond is 1e-9 of the weight
CELLS_PER_SIGMA = 32  # before it is broadened, a narrow peak is placed to 1/64 of the Gaussian's width
EDGES_AT_ONCE = 64  # bounds the memory of the convolution
THERMAL_REACH = 100.0  # exp(-|omega|/2) is negligible this far past the spectrum's onset, even for the minority
# (finest cell, most cells). The density of states has no narrow peaks, and each of its cells costs an integral.
RESOLUTION = {"dos": (0.25, 1000)}
RESOLUTION_AT_ONE_MOMENTUM = (0.01, 40_000)


@dataclass(frozen=True)
class Spectrum:
    """`quantity` is spectral, dos, pair_keldysh or pair_over_omega."""

    solution: Solution
    quantity: str
    p: float | None
    spin: Spin

    def averages(self, edges: np.ndarray) -> np.ndarray:
        p = None if self.p is None else [self.p]
        return np.maximum(self.solution.cell_average(self.quantity, p, edges, self.spin).ravel(), 0)

    def broadened(self, edges: np.ndarray, sigma: float) -> np.ndarray:
        """Cell averages after a convolution with a Gaussian; weight flows in from outside the window as well as out."""
        if sigma < 1e-6 * np.diff(edges).min():
            return self.averages(edges)
        low, high = edges[0] - GAUSSIAN_REACH * sigma, edges[-1] + GAUSSIAN_REACH * sigma
        _, most = RESOLUTION.get(self.quantity, RESOLUTION_AT_ONE_MOMENTUM)
        needed = int(np.ceil((high - low) * CELLS_PER_SIGMA / sigma))
        fine = np.linspace(low, high, min(needed, most) + 1)
        if needed > most:
            fine = _with_edges(fine, edges, sigma / CELLS_PER_SIGMA)
        below = _weight_below(edges, fine, self.averages(fine), sigma)
        return np.maximum(np.diff(below), 0) / np.diff(edges)

    def share_of_green_outside(self, low: float, high: float) -> float:
        """The share of G(beta/2), the integral of the spectrum over 2 cosh(omega/2), that the window misses."""
        step, most = RESOLUTION.get(self.quantity, RESOLUTION_AT_ONE_MOMENTUM)
        reach = THERMAL_REACH + (self.p or 0) ** 2 / 2
        edges = np.linspace(-reach, reach, min(int(2 * reach / step), most) + 1)
        edges = _with_edges(edges, np.clip([low, high], -reach, reach), 1e-9)
        omega = (edges[1:] + edges[:-1]) / 2
        weights = self.averages(edges) * np.diff(edges)
        if self.quantity == "pair_over_omega":
            weights *= np.divide(omega, np.tanh(omega / 2), out=np.full_like(omega, 2.0), where=omega != 0)
        held = weights > 0
        shares = softmax(np.log(weights[held]) - np.logaddexp(omega[held] / 2, -omega[held] / 2))
        return float(shares[(omega[held] < low) | (omega[held] > high)].sum().clip(0, 1))


def _with_edges(lattice: np.ndarray, edges: np.ndarray, closest: float) -> np.ndarray:
    """The lattice with these edges put in, thinned to one point in each stretch of length `closest`."""
    points = np.concatenate([edges, lattice])
    _, first = np.unique(np.round((points - lattice[0]) / closest), return_index=True)
    return points[first]


def _weight_below(edges: np.ndarray, fine: np.ndarray, density: np.ndarray, sigma: float) -> np.ndarray:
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
