"""Rough closed forms for the chemical potentials of a gas that is named by its density. They only start searches."""

import math

from lwcore import limits
from lwcore.model.gas import AnyGas, Gas, GasAboveTc
from lwcore.space.three.vacuum import beth_uhlenbeck

BEC_TC = 0.218  # T_c/T_F of an ideal gas of molecules
LARGEST_INV_A = 15.0  # exp(beta E_b) overflows soon after


def estimate_tc(inv_kFa: float, polarization: float) -> float:
    """T_c/T_F: a logistic curve from the BCS to the BEC limit, good to 10% for a balanced gas."""
    return BEC_TC * (1 - abs(polarization)) ** (2 / 3) / (1 + math.exp(-max(0.8 + 1.75 * inv_kFa, -4)))


def estimate_mus(T_over_TF: float, inv_a: float, polarization: float) -> tuple[float, float]:
    """Second-order virial pairs in equilibrium with unpaired atoms, which form an ideal Fermi gas."""
    total = 8 / (3 * math.sqrt(math.pi)) * T_over_TF**-1.5  # n lambda^3
    excess, minority = total * abs(polarization), total * (1 - abs(polarization)) / 2
    pairing = 2**1.5 * beth_uhlenbeck(min(inv_a, LARGEST_INV_A))
    # minority = x + pairing x (x + excess), for the unpaired minority x
    linear = 1 + pairing * excess
    unpaired = 2 * minority / (linear + math.hypot(linear, 2 * math.sqrt(pairing * minority)))
    larger, smaller = _ideal_mu(unpaired + excess), _ideal_mu(unpaired)
    return (larger, smaller) if polarization >= 0 else (smaller, larger)


def _ideal_mu(phase_space_density: float) -> float:
    """beta mu of an ideal Fermi gas, interpolated between the Boltzmann and the degenerate limit."""
    x = phase_space_density
    return math.log(x) + 0.3536 * x / (1 + 0.0295 * x) ** (1 / 3)


def estimate_gas(gas: AnyGas) -> Gas:
    """A gas in the supported range near the one that is meant, for choosing a warm start before it is solved."""
    if isinstance(gas, Gas):
        return gas
    if isinstance(gas, GasAboveTc):
        T_over_TF = gas.T_over_Tc * estimate_tc(gas.inv_kFa, gas.polarization)
    else:
        T_over_TF = gas.T_over_TF
    inv_a = limits.INV_A.clip(gas.inv_kFa * T_over_TF**-0.5)
    return Gas.nearest(estimate_mus(T_over_TF, inv_a, gas.polarization), inv_a)
