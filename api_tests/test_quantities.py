"""Quantities from their declaration to the client, the command line and the plots; and solves without spectra."""

import io
import json
import os

import httpx
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

from api_tests.harness import COMMAND, Program, free_port, until
from lwclient import Client, InvalidRequestError, NarrowPeakWarning
from lwcore import Solution
from lwcore.drawing import trust

T_OVER_TF = 0.319933  # of beta mu = 1 at unitarity, from a separate imaginary-time solver
AXES = {"p": [0.5, 1, 2], "omega": [-1, 1, 3], "omega_edges": [-1, 1, 3], "tau": [0.1, 1, 2], "n": [0, 3, 4]}

# All that a new quantity costs, apart from its test. Python runs a sitecustomize.py at the start of every process.
NEW_QUANTITY = """
from lwcore.declared.axes import P, SPIN
from lwcore.observables import quantities
from lwcore.model.units import ENERGY

def kinetic(solution, p, spin):
    return p**2 * solution.occupation(p, spin)

KINETIC = quantities.Quantity("kinetic", "kinetic energy of a state", "K(p)", kinetic, (P,), (SPIN,), ENERGY)
quantities.QUANTITIES += (KINETIC,)
"""


@pytest.fixture(scope="module")
def solve(client, unitary):
    return client.get(unitary["id"])


@pytest.fixture(scope="module")
def bare(client):
    return client.solve(beta_mu=1, inv_a=0, accuracy="draft", spectra=False)


def test_a_function_and_one_entry_make_a_quantity_of_the_api_the_client_the_commands_and_the_plots(
    server, solve, run, tmp_path
):
    """Only the API knows the entry: the client and the commands, which run here, learn it from there."""
    (tmp_path / "sitecustomize.py").write_text(NEW_QUANTITY)
    settings = {name: server.part("api").environ()[name] for name in ("LWSPECTRA_BROKER_URL", "LWSPECTRA_STORE")}
    settings["PYTHONPATH"] = os.pathsep.join([str(tmp_path), *filter(None, [os.environ.get("PYTHONPATH")])])
    port = free_port()
    url, api = f"http://127.0.0.1:{port}", Program([*COMMAND, "api", "--port", port], tmp_path / "log", settings)
    try:
        until(lambda: httpx.get(f"{url}/health", trust_env=False).is_success)
        want = np.array([1, 4]) * solve.evaluate("occupation", p=[1, 2], units="fermi")
        assert Client(url).get(solve.id).evaluate("kinetic", p=[1, 2], units="fermi") == approx(want)
        words = ["kinetic", "--p", "1", "2", "2", "--units", "fermi", "-o", "k.nc", "--url", url]
        assert run("evaluate", solve.id, *words).code == 0
        written = xr.load_dataset("k.nc").kinetic
        assert (written.values, written.units) == (approx(want), "E_F")
        assert run("plot", solve.id, "--quantity", "kinetic", "-o", "k.svg", "--url", url).code == 0
        assert r"$K(p)/E_F$" in (tmp_path / "k.svg").read_text()
        for path in ("/openapi.json", "/static/vocabulary.js"):
            assert '"kinetic"' in httpx.get(url + path, trust_env=False).text
    finally:
        api.stop()


@pytest.mark.filterwarnings("ignore::lwclient.NarrowPeakWarning")
def test_the_command_line_writes_every_quantity_as_the_client_gives_it(server, client, run):
    solve = client.get(server.solve(beta_mu=[3, -12], inv_a=0)["id"])
    normal = {
        name: it for name, it in Solution.quantities.items() if it.needs in ({}, {"spectra": True}, {"phase": "normal"})
    }
    assert list(solve.quantities()) == list(normal)
    assert all(name in run("evaluate", solve.id).out for name in ("rf_ejection", "polaron"))
    for name, it in normal.items():
        for form in it.forms:
            flags = [str(word) for axis in form for word in (f"--{axis.name}".replace("_", "-"), *AXES[axis.name])]
            assert run("evaluate", solve.id, name, *flags, "--units", "fermi", "-o", "a.csv").code == 0, name
            axes = {axis.name: np.linspace(*AXES[axis.name]).astype(int if axis.whole else float) for axis in form}
            want = solve.evaluate(name, units="fermi", **axes)
            columns = {f"{name}_re": want.real, f"{name}_im": want.imag} if it.is_complex else {name: want}
            for column, values in (want if it.parts else columns).items():
                assert list(pd.read_csv("a.csv")[column]) == approx(list(np.ravel(values)), rel=1e-9), name


def test_a_sharp_rf_line_warns_on_points_everywhere_and_its_cells_hold_the_density(server, client, run):
    solve = client.get(server.solve(beta_mu=-6, inv_a=0)["id"])
    omega, density = np.linspace(-10, 10, 201), solve.result["densities"][0]
    answer = server.http.post(f"{solve.url}/evaluate", json={"quantity": "rf_ejection", "omega": omega.tolist()})
    assert "omega_edges" in answer.json()["warnings"][0]
    with pytest.warns(NarrowPeakWarning):
        solve.evaluate("rf_ejection", omega=omega)
    assert (
        "warning: rf_ejection has a peak" in run("evaluate", solve.id, "rf_ejection", "--omega", "-10", "10", "201").err
    )
    cells = run("evaluate", solve.id, "rf_ejection", "--omega-edges", "-10", "10", "201")
    assert "warning" not in cells.err
    assert pd.read_csv(io.StringIO(cells.out)).rf_ejection.sum() * 0.1 == approx(density, rel=3e-3)


