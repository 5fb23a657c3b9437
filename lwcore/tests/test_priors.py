"""Priors from real solutions, against the imaginary-time solution, which they do not read."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

from lwcore import default_model

TIMES = np.array([1 / 64, 0.2, 0.5, 0.8, 63 / 64])  # over beta
MESH = {"min": -8, "max": 8, "points": 801}


def green_of(model, times):
    beta = model.provenance["beta"]
    kernel = np.exp(-beta * times[:, None] * model.omega - np.logaddexp(0, -beta * model.omega))
    return np.trapezoid(kernel * model.model, model.omega)


def green_in_fermi_units(solution, channel, times, spin="up"):
    k_F = solution.k_F
    if channel == "dos":
        return -solution.local_green_tau(times, spin) / k_F**3
    return (
        -solution.pair_green_tau(k_F, times)[0] / k_F if channel == "pair" else -solution.green_tau(k_F, times, spin)[0]
    )


@pytest.mark.parametrize("channel", ["fermion", "pair", "dos"])
@pytest.mark.parametrize("gas", [(2.5, 0.0), (-5.0, 0.0), (-3.5, 2.0), ((4.0, -6.0), 0.0), (-40.0, -9.0)])
def test_in_a_chosen_window_a_prior_in_fermi_units_gives_back_every_time_slice(solved, gas, channel):
    solution = solved(*gas)
    model = default_model(solution, channel=channel, p_over_kF=1, spin="down", units="fermi", floor=0.0)
    assert green_of(model, TIMES) == pytest.approx(green_in_fermi_units(solution, channel, TIMES, "down"), rel=0.015)
    assert model.tau_min <= solution.k_F**2 / 64 and model.warnings == []


@pytest.mark.parametrize(
    ("channel", "energy", "volume"), [("fermion", -1, 0), ("pair", 1, 1), ("dos", -1, -1), ("self_energy", 1, 0)]
)
def test_other_units_scale_a_prior_by_its_dimension(solved, channel, energy, volume):
    omega, request = np.linspace(-3, 5, 41), {"channel": channel, "p_over_kF": 0.5}
    fermi = default_model(solved(2.5), units="fermi", beta=5, omega=omega, **request)
    request = {"channel": channel, "p": 1.5, "fermi_energy": 7, "fermi_momentum": 3}
    other = default_model(solved(2.5), beta=5 / 7, omega=7 * omega, **request)
    assert other.model == pytest.approx(fermi.model * 7.0**energy / 27.0**volume, rel=1e-6)


def test_a_lattice_is_the_gas_of_its_density_and_of_the_mass_at_the_bottom_of_its_band(solved):
    k_F, request = (3 * np.pi**2 * 0.03) ** (1 / 3), {"channel": "dos", "beta": 4, "omega": np.linspace(-3, 5, 41)}
    lattice = default_model(solved(2.5), hopping=2, spacing=0.5, filling=0.03, **request)
    gas = default_model(solved(2.5), fermi_energy=2 * k_F**2, fermi_momentum=k_F / 0.5, **request)
    assert lattice.model == pytest.approx(gas.model, rel=1e-6)
    assert "band" in default_model(solved(2.5), hopping=1, filling=0.5, **request).warnings[-1]


def test_the_datas_beta_does_not_stretch_the_prior_of_another_gas(solved):
    own, theirs = (
        default_model(solved(1.5), "alps", p=1, units="fermi", beta=beta, omega=MESH) for beta in (None, 6.245)
    )
    assert np.array_equal(own.model, theirs.model) and "BETA=6.245," in theirs.usage


@pytest.mark.parametrize(("channel", "power"), [("fermion", 0), ("pair", 1), ("dos", 3)])
def test_beta_alone_leaves_volumes_thermal_and_says_so(solved, channel, power):
    solution, request = solved(2.5), {"channel": channel, "p_over_kF": 1, "omega": MESH}
    alone = default_model(solution, beta=solution.k_F**2, **request)
    fermi = default_model(solution, units="fermi", **request)
    assert alone.model == pytest.approx(fermi.model * solution.k_F**power, rel=1e-6)
    assert ["volume" in "".join(it.warnings) for it in (alone, fermi)] == [power > 0, False]


def test_a_window_that_holds_the_middle_time_but_not_the_first_says_so(solved):
    model = default_model(solved(2.5), channel="dos", units="fermi", omega=MESH)
    times = np.array([1 / 64, model.tau_min / model.provenance["beta"]])
    lost = 1 - green_of(model, times) / green_in_fermi_units(solved(2.5), "dos", times)
    assert model.weight_outside < 1e-9 and lost == pytest.approx([0.65, 1e-3], abs=1e-3, rel=0.02)
    assert "loses 65% of the local G(tau) at the first of 64" in model.warnings[0]


def test_the_self_energy_prior_gives_back_sigma_on_the_matsubara_axis(solved):
    solution, n = solved(2.5), np.array([0, 1, 4])
    z, p = 1j * np.pi * (2 * n + 1), solution.k_F
    sigma = z + 2.5 - p**2 - 1 / solution.green_matsubara(p, n)[0]
    omega = np.sinh(np.linspace(-12, 12, 3001))
    model = default_model(solution, channel="self_energy", p=p, omega=omega, floor=0.0).model
    assert np.trapezoid(model / (z[:, None] - omega), omega).imag == pytest.approx(sigma.imag, rel=2e-3)


@pytest.mark.parametrize(
    ("format", "printed"), [("alps", r"NORM=(\S+),"), ("acflow", r"norm, (\S+),"), ("omegamaxent", r"norm is (\S+),")]
)
def test_a_code_that_renormalises_is_told_the_integral_of_the_file(solved, format, printed):
    model = default_model(solved(2.5), format, channel="pair", p=1, units="fermi")
    omega, values = np.loadtxt(model.text.splitlines(), unpack=True)
    assert float(re.search(printed, model.usage)[1]) == pytest.approx(np.trapezoid(values, omega), rel=1e-5)


def test_alf_gets_pairs_for_the_channel_that_does_not_rescale_them(solved):
    new = default_model(solved(2.5), "alf", channel="pair", p=1, units="fermi")
    assert green_of(new, TIMES) / np.pi == pytest.approx(green_in_fermi_units(solved(2.5), "pair", TIMES), rel=0.015)
    assert all(words in new.usage for words in ("Channel P ", "Stochastic=.F.", "2.6 or later")) and not new.warnings
    old = default_model(solved(2.5), "alf", channel="pair", p=1, beta=6.245, omega=MESH)
    assert "Channel PP" in old.usage and "--kernel fermionic" in old.warnings[-1]


def test_a_solve_without_spectra_is_told_which_request_has_them(solved):
    with pytest.raises(ValueError, match='"spectra": true'):
        default_model(replace(solved(2.5), propagators=[]), p=1)


@pytest.mark.parametrize("mesh", [None, {"min": -6, "max": 15, "points": 2101}])
@pytest.mark.parametrize(
    ("format", "channel", "quantity"),
    [("ana_cont", "self_energy", "self_energy_matsubara"), ("acflow", "pair", "pair_green_matsubara")],
)
def test_a_prior_gives_back_matsubara_data_once_the_printed_part_is_subtracted(solved, format, channel, quantity, mesh):
    solution, n = solved(1.5), np.arange(64)
    prior = default_model(solution, format, channel=channel, p_over_kF=1, units="fermi", omega=mesh)
    z = 1j * np.pi * (2 * n + (channel != "pair")) * solution.T_over_TF
    c, s, x = (np.array(json.loads(re.search(rf" {it} = (\[.*?\]|[^,]+)", prior.usage)[1])) for it in "csx")
    outside = c + (s * z[:, None] / (z[:, None] - x)).sum(1)
    kernel = (prior.omega + 1e-30 if channel == "pair" else 1) / (z[:, None] - prior.omega - 1e-30)
    data = getattr(solution, quantity)(1, n, units="fermi")[0]
    assert np.trapezoid(kernel * prior.model, prior.omega) == pytest.approx(data - outside, abs=1e-3 * abs(data[0]))
    assert abs(outside[-1]) > 0.03 * abs(data[0]) and prior.outside(z.imag) == pytest.approx(outside)
    assert prior.provenance["matsubara"]["omega_max"] >= z[-1].imag


def test_a_prior_that_cannot_serve_matsubara_data_says_so(solved):
    for format, channel in (("alf", "self_energy"), ("ana_cont", "dos")):
        prior = default_model(solved(1.5), format, channel=channel, p=1, units="fermi")
        assert "Give no Matsubara data" in prior.usage and "freq_" not in prior.usage
        with pytest.raises(ValueError, match="nothing to subtract"):
            prior.outside([1.0])


def test_a_code_whose_result_holds_a_pi_is_said_to(solved):
    prior = default_model(solved(1.5), "alf", p=1, units="fermi")
    assert prior.provenance["norm"] == pytest.approx(np.pi, rel=0.01) and "divide it by pi" in prior.usage
    assert "Divide its result by 2 pi" in default_model(solved(1.5), "omegamaxent", p=1, units="fermi").usage


def test_a_self_energy_that_comes_from_the_tails_and_misses_its_own_matsubara_values_says_so(solved):
    molecules = solved(-9.5, 3.0, "draft")
    slow, fast = (default_model(molecules, channel="self_energy", p=p, units="thermal").warnings for p in (2, 8))
    assert slow == [] and "misses the solve's own Sigma(i omega_n)" in fast[0]
