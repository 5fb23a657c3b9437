"""The superfluid's thermodynamics, its branches, and its refusals."""

import numpy as np
import pytest

from lwcore import (
    Gas,
    GasAboveTc,
    GasAtDensity,
    NoSuperfluidError,
    OutOfRangeError,
    SuperfluidError,
    TheoryWarning,
    solve,
)
from lwcore.phases.superfluid.fold import fold_at
from lwcore.phases.superfluid.imaginary.state import PairedState


def superfluid(gas, **options):
    return solve(gas, phase="superfluid", spectra=False, **options)


# Haussmann, Rantner, Cerrito and Zwerger, PRA 75, 023610, at unitarity: T/T_F, mu/E_F and C/k_F^4.
@pytest.mark.parametrize(
    ("T_over_TF", "mu", "contact"),
    [
        (0.04, 0.358122, 0.102064),
        (0.06, 0.358892, 0.101872),
        (0.08, 0.360249, 0.101516),
        (0.10, 0.362649, 0.100825),
        (0.12, 0.366756, 0.0995679),
        (0.14, 0.373817, 0.0973937),
        (0.15, 0.379599, 0.0957076),
    ],
)
def test_the_published_table_is_met(T_over_TF, mu, contact):
    result = solve(GasAtDensity(T_over_TF), phase="any", spectra=False).summary()
    assert (result["phase"], result["certificate"]["met"]) == ("superfluid", True)
    assert result["T_over_TF"] == pytest.approx(T_over_TF, rel=1e-4)
    assert (result["mu_over_EF"][0], result["contact_over_kF4"]) == pytest.approx((mu, contact), rel=1e-3)


# From an independent solver in imaginary time, good to 2e-5; its entropy to 2%.
@pytest.mark.parametrize(
    ("gas", "gap", "T_over_TF", "contact", "pressure", "entropy"),
    [
        (Gas(9, -2), 3.619651, 0.06761309, 9.558427, 6.338549, 0.1729855),
        (Gas(1.5, 1), 6.944168, 0.08568013, 21.90586, 1.342969, 0.02892783),
    ],
)
def test_both_sides_of_the_crossover_meet_an_independent_solver(gas, gap, T_over_TF, contact, pressure, entropy):
    s = superfluid(gas)
    found = s.gap, s.T_over_TF, s.contact, s.thermodynamics.pressure
    assert found == pytest.approx((gap, T_over_TF, contact, pressure), rel=1e-4)
    assert s.thermodynamics.entropy == pytest.approx(entropy, rel=0.02)
    assert (s.gas, s.thouless, s.other_phase) == (gas, 0, None)
    assert s.occupation([200.0])[0] * 200**4 == pytest.approx(s.contact, rel=2e-3)
    assert s.anomalous_green_tau([200.0], [0, 1])[0] * 2 * 200**2 == pytest.approx([-s.gap, s.gap], rel=2e-3)


def test_a_condensate_of_molecules_has_their_contact_and_warns_of_its_pressure():
    with pytest.warns(TheoryWarning, match="Do not use this superfluid's pressure"):
        s = superfluid(GasAboveTc(0.6, 1.8), accuracy="draft")
    assert s.T_over_TF == pytest.approx(0.6 * s.Tc_over_TF, rel=1e-3)
    assert s.contact == pytest.approx(4 * np.pi * s.density * s.gas.inv_a, rel=0.03)


def test_between_the_fold_and_the_instability_each_phase_names_the_other():
    normal, paired = (solve(Gas(2.5), phase=phase, spectra=False) for phase in ("any", "superfluid"))
    assert (normal.phase, normal.gap, normal.other_phase) == ("normal", 0, "superfluid")
    assert paired.other_phase == "normal"
    assert all("first order" in " ".join(each.certificate["notes"]) for each in (normal, paired))
    # On the middle branch the gap falls as mu rises.
    assert superfluid(Gas(2.51), accuracy="draft").gap > paired.gap


