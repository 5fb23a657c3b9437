"""`quench`: the evolution with two time steps, their limit, its certificate, and the equilibrium at its end."""

import sys

from lwcore.dynamics.certificate import certify
from lwcore.dynamics.equilibrium import final_state
from lwcore.dynamics.evolution import Quench
from lwcore.dynamics.extrapolation import Level, extrapolate
from lwcore.dynamics.march import march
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

    def solved(level: int) -> Level:
        def report(residual: float) -> None:
            effort.begin_sweep(STAGES[level])
            effort.report(STAGES[level], residual)

        meshes = plan.opening(level), plan.whole(level)
        return Level(*(march(protocol.beta_mu, protocol.inv_a, mesh, plan.tolerance, report) for mesh in meshes))

    with serial_blas():
        equilibrium, fine = final_state(protocol, effort), solved(0)
        for level in range(1, len(STAGES)):
            coarse, fine = fine, solved(level)
            found, steps = extrapolate(protocol, coarse, fine), [it.whole.mesh.dt for it in (coarse, fine)]
            certificate = certify(protocol, found, plan.aim, {"time_steps": steps, "refinements": level - 1})
            if not certificate.missed or not plan.affords(level + 1):
                break
    return Quench(protocol, found.course, equilibrium, certificate.as_json(accuracy, None, []), effort.sweeps)
