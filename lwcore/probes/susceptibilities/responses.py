"""Compressibility, spin susceptibility, dC/d(1/a), heat capacity and sound speed.

The slopes in mu_up, mu_down and 1/a are measured. The gas has no other scale, so that in T follows from them.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial import Polynomial

from lwcore.model.gas import half_difference, polarization_of
from lwcore.model.settings import Effort, Theory
from lwcore.numerics.arrays import Floats
from lwcore.phases.normal.imaginary.theories import State
from lwcore.probes.susceptibilities.ideal import ideal_gas
from lwcore.probes.susceptibilities.slopes import (
    ENTROPY_PER_PARTICLE,
    LN_CONTACT,
    LN_DOWN,
    LN_PRESSURE,
    LN_UP,
    Neighbourhood,
    Ray,
)

NAMES = (
    "compressibility",
    "spin_susceptibility",
    "contact_isothermal",
    "contact_adiabatic",
    "heat_capacity_per_particle",
    "sound_speed",
)
SPIN, HEAT = NAMES.index("spin_susceptibility"), NAMES.index("heat_capacity_per_particle")

STEP = 0.06  # the longest step changes ln P by this
GOAL = 3e-4  # of the difference between the two orders; the higher one is far better than that
MOST_HALVINGS = 8  # shorter steps see only noise
NOISE = 4e-4  # the most that the iteration leaves in a slope, unseen by the two orders
BALANCED = 1e-6  # a smaller polarization is below the precision of the densities
FEW_ATOMS = 6e-3  # unpaired ones, as a share of all: they stand out of the noise, and hardly act back


def susceptibilities(state: State, theory: Theory, effort: Effort) -> dict[str, float]:
    """Those of NAMES, their ratios to the ideal gas's, and the relative errors of the heat capacity and of the rest."""
    around = Neighbourhood(state, theory, effort)
    by_field = _spin_of_molecules(around)
    rays = [Ray(around, step) for step in _steps(around)]

    def responses(along_rays: list[Floats], exact: bool = theory == "luttinger_ward") -> Floats:
        slopes = np.linalg.solve([ray.step for ray in rays], along_rays).T
        found = _responses(around, _with_exact_pressure(around, slopes) if exact else slopes)
        found[SPIN] = by_field[0] if by_field else found[SPIN]
        return found

    slopes, errors = _converged(rays, responses)
    best = responses(slopes)
    errors = np.hypot(NOISE, np.hypot(errors, responses(slopes, exact=False) / best - 1))
    errors[SPIN] = math.hypot(errors[SPIN], by_field[1] if by_field else 0.0)

    values = dict(zip(NAMES, best, strict=True))
    ideal, density = ideal_gas(state.space, state.densities), sum(state.densities)
    k_F = state.space.fermi_momentum(density)
    pauli = state.dimension * density / (2 * k_F**2)
    values |= {f"{name}_over_ideal": values[name] / ideal[name] for name in ideal}
    values |= {
        "compressibility_over_kappa0": values["compressibility"] / pauli,
        "spin_susceptibility_over_chi0": values["spin_susceptibility"] / pauli,
        "sound_speed_over_vF": values["sound_speed"] / (2 * k_F),
        "heat_capacity_error": errors[HEAT],
        "susceptibilities_error": np.delete(errors, HEAT).max(),
    }
    return {name: float(value) for name, value in values.items()}


def _steps(around: Neighbourhood) -> Floats:
    """Less of both spins, less of the minority, and a weaker attraction: each leads away from the instability."""
    state, pressure = around.centre, math.exp(around.values[LN_PRESSURE])
    mu = STEP * pressure / sum(state.densities)
    scale = state.inv_a if state.dimension == 2 else 0.5 + abs(state.inv_a) / 2
    inv_a = STEP * min(pressure / _pressure_slope(state), scale)
    minority = [0, mu, 0] if state.mus[0] >= state.mus[1] else [mu, 0, 0]
    return -np.array([[mu, mu, 0], minority, [0, 0, inv_a]])


