"""What results of every kind offer: units, a repr, a table, a file, xarray, a picture, and stubs for editors."""

import json
import pickle
import runpy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import lwcore
from lwcore import Gas, GasAtDensity, Lab, cloud, load, quench, solve

ROOT = Path(__file__).parents[2]
BOX = Lab("6Li", a_a0=np.inf, EF_kHz=12)
T_IN_KHZ, K_F_PER_UM = 3.7506, 3.7792  # k_B x 180 nK/h, and sqrt(2 m E_F)/hbar
TRAP = Lab("6Li", a_a0=np.inf, atom_number=1e5, trap_x_Hz=200, trap_y_Hz=200, trap_z_Hz=200)


@pytest.fixture(scope="module")
def outcomes():
    return {
        "uniform": solve(BOX.gas(180), "draft"),
        "cloud": cloud(TRAP.gas(700), "draft", spectra=False),
        "quench": quench(BOX.gas(300), 0.1, "draft"),
    }


def test_a_gas_that_a_lab_made_answers_in_its_units(outcomes):
    gas = outcomes["uniform"]
    assert gas.rf_per_atom([6.0], units="lab") == approx(gas.rf_per_atom([6 / T_IN_KHZ]) / T_IN_KHZ, rel=1e-4)
    edges = np.concatenate([np.linspace(-40, 60, 21), np.geomspace(100, 1e9, 20)])
    seen = gas.rf_per_atom(omega_edges=edges, units="lab")
    assert seen @ np.diff(edges) == approx(1, abs=0.02)
    through = gas.rf_per_atom(6, width=1, pulse="square", duration=400, units="lab")
    in_fermi = gas.rf_per_atom(0.5, width=1 / 12, pulse="square", duration=2 * np.pi * 12 * 0.4, units="fermi")
    assert through == approx(in_fermi / 12, rel=1e-3)
    assert gas.peaks(5 * K_F_PER_UM, units="lab")["position"] == approx(
        25 * 12 - gas.summary()["lab"]["mu_kHz"][0], 0.02
    )
    assert gas.green_tau(1, [0, 1 / gas.T_over_TF], units="fermi").sum() == approx(-1, abs=1e-3)
    assert gas.cell_average("spectral", [0], [-1e4, 1e4], units="lab") * 2e4 == approx(1, abs=0.02)


def test_a_cloud_in_micrometres_holds_its_atoms_and_a_quench_counts_microseconds(outcomes):
    r = np.linspace(0, 400, 2001)
    assert 2 * np.trapezoid(4 * np.pi * r**2 * outcomes["cloud"].density(r, units="lab"), r) == approx(1e5, rel=0.01)
    hbar_over_T = 1e3 / (2 * np.pi * T_IN_KHZ * 300 / 180)  # in us
    k_T = K_F_PER_UM * (300 / 575.91) ** 0.5
    in_lab = outcomes["quench"].contact(0.05 * hbar_over_T, units="lab")
    assert in_lab == approx(outcomes["quench"].contact(0.05) * k_T**4, rel=1e-3)


def test_units_that_a_gas_does_not_have_are_refused_and_ranges_are_told_in_the_users_units(outcomes, solved):
    with pytest.raises(ValueError, match="Lab"):
        solved(1.0).dos(0, units="lab")
    with pytest.raises(ValueError, match="'thermal', 'fermi' or 'lab'"):
        solved(1.0).dos(0, units="SI")
    with pytest.raises(ValueError, match=r"beta = 0\.2666.*1/kHz.*holds 1"):
        outcomes["uniform"].green_tau(0, 1, units="lab")
    changed = replace(BOX.gas(180), T_over_TF=1)
    assert solve(changed, "draft", spectra=False).lab is None and BOX.gas(180) == GasAtDensity(BOX.gas(180).T_over_TF)


@pytest.mark.parametrize(("kind", "array"), [("uniform", "spectral"), ("cloud", "density"), ("quench", "contact")])
def test_a_result_is_shown_saved_loaded_drawn_and_turned_into_xarray(outcomes, kind, array, tmp_path):
    outcome = outcomes[kind]
    assert len(repr(outcome)) < 100 and " nK, T/T_F = " in repr(outcome)
    assert "E_F/h (kHz)" in outcome._repr_html_()
    outcome.save(tmp_path / "result")
    loaded = load(tmp_path / "result")
    assert type(loaded) is type(outcome) and json.dumps(loaded.summary()) == json.dumps(outcome.summary())
    assert loaded.dataset("lab")[array].identical(outcome.dataset("lab")[array])
    assert "um" in loaded.dataset("lab").p.units
    assert "nK" in loaded.plot("rf" if kind == "uniform" else "all").get_suptitle()


def test_a_file_that_is_no_whole_result_is_refused(outcomes, tmp_path, monkeypatch):
    outcomes["quench"].save(path := tmp_path / "result")
    whole = path.read_bytes()
    for content in (b"", b"T,C\n1,2\n", whole[:-200], whole[:2000] + bytes(8) + whole[2008:]):
        path.write_bytes(content)
        with pytest.raises(ValueError, match="damaged, or was not written"):
            load(path)
    with monkeypatch.context() as later:
        later.setattr("lwcore.declared.archive.FORMAT_VERSION", 99)
        outcomes["quench"].save(path)
    with pytest.raises(ValueError, match="upgrade"):
        load(path)


def test_a_file_that_release_0_3_saved_opens():
    """The unitary gas at beta mu = 1, without spectra; T/T_F is that of Haussmann et al. (2007)."""
    gas = load(Path(__file__).parent / "data" / "saved_0.3.0.npz")
    assert gas.T_over_TF == approx(0.3199, rel=1e-3) and gas.occupation(30) * 30**4 == approx(0.8609, rel=0.02)


@pytest.mark.parametrize(
    ("module", "name"),
    [("gas", "Gas"), ("model.gas", "GasAtDensity"), ("errors", "SuperfluidError"), ("axes", "NarrowPeakWarning")],
)
def test_a_released_pickle_finds_its_class(module, name):
    assert pickle.loads(f"clwcore.{module}\n{name}\n.".encode()) is getattr(lwcore, name)


def test_an_unknown_keyword_of_solve_is_refused():
    with pytest.raises(TypeError, match="transprot"):
        solve(Gas(0), transprot=True)


def test_the_stubs_for_editors_are_those_of_the_declarations():
    writer = runpy.run_path(str(ROOT / "packaging" / "write_stubs.py"))
    assert writer["STUB"].read_text(encoding="utf-8") == writer["stub"](), "run `make stubs`"
    assert "in 1/T | 1/E_F | 1/kHz" in lwcore.Solution.spectral.__doc__
