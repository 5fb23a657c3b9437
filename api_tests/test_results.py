"""A stored result through zarr, arrays and evaluate."""

import io

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from lwcore import Solution
from lwcore.declared.number import lacks


@pytest.fixture(scope="module")
def dataset(server, unitary):
    return xr.open_zarr(server.url + unitary["links"]["zarr"], chunks=None).load()


@pytest.fixture
def evaluate(server, unitary):
    def values(quantity, solve=unitary, **arguments):
        body = {"quantity": quantity, **{name: np.asarray(value).tolist() for name, value in arguments.items()}}
        answer = server.http.post(solve["links"]["evaluate"], json=body)
        assert answer.status_code == 200, answer.text
        return answer.json()["values"]

    return values


def test_xarray_opens_the_result_and_its_spectra_are_normalised_and_causal(dataset, unitary):
    assert dataset.attrs["format_version"] == 2
    assert (dataset.attrs["request"], dataset.attrs["result"]) == (unitary["request"], unitary["result"])
    assert list(dataset.spin.values) == ["up", "down"]
    assert all(np.isfinite(array).all() and array.attrs["units"] for array in dataset.data_vars.values())
    weight = dataset.spectral.sel(spin="up", p=slice(0, 3)).integrate("omega")
    assert weight.values == pytest.approx(1, abs=0.02)  # the rest lies in the tail beyond the window
    assert dataset.self_energy_im.max() <= 0


def test_the_dataset_opens_from_disk_too(server, unitary, dataset):
    (path,) = server.files(unitary["id"], "*/dataset.zarr")
    xr.testing.assert_identical(xr.open_zarr(path, chunks=None), dataset)


def test_chunks_carry_etags_and_honour_ranges(server, unitary):
    def get(**headers):
        url = unitary["links"]["zarr"] + "/spectral/c/0/0/0"
        return server.http.get(url, headers={name.replace("_", "-"): value for name, value in headers.items()})

    whole = get()
    data, etag = whole.content, whole.headers["ETag"]
    assert "max-age" in whole.headers["Cache-Control"]
    assert get(If_None_Match=f'"other", W/{etag}').status_code == 304
    for asked, part in {"10-19": data[10:20], "-7": data[-7:], "100-": data[100:], "5-99999999": data[5:]}.items():
        answer = get(Range=f"bytes={asked}")
        assert (answer.status_code, answer.content) == (206, part)
    assert get(Range="bytes=10-19").headers["Content-Range"] == f"bytes 10-19/{len(data)}"
    assert get(Range=f"bytes={len(data)}-").status_code == 416
    assert get(Range="bytes=0-1", If_Range='"other"').content == data
    assert server.http.head(whole.url).headers["Content-Length"] == str(len(data))


@pytest.mark.parametrize(
    "key", [".zmetadata", "spectral", "..%2Fstate.npz", "..%2F..%2Fsolve.json", "%2Fzarr.json", "%00"]
)
def test_only_the_keys_of_the_dataset_are_served(server, unitary, key):
    assert server.http.get(f"{unitary['links']['zarr']}/{key}").status_code == 404


@pytest.mark.parametrize(
    ("name", "query", "select"),
    [
        ("spectral", {}, lambda it: it),
        (
            "spectral",
            {"spin": "down", "p_max": 1, "omega_min": 0},
            lambda it: it[1].sel(p=slice(1), omega=slice(0, None)),
        ),
        ("self_energy_re", {"slice": "0,:10,::-7"}, lambda it: it[0, :10, ::-7]),
        ("pair_spectral", {"slice": "2,-3"}, lambda it: it[2, -3]),
        ("omega", {}, lambda it: it),
    ],
)
def test_each_format_gives_the_same_slice_as_zarr(server, unitary, dataset, name, query, select):
    def get(format):
        return server.http.get(f"{unitary['links']['arrays']}/{name}", params={**query, "format": format})

    expected = select(dataset[name])
    np.testing.assert_array_equal(np.load(io.BytesIO(get("npy").content)), expected, strict=True)
    document = get("json").json()
    np.testing.assert_array_equal(np.array(document["values"], expected.dtype), expected)
    assert document["coords"] == {dim: expected[dim].values.tolist() for dim in expected.dims}
    table = pd.read_csv(io.BytesIO(get("csv").content))
    np.testing.assert_array_equal(table[name].astype(expected.dtype), expected.values.ravel())
    assert all(table[dim].iloc[-1] == expected[dim].values[-1] for dim in expected.dims)


