"""From the name of a gas to its imaginary-time solution, or to the reason why it has none."""

from contextlib import suppress
from dataclasses import replace

from lwcore import limits
from lwcore.imaginary.state import TimeState
from lwcore.imaginary.theories import State, StateAt
from lwcore.model.errors import ConvergenceError, OutOfRangeError, SuperfluidError
from lwcore.model.gas import AnyGas, Gas, GasAboveTc, GasAtDensity
from lwcore.search import roots

RANGE_SLACK = 1e-4  # a search may miss a point on the edge of the range by its own error
FINITE_Q = 1e-9  # a static 1/G_pair(0, 0) further below zero than this means that a pair of q > 0 went soft first


def normal_state(gas: AnyGas, state_at: StateAt) -> tuple[State, float | None]:
    """The solution, and T_c/T_F if the gas was named by it."""
    if isinstance(gas, Gas):
        return _at_mu(gas, state_at), None
    if isinstance(gas, GasAtDensity):
        return _at_density(gas, state_at), None

    if state_at.theory == "virial":
        raise OutOfRangeError("the virial theory has no T_c; name the gas by T_over_TF or beta_mu")
    Tc_over_TF = _critical_temperature(gas, state_at)
    if gas.T_over_Tc <= 1:
        raise _superfluid_at_density(gas.T_over_Tc * Tc_over_TF, Tc_over_TF)
    try:
        named = GasAtDensity(gas.T_over_Tc * Tc_over_TF, gas.inv_kFa, gas.polarization)
        return _at_density(named, state_at), Tc_over_TF
    except (ValueError, OutOfRangeError) as error:
        raise OutOfRangeError(f"{gas.spelled} has T_c/T_F = {Tc_over_TF:.4g}, and {error}") from error


def _at_mu(gas: Gas, state_at: StateAt) -> State:
    state = state_at(gas.mus, gas.inv_a, state_at.precision)
    if not state.critical:
        return replace(state, inv_a=gas.inv_a)
    beta_mu_c = sum(roots.critical_at_coupling(_unhurried(state_at), (gas.mus[0] - gas.mus[1]) / 2, gas.inv_a).mus) / 2
    beta_mu_c = min(beta_mu_c, sum(gas.mus) / 2)  # right at the instability, the search's own error could reverse them
    mean = "the mean " if gas.mus[0] != gas.mus[1] else ""
    raise SuperfluidError(
        f"the gas is superfluid: at inv_a = {gas.inv_a:g} the normal phase of the theory {state_at.theory} ends at "
        f"{mean}beta_mu = {beta_mu_c:.4f}, and {sum(gas.mus) / 2:g} was asked for",
        beta_mu_c=beta_mu_c,
    )


def _at_density(gas: GasAtDensity, state_at: StateAt) -> State:
    near, inv_a = state_at.seeds[0][1] if state_at.seeds else None, limits.INV_A.clip(gas.inv_a)
    state = roots.at_density(state_at, gas.T_over_TF, inv_a, gas.polarization, near)
    if state.critical:
        Tc_over_TF = None
        with suppress(OutOfRangeError):
            Tc_over_TF = _critical_temperature(gas, _unhurried(state_at))
        raise _superfluid_at_density(gas.T_over_TF, Tc_over_TF)

    larger, smaller = max(state.mus), min(state.mus)
    for mu, allowed in ((larger, limits.BETA_MU), (smaller, limits.BETA_MU_MINORITY)):
        if abs(allowed.clip(mu) - mu) > RANGE_SLACK:
            raise OutOfRangeError(f"this gas has a beta_mu of {mu:.3f}, outside the supported range from {allowed}")
    return replace(state, inv_a=inv_a)


def _critical_temperature(gas: GasAtDensity | GasAboveTc, state_at: StateAt) -> float:
    place = f"at inv_kFa = {gas.inv_kFa:g} and polarization {gas.polarization:g}"
    try:
        state = roots.critical_at_density(state_at, gas.inv_kFa, gas.polarization)
    except (ConvergenceError, OutOfRangeError) as error:
        if state_at.effort.spent:
            raise
        raise OutOfRangeError(f"no T_c was found {place}: there is none, or it is too low for this solver") from error
    if isinstance(state, TimeState) and state.thouless < -FINITE_Q:
        raise OutOfRangeError(f"no T_c exists {place}: pairs of finite momentum go soft, and their density diverges")
    return state.space.fermi_momentum(sum(state.densities)) ** -2


def _unhurried(state_at: StateAt) -> StateAt:
    """The critical value belongs to the error, so the caller's limit on iterations does not cut its search short."""
    effort = state_at.effort
    return StateAt(
        state_at.theory, state_at.space, replace(effort, max_iterations=effort.sweeps + 2000), state_at.seeds
    )


def _superfluid_at_density(T_over_TF: float, Tc_over_TF: float | None) -> SuperfluidError:
    critical = "T_c" if Tc_over_TF is None else f"T_c/T_F = {Tc_over_TF:.5f}"
    return SuperfluidError(
        f"the gas is superfluid: T/T_F = {T_over_TF:.5g} is not above {critical}", Tc_over_TF=Tc_over_TF
    )
