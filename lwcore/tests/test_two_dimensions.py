"""The two-dimensional gas: closed forms, identities, and values from an independent imaginary-time solver."""

import functools
import json

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import gamma, i0e

from lwcore import Gas, GasAboveTc, GasAtDensity, OutOfRangeError, Solution, SuperfluidError, solve
from lwcore.model.errors import TheoryWarning
from lwcore.space import TWO

pytestmark = pytest.mark.filterwarnings("ignore::lwcore.model.errors.TheoryWarning")

# beta_mu, beta_eb, n_down, contact, pressure; good to 5e-5
REFERENCE = [
    (2.0, 1.0, 0.4568068, 4.858423, 1.571742),
    (-4.0, 8.0, 0.1423171, 6.723792, 0.1471632),
    ((4.0, -5.0), 1.0, 0.03877535, 0.4933504, 0.8105212),
    (7.0, 0.05, 0.7995789, 2.802685, 6.093068),
    (-5.0, 1.0, 0.0005508009, 0.0001282307, 0.001086976),
]


def plane(beta_mu, beta_eb):
    return Gas(beta_mu, (beta_eb / 2) ** 0.5, dimension=2)


@functools.cache
def solved(beta_mu, beta_eb, **options):
    return solve(plane(beta_mu, beta_eb), **options)


def nu(x, derivative=0):
    return quad(lambda t: t**derivative * x ** (t - derivative) / gamma(t + 1), 0, 80)[0]


@pytest.mark.parametrize(("beta_mu", "beta_eb", "density", "contact", "pressure"), REFERENCE, ids=str)
def test_density_contact_and_pressure(beta_mu, beta_eb, density, contact, pressure):
    s = solved(beta_mu, beta_eb)
    assert (s.densities[1], s.contact, s.thermodynamics.pressure) == pytest.approx(
        (density, contact, pressure), rel=1e-4
    )
    assert s.certificate["met"]


@pytest.mark.parametrize("beta_eb", [0.05, 1, 8])
def test_the_vacuum_pair_decays_as_the_derivative_of_nu(beta_eb):
    tau = np.array([0.01, 0.5, 1.0])
    want = [8 * np.pi * beta_eb * nu(beta_eb * time, 1) for time in tau]
    assert TWO.vacuum.pair_decay(tau, (beta_eb / 2) ** 0.5) == pytest.approx(want, rel=1e-7)


@pytest.mark.parametrize("theory", ["luttinger_ward", "t_matrix"])
def test_the_dilute_gas_has_the_second_virial_coefficient(theory):
    s, z = solved(-7.0, 1.0, theory=theory, spectra=False), np.exp(-7)
    assert (4 * np.pi * s.densities[0] - np.log1p(z)) / z**2 == pytest.approx(2 * nu(1), rel=2e-2)
    assert s.contact == pytest.approx(z**2 * nu(1, 1), rel=2e-2)
    assert s.thermodynamics.pressure - s.thermodynamics.energy == pytest.approx(s.contact / (2 * np.pi), rel=2e-2)


def test_the_virial_density_lacks_only_the_tail_that_a_first_order_sigma_cannot_hold():
    s, z = solved(-20.0, 1.0, theory="virial", spectra=False), np.exp(-20)
    assert s.contact == pytest.approx(z**2 * nu(1, 1), rel=1e-6, abs=0)
    s, z = solved(-9.0, 1.0, theory="virial", spectra=False), np.exp(-9)
    lacking = 2 * nu(1) - (4 * np.pi * s.densities[0] - np.log1p(z)) / z**2
    assert lacking == pytest.approx(nu(1, 1) / 9, rel=0.2)  # C/p^4 beyond p^2 = -mu


@pytest.mark.parametrize("theory", ["luttinger_ward", "virial"])
def test_the_dilute_self_energy_is_the_thermal_average_of_the_vacuum_pair(theory):
    s, z = solved(-12.0, 1.0, theory=theory), np.exp(-12)

    def imaginary_part(p, energy):
        def thermal(k):
            return np.exp(-((k - p) ** 2)) * i0e(2 * p * k)

        def continuum(k):
            return k * thermal(k) / (np.log(energy - p * p + k * k / 2) ** 2 + np.pi**2)

        start, pole = np.sqrt(max(2 * (p * p - energy), 0)), 2 * (p * p - 1 - energy)
        return -4 * np.pi * z * (quad(continuum, start, start + 12)[0] + (thermal(pole**0.5) if pole > 0 else 0))

    energies = np.array([-3.1, -1.3, -0.4, 0.7, 3.3, 20.0])
    for p in (0.0, 1.5):
        want = np.array([imaginary_part(p, energy) for energy in energies])
        assert s.self_energy(p, energies + 12)[0].imag == pytest.approx(want, abs=3e-3 * abs(want).max())


def test_the_virial_real_part_agrees_with_the_one_that_kramers_kronig_gives():
    p, omega = [0, 1.5, 4, 6], 12 + np.array([-20, -3.1, -0.4, 0.7, 3.3, 20.0, 60.0])
    got, want = (solved(-12.0, 1.0, theory=theory).self_energy(p, omega) for theory in ("virial", "luttinger_ward"))
    assert (abs(got - want).max(axis=1) < 1e-2 * abs(want).max(axis=1)).all()


def test_the_bubble_of_bare_fermions_is_a_step_with_pauli_blocking():
    omega = np.array([-3.0, -0.8, -0.2, 0.5, 2.0, 10.0])
    got = solved(0.5, 1.0, theory="t_matrix").pair_self_energy(0, omega)[0].imag
    assert got == pytest.approx(-np.tanh(omega / 4) / 8 * (omega > -1), abs=3e-4)


