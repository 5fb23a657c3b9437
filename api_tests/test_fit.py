"""Fits to synthetic data: the true gas lies between the lattice's, and is solved on its own."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from lwclient import FitWarning, InvalidRequestError
from lwclient.readers import Data

DRAFT = {"accuracy": "draft"}
LAB = {"atom": "6Li", "EF_kHz": 10, "inv_kFa": 0, **DRAFT}
PULSE = {"pulse": "square", "duration": 200}
DETUNINGS, TIMES = np.linspace(-10, 30, 33), np.linspace(0, 4, 21)


@pytest.fixture(scope="module")
def line(client):
    """At T/T_F = 0.546, with the amplitude 3."""
    return 3 * client.solve(T_nK=262, **LAB).evaluate("rf_per_atom", omega=DETUNINGS, **PULSE)


@pytest.fixture(scope="module")
def green(client):
    """At k_F, positive as QMC codes write it."""
    solve = client.solve(T_over_TF=0.53, inv_kFa=-0.24, spectra=False)
    return -solve.evaluate("green_tau", p=solve.k_F, tau=TIMES / 4)


def noisy(x, values, error, seed=0):
    return Data(x, values + error * np.random.default_rng(seed).normal(size=len(x)), np.full(len(x), error))


def write(path, data, header):
    np.savetxt(path, np.transpose([data.x, data.values, data.errors]), delimiter=",", header=header, comments="")


def test_the_command_fits_a_spectrum_in_hz_and_draws_it(run, line):
    data = noisy(1e3 * DETUNINGS, line / 1e3, 1e-5)
    write("rf.csv", data, "detuning (Hz),transfer,error")
    flags = "--atom 6Li --EF-kHz 10 --a-a0 inf --pulse square --duration 200 --accuracy draft --T-nK 300 --json"
    found = json.loads(run("fit", "rf.csv", "--free", "amplitude", *flags.split()).out)
    for name, truth in {"T_nK": 262, "amplitude": 3}.items():
        assert found["parameters"][name]["value"] == approx(truth, abs=3 * found["parameters"][name]["error"])
    assert found["describes_data"] and found["degrees_of_freedom"] == 31 and not found["warnings"]
    assert Path("rf-fit.png").read_bytes().startswith(b"\x89PNG")


def test_data_of_another_shape_are_said_not_to_be_described(client, line):
    with pytest.warns(FitWarning, match="does NOT describe the data"):
        found = client.fit(noisy(DETUNINGS, np.roll(line, 2) / 3, 0.001), T_nK=262, **LAB, **PULSE)
    assert not found.describes_data


GUESSED = LAB | PULSE | {"T_nK": 262}
HELD = GUESSED | {"hold": "temperature"}  # which takes no further solve


def is_near(found, **truth):
    return all(abs(found.parameters[name][0] - it) < 3 * found.parameters[name][1] for name, it in truth.items())


def test_a_saturated_line_is_warned_of_and_a_weak_one_is_not(client, line):
    with pytest.warns(FitWarning, match="too much for linear response"):
        client.fit(noisy(DETUNINGS, -0.5 * np.expm1(-4 * line), 0.03), free="amplitude", **HELD)
    assert not client.fit(noisy(DETUNINGS, 0.045 * line / line.max(), 1e-3), free="amplitude", **HELD).warnings


def test_saturation_a_floor_and_an_absolute_axis_are_fitted_or_given(client, line):
    data = noisy(81 - DETUNINGS / 1e3, 0.01 - 0.5 * np.expm1(-4 * line), 1e-3)
    options = GUESSED | {"unit": "MHz", "reversed": True}
    with pytest.raises(InvalidRequestError, match="If they are absolute"):
        client.fit(data, **options)
    found = client.fit(data, free=["amplitude", "background", "zero", "saturation"], **options)
    assert is_near(found, T_nK=262, zero=81, background=0.01, saturation=0.5) and not found.warnings
    known = client.fit(data, free="amplitude", zero=81, background=0.01, saturation=0.5, **options | HELD)
    assert is_near(known, amplitude=6e-3) and known.describes_data


def test_a_wrong_fermi_energy_is_covered_by_its_uncertainty(client, line):
    data, options = noisy(DETUNINGS, line / 10, 2e-4), GUESSED | {"EF_kHz": 10.6, "free": "amplitude"}
    found = client.fit(data, EF_error_percent=5, **options)
    assert is_near(found, T_nK=262, EF_kHz=10) and found.describes_data and found.degrees_of_freedom == 31


def test_masked_and_missing_points_are_left_out_and_counted(client, line):
    values = np.ma.masked_array(noisy(DETUNINGS, line / 3, 1e-3).values, DETUNINGS == 5)
    values.data[DETUNINGS == 5], values.data[:2] = 9.0, np.nan
    found = client.fit(Data(DETUNINGS, values, np.where(DETUNINGS == 30, np.nan, 1e-3)), **HELD)
    assert found.describes_data and found.degrees_of_freedom == 33 - 4
    assert "3 point(s) are masked" in found.notes[0] and "1 point(s) have no error bar" in found.notes[1]


@pytest.mark.parametrize("shots", [1, 3])
def test_without_error_bars_the_scatter_gives_the_errors(client, line, shots):
    data = noisy(np.tile(DETUNINGS, shots), np.tile(line / 3, shots), 1e-3)
    found = client.fit(Data(data.x, data.values), free="amplitude", **HELD)
    assert found.parameters["amplitude"][1] == approx(1e-3 / np.linalg.norm(line / 3) / np.sqrt(shots), rel=0.3)
    assert is_near(found, amplitude=1) and found.describes_data and "no error bars" in found.summary()["notes"][-1]


def test_without_error_bars_another_shape_is_still_noticed(client, line):
    with pytest.warns(FitWarning, match="run in waves"):
        assert not client.fit(
            Data(DETUNINGS, noisy(DETUNINGS, np.roll(line, 1) / 3, 1e-3).values), **HELD
        ).describes_data


@pytest.mark.parametrize("pulse", ["square", "blackman", "gaussian"])
def test_the_rabi_frequency_predicts_the_transferred_fraction(client, pulse):
    """First-order perturbation theory: |int dt Omega(t) exp(i delta t)|^2/4, summed over the sharp spectrum."""
    t, edges = np.linspace(-0.6, 0.6, 2400), np.linspace(-30, 150, 1801)  # in ms and kHz
    blackman = 0.42 + 0.5 * np.cos(10 * np.pi * t) + 0.08 * np.cos(20 * np.pi * t)
    shape = {"square": abs(t) < 0.1, "blackman": blackman * (abs(t) < 0.1), "gaussian": 0.5 ** ((t / 0.1) ** 2)}[pulse]
    offsets = np.linspace(0, 200, 2001)
    power = (np.pi * 0.4 * np.trapezoid(shape * np.cos(2 * np.pi * offsets[:, None] * t), t)) ** 2
    weights = 0.1 * client.solve(T_nK=262, **LAB).evaluate("rf_per_atom", omega_edges=edges)
    fraction = np.interp(abs(DETUNINGS[:, None] - edges[1:] + 0.05), offsets, power) @ weights
    options = GUESSED | {"pulse": pulse, "rabi_kHz": 0.4, "hold": "temperature", "free": "amplitude"}
    found = client.fit(noisy(DETUNINGS, fraction, 2e-3 * fraction.max()), **options)
    assert found.parameters["amplitude"][0] == approx(1, abs=0.01) and found.describes_data


def test_a_far_tail_gives_the_contact_of_tans_law(client):
    """For one atom, I = C/(N k_F) omega^(-3/2)/(sqrt(2) pi^2) in Fermi units."""
    omega = np.array([2.0, 150, 200, 300])
    tail = 2.5 / (np.sqrt(2) * np.pi**2) * omega**-1.5
    data = Data(omega, tail * [1, 1.01, 0.99, 1], 0.01 * tail)
    found = client.fit(data, signal="rf_tail", amplitude=1, unit="E_F", T_nK=262, **LAB)
    assert found.parameters["contact_over_NkF"] == approx((2.5, 0.025 / np.sqrt(3)), rel=0.03)


def test_a_superfluid_just_below_the_jump_is_found_from_above_it(client):
    solve = client.solve(T_over_TF=0.148, inv_kFa=0, phase="any", spectra=False)
    data = noisy(TIMES, solve.evaluate("green_tau", p=solve.k_F, tau=TIMES / 4), 1e-3)
    T, error = client.fit(data, phase="any", T_over_TF=0.16, inv_kFa=0, beta=4, p_over_kF=1, **DRAFT).parameters[
        "T_over_TF"
    ]
    assert approx(0.148, abs=3 * error) == T


@pytest.mark.parametrize("phase", ["any", "superfluid"])
def test_a_superfluid_is_found_without_a_guess(client, phase):
    solve = client.solve(T_over_TF=0.13, inv_kFa=0, phase="any", spectra=False, **DRAFT)
    data = noisy(TIMES, solve.evaluate("green_tau", p=solve.k_F, tau=TIMES / 4), 1e-3)
    found = client.fit(data, phase=phase, inv_kFa=0, beta=4, p_over_kF=1, **DRAFT)
    T, error = found.parameters["T_over_TF"]
    assert approx(0.13, abs=3 * error) == T


def test_the_prior_of_a_fit_gives_the_fitted_green_function(run, green):
    write("green.dat", noisy(TIMES, green, 3e-4), "tau,G,dG")
    flags = ["--inv-kFa", "-0.24", "--p-over-kF", "1", "--beta", "4", "--prior", "alps", "--prior-output", "model.dat"]
    assert "the theory describes the data" in run("fit", "green.dat", *flags).out
    omega, model = np.loadtxt("model.dat", unpack=True)
    assert np.trapezoid(model / (2 * np.cosh(2 * omega)), omega) == approx(green[10], abs=1e-3)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"inv_kFa": 0, "unit": "kHz"}, "needs lab units"),
        ({"inv_kFa": 0, "unit": "rad/s"}, "without 2 pi"),
        ({}, "needs inv_kFa"),
        ({"inv_kFa": 0, "p_over_kF": 1}, "needs beta"),
        ({"inv_kFa": 0, "p_over_kF": 1, "beta": 2}, "from 0 to beta"),
        ({"inv_kFa": 0, "beta_mu": 1}, "takes no beta_mu"),
        ({"inv_kFa": 0, "covariance": np.eye(21)}, "diagonal"),
        ({"inv_kFa": 0, "covariance": "green.cov"}, "arrays of numbers"),
        ({"inv_kFa": 0, "hold": "temperature"}, "held must be given"),
        ({"inv_kFa": 0, "free": "centre"}, "not 'centre'"),
        ({"inv_kFa": 0, "zero": "x"}, "zero must be a finite number"),
        ({"inv_kFa": 0, "rabi_kHz": 1}, "needs the pulse"),
        ({"inv_kFa": 0, "signal": "rf_tail"}, "needs the size of the signal"),
        ({"inv_kFa": 0, "signal": "axial_density"}, "needs the trap's frequencies"),
    ],
)
def test_a_fit_that_lacks_something_says_what(client, green, options, words):
    with pytest.raises(InvalidRequestError, match=words):
        client.fit(noisy(TIMES, green, 1e-3), **options)
