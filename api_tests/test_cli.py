"""The user's commands against the real service, and on this machine alone."""

import json
import os
import re
import shlex
import signal
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from api_tests.harness import COMMAND, free_port, lwspectra, parser, slow_request
from lwclient import Client
from lwclient.readers import read_mesh

DRAFT = ["--accuracy", "draft"]


@pytest.fixture
def run(either, command, monkeypatch):
    for name, value in either.env.items():
        monkeypatch.setenv(name, value)
    return lambda name, *words: command(name, *either.flags, *words)


@pytest.fixture(scope="module")
def unitary(either):
    return either.client.solve(beta_mu=1, inv_a=0, accuracy="draft").record


def test_every_command_has_examples_that_it_accepts():
    top, subcommands = parser()
    for name, subcommand in subcommands.items():
        examples = re.findall(r"^  lwspectra (.*)", subcommand.format_help(), re.MULTILINE)
        assert examples, name
        assert all(callable(top.parse_args(shlex.split(example)).run) for example in examples)


def test_help_loads_no_heavy_library():
    imports = lwspectra("prior", "--help", env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert "lwclient.commands" in imports
    assert not re.search(r"\| +(numpy|httpx|xarray|matplotlib|pydantic|numba)$", imports, re.MULTILINE)


def test_negative_numbers_are_values():
    args = parser()[0].parse_args(["solve", "--beta-mu", "-1e-3", "-.5", "--inv-a", "-1.0D-01"])
    assert (args.beta_mu, args.inv_a) == ([-1e-3, -0.5], -0.1)


def test_solve_prints_the_temperature_or_json(run, unitary):
    shown = run("solve", "--beta-mu", "1", "--inv-a", "0", *DRAFT)
    assert shown.code == 0 and "stored already" in shown.err
    assert float(re.search(r"T/T_F +(\S+)", shown.out)[1]) == pytest.approx(0.3199, rel=3e-3)
    assert json.loads(run("solve", "--beta-mu", "1", "--beta-eb", "0", *DRAFT, "--json").out)["id"] == unitary["id"]
    assert unitary["id"] in run("list", "--status", "succeeded", "--beta-mu", "0.99", "1.01").out


def test_exit_codes_tell_a_failed_solve_from_wrong_input_and_from_an_absent_server(run, command):
    superfluid = run("solve", "--beta-mu", "3", "--inv-a", "0", *DRAFT, "--json")
    assert (superfluid.code, json.loads(superfluid.out)["error"]["code"]) == (1, "superfluid")
    wrong = run("solve", "--beta-mu", "1", "--inv-a", "-90", "--json")
    assert wrong.code == 2 and "inv_a" in json.loads(wrong.out)["error"]["message"]
    assert run("sweep", "missing.csv").code == run("fetch", "../health").code == 2
    absent = command("list", "--url", f"http://127.0.0.1:{free_port()}")
    assert absent.code == 3 and "lwspectra serve" in absent.err


def test_ctrl_c_leaves_the_job_running_and_says_how_to_pick_it_up(command, server, monkeypatch):
    monkeypatch.setenv("LWSPECTRA_URL", server.url)
    solve = Client(server.url).submit(**slow_request())

    with subprocess.Popen([*COMMAND, "wait", solve.id], env=os.environ, stderr=subprocess.PIPE, text=True) as waiting:
        waiting.stderr.readline()  # the first line of progress
        waiting.send_signal(signal.SIGINT)
        said = waiting.stderr.read()
    assert waiting.returncode == 130 and f"lwspectra wait {solve.id}" in said and "Traceback" not in said
    assert solve.refresh().status in ("queued", "running")
    assert command("cancel", solve.id).code == 0
    assert command("wait", solve.id).code == 1


def test_a_spreadsheets_table_gives_the_same_sweep_as_a_range(run, tmp_path):
    (tmp_path / "scan.csv").write_bytes("Scan\r\nBeta_Mu;1/a\r\n1,0;0\r\n;\r\n2,0D+00;0\r\n3;0\r\n".encode("utf-16"))
    from_file = run("sweep", "scan.csv", *DRAFT, "--json", "-o", "table.csv")
    from_range = run("sweep", "--vary", "beta-mu", "1", "3", "3", "--inv-a", "0", *DRAFT, "--json")
    assert json.loads(from_file.out)["solves"] == json.loads(from_range.out)["solves"]
    assert from_file.code == 1 and "point 3 failed (superfluid)" in from_file.err
    assert list(pd.read_csv("table.csv").status) == ["succeeded", "succeeded", "failed"]
    run("fetch", json.loads(from_file.out)["id"], "-o", "scan.nc", "--array", "dos")
    assert xr.load_dataset("scan.nc").dos.dims == ("point", "spin", "omega")


OPENERS = {
    "a.nc": lambda path: xr.load_dataset(path).spectral.values,
    "a.h5": lambda path: xr.load_dataset(path, engine="h5netcdf").spectral.values,
    "a.zarr": lambda path: xr.open_zarr(path).spectral.values,
    "a.npz": lambda path: np.load(path)["spectral"],
    "a.csv": lambda path: pd.read_csv(path).spectral.to_numpy(np.float32),
}


@pytest.mark.parametrize("name", OPENERS)
def test_fetch_saves_the_stored_numbers_and_can_do_so_again(run, either, unitary, name):
    assert run("fetch", unitary["id"], "-o", name, "--array", "dos", "--units", "fermi").code == 0
    assert run("fetch", unitary["id"], "-o", name).code == 0
    assert np.array_equal(OPENERS[name](name).ravel(), either.client.get(unitary["id"]).array("spectral").ravel())
    assert os.listdir() == [name]


def test_fetch_never_replaces_a_folder_of_other_things(run, unitary, tmp_path):
    (tmp_path / "thesis").mkdir()
    (tmp_path / "thesis" / "draft.tex").touch()
    assert run("fetch", unitary["id"], "-o", "thesis", "--format", "zarr").code == 2
    assert os.listdir("thesis") == ["draft.tex"]


def test_prior_writes_the_file_that_the_code_looks_for_and_a_side_file(run, unitary, tmp_path):
    (tmp_path / "mesh.txt").write_text("omega\n\u22122,5D-01\n0\n0,5\n", encoding="utf-8-sig")
    written = run("prior", unitary["id"], "--format", "acflow", "--p-over-kF", "1", "--mesh", "mesh.txt")
    assert written.code == 0 and "warning:" in written.err and "outside the window" in written.err
    assert list(np.loadtxt("model.inp")[:, 0]) == [-0.25, 0, 0.5]
    assert json.loads((tmp_path / "model.inp.provenance.json").read_text())["solve_id"] == unitary["id"]


def test_a_mesh_in_fermi_units_is_not_read_in_units_of_the_temperature(run, unitary, tmp_path):
    (tmp_path / "mesh.txt").write_text("omega/EF\n-1\n0\n2\n")
    prior = ("prior", unitary["id"], "--format", "triqs", "--p", "1", "--mesh", "mesh.txt", "-o", "model.dat")
    for refused in (run(*prior), run("evaluate", unitary["id"], "dos", "--omega", "mesh.txt")):
        assert refused.code == 2 and "--units fermi" in refused.err
    assert run(*prior, "--units", "fermi").code == 0 and read_mesh(Path("model.dat").read_bytes()).named_unit == "E_F"
    assert run(*prior, "--fermi-energy", "3", "--fermi-momentum", "1").code == 0
    assert np.loadtxt("model.dat")[:, 0] == pytest.approx([-3, 0, 6])


def test_a_table_without_a_header_brings_its_own_column_into_every_kind_of_result(run, tmp_path):
    (tmp_path / "points.m").write_text('{{1, 0, "first/last"}}')
    done = run("sweep", "points.m", "--columns", "mu/T,1/kTa,my note", *DRAFT, "--json", "-o", "table.csv")
    assert done.code == 0 and "carried into the results as text" in done.err and "'my note'" in done.err
    sweep_id = json.loads(done.out)["id"]
    assert json.loads(run("sweep", "table.csv", "--json").out)["id"] == sweep_id
    assert run("fetch", sweep_id, "--array", "dos", "-o", "all.nc").code == 0
    assert list(xr.load_dataset("all.nc").my_note.values) == ["first/last"]


def test_several_momenta_give_one_prior_each(run, unitary, tmp_path):
    options = ("--format", "triqs", "--units", "fermi", "-o", "model.dat")
    written = run("prior", *options, "--p-over-kF", "0", "--p-over-kF", "0.5", "2", unitary["id"])
    assert written.code == 0 and written.out.split() == ["model_p0.dat", "model_p0.5.dat", "model_p2.dat"]
    peaks = [omega[model.argmax()] for omega, model in (np.loadtxt(name).T for name in written.out.split())]
    assert peaks[0] < peaks[1] < peaks[2] == pytest.approx(2**2 - 0.32, abs=0.5)  # p^2 - mu, in E_F


@pytest.mark.parametrize(("kind", "title"), [("lines", "pair self-energy"), ("rf", "rf ejection spectrum")])
def test_plot_draws_the_chosen_panels_of_a_polarized_gas(run, either, tmp_path, kind, title):
    solve = either.client.solve(beta_mu=[1, -2], inv_a=0, accuracy="draft").record
    assert run("plot", solve["id"], "--kind", kind, "--spin", "down", "--units", "thermal", "-o", "a.svg").code == 0
    picture = (tmp_path / "a.svg").read_text()
    assert title in picture and "spin down" in picture and "density of states" not in picture


TABLE_OPENERS = {
    "a.csv": pd.read_csv,
    "a.txt": pd.read_csv,
    "a.tsv": lambda path: pd.read_csv(path, sep="\t"),
    "a.xlsx": pd.read_excel,
    "a.json": lambda path: pd.DataFrame(json.loads(Path(path).read_text())["rows"]),
    "a.nc": xr.load_dataset,
    "a.zarr": xr.open_zarr,
    "a.npz": np.load,
}


def test_a_sweeps_table_is_written_as_its_name_says_or_refused_before_anything_is_solved(run, unitary, tmp_path):
    (tmp_path / "points").write_text('beta_mu,inv_a,note\n1,0,"=1+1"\n')
    for name, opened in TABLE_OPENERS.items():
        written = run("sweep", "points", *DRAFT, "-o", name)
        assert written.code == 0 and "contact in (2mT)^2" in written.err
        assert float(opened(name)["T_over_TF"][0]) == pytest.approx(0.3199, rel=3e-3), name
    assert pd.read_excel("a.xlsx").note[0] == "=1+1" and xr.load_dataset("a.nc").contact.units == "(2mT)^2"
    refused = run("sweep", "--vary", "beta_mu", "-8.1", "-8.2", "2", "--inv-a", "0", "-o", "a.mat")
    assert refused.code == 2 and ".xlsx" in refused.err and "-8.1" not in run("list", "--beta-mu", "-9", "-8").out


def test_the_speed_of_sound_carries_its_unit_wherever_it_is_printed(run):
    """c^2 = 5P/(3 m n) at unitarity, and 6Li at E_F = h x 12 kHz has v_F = 39.90 mm/s."""
    gas = ("--atom", "6Li", "--T-nK", "180", "--EF-kHz", "12", "--a-a0", "inf", "--no-spectra", "--susceptibilities")
    shown = run("solve", *gas).out
    thermal, in_lab = map(float, re.search(r"sound_speed +(\S+) T/sqrt\(2mT\) = (\S+) mm/s", shown).groups())
    over_vF = (5 / 6 * float(re.search(r"P/\(n E_F\) +(\S+)", shown)[1])) ** 0.5
    assert (thermal, in_lab) == pytest.approx([2 * 0.31255**-0.5 * over_vF, 39.90 * over_vF], rel=2e-3)
    values = run("evaluate", shown.split()[1], "susceptibilities")
    assert ",sound_speed," in values.out and "sound_speed in um/us" in values.err
    headed = run("evaluate", shown.split()[1], "susceptibilities", "--units-in-header", "-o", "a.csv")
    assert headed.code == 0 and pd.read_csv("a.csv")["sound_speed (um/us)"][0] == pytest.approx(in_lab / 1e3, rel=1e-5)


@pytest.mark.parametrize(
    ("slip", "name", "meant"),
    [
        *((f"--atom {it}", "atom", "6Li") for it in ("Li6", "li-6", "6li", "lithium-6", "^6Li")),
        ("--atom K40", "atom", "40K"),
        ("--a-a0 -inf", "a_a0", np.inf),
        ("--a_a0=-Infinity", "a_a0", np.inf),
        ("--T_nK 5", "T_nK", 5),
        ("\N{EN DASH}inv-a \N{MINUS SIGN}1", "inv_a", -1),
        ("--theory T-matrix", "theory", "t_matrix"),
        ("--dimension 2D", "dimension", 2),
    ],
)
def test_a_slip_with_one_meaning_is_understood(slip, name, meant):
    assert getattr(parser()[0].parse_args(["solve", *slip.split()]), name) == meant


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ("solve --atom 7Li", "'6Li', '40K'"),
        ("solve --atom Li", "'6Li', '40K'"),
        ("solve --dimension -2", "invalid choice"),
        ("solve --betamu 1", "did you mean --beta-mu?"),
        ("solve --inv-a -inf", "not a finite number"),
        ("sweep a.csv --part 0/4", "from 1 to N"),
        ("plot", "required: ID"),
    ],
)
def test_any_other_slip_gets_one_line(command, slip, words):
    refused = command(*slip.split())
    assert refused.code == 2 and words in refused.err and refused.err.count("\n") == 1