@pytest.mark.parametrize(("beta_eb", "beta_mu_c"), [(1.0, 1.17688), (8.0, -3.96905)])
def test_only_the_t_matrix_has_an_instability(beta_eb, beta_mu_c):
    with pytest.raises(SuperfluidError) as caught:
        solve(plane(beta_mu_c + 0.5, beta_eb), theory="t_matrix")
    assert caught.value.beta_mu_c == pytest.approx(beta_mu_c, abs=2e-4)
    assert solved(beta_mu_c + 0.5, beta_eb, spectra=False).thouless < 0


@pytest.mark.parametrize(("mus", "beta_eb"), [((3.0, 3.0), 1.0), ((1.0, -5.0), 5.0), ((6.0, 4.0), 0.1)], ids=str)
def test_the_pressure_has_the_density_and_the_contact_as_its_slopes(mus, beta_eb):
    def at(shift, factor):
        return solve(plane((mus[0] + shift, mus[1] + shift), beta_eb * np.exp(factor)), "fine", spectra=False)

    step, middle = 0.01, at(0, 0)
    in_mu, in_log = [at(step, 0), at(-step, 0)], [at(0, step), at(0, -step)]

    def slope(pair, number):
        return (number(pair[0]) - number(pair[1])) / (2 * step)

    assert slope(in_mu, lambda s: s.thermodynamics.pressure) == pytest.approx(middle.density, rel=1e-3)
    assert slope(in_log, lambda s: s.thermodynamics.pressure) == pytest.approx(middle.contact / (2 * np.pi), rel=1e-3)
    assert slope(in_log, lambda s: s.density) == pytest.approx(
        slope(in_mu, lambda s: s.contact) / (2 * np.pi), rel=2e-3
    )


def test_weak_coupling_gives_the_energy_of_a_fermi_liquid():
    T_over_TF, x = 0.08, -1 / 3.4
    s = solve(GasAtDensity(T_over_TF, ln_kFa=-1 / x, dimension=2), spectra=False)
    want = 1 + x + (0.75 - np.log(2)) * x**2 + (np.pi * T_over_TF) ** 2 / 3
    assert s.thermodynamics.energy / (s.density * s.k_F**2 / 2) == pytest.approx(want, abs=abs(x) ** 3 / 4)
    assert s.k_F**2 == pytest.approx(2 * np.pi * s.density)


def test_the_tails_hold_the_contact():
    s = solved(2.0, 1.0)
    assert s.occupation(128.0)[0] * 128**4 == pytest.approx(s.contact, rel=3e-3)
    assert s.rf_ejection(2000.0)[0] * 2000**2 == pytest.approx(s.contact / (2 * np.pi), rel=3e-2)
    edges = np.concatenate([np.arange(-40, 60, 2.0), np.geomspace(60, 6000, 20)])
    weight = s.cell_average("rf_ejection", None, edges) @ np.diff(edges) + s.contact / (2 * np.pi * 6000)
    assert weight == pytest.approx(s.densities[0], rel=3e-3)


def test_the_dilute_density_of_states_is_flat():
    assert solved(-12.0, 1.0).dos(12 + np.array([0.5, 5.0, 200.0])) == pytest.approx(1 / (4 * np.pi), rel=1e-3)


def test_a_stored_solution_keeps_its_dimension_and_seeds_no_other():
    fresh = solved(2.0, 1.0)
    arrays, attrs = fresh.state()
    read = Solution.from_state(arrays, json.loads(json.dumps(attrs)))
    assert read.gas == plane(2.0, 1.0)
    assert np.array_equal(read.self_energy([1, 12], [0, 300]), fresh.self_energy([1, 12], [0, 300]))
    assert solve(plane(2.1, 1.0), start=read).iterations < solve(plane(2.1, 1.0)).iterations
    assert not solve(Gas(0.0, 0.7), start=read, spectra=False).warm_started


@pytest.mark.filterwarnings("error")
def test_the_certificate_says_what_it_does_not_cover_at_a_threshold():
    assert "threshold" in solve(plane(-6.0, 1.0), "draft").certificate["message"]
    assert solve(Gas(-6.0), "draft").certificate["message"] == "The accuracy 'draft' is met."


def test_below_the_bkt_estimate_a_gas_is_solved_with_a_warning():
    assert solve(GasAtDensity(0.13, ln_kFa=0, dimension=2), spectra=False).certificate["warnings"] == []
    with pytest.warns(TheoryWarning, match="BKT"):
        cold = solve(GasAtDensity(0.1, ln_kFa=0.5, dimension=2), spectra=False)
    assert cold.certificate["met"]
    assert "below 0.125" in cold.certificate["warnings"][0]


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: Gas(0, -1, dimension=2), ValueError, "any attraction binds.* not inv_a = -1"),
        (lambda: plane(0, 20), ValueError, "beta_eb must be from 0.02 to 18.* not beta_eb = 20"),
        (lambda: Gas(0, 1, dimension=1), ValueError, "dimension must be 2 or 3"),
        (lambda: GasAtDensity(0.2, ln_kFa=1), ValueError, "ln_kFa goes with dimension 2"),
        (lambda: GasAtDensity(0.2, ln_kFa=-1, dimension=2), ValueError, "ln_kFa must be from -0.293 to 3.1"),
        (lambda: GasAboveTc(1.1, 1, dimension=2), ValueError, "normal at every temperature"),
        (lambda: solve(plane(6, 8)), OutOfRangeError, "too cold: this theory has no superfluid"),
        (lambda: solve(GasAtDensity(0.03, ln_kFa=1, dimension=2)), OutOfRangeError, "ln_kFa = 1 .* is too cold"),
    ],
)
def test_what_makes_no_sense_in_two_dimensions_is_refused_with_the_reason(call, error, words):
    with pytest.raises(error, match=words):
        call()
