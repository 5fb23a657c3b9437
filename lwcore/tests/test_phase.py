"""Gases named by density, and the instability. References: an independent imaginary-time solver, good to 2e-5."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import expit

from lwcore import (
    Gas,
    GasAboveTc,
    GasAtDensity,
    OutOfRangeError,
    SuperfluidError,
    critical_line,
    estimate_gas,
    solve,
)

# inv_a: beta_mu_c, T_c/T_F. Taken at 1/G_pair = -1e-9, which lies up to 1e-3 in mu before the instability itself.
CRITICAL = {
    -2: (6.7718, 0.09721),
    -1: (4.7156, 0.12079),
    0: (2.6578, 0.15049),
    1: (0.3044, 0.18258),
    2: (-3.0302, 0.20404),
}


@pytest.mark.parametrize(
    ("T_over_TF", "inv_kFa", "beta_mu", "contact"),
    [
        (0.25, 1, -3.27066, 0.430852),
        (0.5, 1, -2.00116, 0.403957),
        (1.0, 1, -1.71437, 0.343491),
        (0.25, -1, 2.70576, 0.019783),
        (1.0, -1, -0.31157, 0.020626),
        (0.25, 0, 1.46707, 0.088687),
    ],
)
def test_mu_at_a_given_density(T_over_TF, inv_kFa, beta_mu, contact):
    result = solve(GasAtDensity(T_over_TF, inv_kFa)).summary()
    assert result["beta_mu"] == pytest.approx([beta_mu] * 2, abs=2e-4)
    assert (result["T_over_TF"], result["contact_over_kF4"]) == pytest.approx((T_over_TF, contact), rel=2e-4)


@pytest.mark.parametrize(
    ("densities", "mus"), [((0.1978498, 0.1392191), (3, 0.5)), ((0.001714314, 0.1473521), (-6, 4))]
)
def test_both_mu_at_a_given_polarization(densities, mus):
    gas = GasAtDensity((3 * np.pi**2 * sum(densities)) ** (-2 / 3), 0, (densities[0] - densities[1]) / sum(densities))
    assert solve(gas).gas.mus == pytest.approx(mus, abs=5e-4)


def test_the_critical_line():
    line = {point["inv_a"]: point for point in critical_line()}
    for inv_a, (beta_mu_c, Tc_over_TF) in CRITICAL.items():
        assert line[inv_a]["beta_mu_c"] == pytest.approx(beta_mu_c, rel=5e-4, abs=5e-4)
        assert line[inv_a]["Tc_over_TF"] == pytest.approx(Tc_over_TF, rel=5e-4)


def test_a_gas_named_by_its_distance_from_tc():
    result = solve(GasAboveTc(1.1, 0.42730), "draft").summary()
    assert (result["Tc_over_TF"], result["T_over_TF"]) == pytest.approx((0.18258, 1.1 * 0.18258), rel=5e-4)


@pytest.mark.parametrize("beta_mu", [2.66, 10.0])
def test_past_the_instability_the_error_names_the_critical_mu(beta_mu):
    with pytest.raises(SuperfluidError, match=r"2\.658") as caught:
        solve(Gas(beta_mu), max_iterations=30)
    assert caught.value.code == "superfluid"
    assert caught.value.details == {"beta_mu_c": pytest.approx(2.6578, abs=5e-4)}


@pytest.mark.parametrize("gas", [GasAtDensity(0.1), GasAboveTc(0.9)])
def test_below_tc_the_error_names_tc(gas):
    with pytest.raises(SuperfluidError) as caught:
        solve(gas)
    assert caught.value.details == {"Tc_over_TF": pytest.approx(0.15049, rel=5e-4)}


def test_a_polarized_gas_is_normal_up_to_its_reported_critical_mean():
    with pytest.raises(SuperfluidError) as caught:
        solve(Gas((8.0, 3.0)))
    mean = caught.value.beta_mu_c - 0.02
    solution = solve(Gas((mean + 2.5, mean - 2.5)))
    assert solution.certificate["met"]
    assert -2e-5 < solution.thouless < 0


def test_the_t_matrix_notices_an_instability_at_finite_pair_momentum():
    up, down = 10.0, 2.0

    def pauli(e):  # 1/G_pair(0, 0) of bare fermions, less the coupling; e = p^2
        return np.sqrt(e) * ((1 - expit(up - e) - expit(down - e)) / (2 * e - up - down) - 1 / (2 * e)) / (4 * np.pi**2)

    at_rest = quad(pauli, 0, 60, points=[down, 6, up])[0] + quad(pauli, 60, np.inf)[0]
    inv_a = -8 * np.pi * at_rest - 0.02  # so pairs at rest are just stable
    with pytest.raises(SuperfluidError):
        solve(Gas((up, down), inv_a), theory="t_matrix")


@pytest.mark.parametrize(
    ("gas", "theory", "cause"),
    [
        (GasAtDensity(0.03, 0, 0.9), "luttinger_ward", "beta_mu"),
        (GasAboveTc(1.01, 3.0), "luttinger_ward", "inv_kFa = 3"),
        (GasAboveTc(2.0), "virial", "no T_c"),
    ],
)
def test_a_gas_outside_the_range_says_why(gas, theory, cause):
    with pytest.raises(OutOfRangeError, match=cause):
        solve(gas, "draft", theory=theory)


def test_the_estimate_of_mu_is_near_enough_to_choose_a_seed():
    assert estimate_gas(GasAtDensity(0.25, 1)).beta_mu == pytest.approx(-3.27, abs=0.5)
    assert estimate_gas(GasAboveTc(0.01, 500, 0.999)).inv_a == 6