def _converged(rays: list[Ray], responses: Callable[[list[Floats]], Floats]) -> tuple[list[Floats], Floats]:
    """Each ray's best slope, and the relative errors that they leave in the responses."""
    slopes, errors = [ray.slope.value for ray in rays], np.full((len(rays), len(NAMES)), np.inf)
    for k, ray in enumerate(rays):
        for last in [False] * MOST_HALVINGS + [True]:
            slope = ray.slope
            if slope.resolves_the_gap or last:
                fine, rough = (responses([*slopes[:k], it, *slopes[k + 1 :]]) for it in (slope.value, slope.rougher))
                if abs(rough / fine - 1).max() > errors[k].max():
                    break
                slopes[k], errors[k] = slope.value, abs(rough / fine - 1)
            if errors[k].max() < GOAL or last:
                break
            ray.halve()
    return slopes, np.linalg.norm(errors, axis=0)


def _with_exact_pressure(around: Neighbourhood, slopes: Floats) -> Floats:
    """The self-consistent theory has dP = n dmu + C dg exactly. A cold gas's entropy magnifies what a slope misses."""
    state, pressure, exact = around.centre, math.exp(around.values[LN_PRESSURE]), slopes.copy()
    exact[LN_PRESSURE] = np.array([*state.densities, _pressure_slope(state)]) / pressure
    enthalpy = (state.dimension / 2 + 1) * pressure / sum(state.densities)
    exact[ENTROPY_PER_PARTICLE] += enthalpy * (exact - slopes)[LN_PRESSURE]
    return exact


def _pressure_slope(state: State) -> float:
    """dP/d(inv_a)."""
    return 4 * state.contact * state.space.vacuum.coupling_slope(state.inv_a)


def _responses(around: Neighbourhood, slopes: Floats) -> Floats:
    """In the order of NAMES, from the slopes in (mu_up, mu_down, inv_a)."""
    state, half = around.centre, around.centre.dimension / 2
    densities, density = np.array(state.densities), sum(state.densities)
    by_mus = slopes[[LN_UP, LN_DOWN], :2] * densities[:, None]
    signs = np.array([1, -1])

    # Each row is the change of a physical quantity with (beta mu_up, beta mu_down, inv_a, ln T).
    powers = {LN_UP: half, LN_DOWN: half, LN_CONTACT: 2, LN_PRESSURE: half + 1, ENTROPY_PER_PARTICLE: 0}
    up, down, contact, pressure, entropy = (np.append(slopes[row], power) for row, power in powers.items())
    coupling, temperature = np.array([0, 0, 1, state.inv_a / 2]), np.array([0, 0, 0, 1])
    composition = np.array([1, -1, 0, 0]) if abs(polarization_of(state.densities)) < BALANCED else up - down

    def change(of: Floats, by: Floats, *fixed: Floats) -> float:
        return float(of @ np.linalg.solve([by, composition, *fixed], [1, 0, 0, 0]))

    squared_speed = 2 * math.exp(around.values[LN_PRESSURE]) / density * change(pressure, up, entropy, coupling)
    return np.array(
        [
            by_mus.sum(),
            signs @ by_mus @ signs,
            state.contact * contact[2],
            state.contact * change(contact, coupling, up, entropy),
            change(entropy, temperature, up, coupling),
            math.sqrt(max(squared_speed, 1e-300)),
        ]
    )


def _spin_of_molecules(around: Neighbourhood) -> tuple[float, float] | None:
    """The spin susceptibility and its relative error, where the unpaired atoms are too few to show in a slope.

    They are then a Boltzmann gas, so (n_up - n_down)/sinh(h) is a short series in cosh(h), up to fields that show them.
    """
    state = around.centre
    mean, field = sum(state.mus) / 2, half_difference(state.mus)
    visible = math.log(FEW_ATOMS * sum(state.densities) / state.space.boltzmann_density(mean))
    if around.theory != "luttinger_ward" or visible < abs(field) + 2:
        return None
    fields = visible - np.log([4, 2, 1])
    densities = np.array([around.solved(np.array([h - field, field - h, 0]), [(1.0, state)]).densities for h in fields])
    ratios, own = densities @ [1, -1] / np.sinh(fields), math.cosh(field)

    def susceptibility(terms: int) -> float:
        series = Polynomial.fit(np.cosh(fields[:terms]), ratios[:terms], terms - 1)
        return float(own * series(own) + (own**2 - 1) * series.deriv()(own))

    return susceptibility(3), abs(susceptibility(2) / susceptibility(3) - 1)
