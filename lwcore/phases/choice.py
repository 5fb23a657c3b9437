"""From the name of a gas and the phase that is asked for to its imaginary-time solution, or to the refusal."""

from dataclasses import replace

from lwcore.model import limits
from lwcore.model.errors import NoSuperfluidError, SuperfluidError
from lwcore.model.gas import AnyGas, Gas, GasAboveTc, GasAtDensity
from lwcore.model.settings import Effort, Phase
from lwcore.phases.normal.imaginary.theories import State, StateAt
from lwcore.phases.normal.search.phase import RANGE_SLACK, at_share_of_tc, critical_temperature, normal_state, outside
from lwcore.phases.superfluid.branch import Name, largest_gap
from lwcore.phases.superfluid.estimate import Estimate
from lwcore.phases.superfluid.fold import ENERGY_MARGIN, MU_MARGIN, fold_at
from lwcore.phases.superfluid.imaginary.certificate import errors_of, pressure_slope
from lwcore.phases.superfluid.imaginary.state import PairedState
from lwcore.phases.superfluid.imaginary.sweep import sweep
from lwcore.phases.superfluid.scope import obstacle

ADVICE = 'Ask for it with "phase": "superfluid" or "any" (in Python, phase="any")'
TOO_COLD = 1.3  # times the largest beta mu: an estimate past this is refused without a search


def state_in(phase: Phase, gas: AnyGas, state_at: StateAt) -> tuple[State, float | None]:
    """The solution, and T_c/T_F if the gas was named by it."""
    reason = obstacle(gas, state_at.theory)
    if phase == "normal" or (phase == "any" and (reason or not _past_the_normal_gas(gas))):
        try:
            return normal_state(gas, state_at)
        except SuperfluidError as error:
            if phase == "normal" or reason:
                raise SuperfluidError(f"{error}. {reason or ADVICE}", error.beta_mu_c, error.Tc_over_TF) from None
    if isinstance(gas, Gas):
        return _at_mu(gas, state_at.effort), None
    if isinstance(gas, GasAtDensity):
        return _at_density(gas, state_at.effort), None
    Tc_over_TF = critical_temperature(gas, state_at)
    return at_share_of_tc(gas, Tc_over_TF, lambda named: _at_density(named, state_at.effort)), Tc_over_TF


def _past_the_normal_gas(gas: AnyGas) -> bool:
    """Whether that is certain without a try."""
    if isinstance(gas, GasAboveTc):
        return gas.T_over_Tc <= 1
    fold = fold_at(gas.inv_a)
    if isinstance(gas, Gas):
        return gas.mus[0] > fold.critical_mu + MU_MARGIN
    return gas.T_over_TF * fold.critical_fermi_energy < 1 - ENERGY_MARGIN


def _at_mu(gas: Gas, effort: Effort) -> PairedState:
    mu, least = gas.mus[0], fold_at(gas.inv_a).mu
    state = _solved(Name.by_mu(mu, gas.inv_a), effort) if mu > least - MU_MARGIN else None
    if state is None:
        raise NoSuperfluidError(
            f"at inv_a = {gas.inv_a:g} it begins at beta_mu = {least:.3f}, and {mu:g} was asked for"
        )
    # The search ends a hair from this mu. One more sweep there keeps the pairs gapless and the bubble in step.
    return replace(sweep(replace(state, mus=gas.mus)), inv_a=gas.inv_a)


def _at_density(gas: GasAtDensity, effort: Effort) -> PairedState:
    inv_a = limits.INV_A.clip(gas.inv_a)
    name, least = Name.by_density(gas.T_over_TF, inv_a), fold_at(inv_a).least_fermi_energy
    if (guess := Estimate(inv_a).mu(name.first_delta())) > TOO_COLD * limits.BETA_MU.high:
        raise outside(gas, (guess, guess))
    state = _solved(name, effort) if name.goal > least * (1 - ENERGY_MARGIN) else None
    if state is None:
        raise NoSuperfluidError(
            f"{gas.spelled} is too warm; at its inv_a = {inv_a:.4g} it ends at T/T_F = {1 / least:.4f}"
        )
    if state.mu > limits.BETA_MU.high + RANGE_SLACK:
        raise outside(gas, state.mus)
    return state


def _solved(name: Name, effort: Effort) -> PairedState | None:
    if (found := largest_gap(name, effort)) is None:
        return None
    errors, slope = errors_of(found, name, effort), pressure_slope(found.state, name.inv_a, effort)
    return replace(found.state, inv_a=name.inv_a, errors=errors, pressure_slope=slope)
