"""Chooses the mesh for a gas. The certificate then says whether the choice was good enough."""

import math
from dataclasses import replace

from lwcore.model import limits
from lwcore.model.settings import Grid, Promise
from lwcore.phases.normal.imaginary.state import TimeState
from lwcore.phases.normal.real.mesh import Mesh

PAIR_REACH = 1.2  # momenta go this far past the last fermion shell in the window, for the pairs that it forms
RUNGS = 8  # steps are rounded to this many values in a factor of two, so that neighbouring gases share their set-up
COARSER, COARSEST = 2.0, {"d_omega": 1.0, "d_p": 0.4}  # beyond these a mesh loses even the thermal factors
FINER, WIDER = 0.7, 1.1  # one refinement


def choose_mesh(state: TimeState, promise: Promise, grid: Grid) -> Mesh:
    steps = state.space.guesses.steps(sum(state.densities), state.mus, state.inv_a, state.gap, state.self_consistent)
    k_F = math.sqrt(max(*state.mus, 0))
    shell = math.ceil(2 * promise.reach * steps.shell) / 2
    margin = 2.0 * math.ceil(k_F**2 / 2 + 2)
    mesh = Mesh(
        d_omega=grid.d_omega or on_a_rung(steps.d_omega * promise.step),
        omega_max=grid.omega_max or shell**2 + margin,
        d_p=grid.d_p or on_a_rung(steps.d_p * promise.step),
        p_max=grid.p_max or math.ceil(2 * PAIR_REACH * shell) / 2,
        t_band=steps.t_band,
        r_band=steps.r_band,
        margin=margin,
    )
    return within_memory(mesh, grid)


def coarsened(mesh: Mesh) -> Mesh:
    """The mesh for the first sweeps of a cold start."""
    steps = {name: getattr(mesh, name) for name in COARSEST}
    return replace(mesh, **{name: max(min(COARSER * step, COARSEST[name]), step) for name, step in steps.items()})


def refined(mesh: Mesh, wider: bool) -> Mesh | None:
    """The next mesh to try, if it fits."""
    finer = replace(mesh, d_omega=on_a_rung(mesh.d_omega * FINER), d_p=on_a_rung(mesh.d_p * FINER))
    if wider:
        finer = replace(finer, p_max=mesh.p_max * WIDER, omega_max=mesh.omega_max * WIDER**2)
    return finer if finer.points <= limits.GRID_POINTS.high else None


def on_a_rung(step: float) -> float:
    return 2 ** (round(RUNGS * math.log2(step)) / RUNGS)


def within_memory(mesh: Mesh, grid: Grid) -> Mesh:
    """Coarsen the steps that the caller left open, until the mesh obeys the bound on its size."""
    open_steps = [name for name in ("d_omega", "d_p") if getattr(grid, name) is None]
    while open_steps and mesh.points > 1.1 * limits.GRID_POINTS.high:
        mesh = replace(mesh, **{name: getattr(mesh, name) * 1.1 for name in open_steps})
    return mesh
