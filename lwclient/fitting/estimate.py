"""Least squares on a surface, and the errors that follow from the data's."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular
from scipy.optimize import least_squares

from lwclient.fitting.surface import Surface

MOST_STEPS = 60
SINGULAR = 1e-12  # a direction in which the curve changes less than this, relatively, is not determined


@dataclass(frozen=True)
class Sample:
    values: np.ndarray
    spread: np.ndarray  # standard deviations, or the lower Cholesky factor of the covariance

    def whitened(self, curves: np.ndarray) -> np.ndarray:
        """Such that the data's errors are independent, and of size 1. The first axis is that of the points."""
        if self.spread.ndim == 1:
            return (curves.T / self.spread).T
        return solve_triangular(self.spread, curves, lower=True)

    def amplitude(self, curve: np.ndarray) -> float:
        """The best one."""
        white = self.whitened(curve)
        return float(white @ self.whitened(self.values) / (white @ white)) if white.any() else 0.0

    def chi2(self, curve: np.ndarray) -> float:
        return float(np.sum(self.whitened(curve - self.values) ** 2))


@dataclass(frozen=True)
class Estimate:
    place: np.ndarray  # on the surface
    amplitude: float
    covariance: np.ndarray  # of the place, and then of the amplitude if that is free
    pull: float  # how many standard deviations further the data would go, if the surface did not end

    @property
    def errors(self) -> np.ndarray:
        return np.sqrt(np.diag(self.covariance))


def estimate(
    surface: Surface, sample: Sample, start: np.ndarray, amplitude: float | None, correction: np.ndarray | float = 0.0
) -> Estimate:
    """With `amplitude` None, that is fitted too. `correction` is added to every curve of the surface."""
    count, is_free = len(start), amplitude is None
    first = surface(start)
    assert first is not None
    size = sample.amplitude(first[0] + correction) or 1.0 if amplitude is None else amplitude

    def parts(step: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if (found := surface(start + step[:count])) is None:  # least_squares then tries a shorter step
            return np.full(len(sample.values), np.inf), np.zeros(0)
        curve, factor = found[0] + correction, size * (1 + step[count:].sum())
        slopes = np.column_stack([factor * found[1], *[size * curve] * is_free])
        return sample.whitened(factor * curve - sample.values), sample.whitened(slopes)

    # From zero, the first step is at most one of the lattice, so that few gases are solved in vain.
    best = least_squares(lambda x: parts(x)[0], np.zeros(count + is_free), lambda x: parts(x)[1], max_nfev=MOST_STEPS)
    left, strengths, right = np.linalg.svd(best.jac, full_matrices=False)
    axes = right.T / np.maximum(strengths, SINGULAR * (strengths.max() or 1))
    axes[count:] *= size
    pull = float(np.linalg.norm(left.T @ best.fun))
    return Estimate(start + best.x[:count], size * (1 + best.x[count:].sum()), axes @ axes.T, pull)
