import math

import pytest

from lwcore import Gas, solve
from lwcore.probes.susceptibilities.declared import SUSCEPTIBILITIES

FOUR = ("compressibility", "spin_susceptibility", "contact_isothermal", "contact_adiabatic")


def found(*gas, theory="luttinger_ward"):
    solution = solve(Gas(*gas), spectra=False, theory=theory)
    return solution, solution.susceptibilities()


# From the static linear response of an independent solver, with its vertex corrections; good to 3e-5.
@pytest.mark.parametrize(
    ("gas", "expected"),
    [
        ((2.5, 0), (0.3099315, 0.05096039, 7.038254, 2.560028)),
        ((2, -1), (0.1428601, 0.05441217, 0.6165448, 0.3733161)),
        ((-4, 2), (0.1509356, 0.001012724, 16.82777, 1.262593)),
    ],
)
def test_they_agree_with_linear_response_within_their_stated_error(gas, expected):
    _, got = found(*gas)
    assert list(got) == list(SUSCEPTIBILITIES)
    assert got["susceptibilities_error"] < 1e-3
    assert [got[name] for name in FOUR] == pytest.approx(expected, rel=got["susceptibilities_error"])


def test_at_unitarity_heat_capacity_and_sound_follow_from_scale_invariance():
    solution, got = found(1.0, 0)
    n, pressure = solution.density, solution.thermodynamics.pressure
    heat = 15 / 4 * pressure / n - 9 / 4 * n / got["compressibility"]
    assert got["heat_capacity_per_particle"] == pytest.approx(heat, rel=1e-3)
    assert got["sound_speed"] ** 2 == pytest.approx(10 / 3 * pressure / n, rel=1e-4)


@pytest.mark.parametrize(("gas", "dimension"), [(((-20, -22), 0), 3), ((-20, 0.5), 2)])
def test_a_dilute_gas_is_boltzmanns(gas, dimension):
    solution, got = found(*gas, dimension)
    assert got["compressibility"] == pytest.approx(solution.density, rel=1e-4)
    assert got["heat_capacity_per_particle"] == pytest.approx(dimension / 2, rel=1e-4)
    assert got["sound_speed"] ** 2 == pytest.approx(2 * (1 + 2 / dimension), rel=1e-4)
    assert [value for name, value in got.items() if name.endswith("_over_ideal")] == pytest.approx([1] * 4, rel=1e-4)


def test_a_cold_sea_of_one_spin_is_sommerfelds():
    _, got = found((11, -50), 0)
    fermi_energy = 11 * (1 + math.pi**2 / 12 / 11**2)
    heat = math.pi**2 / 2 / fermi_energy * (1 - 3 * math.pi**2 / 10 / fermi_energy**2)
    assert got["heat_capacity_per_particle"] == pytest.approx(heat, rel=5e-3)
    assert got["heat_capacity_per_particle_over_ideal"] == pytest.approx(1, rel=1e-3)
    assert got["compressibility_over_ideal"] == pytest.approx(1, rel=1e-4)


def test_just_short_of_the_instability_they_continue_the_normal_side():
    near, far, further = (found(beta_mu, 0)[1] for beta_mu in (2.6578, 2.6478, 2.6378))
    for name in (*FOUR, "heat_capacity_per_particle"):
        assert near[name] == pytest.approx(2 * far[name] - further[name], rel=1e-3)


def test_the_spin_of_deeply_bound_molecules_is_that_of_their_few_free_atoms():
    solution, got = found(-27, 5)
    free = 2 * math.exp(-27) / (4 * math.pi) ** 1.5
    assert got["spin_susceptibility"] < 1e-9 * solution.density
    assert got["spin_susceptibility"] == pytest.approx(free, rel=0.01, abs=0)
    assert got["compressibility"] == pytest.approx(2 * solution.density, rel=0.01)
