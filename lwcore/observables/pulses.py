"""A spectrum as a weak pulse of finite length sees it: folded with the pulse's power spectrum, of unit area.

With x = omega times the duration, and a Rabi frequency w(t), that is K(x) = |int dt w(t) exp(i omega t)|^2, normalised.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import ndtr, sici

from lwcore.declared.axes import DURATION, PULSE, WIDTH
from lwcore.declared.quantity import Quantity
from lwcore.numerics.arrays import Floats
from lwcore.observables.instrument import check_width

BLACKMAN = (0.42, 0.25, 0.04)  # w = 0.42 + 0.5 cos(2 pi t) + 0.08 cos(4 pi t), for |t| < 1/2
BLACKMAN_REACH, BLACKMAN_STEP = 3000.0, 0.05  # in x; beyond lies 1e-17 of the area
GAUSSIAN_SIGMA = 2 * np.sqrt(np.log(2))  # of K, where the duration is the full width of w at half its height

TOLERANCE = 3e-4  # of the highest value: what one cell may cost by being taken as flat
FIRST_GROWTH = 0.05  # of the cells, away from zero
FINEST = 1 / 512  # in x; a sharp line is then placed well enough
MARGIN, FARTHEST = 100.0, 1e3  # in x and in T; the square pulse's wings bring weight from far away
SHORTEST = 1e-4  # a shorter pulse sees frequencies far past the tails
SPLIT, MOST_ROUNDS, MOST_CELLS = 6, 8, 8000
MOST_SPECTRA, MOST_VALUES = 100, 200_000  # in one evaluation; each spectrum needs its own cells
TERMS_AT_ONCE = 500_000

Averages = Callable[[Floats], Floats]  # of a spectrum, between each two edges


@dataclass(frozen=True)
class Shape:
    """Both take x >= 0."""

    beyond: Callable[[Floats], Floats]  # the area of K past x
    lost: Callable[[Floats], Floats]  # the integral of that from 0 to x


def _square_beyond(x: Floats) -> Floats:
    """K = (1 - cos x)/(pi x^2)."""
    return 0.5 - (sici(x)[0] - x / 2 * np.sinc(x / (2 * np.pi)) ** 2) / np.pi


def _square_lost(x: Floats) -> Floats:
    x = np.maximum(x, 1e-9)
    sine, cosine = sici(x)
    return (x * (np.pi / 2 - sine) + 1 - np.cos(x) + np.euler_gamma + np.log(x) - cosine) / np.pi


def _gaussian_lost(x: Floats) -> Floats:
    u = x / GAUSSIAN_SIGMA
    return x * ndtr(-u) - GAUSSIAN_SIGMA * np.expm1(-(u**2) / 2) / np.sqrt(2 * np.pi)


@functools.cache
def _blackman(order: int) -> CubicSpline:
    """The area past x, or its integral."""
    x = np.arange(0, BLACKMAN_REACH + BLACKMAN_STEP, BLACKMAN_STEP)
    power = sum(BLACKMAN[abs(k)] * np.sinc(x / (2 * np.pi) - k) for k in range(-2, 3)) ** 2
    past = CubicSpline(-x[::-1], np.flip(power)).antiderivative()(-x)
    beyond = CubicSpline(x, past / (2 * past[0]))
    return beyond.antiderivative() if order else beyond


SHAPES = {
    "square": Shape(_square_beyond, _square_lost),
    "blackman": Shape(
        lambda x: _blackman(0)(np.minimum(x, BLACKMAN_REACH)), lambda x: _blackman(1)(np.minimum(x, BLACKMAN_REACH))
    ),
    "gaussian": Shape(lambda x: ndtr(-x / GAUSSIAN_SIGMA), _gaussian_lost),
}


def _steps(averages: Averages, omega: Floats, duration: float) -> tuple[Floats, Floats]:
    """The spectrum as a step function, fine enough for the pulse at these frequencies: its edges and its heights."""
    reach = max(2 * abs(omega).max() + MARGIN / duration, FARTHEST)
    finest = min(FINEST / duration, 1.0)
    last = np.arcsinh(reach / finest * FIRST_GROWTH)
    edges = finest / FIRST_GROWTH * np.sinh(np.linspace(-last, last, 2 * int(last / FIRST_GROWTH) + 2))
    for _ in range(MOST_ROUNDS):
        heights, widths = averages(edges), np.diff(edges)
        x = widths * duration
        change = abs(np.diff(heights, prepend=heights[0], append=heights[-1]))
        distance = np.maximum(np.maximum(omega.min() - edges[1:], edges[:-1] - omega.max()), 0) * duration
        cost = np.maximum(change[1:], change[:-1]) * np.minimum(x**2 / 8, 1) / (1 + distance**2)
        middles = (edges[1:] + edges[:-1]) / 2
        below = np.append(0, np.cumsum(heights * widths))
        top = np.diff(
            np.interp(np.add.outer([-np.pi / duration, np.pi / duration], middles), edges, below), axis=0
        ).max()
        coarse = (cost > TOLERANCE * top * duration / (2 * np.pi)) & (x > FINEST)
        if not coarse.any() or len(edges) > MOST_CELLS:
            return edges, heights
        coarser = edges
        edges = np.union1d(edges, edges[:-1][coarse, None] + widths[coarse, None] * np.arange(1, SPLIT) / SPLIT)
    return coarser, heights


def _summed(term: Callable[[Floats], Floats], omega: Floats, edges: Floats, heights: Floats) -> Floats:
    """Over the steps, each with its jump."""
    jumps = np.diff(heights, prepend=0, append=0)
    parts = np.array_split(omega, len(omega) * len(edges) // TERMS_AT_ONCE + 1)
    return np.concatenate([term(part[:, None] - edges) @ jumps for part in parts])


def at_points(averages: Averages, omega: Floats, pulse: str, duration: float) -> Floats:
    edges, heights = _steps(averages, omega, duration)

    def rounding(offset: Floats) -> Floats:
        return np.where(offset >= 0, -1, 1) * SHAPES[pulse].beyond(abs(offset) * duration)

    sharp = heights[np.searchsorted(edges, omega, side="right") - 1]
    return np.maximum(sharp + _summed(rounding, omega, edges, heights), 0)


def over_cells(averages: Averages, cells: Floats, pulse: str, duration: float) -> Floats:
    edges, heights = _steps(averages, cells, duration)
    sharp = np.interp(cells, edges, np.append(0, np.cumsum(heights * np.diff(edges))))
    moved = _summed(lambda offset: SHAPES[pulse].lost(abs(offset) * duration) / duration, cells, edges, heights)
    return np.maximum(np.diff(sharp - moved), 0) / np.diff(cells)


def pulsed(spectrum: Quantity) -> Quantity:
    """The same, with the options `pulse` and `duration`."""
    cells = spectrum.over_cells
    assert cells is not None

    def through(plain: Callable[..., Floats], folded: Callable[..., Floats]) -> Callable[..., Floats]:
        def function(outcome: Any, *axes: Floats, pulse: str, duration: float, **options: Any) -> Floats:
            if (pulse == PULSE.default) != (duration == DURATION.default):
                raise ValueError(f"a pulse ({', '.join(SHAPES)}) and its duration go together; give both")
            if 0 < duration < SHORTEST:
                raise ValueError(f"the duration must be at least {SHORTEST:g} hbar/T")
            if not duration:
                return plain(outcome, *axes, **options)
            *momenta, omega = axes
            if not momenta:
                return folded(lambda edges: cells(outcome, edges, **options), omega, pulse, duration)
            if len(momenta[0]) > MOST_SPECTRA or len(momenta[0]) * len(omega) > MOST_VALUES:
                raise ValueError(f"through a pulse, the limits are {MOST_SPECTRA} momenta and {MOST_VALUES} values")

            def at_momentum(p: Floats) -> Floats:
                return folded(lambda edges: cells(outcome, p, edges, **options)[0], omega, pulse, duration)

            return np.array([at_momentum(p) for p in momenta[0][:, None]])

        return function

    return replace(
        spectrum,
        function=through(spectrum.function, at_points),
        over_cells=through(cells, over_cells),
        options=(*spectrum.options, PULSE, DURATION),
    )


def widened(spectrum: Quantity) -> Quantity:
    """One of frequency alone, with the option `width`: a Gaussian line is what a Gaussian pulse gives."""
    cells = spectrum.over_cells
    assert cells is not None

    def through(plain: Callable[..., Floats], folded: Callable[..., Floats]) -> Callable[..., Floats]:
        def function(outcome: Any, omega: Floats, width: float, **options: Any) -> Floats:
            if not width:
                return plain(outcome, omega, **options)
            check_width(omega, width, integrals=0)
            return folded(lambda edges: cells(outcome, edges, **options), omega, "gaussian", GAUSSIAN_SIGMA / width)

        return function

    functions = through(spectrum.function, at_points), through(cells, over_cells)
    return replace(spectrum, function=functions[0], over_cells=functions[1], options=(*spectrum.options, WIDTH))
