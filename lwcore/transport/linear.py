"""Solves a linear fixed point by GMRES."""

from collections.abc import Callable

import numpy as np
from scipy.sparse.linalg import LinearOperator, gmres

from lwcore.model.errors import SolverError
from lwcore.numerics.arrays import Complexes, Floats

MOST_STEPS = 80  # about ten are usual


def fixed_point(
    sweep: Callable[[Complexes, bool], Complexes], start: Complexes, weight: Floats, tolerance: float
) -> Complexes:
    """x = sweep(x, True), where sweep(x, False) is the linear part. Residuals are measured with `weight`."""

    def without_kernel(x: Complexes) -> Complexes:
        return x - (sweep(x.reshape(start.shape) / weight, False) * weight).ravel()

    first = sweep(start, True)
    goal, residual = tolerance * np.linalg.norm(first * weight), ((first - start) * weight).ravel()
    operator = LinearOperator((start.size, start.size), without_kernel, dtype=first.dtype)
    change, failed = gmres(operator, residual, rtol=0, atol=goal, restart=MOST_STEPS, maxiter=1)
    if failed or not np.isfinite(goal):
        raise SolverError("the equations of the linear response did not converge; ask without transport")
    return start + change.reshape(start.shape) / weight
