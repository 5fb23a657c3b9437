"""First derivatives of the equation of state, by differences that step only away from the pairing instability."""

import math
from dataclasses import dataclass, replace

import numpy as np

from lwcore.model.settings import Effort, Theory
from lwcore.numerics.arrays import Floats
from lwcore.phases.normal.imaginary.relax import iterate_from, relax
from lwcore.phases.normal.imaginary.state import TimeState
from lwcore.phases.normal.imaginary.theories import State, first_iteration
from lwcore.phases.normal.imaginary.thermodynamics import thermodynamics

TOLERANCE = 3e-7  # of the iteration: the noise of the fits in time
SWEEPS = 5000  # for all neighbours of one gas; they take about 80
SMOOTH_GAP = (
    0.01  # the two orders agree this well on the slope of sqrt(gap), once the steps resolve the critical region
)

# What is differentiated. The logarithms are straight lines in a dilute gas, of atoms or of molecules.
LN_UP, LN_DOWN, LN_CONTACT, LN_PRESSURE, ENTROPY_PER_PARTICLE, ROOT_OF_GAP = range(6)


class Neighbourhood:
    """The gases around one, at the place (mu_up, mu_down, inv_a). All are solved on its momenta."""

    def __init__(self, state: State, theory: Theory, effort: Effort) -> None:
        self.theory, self.effort = theory, replace(effort, max_iterations=effort.sweeps + SWEEPS)
        self.place = np.array([*state.mus, state.inv_a])
        self.centre = state
        self.centre = self.solved(np.zeros(3), [(1.0, state)])
        self.values = self.values_of(self.centre)

    def solved(self, step: Floats, seeds: list[tuple[float, State]]) -> State:
        up, down, inv_a = map(float, self.place + step)
        if self.theory != "luttinger_ward":
            return first_iteration(self.theory, self.centre.space, (up, down), inv_a)
        assert isinstance(self.centre, TimeState)
        momenta = self.centre.momenta
        start = iterate_from([(w, seed) for w, seed in seeds if isinstance(seed, TimeState)], momenta, (up, down))
        with np.errstate(all="ignore"):  # a divergence shows in the residual
            return relax(momenta, (up, down), inv_a, start, self.effort, TOLERANCE)

    def values_of(self, state: State) -> Floats:
        found = thermodynamics(state, self.theory, self.effort)
        logarithms = np.log([*state.densities, state.contact, found.pressure])
        gap = state.gap if isinstance(state, TimeState) else 0.0
        return np.append(logarithms, [found.entropy / sum(state.densities), math.sqrt(gap)])


@dataclass(frozen=True)
class Slope:
    """Of all that is differentiated, along one direction: from a cubic, and for its error from a parabola."""

    value: Floats
    rougher: Floats

    @property
    def resolves_the_gap(self) -> bool:
        """In weak coupling the critical region is narrow, and longer steps would pass over it unawares."""
        return abs(self.value - self.rougher)[ROOT_OF_GAP] <= SMOOTH_GAP * abs(self.value[ROOT_OF_GAP]) + 1e-6


class Ray:
    """Neighbours at 1, 1/2, 1/4, ... of a step."""

    def __init__(self, around: Neighbourhood, step: Floats) -> None:
        self.around, self.step = around, step
        self.states: dict[float, State] = {0.0: around.centre}
        self.values: dict[float, Floats] = {0.0: around.values}
        for share in (0.25, 0.5, 1.0):
            self._add(share)

    @property
    def slope(self) -> Slope:
        """For each whole step, from the three nearest neighbours."""
        _, near, middle, far = sorted(self.values)[:4]
        first, second, third = ((self.values[share] - self.values[0]) / share for share in (near, middle, far))
        return Slope((8 * first - 6 * second + third) / 3, 2 * first - second)

    def halve(self) -> None:
        self._add(sorted(self.values)[1] / 2)

    def _add(self, share: float) -> None:
        nearest = sorted(self.states, key=lambda known: abs(known - share))[:3]
        weights = [math.prod((share - b) / (a - b) for b in nearest if b != a) for a in nearest]
        seeds = [(weight, self.states[known]) for weight, known in zip(weights, nearest, strict=True)]
        self.states[share] = self.around.solved(share * self.step, seeds)
        self.values[share] = self.around.values_of(self.states[share])
