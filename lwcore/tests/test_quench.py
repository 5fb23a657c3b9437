"""The quench against its exact limits, a separate dense solver, and the equilibrium solver."""

import functools
import json
import pickle
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.special import erfc, expit

from lwcore import Gas, GasAboveTc, GasAtDensity, Quench, quench, solve
from lwcore.kinds.quench import equations, plan
from lwcore.kinds.quench.dyson import Dyson
from lwcore.kinds.quench.mesh import BLOCK, SINGLE
from lwcore.kinds.quench.protocol import check

E_F = 5.17047  # of the ideal gas at beta mu = 5
Z = np.exp(-10)

# Two atoms, by quadrature over their exact amplitude, at t = 1 and to the order z^2: C, and the change of n(p)
MOMENTA = np.array([0.5, 1, 2, 3, 4, 6, 9])
DILUTE = {
    -1: (0.042257, [-1.53655e-1, -5.29343e-2, 7.32818e-3, 1.05369e-3, 2.30042e-4, 3.73700e-5, 6.83226e-6]),
    0: (0.159155, [-4.72987e-1, -1.55823e-1, 1.96169e-2, 3.08793e-3, 7.64332e-4, 1.33464e-4, 2.51396e-5]),
    1: (0.291264, [-6.95410e-1, -2.01727e-1, 2.07540e-2, 4.14896e-3, 1.20942e-3, 2.30180e-4, 4.48473e-5]),
}
EARLY_AT_UNITARITY = {
    0.01: [-6.61860e-4, -3.12683e-4, -1.52716e-5, 2.53471e-7, 3.57389e-7, 3.47131e-7, 2.99315e-7],
    0.15: [-3.81590e-2, -1.75864e-2, 9.23294e-5, 6.92316e-4, 2.44249e-4, 3.01355e-5, 4.96106e-6],
}

# A dense solver of the same equations, extrapolated in the time step, at beta mu = 0 and inv_a = 1; good to 5e-4
TIMES = [0.123591694, 0.494366775, 0.98873355, 1.9774671, 3.954933]
CONTACT = [0.0260798, 0.115387, 0.143632, 0.171657, 0.211018]
OCCUPATION = {
    0.251420319: [0.463561, 0.325091, 0.249074, 0.222795, 0.177073],
    1.00568128: [0.25554, 0.192264, 0.16748, 0.147025, 0.121271],
    2.01136255: [0.0169458, 0.022618, 0.0256765, 0.0275675, 0.0293793],
    3.01704383: [0.000482586, 0.00207666, 0.00247668, 0.00300498, 0.00378538],
}


@functools.cache
def quenched(beta_mu, inv_a, t_max, accuracy="standard"):
    result = quench(Gas(beta_mu, inv_a), t_max, accuracy)
    assert result.certificate["met"], result.certificate
    return result


def molecules():
    return quenched(0, 1, TIMES[-1])


def change(result, p, t):
    return result.occupation(p, t)[:, 0] - expit(result.gas.beta_mu - p**2)


def test_marching_in_blocks_solves_dysons_equation():
    rng, steps = np.random.default_rng(1), 5 * BLOCK
    noise = rng.normal(size=(2, 3, steps, steps, 2)) @ [1, 1j]
    inverse, source = np.eye(steps) + np.tril(noise[0]) / 20, noise[1] + noise[1].conj().mT
    green = np.linalg.inv(inverse)
    dyson, expected = Dyson(3, steps), np.array([green, green @ source @ green.conj().mT])
    for end in range(BLOCK, steps + 1, BLOCK):
        rows = np.s_[..., end - BLOCK : end, :end]
        found = dyson.next_rows(inverse[rows].astype(SINGLE), source[rows].astype(SINGLE), np.eye(BLOCK, dtype=SINGLE))
        np.testing.assert_allclose(found, expected[rows], atol=2e-5)
        dyson.accept(*found)


