"""Finds the h at which the superfluid of a given Delta holds a given n_up - n_down."""

import math
from dataclasses import dataclass

import numpy as np

from lwcore.model.errors import ConvergenceError
from lwcore.model.settings import Effort
from lwcore.phases.normal.search.roots import Plane
from lwcore.phases.superfluid.imaginary.relax import UnstableError, relax
from lwcore.phases.superfluid.imaginary.state import PairedState

MAX_STEPS = 20
LONGEST_STEP, SHORTER, SHORTEST_STEP = 1.0, 0.4, 0.2  # of ln sinh h; after a failure; and where the failure stands
SLOPES = 0.03, 1.2  # of ln(n_up - n_down) against it: 1 while the unpaired atoms are rare, and 1.5/h in a Fermi sea
TILT = 0.6  # about how fast mu rises with h at a fixed Delta, unless the polarization is slight
SLIGHT = 0.1  # a smaller polarization counts with its absolute error
ARRIVED, CLEAR_OF_NOISE = 2.0, 5.0  # in the tolerance of the inner iteration
ROUGH_TOLERANCE, INNER_SHARE = 3e-3, 0.02  # the inner tolerance, far from the goal; and as a share of the miss


@dataclass
class Excess:
    """The secant method, which keeps its slope from one Delta to the next."""

    density: float  # n_up - n_down
    polarization: float
    slope: float = 0.7
    is_on_branch: bool = False  # once it is, a step that fails is left to the search in Delta to shorten

    def relax(self, start: PairedState, inv_a: float, effort: Effort, tolerance: float) -> PairedState:
        plane, weight = Plane(self.polarization), min(abs(self.polarization) / SLIGHT, 1)
        state, before, longest = relax(start, inv_a, effort, tolerance), None, LONGEST_STEP
        inner = tolerance
        for _ in range(MAX_STEPS):
            miss = self._miss(state)
            if abs(miss) * weight < ARRIVED * tolerance:
                self.is_on_branch = True
                return state if inner == tolerance else relax(state, inv_a, effort, tolerance)
            step, place = float(np.clip(-miss / self.slope, -longest, longest)), plane.place(state.mus)
            field = plane.mus(np.array([0, place[1] + step]))[0]
            start = state.at(state.mu + TILT * weight * (abs(field) - abs(state.field)), field)
            if before is not None:
                start = state.towards(before, (start.field - state.field) / (before.field - state.field))
            inner = max(tolerance, min(INNER_SHARE * abs(miss) * weight, ROUGH_TOLERANCE))
            try:
                new = relax(start, inv_a, effort, inner)
            except ConvergenceError as error:
                if effort.spent or self.is_on_branch or abs(step) < SHORTEST_STEP:
                    if isinstance(error, UnstableError):
                        error.last = state
                    raise
                longest = SHORTER * abs(step)
                continue
            is_clear = abs(change := self._miss(new) - miss) * weight > CLEAR_OF_NOISE * inner
            if is_clear:
                self.slope = float(np.clip(change / step, *SLOPES))
            state, before = new, state if is_clear else None
        raise ConvergenceError("the search for the superfluid's mu_up - mu_down did not converge")

    def _miss(self, state: PairedState) -> float:
        return math.log(max((state.densities[0] - state.densities[1]) / self.density, 1e-3))
