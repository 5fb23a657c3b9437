"""Finds the superfluid of a given mu or density: of all that there are, the one of the largest Delta.

Both mu and E_F are convex in Delta around their minima. So secant steps that come from above never pass the largest
root, and if they meet a slope that is no longer positive, there is none.

A polarized gas is followed at its h, or at its n_up - n_down. Its branch may also end before it turns, where a mode of
the pairs goes soft; a step that fails is then shortened, until that end is hemmed in.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from lwcore.model.errors import ConvergenceError
from lwcore.model.gas import Mus, half_difference
from lwcore.model.settings import Effort
from lwcore.phases.normal.search.roots import Plane
from lwcore.phases.superfluid.estimate import Estimate, largest_polarization
from lwcore.phases.superfluid.excess import Excess
from lwcore.phases.superfluid.fold import fold_at
from lwcore.phases.superfluid.imaginary.relax import UnstableError, cold_start, relax
from lwcore.phases.superfluid.imaginary.state import PairedState
from lwcore.space import THREE

MAX_STEPS = 45
CLEAR_OF_FOLD = 1.3  # the search starts at no less than this multiple of the fold's Delta
LONGEST_STEP = 0.2  # relative to Delta
ROUGH_TOLERANCE, NOISE = 1e-3, 2e-7  # of the inner iteration: at the start, and the least that the fits allow
INNER_SHARE = 0.003  # the inner tolerance is this times the last step
CLEAR_OF_NOISE = 10.0  # a slope is taken from two gases that differ by this many times their errors
LARGEST_DELTA = 2000.0
LEAST_SHARE = 0.15  # of the balanced Delta^2, at the start of a search by density
SAFE_SHARE, SAFER_SHARE = 0.95, 0.77  # of the estimated h there, at the first try and after it; less is more stable
NEARLY_BALANCED = 0.9  # the share of the balanced Delta at the last try
RETREAT, MOST_STARTS = 1.25, 4  # by mu, an unstable start gives way to one with so many times its Delta
SHORTER, LONGER, SHORTEST_STEP = 0.4, 1.3, 0.01  # the longest step after a failure and after a success; and its end


@dataclass(frozen=True)
class Name:
    """An energy that names a gas at a given coupling: its mu, or its E_F."""

    inv_a: float
    goal: float
    of: Callable[[PairedState], float]
    estimated: Callable[[float], float]  # from Delta, for a balanced gas
    field: float = 0.0  # h, or a guess of it if there is an `excess`
    excess: Excess | None = None

    @classmethod
    def by_mu(cls, mus: Mus, inv_a: float) -> "Name":
        return cls(inv_a, sum(mus) / 2, lambda state: state.mu, Estimate(inv_a).mu, half_difference(mus))

    @classmethod
    def by_density(cls, T_over_TF: float, inv_a: float, polarization: float) -> "Name":
        name = cls(inv_a, 1 / T_over_TF, lambda state: state.k_F**2, Estimate(inv_a).fermi_energy)
        if Plane(polarization).balanced:
            return name
        excess = Excess(polarization * THREE.density_at(T_over_TF), polarization)
        return replace(name, field=Estimate(inv_a).field(name.balanced_delta(), excess.density), excess=excess)

    def relax(self, start: PairedState, effort: Effort, tolerance: float) -> PairedState:
        """The gas of the start's Delta on the branch that leads to this name."""
        return (self.excess.relax if self.excess else relax)(start, self.inv_a, effort, tolerance)

    def balanced_delta(self) -> float:
        least = CLEAR_OF_FOLD * fold_at(self.inv_a).delta
        if self.estimated(least) >= self.goal:
            return least
        return brentq(lambda delta: self.estimated(delta) - self.goal, least, LARGEST_DELTA, rtol=1e-4)

    def starts(self) -> list[tuple[float, float, float]]:
        """mu, h and Delta. A polarized gas has more than one, each for when those before it are unstable."""
        delta, estimate = self.balanced_delta(), Estimate(self.inv_a)
        if not self.excess:
            while estimate.least_energy(delta) * RETREAT < abs(self.field) - 1:
                delta *= RETREAT
            gaps = [delta * RETREAT**count for count in range(MOST_STARTS if self.field else 1)]
            return [(estimate.mu(gap), self.field, gap) for gap in gaps]
        share = 1 - abs(self.excess.polarization) / largest_polarization(self.inv_a / self.goal**0.5)
        likely, least = max(share, LEAST_SHARE) ** 0.5, CLEAR_OF_FOLD * fold_at(self.inv_a).delta
        shares = (SAFE_SHARE, likely), (SAFER_SHARE, likely), (SAFER_SHARE, max(likely, NEARLY_BALANCED))
        return [(estimate.mu(delta), field * self.field, max(gap * delta, least)) for field, gap in shares]


