"""What chi^2 and the errors mean when the data's error bars are themselves estimated.

A covariance from N bins has f = N - 1 degrees of freedom. With m more points than parameters, chi^2 then follows
Hotelling's T^2(m, f), and a parameter's miss over its error times sqrt((f + chi^2)/(f - m)) follows Student's t of
f - m degrees of freedom. Both are exact for Gaussian bins. For several independent blocks, the mean and the variance of
chi^2 are kept, and the errors are those of many such blocks.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import stats

MATCHED = 1.5  # standard deviations: there Student's t is made to cover as a Gaussian does, and so nearly at 1 and 2
NEEDED = 4  # f - m of a block, for the variance of its chi^2 to exist
UNEVEN = 0.01  # scatter that chance makes so uneven more rarely than this grows with the signal
GROWTHS = np.geomspace(0.3, 1e3, 15)  # of the variance, from the lowest value to the highest


@dataclass(frozen=True)
class Noise:
    """The error bars are given, or come from bins, from repeated shots, or from the scatter about the fit."""

    source: Literal["given", "bins", "shots", "scatter"] = "given"
    freedom: float = math.inf
    blocks: int = 1  # of points, each with an estimate of its own

    def chance(self, chi2: float, count: int) -> float:
        """Of a larger chi^2 at so many degrees of freedom."""
        if count == 0:
            return 1.0
        if self.source == "shots":
            return float(stats.f.sf(chi2 / count, count, self.freedom))
        if self.source != "bins":
            return float(stats.chi2.sf(chi2, count))
        each, f = self._block(count)
        if self.blocks == 1:
            return float(stats.f.sf(chi2 * (f - count + 1) / (f * count), count, f - count + 1))
        spread = (f - 1) / (f - each - 3)
        below = (count - 2 + 4 * spread) / (spread - 1)
        return float(stats.f.sf(chi2 * (f - each - 1) / (f * count) * below / (below - 2), count, below))

    def widening(self, chi2: float, count: int) -> float:
        """The factor on the parameters' errors."""
        if self.source == "given":
            return 1.0
        if self.source != "bins":
            return _student(self.freedom if self.source == "shots" else count)
        each, f = self._block(count)
        if self.blocks == 1:
            return math.sqrt((f + chi2) / (f - each)) * _student(f - each)
        return math.sqrt(f * (f - 1) / ((f - each) * (f - each - 3)))

    def _block(self, count: int) -> tuple[float, float]:
        each = count / self.blocks
        return each, max(self.freedom, each + (NEEDED if self.blocks > 1 else 1))


def _student(freedom: float) -> float:
    return float(stats.t.ppf(stats.norm.cdf(MATCHED), freedom)) / MATCHED


def variances(squares: np.ndarray, freedoms: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Of a single measurement at each point, from sums of squares. One for all, unless they grow with the value."""
    height = (values - values.min()) / (np.ptp(values) or 1)
    shapes = np.array([np.ones(len(values)), *(1 + it * height**power for power in (1, 2) for it in GROWTHS)])
    found = shapes * (squares / shapes).sum(axis=1, keepdims=True) / freedoms.sum()
    deviances = np.log(np.maximum(found, 1e-300)) @ freedoms
    return found[deviances.argmin() if deviances[0] - deviances.min() > stats.chi2.isf(UNEVEN, 1) else 0]


def waves(residuals: np.ndarray, directions: np.ndarray) -> tuple[float, float]:
    """Durbin and Watson's test of residuals in their order: the chance of smoother ones, and their correlation.

    The statistic is taken for a beta variable with its exact mean and variance, given the fitted `directions`.
    """
    points, count = len(residuals), len(residuals) - directions.shape[1]
    steps = np.diff(directions, axis=0)
    bent = np.diff(steps, axis=0, prepend=0, append=0)
    mean = (2 * points - 2 - np.sum(steps**2)) / count
    square = 6 * points - 8 - 2 * np.sum(bent**2) + np.sum((steps.T @ steps) ** 2)
    variance = 2 * (square - count * mean**2) / (count * (count + 2))
    if variance < 1e-9 or not residuals.any():
        return 1.0, 0.0
    found, size = np.sum(np.diff(residuals) ** 2) / np.sum(residuals**2), mean * (4 - mean) / variance - 1
    return float(stats.beta.cdf(found / 4, size * mean / 4, size * (1 - mean / 4))), float(1 - found / mean)
