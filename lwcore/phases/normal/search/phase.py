"""From the name of a gas to its imaginary-time solution, or to the reason why it has none."""

import functools
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from lwcore.model import limits
from lwcore.model.errors import ConvergenceError, OutOfRangeError, SuperfluidError
from lwcore.model.gas import AnyGas, Gas, GasAboveTc, GasAtDensity, Mus, binding_energy, half_difference
from lwcore.phases.normal.imaginary.state import TimeState
from lwcore.phases.normal.imaginary.theories import State, StateAt
from lwcore.phases.normal.search import roots

RANGE_SLACK = 1e-4  # a search may miss a point on the edge of the range by its own error
# A gas this far past the guessed instability, in mu or in T/T_c, is held against the true one before it is solved.
FAR_PAST, FAR_BELOW = 1.0, 0.7
LEAST_GAP = 1e-7  # the soft pairs' momenta are then still inside the second panel
FINITE_Q = 1e-9  # a static 1/G_pair(0, 0) further below zero than this means that a pair of q > 0 went soft first


def normal_state(gas: AnyGas, state_at: StateAt) -> tuple[State, float | None]:
    """The solution, and T_c/T_F if the gas was named by it."""
    if isinstance(gas, Gas):
        return _at_mu(gas, state_at), None
    if isinstance(gas, GasAtDensity):
        return _at_density(gas, state_at), None

    if state_at.theory == "virial":
        raise OutOfRangeError("the virial theory has no T_c; name the gas by T_over_TF or beta_mu")
    Tc_over_TF = critical_temperature(gas, state_at)
    if gas.T_over_Tc <= 1:
        raise _superfluid_at_density(gas, Tc_over_TF)
    return at_share_of_tc(gas, Tc_over_TF, lambda named: _at_density(named, state_at, above_tc=True)), Tc_over_TF


def at_share_of_tc(gas: GasAboveTc, Tc_over_TF: float, at_density: Callable[[GasAtDensity], State]) -> State:
    try:
        return at_density(GasAtDensity(gas.T_over_Tc * Tc_over_TF, gas.inv_kFa, gas.polarization))
    except (ValueError, OutOfRangeError) as error:
        raise OutOfRangeError(f"{gas.spelled} has T_c/T_F = {Tc_over_TF:.4g}, and {error}") from error


def _at_mu(gas: Gas, state_at: StateAt) -> State:
    mean, field, beta_mu_c = sum(gas.mus) / 2, half_difference(gas.mus), None
    coupling = f"inv_a = {gas.inv_a:g}" + (f" (beta_eb = {binding_energy(gas.inv_a):g})" if gas.inv_a > 0 else "")
    if state_at.self_consistent_tc and mean > state_at.space.guesses.critical_mu(gas.inv_a, field) + FAR_PAST:
        beta_mu_c = _critical_mu(gas, unhurried(state_at))
    if beta_mu_c is None or mean < beta_mu_c + RANGE_SLACK:
        state = state_at(gas.mus, gas.inv_a, state_at.precision)
        if state_at.theory == "luttinger_ward" or not state.critical:  # the t-matrix's instability is a true one
            _require_resolved(state, f"beta_mu = {gas.beta_mu} and {coupling}")
        if not state.critical:
            return replace(state, inv_a=gas.inv_a)
        # Right at the instability, the search's own error could reverse the two.
        beta_mu_c = min(beta_mu_c or _critical_mu(gas, unhurried(state_at)), mean)
    asked = f"{mean:g}" if field == 0 else f"{mean:g}, the mean of {gas.mus[0]:g} and {gas.mus[1]:g},"
    raise SuperfluidError(
        f"the gas is superfluid: at {coupling} the normal phase of the theory {state_at.theory} ends "
        f"at {'the mean ' if field else ''}beta_mu = {beta_mu_c:.4f}, and {asked} was asked for",
        beta_mu_c=beta_mu_c,
    )


def _require_resolved(state: State, gas: str) -> None:
    """Where pairs cannot condense, a gap that seems to close has only become too small for the momenta."""
    if isinstance(state, TimeState) and not state.space.condenses and state.gap < LEAST_GAP:
        raise OutOfRangeError(
            f"the gas at {gas} is too cold: this theory has no superfluid at a given density in two dimensions, but "
            f"its pairs' gap falls below {LEAST_GAP:g}, which the solver does not resolve; ask for a warmer or less "
            "dense gas"
        )