@pytest.mark.filterwarnings("ignore:Do not use this superfluid")
def test_the_superfluid_begins_at_the_fold():
    assert superfluid(Gas(2.449), accuracy="draft").gap > 1.48
    for gas in (Gas(2.444), Gas(-3), GasAtDensity(0.17)):
        with pytest.raises(NoSuperfluidError, match=r"there is no such superfluid.*(2\.447|0\.1603)"):
            superfluid(gas, accuracy="draft")


def test_the_table_of_the_fold_meets_an_independent_solver():
    folds = [fold_at(inv_a) for inv_a in range(-3, 4)]
    assert [it.mu for it in folds] == pytest.approx([8.90, 6.70, 4.58, 2.4466, 0.02, -3.37, -8.52], abs=6e-3)
    assert [it.critical_mu for it in folds] == pytest.approx([8.94, 6.77, 4.72, 2.6581, 0.30, -3.03, -8.26], abs=6e-3)


def test_the_broken_slope_of_the_pressure_is_stated():
    below, above = superfluid(Gas(2.68)), superfluid(Gas(2.72))
    slope = (above.thermodynamics.pressure - below.thermodynamics.pressure) / 0.04
    assert slope / np.mean([below.density, above.density]) == pytest.approx(0.89, abs=0.01)
    assert (below.certificate["dP_dmu_over_n"] + above.certificate["dP_dmu_over_n"]) / 2 == pytest.approx(
        0.89, abs=0.01
    )


def test_a_request_without_a_phase_is_refused_and_told_what_to_ask():
    with pytest.raises(SuperfluidError, match='"phase": "superfluid" or "any"') as caught:
        solve(Gas(5), "draft")
    assert caught.value.beta_mu_c == pytest.approx(2.658, abs=2e-3)


@pytest.mark.parametrize(
    ("gas", "theory", "reason"),
    [
        (Gas(3, 1, 2), "luttinger_ward", "three dimensions only"),
        (Gas(5), "t_matrix", "luttinger_ward only"),
    ],
)
def test_what_the_theory_does_not_cover_is_refused_with_the_reason(gas, theory, reason):
    with pytest.raises(ValueError, match=reason):
        superfluid(gas, theory=theory)


def test_a_cold_polarized_normal_gas_says_that_it_may_separate():
    cold = solve(Gas((12, -6)), "draft", phase="any", spectra=False)
    assert "may separate" in cold.certificate["notes"][0]


def test_a_superfluid_past_the_range_of_mu_is_refused():
    with pytest.raises(OutOfRangeError, match="too cold"):
        superfluid(GasAtDensity(0.02, -1.2), accuracy="draft")


def test_a_superfluid_is_no_seed_and_takes_none():
    paired = superfluid(Gas(2.7), accuracy="draft")
    normal = solve(Gas(2.5), "draft", paired, spectra=False)
    assert not normal.warm_started
    assert normal.T_over_TF == pytest.approx(0.1601, abs=1e-4)
    assert superfluid(Gas(2.7), accuracy="draft", start=normal).gap == paired.gap


@pytest.mark.parametrize(("mu", "delta", "shape", "reach"), [(3, 3, (132, 87), 1.0), (9, 11.5, (132, 123), 2**0.75)])
def test_the_nodes_of_a_stored_superfluid_stay_where_they_are(mu, delta, shape, reach):
    """They are part of the stored format: moving them needs a migration."""
    state = PairedState.bare(mu, delta)
    edges = [
        0,
        0.012,
        0.045,
        0.15,
        *np.linspace(0.45, 1 + 15.6**0.5, 10),
        7.3186,
        10.8211,
        16,
        32,
        56,
        110,
        260,
        700,
        2000,
    ]
    assert state.momenta.panels.edges == pytest.approx(reach * np.array(edges), rel=1e-4)
    assert (state.sigma[0].shape, state.sigma_12.shape) == (shape, (shape[0], shape[1] // 2 + 1))
    assert state.basis.tau == pytest.approx(1 / (1 + np.exp(np.linspace(18, -18, shape[1]))))
