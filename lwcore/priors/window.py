"""What a window of frequencies loses of G(tau), and a window that loses little. In the solve's thermal units.

    -G(tau) = int d omega D(omega) exp(-omega tau)/(1 + exp(-beta omega))

The share of it above a frequency falls as tau rises, and the share below rises. So the top of a window sets the
earliest time that it supports, and its bottom the latest.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.optimize import brentq
from scipy.special import logsumexp, softmax

from lwcore.numerics import cells
from lwcore.numerics.arrays import Floats
from lwcore.priors.spectrum import Spectrum

SUPPORTED_LOSS = 1e-3  # of G(tau), at each end of the window: the noise of good data
SOUND_WEIGHT_LOSS = 2e-3  # of a normalised spectrum, at each end; its tails fall only like omega^(-5/2)
MARGIN = 5.0  # in the data's T: a chosen window holds omega = 0 and the spectrum with this much to spare
NARROWEST_PEAK = 1e-2  # in the data's T; imaginary time tells no finer detail


def log_terms(omega: Floats, weights: Floats, tau: float, beta: float) -> Floats:
    """The logarithm of what each weight adds to -G(tau), which can be as small as exp(-1000)."""
    with np.errstate(divide="ignore"):
        return np.log(weights) - np.logaddexp(omega * tau, -omega * (beta - tau))


@dataclass(frozen=True)
class Survey:
    """The whole spectrum in cells, in its form for the fermionic kernel."""

    edges: Floats
    weights: Floats
    beta: float

    @classmethod
    def of(cls, spectrum: Spectrum, cuts: tuple[float, ...] = ()) -> Self:
        """No cell straddles one of the `cuts`."""
        channel, beta = spectrum.channel, spectrum.beta
        edges = cells.landscape(spectrum.solution.gas.mus, spectrum.p, channel.step, channel.most_cells)
        edges = cells.with_edges(cells.spreading(1 / max(beta, 1), cells.THERMAL_REACH), edges)
        edges = cells.with_edges(np.array(cuts), edges)
        return cls(edges, spectrum.fermionic(cells.centres(edges), spectrum.averages(edges) * np.diff(edges)), beta)

    def log_green(self, tau: float) -> Floats:
        return log_terms(cells.centres(self.edges), self.weights, tau, self.beta)

    def log_total(self, tau: float) -> float:
        return float(logsumexp(self.log_green(tau)))

    def lost(self, tau: float, low: float = -np.inf, high: float = np.inf) -> float:
        """The share of G(tau) that comes from outside the window."""
        omega = cells.centres(self.edges)
        return float(softmax(self.log_green(tau))[(omega < low) | (omega > high)].sum().clip(0, 1))

    def supported_times(self, low: float, high: float) -> tuple[float, float] | None:
        """The earliest and the latest tau at which neither end loses more than SUPPORTED_LOSS."""
        earliest = self._first_time(lambda tau: self.lost(tau, high=high))
        latest = self.beta - self._first_time(lambda tau: self.lost(self.beta - tau, low=low))
        return (earliest, latest) if earliest <= latest else None

    def _first_time(self, loss: Callable[[float], float]) -> float:
        if loss(0.0) <= SUPPORTED_LOSS:
            return 0.0
        if loss(self.beta) > SUPPORTED_LOSS:
            return np.inf
        earliest = self.beta / cells.FARTHEST
        if loss(earliest) <= SUPPORTED_LOSS:
            return earliest
        bounds = np.log([earliest, self.beta])
        return float(np.exp(brentq(lambda x: loss(np.exp(x)) - SUPPORTED_LOSS, *bounds, xtol=1e-4)))

    def sound_window(self, first_tau: float, is_normalised: bool) -> tuple[float, float]:
        """One that supports first_tau to beta - first_tau, and holds nearly all of a normalised spectrum."""
        lows = [0.0, self._quantile(softmax(self.log_green(self.beta - first_tau)), SUPPORTED_LOSS)]
        highs = [0.0, self._quantile(softmax(self.log_green(first_tau)), 1 - SUPPORTED_LOSS)]
        if is_normalised:
            shares = self.weights / self.weights.sum()
            lows.append(self._quantile(shares, SOUND_WEIGHT_LOSS))
            highs.append(self._quantile(shares, 1 - SOUND_WEIGHT_LOSS))
        spare = 1 + 2 * cells.GROWTH  # a quantile is known to a cell
        return spare * min(lows) - MARGIN / self.beta, spare * max(highs) + MARGIN / self.beta

    def _quantile(self, shares: Floats, level: float) -> float:
        return float(self.edges[np.searchsorted(np.cumsum(shares), level)])

    def graded_mesh(self, low: float, high: float, points: int) -> Floats:
        """Points crowd around omega = 0, the highest peak, and what adds most to G(beta/2), as each is narrow."""
        omega, widths = cells.centres(self.edges), np.diff(self.edges)
        crowds = [(0.0, 2 / self.beta)]
        for weights in (self.weights, softmax(self.log_green(self.beta / 2))):
            density = np.where((omega > low) & (omega < high), weights / widths, 0)
            half_width = widths[density > density.max() / 2].sum() / 2
            crowds.append((omega[density.argmax()], max(half_width, NARROWEST_PEAK / self.beta)))

        def count(x: Floats) -> Floats:
            return np.sum([np.arcsinh((x - centre) / scale) for centre, scale in crowds], axis=0)

        dense = np.concatenate([centre + cells.spreading(scale, high - low, 1e-3) for centre, scale in crowds])
        dense = np.unique(dense.clip(low, high))
        counts = count(dense)
        return np.interp(np.linspace(counts[0], counts[-1], points), counts, dense)