@pytest.mark.parametrize(
    "query", ["slice=9", "slice=::0", "slice=a", "slice=0&spin=up", "p_max=1", "omega_min=1e9", "x=1"]
)
def test_a_slice_that_does_not_fit_is_refused(server, unitary, query):
    assert server.http.get(f"{unitary['links']['arrays']}/dos?{query}").status_code == 422


def test_every_quantity_has_the_shape_of_its_axes(evaluate, unitary):
    axes = {"p": [0, 1], "omega": [-1, 0.5, 2], "tau": [0.1, 0.5, 1], "n": [0, 1, -2], "omega_edges": [-2, -1, 1, 3]}
    own = {name: it for name, it in Solution.quantities.items() if not lacks(unitary["result"], it.needs)}
    forms = [(name, [axis.name for axis in form]) for name, it in own.items() for form in it.forms if form]
    for quantity, names in forms:
        values = evaluate(quantity, **{name: axes[name] for name in names})
        if ("self_energy" in quantity and "tau" not in names) or "matsubara" in quantity:
            assert set(values) == {"re", "im"}
        for part in values.values() if isinstance(values, dict) else [values]:
            assert np.shape(part) == tuple(2 if name == "p" else 3 for name in names), quantity
            assert np.isfinite(part).all(), quantity


def test_evaluations_obey_dysons_equation_and_the_sum_rules(evaluate, unitary):
    p, omega = np.array([0.0, 1.3]), np.array([-2.2, 0.1, 3.7])
    sigma = evaluate("self_energy", p=p, omega=omega)
    green = 1 / (omega + 1 - p[:, None] ** 2 - np.array(sigma["re"]) - 1j * np.array(sigma["im"]))
    assert np.array(evaluate("spectral", p=p, omega=omega)) == pytest.approx(-green.imag / np.pi, rel=1e-6)
    assert -np.array(evaluate("green_tau", p=p, tau=[1]))[:, 0] == pytest.approx(evaluate("occupation", p=p), rel=0.02)
    assert 2e4 * np.ravel(evaluate("spectral", p=p, omega_edges=[-1e4, 1e4])) == pytest.approx(1, abs=0.02)
    assert evaluate("occupation", p=[30])[0] * 30**4 == pytest.approx(0.8609, rel=0.02)  # the reference contact
    sharp, broad = (evaluate("rf_injection", p=[0], omega=np.linspace(-9, 9, 91), width=it) for it in (0, 3))
    assert np.max(broad) < min(np.max(sharp), 1 / (3 * np.sqrt(2 * np.pi)))


def test_a_polarized_gas_has_two_species_and_a_polaron(server, evaluate):
    solve = server.solve(beta_mu=[3, -12], inv_a=0)
    up, down = (evaluate("occupation", solve, p=[0], spin=spin)[0] for spin in ("up", "down"))
    assert up == pytest.approx(1 / (1 + np.exp(-3)), rel=3e-3)  # the majority is an ideal gas
    assert down < 1e-3
    polaron = evaluate("polaron", solve)
    assert (polaron["spin"], polaron["energy"] < 0) == ("down", True)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({"quantity": "spectral", "p": [0]}, "takes p and omega"),
        ({"quantity": "dos", "p": [0], "omega": [0]}, "takes omega"),
        ({"quantity": "dos", "omega": [0], "width": 1}, "width"),
        ({"quantity": "occupation", "p": [-1]}, "p.0"),
        ({"quantity": "occupation", "p": [True]}, "p.0"),
        ({"quantity": "green_tau", "p": [0], "tau": [2]}, "tau.0"),
        ({"quantity": "dos", "omega_edges": [1, 0]}, "edges"),
        ({"quantity": "polaron"}, "minority"),
        ({"quantity": "spectral", "p": [0] * 2000, "omega": [0] * 2000}, "limit of 2000000"),
        ({"quantity": "dos", "omega": [0] * 20_001}, "limit of 20000"),
    ],
)
def test_a_bad_evaluation_is_refused_with_its_cause(server, unitary, body, words):
    answer = server.http.post(unitary["links"]["evaluate"], json=body)
    assert answer.status_code == 422
    assert words in answer.json()["error"]["message"]
