"""The real-frequency stage of the superfluid: from a start and a mesh to certified spectra."""

from dataclasses import replace

import numpy as np
from scipy.special import expit

from lwcore.model.settings import Effort, Grid
from lwcore.numerics.splines import resample
from lwcore.phases.normal.real.equations import SelfEnergy
from lwcore.phases.normal.real.mesh import Mesh
from lwcore.phases.normal.real.propagator import Propagator
from lwcore.phases.normal.real.relax import relax, relax_roughly
from lwcore.phases.normal.real.spectra import Spectra, refine
from lwcore.phases.normal.real.start import Seeds
from lwcore.phases.superfluid.imaginary import certificate as thermal
from lwcore.phases.superfluid.imaginary.state import PairedState
from lwcore.phases.superfluid.real.certificate import certify
from lwcore.phases.superfluid.real.equations import Equations
from lwcore.phases.superfluid.real.resolution import choose_mesh, coarsened


def solve_spectra(state: PairedState, seeds: Seeds, grid: Grid, effort: Effort) -> Spectra:
    """Always from a cold start, whose first sweeps are on a mesh with a quarter of the points."""

    def on_mesh(mesh: Mesh, start: Seeds) -> Spectra:
        equations = Equations(state, mesh)
        sweep, residual = relax(equations, _resampled(start[0][1], mesh), effort)
        served = equations.served(sweep)
        return [*served], certify(state, served, equations.blurred(sweep), residual, effort.promise)

    mesh = choose_mesh(state, effort.promise, grid)
    coarse = Equations(state, coarsened(mesh))
    rough = coarse.fermions.dressed(relax_roughly(coarse, _featureless(state, coarse.mesh), effort).widths)
    served, own = refine(on_mesh, mesh, [(1.0, [*rough])], grid)
    other = thermal.certify(state, effort.promise)
    both = {part: getattr(own, part) | getattr(other, part) for part in ("errors", "limits", "details")}
    return served, replace(own, **both)


def _featureless(state: PairedState, mesh: Mesh) -> SelfEnergy:
    """A width with the right tail and a gap. The fixed point does not depend on it."""
    gap = np.hypot(state.order_parameter, min(state.mu, 0))
    widths = []
    for other, field in zip(state.densities[::-1], (state.field, -state.field)[: len(state.sigma)], strict=False):
        omega = mesh.energy + field
        energy = np.hypot(omega - mesh.p[:, None] ** 2 / 2, 8 + 3 * gap)
        widths.append(8 * np.pi * np.sqrt(2 / energy) * other * expit((omega - 1.5 * gap) / (2 + gap / 6)))
    return SelfEnergy(np.array([*widths, np.zeros_like(widths[0])]), [])


def _resampled(spins: list[Propagator], mesh: Mesh) -> SelfEnergy:
    up = spins[0]
    places = mesh.p / up.d_p, (mesh.energy - up.omega_first) / up.d_omega
    entries = [*(np.hsplit(g.width, 2)[0] for g in spins), np.hsplit(up.width, 2)[1]]
    return SelfEnergy(np.array([resample(entry, *places) for entry in entries]), [])
