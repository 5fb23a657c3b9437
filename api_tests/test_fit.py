"""Fits to synthetic data: the true gas lies between the lattice's, and is solved on its own."""

import json
from pathlib import Path

import numpy as np
import pandas
import pytest
from pytest import approx

from lwclient import FitWarning, InvalidRequestError
from lwclient.fitting.estimate import Sample, estimate
from lwclient.fitting.fit import theory_for
from lwclient.fitting.surface import Surface
from lwclient.readers import Data, FileFormatError, read_data
from lwclient.readers.frames import bytes_of

DRAFT = {"accuracy": "draft"}
LAB = {"atom": "6Li", "EF_kHz": 10, "inv_kFa": 0, **DRAFT}
PULSE = {"pulse": "square", "duration": 200}
DETUNINGS, TIMES = np.linspace(-10, 30, 33), np.linspace(0, 4, 21)
SEEDS = 300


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


def assert_covered(theory, samples, amplitude, truth):
    """68.3% and 95.4%, to three standard deviations of so many seeds."""
    surface, pulls = Surface(theory.nodes), []
    for sample in samples:
        found = estimate(surface, sample, np.array(theory.family.starts[0], float), amplitude)
        parameters = theory.family.parameters(found.place, found.errors)
        parameters["amplitude"] = found.amplitude, found.errors[-1]
        pulls.append([abs(parameters[name][0] - value) / parameters[name][1] for name, value in truth.items()])
    assert np.mean(np.array(pulls) < 1, axis=0) == approx(0.683, abs=0.08)
    assert np.mean(np.array(pulls) < 2, axis=0) == approx(0.954, abs=0.036)


def test_the_errors_of_an_rf_fit_cover_the_truth_as_often_as_they_claim(client, line):
    theory = theory_for(client.submit, noisy(DETUNINGS, line, 1), "rf", False, LAB | PULSE | {"T_nK": 240})
    draws = (noisy(DETUNINGS, line, 0.01, seed) for seed in range(SEEDS))
    assert_covered(theory, (Sample(it.values, it.errors) for it in draws), None, {"T_nK": 262, "amplitude": 3})


def test_so_do_those_of_a_correlated_green_function_with_a_free_coupling(client, green):
    options = {"T_over_TF": 0.5, "inv_kFa": -0.2, "beta": 4, "p_over_kF": 1}
    theory = theory_for(client.submit, noisy(TIMES, green, 1e-9), None, True, options)
    factor = np.linalg.cholesky(1e-7 * np.exp(-abs(TIMES[:, None] - TIMES)))
    noise = np.random.default_rng(0).normal(size=(SEEDS, len(TIMES))) @ factor.T
    assert_covered(theory, (Sample(green + it, factor) for it in noise), 1.0, {"T_over_TF": 0.53, "inv_kFa": -0.24})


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
        found = client.fit(noisy(DETUNINGS, np.roll(line, 2), 0.003), amplitude=3, T_nK=262, **LAB, **PULSE)
    assert not found.describes_data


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
    ],
)
def test_a_fit_that_lacks_something_says_what(client, green, options, words):
    with pytest.raises(InvalidRequestError, match=words):
        client.fit(noisy(TIMES, green, 1e-3), **options)


@pytest.mark.parametrize(
    "text",
    [
        "detuning (kHz),signal,error\n-1.5,0.25,0.01\n2,0.5,0.02\n",
        "Run of Monday\n\nDetuning [kHz];Signal;Fehler\n-1,5;0,25;0,01\n2;0,5;0,02\n",
        ",err,signal,δ (kHz)\n0,0.01,0.25,-1.5\n1,0.02,0.5,2\n",
        "# nu/kHz I dI\n -1.5D0 2.5D-1 1D-2\n 2 .5 .02\n",
        "frequency\tsignal\terror\nkHz\t\t\n-1.5\t0.25\t0.01\n2\t0.5\t0.02\n",
    ],
)
def test_data_are_read_however_they_were_saved(text):
    data = read_data(text.encode("utf-16"))
    assert (data.x, data.values, data.errors, data.unit) == ([-1.5, 2], [0.25, 0.5], [0.01, 0.02], "kHz")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1 2\n3 4\n", "three columns"),
        ("1 2 3 4\n5 6 7 8\n", "--columns"),
        ("1,2,0.1\n3,4,0\n", "line 2, column 3.* must be positive"),
        ("1,2,0.1\n3,nan,0.1\n", "line 2, column 2"),
        ("tau,G,variance\n1,2,0.1\n", "not an absolute standard deviation"),
    ],
)
def test_ambiguous_data_are_refused(text, words):
    with pytest.raises(FileFormatError, match=words):
        read_data(text.encode())


def test_a_dataframe_is_read_as_its_file_is():
    shots = pandas.DataFrame({"detuning (kHz)": [1.0, 1.0, 2.0, 2.0], "transfer": [0.1, 0.3, 0.5, 0.9]})
    data = read_data(bytes_of(shots.groupby("detuning (kHz)").agg(["mean", "sem"])))
    assert [*data.x, *data.values, *data.errors] == approx([1, 2, 0.2, 0.7, 0.1, 0.2]) and data.unit == "kHz"
