"""A response L(omega) = Im chi/omega at any frequency, from its values at some.

Between them it is a spline of log L, below them a Lorentzian through the dc value, and above them the exact tail with
two further orders matched. So it is never negative.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from lwcore.numerics.arrays import Floats

LOG_STEP = 0.025
LOG_GRID = np.exp(np.arange(-27, 32, LOG_STEP))  # for integrals over all frequencies


class Tail(NamedTuple):
    """strength omega^-power exp(shift/omega + a omega^-order + b omega^-(order + 1/2)), with a and b left to match."""

    strength: float
    power: float
    shift: float
    order: float

    def leading(self, omega: Floats) -> Floats:
        return self.strength * omega**-self.power

    def known(self, omega: Floats) -> Floats:
        return self.leading(omega) * np.exp(self.shift / omega)

    def unknown(self, omega: Floats) -> Floats:
        return omega[..., None] ** -np.array([self.order, self.order + 0.5])


@dataclass(frozen=True, eq=False)
class Curve:
    omega: Floats
    values: Floats
    dc: float
    tail: Tail

    def __call__(self, omega: Floats) -> Floats:
        first, last = self.omega[0], self.omega[-1]
        low, high = np.minimum(omega, first), np.maximum(omega, last)
        inside = omega.clip(first, last)
        found = np.exp(self._spline(np.log(inside))) / self._peak(inside)
        found = np.where(omega < first, self.dc / (1 + self._curvature * low**2), found)
        return np.where(omega > last, self.tail.known(high) * np.exp(self.tail.unknown(high) @ self._matched), found)

    def weight(self, factors: Floats | float = 1.0) -> Floats:
        """(2/pi) int L domega, with factors on LOG_GRID along the last axis."""
        return 2 / np.pi * LOG_STEP * (factors * self.on_grid * LOG_GRID).sum(axis=-1)

    def moments(self, matsubara: Floats) -> Floats:
        """chi(0) - chi(i Omega), without any delta function at omega = 0."""
        return self.weight(1 / (1 + (LOG_GRID / matsubara[:, None]) ** 2))

    def doubts(self) -> tuple[Floats, Floats]:
        """The middles between the frequencies, and by how much another interpolation differs there."""
        middles = np.sqrt(self.omega[1:] * self.omega[:-1])
        other = PchipInterpolator(self._spline.x, self._spline(self._spline.x))
        return middles, abs(other(np.log(middles)) - self._spline(np.log(middles)))

    @cached_property
    def on_grid(self) -> Floats:
        return self(LOG_GRID)

    @property
    def _curvature(self) -> float:
        return float((self.dc / self.values[0] - 1) / self.omega[0] ** 2)

    def _peak(self, omega: Floats) -> Floats:
        """Dividing out the Lorentzian leaves the spline little to do."""
        return 1 + max(self._curvature, 0.0) * omega**2

    @cached_property
    def _spline(self) -> CubicSpline:
        return CubicSpline(np.log(self.omega), np.log(self.values * self._peak(self.omega)))

    @cached_property
    def _matched(self) -> Floats:
        nodes = [abs(self.omega - self.omega[-1] / 2).argmin(), -1]
        omega = self.omega[nodes]
        return np.linalg.solve(self.tail.unknown(omega), np.log(self.values[nodes] / self.tail.known(omega)))