@pytest.mark.parametrize("inv_kFa", [-2, 1])
def test_the_contact_starts_with_the_early_law(inv_kFa):
    result = quenched(5, inv_kFa * E_F**0.5, 0.05 / E_F, "draft")
    t, b = np.array([1e-6, 0.005, 0.04]) / E_F, np.sqrt(2j) * result.gas.inv_a
    law = (2 * np.pi * result.density / result.gas.inv_a * abs(np.exp(b * b * t) * erfc(-b * np.sqrt(t)) - 1)) ** 2
    assert result.contact(t) == approx(law, rel=4e-3)
    assert result.contact([0, 1e-12]) == approx([0, 32e-12 * np.pi * result.density**2], rel=1e-4, abs=0)
    assert result.occupation(MOMENTA, 0)[:, 0] == approx(expit(5 - MOMENTA**2), rel=1e-12, abs=0)


def test_the_dilute_unitary_contact_is_an_arctangent():
    t = np.geomspace(1e-3, 2, 40)
    assert quenched(-10, 0, 2).contact(t) / Z**2 == approx(2 / np.pi**2 * np.arctan(t), rel=4e-4)


@pytest.mark.parametrize("inv_a", DILUTE)
def test_a_dilute_gas_is_two_atoms_at_a_time(inv_a):
    result, (contact, occupation) = quenched(-10, inv_a, 2), DILUTE[inv_a]
    found = change(result, MOMENTA, 1) / Z**2
    assert result.contact(1) / Z**2 == approx([contact], rel=3e-4)
    assert found[:4] == approx(occupation[:4], rel=2e-3)
    assert found[4:] == approx(occupation[4:], rel=0.04)  # the tail


@pytest.mark.parametrize(("t", "tolerance"), [(0.01, 0.05), (0.15, 0.01)])
def test_fast_atoms_appear_as_in_two_body_scattering(t, tolerance):
    assert change(quenched(-10, 0, 2), MOMENTA, t) / Z**2 == approx(EARLY_AT_UNITARITY[t], rel=tolerance)


def test_a_dense_gas_agrees_with_a_separate_solver_within_its_certificate():
    result, expected = molecules(), np.array([*OCCUPATION.values()])
    contact = abs(result.contact(TIMES) / CONTACT - 1).max()
    occupation = (abs(result.occupation([*OCCUPATION], TIMES) - expected) / (expected + 0.01)).max()
    assert contact < min(result.certificate["contact_error"], 1e-3)
    assert occupation < min(result.certificate["occupation_error"], 1e-3)


def test_the_distribution_holds_all_atoms_and_ends_in_the_contacts_tail():
    result, p = molecules(), np.linspace(0, 60, 6001)
    inside = np.trapezoid(p[:, None] ** 2 * result.occupation(p, TIMES), p, axis=0)
    assert (inside + result.contact(TIMES) / p[-1]) / np.pi**2 == approx([result.density] * 5, rel=1e-3)
    assert result.occupation(1e3, TIMES)[0] * 1e12 == approx(result.contact(TIMES), rel=1e-4)
    assert result.occupation(np.geomspace(0.1, 1e4, 200), np.geomspace(1e-12, result.t_max, 200)).min() >= 0


def test_the_two_energies_add_up_to_the_ideal_gass():
    result, per_atom = molecules(), 0.0584017246 / 0.034352638
    assert result.interaction_energy(TIMES) == approx(np.divide(CONTACT, 2 * np.pi * result.density), rel=1e-3)
    assert result.kinetic_energy(TIMES) + result.interaction_energy(TIMES) == approx([per_atom] * 5)


def test_the_gas_approaches_the_equilibrium_of_its_density_and_energy():
    result = quenched(5, 0, 8 / E_F, "draft")
    final = solve(GasAtDensity(result.equilibrium["T_over_TF"]), spectra=False)
    assert final.summary()["energy_over_nEF"] == approx(result.summary()["energy_over_nEF"], rel=5e-4)
    assert [final.T_over_TF, result.equilibrium["contact_over_kF4"]] == approx([0.517, 0.0861], rel=1e-3)
    assert result.contact(result.t_max) == approx([result.equilibrium["contact"]], rel=5e-3)
    p = np.linspace(0, 3, 31)
    reached = result.occupation(p * result.k_F, np.array([0, 2, 4, 8]) / E_F)
    distance = abs(reached - final.occupation(p * final.k_F)[:, None]).max(axis=0)
    assert (np.diff(distance) < 0).all()
    assert distance[-1] < 0.05 * distance[0]


