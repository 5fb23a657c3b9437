"""The points that a fit uses, and their weights."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lwclient.errors import InvalidRequestError
from lwclient.fitting.covariance import FEWEST_BINS, MOST_CORRELATED, independent, whitening
from lwclient.fitting.noise import Noise, variances
from lwclient.readers.points import MOST_POINTS, Data

FEWEST_REPEATS = 5  # shots beyond the first at each point, in all, that tell their scatter
FEWEST_FOR_GROWTH = 30  # residuals that tell whether their scatter grows with the signal
FIRST_SCATTER, LEAST_SCATTER = 1e-2, 3e-4  # of the data's height; the second is the solver's own


@dataclass(frozen=True)
class Sample:
    data: Data  # of arrays, with an error bar for each point
    noise: Noise
    whitening: np.ndarray | None = None  # (combination, point), where the errors are correlated

    @property
    def count(self) -> int:
        return len(self.data.x if self.whitening is None else self.whitening)

    @property
    def height(self) -> float:
        return float(np.ptp(self.data.values) or abs(self.data.values).max() or 1)

    def whitened(self, curves: np.ndarray) -> np.ndarray:
        """Such that the data's errors are independent, and of size 1. The first axis is that of the points."""
        return (curves.T / self.data.errors).T if self.whitening is None else self.whitening @ curves

    def scattered(self, curve: np.ndarray, freedom: int) -> "Sample":
        """With the error bars that make chi^2 about this curve equal its degrees of freedom."""
        squares, errors = (curve - self.data.values) ** 2, self.data.errors
        if len(curve) >= FEWEST_FOR_GROWTH:
            errors = np.sqrt(np.maximum(variances(squares, np.ones(len(curve)), curve), 1e-300))
        errors = errors * math.sqrt(np.sum(squares / errors**2) / freedom)
        return replace(self, data=replace(self.data, errors=np.maximum(errors, LEAST_SCATTER * self.height)))


def as_arrays(data: Data) -> Data:
    """What is masked becomes NaN."""

    def filled(given: Any) -> np.ndarray:
        return np.ma.filled(np.ma.asarray(given, complex if np.iscomplexobj(given) else float), np.nan)

    try:
        x, values = filled(data.x), filled(data.values)
        errors = (
            None if data.errors is None else filled(data.errors) * (np.ones(len(x)) if np.ndim(data.errors) == 0 else 1)
        )
        covariance = None if data.covariance is None else filled(data.covariance)
    except (TypeError, ValueError):
        raise InvalidRequestError(
            "x, the values, their errors and their covariance must be arrays of numbers"
        ) from None
    if x.ndim != 1 or not len(x) or values.shape != x.shape or (errors is not None and errors.shape != x.shape):
        raise InvalidRequestError("x, values and errors must be lists of equally many numbers")
    which = np.zeros(len(x), int) if data.which is None else np.asarray(data.which, int)
    return replace(data, x=x.real, values=values, errors=errors, covariance=covariance, which=which)


def subset(data: Data, kept: np.ndarray, *notes: str) -> Data:
    _check_shape(data)
    return replace(
        data,
        **{
            name: getattr(data, name)[kept]
            for name in ("x", "values", "errors", "which")
            if getattr(data, name) is not None
        },
        covariance=None if data.covariance is None else data.covariance[np.ix_(kept, kept)],
        samples=None if data.samples is None else data.samples[:, kept],
        notes=data.notes + notes,
    )


def noted(data: Data, *notes: str) -> Data:
    return replace(data, notes=data.notes + notes)


def usable(data: Data) -> Data:
    """Without the points that are missing, or that lack the error bar which others have."""
    _check_shape(data)
    missing = ~(np.isfinite(data.x) & np.isfinite(data.values))
    if missing.all():
        raise InvalidRequestError("every point is masked or not a number")
    data = subset(
        data, ~missing, *[f"{missing.sum()} point(s) are masked or not a number, and left out"] * bool(missing.any())
    )
    if data.covariance is not None:
        data = replace(data, errors=_errors_of_covariance(data))
    if data.errors is None or not (data.errors > 0).any():
        return replace(data, errors=None, covariance=None)
    if (data.errors < 0).any():
        raise InvalidRequestError("the error bars must be positive")
    typical = np.median(data.errors[data.errors > 0])
    exact = ~np.isfinite(data.errors) | (data.errors <= np.minimum(1e-4 * typical, 1e-7 * abs(data.values)))
    places = ", ".join(f"{it:g}" for it in data.x[exact][:3]) + ", ..." * bool(exact.sum() > 3)
    return subset(
        data, ~exact, *[f"{exact.sum()} point(s) have no error bar, and are left out: at {places}"] * bool(exact.any())
    )


