"""Results say where the theory fails: new ones and stored ones, of every kind, and the manual lists the same."""

import json
import warnings
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from lwcore import Gas, GasAboveTc, GasAtDensity, TheoryWarning, cloud, quench, solve
from lwcore.probes.transport.cautions import molecular_viscosity
from lwcore.requests.cautions import CAUTIONS, as_table
from lwcore.requests.results import as_row, completed

THERMAL_VOLUME = (4 * np.pi) ** 1.5
MOST_SENTENCES = 6


def named(certificate, level):
    names = [[name for name, it in CAUTIONS.items() if it.pattern.search(words)] for words in certificate[level]]
    assert all(len(it) == 1 for it in names), "each sentence comes from one entry of the list"
    return [name for (name,) in names]


def thermal(gas, **options):
    return solve(gas, "draft", spectra=False, **options)


def stored_without_cautions(outcome):
    result = json.loads(json.dumps(outcome.summary()))
    result["certificate"] |= {"warnings": [], "notes": []}
    return result


def test_the_manual_lists_the_very_cautions_that_results_take():
    page = (Path(__file__).parents[2] / "docs" / "theory.md").read_text(encoding="utf-8")
    assert f"\n{as_table()}\n\n" in page, "put in what `python -m lwcore.requests.cautions` prints"


@pytest.mark.parametrize(
    ("gas", "options", "notes"),
    [
        (Gas(-6), {}, []),
        (Gas(2, -2), {}, []),
        (Gas(-12, 2), {}, []),
        (Gas(-2, 0.5, 2), {}, []),
        (Gas(1), {}, ["equation_of_state"]),
        (Gas(0), {"susceptibilities": True}, ["equation_of_state"]),
        (Gas(2), {"susceptibilities": True}, ["equation_of_state", "heat_capacity"]),
        (Gas((3, -7)), {}, ["polaron_energy"]),
        (Gas(-4.3, 1.95), {}, ["molecular_interactions"]),
        (Gas(-2.5, 1.5, 2), {}, ["planar_density"]),
        (Gas(0), {"theory": "t_matrix"}, ["t_matrix"]),
        (Gas(-4), {"theory": "virial"}, ["virial_density"]),
        (GasAboveTc(1.5, -1.2), {}, ["weak_pairing"]),
        (Gas(9), {"phase": "any"}, ["superfluid_consistency", "superfluid_entropy"]),
    ],
)
def test_an_ordinary_gas_has_notes_but_no_warning_and_gets_them_too_if_it_was_stored_without(gas, options, notes):
    with warnings.catch_warnings(action="error"):
        solution = thermal(gas, **options)
    assert solution.certificate["met"] and named(solution.certificate, "notes") == notes
    request = {"theory": solution.theory}
    assert completed(stored_without_cautions(solution), request)["certificate"] == solution.certificate
    assert completed(solution.summary(), request) == solution.summary()


def test_a_cloud_speaks_for_its_centre_and_a_quench_for_its_end():
    trapped, quenched = cloud(GasAtDensity(0.5), "draft", spectra=False), quench(Gas(-1, 0.9), 0.05, "draft")
    assert named(trapped.certificate, "notes") == ["equation_of_state"]
    assert trapped.certificate["notes"][0].startswith("At the centre: ")
    assert named(quenched.certificate, "notes")[0] == "molecule_formation"
    for outcome in (trapped, quenched):
        assert completed(stored_without_cautions(outcome), {"theory": "luttinger_ward"}) == outcome.summary()


def test_a_result_of_the_first_release_gets_its_cautions_and_an_unknown_theory_none_of_one():
    stored = {"beta_mu": [0.5, 0.5], "inv_a": 0.0, "T_over_TF": 0.44, "inv_kFa": 0.0, "polarization": 0.0}
    stored |= {"densities": [0.06, 0.06], "certificate": {"met": True}}
    assert named(completed(stored, {"theory": "t_matrix"})["certificate"], "notes") == ["t_matrix"]
    assert completed(stored)["certificate"] == {"met": True, "warnings": [], "notes": []}
    assert stored["certificate"] == {"met": True}


