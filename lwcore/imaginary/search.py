"""Finds the chemical potentials of a given density, and the pairing instability."""

from collections.abc import Callable

import numpy as np

from lwcore.arrays import Floats
from lwcore.errors import ConvergenceError, OutOfRangeError
from lwcore.estimate import estimate_mus, estimate_tc
from lwcore.imaginary.momenta import DEGENERACIES
from lwcore.imaginary.relax import iterate_from, relax
from lwcore.imaginary.soft_pairs import CRITICAL_GAP
from lwcore.imaginary.state import TimeState
from lwcore.settings import Effort

MAX_STEPS = 40
MAX_MOVE = 1.5  # of mu in one step, so that the last solution still serves as a start
ROUGH_TOLERANCE = 1e-3  # of the inner iteration, while the search is far from its goal
INNER_SHARE = 0.01  # the inner tolerance, as a share of the present miss
OUTER_SHARE = 4.0  # the search ends at this multiple of the inner tolerance, which is its noise
PROBE = 0.1  # the step for a first derivative
BALANCED = 1e-6  # a smaller polarization is below the precision of the densities
LOWEST_MU = -110.0  # exp(-mu tau) stays well inside the floating-point range, and 1/a inside the momentum panels

Mus = tuple[float, float]


def _search(
    x: Floats,
    mus_of: Callable[[Floats], Mus],
    miss_of: Callable[[TimeState], Floats],
    slope: float | None,
    start: TimeState | None,
    effort: Effort,
    inv_a: float | None,
) -> TimeState:
    """Broyden's method for miss_of(solution at mus_of(x)) = 0. Without `inv_a`, every solution is critical."""
    states = [start] if start else []

    def attempt(x: Floats, tolerance: float) -> Floats:
        mus = mus_of(x)
        if max(mus) > DEGENERACIES[-1] or sum(mus) / 2 < LOWEST_MU:
            raise OutOfRangeError(f"the search for mu left the range from {LOWEST_MU:g} to {DEGENERACIES[-1]:g}")
        seed = iterate_from([(1.0, states[-1])], mus) if states else None
        states.append(relax(mus, inv_a or 0.0, seed, effort, tolerance, CRITICAL_GAP if inv_a is None else None))
        return miss_of(states[-1])

    miss, tolerance = attempt(x, ROUGH_TOLERANCE), ROUGH_TOLERANCE
    if slope is None:
        jacobian = np.array([attempt(x + PROBE * axis, ROUGH_TOLERANCE) - miss for axis in np.eye(len(x))]).T / PROBE
    else:
        jacobian = np.array([[slope]])
    for _ in range(MAX_STEPS):
        size = abs(miss).max()
        if size < OUTER_SHARE * effort.time_tolerance and tolerance == effort.time_tolerance:
            return states[-1]
        step = -np.linalg.solve(jacobian, miss)
        step *= min(1, MAX_MOVE / max(abs(np.subtract(mus_of(x + step.clip(-5, 5)), mus_of(x))).max(), abs(step).max() / 3))
        noise, tolerance = tolerance, float(np.clip(INNER_SHARE * size**1.5, effort.time_tolerance, ROUGH_TOLERANCE))
        x, before = x + step, miss
        miss = attempt(x, tolerance)
        if size > 10 * noise:
            jacobian += np.outer(miss - before - jacobian @ step, step) / (step @ step)
    raise ConvergenceError("the search for the chemical potentials did not converge")


def _coordinates(mus: Mus, polarization: float) -> tuple[Floats, Callable[[Floats], Mus]]:
    """The mean mu and ln sinh of half the difference, in which the logarithms of the densities are nearly linear."""
    if abs(polarization) < BALANCED:
        return np.array([sum(mus) / 2]), lambda x: (float(x[0]), float(x[0]))

    def mus_of(x: Floats) -> Mus:
        field = np.copysign(np.arcsinh(np.exp(x[1])), polarization)
        return float(x[0] + field), float(x[0] - field)

    return np.array([sum(mus) / 2, np.log(np.sinh(abs(mus[0] - mus[1]) / 2))]), mus_of


def _polarization_miss(state: TimeState, polarization: float) -> list[float]:
    """The logarithm of (n_majority/n_minority - 1) against its goal; nothing if the gas is balanced."""
    if abs(polarization) < BALANCED:
        return []
    goal = 2 * abs(polarization) / (1 - abs(polarization))
    excess = max(state.densities) / min(state.densities) - 1
    return [np.log(max(excess, 1e-300) / goal) * min(1, 100 * goal)]  # a tiny excess is needed only to absolute precision


def at_density(T_over_TF: float, inv_a: float, polarization: float, start: TimeState | None, effort: Effort) -> TimeState:
    """The gas of this density. If it is superfluid, the answer is a critical gas of weaker coupling."""
    minority = T_over_TF**-1.5 / (3 * np.pi**2) * (1 - abs(polarization)) / 2
    guess = np.array(estimate_mus(T_over_TF, inv_a, polarization))
    if start is not None:
        guess += np.subtract(start.mus, estimate_mus(start.k_F**-2, start.inv_a, start.polarization)).mean()
    x, mus_of = _coordinates((guess[0], guess[1]), polarization)

    def miss_of(state: TimeState) -> Floats:
        return np.array([np.log(min(state.densities) / minority), *_polarization_miss(state, polarization)])

    slope = None if len(x) > 1 else 0.1 / (estimate_mus(T_over_TF * np.exp(-0.1 / 1.5), inv_a, 0)[0] - estimate_mus(T_over_TF, inv_a, 0)[0])
    return _search(x, mus_of, miss_of, slope, start, effort, inv_a)


def critical_at_coupling(mus: Mus, inv_a: float, start: TimeState | None, effort: Effort) -> TimeState:
    """The critical gas at this 1/a and at the difference of `mus`, sought from their mean."""
    field = (mus[0] - mus[1]) / 2

    def miss_of(state: TimeState) -> Floats:
        return np.array([state.inv_a - inv_a])

    # Along the critical line 1/a falls by about a half for each unit of mu.
    return _search(np.array([sum(mus) / 2]), lambda x: (x[0] + field, x[0] - field), miss_of, -0.45, start, effort, None)


def critical_at_density(inv_kFa: float, polarization: float, effort: Effort) -> TimeState:
    """The gas at T_c."""
    T_over_TF = estimate_tc(inv_kFa, polarization)
    x, mus_of = _coordinates(estimate_mus(T_over_TF, inv_kFa * T_over_TF**-0.5, polarization), polarization)

    def miss_of(state: TimeState) -> Floats:
        return np.array([state.inv_a / state.k_F - inv_kFa, *_polarization_miss(state, polarization)])

    return _search(x, mus_of, miss_of, None, None, effort, None)