def _check_shape(data: Data) -> None:
    if data.covariance is not None and data.covariance.shape != (len(data.x),) * 2:
        raise InvalidRequestError(
            f"the covariance must be a symmetric matrix of {len(data.x)} rows, one for each point"
        )


def _errors_of_covariance(data: Data) -> np.ndarray:
    matrix = data.covariance
    errors = np.sqrt(abs(np.diag(matrix)))
    least = 1e-8 * errors.max() ** 2  # a slice with no error has rounding in its place
    if not np.allclose(matrix, matrix.T, 0, 1e-4 * np.outer(errors, errors) + least) or np.diag(matrix).min() < -least:
        raise InvalidRequestError("the covariance must be finite and symmetric, and its diagonal positive")
    if data.errors is not None and not np.allclose(
        errors**2, np.where(np.isnan(data.errors), errors, data.errors) ** 2, 0.2, least
    ):
        raise InvalidRequestError(
            "the covariance's diagonal is not the square of the error bars; give that of the means"
        )
    return np.where(np.diag(matrix) > 0, errors, 0)


def sample_of(data: Data, most: int = MOST_POINTS) -> Sample:
    """Of `usable` data."""
    if data.bins is not None and data.bins < FEWEST_BINS:
        raise InvalidRequestError(f"{data.bins} bins are too few for error bars; {FEWEST_BINS} are the least")
    is_correlated = data.samples is not None or data.covariance is not None
    if len(data.x) > (most := MOST_CORRELATED if is_correlated else most):
        raise InvalidRequestError(f"the data pass the limit of {most} points; bin them, or take fewer momenta")
    if data.samples is not None:
        samples, notes = independent(data.samples)
        covariance = np.atleast_2d(np.cov(samples.T)) / len(samples)
        errors = np.sqrt(np.diag(covariance))
        data = replace(
            noted(data, *notes), values=samples.mean(axis=0), errors=errors, covariance=covariance, bins=len(samples)
        )
    if is_correlated:
        matrix, blocks, notes = whitening(data.covariance, data.bins, data.which)
        notes += ["the covariance is taken as exact; if it comes from few bins, give --bins"] * (data.bins is None)
        return Sample(noted(data, *notes), Noise("bins", data.bins - 1, blocks) if data.bins else Noise(), matrix)
    if data.errors is not None:
        return Sample(data, Noise("bins", data.bins - 1, len(data.x)) if data.bins else Noise())
    return _of_shots(data) or _of_scatter(data)


def _of_shots(data: Data) -> Sample | None:
    """The mean at each point. A few shots tell their own scatter poorly, so it is pooled over the points."""
    points, group, counts = np.unique(
        np.column_stack([data.which, data.x]), axis=0, return_inverse=True, return_counts=True
    )
    means = np.bincount(group, data.values) / counts
    squares, repeats = np.bincount(group, (data.values - means[group]) ** 2), int((counts - 1).sum())
    if repeats < max(FEWEST_REPEATS, len(points) / 2) or squares.sum() <= 1e-24 * np.sum(data.values**2):
        return None
    errors = np.sqrt(variances(squares, counts - 1, means) / counts)
    note = f"there are no error bars: {len(data.x)} shots give {len(points)} means, with errors from their scatter"
    averaged = replace(noted(data, note), x=points[:, 1], values=means, errors=errors, which=points[:, 0].astype(int))
    return Sample(averaged, Noise("shots", repeats))


def _of_scatter(data: Data) -> Sample:
    note = (
        "there are no error bars: the errors come from the scatter about the fit, "
        "and the verdict only says whether the residuals look like noise"
    )
    found = Sample(noted(data, note), Noise("scatter"))
    return replace(found, data=replace(found.data, errors=np.full(len(data.x), FIRST_SCATTER * found.height)))
