"""A spectrum seen through a Gaussian instrumental line."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.special import ndtr

from lwcore.numerics.arrays import Floats

REACH = 6  # in standard deviations
BINS = 16  # in one standard deviation; the binning widens the Gaussian by 3e-4
STEPS = np.arange(-(REACH - 1) * BINS, (REACH - 1) * BINS + 1)
SHARPEST = 1e-6  # a narrower Gaussian cannot be told from round-off at large detunings
MOST_CELLS = 4_000_000  # a few seconds
POINTS_AT_ONCE = 4000  # bounds the memory

# Given edges, the positions and weights of points that make up a spectrum between them, in any number of parts.
Lines = Callable[[Floats], Iterable[tuple[Floats, Floats]]]


def check_width(omega: Floats, width: float, integrals: int) -> None:
    """`integrals` counts the momenta at which the spectrum has to be integrated."""
    if width < SHARPEST * max(1, abs(omega).max(initial=0) / 1e3):
        raise ValueError("width is too small to resolve; use 0 for no broadening")
    if len(_cells(omega, width)) * integrals > MOST_CELLS:
        raise ValueError("width is too small for so many frequencies; ask for fewer, or a larger width")


def binned(weights: Callable[[Floats], Floats]) -> Lines:
    """Any spectrum, from its weight between each two edges. It takes a fifth of the time of `pulses.widened`."""

    def lines(edges: Floats) -> Iterable[tuple[Floats, Floats]]:
        fine = (edges[:-1, None] + np.diff(edges)[:, None] * np.arange(BINS) / BINS).ravel()
        yield (fine[1:] + fine[:-1]) / 2, weights(fine)

    return lines


def at_points(spectra: Sequence[Lines], omega: Floats, width: float) -> Floats:
    """Shape (spectra, omega)."""
    values, order = np.empty((len(spectra), len(omega))), np.argsort(omega)
    for start in range(0, len(omega), POINTS_AT_ONCE):
        part = order[start : start + POINTS_AT_ONCE]
        bins = _Bins(omega[part], width)
        gaussian = bins.matrix(np.exp(-(bins.distances**2) / 2) / (np.sqrt(2 * np.pi) * width))
        for row, lines in enumerate(spectra):
            values[row, part] = gaussian @ bins.weights(lines)
    return values


def over_cells(spectra: Sequence[Lines], edges: Floats, width: float) -> Floats:
    """Shape (spectra, cells), from the weight that ends up below each edge."""
    totals = np.empty((len(spectra), len(edges) - 1))
    for start in range(0, len(edges) - 1, POINTS_AT_ONCE):
        bins = _Bins(edges[start : start + POINTS_AT_ONCE + 1], width)
        below = bins.matrix(ndtr(bins.distances))
        for row, lines in enumerate(spectra):
            weights = bins.weights(lines)
            far_below = np.append(0, weights.cumsum())[bins.nearby[:, 0]]
            totals[row, start : start + POINTS_AT_ONCE] = np.diff(far_below) + np.diff(below @ weights)
    return np.maximum(totals, 0) / np.diff(edges)


def _cells(omega: Floats, width: float) -> Floats:
    return np.unique(np.unique(np.floor(omega / width))[:, None] + np.arange(-REACH, REACH + 2))


class _Bins:
    """Even bins within reach of each frequency, and none between."""

    def __init__(self, omega: Floats, width: float) -> None:
        self.edges = width * _cells(omega, width)
        self.places = (self.edges[:, None] + width * np.arange(BINS) / BINS).ravel()
        self.nearby = np.searchsorted(self.places, omega)[:, None] + STEPS
        self.distances = (omega[:, None] - self.places[self.nearby]) / width

    def matrix(self, entries: Floats) -> csr_array:
        """Takes the weights of the bins to the frequencies."""
        starts = len(STEPS) * np.arange(len(entries) + 1)
        return csr_array((entries.ravel(), self.nearby.ravel(), starts), (len(entries), len(self.places)))

    def weights(self, lines: Lines) -> Floats:
        """Each point is shared between the two bins beside it, which keeps its position."""
        places, weights = self.places, np.zeros(len(self.places))
        for position, weight in lines(self.edges):
            right = np.clip(np.searchsorted(places, position), 1, len(places) - 1)
            share = (position - places[right - 1]) / (places[right] - places[right - 1])
            weights += np.bincount(right, weight * share, len(places))
            weights += np.bincount(right - 1, weight * (1 - share), len(places))
        return weights
