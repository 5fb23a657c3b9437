"""What holds for every gas, at seeded random points of the normal phase."""

import numpy as np
import pytest

from lwcore import Gas, solve


def random_gases(count):
    rng = np.random.default_rng(2311)
    for k in range(count):
        inv_a = round(rng.uniform(-4, 3), 2)
        critical = 2.6 - 2 * inv_a - max(inv_a, 0) ** 2 * 0.56  # a little below the true line
        mean, field = round(min(critical, 8) - rng.exponential(2.5) - 0.2, 2), round(rng.uniform(0.5, 2), 2)
        yield ((round(mean + field, 2), round(mean - field, 2)) if k % 2 else max(mean, -14)), inv_a


EVERY_GAS = pytest.mark.parametrize(("beta_mu", "inv_a"), list(random_gases(6)), ids=str)


@EVERY_GAS
def test_the_spectra_are_causal_on_and_off_the_grid(solved, beta_mu, inv_a):
    solution, rng = solved(beta_mu, inv_a), np.random.default_rng(1)
    p, omega = rng.exponential(4, 40), np.sinh(rng.uniform(-9, 9, 1500))
    for spin in ("up", "down"):
        assert (solution.spectral(p, omega, spin) >= 0).all()
        assert (solution.self_energy(p, omega, spin).imag <= 0).all()
    assert (solution.pair_spectral(p, omega) * omega >= 0).all()
    assert (solution.pair_keldysh(p, [0.0, *omega]) >= 0).all()
    assert solution.thouless < 0
    assert solution.certificate["met"]


@EVERY_GAS
def test_the_spectral_function_integrates_to_one(solved, beta_mu, inv_a):
    for spin in ("up", "down"):
        weights = solved(beta_mu, inv_a).cell_average("spectral", [0, 0.83, 2.9, 7.7, 12, 50], [-1e8, 1e8], spin) * 2e8
        assert weights == pytest.approx(1, abs=2e-3)


@EVERY_GAS
def test_the_maxwell_relations_of_pressure_density_and_contact(solved, beta_mu, inv_a):
    centre, step = solved(beta_mu, inv_a), 4e-3

    def shifted(mus, coupling):
        return solve(Gas(tuple(np.add(centre.gas.mus, mus)), inv_a + coupling), "draft", centre, tolerance=1e-6)

    def pressure(solution):
        return solution.summary()["pressure_over_nEF"] * solution.density / solution.T_over_TF

    more, fewer, stronger, weaker = shifted(step, 0), shifted(-step, 0), shifted(0, step / 2), shifted(0, -step / 2)
    assert (pressure(more) - pressure(fewer)) / (2 * step) == pytest.approx(centre.density, rel=1e-3)
    contact_slope = (more.contact - fewer.contact) / (2 * step)
    assert (stronger.density - weaker.density) / step == pytest.approx(contact_slope / (2 * np.pi), rel=2e-3)
    assert (pressure(stronger) - pressure(weaker)) / step == pytest.approx(centre.contact / (2 * np.pi), rel=2e-3)


@EVERY_GAS
def test_the_tails_in_frequency_and_momentum(solved, beta_mu, inv_a):
    solution, omega = solved(beta_mu, inv_a), np.array([1e6, 4e6])
    damping = -solution.self_energy(1.0, omega)[0].imag
    assert damping == pytest.approx(8 * np.pi * solution.densities[1] * np.sqrt(2 / omega), rel=0.02)
    p = np.array([30.0, 200.0])
    assert solution.occupation(p, "down") * p**4 == pytest.approx(solution.contact, rel=0.04)


def test_swapping_the_chemical_potentials_swaps_the_species(solved):
    one, other, omega = solved((3.0, 0.5)), solved((0.5, 3.0)), np.arange(-10, 10, 0.7)
    assert one.densities == pytest.approx(other.densities[::-1], rel=1e-7)
    assert one.self_energy([0, 2], omega, "up") == pytest.approx(other.self_energy([0, 2], omega, "down"), rel=1e-5)


def test_two_equal_chemical_potentials_give_the_balanced_gas(solved):
    balanced, two_species, omega = solved(1.0), solved((1.0, 1.0 + 1e-9)), np.arange(-10, 10, 0.7)
    assert two_species.densities == pytest.approx(balanced.densities, rel=2e-5)
    assert two_species.self_energy([0, 2], omega, "down") == pytest.approx(
        balanced.self_energy([0, 2], omega), rel=1e-3
    )