@pytest.mark.filterwarnings("ignore::lwcore.TheoryWarning")
@pytest.mark.parametrize("gas", [Gas(-3.2, 2), Gas(13.8, -5), Gas(-7, 3)])
def test_even_the_most_doubtful_superfluids_say_few_enough_sentences_to_be_read(gas):
    result = thermal(gas, phase="superfluid").summary() | {"spectra": True}
    certificate = completed(result)["certificate"]
    assert 4 <= len(named(certificate, "notes")) <= MOST_SENTENCES and len(certificate["warnings"]) <= 1


# beta mu and inv_a; the theory's eta, kappa and sigma_s over those of benchmarks/mixture.py; its eta and kappa
SURVEYED = [
    (-4.3, 1.95, (5.07, 3.41, 0.41), 1.569, 4.37),
    (-3.5, 1.75, (2.76, 1.78, 0.44), 0.710, 1.99),
    (-1.6, 1.5, (1.49, 1.61, 0.96), 0.307, 1.43),
    (-2.2, 1.5, (1.63, 1.14, 0.59), 0.332, 1.03),
    (-3.0, 1.5, (1.27, 0.80, 0.42), 0.248, 0.782),
    (-5.0, 1.5, (0.53, 0.45, 0.47), 0.0913, 0.724),
    (-0.5, 1.0, (0.93, 0.78, 0.92), 0.114, 0.493),
]


@pytest.mark.parametrize(("beta_mu", "inv_a", "ratios", "eta", "kappa"), SURVEYED)
def test_stored_transport_warns_of_just_the_coefficients_that_kinetic_theory_refutes(
    beta_mu, inv_a, ratios, eta, kappa
):
    values = {"shear_viscosity": eta, "thermal_conductivity": kappa, "contact_correlation": None}
    result = completed(thermal(Gas(beta_mu, inv_a)).summary() | {"transport": values})
    wrong = {
        "molecular_viscosity": ratios[0] > 1.25,
        "molecular_heat_conduction": ratios[1] > 1.25,
        "atoms_among_molecules": ratios[2] < 0.7,
    }
    assert named(result["certificate"], "warnings") == [name for name in wrong if wrong[name]]
    assert result["certificate"]["met"] and bool(as_row(result)["theory_warning"]) == any(wrong.values())


def test_the_molecules_viscosity_is_chapman_and_enskogs():
    energy, weights = np.polynomial.laguerre.laggauss(40)
    for inv_a in (1.0, 1.95):
        cross_section = weights @ (energy**3 / 6 * 8 * np.pi / ((inv_a / 0.6) ** 2 + energy))
        assert molecular_viscosity(inv_a) == approx(5 * np.sqrt(np.pi) / (16 * cross_section), rel=0.04)


def test_a_warning_points_at_the_callers_line():
    with pytest.warns(TheoryWarning) as caught:
        solve(GasAtDensity(0.12, ln_kFa=0, dimension=2), "draft", spectra=False)
    assert [it.filename for it in caught] == [__file__]


@pytest.mark.parametrize(
    ("theory", "name", "b3"), [("luttinger_ward", "equation_of_state", -0.15), ("t_matrix", "t_matrix", -0.51)]
)
def test_the_third_virial_coefficient_is_what_its_note_says(theory, name, b3):
    z = np.exp([-4.5, -3.5])
    density = np.array([solve(Gas(np.log(it)), "fine", theory=theory, spectra=False).density for it in z])
    rest = (density * THERMAL_VOLUME / 2 - z - 3 * np.sqrt(2) / 4 * z**2) / (3 * z**3)
    assert np.polyfit(z, rest, 1)[1] == approx(b3, abs=5e-3) and f"{b3}" in CAUTIONS[name].text
