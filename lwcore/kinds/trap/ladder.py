"""Interpolation between the solved shells of one phase, and how far it can be off."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import CubicSpline

from lwcore.numerics.arrays import Floats

TURN = 0.25  # the superfluid has a square-root edge about this far below the end of the normal phase, in beta mu
# Closing the gap that a left-out rung leaves shrinks a cubic's error as the fourth power of the spacing. One power less
# covers what is not yet resolved. The ends of a spline are held from one side only.
POWER, AT_AN_END = 3, 2.0


@dataclass(frozen=True, eq=False)
class Ladder:
    """Rungs at rising `mus`, the mean of both spins. The normal phase goes on below the first; a core begins there."""

    mus: Floats
    is_core: bool = False

    def coordinate(self, mu: Floats) -> Floats:
        return np.log(np.maximum(mu - self.mus[0], 0) + TURN) if self.is_core else mu

    def mu_at(self, coordinate: Floats) -> Floats:
        return self.mus[0] + np.exp(coordinate) - TURN if self.is_core else coordinate

    def interpolated(self, values: Floats, mu: Floats) -> Floats:
        """Shape (mu, columns) from (rungs, columns). Past the ends it is straight, as a Boltzmann gas's ln n is."""
        rungs, u = self.coordinate(self.mus), self.coordinate(mu)
        spline = CubicSpline(rungs, values, bc_type=("not-a-knot" if self.is_core else "natural", "not-a-knot"))
        inside = u.clip(rungs[0], rungs[-1])
        return spline(inside) + (u - inside)[:, None] * spline(inside, 1)

    def bounded(self, values: Floats, mu: Floats) -> Floats:
        """The same for logarithms that may plunge, beside which a spline would ring."""
        upper = np.searchsorted(self.mus, mu).clip(1, len(self.mus) - 1)
        return np.minimum(self.interpolated(values, mu), np.maximum(values[upper - 1], values[upper]) + 1)

    def middle(self, interval: int) -> float:
        return float(self.mu_at(self.coordinate(self.mus[interval : interval + 2]).mean()))

    def errors(self, miss: Callable[["Ladder", Floats, int], Floats]) -> Floats:
        """Shape (intervals, columns), from how far each inner rung is missed when it is left out.

        `miss(ladder, kept, rung)` holds the rung against the ladder of the rungs that the mask `kept` marks.
        """
        steps, rungs = np.diff(self.coordinate(self.mus)), np.arange(len(self.mus))
        missed = np.array([miss(replace(self, mus=self.mus[rungs != k]), rungs != k, k) for k in rungs[1:-1]])
        below, above = (
            missed * (side / (steps[1:] + steps[:-1]))[:, None] ** POWER for side in (steps[:-1], steps[1:])
        )
        return np.vstack([AT_AN_END * below[:1], (above[:-1] + below[1:]) / 2, AT_AN_END * above[-1:]])

    def summed(self, mu: Floats, weights: Floats) -> Floats:
        """The weights (mu, columns) in each interval. The first and the last take what lies beyond them."""
        interval = np.searchsorted(self.mus[1:-1], mu)
        return (interval == np.arange(len(self.mus) - 1)[:, None]) @ weights
