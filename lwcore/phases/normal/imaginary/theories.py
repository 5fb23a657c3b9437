"""The imaginary-time solution of each theory at given chemical potentials."""

from dataclasses import replace

import numpy as np

from lwcore.model.gas import Mus
from lwcore.model.settings import Effort, Theory
from lwcore.phases.normal.imaginary.momenta import momenta_for
from lwcore.phases.normal.imaginary.relax import STAGE, iterate_from, relax
from lwcore.phases.normal.imaginary.state import TimeState
from lwcore.phases.normal.imaginary.sweep import bare_fermions, sweep
from lwcore.phases.normal.imaginary.virial import VirialState
from lwcore.space import Space

State = TimeState | VirialState


def first_iteration(theory: Theory, space: Space, mus: Mus, inv_a: float | None) -> State:
    """The two theories that need no self-consistency."""
    if theory == "virial":
        assert inv_a is not None, "vacuum pairs have no instability"
        return VirialState(mus, inv_a, space.dimension)
    momenta = momenta_for(space, max(mus))
    return replace(sweep(bare_fermions(momenta, mus), momenta, mus, inv_a, anticipate=False), self_consistent=False)


class StateAt:
    """Solves one theory again and again, each time from the last solutions."""

    def __init__(self, theory: Theory, space: Space, effort: Effort, seeds: list[tuple[float, TimeState]]) -> None:
        self.theory, self.space, self.effort, self.seeds = theory, space, effort, seeds
        self.precision = effort.time_tolerance
        self.self_consistent_tc = theory == "luttinger_ward" and space.condenses

    def __call__(self, mus: Mus, inv_a: float | None, tolerance: float) -> State:
        if self.theory != "luttinger_ward":
            self.effort.begin_sweep(STAGE)
            self.effort.report(STAGE, 0.0)
            return first_iteration(self.theory, self.space, mus, inv_a)
        momenta = momenta_for(self.space, max(mus))
        start = iterate_from(self.seeds, momenta, mus) if self.seeds else None
        with np.errstate(all="ignore"):  # a divergence shows in the residual
            state = relax(momenta, mus, inv_a, start, self.effort, tolerance)
        self.seeds = [(1.0, state)]
        return state

    def critical(self, mus: Mus, tolerance: float) -> State:
        return self(mus, None, tolerance)
