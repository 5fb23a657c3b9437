"""The real-frequency stage: from a start and a mesh to certified spectra."""

from collections.abc import Callable
from dataclasses import replace

from lwcore.model.certificate import Certificate
from lwcore.model.errors import ConvergenceError
from lwcore.model.settings import Effort, Grid
from lwcore.phases.normal.imaginary.state import TimeState
from lwcore.phases.normal.imaginary.theories import State
from lwcore.phases.normal.real.certificate import INTEGRALS, certify
from lwcore.phases.normal.real.equations import Equations
from lwcore.phases.normal.real.mesh import Mesh
from lwcore.phases.normal.real.propagator import HANDOVER, Propagator, rounded
from lwcore.phases.normal.real.relax import STAGE, relax, relax_roughly
from lwcore.phases.normal.real.resolution import choose_mesh, coarsened, refined
from lwcore.phases.normal.real.start import Seeds, cold_start, warm_start
from lwcore.phases.normal.real.virial import virial_propagators

MOST_REFINEMENTS = 3
LARGE_MESH, NEAR_SEED = 50_000, 0.05  # in points, and in the relative change of the contact

Spectra = tuple[list[Propagator], Certificate]  # the fermions and then the pairs


def solve_spectra(state: State, seeds: Seeds, grid: Grid, effort: Effort) -> Spectra:
    if not isinstance(state, TimeState):
        served = virial_propagators(state.space, state.mus, state.inv_a)
        return served, certify(state, served, [], 0.0, effort.promise)
    mesh = choose_mesh(state, effort.promise, grid)
    if state.self_consistent and _far_from(seeds, state, mesh):
        seeds = _rough_solution(state, coarsened(mesh), seeds, effort)
    return refine(lambda finer, start: _on_mesh(state, finer, start, effort), mesh, seeds, grid)


def refine(on_mesh: Callable[[Mesh, Seeds], Spectra], mesh: Mesh, seeds: Seeds, grid: Grid) -> Spectra:
    """Refine the mesh until the accuracy is met. A grid or a tolerance that the caller chose is left as it is."""
    (served, certificate), refinements = on_mesh(mesh, seeds), 0
    while refinements < MOST_REFINEMENTS:
        missed = certificate.missed
        finer = refined(mesh, wider=any(name in INTEGRALS for name in missed))
        if not missed or "residual" in missed or grid != Grid() or finer is None:
            break
        try:
            (served, certificate), mesh, refinements = on_mesh(finer, [(1.0, served[:-1])]), finer, refinements + 1
        except ConvergenceError:
            break
    up = served[0].window
    details = {
        "grid": {name: getattr(mesh, name) for name in ("d_omega", "omega_max", "d_p", "p_max")},
        "window": {"p_max": up.p_last - HANDOVER, "omega_min": up.omega_low, "omega_max": up.omega_high},
        "refinements": refinements,
    }
    return served, replace(certificate, details=certificate.details | details)


def _far_from(seeds: Seeds, state: TimeState, mesh: Mesh) -> bool:
    """One neighbour gives no trend, and on a large mesh it is cheaper to make up for that on a coarse one."""
    if len(seeds) != 1:
        return not seeds
    return mesh.points > LARGE_MESH and abs(seeds[0][1][0].medium.contact / state.contact - 1) > NEAR_SEED


def _rough_solution(state: TimeState, mesh: Mesh, seeds: Seeds, effort: Effort) -> Seeds:
    """The first sweeps only find the broad shape, and a mesh with a fraction of the points does that as well."""
    equations = Equations(state, mesh, sharp=False)
    start = warm_start(equations, seeds, state) if seeds else cold_start(equations)
    return [(1.0, equations.dress(relax_roughly(equations, start, effort)))]


def _on_mesh(state: TimeState, mesh: Mesh, seeds: Seeds, effort: Effort) -> Spectra:
    equations = Equations(state, mesh)
    if state.self_consistent:
        sweep, residual = relax(equations, warm_start(equations, seeds, state), effort)
    else:
        effort.begin_sweep(STAGE)
        sweep, residual = equations.sweep([species.bare() for species in equations.fermions]), 0.0
        effort.report(STAGE, residual)
    served = [rounded(g) for g in equations.served(sweep.sigma, sweep.pairs)]
    return served, certify(state, served, equations.blurred(sweep), residual, effort.promise)
