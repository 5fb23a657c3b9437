"""The bubble of two free propagators, from its form for one exponential. It holds the ultraviolet divergence."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import binom

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.complex_math import polynomial

NEGLIGIBLE = 36.0  # for Re s beyond this, exp(-s) is below round-off
ASYMPTOTIC = 50.0  # from here on a series in 1/s reaches round-off, and avoids a cancellation
SERIES_DISTANCE, ORDERS = 8.0, np.arange(18)  # the remainder, 8^-18, is below round-off
CANCELLED = 4  # the terms agree with the vacuum's below this order in their shifts


@dataclass(frozen=True)
class FreeBubble:
    """For exp(-s tau), integrated over 0 < tau < 1, Sigma_pair = vacuum(s) + exp(-Re s) end_point(s)."""

    vacuum: Callable[[Complexes], Complexes]
    vacuum_scale: Callable[[Complexes], Complexes | float]
    vacuum_series: Floats  # vacuum(s + x) - vacuum(s) = vacuum_scale(s) times the sum of these with (x/s)^ORDERS
    end_point: Callable[[Complexes], Complexes]
    end_series: Floats  # end_point(s) is the sum of these with s^-(ORDERS + 1)

    def __call__(self, s: Complexes, terms: dict[float, int]) -> tuple[Complexes, Complexes]:
        s = s + 1e-13 * (s.imag == 0)  # in two dimensions both parts diverge at a threshold, but their sum does not
        vacuum, end = self.vacuum(s), self._ends(s, {0: 1})
        if list(terms) == [0]:
            return vacuum + end, np.zeros_like(s)
        shifts, factors = np.array(list(terms)), np.array(list(terms.values()), float)

        # Far from the threshold the terms nearly cancel, so they are expanded in shift/s.
        far, extra = (abs(s) > SERIES_DISTANCE * shifts.max()) & ((s.real > 0) | (s.imag != 0)), np.empty_like(s)
        series, inverse = (self.vacuum_series * (shifts ** ORDERS[:, None] @ factors))[CANCELLED:], 1 / s[far]
        extra[far] = self.vacuum_scale(s[far]) * polynomial(inverse, series) * np.square(inverse * inverse)
        extra[~far] = self.vacuum(s[~far][:, None] + shifts) @ factors - vacuum[~far]
        extra += self._ends(s, terms)
        return vacuum + extra, extra - end

    def _ends(self, s: Complexes, terms: dict[float, int]) -> Complexes:
        """What it changes in the sum of the terms that the integral ends at tau = 1."""
        shifts, value = np.array(list(terms)), np.zeros_like(s)
        factors = np.array(list(terms.values())) * np.exp(shifts.min() - shifts)
        felt = s.real + shifts.min() < NEGLIGIBLE
        far = felt & (abs(s.imag) > SERIES_DISTANCE * shifts.max() + ASYMPTOTIC)
        # The series of all terms in 1/(s + shift), as one series in 1/s.
        moments, k = (-shifts) ** ORDERS[:, None] @ factors, ORDERS[:, None]
        inverse = 1 / s[far]
        value[far] = inverse * polynomial(inverse, (binom(k, ORDERS) * moments[abs(k - ORDERS)]) @ self.end_series)
        value[felt & ~far] = self.end_point(s[felt & ~far][:, None] + shifts) @ factors
        value[felt] *= np.exp(-s.real[felt] - shifts.min())
        return value
