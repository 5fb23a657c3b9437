"""Radio-frequency spectra into a third, non-interacting state; omega is the detuning from the free atom's line."""

from collections.abc import Callable, Iterable

import numpy as np
from scipy.special import expit

from lwcore.numerics.arrays import Floats
from lwcore.numerics.quadrature import panel_rule
from lwcore.real.integrals import frequency_measure, over_momentum
from lwcore.real.propagator import Propagator, sample

GAUSSIAN_REACH = 6  # in standard deviations
BINS = 16  # in one standard deviation; the binning widens the Gaussian by 3e-4
MOST_CELLS = 4_000_000  # a few seconds
SHARPEST = 1e-6  # a narrower Gaussian cannot be told from round-off at large detunings

Lines = Callable[[Floats], Iterable[tuple[Floats, Floats]]]


def ejection(g: Propagator, omega: Floats, width: float) -> Floats:
    """int d^3p/(2 pi)^3 f(e) A(p, e) at e = p^2 - mu - omega, which integrates to the density."""
    if width == 0:
        return over_momentum(g, -g.mu - omega, curvature=1.0, occupied=True)
    # A detuning omega ejects one half of a pair at p^2 = omega/2, or a thermal atom.
    furthest = np.sqrt(np.maximum(omega[:, None] + GAUSSIAN_REACH * width * np.linspace(-1, 1, 25), 0) / 2)
    steps = np.unique(np.append(np.arange(16), np.floor(2 * np.unique(furthest.round(1)))[:, None] + np.arange(-6, 7)))
    momenta, weights = panel_rule(steps[steps >= 0] / 2, 4)

    def lines(edges: Floats) -> Iterable[tuple[Floats, Floats]]:
        for p, weight in zip(momenta, weights * momenta**2 / (2 * np.pi**2), strict=True):
            m = frequency_measure(g, p, p**2 - g.mu - edges[::-1])
            yield p**2 - g.mu - m.omega, weight * m.weight * expit(-m.omega)

    return _broadened(lines, omega, width, len(momenta))


def injection(g: Propagator, momenta: Floats, omega: Floats, width: float) -> Floats:
    """[1 - f(e)] A(p, e) at e = p^2 - mu + omega, shape (p, omega)."""
    shell = momenta**2 - g.mu
    if width == 0:
        energy = shell[:, None] + omega
        return expit(energy) * sample(g, momenta[:, None], energy).spectrum

    def at(p: float, xi: float) -> Floats:
        def lines(edges: Floats) -> Iterable[tuple[Floats, Floats]]:
            m = frequency_measure(g, p, xi + edges)
            yield m.omega - xi, m.weight * expit(m.omega)

        return _broadened(lines, omega, width, len(momenta))

    return np.array([at(p, xi) for p, xi in zip(momenta, shell, strict=True)]).reshape(len(momenta), len(omega))


def _broadened(lines: Lines, omega: Floats, width: float, rows: int) -> Floats:
    """The convolution with a Gaussian, of the weighted points that `lines` finds between given edges."""
    if len(omega) == 0:
        return omega
    if width < SHARPEST * max(1, abs(omega).max() / 1e3):
        raise ValueError(f"width {width:g} is too small to resolve; use 0 for no broadening")
    cells = np.unique(np.floor(omega / width)[:, None] + np.arange(-GAUSSIAN_REACH, GAUSSIAN_REACH + 2))
    if len(cells) * rows > MOST_CELLS:
        raise ValueError(f"width {width:g} is too small for so many frequencies; ask for fewer, or a larger width")
    bins = width * (cells[:, None] + np.arange(BINS) / BINS).ravel()
    weights = np.zeros(len(bins))
    for position, weight in lines(width * cells):
        right = np.clip(np.searchsorted(bins, position), 1, len(bins) - 1)
        share = (position - bins[right - 1]) / (bins[right] - bins[right - 1])
        weights += np.bincount(right, weight * share, len(bins)) + np.bincount(
            right - 1, weight * (1 - share), len(bins)
        )

    nearest, total = np.searchsorted(bins, omega), np.zeros(len(omega))
    for step in range(-(GAUSSIAN_REACH - 1) * BINS, (GAUSSIAN_REACH - 1) * BINS + 1):
        total += weights[nearest + step] * np.exp(-(((bins[nearest + step] - omega) / width) ** 2) / 2)
    return total / (np.sqrt(2 * np.pi) * width)
