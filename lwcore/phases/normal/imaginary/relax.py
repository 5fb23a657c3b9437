"""Iterates the imaginary-time equations to their fixed point."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from lwcore.model.errors import ConvergenceError
from lwcore.model.gas import Mus
from lwcore.model.settings import Effort
from lwcore.numerics.anderson import Anderson
from lwcore.numerics.arrays import Floats
from lwcore.numerics.time_basis import TimeBasis
from lwcore.phases.normal.imaginary.momenta import Momenta
from lwcore.phases.normal.imaginary.state import TimeState
from lwcore.phases.normal.imaginary.sweep import Iterate, bare_fermions, sweep

STAGE = "imaginary time"
MIXING = 0.9  # a whole step overshoots near T_c
PATIENCE = 80  # sweeps; a healthy iteration takes under 30
FAR = 0.3  # above this residual the equations are too far from linear for the mixing's history to help
BACK_OFF, RECOVERY = 0.6, 1.2  # the mixing shrinks when such a residual turns round and grows, and otherwise returns
SOFT_GAP, MOST_SLOWING = 1e-3, 25  # below this gap a soft mode magnifies the error that a residual leaves
SOFT_DENSITY_FLOOR = 1e-3  # fewer soft pairs than this do not act back on the gap


State = TypeVar("State")


@dataclass(frozen=True)
class Pass(Generic[State]):
    """What a sweep makes of the unknowns, which are the self-energies followed by one number."""

    state: State
    unknowns: Floats
    weight: Floats  # makes a change of each a relative one
    slowing: float = 1.0  # by how much a soft mode magnifies the error that a residual leaves


def fixed_point(sweep: Callable[[Floats], Pass[State]], unknowns: Floats, effort: Effort, tolerance: float) -> State:
    """The loop of both phases."""
    mixer, mixing, previous = None, effort.mixing or MIXING, np.full(1, np.inf)
    for _ in range(PATIENCE):
        effort.begin_sweep(STAGE)
        new = sweep(unknowns)
        change = (new.unknowns - unknowns) * new.weight
        residual = float(abs(change).max())
        effort.report(STAGE, residual)
        if residual * new.slowing < tolerance:
            return new.state
        if not unknowns[:-1].any():
            unknowns = new.unknowns
            continue
        overshot = residual > max(FAR, abs(previous).max()) and change @ previous < 0
        mixing = mixing * BACK_OFF if overshot else min(mixing * RECOVERY, effort.mixing or MIXING)
        if mixer is None or residual > FAR:
            mixer = Anderson(new.weight, mixing)
        unknowns, previous = mixer.next(unknowns, new.unknowns), change
    raise ConvergenceError(
        f"the imaginary-time equations did not converge (residual {residual:.1e}); try another mixing"
    )


def relax(
    momenta: Momenta, mus: Mus, inv_a: float | None, start: Iterate | None, effort: Effort, tolerance: float
) -> TimeState:
    """The normal gas. Without `inv_a`, or past the instability, it is the critical gas at these mu."""
    first = start or bare_fermions(momenta, mus)
    last_inv_a = first.inv_a

    def one_pass(unknowns: Floats) -> Pass[TimeState]:
        nonlocal last_inv_a
        state = sweep(Iterate(unknowns[:-1].reshape(first.sigma.shape), unknowns[-1], last_inv_a), momenta, mus, inv_a)
        last_inv_a, slowing = state.inv_a, np.clip(np.sqrt(SOFT_GAP / state.gap), 1, MOST_SLOWING)
        weight = np.append(sigma_weight(state), 1 / (state.soft_density + SOFT_DENSITY_FLOOR))
        return Pass(state, np.append(state.sigma, state.soft_density), weight, slowing)

    return fixed_point(one_pass, np.append(first.sigma, first.soft_density), effort, tolerance)


def sigma_weight(state: TimeState) -> Floats:
    """Makes a change of Sigma relative, time by time, and plays down the ends of both axes."""
    return _axes_weight(state.momenta, state.basis) / abs(state.sigma).max(axis=1, keepdims=True)


@functools.lru_cache(maxsize=32)
def _axes_weight(momenta: Momenta, basis: TimeBasis) -> Floats:
    p, tau = momenta.p[:, None] / momenta.unit, basis.tau
    return np.sqrt(np.minimum(p, 1)) / (1 + p**2 / 9) * (4 * tau * (1 - tau)) ** 0.25


def iterate_from(seeds: list[tuple[float, TimeState]], momenta: Momenta, mus: Mus) -> Iterate:
    """A start at these chemical potentials from weighted neighbours, combined in the logarithm."""
    species = [0, -1][: len(set(mus))]
    sigmas = [
        seed.sigma[species] if seed.momenta is momenta else seed.momenta.interpolation(momenta.p) @ seed.sigma[species]
        for _, seed in seeds
    ]
    nearest = seeds[0][1]
    sigma, soft_density = sigmas[0], nearest.soft_density
    for (weight, seed), other in zip(seeds[1:], sigmas[1:], strict=True):
        positive = (other > 0) & (sigmas[0] > 0)
        sigma = sigma * np.divide(other, sigmas[0], out=np.ones_like(other), where=positive).clip(0.02, 50) ** weight
        soft_density *= (seed.soft_density / nearest.soft_density) ** weight
    return Iterate(sigma, soft_density, nearest.inv_a)
