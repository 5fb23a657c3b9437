"""`quench`: the evolution with two time steps, their limit, its certificate, and the equilibrium at its end."""

import sys

from lwcore.dynamics.certificate import certify
from lwcore.dynamics.course import Course
from lwcore.dynamics.equilibrium import final_state
from lwcore.dynamics.evolution import Quench
from lwcore.dynamics.extrapolation import extrapolate
from lwcore.dynamics.march import Run, march
from lwcore.dynamics.plan import AIMS, Plan
from lwcore.dynamics.protocol import check
from lwcore.model.gas import AnyGas
from lwcore.model.settings import PROMISES, Accuracy, Effort, Progress
from lwcore.numerics.kernels import serial_blas

STAGES = ("coarse time step", "fine time step", "finer time step")  # the last only if the certificate asks for it


def quench(gas: AnyGas, t_max: float, accuracy: Accuracy = "standard", *, progress: Progress | None = None) -> Quench:
    """Follow a balanced ideal gas up to `t_max`, in units of 1/T, after its interaction is switched on at once.

    The `beta_mu` or `T_over_TF` of `gas` is that of the ideal gas, and its coupling is the final one.
    `progress(stage, iteration, residual)` is called as the sweeps go on, and may raise to stop them.
    Raises ValueError for a bad argument or a quench outside the range, and a SolverError if there is no answer.
    """
    protocol = check(gas, t_max, accuracy)
    plan, effort = Plan(protocol, AIMS[accuracy]), Effort(PROMISES[accuracy], None, None, sys.maxsize, progress)

    def solved(level: int) -> list[Run]:
        def report(residual: float) -> None:
            effort.begin_sweep(STAGES[level])
            effort.report(STAGES[level], residual)

        meshes = plan.opening(level), plan.whole(level)
        return [march(protocol.beta_mu, protocol.inv_a, mesh, plan.tolerance, report) for mesh in meshes]

    with serial_blas():
        equilibrium, fine = final_state(protocol, effort), solved(0)
        for level in range(1, len(STAGES)):
            coarse, fine = fine, solved(level)
            opening = extrapolate(protocol, coarse[0], fine[0], opening=True)
            whole = extrapolate(protocol, coarse[1], fine[1], opening=False)
            limit, finest = map(Course, opening, whole)
            details = {"time_steps": [coarse[1].mesh.dt, fine[1].mesh.dt], "refinements": level - 1}
            certificate = certify(protocol, limit, finest, plan.aim, details)
            if not certificate.missed or not plan.affords(level + 1):
                break
    return Quench(protocol, limit, equilibrium, certificate.as_json(accuracy, None, []), effort.sweeps)
