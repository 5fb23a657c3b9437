"""`cloud`: the shells that hold the atoms, the sums over them, and a certificate of both."""

from typing import get_args

import numpy as np

from lwcore.declared.caution import announced
from lwcore.kinds.trap import momentum
from lwcore.kinds.trap.certificate import averaged
from lwcore.kinds.trap.cloud import Cloud
from lwcore.kinds.trap.search import find
from lwcore.kinds.trap.shells import Shells
from lwcore.kinds.trap.spectra import solve_lines
from lwcore.model.certificate import Certificate
from lwcore.model.gas import GasAtDensity, lab_of
from lwcore.model.settings import Accuracy, Effort, Grid, Phase, Progress, Theory, one_of
from lwcore.numerics.kernels import serial_blas
from lwcore.phases.superfluid import scope

SUMS = {"draft": 1e-2, "standard": 1e-3, "fine": 3e-4}  # the relative error that the sums over the shells may have


def cloud(
    gas: GasAtDensity,
    accuracy: Accuracy = "standard",
    *,
    theory: Theory = "luttinger_ward",
    phase: Phase = "normal",
    spectra: bool = True,
    grid: Grid | None = None,
    mixing: float | None = None,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    progress: Progress | None = None,
) -> Cloud:
    """Solve a cloud in a harmonic trap. The gas's T_F, k_F and polarization are those of the whole cloud.

    With the `phase` "any" or "superfluid", the shells past the end of the normal phase are superfluid.
    The other arguments are those of `solve`, and hold for each shell.
    Raises ValueError for a bad argument, and a SolverError if there is no answer.
    """
    if not isinstance(gas, GasAtDensity):
        raise ValueError("a trapped cloud is named by its T_over_TF, with a GasAtDensity")
    Effort.checked(accuracy, mixing, tolerance, max_iterations, progress)
    one_of("theory", theory, get_args(Theory))
    scope.check(gas, theory, one_of("phase", phase, get_args(Phase)))
    one_of("spectra", spectra, (True, False))
    options = {"theory": theory, "grid": grid, "mixing": mixing, "tolerance": tolerance}
    shells, goal = Shells(gas.dimension, options | {"max_iterations": max_iterations}, progress), SUMS[accuracy]

    with serial_blas():
        isotherm, profile, error = find(gas, shells, accuracy, phase, goal)
        momenta = momentum.distribution(profile, isotherm.layers)
        gaps = np.array([[shell.gap] for shell in isotherm.layers[-1]])
        gap = float(profile.layers[-1].ladder.interpolated(gaps, np.array([profile.centre]))[0, 0])
        thermal, centre = [shell for each in isotherm.layers for shell in each], isotherm.layers[-1][-1]
        of_shells = averaged(thermal, [layer.ladder for layer in profile.layers], profile, accuracy)
        worst = max(shell.certificate.get(name, 0.0) for shell in thermal for name in of_shells.limits)
        lines, of_lines = solve_lines(isotherm, profile, goal) if spectra else ([], Certificate({}, {}))

    certificate = Certificate(
        of_lines.errors | of_shells.errors | {"sums_error": max(error, worst)},
        of_lines.limits | of_shells.limits | {"sums_error": goal},
        {"shells": sum(map(len, isotherm.layers)), **of_lines.details},
    )
    cautions, notes = ([f"At the centre: {it}" for it in centre.certificate[kind]] for kind in ("warnings", "notes"))
    solved = Cloud(
        profile=profile,
        momenta=momenta,
        lines=lines,
        T_over_TF=gas.T_over_TF,
        inv_a=isotherm.inv_a,
        half_difference=isotherm.field,
        gap=gap,
        theory=theory,
        certificate=certificate.as_json(accuracy, centre.thermal.objection, cautions) | {"notes": notes},
        iterations=shells.sweeps,
        lab=lab_of(gas),
    )
    return announced(solved)