@dataclass(frozen=True)
class Found:
    state: PairedState
    slope: float  # of the name's energy against ln Delta


@dataclass(frozen=True)
class End:
    """The branch does not reach the gas."""

    state: PairedState  # the last stable one
    is_soft: bool  # or else the branch has turned


def largest_gap(name: Name, effort: Effort) -> Found | End:
    """The gas, or where the branch that leads towards it ends."""
    *earlier, final = name.starts()
    for start in earlier:
        try:
            return _along_branch(name, cold_start(*start, effort), effort)
        except ConvergenceError:
            if effort.spent:
                raise
    try:
        return _along_branch(name, cold_start(*final, effort), effort)
    except UnstableError as error:
        if error.last is None:
            raise
        return End(error.last, is_soft=True)


def _along_branch(name: Name, start: PairedState, effort: Effort) -> Found | End:
    delta, precision, tolerance = start.order_parameter, effort.time_tolerance, ROUGH_TOLERANCE
    slope = max((name.estimated(1.1 * delta) - name.estimated(delta)) / (0.1 * delta), _least_slope(name, delta))
    last: PairedState | None = None
    before, last_noise, step, longest = None, 0.0, 0.0, LONGEST_STEP
    for _ in range(MAX_STEPS):
        # Towards the fold, and among molecules, an error of mu means a much larger one of Delta.
        leverage = min(slope * delta / start.energy_scale, 1.0)
        inner = max(tolerance * leverage, NOISE)
        try:
            state, noise = name.relax(start, effort, inner), inner * start.energy_scale
        except ConvergenceError as error:
            if not name.field or effort.spent or last is None:
                raise
            if abs(step) < SHORTEST_STEP:
                if isinstance(error, UnstableError):
                    return End(last, is_soft=True)
                raise
            step, longest = SHORTER * step, SHORTER * abs(step)
        else:
            value, trend = name.of(state), False
            if last and abs(value - name.of(last)) > CLEAR_OF_NOISE * max(noise, last_noise):
                slope, trend = (value - name.of(last)) / (delta - last.order_parameter), True
            if last and slope <= 0:
                return End(last, is_soft=False)
            step = (name.goal - value) / slope / delta
            if tolerance == precision and abs(step) < max(precision, noise / (slope * delta)):
                return Found(state, slope * delta)
            step, longest = float(np.clip(step, -longest, longest)), min(LONGER * longest, LONGEST_STEP)
            tolerance = float(np.clip(INNER_SHARE * abs(step), precision, tolerance))
            last, before, last_noise = state, last if trend else None, noise
        delta = last.order_parameter * (1 + step)
        start = _start_at(delta, last, before, name)
    raise ConvergenceError("the search for the superfluid's gap did not converge")


def _least_slope(name: Name, delta: float) -> float:
    """Near the fold the estimate's own slope is not to be trusted, and a step had better be too short."""
    return (name.estimated(3 * delta) - name.estimated(2 * delta)) / (2 * delta)


def _start_at(delta: float, state: PairedState, before: PairedState | None, name: Name) -> PairedState:
    """On the line through the last two gases, or else beside the last one."""
    if before is None:
        estimate = Estimate(name.inv_a)
        mu = state.mu + estimate.mu(delta) - estimate.mu(state.order_parameter)
        return replace(state.at(mu, state.field), order_parameter=delta)
    share = (delta - state.order_parameter) / (before.order_parameter - state.order_parameter)
    return replace(state.towards(before, share), order_parameter=delta)
