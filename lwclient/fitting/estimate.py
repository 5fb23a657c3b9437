"""Least squares in named parameters, and the errors that follow from the data's."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from lwclient.fitting.family import Parameters

MOST_STEPS = 100
NUDGE = 1e-4  # of a parameter's step, for the slopes
WIDE_NUDGE = 0.2  # for a slope across the cusps that the edge of a superfluid core makes as it passes each point
SINGULAR = 1e-12  # a direction in which the curve changes less than this, relatively, is not determined

# Independent, and of the size 1. None where there is no gas.
Residuals = Callable[[Parameters], np.ndarray | None]


@dataclass(frozen=True)
class Estimate:
    best: Parameters
    steps: Mapping[str, float]  # of those that were free
    axes: np.ndarray  # (free parameter, direction): the covariance is axes @ axes.T
    directions: np.ndarray  # (residual, direction): orthonormal, along which the parameters move the residuals
    residuals: np.ndarray
    rivals: Collection[tuple[Parameters, float]] = ()  # that fit nearly as well, each within so many errors

    @property
    def chi2(self) -> float:
        return float(self.residuals @ self.residuals)

    @property
    def pull(self) -> float:
        """How many standard deviations further the data would go, if the gases did not end."""
        return float(np.linalg.norm(self.directions.T @ self.residuals))

    @property
    def errors(self) -> Parameters:
        return dict(zip(self.steps, np.linalg.norm(self.axes, axis=1).tolist(), strict=True))

    def propagated(self, numbers: Callable[[Parameters], dict[str, float]]) -> dict[str, tuple[float, float]]:
        """Functions of the parameters, each with its standard deviation."""
        found, nudges = numbers(self.best), {name: NUDGE * step for name, step in self.steps.items()}
        moved = [(numbers(self.best | {name: self.best[name] + it}), it) for name, it in nudges.items()]
        slopes = {name: np.array([(each[name] - it) / nudge for each, nudge in moved]) for name, it in found.items()}
        errors = {name: [float(np.linalg.norm(slopes[name] @ self.axes))] for name in found}
        for rival, distance in ((numbers(it), distance) for it, distance in self.rivals):
            errors = {name: [*it, abs(rival[name] - found[name]) / distance] for name, it in errors.items()}
        return {name: (float(it), max(errors[name])) for name, it in found.items()}


def estimate(
    residuals: Residuals, start: Parameters, steps: Mapping[str, float], rough: Collection[str] = ()
) -> Estimate:
    """The parameters in `steps` are free. The first move is at most one such step, so few gases are solved in vain."""
    first, sizes = residuals(start), np.array(list(steps.values()))
    assert first is not None
    if not steps:
        return Estimate(start, steps, np.zeros((0, 0)), np.zeros((len(first), 0)), first)

    def moved(x: np.ndarray) -> Parameters:
        return start | {name: start[name] + float(it) for name, it in zip(steps, x * sizes, strict=True)}

    def at(x: np.ndarray) -> np.ndarray:
        found = residuals(moved(x))
        return np.full(len(first), np.inf) if found is None else found  # least_squares then tries a shorter step

    def slopes(x: np.ndarray) -> np.ndarray:
        here, columns = at(x), []
        for name, unit in zip(steps, np.eye(len(x)), strict=True):
            nudge = WIDE_NUDGE if name in rough else NUDGE
            ahead = at(x + nudge * unit)
            behind = at(x - nudge * unit) if name in rough or not np.isfinite(ahead).all() else np.inf
            sides = [it for it in (ahead - here, here - behind) if np.isfinite(it).all()]
            columns.append(np.mean(sides, axis=0) / nudge if sides else 0 * here)
        return np.column_stack(columns)

    found = least_squares(at, np.zeros(len(steps)), slopes, ftol=1e-8, xtol=1e-6, max_nfev=MOST_STEPS)
    left, strengths, right = np.linalg.svd(found.jac, full_matrices=False)
    axes = right.T / np.maximum(strengths, SINGULAR * (strengths.max() or 1))
    return Estimate(moved(found.x), steps, sizes[:, None] * axes, left, found.fun)