def _critical_mu(gas: Gas, state_at: StateAt) -> float:
    try:
        return sum(roots.critical_at_coupling(state_at, half_difference(gas.mus), gas.inv_a).mus) / 2
    except roots.BeyondError as error:
        return sum(error.mus) / 2


def _at_density(gas: GasAtDensity, state_at: StateAt, above_tc: bool = False) -> State:
    @functools.cache
    def own_Tc() -> float | None:
        with suppress(OutOfRangeError):
            return critical_temperature(gas, unhurried(state_at))
        return None

    guess = state_at.space.guesses.critical_temperature(gas.inv_kFa, gas.polarization)
    far_below = not above_tc and state_at.self_consistent_tc and gas.T_over_TF < FAR_BELOW * guess
    if far_below and gas.T_over_TF < (own_Tc() or 0) * (1 - RANGE_SLACK):
        raise _superfluid_at_density(gas, own_Tc())

    near, inv_a = state_at.seeds[0][1] if state_at.seeds else None, limits.INV_A_IN[gas.dimension].clip(gas.inv_a)
    try:
        state = roots.at_density(state_at, gas.T_over_TF, inv_a, gas.polarization, near)
    except roots.BeyondError as error:
        raise outside(gas, error.mus) from error
    _require_resolved(state, gas.spelled)
    if state.critical:
        raise _superfluid_at_density(gas, own_Tc())
    if abs(np.subtract(Gas.nearest(state.mus, inv_a, gas.dimension).mus, state.mus)).max() > RANGE_SLACK:
        raise outside(gas, state.mus)
    return replace(state, inv_a=inv_a)


def outside(gas: GasAtDensity, mus: Mus) -> OutOfRangeError:
    if max(mus) > limits.BETA_MU.high:
        cause = f"too cold: it needs a beta_mu of about {max(mus):.3g}, above {limits.BETA_MU.high:g}; raise T_over_TF"
    elif max(mus) < limits.BETA_MU.low:
        advice = "lower T_over_TF" if gas.T_over_TF > 1 else "bind the pairs less"
        cause = f"too poor in free atoms: they need a beta_mu of about {max(mus):.3g}, below {limits.BETA_MU.low:g}"
        cause += f"; {advice}"
    else:
        cause = (
            f"too poor in free minority atoms: they need a beta_mu of about {min(mus):.3g}, "
            f"below {limits.BETA_MU_MINORITY.low:g}; lower the polarization, or bind the pairs less"
        )
    return OutOfRangeError(f"the gas at {gas.spelled} is {cause}")


def critical_temperature(gas: GasAtDensity | GasAboveTc, state_at: StateAt) -> float:
    place = f"at inv_kFa = {gas.inv_kFa:g} and polarization {gas.polarization:g}"
    try:
        state = roots.critical_at_density(state_at, gas.inv_kFa, gas.polarization)
    except (ConvergenceError, OutOfRangeError) as error:
        if state_at.effort.spent:
            raise
        raise OutOfRangeError(
            f"no T_c was found {place}: there is none, or it is out of this solver's reach; name the gas by T_over_TF"
        ) from error
    if isinstance(state, TimeState) and state.thouless < -FINITE_Q:
        raise OutOfRangeError(f"no T_c exists {place}: pairs of finite momentum go soft, and their density diverges")
    return state.k_F**-2


def unhurried(state_at: StateAt) -> StateAt:
    """The critical value belongs to the error, so the caller's limit on iterations does not cut its search short."""
    effort = replace(state_at.effort, max_iterations=state_at.effort.sweeps + 2000)
    return StateAt(state_at.theory, state_at.space, effort, [])


def _superfluid_at_density(gas: GasAtDensity | GasAboveTc, Tc_over_TF: float | None) -> SuperfluidError:
    critical = "T_c" if Tc_over_TF is None else f"T_c/T_F = {Tc_over_TF:.5f}"
    return SuperfluidError(f"the gas is superfluid: {gas.spelled} is not above {critical}", Tc_over_TF=Tc_over_TF)
