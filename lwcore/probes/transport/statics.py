"""What the transport takes from the equation of state: sum rules, the strengths of the tails, and slopes."""

from dataclasses import dataclass

import numpy as np

from lwcore.model.settings import Effort
from lwcore.phases.normal.imaginary.momenta import TAIL_START
from lwcore.phases.normal.imaginary.state import TimeState
from lwcore.phases.normal.imaginary.thermodynamics import Thermodynamics
from lwcore.probes.susceptibilities.responses import STEP, susceptibilities
from lwcore.probes.susceptibilities.slopes import LN_CONTACT, Neighbourhood, Ray
from lwcore.probes.transport.channels import MASS

INSTANT = 2e-5  # a step in tau that is short against 1/q^2 of every slow pair


@dataclass(frozen=True)
class Statics:
    inv_a: float
    density: float
    contact: float
    pressure: float
    entropy: float
    spin_susceptibility: float
    contact_adiabatic: float
    contact_per_energy: float  # at fixed density
    heat_capacity: float  # of one atom, at fixed volume
    heat_capacity_ratio: float  # c_P/c_V
    pair_momentum_squared: float  # a mean over the pairs
    pair_energy: float  # likewise, in their own frame


def statics_of(state: TimeState, thermodynamics: Thermodynamics, effort: Effort) -> Statics:
    mu, inv_a, density, contact = state.mus[0], state.inv_a, sum(state.densities), state.contact
    found = susceptibilities(state, "luttinger_ward", effort)
    compressibility, heat_capacity = found["compressibility"], found["heat_capacity_per_particle"]

    # The gas has no other scale, so the slopes in T follow from those in mu and 1/a.
    step = -STEP * thermodynamics.pressure / density / 4
    ray = Ray(Neighbourhood(state, "luttinger_ward", effort), np.array([step, step, 0]))
    contact_by_mu = contact * ray.slope.value[LN_CONTACT] / step
    contact_by_T = 2 * contact - mu * contact_by_mu - inv_a * found["contact_isothermal"] / 2
    density_by_T = 1.5 * density - mu * compressibility - inv_a * contact_by_mu / (8 * np.pi * MASS)

    momentum_squared, frequency = _pair_means(state)
    return Statics(
        inv_a=inv_a,
        density=density,
        contact=contact,
        pressure=thermodynamics.pressure,
        entropy=thermodynamics.entropy,
        spin_susceptibility=found["spin_susceptibility"],
        contact_adiabatic=found["contact_adiabatic"],
        contact_per_energy=float(contact_by_T - contact_by_mu * density_by_T / compressibility)
        / (density * heat_capacity),
        heat_capacity=heat_capacity,
        heat_capacity_ratio=compressibility * MASS * found["sound_speed"] ** 2 / density,
        pair_momentum_squared=momentum_squared,
        pair_energy=frequency + 2 * mu - momentum_squared / 2,
    )


def _pair_means(state: TimeState) -> tuple[float, float]:
    """Of q^2 and of the frequency, over the occupied states. Those of a fast pair lie at -q^2."""
    q = state.momenta.p
    before, occupied = (state.momenta.measure[:, None] * state.pair_green_tau(q, np.array([1 - INSTANT, 1]))).T
    frequencies = np.where(q < TAIL_START, (before - occupied) / INSTANT, -(q**2) * occupied)
    return float(occupied @ q**2 / occupied.sum()), float(frequencies.sum() / occupied.sum())
