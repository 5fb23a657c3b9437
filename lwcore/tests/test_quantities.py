"""The declarations: what follows from them in the library, and cell averages, narrow peaks and the local G(tau)."""

import inspect
import json
import re
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.special import ndtr

from lwcore import NarrowPeakWarning, Solution
from lwcore.declared import narrow_peaks
from lwcore.numerics.quadrature import panel_rule
from lwcore.requests import results
from lwcore.requests.fields import FIELDS, normalised
from lwcore.requests.parts import AXES, OPTIONS

DOCS = Path(__file__).parents[2] / "docs"
POINTS = {"p": [0, 1.2], "omega": [-1, 0.5, 2], "omega_edges": [-1, 0.5, 2], "tau": [0.3, 1], "n": [0, -2]}
WIDE = np.concatenate([[-1e6], np.linspace(-10, 10, 201), [1e9]])


def table(page, heading):
    """The cells of the table under a heading, by the name in the first."""
    section = (DOCS / page).read_text(encoding="utf-8").partition(f"{heading}\n")[2].partition("\n#")[0]
    rows = ([cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]] for line in section.splitlines())
    return {row[0].strip("`"): row[1:] for row in rows if row and row[0].startswith("`")}


def test_the_manual_lists_the_declared_quantities_with_their_arguments_and_units():
    def cells(it):
        arguments = [name + "*" * (name == "omega" and bool(it.over_cells)) for name in (a.name for a in it.axes)]
        unit = "" if it.parts else it.unit.fermi(3)
        return [", ".join(arguments), ", ".join(option.name for option in it.options), unit]

    kinds = {
        "## Of every solve": {},
        "## Of a solve with spectra": {"spectra": True},
        "## Of a normal gas": {"phase": "normal"},
        "## Of a superfluid": {"phase": "superfluid"},
        "## Of a superfluid with spectra": {"phase": "superfluid", "spectra": True},
        "## Of a solve with transport": {"transport": True},
    }
    for heading, needs in kinds.items():
        listed = {name: row[:3] for name, row in table("quantities.md", heading).items()}
        assert listed == {name: cells(it) for name, it in Solution.quantities.items() if it.needs == needs}
    assert all(it.needs in kinds.values() for it in Solution.quantities.values()), "a new kind needs its own table"


def test_the_manual_names_every_field_and_every_number():
    text = "".join((DOCS / page).read_text(encoding="utf-8") for page in ("http-api.md", "lab.md"))
    numbers = [name for name, it in results.NUMBERS.items() if it.of]
    assert [name for name in (*FIELDS, *numbers) if not re.search(f'[`"]{name}[`"]', text)] == []


def test_every_axis_and_option_that_a_quantity_takes_is_listed_and_every_need_is_a_field():
    for it in Solution.quantities.values():
        assert {axis.name for form in it.forms for axis in form} <= AXES.keys()
        assert {option.name for option in it.options} <= OPTIONS.keys()
        assert it.needs.keys() <= FIELDS.keys() & results.NUMBERS.keys()
        assert {it.floor, it.window} <= {"", *Solution.quantities}


@pytest.mark.parametrize(
    ("name", "released"),
    [
        ("spectral", "p omega spin"),
        ("pair_keldysh", "q omega"),
        ("pair_green_tau", "q tau"),
        ("green_matsubara", "p n spin"),
        ("rf_ejection", "omega spin width"),
        ("rf_injection", "p omega spin width"),
        ("peaks", "p spin"),
    ],
)
def test_a_method_keeps_the_arguments_that_it_was_released_with(name, released):
    parameters = inspect.signature(getattr(Solution, name)).parameters.values()
    assert [it.name for it in parameters if it.kind is it.POSITIONAL_OR_KEYWORD] == ["self", *released.split()]


def test_the_defaults_of_later_fields_leave_the_normal_spelling_as_it_was_released():
    released = '{"beta_mu": 1.0, "inv_a": 0.0, "accuracy": "standard", "theory": "luttinger_ward"}'
    request = {"inv_a": 0.0, "beta_mu": 1.0, "spectra": True, "dimension": 3, "phase": "normal"}
    assert json.dumps(normalised(request)) == released
    assert normalised(request | {"spectra": False})["spectra"] is False


