import numpy as np
import pytest

from lwcore import Gas, GasAtDensity, solve


def pressure(solution):
    return solution.summary()["pressure_over_nEF"] * solution.density / solution.T_over_TF


# Haussmann, Rantner, Cerrito and Zwerger (2007), and Enss, Haussmann and Zwerger (2011): the same theory at unitarity.
@pytest.mark.parametrize(
    ("T_over_TF", "mu", "energy", "entropy", "pressure", "contact"),
    [
        (0.16, 0.40042, 0.31456, 0.77911, 0.21058, 0.090977),
        (0.30, 0.33478, 0.44874, 1.37519, 0.29866, 0.088166),
        (1.00, -0.62920, 1.31421, 2.81282, 0.86944, 0.077255),
    ],
)
def test_the_published_table(T_over_TF, mu, energy, entropy, pressure, contact):
    result = solve(GasAtDensity(T_over_TF), "draft").summary()
    assert result["beta_mu"][0] * T_over_TF == pytest.approx(mu, rel=1e-3)
    # Near T/T_F = 0.3 the table's contact lies 1.6e-3 below that of test_reference.py.
    assert result["contact_over_kF4"] == pytest.approx(contact, rel=2e-3)
    # The table itself breaks p = 2u/3 by up to 1.5%.
    ours = result["energy_over_nEF"], result["entropy_per_particle"], result["pressure_over_nEF"]
    assert ours == pytest.approx((energy, entropy, pressure), rel=0.015)


@pytest.mark.parametrize("theory", ["luttinger_ward", "t_matrix", "virial"])
def test_a_dilute_gas_is_ideal(solved, theory):
    result = solved(-12.0, theory=theory).summary()
    assert result["pressure_over_nEF"] == pytest.approx(result["T_over_TF"], rel=1e-4)
    assert result["energy_over_nEF"] == pytest.approx(1.5 * result["T_over_TF"], rel=1e-4)
    assert result["entropy_per_particle"] == pytest.approx(2.5 + 12, rel=1e-4)  # Sackur-Tetrode


def test_a_dilute_gas_of_molecules_has_their_binding_energy(solved):
    solution, atoms, molecules = solved(-13.0, 3.0), 2 * np.exp(-13), 2**1.5 * np.exp(-26 + 18)
    energy = solution.summary()["energy_over_nEF"] / solution.T_over_TF
    assert pressure(solution) * (4 * np.pi) ** 1.5 == pytest.approx(atoms + molecules, rel=1e-3)
    assert energy == pytest.approx((1.5 * atoms + (1.5 - 18) * molecules) / (atoms + 2 * molecules), rel=1e-3)


@pytest.mark.parametrize("direction", [(1, 0), (0, 1)])
def test_each_density_is_the_slope_of_the_pressure(solved, direction):
    centre, step = solved((3.0, 0.5)), 0.01 * np.array(direction)
    above, below = (solve(Gas(tuple(centre.gas.mus + sign * step)), start=centre) for sign in (1, -1))
    assert (pressure(above) - pressure(below)) / 0.02 == pytest.approx(np.dot(direction, centre.densities), rel=1e-3)


def test_the_t_matrix_pressure_has_its_density_as_slope(solved):
    above, centre, below = (solved(beta_mu, 0.0, "draft", "t_matrix") for beta_mu in (1.01, 1.0, 0.99))
    assert (pressure(above) - pressure(below)) / 0.02 == pytest.approx(centre.density, rel=1e-3)
