"""The imaginary-time solution of each theory at given chemical potentials."""

from dataclasses import replace

import numpy as np

from lwcore.imaginary.relax import STAGE, iterate_from, relax
from lwcore.imaginary.state import TimeState
from lwcore.imaginary.sweep import bare_fermions, sweep
from lwcore.imaginary.virial import VirialState
from lwcore.model.settings import Effort, Theory

Mus = tuple[float, float]
State = TimeState | VirialState


def first_iteration(theory: Theory, mus: Mus, inv_a: float | None) -> State:
    """The two theories that need no self-consistency."""
    if theory == "virial":
        assert inv_a is not None, "vacuum pairs have no instability"
        return VirialState(mus, inv_a)
    return replace(sweep(bare_fermions(mus), mus, inv_a, anticipate=False), self_consistent=False)


class StateAt:
    """Solves one theory again and again, each time from the last solutions."""

    def __init__(self, theory: Theory, effort: Effort, seeds: list[tuple[float, TimeState]]) -> None:
        self.theory, self.effort, self.seeds = theory, effort, seeds
        self.precision = effort.time_tolerance

    def __call__(self, mus: Mus, inv_a: float | None, tolerance: float) -> State:
        if self.theory != "luttinger_ward":
            self.effort.begin_sweep(STAGE)
            self.effort.report(STAGE, 0.0)
            return first_iteration(self.theory, mus, inv_a)
        with np.errstate(all="ignore"):  # a divergence shows in the residual
            state = relax(mus, inv_a, iterate_from(self.seeds, mus) if self.seeds else None, self.effort, tolerance)
        self.seeds = [(1.0, state)]
        return state

    def critical(self, mus: Mus, tolerance: float) -> State:
        return self(mus, None, tolerance)
