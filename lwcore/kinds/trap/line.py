"""A spectrum as its weights in cells, smooth between their edges and precise far out in both wings."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import PchipInterpolator

from lwcore.numerics.arrays import Floats

FAINTEST = 1e-100  # the interpolation divides by slopes, which must not underflow


@dataclass(frozen=True, eq=False)
class Line:
    """Nothing lies below the first edge. Above the last, the weight beyond omega falls as omega^(-decay)."""

    edges: Floats
    weights: Floats
    decay: float

    def between(self, edges: Floats) -> Floats:
        """The weights in other cells."""
        rising, falling = self._outside
        below = rising(edges.clip(self.edges[0], rising.x[-1]))
        above = falling(edges.clip(falling.x[0], self.edges[-1])) * self._fallen(edges)
        return np.maximum(np.diff(below) - np.diff(above), 0)

    def at(self, omega: Floats) -> Floats:
        rising, falling = self._outside
        inside = omega.clip(self.edges[0], self.edges[-1])
        values = np.where(inside < falling.x[0], rising(inside, 1) * (omega >= inside), -falling(inside, 1))
        tail = self.decay * self._beyond * self._fallen(omega) / np.maximum(omega, self.edges[-1])
        return np.maximum(np.where(omega > inside, tail, values), 0)

    @property
    def total(self) -> float:
        return float(self.weights.sum() + self._beyond)

    @property
    def _beyond(self) -> float:
        return float(self.weights[-1] / ((self.edges[-1] / self.edges[-2]) ** self.decay - 1))

    def _fallen(self, omega: Floats) -> Floats:
        return np.maximum(omega / self.edges[-1], 1) ** -self.decay

    @cached_property
    def _outside(self) -> tuple[PchipInterpolator, PchipInterpolator]:
        """The weight below omega, up to the median; and from there on the weight above it."""
        weights = np.where(self.weights > FAINTEST, self.weights, 0)
        below, above = np.append(0, weights.cumsum()), self._beyond + np.append(weights[::-1].cumsum()[::-1], 0)
        median = int(np.clip(np.searchsorted(below, below[-1] / 2), 1, len(weights) - 1))
        rising = PchipInterpolator(self.edges[: median + 1], below[: median + 1])
        return rising, PchipInterpolator(self.edges[median:], above[median:])