def test_a_result_that_was_stored_without_the_later_numbers_gets_them():
    stored = {"beta_mu": [3.0, 0.5], "densities": [0.1, 0.05], "T_over_TF": 0.5}
    added = {"density": pytest.approx(0.15), "dimension": 3, "phase": "normal", "spectra": True, "kind": "uniform"}
    assert results.completed(stored) == stored | added | {"mu_over_EF": [1.5, 0.25]}


def test_without_spectra_each_quantity_is_given_or_refused_with_the_request_that_has_it(solved):
    whole = solved(1.0)
    solution = replace(whole, propagators=[])
    for it in (it for it in Solution.quantities.values() if whole.has(it.name)):
        axes = [POINTS[axis.name] for axis in it.axes]
        if "spectra" in it.needs:
            with pytest.raises(ValueError, match=f'"spectra": false has no {it.name}; .* with "spectra": true'):
                getattr(solution, it.name)(*axes)
        else:
            values = getattr(solution, it.name)(*axes)
            assert np.isfinite(list(values.values()) if it.parts else values).all()
    for call in (solution.tables, lambda: solution.cell_average("dos", None, [0, 1])):
        with pytest.raises(ValueError, match="spectra=True"):
            call()
    assert "trust" not in solution.summary()


@pytest.mark.parametrize(
    "gas",
    [(-6.0, 0.0), (-14.0, -3.0), (2.5, 0.0), (-4.0, 2.0), ((10.0, -20.0), 0.0), (-6.0, 0.0, "standard", "virial")],
)
@pytest.mark.parametrize("width", [0.0, 0.3])
def test_the_cells_of_an_rf_spectrum_hold_its_whole_weight_however_sharp_the_line(solved, gas, width):
    solution = solved(*gas)
    edges = WIDE.clip(-1e5, 1e5) if width else WIDE
    beyond = 2 * solution.rf_ejection(edges[-1])[0] * edges[-1]  # it falls as omega^(-3/2)
    ejected = solution.rf_ejection(omega_edges=edges, width=width) @ np.diff(edges)
    assert ejected + beyond == pytest.approx(solution.densities[0], rel=3e-3)
    injected = solution.rf_injection([0, 4], omega_edges=edges, width=width) @ np.diff(edges)
    assert injected == pytest.approx(1 - solution.occupation([0, 4]), abs=2e-3)


@pytest.mark.parametrize("width", [0.0, 0.5])
def test_the_cells_of_a_broad_rf_spectrum_are_the_integrals_of_its_points(solved, width):
    solution, edges = solved(2.5), np.array([-6, -1e-5, 0, 0.3, 2, 5, 12, 40])
    omega, weights = panel_rule(edges, 12)
    for method, axes in ((solution.rf_ejection, ()), (solution.rf_injection, ([1.0],))):
        want = (method(*axes, omega, width=width) * weights).reshape(-1, 12).sum(axis=1) / np.diff(edges)
        assert method(*axes, omega_edges=edges, width=width).ravel() == pytest.approx(want, rel=3e-3)


def test_the_cells_of_a_dilute_gas_show_the_instrumental_line_alone(solved):
    solution, edges = solved(-12.0), np.linspace(-2, 2, 9001)
    want = np.diff(ndtr(edges / 0.4)) / np.diff(edges)
    got = solution.rf_ejection(omega_edges=edges, width=0.4) / solution.densities[0]
    assert got == pytest.approx(want, abs=1e-3)


@pytest.mark.parametrize(
    "name", [name for name, it in Solution.quantities.items() if it.over_cells and "phase" not in it.needs]
)
def test_every_spectrum_warns_on_points_too_far_apart_and_not_on_close_ones(solved, name):
    axes = [[0.0, 1.0]] * (len(Solution.quantities[name].axes) - 1)
    with warnings.catch_warnings(action="error"):
        getattr(solved(1.0), name)(*axes, np.linspace(-10, 10, 401))
    if not name.endswith("dos"):  # a density of states has no narrow peak
        with pytest.warns(NarrowPeakWarning, match="omega_edges"):
            getattr(solved(-6.0, 1.0), name)(*axes, np.linspace(-10, 20, 301) + 0.02)


