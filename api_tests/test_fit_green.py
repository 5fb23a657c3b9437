"""Fits to Green's functions as Monte Carlo codes give them, and the statistics of few bins."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.signal import lfilter

from lwclient import InvalidRequestError
from lwclient.fitting.sample import as_arrays, sample_of, usable
from lwclient.readers import Data

TRUE = {"T_over_TF": 0.53, "inv_kFa": -0.24}
FLAGS = ["--inv-kFa", "-0.24", "--T-over-TF", "0.5", "--json"]
TIMES, MOMENTA = np.linspace(0, 4, 9), [0.5, 1.0]


@pytest.fixture(scope="module")
def solve(client):
    return client.solve(**TRUE, spectra=False)


@pytest.fixture(scope="module")
def bins(solve):
    """Of the shape (bin, momentum, slice), with G(0) + G(beta) = 1 in each."""
    green = -solve.evaluate("green_tau", p=solve.k_F * np.array(MOMENTA), tau=TIMES / 4)
    found = np.random.default_rng(1).normal(green, 3e-3, (60, *green.shape))
    found[..., -1] = 1 - found[..., 0]
    return found


def fitted(run, *words, name="T_over_TF"):
    found = json.loads(run("fit", *words, *FLAGS).out)
    value, error = found["parameters"][name].values()
    assert value == approx(TRUE[name], abs=3 * error) and found["describes_data"] and not found["warnings"]
    return value, error


def write_g_dat(path, samples):
    Path(path).parent.mkdir(exist_ok=True)
    covariance = np.cov(samples.T) / len(samples)
    with open(path, "w") as file:
        file.write(f"9 {len(samples)} 4.0 1 P\n")
        np.savetxt(file, np.transpose([TIMES, samples.mean(axis=0), np.sqrt(np.diag(covariance))]))
        np.savetxt(file, covariance.ravel())


def test_the_same_bins_give_the_same_fit_in_every_form(run, bins):
    own, more = bins[:, 1], ["--p-over-kF", "1", "--beta", "4"]
    write_g_dat("g_dat", own)
    np.savetxt("whole.dat", own)
    np.savetxt("both_spins.dat", 2 * own)
    np.savetxt("open.dat", own[:, :-1])
    np.savetxt("means.dat", np.transpose([TIMES, own.mean(axis=0)]))
    np.savetxt("means.cov", np.cov(own.T) / 60, fmt="%.6e")
    expected = fitted(run, "--p-over-kF", "1", "g_dat")
    for words in (
        ["whole.dat"],
        ["both_spins.dat"],
        ["open.dat"],
        ["means.dat", "--covariance", "means.cov", "--bins", "60"],
    ):
        assert fitted(run, *words, *more) == approx(expected, rel=2e-3)


def test_a_slice_with_no_error_is_left_out(client, bins):
    errors = np.append(0, bins[:, 1, 1:-1].std(axis=0) / np.sqrt(60))
    found = client.fit(Data(TIMES[:-1], bins[:, 1, :-1].mean(axis=0), errors), beta=4, p_over_kF=1, **TRUE)
    assert found.describes_data and found.degrees_of_freedom == 6


def test_several_momenta_are_fitted_at_once_from_one_file_or_from_alfs_folders(run, bins):
    np.savez("run.npz", G=bins, tau=TIMES, beta=4.0)
    together = fitted(run, "run.npz", "--p-over-kF", "0.5", "1")
    for k, own in zip(("0.30_0.00", "0.36_0.48"), bins.transpose(1, 0, 2), strict=True):
        write_g_dat(f"Green_{k}/g_dat", own)
    files = ["Green_0.30_0.00/g_dat", "Green_0.36_0.48/g_dat", "--kF", "0.6"]
    assert fitted(run, *files)[1] == approx(together[1], rel=0.2)
    assert fitted(run, *files, "--max-p-over-kF", "0.7") == approx(fitted(run, files[0], "--p-over-kF", "0.5"))


def test_the_temperature_may_be_held_while_the_coupling_is_free(client, bins):
    data = Data(TIMES, bins[:, 1].mean(axis=0), samples=bins[:, 1], errors=1e-3)
    found = client.fit(data, beta=4, p_over_kF=1, T_over_TF=0.53, inv_kFa=-0.1, hold="temperature", free="coupling")
    ((value, error),) = found.parameters.values()
    assert value == approx(-0.24, abs=3 * error) and found.solve.request["T_over_TF"] == 0.53


@pytest.mark.parametrize("heading", ["", "iomega_n ReG ImG error", "n ReG ImG error"])
def test_matsubara_data_are_the_fourier_transform_of_g_of_tau(run, solve, heading):
    beta, n = 20, np.arange(8)
    nodes, weights = np.polynomial.legendre.leggauss(200)
    tau, omega = beta * (nodes + 1) / 2, (2 * n + 1) * np.pi / beta
    green = np.exp(1j * omega[:, None] * tau) @ (
        beta / 2 * weights * solve.evaluate("green_tau", p=solve.k_F, tau=tau / beta)
    )
    parts = np.random.default_rng(1).normal([green.real, green.imag], 2e-3)
    np.savetxt("giw.dat", np.transpose([n if heading[:1] == "n" else omega, *parts, 0 * n + 2e-3]), header=heading)
    assert fitted(run, "giw.dat", "--p-over-kF", "1", *["--beta", "20"] * bool(heading))[1] < 2e-3
    if heading[:1] != "n":
        assert "those of beta = 20" in run("fit", "giw.dat", "--p-over-kF", "1", "--beta", "4", *FLAGS).err
    assert run("fit", "giw.dat", "--inv-kFa", "0", "--signal", "rf").code == 2


def test_a_covariance_of_fewer_bins_than_points_asks_for_their_number(client, bins):
    few = bins[:5, 1]
    with pytest.raises(InvalidRequestError, match="--bins"):
        client.fit(Data(TIMES, few.mean(axis=0)), covariance=np.cov(few.T) / 5, beta=4, p_over_kF=1, **TRUE)


@pytest.mark.parametrize(
    ("count", "form", "memory"),
    [
        (48, "covariance", 0),
        (10, "covariance", 0),
        (100, "covariance", 0),
        (30, "blocks", 0),
        (8, "errors", 0),
        (1000, "samples", 0.7),
    ],
)
def test_with_few_bins_the_errors_and_the_verdict_hold_as_often_as_they_claim(count, form, memory):
    """For a linear model of 32 slices, whose fit is a formula. With `memory`, successive bins are correlated."""
    random, x, seeds = np.random.default_rng(0), np.arange(32) / 8, 400
    correlations = np.eye(32) if form == "errors" else np.exp(-abs(x[:, None] - x))
    blocks = np.equal.outer(x // 1, x // 1) if form == "blocks" else 1
    factor, pulls, chances = np.linalg.cholesky(correlations * blocks), [], []
    for _ in range(seeds):
        samples = lfilter([1], [1, -memory], random.normal(size=(count, 32)) @ factor.T, axis=0)
        covariance = np.cov(samples.T) / count * blocks
        held = {"errors": {}, "samples": {"samples": samples}}.get(form, {"covariance": covariance})
        sample = sample_of(
            usable(as_arrays(Data(x, samples.mean(axis=0), np.sqrt(np.diag(covariance)), bins=count, **held)))
        )
        slope, values = sample.whitened(np.exp(-x)), sample.whitened(sample.data.values)
        miss = slope @ values / np.linalg.norm(slope)
        chi2 = values @ values - miss**2
        pulls.append(abs(miss) / sample.noise.widening(chi2, sample.count - 1))
        chances.append(sample.noise.chance(chi2, sample.count - 1))
    assert np.mean(np.less(pulls, 1)) == approx(0.683, abs=0.07)  # to three standard deviations of so many seeds
    assert np.mean(np.less(pulls, 2)) == approx(0.954, abs=0.032)
    assert np.mean(np.less(chances, 0.1)) == approx(0.1, abs=0.045)
