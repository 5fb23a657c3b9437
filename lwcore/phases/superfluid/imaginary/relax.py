"""The superfluid of a given Delta and 1/a. Delta labels all branches, and mu follows from it."""

from dataclasses import replace

import numpy as np

from lwcore.model.settings import Effort
from lwcore.numerics.arrays import Floats
from lwcore.phases.normal.imaginary.relax import Pass, fixed_point, sigma_weight
from lwcore.phases.superfluid.imaginary.state import PairedState
from lwcore.phases.superfluid.imaginary.sweep import sweep

LONGEST_STEP = 0.2  # of mu in one sweep, relative to the gas's scale of energy


def relax(start: PairedState, inv_a: float, effort: Effort, tolerance: float) -> PairedState:
    """Each sweep also moves mu towards the value at which the pairs are gapless at this 1/a."""

    times, scale = start.sigma.shape[-1], start.energy_scale

    def one_pass(unknowns: Floats) -> Pass[PairedState]:
        (sigma, sigma_12), mu = np.hsplit(unknowns[:-1].reshape(len(start.sigma_12), -1), [times]), float(unknowns[-1])
        old = replace(start, mus=(mu, mu), sigma=sigma[None], sigma_12=sigma_12)
        state = sweep(old)
        step = scale * np.clip((state.inv_a - inv_a) / _weakening(old) / scale, -LONGEST_STEP, LONGEST_STEP)
        weight = sigma_weight(state)[0]
        weight = np.append(np.hstack([weight, weight[:, ::-1][:, : sigma_12.shape[1]]]), 1 / scale)
        return Pass(state, _unknowns(state, mu + step * sigma.any()), weight)

    with np.errstate(all="ignore"):  # a divergence shows in the residual
        return fixed_point(one_pass, _unknowns(start, start.mu), effort, tolerance)


def _unknowns(state: PairedState, mu: float) -> Floats:
    return np.append(np.hstack([state.sigma[0], state.sigma_12]), mu)


def _weakening(state: PairedState) -> float:
    """About how fast the gapless 1/a falls with mu: the mean-field slope, without the cancellation across k_F."""
    a, phi = state.paired_sigma.inverse()
    energy = np.hypot(np.hypot(a[:, 0].real, phi[:, 0]), 2.0)
    return float(4 * np.pi * state.momenta.measure @ (abs(a[:, 0].real) / energy**3))
