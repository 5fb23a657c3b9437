"""The imaginary-axis functions against sparse-ir, and the priors in the real ana_cont."""

import importlib.util
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import sparse_ir

from api_tests.harness import environment
from lwclient import Client

EXAMPLE = Path(__file__).parents[1] / "examples" / "reconstruct_with_ana_cont.py"
OMEGA_MAX = 1e3
TAU = np.array([0.05, 0.3, 0.5, 0.9])
N = np.array([-2, 0, 1, 5])
DRAFT = 2e-2  # what a draft solve promises of G(tau)

needs_ana_cont = pytest.mark.skipif(
    importlib.util.find_spec("ana_cont") is None,
    reason="ana_cont is missing; with a C compiler: pip install --no-deps --no-build-isolation ana-cont",
)


@pytest.fixture(scope="module")
def solve(server, unitary):
    return Client(server.url).get(unitary["id"])


@pytest.fixture(scope="module")
def bases():
    fermionic = sparse_ir.FiniteTempBasis("F", 1.0, OMEGA_MAX, eps=1e-7)
    return fermionic, sparse_ir.FiniteTempBasis("B", 1.0, OMEGA_MAX, eps=1e-7, sve_result=fermionic.sve_result)


def coefficients(basis, solve, quantity, p):
    """G_l = -s_l times the overlap of the spectrum with v_l. For bosons sparse-ir's spectrum is A coth(omega/2)."""
    edges = np.sinh(np.linspace(-1, 1, 4001) * np.arcsinh(OMEGA_MAX))
    weights = solve.evaluate(quantity, p=p, omega_edges=edges) * np.diff(edges)
    return -basis.s * (basis.v((edges[1:] + edges[:-1]) / 2) @ weights)


@pytest.mark.parametrize("p", [0.0, 1.7])
def test_sparse_ir_turns_the_fermion_spectrum_into_the_same_green_function(solve, bases, p):
    basis = bases[0]
    green = coefficients(basis, solve, "spectral", p)
    assert solve.evaluate("green_tau", p=p, tau=TAU) == pytest.approx(green @ basis.u(TAU), rel=DRAFT)
    assert solve.evaluate("green_matsubara", p=p, n=N) == pytest.approx(green @ basis.uhat(2 * N + 1), rel=DRAFT)


@pytest.mark.parametrize("q", [0.0, 1.7])
def test_sparse_ir_turns_the_pair_spectrum_into_the_same_green_function(solve, bases, q):
    basis = bases[1]
    green = coefficients(basis, solve, "pair_keldysh", q)
    assert solve.evaluate("pair_green_tau", p=q, tau=TAU) == pytest.approx(green @ basis.u(TAU), rel=DRAFT)
    # Past OMEGA_MAX the vacuum spectrum 8 sqrt(2/omega) adds its integral over -omega.
    tail = -16 * np.sqrt(2 / OMEGA_MAX)
    expected = green @ basis.uhat(2 * N) + tail
    assert solve.evaluate("pair_green_matsubara", p=q, n=N) == pytest.approx(expected, rel=DRAFT)


@needs_ana_cont
@pytest.mark.parametrize(("channel", "quantity"), [("fermion", "green_tau"), ("pair", "pair_green_tau")])
def test_ana_cont_finds_that_the_prior_alone_fits_its_own_green_function(solve, tmp_path, channel, quantity):
    from ana_cont.continuation import AnalyticContinuationProblem
    from ana_cont.solvers import MaxentSolverSVD

    beta, tau = solve.k_F**2, np.linspace(0.1, 0.9, 17)
    solve.prior("ana_cont", channel=channel, p=1, units="fermi", beta=beta).save(tmp_path / "D")
    re_axis, model = np.loadtxt(tmp_path / "D", unpack=True)
    green = -solve.evaluate(quantity, p=1, tau=beta * tau, units="fermi")
    problem = AnalyticContinuationProblem(beta * tau, re_axis, green, kernel_mode="time_fermionic", beta=beta)
    solver = MaxentSolverSVD(
        problem.im_axis, problem.re_axis, green, "time_fermionic", model / beta, stdev=np.ones(17), verbose=False
    )
    assert solver.kernel.matrix @ (solver.dw * solver.model) == pytest.approx(green, rel=DRAFT)


def summed_by_ana_cont(kernel, im_axis, prior, beta):
    from ana_cont.continuation import AnalyticContinuationProblem
    from ana_cont.kernels import Kernel

    problem = AnalyticContinuationProblem(im_axis, prior.omega, np.ones(len(im_axis)), kernel_mode=kernel, beta=beta)
    matrix, in_time = Kernel(kernel, problem.re_axis, problem.im_axis).matrix, kernel.startswith("time")
    return np.trapezoid(matrix * prior.model / beta**in_time, problem.re_axis) / problem.im_data


@needs_ana_cont
def test_ana_cont_finds_that_the_self_energys_prior_fits_matsubara_data_without_their_outside_part(solve):
    prior, n = solve.prior("ana_cont", channel="self_energy", p=1, units="fermi"), np.array([0, 5, 39])
    omega_n, sigma = (
        (2 * n + 1) * np.pi / solve.k_F**2,
        solve.evaluate("self_energy_matsubara", p=1, n=n, units="fermi"),
    )
    found = summed_by_ana_cont("freq_fermionic", omega_n, prior, solve.k_F**2)
    assert found + prior.outside(omega_n) == pytest.approx(sigma, rel=DRAFT) != found


@needs_ana_cont
def test_ana_conts_bosonic_kernels_turn_a_transport_prior_into_its_correlator(client):
    gas = client.solve(beta_mu=0, inv_a=0, accuracy="draft", transport=True)
    prior, beta = gas.prior("ana_cont", channel="spin_conductivity", kernel="bosonic", units="fermi"), gas.k_F**2
    in_time = gas.evaluate("spin_conductivity_tau", tau=beta * TAU, units="fermi")
    assert -summed_by_ana_cont("time_bosonic", beta * TAU, prior, beta) == pytest.approx(in_time, rel=1e-3)
    omega_n, data = 2 * np.pi * abs(N) / beta, gas.evaluate("spin_conductivity_matsubara", n=N, units="fermi")
    found = -summed_by_ana_cont("freq_bosonic", omega_n, prior, beta)
    assert found + prior.outside(omega_n) == pytest.approx(data, rel=1e-3)


@needs_ana_cont
def test_the_example_runs_and_the_prior_from_another_temperature_beats_a_flat_one(server, tmp_path):
    command = [sys.executable, EXAMPLE, "--accuracy", "draft", "--beta-mu", "2", "--prior-beta-mu", "1", "--seeds", "1"]
    settings = environment({"LWSPECTRA_URL": server.url, "OPENBLAS_NUM_THREADS": "1"})
    run = subprocess.run([*command, "--json"], env=settings, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    errors = json.loads(run.stdout)
    assert max(errors["lwspectra"]) < min(errors["flat"])
    assert (tmp_path / "reconstruction.png").read_bytes().startswith(b"\x89PNG")
