"""The ideal Fermi gas of the same densities and temperature, which the susceptibilities are held against."""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit

from lwcore.numerics.arrays import Floats
from lwcore.numerics.quadrature import panel_rule
from lwcore.space import Space

REACH = 45.0  # in energy above the Fermi edge, where exp(-45) times the highest moment is nothing
PANELS, ORDER = 80, 8  # they resolve the Fermi edge of beta mu = 100


def ideal_gas(space: Space, densities: tuple[float, float]) -> dict[str, float]:
    slope, heat, energy = np.sum([_one_species(space, density) for density in densities], axis=0)
    pressure, density = 2 * energy / space.dimension, sum(densities)
    return {
        "compressibility": slope,
        "spin_susceptibility": slope,
        "heat_capacity_per_particle": heat / density,
        "sound_speed": math.sqrt(2 * (1 + 2 / space.dimension) * pressure / density),
    }


def _one_species(space: Space, density: float) -> tuple[float, float, float]:
    """dn/dmu; dE/dT at a fixed density, which is the variance of the energy at the Fermi edge; and E."""

    def states(mu: float) -> tuple[Floats, Floats]:
        p, widths = panel_rule(np.linspace(0, math.sqrt(max(mu, 0) + REACH), PANELS + 1), ORDER)
        return p**2, widths * space.shell(p) * expit(mu - p**2)

    guess = space.guesses.ideal_mu(density / space.boltzmann_density(0))
    margin = 1 + max(guess, 0) / 4
    mu = brentq(lambda mu: math.log(states(mu)[1].sum() / density), guess - margin, guess + margin)
    energy, occupied = states(mu)
    edge = occupied * expit(energy - mu)
    return edge.sum(), edge @ (energy - np.average(energy, weights=edge)) ** 2, float(occupied @ energy)
