"""Finds the chemical potentials of a given density, and the pairing instability."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lwcore.model import limits
from lwcore.model.errors import ConvergenceError, OutOfRangeError
from lwcore.model.gas import Mus, half_difference, polarization_of
from lwcore.numerics.arrays import Floats
from lwcore.phases.normal.imaginary.momenta import DEGENERACIES
from lwcore.phases.normal.imaginary.theories import State, StateAt
from lwcore.phases.normal.search.estimate import estimate_mus

MAX_STEPS = 40
STALLED, PROGRESS = 3, 0.8  # if so many steps do not shrink the miss by this factor, there is no solution to find
MAX_MOVE = 5.0  # of mu in one step, so that the last solution still serves as a start
ROUGH_TOLERANCE = 5e-3  # of the inner iteration, while the search is far from its goal
INNER_SHARE = 0.01  # the inner tolerance is this times miss^1.5, a little below the next step's miss
OUTER_SHARE = 2.0  # the search ends at this multiple of the final inner tolerance, which is its noise
CERTAIN = 10.0  # a gas this many times as far past the instability as the search is from its end is superfluid
PROBE = 0.2  # the step for a first derivative
BALANCED = 1e-6  # a smaller polarization is below the precision of the densities
PAST_THE_RANGE = 1.0  # a search may go this far outside, to come back to a gas on the edge
# T_c may lie outside the range; there exp(-mu tau) must stay a floating-point number, and 1/a inside the panels.
LOWEST_CRITICAL_MU = -110.0


class BeyondError(OutOfRangeError):
    """The search stands at its bounds, and points further out, to about these `mus`."""

    def __init__(self, mus: Mus) -> None:
        super().__init__(f"it would need a beta_mu of about {mus[0]:.0f} and {mus[1]:.0f}")
        self.mus = mus


@dataclass(frozen=True)
class Plane:
    """The mean mu, and for a polarized gas ln sinh of half the difference, which keeps that from changing sign."""

    polarization: float

    @property
    def balanced(self) -> bool:
        return abs(self.polarization) < BALANCED

    def place(self, mus: Mus) -> Floats:
        field = max(abs(half_difference(mus)), 1e-300)
        return np.array([sum(mus) / 2, *([] if self.balanced else [field + np.log(-np.expm1(-2 * field) / 2)])])

    def mus(self, x: Floats) -> Mus:
        field = 0.0 if self.balanced else np.copysign(np.arcsinh(np.exp(min(x[1], 600))), self.polarization)
        return float(x[0] + field), float(x[0] - field)

    def miss(self, state: State) -> list[float]:
        """The logarithm of (n_majority/n_minority - 1) against its goal; nothing if the gas is balanced."""
        if self.balanced:
            return []
        goal = 2 * abs(self.polarization) / (1 - abs(self.polarization))
        excess = max(max(state.densities) / min(state.densities) - 1, 1e-300)
        return [np.log(excess / goal) * min(1, 100 * goal)]  # a tiny excess is needed only to absolute precision


@dataclass(frozen=True)
class Search:
    """Broyden's method for miss(state) = 0, with the inner iteration only as tight as the miss asks.

    If there is a `distance`, a rule of thumb for how far a state lies from the goal in x, the steps go by that: it is
    far closer to linear than the miss, and its first derivative is known to be near one.
    """

    state_at: Callable[[Floats, float], State]
    miss: Callable[[State], Floats]
    distance: Callable[[State], Floats] | None
    bounded: Callable[[Floats], Floats]
    mus: Callable[[Floats], Mus]

    def run(self, x: Floats, precision: float) -> State:
        residual_of, tolerance, x = self.distance or self.miss, ROUGH_TOLERANCE, self.bounded(x)
        state, jacobian = self.state_at(x, tolerance), np.eye(len(x))
        residual, sizes, stopped = residual_of(state), [], 0
        if self.distance is None:
            probes = [residual_of(self.state_at(x - PROBE * axis, tolerance)) for axis in jacobian]
            jacobian = (residual - np.array(probes)).T / PROBE
        for _ in range(MAX_STEPS):
            sizes.append(size := abs(self.miss(state)).max())
            if size == 0 or (size < OUTER_SHARE * precision and tolerance == precision):
                return state
            step = -np.linalg.lstsq(jacobian, residual)[0]
            goal = self.bounded(x + step / max(1, abs(step).max() / MAX_MOVE))
            stopped = stopped + 1 if (self.bounded(x + step) != x + step).any() else 0
            if stopped > 2 or (stopped and abs(goal - x).max() < abs(step).max() / 10):
                raise BeyondError(self.mus(x + step))
            if len(sizes) > STALLED and min(sizes[-STALLED:]) > PROGRESS * min(sizes[:-STALLED]) > ROUGH_TOLERANCE:
                break
            noise, tolerance = tolerance, float(np.clip(INNER_SHARE * size**1.5, precision, ROUGH_TOLERANCE))
            step, x, state = goal - x, goal, self.state_at(goal, tolerance)
            before, residual = residual, residual_of(state)
            if size > 5 * noise:
                jacobian += np.outer(residual - before - jacobian @ step, step) / (step @ step)
        raise ConvergenceError("the search for the chemical potentials did not converge")


def _bounds(plane: Plane, larger: limits.Range, lowest: float) -> Callable[[Floats], Floats]:
    def bounded(x: Floats) -> Floats:
        high, low = max(plane.mus(x)), min(plane.mus(x))
        if high in larger and low >= lowest:
            return x
        top = larger.clip(high)
        return plane.place((top, top if plane.balanced else max(min(low, top - min(high - low, 1)), lowest)))

    return bounded


def at_density(state_at: StateAt, T_over_TF: float, inv_a: float, polarization: float, near: State | None) -> State:
    """The gas of this density. If it is superfluid, the answer is a critical gas of weaker coupling."""
    space, plane = state_at.space, Plane(polarization)
    minority = space.density_at(T_over_TF) * (1 - abs(polarization)) / 2
    guess = plane.place(estimate_mus(space, T_over_TF, inv_a, polarization))

    def estimated(state: State) -> Mus:
        temperature = state.k_F**-2
        return estimate_mus(space, temperature, state.inv_a, polarization_of(state.densities))

    def distance(state: State) -> Floats:
        return plane.place(estimated(state)) - guess

    def miss(state: State) -> Floats:
        if not state.critical:
            return np.array([np.log(min(state.densities) / minority), *plane.miss(state)])
        # No normal gas may have this density. The search then ends where the estimate does, or where that is certain.
        critical_mu, field = space.guesses.critical_mu, half_difference(state.mus)
        past = critical_mu(state.inv_a, field) - critical_mu(inv_a, field)
        return distance(state) * (CERTAIN * abs(distance(state)).max() > past)

    larger = limits.Range(limits.BETA_MU.low - PAST_THE_RANGE, limits.BETA_MU.high + PAST_THE_RANGE)
    search = Search(
        state_at=lambda x, tolerance: state_at(plane.mus(x), inv_a, tolerance),
        miss=miss,
        distance=distance,
        bounded=_bounds(plane, larger, limits.BETA_MU_MINORITY.low - PAST_THE_RANGE),
        mus=plane.mus,
    )
    start = guess.copy()
    if near is not None:  # what the estimate misses there, it will miss here
        start[0] += np.subtract(near.mus, estimated(near)).mean()
        if abs(polarization_of(near.densities) - polarization) < abs(polarization) / 4:
            start[1:] += (plane.place(near.mus) - plane.place(estimated(near)))[1:]
    return search.run(start, state_at.precision)


def critical_at_coupling(state_at: StateAt, field: float, inv_a: float) -> State:
    """The critical gas at this 1/a, and at this half difference of the chemical potentials."""
    guess = state_at.space.guesses.critical_mu

    def mus(x: Floats) -> Mus:
        return float(x[0] + field), float(x[0] - field)

    search = Search(
        state_at=lambda x, tolerance: state_at.critical(mus(x), tolerance),
        miss=lambda state: np.array([state.inv_a - inv_a]),
        distance=lambda state: np.array([guess(state.inv_a, field) - guess(inv_a, field)]),
        bounded=lambda x: x.clip(LOWEST_CRITICAL_MU, DEGENERACIES[-1] - abs(field)),
        mus=mus,
    )
    return search.run(np.array([guess(inv_a, field)]), state_at.precision)


def critical_at_density(state_at: StateAt, inv_kFa: float, polarization: float) -> State:
    """The gas at T_c."""
    space, plane = state_at.space, Plane(polarization)
    T_over_TF = space.guesses.critical_temperature(inv_kFa, polarization)
    search = Search(
        state_at=lambda x, tolerance: state_at.critical(plane.mus(x), tolerance),
        miss=lambda state: np.array([state.inv_a / state.k_F - inv_kFa, *plane.miss(state)]),
        distance=None,
        bounded=_bounds(plane, limits.Range(LOWEST_CRITICAL_MU, DEGENERACIES[-1]), LOWEST_CRITICAL_MU),
        mus=plane.mus,
    )
    return search.run(
        plane.place(estimate_mus(space, T_over_TF, inv_kFa * T_over_TF**-0.5, polarization)), state_at.precision
    )
