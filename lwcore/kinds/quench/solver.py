"""`quench`: the evolution with two time steps, their limit, its certificate, and the equilibrium at its end."""

import functools
import sys

from lwcore.declared.caution import announced
from lwcore.kinds.quench.certificate import certify
from lwcore.kinds.quench.course import Course
from lwcore.kinds.quench.equilibrium import final_state
from lwcore.kinds.quench.evolution import Quench
from lwcore.kinds.quench.extrapolation import extrapolate
from lwcore.kinds.quench.march import Run, march
from lwcore.kinds.quench.plan import AIMS, Plan
from lwcore.kinds.quench.protocol import check
from lwcore.model.gas import AnyGas, lab_of
from lwcore.model.settings import PROMISES, Accuracy, Effort, Progress
from lwcore.numerics.kernels import serial_blas

STAGES = {-1: "coarser time step", 0: "coarse time step", 1: "fine time step", 2: "finer time step"}  # by level


def quench(gas: AnyGas, t_max: float, accuracy: Accuracy = "standard", *, progress: Progress | None = None) -> Quench:
    """Follow a balanced ideal gas up to `t_max`, in units of 1/T, after its interaction is switched on at once.

    The `beta_mu` or `T_over_TF` of `gas` is that of the ideal gas, and its coupling is the final one.
    `progress(stage, iteration, residual)` is called as the sweeps go on, and may raise to stop them.
    Raises ValueError for a bad argument or a quench outside the range, and a SolverError if there is no answer.
    """
    protocol = check(gas, t_max, accuracy)
    plan, effort = Plan(protocol, AIMS[accuracy]), Effort(PROMISES[accuracy], None, None, sys.maxsize, progress)

    @functools.cache
    def solved(level: int) -> list[Run]:
        def report(residual: float) -> None:
            effort.begin_sweep(STAGES[level])
            effort.report(STAGES[level], residual)

        meshes = plan.opening(level), plan.whole(level)
        return [march(protocol.beta_mu, protocol.inv_a, mesh, plan.tolerance, report) for mesh in meshes]

    def compared(level: int) -> list[Course]:
        """The limit of this level and the one before, and this level alone."""
        tables = map(functools.partial(extrapolate, protocol), solved(level - 1), solved(level), (True, False))
        return list(map(Course, *tables))

    with serial_blas():
        equilibrium = final_state(protocol, effort)
        course, alone = compared(1)
        certificate = certify(plan, 1, course, [alone])
        if certificate.missed:  # the limit may be far better than the fine step; a third, cheap one shows how good
            certificate = certify(plan, 1, course, [alone, compared(0)[0]])
        if certificate.missed and plan.affords(2):
            before, (course, alone) = course, compared(2)
            certificate = certify(plan, 2, course, [alone, before])
    verdict = certificate.as_json(accuracy, None)
    return announced(Quench(protocol, course, equilibrium, verdict, effort.sweeps, lab=lab_of(gas)))
