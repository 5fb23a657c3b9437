"""Rough closed forms for the chemical potentials of a gas that is named by its density. They only start searches."""

import math

from lwcore import limits
from lwcore.model.gas import AnyGas, Gas, GasAboveTc, Mus
from lwcore.space import SPACES, Space

LARGEST_INV_A = 15.0  # exp(beta E_b) overflows soon after


def estimate_mus(space: Space, T_over_TF: float, inv_a: float, polarization: float) -> Mus:
    """Second-order virial pairs in equilibrium with unpaired atoms, which form an ideal Fermi gas."""
    total = space.density_at(T_over_TF) / space.boltzmann_density(0)  # n times the thermal volume
    excess, minority = total * abs(polarization), total * (1 - abs(polarization)) / 2
    pairing = 2 ** (space.dimension / 2) * space.vacuum.beth_uhlenbeck(min(inv_a, LARGEST_INV_A))
    # minority = x + pairing x (x + excess), for the unpaired minority x
    linear = 1 + pairing * excess
    unpaired = 2 * minority / (linear + math.hypot(linear, 2 * math.sqrt(pairing * minority)))
    larger, smaller = space.guesses.ideal_mu(unpaired + excess), space.guesses.ideal_mu(unpaired)
    return (larger, smaller) if polarization >= 0 else (smaller, larger)


def estimate_gas(gas: AnyGas) -> Gas:
    """A gas in the supported range near the one that is meant, for choosing a warm start before it is solved."""
    if isinstance(gas, Gas):
        return gas
    space = SPACES[gas.dimension]
    if isinstance(gas, GasAboveTc):
        T_over_TF = gas.T_over_Tc * space.guesses.critical_temperature(gas.inv_kFa, gas.polarization)
    else:
        T_over_TF = gas.T_over_TF
    inv_a = limits.INV_A.clip(gas.inv_kFa * T_over_TF**-0.5)
    return Gas.nearest(estimate_mus(space, T_over_TF, inv_a, gas.polarization), inv_a)
