import json
import math
import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad, simpson
from scipy.optimize import brentq

from lwcore import Cloud, Gas, GasAtDensity, NoSuperfluidError, OutOfRangeError, SuperfluidError, cloud, solve
from lwcore.kinds.trap import rf
from lwcore.kinds.trap.ladder import Ladder
from lwcore.kinds.trap.line import Line
from lwcore.kinds.trap.profile import Layer, Profile
from lwcore.numerics.quadrature import panel_rule

SUMS = 1e-3
MOMENTA = panel_rule(np.append(np.linspace(0, 8, 17), np.geomspace(10, 1e4, 20)), 6)


@pytest.fixture(scope="module")
def unitary():
    return cloud(GasAtDensity(0.25))


def fermi_integral(order, mu):
    return quad(lambda e: e ** (order - 1) / (math.exp(e - mu) + 1), 0, max(mu, 0) + 50)[0] / math.gamma(order)


def atoms(solved, spin):
    """Over all atoms. With r in R_F, the ideal cloud at T = 0 has n = (k_F^3/3 pi^2) (1 - r^2)^(3/2), or its like."""
    r, d = np.linspace(0, 1.5 * solved.stored_axes["r"][-1], 4001), solved.dimension
    whole = solved.k_F**d / {3: 24, 2: 4}[d]
    return simpson({3: 4, 2: 2}[d] * np.pi * r ** (d - 1) * solved.density(r, spin), x=r) / whole


@pytest.mark.parametrize(("dimension", "inv_kFa"), [(3, 0.0), (2, 0.2)])
def test_one_spin_alone_is_the_ideal_cloud(dimension, inv_kFa):
    d, T = dimension, 0.5
    solved = cloud(GasAtDensity(T, inv_kFa, 0.999999, d), spectra=False)
    found = solved.summary()
    mu = brentq(lambda mu: fermi_integral(d, mu) * math.factorial(d) * T**d - 2, -10, 10)
    energy = d * fermi_integral(d + 1, mu) / fermi_integral(d, mu)
    assert found["certificate"]["met"]
    assert found["beta_mu"][0] == pytest.approx(mu, abs=SUMS)
    assert found["energy_over_NEF"] == pytest.approx(energy * T, rel=SUMS)
    assert found["entropy_per_particle"] == pytest.approx((1 + 1 / d) * energy - mu, rel=SUMS)

    r = np.array([0, 0.4, 0.9, 1.3])
    for k, name in enumerate(["density", "column_density", "axial_density"][:d]):
        shape = [fermi_integral((d + k) / 2, mu - each**2 / T) for each in r]
        expected = np.array(shape) * (4 * np.pi) ** (-d / 2) * (np.pi * T) ** (k / 2)
        assert getattr(solved, name)(r) == pytest.approx(expected, rel=SUMS)
    shape = [fermi_integral(d / 2, mu - each**2 / T) for each in r]
    expected = np.array(shape) * (4 * np.pi) ** (d / 2) / fermi_integral(d, mu)
    assert solved.occupation(r / math.sqrt(T)) == pytest.approx(expected, rel=SUMS)


@pytest.mark.parametrize("gas", [GasAtDensity(0.5, 0.8, 0.3), GasAtDensity(0.3, ln_kFa=0.5, dimension=2)])
def test_a_normal_cloud_obeys_the_virial_theorem_and_holds_its_atoms(gas):
    solved = cloud(gas, spectra=False)
    found = solved.summary()
    # E = 2 V - C/(8 pi m a) in three dimensions, and E = 2 V - C/(4 pi m) in two.
    anomaly = found["contact_over_NkF"] * (gas.inv_kFa / (4 * np.pi) if gas.dimension == 3 else 1 / (2 * np.pi))
    assert found["certificate"]["met"]
    assert found["energy_over_NEF"] + anomaly == pytest.approx(2 * found["potential_energy_over_NEF"], rel=SUMS)
    shares = [(1 + gas.polarization) / 2, (1 - gas.polarization) / 2]
    assert [atoms(solved, "up"), atoms(solved, "down")] == pytest.approx(shares, rel=SUMS)


def test_rf_and_momenta_of_one_atom_sum_to_one_and_fall_with_the_contact(unitary):
    contact = 2 * unitary.summary()["contact_over_NkF"] * unitary.k_F  # for an atom of one spin
    edges = np.concatenate([[-1e9], np.linspace(-20, 20, 4001), [1e9]])
    assert unitary.certificate["met"]
    assert unitary.rf_ejection(omega_edges=edges) @ np.diff(edges) == pytest.approx(1, abs=SUMS)
    omega = np.array([1e4, 1e8])
    assert unitary.rf_ejection(omega) == pytest.approx(contact * omega**-1.5 / (4 * np.pi**2 * 0.5**0.5), rel=3e-3)
    p, widths = MOMENTA
    assert unitary.occupation(p) @ (widths * p**2) / (2 * np.pi**2) == pytest.approx(1, abs=SUMS)
    assert unitary.occupation(300.0)[0] == pytest.approx(contact / 300**4, rel=SUMS)


