"""Finds the chemical potentials of a given density, and the pairing instability."""

from collections.abc import Callable

import numpy as np

from lwcore.imaginary.momenta import DEGENERACIES
from lwcore.imaginary.theories import State, StateAt
from lwcore.model.errors import ConvergenceError, OutOfRangeError
from lwcore.model.gas import Mus, polarization_of
from lwcore.numerics.arrays import Floats
from lwcore.search.estimate import estimate_mus

MAX_STEPS = 40
STALLED = 4  # steps without progress, after which there is no solution to find
MAX_MOVE = 2.0  # of mu in one step, so that the last solution still serves as a start
ROUGH_TOLERANCE = 1e-3  # of the inner iteration, while the search is far from its goal
INNER_SHARE = 0.01  # the inner tolerance is this times miss^1.5, a little below the next step's miss
OUTER_SHARE = 2.0  # the search ends at this multiple of the final inner tolerance, which is its noise
PROBE = 0.1  # the step for a first derivative
BALANCED = 1e-6  # a smaller polarization is below the precision of the densities
CRITICAL_SLOPE = -0.45  # d(1/a)/d mu along the critical line, within a factor of two
LOWEST_MU = -110.0  # exp(-mu tau) stays well inside the floating-point range, and 1/a inside the momentum panels


def _search(
    state_at: Callable[[Mus, float], State],
    x: Floats,
    mus_of: Callable[[Floats], Mus],
    miss_of: Callable[[State], Floats],
    slope: float | None,
    precision: float,
) -> State:
    """Broyden's method for miss_of(state at mus_of(x)) = 0, with the inner iteration only as tight as the miss asks."""

    def attempt(x: Floats, tolerance: float) -> tuple[State, Floats]:
        mus = mus_of(x)
        if not (max(mus) <= DEGENERACIES[-1] and sum(mus) / 2 >= LOWEST_MU):
            raise OutOfRangeError(f"beta_mu would lie outside {LOWEST_MU:g} to {DEGENERACIES[-1]:g}")
        state = state_at(mus, tolerance)
        return state, miss_of(state)

    tolerance = ROUGH_TOLERANCE
    state, miss = attempt(x, tolerance)
    if slope is None:
        jacobian = np.array([attempt(x + PROBE * axis, tolerance)[1] - miss for axis in np.eye(len(x))]).T / PROBE
    else:
        jacobian = np.array([[slope]])
    sizes: list[float] = []
    for _ in range(MAX_STEPS):
        size = abs(miss).max()
        sizes.append(size)
        if size < OUTER_SHARE * precision and tolerance == precision:
            return state
        if len(sizes) > STALLED and min(sizes[-STALLED:]) > 0.97 * min(sizes[:-STALLED]) > ROUGH_TOLERANCE:
            break
        step = -np.linalg.lstsq(jacobian, miss)[0]
        step /= max(1, abs(step).max() / MAX_MOVE)
        noise, tolerance = tolerance, float(np.clip(INNER_SHARE * size**1.5, precision, ROUGH_TOLERANCE))
        x, before = x + step, miss
        state, miss = attempt(x, tolerance)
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


def _polarization_miss(state: State, polarization: float) -> list[float]:
    """The logarithm of (n_majority/n_minority - 1) against its goal; nothing if the gas is balanced."""
    if abs(polarization) < BALANCED:
        return []
    goal = 2 * abs(polarization) / (1 - abs(polarization))
    excess = max(state.densities) / min(state.densities) - 1
    return [
        np.log(max(excess, 1e-300) / goal) * min(1, 100 * goal)
    ]  # a tiny excess is needed only to absolute precision


def at_density(state_at: StateAt, T_over_TF: float, inv_a: float, polarization: float, near: State | None) -> State:
    """The gas of this density. If it is superfluid, the answer is a critical gas of weaker coupling."""
    space = state_at.space
    minority = space.density_at(T_over_TF) * (1 - abs(polarization)) / 2
    guess = np.array(estimate_mus(space, T_over_TF, inv_a, polarization))
    if near is not None:
        there = estimate_mus(
            space, space.fermi_momentum(sum(near.densities)) ** -2, near.inv_a, polarization_of(near.densities)
        )
        guess += np.subtract(near.mus, there).mean()
    x, mus_of = _coordinates((guess[0], guess[1]), polarization)

    def miss_of(state: State) -> Floats:
        return np.array([np.log(min(state.densities) / minority), *_polarization_miss(state, polarization)])

    denser = (
        estimate_mus(space, T_over_TF * np.exp(-PROBE / 1.5), inv_a, 0)[0] - estimate_mus(space, T_over_TF, inv_a, 0)[0]
    )
    slope = PROBE / denser if len(x) == 1 else None
    return _search(
        lambda mus, tolerance: state_at(mus, inv_a, tolerance), x, mus_of, miss_of, slope, state_at.precision
    )


def critical_at_coupling(state_at: StateAt, field: float, inv_a: float) -> State:
    """The critical gas at this 1/a, and at this half difference of the chemical potentials."""

    def mus_of(x: Floats) -> Mus:
        return float(x[0] + field), float(x[0] - field)

    def miss_of(state: State) -> Floats:
        return np.array([state.inv_a - inv_a])

    return _search(
        state_at.critical,
        np.array([state_at.space.guesses.critical_mu(inv_a, field)]),
        mus_of,
        miss_of,
        CRITICAL_SLOPE,
        state_at.precision,
    )


def critical_at_density(state_at: StateAt, inv_kFa: float, polarization: float) -> State:
    """The gas at T_c."""
    space = state_at.space
    T_over_TF = space.guesses.critical_temperature(inv_kFa, polarization)
    x, mus_of = _coordinates(estimate_mus(space, T_over_TF, inv_kFa * T_over_TF**-0.5, polarization), polarization)

    def miss_of(state: State) -> Floats:
        coupling = state.inv_a / space.fermi_momentum(sum(state.densities))
        return np.array([coupling - inv_kFa, *_polarization_miss(state, polarization)])

    return _search(state_at.critical, x, mus_of, miss_of, None, state_at.precision)
