"""The polarized superfluid: reference values, its symmetries, where it ends, and its spectra."""

import pickle

import numpy as np
import pytest
from pytest import approx

from lwcore import Gas, GasAtDensity, NoSuperfluidError, PhaseSeparatedError, Solution, solve

EVERYWHERE = np.sinh(np.linspace(-14, 14, 2001))


def superfluid(gas, accuracy="draft", spectra=False):
    return solve(gas, accuracy, phase="superfluid", spectra=spectra)


@pytest.fixture(scope="module")
def polarized():
    return superfluid(Gas((7.5, 0.5)), "standard", spectra=True)


def test_it_meets_an_independent_solution_of_the_same_equations(polarized):
    """From a dense solver with other momenta and times, whose two resolutions agree to 4e-5."""
    found = polarized.gap, polarized.contact, *polarized.densities, polarized.thermodynamics.pressure
    assert found == approx((4.011243, 10.84873, 0.6526367, 0.5268982, 2.180935), rel=1e-4)
    assert polarized.certificate["met"] and polarized.certificate["n_rises_with_mu"]
    assert any("separates into phases sooner" in note for note in polarized.certificate["notes"])


def test_its_density_names_the_same_gas_with_the_spins_swapped(polarized):
    swapped = superfluid(GasAtDensity(polarized.T_over_TF, 0, -polarized.polarization))
    assert swapped.gas.mus == approx((0.5, 7.5), abs=0.01)
    n = np.array([0, 1, -2])
    expected = polarized.anomalous_green_matsubara(2.0, n)
    assert swapped.anomalous_green_matsubara(2.0, n) == approx(expected.conj(), rel=3e-3)
    assert abs(expected.imag).min() > 0.05 * abs(expected).min()


def test_both_spins_have_the_tail_of_the_contact(polarized):
    for spin in ("up", "down"):
        assert polarized.occupation(60.0, spin) * 60.0**4 == approx(polarized.contact, rel=0.01)


def test_a_weak_field_shifts_the_balanced_spectra_rigidly():
    """No quasiparticle is excited, so the field only moves the zero of the frequencies."""
    balanced, shifted = (superfluid(Gas(mus), spectra=True) for mus in (7.0, (8.5, 5.5)))
    p, omega = [0.0, 3.0], np.linspace(-60, 60, 41)
    for name, field, spin in (
        ("self_energy", 1.5, ["up"]),
        ("self_energy", -1.5, ["down"]),
        ("anomalous_self_energy", 1.5, []),
    ):
        want, got = getattr(balanced, name)(p, omega + field), getattr(shifted, name)(p, omega, *spin)
        assert abs(got - want).max() < 0.04 * abs(balanced.self_energy(p, omega)).max()
    own = balanced.quasiparticles(p)
    for spin, field in (("up", 1.5), ("down", -1.5)):
        found = shifted.quasiparticles(p, spin)
        assert found["energy"] == approx(own["energy"] - field, abs=0.05)
        assert found["mirrored_weight"] == approx(own["mirrored_weight"], abs=0.01)
    assert shifted.least_quasiparticle[0] == approx(balanced.least_quasiparticle[0] - 1.5, abs=0.05)


def test_the_spectra_obey_their_sum_rules(polarized):
    omega, widths = (EVERYWHERE[1:] + EVERYWHERE[:-1]) / 2, np.diff(EVERYWHERE)
    anomalous = polarized.anomalous_spectral(2.5, omega_edges=EVERYWHERE)[0] * widths
    assert anomalous.sum() == approx(0, abs=1e-3)
    assert anomalous @ omega == approx(polarized.gap, rel=0.01)
    for spin, density in zip(("up", "down"), polarized.densities, strict=True):
        assert polarized.rf_ejection(omega_edges=EVERYWHERE, spin=spin) @ widths == approx(density, rel=3e-3)


def test_it_is_stored_and_pickled_whole(polarized):
    arrays, attrs = polarized.state()
    assert "time_sigma_12" not in arrays  # under which a reader of balanced superfluids would take it for one
    p, omega = [0.5, 20.0], np.linspace(-500, 500, 51)
    for copy in (Solution.from_state(arrays, attrs), pickle.loads(pickle.dumps(polarized))):
        for spin in ("up", "down"):
            assert np.array_equal(copy.self_energy(p, omega, spin), polarized.self_energy(p, omega, spin))
            assert np.array_equal(copy.occupation(p, spin), polarized.occupation(p, spin))
            assert np.array_equal(copy.dos([-3.0, 9.0], spin), polarized.dos([-3.0, 9.0], spin))
        assert np.array_equal(copy.anomalous_green_tau(p, [0.2, 0.9]), polarized.anomalous_green_tau(p, [0.2, 0.9]))


def test_where_no_uniform_gas_is_stable_the_message_says_where_the_superfluid_ended():
    """The dense solver finds none at beta mu = 13 from beta h = 14.62 to 14.73, and last one of T/T_F = 0.028."""
    with pytest.raises(PhaseSeparatedError, match=r"superfluid ends near .* T/T_F = 0\.028") as caught:
        superfluid(Gas((27.68, -1.68)))
    assert caught.value.code == "phase_separated"


def test_past_the_end_of_a_warm_branch_the_gas_is_normal():
    """At beta mu = 4 the dense solver's branch reaches beta h = 4.41."""
    with pytest.raises(NoSuperfluidError, match="is normal"):
        superfluid(Gas((8.5, -0.5)))
