"""Finds the superfluid of a given mu or density: of all that there are, the one of the largest Delta.

Both mu and E_F are convex in Delta around their minima. So secant steps that come from above never pass the largest
root, and if they meet a slope that is no longer positive, there is none.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from lwcore.model.errors import ConvergenceError
from lwcore.model.settings import Effort
from lwcore.phases.superfluid.estimate import Estimate
from lwcore.phases.superfluid.fold import fold_at
from lwcore.phases.superfluid.imaginary.relax import relax
from lwcore.phases.superfluid.imaginary.state import PairedState

MAX_STEPS = 25
CLEAR_OF_FOLD = 1.3  # the search starts at no less than this multiple of the fold's Delta
LONGEST_STEP = 0.2  # relative to Delta
ROUGH_TOLERANCE, NOISE = 1e-3, 2e-7  # of the inner iteration: at the start, and the least that the fits allow
INNER_SHARE = 0.003  # the inner tolerance is this times the last step
CLEAR_OF_NOISE = 10.0  # a slope is taken from two gases that differ by this many times their errors
LARGEST_DELTA = 2000.0


@dataclass(frozen=True)
class Name:
    """An energy that names a gas at a given coupling: its mu, or its E_F."""

    inv_a: float
    goal: float
    of: Callable[[PairedState], float]
    estimated: Callable[[float], float]  # from Delta

    @classmethod
    def by_mu(cls, mu: float, inv_a: float) -> "Name":
        return cls(inv_a, mu, lambda state: state.mu, Estimate(inv_a).mu)

    @classmethod
    def by_density(cls, T_over_TF: float, inv_a: float) -> "Name":
        return cls(inv_a, 1 / T_over_TF, lambda state: state.k_F**2, Estimate(inv_a).fermi_energy)

    def first_delta(self) -> float:
        least = CLEAR_OF_FOLD * fold_at(self.inv_a).delta
        if self.estimated(least) >= self.goal:
            return least
        return brentq(lambda delta: self.estimated(delta) - self.goal, least, LARGEST_DELTA, rtol=1e-4)


@dataclass(frozen=True)
class Found:
    state: PairedState
    slope: float  # of the name's energy against ln Delta


def largest_gap(name: Name, effort: Effort) -> Found | None:
    """None if the branch turns before it reaches this gas."""
    delta, precision, tolerance = name.first_delta(), effort.time_tolerance, ROUGH_TOLERANCE
    slope = max((name.estimated(1.1 * delta) - name.estimated(delta)) / (0.1 * delta), _least_slope(name, delta))
    start, last = PairedState.bare(Estimate(name.inv_a).mu(delta), delta), None
    for _ in range(MAX_STEPS):
        # Towards the fold, and among molecules, an error of mu means a much larger one of Delta.
        leverage = min(slope * delta / start.energy_scale, 1.0)
        inner = max(tolerance * leverage, NOISE)
        state, noise = relax(start, name.inv_a, effort, inner), inner * start.energy_scale
        value, trend = name.of(state), False
        if last and abs(value - name.of(last[0])) > CLEAR_OF_NOISE * max(noise, last[1]):
            slope, trend = (value - name.of(last[0])) / (delta - last[0].order_parameter), True
        if slope <= 0:
            return None
        step = (name.goal - value) / slope / delta
        if tolerance == precision and abs(step) < max(precision, noise / (slope * delta)):
            return Found(state, slope * delta)
        step = float(np.clip(step, -LONGEST_STEP, LONGEST_STEP))
        tolerance, delta = float(np.clip(INNER_SHARE * abs(step), precision, tolerance)), delta * (1 + step)
        start, last = _start_at(delta, state, last[0] if last and trend else None, name), (state, noise)
    raise ConvergenceError("the search for the superfluid's gap did not converge")


def _least_slope(name: Name, delta: float) -> float:
    """Near the fold the estimate's own slope is not to be trusted, and a step had better be too short."""
    return (name.estimated(3 * delta) - name.estimated(2 * delta)) / (2 * delta)


def _start_at(delta: float, state: PairedState, before: PairedState | None, name: Name) -> PairedState:
    """On the line through the last two gases, or else beside the last one."""
    if before is None:
        estimate = Estimate(name.inv_a)
        mu = state.mu + estimate.mu(delta) - estimate.mu(state.order_parameter)
        return replace(state, order_parameter=delta, mus=(mu, mu))
    share = (delta - state.order_parameter) / (before.order_parameter - state.order_parameter)
    mu = state.mu + share * (before.mu - state.mu)
    moved = {part: (1 - share) * getattr(state, part) + share * getattr(before, part) for part in ("sigma", "sigma_12")}
    return replace(state, order_parameter=delta, mus=(mu, mu), **moved)
