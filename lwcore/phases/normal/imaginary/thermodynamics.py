"""Pressure, energy and entropy, as densities."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.laguerre import laggauss

from lwcore.model.settings import Effort, Theory
from lwcore.numerics.quadrature import panel_rule
from lwcore.phases.normal.imaginary.pressure import pressure as functional
from lwcore.phases.normal.imaginary.state import TimeState
from lwcore.phases.normal.imaginary.theories import State, first_iteration

COUPLING_STEP = 4e-3 / (8 * np.pi)  # of the one-sided derivative, which steps away from the instability
DILUTE = 2.5  # this far below min(mu, 0), the density is a short series in the fugacity


@dataclass(frozen=True)
class Thermodynamics:
    pressure: float
    energy: float
    entropy: float


def thermodynamics(state: State, theory: Theory, effort: Effort) -> Thermodynamics:
    if isinstance(state, TimeState) and state.self_consistent:
        pressure, slope = functional(state), 4 * state.contact * state.space.vacuum.coupling_slope(state.inv_a)
    else:
        size = COUPLING_STEP / state.space.vacuum.coupling_slope(state.inv_a)
        steps = range(3 if state.inv_a else 1)
        pressure, *weaker = (_integrated(theory, state, state.inv_a - step * size, effort) for step in steps)
        slope = (3 * pressure - 4 * weaker[0] + weaker[1]) / (2 * size) if weaker else 0.0
    energy = state.space.energy(pressure, state.inv_a, slope)
    entropy = energy + pressure - np.dot(state.mus, state.densities)
    return Thermodynamics(float(pressure), float(energy), float(entropy))


def _integrated(theory: Theory, state: State, inv_a: float, effort: Effort) -> float:
    """P = int n d mu at a fixed difference. These theories have no potential that gives their density otherwise."""
    span = max(*state.mus, 0) + DILUTE
    # The density has a square-root edge at the instability, which mu = mu_0 - x^2 smooths out.
    x, weights = panel_rule(np.array([0, np.sqrt(span)]), 6 + int(span / 2))
    tail, tail_weights = laggauss(4)
    total = 0.0
    for drop, weight in zip([*x**2, *(span + tail)], [*(2 * x * weights), *(tail_weights * np.exp(tail))], strict=True):
        effort.report("thermodynamics", 0.0)
        mus = state.mus[0] - drop, state.mus[1] - drop
        total += weight * sum(first_iteration(theory, state.space, mus, inv_a).densities)
    return float(total)
