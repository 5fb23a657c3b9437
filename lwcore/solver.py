"""`solve`: thermodynamics in imaginary time, spectra in real frequency, and a certificate that compares the two."""

from collections.abc import Sequence
from typing import get_args

import numpy as np

from lwcore import limits
from lwcore.imaginary.momenta import DEGENERACIES, momenta_for
from lwcore.imaginary.state import TimeState
from lwcore.imaginary.theories import StateAt
from lwcore.imaginary.thermodynamics import thermodynamics
from lwcore.model.errors import ConvergenceError
from lwcore.model.gas import AnyGas, Gas
from lwcore.model.settings import PROMISES, Accuracy, Effort, Grid, Progress, Theory
from lwcore.numerics.kernels import serial_blas
from lwcore.real.certificate import INTEGRALS, Errors, certificate, measure_errors
from lwcore.real.equations import Equations
from lwcore.real.mesh import Mesh
from lwcore.real.propagator import Propagator
from lwcore.real.relax import STAGE, relax
from lwcore.real.resolution import choose_mesh, refined
from lwcore.real.start import Seeds, cold_start, warm_start
from lwcore.search.estimate import estimate_gas
from lwcore.search.phase import normal_state
from lwcore.search.seeds import useful_seeds
from lwcore.solution import Solution
from lwcore.stored.packing import rounded

MOST_MESHES = 4


def solve(
    gas: AnyGas,
    accuracy: Accuracy = "standard",
    start: Solution | Sequence[Solution] | None = None,
    *,
    theory: Theory = "luttinger_ward",
    grid: Grid | None = None,
    mixing: float | None = None,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    progress: Progress | None = None,
) -> Solution:
    """Solve a gas in its normal phase.

    `start` is an earlier solution, or up to three, nearest first; several at one coupling are extrapolated in mu.
    `progress(stage, iteration, residual)` is called after every sweep, and may raise to stop the solve.
    Raises ValueError for a bad argument, and a SolverError if there is no answer.
    """
    effort = _effort(accuracy, theory, mixing, tolerance, max_iterations, progress)
    given = [start] if isinstance(start, Solution) else list(start or [])
    starts = given if theory == "luttinger_ward" else []  # the other theories do not iterate
    near = estimate_gas(gas)
    with serial_blas():
        if useful_seeds(starts, near.mus, near.inv_a):
            try:
                return _solve(gas, accuracy, starts, theory, grid or Grid(), effort)
            except ConvergenceError:
                if effort.spent:
                    raise
        return _solve(gas, accuracy, [], theory, grid or Grid(), effort)


def _solve(
    gas: AnyGas, accuracy: Accuracy, starts: list[Solution], theory: Theory, grid: Grid, effort: Effort
) -> Solution:
    first = useful_seeds(starts, gas.mus, gas.inv_a) if isinstance(gas, Gas) else [(1.0, seed) for seed in starts[:1]]
    time_seeds = [(weight, seed.thermal) for weight, seed in first if isinstance(seed.thermal, TimeState)]
    state, Tc_over_TF = normal_state(gas, StateAt(theory, effort, time_seeds))

    if isinstance(state, TimeState):
        seeds = [(weight, seed.propagators[:-1]) for weight, seed in useful_seeds(starts, state.mus, state.inv_a)]
        served, errors, mesh, tries = _spectra(state, seeds, grid, effort)
    else:
        served, mesh, tries = state.propagators(), None, 1
        errors = measure_errors(state, served, [], 0.0)
    if not np.isfinite([errors.sum_rule, errors.green_mismatch, errors.pair_mismatch, errors.line_change]).all():
        raise ConvergenceError("the spectra are not finite; try a finer grid")
    return Solution(
        thermal=state,
        propagators=served,
        theory=theory,
        densities=state.densities,
        contact=state.contact,
        thouless=state.thouless,
        thermodynamics=thermodynamics(state, theory, effort),
        certificate=certificate(errors, state, accuracy, effort.promise, mesh, tries, served),
        iterations=effort.sweeps,
        warm_started=bool(starts),
        Tc_over_TF=Tc_over_TF,
    )


def _spectra(state: TimeState, seeds: Seeds, grid: Grid, effort: Effort) -> tuple[list[Propagator], Errors, Mesh, int]:
    """Refine the mesh until the accuracy is met. A grid or a tolerance that the caller chose is left as it is."""
    mesh = choose_mesh(state, effort.promise, grid)
    served, errors = _on_mesh(state, mesh, seeds, effort)
    for tries in range(1, MOST_MESHES):
        missed = errors.missed(effort.promise)
        finer = refined(mesh, wider=any(name in INTEGRALS for name in missed))
        if not missed or "residual" in missed or grid != Grid() or finer is None:
            return served, errors, mesh, tries
        try:
            (served, errors), mesh = _on_mesh(state, finer, [(1.0, served[:-1])], effort), finer
        except ConvergenceError:
            return served, errors, mesh, tries
    return served, errors, mesh, MOST_MESHES


def _on_mesh(state: TimeState, mesh: Mesh, seeds: Seeds, effort: Effort) -> tuple[list[Propagator], Errors]:
    equations = Equations(state, mesh)
    if state.self_consistent:
        first_guess = warm_start(equations, seeds, state) if seeds else cold_start(equations)
        sweep, residual = relax(equations, first_guess, effort)
    else:
        effort.begin_sweep(STAGE)
        sweep, residual = equations.sweep([species.bare() for species in equations.fermions]), 0.0
        effort.report(STAGE, residual)
    served = [rounded(g) for g in equations.served(sweep.sigma, sweep.pairs)]
    return served, measure_errors(state, served, equations.blurred(sweep), residual)


def _effort(
    accuracy: str,
    theory: str,
    mixing: float | None,
    tolerance: float | None,
    max_iterations: int | None,
    progress: Progress | None,
) -> Effort:
    for name, value, allowed in (("accuracy", accuracy, get_args(Accuracy)), ("theory", theory, get_args(Theory))):
        if value not in allowed:
            raise ValueError(f"{name} must be one of {', '.join(allowed)}, not {value!r}")
    effort = Effort(PROMISES[accuracy], progress=progress)
    if mixing is not None:
        effort.mixing = limits.MIXING.check("mixing", mixing)
    if tolerance is not None:
        effort.tolerance = limits.TOLERANCE.check("tolerance", tolerance)
    if max_iterations is not None:
        effort.max_iterations = int(limits.MAX_ITERATIONS.check("max_iterations", max_iterations))
    return effort


def warm_up() -> None:
    """Compile or load the kernels and build the tables, so that the first solve of a process is as fast as the rest."""
    solution = solve(Gas(-1.0), "draft")
    solve(Gas(-0.9), "draft", solution).dos([0.0])
    for top in DEGENERACIES[:-1]:
        momenta_for(top).prepare()