@pytest.mark.parametrize("offset", np.linspace(0, 1, 11))
def test_a_lorentzian_counts_as_narrow_by_its_width_wherever_it_lies(offset):
    omega = np.arange(-50.0, 51)

    def found(width):
        def exact(_, edges):
            return np.diff(np.arctan(2 * (edges - offset) / width))[None] / np.pi / np.diff(edges)

        return narrow_peaks.found(omega, (width / 2 / np.pi / ((omega - offset) ** 2 + width**2 / 4))[None], exact)

    assert [found(width) for width in (1e-30, 1e-3, 0.3, 0.7, 2, 10)] == [True] * 4 + [False] * 2


def test_a_tail_on_a_logarithmic_mesh_is_no_peak(solved):
    with warnings.catch_warnings(action="error"):
        solved(1.0).rf_ejection(np.geomspace(10, 1e5, 9))


@pytest.mark.parametrize(
    "gas", [(2.5, 0.0), (-4.0, 2.0), ((4.0, -6.0), 0.0), (-3.0, 0.0, "standard", "virial")], ids=str
)
def test_the_local_propagator_is_the_density_of_states_under_the_kernel(solved, gas):
    solution, tau = solved(*gas), np.array([0.002, 0.1, 0.5, 0.9])
    x, weights = panel_rule(np.arange(-7, 10.5, 0.05), 3)
    omega, weights = np.sinh(x), weights * np.cosh(x)
    kernel = np.exp(-np.outer(omega, tau) - np.logaddexp(0, -omega)[:, None])
    assert solution.local_green_tau(tau, "down") == pytest.approx(
        -solution.dos(omega, "down") * weights @ kernel, rel=2e-3
    )
    first, last = solution.local_green_tau([1e-10, 1], "down")
    assert first == pytest.approx(-((4e-10 * np.pi) ** -1.5), rel=1e-5)
    assert last == pytest.approx(-solution.densities[1], rel=1e-4)
    with pytest.raises(ValueError, match="diverges"):
        solution.local_green_tau([0])


@pytest.mark.parametrize("name", ["green_tau", "pair_green_tau", "green_matsubara", "pair_green_matsubara"])
@pytest.mark.parametrize(("rows", "columns"), [(3, 40), (40, 3)])
def test_a_large_table_is_split_along_its_longer_axis_and_stays_the_same(solved, monkeypatch, name, rows, columns):
    declared, shapes = Solution.quantities[name], []
    times = {"n": np.arange(columns)} if "matsubara" in name else {"tau": np.linspace(0.1, 1, columns)}
    arguments = {"p": np.linspace(0, 3, rows), **times}
    whole = declared.evaluate(solved(1.0, 0.0), arguments).values

    def watched(solution, *axes, **options):
        shapes.append(tuple(map(len, axes)))
        return declared.function(solution, *axes, **options)

    monkeypatch.setattr("lwcore.declared.quantity.VALUES_AT_ONCE", 35)
    in_blocks = replace(declared, function=watched).evaluate(solved(1.0, 0.0), arguments).values
    assert shapes == [(min(rows, 10), min(columns, 10))] * 4
    assert in_blocks == pytest.approx(whole, rel=1e-6, abs=1e-9)


def test_the_result_states_the_windows_that_its_quantities_give_and_the_virial_theory_has_none(solved):
    solution, virial = solved((4.0, -6.0)), solved(-6.0, 0.0, "standard", "virial")
    trust = json.loads(json.dumps(solution.summary()["trust"], allow_nan=False))
    assert all(0 < trust[name]["floor"] < 0.1 for name in ("up", "down", "pair"))
    assert trust == {spin: solution.trust_window(spin) for spin in ("up", "down")} | {
        "pair": solution.pair_trust_window()
    }
    assert "trust" not in virial.summary() and virial.trust_window()["p_max"] == np.inf
    assert not virial.pair_keldysh_floor([0], [0, 1]).any()


def test_the_stated_height_of_the_floor_covers_the_noise_below_a_sharp_threshold(solved):
    solution, omega = solved(-0.2, -2.0), np.linspace(-8, 0, 400)
    size, floor = abs(solution.pair_spectral(0, omega)), solution.pair_spectral_floor(0, omega)
    assert (size < floor).any()
    assert 0.5 * size[size < floor].max() < solution.pair_trust_window()["floor"] < 0.1 * solution.pair_spectral(0, 5)
