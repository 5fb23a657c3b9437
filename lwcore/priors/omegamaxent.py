"""The ends of a model for OmegaMaxEnt, which continues it by a Gaussian through the three outermost points."""

import numpy as np

TAPERED_SHARE = 0.05  # of the window, at each end
TAPER_DEPTH = 7.0  # the ends fall by exp(-7), about 1e-3
LEVEL_POINTS = 4  # the three of the fit, and one more in case a row is put between them


def with_gaussian_ends(omega: np.ndarray, model: np.ndarray, floor: float) -> tuple[np.ndarray, np.ndarray]:
    """The rows of the file. A flat floor or a power law at an end would be refused, so both become Gaussians."""
    across = (2 * omega - omega[0] - omega[-1]) / (omega[-1] - omega[0])
    level = np.maximum(model, floor * np.exp(-(across**2)))
    level[:LEVEL_POINTS] = level[:LEVEL_POINTS].mean()
    level[-LEVEL_POINTS:] = level[-LEVEL_POINTS:].mean()

    rows = _as_a_users_mesh(omega)
    zone = TAPERED_SHARE * (omega[-1] - omega[0])
    left = max(omega[0] + zone, omega[LEVEL_POINTS - 1])
    right = min(omega[-1] - zone, omega[-LEVEL_POINTS])
    depth = np.maximum((left - rows) / (left - omega[0]), 0) ** 2
    depth += np.maximum((rows - right) / (omega[-1] - right), 0) ** 2
    return rows, np.interp(rows, omega, level) * np.exp(-TAPER_DEPTH * depth)


def with_gaussian_top(omega: np.ndarray, model: np.ndarray, floor: float) -> tuple[np.ndarray, np.ndarray]:
    """The same for an even spectrum, which has one end. Its rows must begin at 0, and its last step counts."""
    start = int(omega[0] == 0)
    rows, values = with_gaussian_ends(
        np.append(-omega[::-1], omega[start:]), np.append(model[::-1], model[start:]), floor
    )
    upper = np.append(0.0, -rows[rows < 0][::-1])
    return upper, np.interp(-upper, rows, values)


def _as_a_users_mesh(omega: np.ndarray) -> np.ndarray:
    """OmegaMaxEnt takes a file whose steps grow towards both ends for its own output, and reads it in another way.

    Even steps may do so by rounding. One end is enough to tell them apart: the first step must not be the longer.
    """
    first, second = np.diff(omega[:3])
    if omega[0] - 2 * omega[1] + omega[2] >= 0:
        return omega
    if first > second * (1 + 1e-6):
        return np.insert(omega, 1, omega[0] + first / 3)
    moved = omega.copy()
    moved[1] -= max(first - second, 4 * np.spacing(np.abs(omega[:3]).max()))
    return moved
