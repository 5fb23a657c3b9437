"""Chooses the mesh for a gas. The certificate then says whether the choice was good enough."""

import math
from dataclasses import replace

from lwcore import limits
from lwcore.imaginary.state import TimeState
from lwcore.real.mesh import Mesh
from lwcore.settings import Grid, Promise
from lwcore.vacuum import binding_energy

RUNGS = 4  # steps are rounded to this many values in a factor of two, so that neighbouring gases share their set-up
FINER, WIDER = 0.7, 1.1  # one refinement


def choose_mesh(state: TimeState, promise: Promise, grid: Grid) -> Mesh:
    d_omega, d_p, band = 0.25, 0.1, 0.7
    k_F = math.sqrt(max(*state.mus, 0))
    p_max = math.ceil(2 * promise.reach * (9 + 0.5 * max(k_F - 1.6, 0) + 0.02 * binding_energy(state.inv_a))) / 2
    margin = 2.0 * math.ceil(k_F**2 / 2 + 2)
    mesh = Mesh(
        d_omega=grid.d_omega or _rounded(d_omega * promise.step),
        omega_max=grid.omega_max or p_max**2 + margin,
        d_p=grid.d_p or _rounded(d_p * promise.step),
        p_max=grid.p_max or p_max,
        band=band,
        margin=margin,
    )
    return _within_memory(mesh, grid)


def refined(mesh: Mesh, wider: bool) -> Mesh | None:
    """The next mesh to try, if it fits."""
    finer = replace(mesh, d_omega=_rounded(mesh.d_omega * FINER), d_p=_rounded(mesh.d_p * FINER))
    if wider:
        finer = replace(finer, p_max=mesh.p_max * WIDER, omega_max=mesh.omega_max * WIDER**2)
    return finer if finer.points <= limits.GRID_POINTS.high else None


def _rounded(step: float) -> float:
    return 2 ** (round(RUNGS * math.log2(step)) / RUNGS)


def _within_memory(mesh: Mesh, grid: Grid) -> Mesh:
    """Coarsen the steps that the caller left open, until the mesh obeys the bound on its size."""
    open_steps = [name for name in ("d_omega", "d_p") if getattr(grid, name) is None]
    while open_steps and mesh.points > 1.1 * limits.GRID_POINTS.high:
        mesh = replace(mesh, **{name: getattr(mesh, name) * 1.1 for name in open_steps})
    return mesh
