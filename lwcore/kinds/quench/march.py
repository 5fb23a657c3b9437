"""Marches the equations through time on one mesh. Each block of times is iterated until it is self-consistent."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lwcore.kinds.quench.equations import Equations, Swept
from lwcore.kinds.quench.lags import as_rows, equal_times
from lwcore.kinds.quench.mesh import BLOCK, SINGLE, Mesh
from lwcore.kinds.quench.particles import SelfEnergy
from lwcore.model.errors import ConvergenceError
from lwcore.numerics.arrays import Complexes, Floats

MAX_SWEEPS = 30  # of one block; it takes two to five
SLOPE_OVER = 2  # steps; an even number, since the trapezoidal rule leaves a ripple from one step to the next


@dataclass(frozen=True)
class Run:
    """What one mesh gives at equal times: n(p, t) = f (1 - lost) + gained, with the mesh's own form of the tail."""

    mesh: Mesh
    contact: Floats
    lost: Floats
    gained: Floats


def march(beta_mu: float, inv_a: float, mesh: Mesh, tolerance: float, report: Callable[[float], None]) -> Run:
    """`report(residual)` is called after every sweep that has one before it."""
    equations, found = Equations(beta_mu, inv_a, mesh), []
    sigma = SelfEnergy(*np.zeros((2, len(equations.ideal), BLOCK, BLOCK), SINGLE))
    for start in mesh.lags[::BLOCK]:
        swept = equations.sweep(sigma)
        for _ in range(MAX_SWEEPS):
            before, swept = _watched(swept), equations.sweep(swept.sigma)
            report(residual := _change(before, _watched(swept)))
            if residual < tolerance:
                break
        else:
            raise ConvergenceError(f"the equations of the quench did not converge at t = {start:.4g}")
        equations.accept(swept)
        found.append((swept.contact, swept.atoms.lost, equal_times(swept.atoms.scattered).real.copy()))
        sigma = SelfEnergy(_foreseen(swept.sigma.retarded), _foreseen(swept.sigma.source, hermitian=True))
    return Run(mesh, *(np.concatenate(each, axis=-1, dtype=float) for each in zip(*found, strict=True)))


def _watched(swept: Swept) -> tuple[Floats, Floats]:
    return swept.contact, equal_times(swept.atoms.occupied).real.copy()


def _change(old: tuple[Floats, ...], new: tuple[Floats, ...]) -> float:
    """The largest, each against its own largest value."""
    return float(np.max([abs(one - other).max() / other.max() for one, other in zip(old, new, strict=True)]))


def _foreseen(rows: Complexes, hermitian: bool = False) -> Complexes:
    """The next rows, if at each t - t' they go on changing as they do. The first few t' tell nothing of that."""
    latest, earlier = rows[:, -1, ::-1], rows[:, -1 - SLOPE_OVER, -1 - SLOPE_OVER : BLOCK // 2 - 1 : -1]  # by lag
    value, slope = np.zeros((2, len(rows), rows.shape[-1] + BLOCK), SINGLE)
    value[:, :-BLOCK] = latest
    slope[:, : earlier.shape[-1]] = (latest[:, : earlier.shape[-1]] - earlier) / SLOPE_OVER
    ahead = np.arange(1, BLOCK + 1, dtype=np.float32)[:, None]
    return as_rows(value, hermitian) + ahead * as_rows(slope, hermitian)
