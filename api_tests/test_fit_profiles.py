"""Temperatures from density profiles. The true clouds are solved on their own, and seen along their real axes."""

import json

import numpy as np
import pandas
import pytest
from pytest import approx
from scipy.constants import Boltzmann, atomic_mass
from scipy.ndimage import gaussian_filter

from lwclient import FitWarning, InvalidRequestError
from lwclient.readers import Data

CIGAR = {"atom": "6Li", "inv_kFa": 0, "trap_x_Hz": 400, "trap_y_Hz": 300, "trap_z_Hz": 25, "accuracy": "draft"}
FLAGS = [word for name, it in CIGAR.items() for word in (f"--{name.replace('_', '-')}", str(it))]
Z = np.linspace(-450, 450, 151)


@pytest.fixture(scope="module")
def cold(client):
    solve = client.solve(T_nK=95, atom_number=2e5, phase="any", spectra=False, **CIGAR)
    assert solve.result["core_radius"] > 0.2
    return solve


def noisy(x, values, seed=0):
    error = 0.01 * values.max()
    return Data(x, np.random.default_rng(seed).normal(values, error), np.full(len(x), error))


def pulls(table, **truth):
    return np.array([(table[name] - it) / table[f"{name}_error"] for name, it in truth.items()])


def test_whole_fits_across_a_core_cover_the_truth_as_often_as_they_claim(client, cold):
    values = cold.evaluate("axial_density", r=abs(Z - 12), axis="z") + 7
    table = client.fit([noisy(Z, values, seed) for seed in range(30)], signal="axial_density", **CIGAR).table()
    found = pulls(table, T_nK=95, atom_number=2e5, centre=12, background=7)
    assert found.std() == approx(1, abs=0.2) and abs(found.mean(axis=1)).max() < 3 / np.sqrt(30)
    assert table.describes_data.sum() >= 28 and table.bias_of_T.between(0.02, 0.06).all()


def test_a_blurred_image_in_pixels_and_of_unknown_height_gives_its_cloud(client, cold):
    """A cut along the short axis y, seen along x. The blur is 2 pixels of 1.5 um."""
    y, z = 1.5 * np.arange(-40, 41), 1.5 * np.arange(-10, 11)
    r = np.hypot(y[:, None], z * 25 / 300)
    image = cold.evaluate("column_density", r=r.ravel(), axis="y", line_of_sight="x").reshape(r.shape)
    data = noisy(np.arange(81), 0.1 * gaussian_filter(image, 2)[:, 10])
    frame = pandas.DataFrame({"pixel": data.x, "OD": data.values, "error": data.errors})
    options = {"signal": "column_density", "axis": "y", "line_of_sight": "x", "pixel_um": 1.5, "resolution_um": 3.0}
    with pytest.raises(InvalidRequestError, match="give the amplitude, or free it"):
        client.fit(frame, **options, **CIGAR)
    table = client.fit([frame], free="amplitude", **options, **CIGAR).table()
    assert (
        abs(pulls(table, T_nK=95, atom_number=2e5, centre=40, amplitude=0.1)).max() < 3 and table.describes_data.all()
    )


def test_a_hot_cloud_is_boltzmanns_and_many_files_give_one_table(run):
    """n(z) = N/2 exp(-z^2/2s^2)/(sqrt(2 pi) s) with m omega^2 s^2 = k_B T. Here T/T_F is above 5."""
    for name, T_nK in (("a.csv", 2000), ("=b.csv", 3000)):
        s = 1e3 * np.sqrt(Boltzmann * T_nK * 1e-9 / (6.0151 * atomic_mass)) / (2 * np.pi * 25)  # in mm
        z = np.linspace(-4, 4, 101) * s
        data = noisy(z, 2e4 / 2 * np.exp(-((z / s) ** 2) / 2) / (np.sqrt(2 * np.pi) * s))
        np.savetxt(name, np.transpose([z, data.values, data.errors]), header="z_mm atoms/mm error")
    done = run("fit", "a.csv", "lost.csv", "=b.csv", "--signal", "axial_density", *FLAGS, "-o", "table.csv")
    table = pandas.read_csv("table.csv")
    assert (
        done.code == 1 and list(table.file) == ["a.csv", "lost.csv", "'=b.csv"] and "lost.csv" in table.error_message[1]
    )
    assert abs(pulls(table.iloc[::2], T_nK=[2000, 3000], atom_number=2e4)).max() < 3
    assert "--signal axial_density" in run("fit", "a.csv", *FLAGS, "--atom-number", "2e4").err
    one = json.loads(run("fit", "a.csv", "--signal", "axial_density", *FLAGS, "--json").out)
    assert one["parameters"]["T_nK"]["value"] == approx(table.T_nK[0]) and one["units"]["centre"] == "mm"


def test_a_table_too_warns_where_the_local_density_does_not_hold(client):
    with pytest.warns(FitWarning, match="local-density approximation does not hold"):
        tight = CIGAR | {"trap_x_Hz": 8000, "trap_y_Hz": 25}
        client.fit([noisy(Z, 20 * np.exp(-(Z**2) / 2e4))], signal="axial_density", axis="z", **tight)


def test_a_plane_is_fitted_with_its_coupling_following_the_atom_number(client):
    plane = {"atom": "6Li", "dimension": 2, "trap_x_Hz": 20, "trap_y_Hz": 25, "Eb_kHz": 0.5, "accuracy": "draft"}
    x = np.linspace(-400, 400, 81)
    values = client.solve(T_nK=110, atom_number=2e4, spectra=False, **plane).evaluate("density", r=abs(x), axis="y")
    found = client.fit(noisy(x, values), signal="density", axis="y", T_nK=100, **plane)
    (T, of_T), (atoms, of_atoms) = found.parameters["T_nK"], found.parameters["atom_number"]
    assert abs(T - 110) < 3 * of_T < 10 and abs(atoms - 2e4) < 3 * of_atoms and found.describes_data
    assert found.solve.request["atom_number"] == approx(atoms) and found.bias is None


@pytest.mark.parametrize(
    ("label", "options", "words"),
    [
        ("n (1/um^2)", {"signal": "axial_density"}, r"per um\^2, but this signal is per length\^1"),
        ("", {"signal": "column_density"}, "give the axis"),
        ("", {"signal": "column_density", "axis": "z"}, "needs its line_of_sight"),
        ("", {"signal": "axial_density", "unit": "px"}, "--pixel-um"),
        ("", {"signal": "axial_density", "EF_kHz": 10}, "leave EF_kHz out"),
    ],
)
def test_a_profile_that_could_be_misread_is_refused(client, label, options, words):
    with pytest.raises(InvalidRequestError, match=words):
        client.fit(Data(Z, np.exp(-(Z**2) / 1e4), label=label), **options, **CIGAR)
