"""Notices a peak that is narrower than the spacing of the points on which a spectrum was sampled.

The samples are summed by the trapezoidal rule and held against the exact weight: interval by interval around their
maxima, and in one piece between. That costs a few cells, however many points there are.
"""

from collections.abc import Callable

import numpy as np

from lwcore.numerics.arrays import Floats, Integers

FEWEST = 4  # fewer frequencies are single values, and no curve
ROWS, MAXIMA = 6, 6  # the momenta with the sharpest lines, and the highest maxima of each, that are looked at
MISMATCH = 0.25  # of the weight in an interval; a Lorentzian reaches it at a full width of about one spacing
AT_AN_END = 1.0  # where a curve that only falls steeply must not count as a peak
NEGLIGIBLE = 0.005  # of the weight between the first point and the last
CLOSEST = 1e-7  # points that are closer, or relatively so, count as one: they may not differ once p^2 is added


def found(omega: Floats, values: Floats, over_cells: Callable[[Integers, Floats], Floats]) -> bool:
    """In any row of `values`, shape (rows, omega). `over_cells(rows, edges)` gives the exact averages."""
    omega, order = np.unique(omega, return_index=True)
    apart = np.diff(omega, prepend=-np.inf) > CLOSEST * np.maximum(abs(omega), 1)
    omega, order = omega[apart], order[apart]
    if len(omega) < FEWEST or len(values) == 0:
        return False
    values = values[:, order]
    sharpness = abs(np.diff(values, 2)).max(axis=1) / (abs(values).max(axis=1) + 1e-300)
    rows = np.union1d(np.argsort(sharpness)[-ROWS:], [0, len(values) - 1])
    lines, last = values[rows], len(omega) - 1
    maxima = [_maxima(abs(line)) for line in lines]
    places = np.unique(np.clip(np.append(np.concatenate(maxima)[:, None] + np.arange(-1, 2), [0, last]), 0, last))

    exact = abs(over_cells(rows, omega[places]) * np.diff(omega[places]))
    summed = abs(np.add.reduceat((lines[:, 1:] + lines[:, :-1]) / 2 * np.diff(omega), places[:-1], axis=1))
    for tops, want, got in zip(maxima, exact, summed, strict=True):
        allowed = np.full(len(want), np.inf)  # a sum that is too large is no sign of a peak, but beside a maximum
        for share, these in ((AT_AN_END, tops), (MISMATCH, tops[(tops > 0) & (tops < last)])):
            allowed[np.isin(places[:-1], these) | np.isin(places[1:], these)] = share
        miss = abs(got - want)
        if ((miss / np.where(got > want, allowed, MISMATCH) > want) & (miss > NEGLIGIBLE * want.sum())).any():
            return True
    return False


def _maxima(line: Floats) -> Integers:
    padded = np.pad(line, 1)
    places = np.flatnonzero((line > padded[:-2]) & (line >= padded[2:]))
    return places[np.argsort(line[places])[-MAXIMA:]]
