"""The superfluid of a given Delta and 1/a. Delta labels all branches, and mu follows from it."""

from dataclasses import replace

import numpy as np

from lwcore.model.errors import ConvergenceError
from lwcore.model.settings import Effort
from lwcore.numerics.arrays import Floats
from lwcore.phases.normal.imaginary.relax import STAGE, Pass, fixed_point, sigma_weight
from lwcore.phases.superfluid.imaginary.state import PairedState
from lwcore.phases.superfluid.imaginary.sweep import sweep

LONGEST_STEP = 0.2  # of mu in one sweep, relative to the gas's scale of energy
RAMP = (0, 0, 0.3, 0.55, 0.75, 0.9, 1)  # the shares of h in the first sweeps: bare fermions would be far too polarized
RAMP_MIXING = 0.7  # soft pairs would make whole steps swing
MOST_FLOORED = 5  # sweeps whose pairs are unstable; a stable gas has left that behind sooner


class UnstableError(ConvergenceError):
    """A mode of the pairs has gone soft."""

    last: PairedState | None = None  # the stable gas from which the failed step began, if that was a short one

    def __str__(self) -> str:
        return "the pairs of this polarized superfluid are at the edge of their stability; lower the polarization"


def relax(start: PairedState, inv_a: float, effort: Effort, tolerance: float) -> PairedState:
    """Each sweep also moves mu, at a fixed h, towards the value at which the pairs are gapless at this 1/a."""
    scale, floored = start.energy_scale, 0

    def one_pass(unknowns: Floats) -> Pass[PairedState]:
        nonlocal floored
        (sigma, sigma_12), mu = np.split(unknowns[:-1], [start.sigma.size]), float(unknowns[-1])
        old = replace(start, sigma=sigma.reshape(start.sigma.shape), sigma_12=sigma_12.reshape(start.sigma_12.shape))
        old = old.at(mu, start.field)
        state = sweep(old)
        floored += not state.bubble.is_stable
        if floored > MOST_FLOORED:
            raise UnstableError
        step = scale * np.clip((state.inv_a - inv_a) / _weakening(old) / scale, -LONGEST_STEP, LONGEST_STEP)
        weight = sigma_weight(state)
        anomalous = np.tile(weight.min(axis=0)[:, ::-1][:, : state.pi_12.shape[1]], len(weight))
        return Pass(
            state, _unknowns(state, mu + step * sigma.any()), np.r_[weight.ravel(), anomalous.ravel(), 1 / scale]
        )

    with np.errstate(all="ignore"):  # a divergence shows in the residual
        state = fixed_point(one_pass, _unknowns(start, start.mu), effort, tolerance)
    return stable(state)


def stable(state: PairedState) -> PairedState:
    if not state.bubble.is_stable:
        raise UnstableError
    return state


def cold_start(mu: float, field: float, delta: float, effort: Effort) -> PairedState:
    """Mean-field fermions; or for a polarized gas, a few sweeps from them in which h is raised."""
    state = PairedState.bare(mu, delta)
    for share in RAMP if field else ():
        effort.begin_sweep(STAGE)
        with np.errstate(all="ignore"):
            state = state.at(mu, share * field)
            state = state.towards(sweep(state), RAMP_MIXING if share else 1.0)
    return state.at(mu, field)


def _unknowns(state: PairedState, mu: float) -> Floats:
    return np.concatenate([state.sigma.ravel(), state.sigma_12.ravel(), [mu]])


def _weakening(state: PairedState) -> float:
    """About how fast the gapless 1/a falls with mu: the mean-field slope, without the cancellation across k_F."""
    a, mirrored, phi = (each[:, 0].real for each in state.paired_sigma.inverse())
    xi = (a + mirrored) / 2
    energy = np.hypot(np.hypot(xi, phi), 2.0)
    return float(4 * np.pi * state.momenta.measure @ (abs(xi) / energy**3))