def test_points_come_from_a_file_only_in_the_units_that_it_names_and_the_file_is_kept(solve, run, tmp_path):
    (tmp_path / "mesh.csv").write_text("omega/EF\n-0,5\n1,5\n")
    words = ["evaluate", solve.id, "dos", "--omega", "mesh.csv"]
    assert "--units fermi" in run(*words).err
    assert run(*words, "--units", "fermi", "-o", "mesh.csv").code == 2
    table = pd.read_csv(io.StringIO(run(*words, "--units", "fermi").out))
    assert list(table.dos) == approx(solve.evaluate("dos", omega=[-0.5, 1.5], units="fermi"))


def test_in_fermi_units_a_rounded_beta_is_beta_and_errors_have_the_users_numbers(solve):
    for beta in (1 / T_OVER_TF * (1 + 4e-4), 3.13, np.float32(1 / solve.result["T_over_TF"])):
        assert solve.evaluate("local_green_tau", tau=beta, units="fermi") == approx(-1 / (6 * np.pi**2), rel=1e-4)
    with pytest.raises(
        InvalidRequestError, match=r"tau must lie from 0 to beta = 3\.12\d+ \(in 1/E_F\), but holds 3.2$"
    ):
        solve.evaluate("green_tau", p=1, tau=[0, 3.2], units="fermi")
    with pytest.raises(InvalidRequestError, match=r"width must lie from 0 to 3\d\d.* \(in E_F\), but holds -0.5$"):
        solve.evaluate("rf_ejection", omega=0, width=-0.5, units="fermi")


def test_the_command_line_and_the_plots_show_where_trust_ends(solve, run):
    assert "pair window" in run("wait", solve.id).out
    remarks = run("evaluate", solve.id, "pair_keldysh", "--p", "0", "--omega", "-400", "0", "3").err
    assert "asymptotic tails" in remarks and "below their error floor" in remarks
    remarks = run("evaluate", solve.id, "spectral", "--p", "1", "--omega", "-1", "1", "21").err
    assert remarks == "units: spectral, spectral_floor in 1/T; p in sqrt(2mT); omega in T\n"

    figure = solve.plot("lines", units="thermal", omega=(-20, 300))
    for axes, particle in zip(figure.axes, ("up", "up", "pair", "pair"), strict=True):
        (veil,) = (patch for patch in axes.patches if patch.get_gid() == trust.TAILS)
        assert veil.get_x() == approx(solve.result["trust"][particle]["omega_max"])
    assert "error floor" in figure.texts[-1].get_text()


def test_the_plots_have_the_units_of_the_client(solve):
    axes = solve.plot("dos", omega=(10, 12)).axes[0]
    omega, dos = axes.lines[0].get_data()
    assert dos == approx(np.sqrt(omega + T_OVER_TF) / (4 * np.pi**2), rel=0.05)  # free fermions, in k_F^3/E_F
    assert axes.get_ylabel() == r"$g(ω)\,E_F/k_F^3$"


def test_a_solve_without_spectra_has_the_thermodynamics_and_the_momentum_distribution(bare, solve, client, run):
    assert bare.id != solve.id == client.solve(**solve.request, spectra=True, dimension=3, phase="normal").id
    assert [bare.result[name] for name in ("spectra", "dimension", "phase")] == [False, 3, "normal"]
    assert bare.result["mu_over_EF"] == approx([T_OVER_TF] * 2, rel=1e-3)
    assert bare.evaluate("occupation", p=30) * 30**4 == approx(0.8609, rel=0.02)  # the reference contact
    assert "green_tau" in bare.quantities() and "dos" not in bare.quantities()
    shown = run("solve", *["--beta-mu", "1", "--inv-a", "0", "--accuracy", "draft", "--no-spectra", "--json"])
    assert json.loads(shown.out)["id"] == bare.id
    assert run("plot", bare.id, "-o", "a.png").code == run("wait", bare.id).code == 0


def test_a_solve_without_spectra_refuses_them_with_the_request_that_has_them(server, bare, run):
    calls = (lambda: bare.evaluate("dos", omega=0), lambda: bare.array("dos"), bare.dataset, lambda: bare.prior(p=0))
    for call in calls:
        with pytest.raises(InvalidRequestError, match='"spectra": true'):
            call()
    assert all(
        '"spectra": true' in run(*words).err for words in (["fetch", bare.id], ["plot", bare.id, "--kind", "rf"])
    )
    assert server.http.get(f"{bare.url}/arrays").json() == {}
    dataset = xr.open_zarr(f"{bare.url}/zarr")
    assert (len(dataset), dataset.attrs["result"]) == (0, bare.result)


def test_in_a_sweeps_dataset_a_point_without_spectra_has_its_numbers_and_nan(client, bare, solve):
    data = client.sweep([bare.request, solve.request]).dataset("fermi", arrays=["dos"])
    assert data.mu_up_over_EF.values == approx([T_OVER_TF] * 2, rel=1e-3)
    assert data.dos[0].isnull().all() and data.dos[1].notnull().all()
    alone = client.sweep([bare.request])
    assert "dos" not in alone.dataset()
    with pytest.raises(InvalidRequestError, match='"spectra": true'):
        alone.dataset(arrays=["dos"])
