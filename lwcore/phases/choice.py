"""From the name of a gas and the phase that is asked for to its imaginary-time solution, or to the refusal."""

from dataclasses import replace
from typing import NoReturn

from lwcore.model import limits
from lwcore.model.errors import NoSuperfluidError, PhaseSeparatedError, SuperfluidError
from lwcore.model.gas import AnyGas, Gas, GasAboveTc, GasAtDensity, polarization_of
from lwcore.model.settings import Phase
from lwcore.phases.normal.imaginary.theories import State, StateAt
from lwcore.phases.normal.search.phase import (
    RANGE_SLACK,
    at_share_of_tc,
    critical_temperature,
    normal_state,
    outside,
    unhurried,
)
from lwcore.phases.superfluid.branch import End, Name, largest_gap
from lwcore.phases.superfluid.estimate import Estimate
from lwcore.phases.superfluid.fold import ENERGY_MARGIN, MU_MARGIN, fold_at
from lwcore.phases.superfluid.imaginary.certificate import errors_of, slopes_in_mu
from lwcore.phases.superfluid.imaginary.relax import UnstableError, stable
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
        return _at_mu(gas, state_at), None
    if isinstance(gas, GasAtDensity):
        return _at_density(gas, state_at), None
    Tc_over_TF = critical_temperature(gas, state_at)
    return at_share_of_tc(gas, Tc_over_TF, lambda named: _at_density(named, state_at)), Tc_over_TF


def _past_the_normal_gas(gas: AnyGas) -> bool:
    """Whether that is certain without a try."""
    if isinstance(gas, GasAboveTc):
        return gas.T_over_Tc <= 1
    fold = fold_at(gas.inv_a)
    if isinstance(gas, Gas):
        return gas.mus[0] == gas.mus[1] and gas.mus[0] > fold.critical_mu + MU_MARGIN
    return not gas.polarization and gas.T_over_TF * fold.critical_fermi_energy < 1 - ENERGY_MARGIN


def _at_mu(gas: Gas, state_at: StateAt) -> PairedState:
    name, least = Name.by_mu(gas.mus, gas.inv_a), fold_at(gas.inv_a).mu
    state = _solved(gas, name, state_at) if name.field or name.goal > least - MU_MARGIN else None
    if state is None:
        raise NoSuperfluidError(
            f"at inv_a = {gas.inv_a:g} it begins at beta_mu = {least:.3f}, and {name.goal:g} was asked for"
        )
    # The search ends a hair from this mu. One more sweep there keeps the pairs gapless and the bubble in step.
    return replace(stable(sweep(replace(state, mus=gas.mus))), inv_a=gas.inv_a)


def _at_density(gas: GasAtDensity, state_at: StateAt) -> PairedState:
    inv_a = limits.INV_A.clip(gas.inv_a)
    name, least = Name.by_density(gas.T_over_TF, inv_a, gas.polarization), fold_at(inv_a).least_fermi_energy
    if (guess := Estimate(inv_a).mu(name.balanced_delta())) > TOO_COLD * limits.BETA_MU.high:
        raise outside(gas, (guess, guess))
    state = _solved(gas, name, state_at) if name.goal > least * (1 - ENERGY_MARGIN) else None
    if state is None:
        raise NoSuperfluidError(
            f"{gas.spelled} is too warm; at its inv_a = {inv_a:.4g} it ends at T/T_F = {1 / least:.4f}"
        )
    if max(state.mus) > limits.BETA_MU.high + RANGE_SLACK or min(state.mus) < limits.BETA_MU_MINORITY.low - RANGE_SLACK:
        raise outside(gas, state.mus)
    return state


def _solved(gas: Gas | GasAtDensity, name: Name, state_at: StateAt) -> PairedState | None:
    """None if the branch of a balanced gas turns before it reaches this one."""
    effort = state_at.effort
    if isinstance(found := largest_gap(name, effort), End):
        return _refuse_polarized(gas, found, state_at) if name.field else None
    try:
        errors, (slope, rises) = errors_of(found, name, effort), slopes_in_mu(found.state, name.inv_a, effort)
    except UnstableError:  # on other momenta, or right beside it
        _refuse_polarized(gas, End(found.state, is_soft=True), state_at)
    return replace(found.state, inv_a=name.inv_a, errors=errors, pressure_slope=slope, is_compressible=rises)


def _refuse_polarized(gas: Gas | GasAtDensity, end: End, state_at: StateAt) -> NoReturn:
    last = end.state
    asked = (
        "beta_mu = ({:g}, {:g}) with inv_a = {:g}".format(*gas.mus, gas.inv_a) if isinstance(gas, Gas) else gas.spelled
    )
    ending = (
        f"on the way to this gas the superfluid ends near beta_mu = ({last.mus[0]:.2f}, "
        f"{last.mus[1]:.2f}), T/T_F = {last.k_F**-2:.3f} and the polarization {polarization_of(last.densities):.2f}, "
        f"with a gap of {last.order_parameter:.2g} T{', where its pairs go soft' if end.is_soft else ''}"
    )
    try:
        normal_state(gas, unhurried(state_at))
    except SuperfluidError:
        raise PhaseSeparatedError(
            f"no uniform gas is stable at {asked}: the normal gas is unstable to pairing, and {ending}. The gas "
            "separates into phases there, and this theory cannot say into which; lower the polarization, or warm it"
        ) from None
    raise NoSuperfluidError(f"{asked} is normal; {ending}")
