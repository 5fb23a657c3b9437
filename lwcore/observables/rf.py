"""Radio-frequency spectra into a third, non-interacting state; omega is the detuning from the free atom's line.

ejection:   int d^dp/(2 pi)^d f(e) A(p, e) at e = p^2 - mu - omega, which integrates to the density
injection:  [1 - f(e)] A(p, e) at e = p^2 - mu + omega
"""

from collections.abc import Iterable

import numpy as np
from scipy.special import expit

from lwcore.numerics.arrays import Floats
from lwcore.numerics.quadrature import panel_rule
from lwcore.observables import instrument
from lwcore.observables.solved import Solved, particle
from lwcore.phases.normal.real.integrals import frequency_measure, over_momentum, smooth_cell_averages
from lwcore.phases.normal.real.propagator import Propagator

# The line of a dilute gas lies at zero, and may be too narrow for any sampling. Within this of zero, the integral over
# frequency is done first.
NEEDLE = 1e-4
STRETCH = 3.0  # beyond it, the spectrum is sampled evenly in this multiple of log|omega|
FAINTEST = 1e-200  # the interpolation divides by slopes, which must not underflow
PANEL, FERMI_EDGE = 0.5, 1.5  # the width of a panel of momenta; in a degenerate gas, that width times k_F
THERMAL_REACH = 8.0  # in momentum
PANEL_RATIO = 1.3  # across the tail C/p^4


def ejection(solution: Solved, omega: Floats, spin: str, width: float) -> Floats:
    g = particle(solution, spin)
    if width == 0:
        return _ejection(g, omega)
    return instrument.at_points([_broadened_ejection(g, omega, width)], omega, width)[0]


def ejection_over_cells(solution: Solved, edges: Floats, spin: str, width: float) -> Floats:
    g = particle(solution, spin)
    if width > 0:
        return instrument.over_cells([_broadened_ejection(g, edges, width)], edges, width)[0]
    return _ejected(g, edges) / np.diff(edges)


def _ejected(g: Propagator, edges: Floats) -> Floats:
    """The weight in each cell."""
    fine = np.union1d(edges, np.clip([-NEEDLE, NEEDLE], edges[0], edges[-1]))
    below, needle, above = fine[fine <= -NEEDLE], fine[abs(fine) <= NEEDLE], fine[fine >= NEEDLE]
    totals = np.concatenate([_wing(g, -below[::-1], -1)[::-1], _needle(g, needle), _wing(g, above, 1)])
    owner = np.searchsorted(edges, fine[:-1], side="right") - 1
    return np.bincount(owner, totals, len(edges) - 1)


def injection(solution: Solved, p: Floats, omega: Floats, spin: str, width: float) -> Floats:
    g = particle(solution, spin)
    if width == 0:
        energy = (p**2 - g.mu)[:, None] + omega
        return expit(energy) * g.sample(p[:, None], energy).spectrum
    instrument.check_width(omega, width, len(p))
    return instrument.at_points([_injected(g, each) for each in p], omega, width)


def injection_over_cells(solution: Solved, p: Floats, edges: Floats, spin: str, width: float) -> Floats:
    g = particle(solution, spin)
    if width > 0:
        instrument.check_width(edges, width, len(p))
        return instrument.over_cells([_injected(g, each) for each in p], edges, width)
    totals = np.empty((len(p), len(edges) - 1))
    for row, each in enumerate(p):
        m = frequency_measure(g, each, _resolved(each**2 - g.mu + edges))
        totals[row] = m.totals(expit(m.omega), len(edges) - 1)
    return totals / np.diff(edges)


def _ejection(g: Propagator, omega: Floats) -> Floats:
    return over_momentum(g, -g.mu - omega, curvature=1.0, occupied=True)


def _resolved(edges: Floats) -> Floats:
    if not (np.diff(edges) > 0).all():
        raise ValueError("omega_edges are too close to be told apart at these momenta")
    return edges


def _wing(g: Propagator, sizes: Floats, sign: int) -> Floats:
    """The weight between rising values of |omega| on one side of zero."""
    if len(sizes) < 2:
        return np.zeros(0)

    def density(u: Floats) -> Floats:
        size = np.exp(u / STRETCH)
        values = _ejection(g, sign * size)
        return np.where(values > FAINTEST, values, 0) * size / STRETCH

    u = _resolved(STRETCH * np.log(sizes))
    return smooth_cell_averages(density, u, list(np.arange(u[0], u[-1] + 24, 24)), g.is_paired) * np.diff(u)


def _needle(g: Propagator, edges: Floats) -> Floats:
    """The weight between edges close to zero."""
    totals = np.zeros(max(len(edges) - 1, 0))
    for p, weight in zip(*_momenta(g, edges), strict=True) if len(totals) else ():
        m = frequency_measure(g, p, p**2 - g.mu - edges[::-1])
        totals += weight * m.totals(expit(-m.omega), len(totals))[::-1]
    return totals


def _momenta(g: Propagator, omega: Floats) -> tuple[Floats, Floats]:
    """Nodes and measure for these detunings, each of which ejects a thermal atom, or half a pair at p^2 = omega/2."""
    k_F = np.sqrt(max(g.mu, 1))
    step = min(PANEL, FERMI_EDGE / k_F)
    thermal = np.arange(0, THERMAL_REACH + step, step)
    halves = (
        np.unique(np.unique(np.floor(np.sqrt(np.maximum(omega, 0) / 2) / PANEL))[:, None] + np.arange(-6, 7)) * PANEL
    )
    last = halves.max(initial=thermal[-1])
    between = np.round(thermal[-1] * PANEL_RATIO ** np.arange(np.log(last / thermal[-1]) / np.log(PANEL_RATIO)) / PANEL)
    tail = np.union1d(halves, between * PANEL)
    momenta, weights = panel_rule(np.append(thermal, tail[tail > thermal[-1]]), 4)
    return momenta, weights * g.space.shell(momenta)


def _broadened_ejection(g: Propagator, omega: Floats, width: float) -> instrument.Lines:
    if g.is_paired:  # undamped branches cross a Gaussian between two momenta, so the sum over momenta comes first
        instrument.check_width(omega, width, instrument.BINS)
        return instrument.binned(lambda edges: _ejected(g, edges))
    momenta, measure = _momenta(g, (omega[:, None] + instrument.REACH * width * np.linspace(-1, 1, 25)).ravel())
    instrument.check_width(omega, width, len(momenta))

    def lines(edges: Floats) -> Iterable[tuple[Floats, Floats]]:
        for p, weight in zip(momenta, measure, strict=True):
            m = frequency_measure(g, p, p**2 - g.mu - edges[::-1])
            yield p**2 - g.mu - m.omega, weight * m.weight * expit(-m.omega)

    return lines


def _injected(g: Propagator, p: float) -> instrument.Lines:
    def lines(edges: Floats) -> Iterable[tuple[Floats, Floats]]:
        m = frequency_measure(g, p, p**2 - g.mu + edges)
        yield m.omega - (p**2 - g.mu), m.weight * expit(m.omega)

    return lines