def test_the_cloud_is_the_plain_sum_of_uniform_gases(unitary):
    x, widths = panel_rule(np.array([0, 1.7, 3.6]), 7)
    omega, p, total = np.array([-3.0, 3, 20]), np.array([0.0, 1.5, 4]), 0
    for depth, volume in zip(x**2, 4 * np.pi * x**2 * widths, strict=True):
        shell = solve(Gas(unitary.beta_mu[0] - depth), "standard" if depth < 4 else "draft")
        numbers = [shell.density, shell.contact, shell.thermodynamics.entropy]
        total = total + volume * np.concatenate([numbers, shell.rf_ejection(omega), shell.occupation(p)])
    number, contact, entropy = total[:3]
    found = unitary.summary()
    assert (24 * number) ** (-1 / 3) == pytest.approx(0.25, rel=SUMS)
    assert found["contact_over_NkF"] == pytest.approx(contact / number / 2, rel=SUMS)
    assert found["entropy_per_particle"] == pytest.approx(entropy / number, rel=SUMS)
    assert unitary.rf_ejection(omega) == pytest.approx(2 * total[3:6] / number, rel=3e-3)
    assert unitary.occupation(p) == pytest.approx(2 * total[6:] / number, rel=SUMS)


def test_narrow_lines_that_move_with_the_density_sum_to_no_comb():
    def lorentzian(omega, mu):
        return np.arctan((omega - np.exp(mu)) / (0.05 * np.exp(mu))) / np.pi

    mus, edges = np.linspace(-9, 0, 7), 1e-6 * np.sinh(np.arange(-19, 26, 0.004))
    ladder = Ladder(mus)
    profile = Profile(2, 0.0, (Layer(ladder, np.tile(mus[:, None], 5)),))
    frame, _ = rf.best_frame(ladder, [Line(edges, np.diff(lorentzian(edges, mu)), 1.0) for mu in mus], np.ones(6))
    cells, mu = np.linspace(0.01, 1.3, 130), np.linspace(-20, 0, 20001)[:, None]
    expected = simpson(np.exp(mu) * np.diff(lorentzian(cells, mu)), x=mu, axis=0)
    assert rf.summed(profile, 0, [(ladder, frame)]).between(cells) == pytest.approx(expected, rel=5e-3)


def test_at_unitarity_the_centre_turns_superfluid_at_0_207():
    with pytest.raises(SuperfluidError, match=r'0\.207.*"phase": "any"') as error:
        cloud(GasAtDensity(0.206), spectra=False)
    assert error.value.Tc_over_TF == pytest.approx(0.207, abs=5e-4)
    assert cloud(GasAtDensity(0.208), spectra=False, phase="any").phase == "normal"


def test_a_core_begins_with_the_jump_of_the_uniform_gas_and_holds_its_atoms():
    solved = cloud(GasAtDensity(0.17), spectra=False, phase="any")
    found = solved.summary()
    assert (found["phase"], found["certificate"]["met"]) == ("superfluid", True)
    assert found["beta_mu"][0] - found["core_radius"] ** 2 / 0.17 == pytest.approx(2.6581, abs=2e-4)
    inside, outside = solved.density(found["core_radius"] + np.array([-1e-6, 1e-6]))
    assert inside / outside == pytest.approx(1.11, abs=0.01)
    assert atoms(solved, "up") == pytest.approx(0.5, rel=SUMS)
    centre = solve(Gas(found["beta_mu"][0]), phase="superfluid", spectra=False)
    assert [solved.density(0)[0], solved.gap] == pytest.approx([centre.densities[0], centre.gap], rel=SUMS)
    r = np.linspace(0, 2, 40001)
    assert solved.column_density(0)[0] == pytest.approx(2 * simpson(solved.density(r), x=r), rel=1e-4)


def test_a_cloud_comes_back_from_its_state_and_from_a_pickle(unitary):
    arrays, attrs = unitary.state()
    for copy in (Cloud.from_state(arrays, json.loads(json.dumps(attrs))), pickle.loads(pickle.dumps(unitary))):
        assert copy.summary() == json.loads(json.dumps(unitary.summary(), allow_nan=False))
        for name in Cloud.quantities:
            assert np.array_equal(getattr(copy, name)([0.5, 1.0]), getattr(unitary, name)([0.5, 1.0]))


@pytest.mark.parametrize(
    ("gas", "options", "error", "words"),
    [
        (Gas(0.0), {}, ValueError, "T_over_TF"),
        (GasAtDensity(0.1), {"phase": "superfluid", "theory": "t_matrix"}, ValueError, "luttinger_ward only"),
        (GasAtDensity(3.0), {"phase": "superfluid"}, NoSuperfluidError, "normal even at its centre"),
        (GasAtDensity(1e7), {}, OutOfRangeError, "less hot"),
    ],
)
def test_what_has_no_cloud_is_refused_with_the_reason(gas, options, error, words):
    with pytest.raises(error, match=words):
        cloud(gas, spectra=False, **options)


def test_the_manual_names_every_quantity_and_every_stored_array(unitary):
    page = (Path(__file__).parents[2] / "docs" / "trap.md").read_text(encoding="utf-8")
    assert [name for name in (*Cloud.quantities, *unitary.state()[0]) if f"`{name}`" not in page] == []
