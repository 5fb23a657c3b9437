"""Warm starts, the caller's settings, the certificate, and bad input."""

import numpy as np
import pytest

from lwcore import ConvergenceError, Gas, GasAboveTc, GasAtDensity, Grid, solve

P, OMEGA = [0, 1, 2, 3], np.arange(-20, 20, 0.25)


def line_difference(one, other):
    a, b = one.self_energy(P, OMEGA), other.self_energy(P, OMEGA)
    return (abs(a - b).max(axis=1) / abs(b).max(axis=1)).max()


@pytest.mark.parametrize(
    ("beta_mu", "inv_a", "seed"), [(2.5, 0, (2.4, 0)), (-3.75, 2, (-3.85, 2)), ((3, 0.5), 0, (1.5, 0.1))]
)
def test_a_near_seed_saves_sweeps_and_leaves_the_answer_alone(solved, beta_mu, inv_a, seed):
    cold, warm = solved(beta_mu, inv_a), solve(Gas(beta_mu, inv_a), start=solved(*seed))
    assert warm.warm_started
    assert warm.iterations < cold.iterations
    assert (*warm.densities, warm.contact) == pytest.approx((*cold.densities, cold.contact), rel=3e-5)
    assert line_difference(warm, cold) < 1e-3


def test_a_scan_is_extrapolated_in_mu(solved):
    seeds = [solved(beta_mu) for beta_mu in (1.9, 1.8, 1.7)]
    assert solve(Gas(2.0), start=seeds).iterations < solve(Gas(2.0), start=seeds[0]).iterations


def test_a_seed_also_serves_a_gas_named_by_density(solved):
    gas = GasAtDensity(0.25)
    assert solve(gas, start=solved(1.5)).iterations < solve(gas).iterations


@pytest.mark.parametrize("seed", [(-12.0, 0.0), (-4.0, 2.0), (1.0, 0.0, "standard", "t_matrix")])
def test_a_useless_seed_gives_a_cold_start(solved, seed):
    solution = solve(Gas(1.0), start=solved(*seed))
    assert not solution.warm_started
    assert solution.contact == pytest.approx(0.8609004, rel=3e-4)


def test_a_solve_without_spectra_has_the_numbers_of_a_whole_one_and_is_a_seed(solved):
    alone, whole = solve(Gas(1.5), spectra=False), solved(1.5)
    assert (alone.densities, alone.contact, alone.thermodynamics) == (
        whole.densities,
        whole.contact,
        whole.thermodynamics,
    )
    assert np.array_equal(alone.occupation(P), whole.occupation(P))
    seeded = solve(Gas(1.6), start=alone)
    assert seeded.warm_started
    assert seeded.certificate["met"]


def test_without_spectra_an_error_past_the_accuracy_is_flagged():
    """Right at the instability the contact has a square-root edge, and the smallest panel of momenta shows."""
    assert not solve(GasAboveTc(1.001, 1), spectra=False).certificate["met"]


def test_the_mixing_does_not_change_the_fixed_point(solved):
    assert line_difference(solve(Gas(1.0), mixing=0.3), solved(1.0)) < 1e-3


def test_a_tight_tolerance_is_reached():
    assert solve(Gas(1.0), "draft", tolerance=1e-9).certificate["residual"] < 1e-9


def test_too_few_iterations_are_an_error_and_no_result():
    with pytest.raises(ConvergenceError, match="max_iterations = 12"):
        solve(Gas(2.5), max_iterations=12)


def test_progress_counts_every_sweep_and_can_stop_the_solve():
    seen = []
    solution = solve(Gas(0.0), "draft", progress=lambda stage, iteration, residual: seen.append((stage, iteration)))
    assert [iteration for _, iteration in seen] == list(range(1, solution.iterations + 1))
    assert {stage for stage, _ in seen} == {"imaginary time", "real frequency"}
    with pytest.raises(ZeroDivisionError):
        solve(Gas(0.0), progress=lambda *_: 1 / 0)


def test_a_coarse_grid_is_flagged_and_is_indeed_wrong(solved):
    coarse = solve(Gas(-3.5, 2), grid=Grid(d_omega=1.0, d_p=0.4))
    assert not coarse.certificate["met"]
    assert "NOT met" in coarse.certificate["message"]
    assert line_difference(coarse, solved(-3.5, 2)) > 1e-2


def test_the_coarsest_grid_still_ends_in_a_flagged_result():
    assert not solve(Gas(2.5), grid=Grid(d_omega=2, omega_max=60, d_p=0.5, p_max=8)).certificate["met"]


def test_a_loose_tolerance_is_flagged():
    certificate = solve(Gas(2.5), tolerance=1e-2).certificate
    assert not certificate["met"]
    assert "residual" in certificate["message"]


def test_a_missed_accuracy_is_refined():
    certificate = solve(Gas(-15.5, 4)).certificate
    assert certificate["refinements"] > 0
    assert certificate["met"]


def test_halving_the_papers_grid_shrinks_the_error(solved):
    grids = [Grid(d_omega=step, omega_max=100, d_p=0.4 * step, p_max=10) for step in (0.5, 0.25)]
    paper, halved = (solve(Gas(2.5), grid=grid) for grid in grids)
    assert paper.certificate["grid"] == {"d_omega": 0.5, "omega_max": 100, "d_p": 0.2, "p_max": 10}
    assert line_difference(halved, solved(2.5, 0, "fine")) < line_difference(paper, solved(2.5, 0, "fine")) / 4


def test_the_virial_theory_is_flagged_where_its_pairs_are_not_causal(solved):
    assert solved(-3.0, theory="virial").certificate["met"]
    assert "not causal" in solved(1.0, theory="virial").certificate["message"]
    assert not solved(1.0, theory="virial").certificate["met"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Gas(31), "beta_mu must be a number from -40 to 30"),
        (lambda: Gas(float("nan")), "beta_mu"),
        (lambda: Gas(True), "beta_mu"),
        (lambda: Gas((-41, -50)), "larger beta_mu"),
        (lambda: Gas((1, 2, 3)), "two numbers"),
        (lambda: Gas(0, 6.5), "inv_a must be a number from -9 to 6"),
        (lambda: GasAtDensity(0.25, 4), "T_over_TF must be at least 0.445, .* inv_kFa must be from -4.5 to 3$"),
        (lambda: Grid(d_omega=0.02, d_p=0.04), "the limit is"),
        (lambda: solve(Gas(0), "best"), "accuracy must be one of"),
        (lambda: solve(Gas(0), mixing=0), "mixing"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
