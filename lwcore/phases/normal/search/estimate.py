"""Rough closed forms for the chemical potentials of a gas that is named by its density. They only start searches."""

import math

from lwcore.model import limits
from lwcore.model.gas import AnyGas, Gas, GasAboveTc, Mus, binding_energy
from lwcore.space import SPACES, Space

LARGEST_INV_A = 15.0  # exp(beta E_b) overflows soon after
DEGENERATE = 3.0  # the density times the thermal volume at which the two pictures count alike
MOST_FIELD_RATIO = 2.0  # of half the difference of the mu to the warm picture's whole one


def estimate_mus(space: Space, T_over_TF: float, inv_a: float, polarization: float) -> Mus:
    """A blend of a warm and a cold picture, by how degenerate the unpaired atoms are. Densities are thermal ones."""
    total = space.density_at(T_over_TF) / space.boltzmann_density(0)
    excess, minority = total * abs(polarization), total * max(1 - abs(polarization), 1e-300) / 2
    unpaired = _unpaired(space, excess, minority, min(inv_a, LARGEST_INV_A))
    warm = space.guesses.ideal_mu(unpaired + excess), space.guesses.ideal_mu(unpaired)
    share = 1 / (1 + (DEGENERATE / (unpaired + excess)) ** 2)
    cold = _cold_mus(space, excess + minority, minority, inv_a) if share > 1e-6 else warm
    larger, smaller = (one + share * (other - one) for one, other in zip(warm, cold, strict=True))
    mean, field = (larger + smaller) / 2, max(larger - smaller, warm[0] - warm[1]) / 2
    # Only the warm picture lets the difference vanish with the polarization.
    field = math.copysign(min(field, MOST_FIELD_RATIO * (warm[0] - warm[1])), polarization)
    return mean + field, mean - field


def _unpaired(space: Space, excess: float, minority: float, inv_a: float) -> float:
    """The x that is left of the minority beside second-order virial pairs: minority = x + pairing x (x + excess)."""
    pairing = 2 ** (space.dimension / 2) * space.vacuum.beth_uhlenbeck(inv_a)
    linear = 1 + pairing * excess
    return max(2 * minority / (linear + math.hypot(linear, 2 * math.sqrt(pairing * minority))), 1e-150)


def _cold_mus(space: Space, majority: float, minority: float, inv_a: float) -> Mus:
    """The minority are polarons, or the share `bound` of them molecules, in the Fermi sea of the rest."""

    def fermi_energy(density: float) -> float:
        return space.fermi_momentum(2 * density * space.boltzmann_density(0)) ** 2

    bound = binding_energy(inv_a) / (binding_energy(inv_a) + 0.6 * fermi_energy(majority))
    sea, x, ideal_mu = majority - bound * minority, minority / majority, space.guesses.ideal_mu
    polaron = space.guesses.polaron_energy(inv_a / math.sqrt(fermi_energy(sea))) * fermi_energy(sea)
    own = (1 - bound) * ideal_mu(minority) + bound * min(math.log(minority), 0)
    return ideal_mu(sea) + (1 - bound) * polaron * x * (0.67 + 0.13 * x), own - binding_energy(inv_a) + polaron * (
        1 - 0.2 * x
    )


def estimate_gas(gas: AnyGas) -> Gas:
    """A gas in the supported range near the one that is meant, for choosing a warm start before it is solved."""
    if isinstance(gas, Gas):
        return gas
    space = SPACES[gas.dimension]
    if isinstance(gas, GasAboveTc):
        T_over_TF = gas.T_over_Tc * space.guesses.critical_temperature(gas.inv_kFa, gas.polarization)
    else:
        T_over_TF = gas.T_over_TF
    inv_a = limits.INV_A_IN[gas.dimension].clip(gas.inv_kFa * T_over_TF**-0.5)
    return Gas.nearest(estimate_mus(space, T_over_TF, inv_a, gas.polarization), inv_a, gas.dimension)
