"""From the bins of a Monte Carlo run, or their covariance, to combinations of the points with independent errors."""

import math

import numpy as np
from scipy.sparse.csgraph import connected_components

from lwclient.errors import InvalidRequestError

MOST_CORRELATED = 2_000  # points
TWINS = 1 - 1e-5  # a correlation past which a point only repeats another
EMPTY = 1e-6  # an eigenvalue of the correlations below this is the rounding of a file's seven digits
NEGATIVE = -1e-2  # no rounding gives one below this
FEWEST_BINS, FEWEST_MERGED, FEWEST_GROUPS = 4, 16, 6
ALIKE = 2.5  # in standard deviations: a correlation of successive bins past which they are merged


def independent(samples: np.ndarray) -> tuple[np.ndarray, list[str]]:
    """Merges successive bins until they are no longer correlated, and once more for what the test cannot see.

    The correlation r of neighbours falls as one over their length, and what is left of it adds 2 r to the variance.
    """
    size, left = 1, 0.0
    while (found := _correlation(_merged(samples, size))) and len(samples) // (2 * size) >= FEWEST_MERGED:
        size, left = 2 * size, found / 2
    if size > 1 and len(samples) // (2 * size) >= FEWEST_MERGED:
        size, left = 2 * size, left / 2
    notes = [f"successive bins are correlated, so each {size} are merged into one"] * (size > 1)
    if found := _correlation(merged := _merged(samples, size)):
        notes.append("the bins are still correlated, so the errors are rough: run for longer")
    mean = merged.mean(axis=0)
    return mean + (merged - mean) * math.sqrt(1 + 2 * max(left, found)), notes


def _merged(samples: np.ndarray, size: int) -> np.ndarray:
    return samples[len(samples) % size :].reshape(-1, size, samples.shape[1]).mean(axis=1)


def _correlation(samples: np.ndarray) -> float:
    """Of successive bins; 0 if chance may have given it."""
    centred = samples - samples.mean(axis=0)
    correlations = (centred[1:] * centred[:-1]).sum(axis=0) / np.maximum((centred**2).sum(axis=0), 1e-300)
    return float(correlations.mean()) if correlations.mean() > ALIKE / math.sqrt(len(samples)) else 0.0


def _neighbours(points: np.ndarray, which: np.ndarray, bins: int) -> list[np.ndarray]:
    """Groups to merge, a third as many as the bins. They are smallest at the ends of a curve, where it is steepest.

    The noise of a covariance from N bins widens the errors of p points by the root of (N - 2)/(N - 1 - p). Past p = N/2
    that costs more than merging does. The groups do not depend on the values, so the statistics stay exact.
    """
    count, curves = max(bins // 3, min(bins // 2, FEWEST_GROUPS)), [points[which == it] for it in np.unique(which)]
    if (each := count // len(curves)) < 2:
        return np.array_split(np.concatenate(curves), count)
    shares = (1 - np.cos(np.pi * np.arange(1, each) / each)) / 2
    return [it for own in curves for it in np.split(own, np.rint(shares * len(own)).astype(int).clip(1)) if len(it)]


def whitening(covariance: np.ndarray, bins: int | None, which: np.ndarray) -> tuple[np.ndarray, int, list[str]]:
    """A matrix (combination, point), the number of blocks that are estimated apart, and notes."""
    errors = np.sqrt(np.diag(covariance))
    correlations = covariance / np.outer(errors, errors)
    if abs(correlations).max() > 1 - NEGATIVE:
        raise InvalidRequestError("the covariance is not positive: it correlates two points by more than 1")
    own = ~np.tril(abs(correlations) > TWINS, -1).any(axis=1)
    count, labels = connected_components(correlations != 0, directed=False)
    rows, merged, empty = [], 0, 0
    for block in (np.flatnonzero(own & (labels == it)) for it in range(count)):
        groups = _neighbours(block, which[block], bins) if bins and 2 * len(block) > bins else list(block[:, None])
        sums = np.zeros((len(groups), len(errors)))
        for row, group in zip(sums, groups, strict=True):
            row[group] = 1
        projected = sums @ covariance @ sums.T
        sizes = np.sqrt(np.diag(projected))
        strengths, directions = np.linalg.eigh(projected / np.outer(sizes, sizes))
        if strengths[0] < NEGATIVE:
            raise InvalidRequestError("the covariance is not positive; save it with more digits")
        kept = strengths > max(EMPTY, -10 * strengths[0])
        rows.append((directions[:, kept] / np.sqrt(strengths[kept])).T / sizes @ sums)
        merged, empty = merged + len(block) - len(groups), empty + int((~kept).sum())
    if bins is None and empty > 2 * len(set(which)):
        raise InvalidRequestError(
            f"the covariance is singular in {empty} of {len(errors)} directions, as it is with fewer bins than points; "
            "give the number of its bins with --bins"
        )
    notes = [f"{(~own).sum()} point(s) follow from others, as G(beta) does from G(0), and count once"] * (not own.all())
    notes += [
        f"{bins} bins are too few for {own.sum()} points, so neighbours are merged into {own.sum() - merged}"
    ] * bool(merged)
    notes += [f"{empty} combination(s) of the points have no error, and are left out"] * bool(empty)
    return np.vstack(rows), count, notes
