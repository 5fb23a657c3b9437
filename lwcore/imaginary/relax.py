"""Iterates the imaginary-time equations to their fixed point."""

import functools

import numpy as np

from lwcore.imaginary.momenta import Momenta
from lwcore.imaginary.state import TimeState
from lwcore.imaginary.sweep import Iterate, bare_fermions, sweep
from lwcore.model.errors import ConvergenceError
from lwcore.model.gas import Mus
from lwcore.model.settings import Effort
from lwcore.numerics.anderson import Anderson
from lwcore.numerics.arrays import Floats
from lwcore.numerics.time_basis import time_basis

STAGE = "imaginary time"
MIXING = 0.9  # a whole step overshoots near T_c
PATIENCE = 80  # sweeps; a healthy iteration takes under 30
FAR = 0.3  # above this residual the equations are too far from linear for the mixing's history to help
BACK_OFF, RECOVERY = 0.6, 1.2  # the mixing shrinks when such a residual turns round and grows, and otherwise returns
SOFT_GAP, MOST_SLOWING = 1e-3, 25  # below this gap a soft mode magnifies the error that a residual leaves
SOFT_DENSITY_FLOOR = 1e-3  # fewer soft pairs than this do not act back on the gap


def relax(
    momenta: Momenta, mus: Mus, inv_a: float | None, start: Iterate | None, effort: Effort, tolerance: float
) -> TimeState:
    """The fixed point. Without `inv_a`, or past the instability, it is the critical gas at these mu."""
    old, mixer = start or bare_fermions(momenta, mus), None
    mixing, previous = effort.mixing or MIXING, np.full(1, np.inf)
    for _ in range(PATIENCE):
        effort.begin_sweep(STAGE)
        state = sweep(old, momenta, mus, inv_a)
        before, after = np.append(old.sigma, old.soft_density), np.append(state.sigma, state.soft_density)
        weight = _weight(state)
        change = (after - before) * weight
        residual = float(abs(change).max())
        effort.report(STAGE, residual)
        if residual < tolerance * np.clip(np.sqrt(state.gap / SOFT_GAP), 1 / MOST_SLOWING, 1):
            return state
        if not old.sigma.any():
            old = Iterate(state.sigma, state.soft_density, state.inv_a)
            continue
        overshot = residual > max(FAR, abs(previous).max()) and change @ previous < 0
        mixing = mixing * BACK_OFF if overshot else min(mixing * RECOVERY, effort.mixing or MIXING)
        if mixer is None or residual > FAR:
            mixer = Anderson(weight, mixing)
        mixed, previous = mixer.next(before, after), change
        old = Iterate(mixed[:-1].reshape(old.sigma.shape), mixed[-1], state.inv_a)
    raise ConvergenceError(
        f"the imaginary-time equations did not converge (residual {residual:.1e}); try another mixing"
    )


def _weight(state: TimeState) -> Floats:
    """Makes a change of Sigma relative, time by time, and plays down the ends of both axes."""
    relative = _axes_weight(state.momenta) / abs(state.sigma).max(axis=1, keepdims=True)
    return np.append(relative, 1 / (state.soft_density + SOFT_DENSITY_FLOOR))


@functools.cache
def _axes_weight(momenta: Momenta) -> Floats:
    p, tau = momenta.p[:, None], time_basis().tau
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