def test_molecules_heat_the_gas_that_they_form_in():
    """The two numbers are those of a separate imaginary-time solver."""
    final = molecules().equilibrium
    assert [final["T_over_TF"], final["contact_over_kF4"]] == approx([1.9583, 0.2419], rel=1e-3)


def test_a_step_that_is_too_long_is_refined_and_then_flagged(monkeypatch):
    monkeypatch.setitem(plan.AIMS, "standard", replace(plan.AIMS["standard"], steps=7))
    certificate = quench(Gas(0, 1), 2).certificate
    assert (certificate["met"], certificate["refinements"]) == (False, 1)
    assert "NOT met" in certificate["message"]


def test_the_drift_shows_a_fault_that_both_steps_share(monkeypatch):
    monkeypatch.setattr(equations, "false_gain", lambda p, inv_a, dt: 3 * np.exp(-p * p))
    monkeypatch.setattr(plan, "MEMORY", 0)
    assert "density_drift" in quench(Gas(0, 0), 2, "draft").certificate["message"]


def test_a_quench_is_restored_exactly():
    result = molecules()
    arrays, attrs = result.state()
    for again in (Quench.from_state(arrays, json.loads(json.dumps(attrs))), pickle.loads(pickle.dumps(result))):
        assert again.summary() == result.summary()
        assert np.array_equal(again.occupation(MOMENTA, TIMES), result.occupation(MOMENTA, TIMES))


def test_a_gas_by_density_is_the_ideal_gas_at_that_temperature():
    protocol = check(GasAtDensity(0.414026, -0.965173), 1)
    assert [protocol.beta_mu, protocol.inv_a] == approx([2, -1.5], abs=1e-5)


def test_progress_can_stop_the_evolution():
    def progress(stage, iteration, residual):
        if stage == "coarse time step":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        quench(Gas(0), 15, progress=progress)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ((Gas(5), 3.2), "t_max must be a number from 1e-09 to 3.09"),
        ((Gas(-3), 9, "fine"), "followed up to 8/max(E_F, T)"),
        *(((Gas(0), t), "t_max must be a number") for t in (0, -1, float("nan"), "1", True, None)),
        ((Gas(5, 2.5), 0.1), "an inv_kFa from -2 to 1"),
        ((Gas(-5, -2.5), 0.1), "an inv_a from -2 to 1"),
        ((Gas(12), 0.1), "from -10 to 10"),
        ((GasAtDensity(0.05), 0.1), "must be from 0.0992 to 649"),
        ((Gas((1, 0)), 0.1), "balanced"),
        ((GasAtDensity(1, 0, 0.1), 0.1), "balanced"),
        ((Gas(0, 1, dimension=2), 0.1), "three dimensions"),
        ((GasAboveTc(2), 0.1), "no T_c"),
        ((Gas(0), 1, "best"), "accuracy must be one of"),
    ],
)
def test_a_quench_outside_the_range_is_refused_before_any_work(arguments, reason):
    with pytest.raises(ValueError, match=re.escape(reason)):
        quench(*arguments, progress=lambda *_: pytest.fail("it has begun"))


def test_a_time_past_the_end_is_refused():
    with pytest.raises(ValueError, match=r"ends at t = 3\.95493/T = 4/E_F.*larger t_max"):
        molecules().contact([1, 4])


def test_the_manuals_example_prints_what_it_says(capsys):
    page = (Path(__file__).parents[2] / "docs" / "quench.md").read_text(encoding="utf-8")
    code = re.search(r"```python\n(.*?)```", page, re.DOTALL).group(1)
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"^print.*# (.*)$", code, re.MULTILINE)
