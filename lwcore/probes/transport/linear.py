"""Solves a linear fixed point by GMRES. Its steps may be taken in single precision: the residual is always exact."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy.sparse.linalg import LinearOperator, gmres

from lwcore.model.errors import SolverError
from lwcore.numerics.arrays import Complexes, Floats

MOST_STEPS, MOST_ROUNDS = 40, 10  # about ten steps in one round are usual
GAIN = 2e-5  # the most that one round is asked to take off the residual
STALLED = 10.0  # if it leaves this many times more, single precision is too rough for these lines


class Factor:
    """A fixed array, in the precision of what it multiplies."""

    def __init__(self, values: Complexes) -> None:
        self.values = values

    def like(self, other: Complexes) -> Complexes:
        return self._single if other.dtype == np.complex64 else self.values

    @cached_property
    def _single(self) -> Complexes:
        return self.values.astype(np.complex64 if np.iscomplexobj(self.values) else np.float32)


def fixed_point(
    sweep: Callable[[Complexes, bool], Complexes], start: Complexes, weight: Floats, tolerance: float
) -> Complexes:
    """x = sweep(x, True), where sweep(x, False) is the linear part. Residuals are measured with `weight`.

    The last sweep is that of the result. A complex linear part is first tried in single precision.
    """
    x, weights, asked = start, Factor(weight), np.inf
    kind = np.complex64 if np.iscomplexobj(start) else np.float64

    def without_kernel(step: Complexes) -> Complexes:
        return step - (sweep(step.reshape(start.shape) / weights.like(step), False) * weights.like(step)).ravel()

    for _ in range(MOST_ROUNDS):
        new = sweep(x, True)
        residual = ((new - x) * weight).ravel()
        size, goal = np.linalg.norm(residual), tolerance * np.linalg.norm(new * weight)
        if size <= goal:
            return x
        if not np.isfinite(size):
            break
        kind = start.dtype.type if size > STALLED * asked else kind
        share, operator = max(0.8 * goal / size, GAIN), LinearOperator((x.size, x.size), without_kernel, dtype=kind)
        step, failed = gmres(operator, (residual / size).astype(kind), rtol=share, restart=MOST_STEPS, maxiter=1)
        x, asked = x + size * step.reshape(start.shape) / weight, 0.0 if failed else size * share
    raise SolverError("the equations of the linear response did not converge; ask without transport")
