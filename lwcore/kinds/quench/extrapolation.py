"""From the runs on two meshes to the limit of a vanishing time step."""

import numpy as np

from lwcore.kinds.quench.energy import interaction_energy
from lwcore.kinds.quench.ideal_gas import on_mesh
from lwcore.kinds.quench.lost_tail import lost_density, lost_kinetic_energy, lost_occupation
from lwcore.kinds.quench.march import Run
from lwcore.kinds.quench.mesh import ATOMS
from lwcore.kinds.quench.protocol import Protocol
from lwcore.kinds.quench.table import Table, along_momentum, along_time
from lwcore.kinds.quench.two_body import early_contact, pair_weights
from lwcore.numerics.arrays import Floats

# The errors go as these powers of the time step. The energy lacks the tail p^-6 beyond the mesh.
ORDER, ENERGY_ORDER = 1.5, 0.5
FIRST_STEP = 4  # of the coarse mesh: from here on it can be interpolated
TRUSTED = 0.72  # of the coarse mesh's p_max


def extrapolate(protocol: Protocol, coarse: Run, fine: Run, opening: bool) -> tuple[Table, Table]:
    """The limit, and the fine run alone."""
    t = fine.mesh.t[(fine.mesh.t > FIRST_STEP * coarse.mesh.dt) & (fine.mesh.t < coarse.mesh.t[-1])]
    p = fine.mesh.momenta((0, TRUSTED * coarse.mesh.p_max / fine.mesh.p_max))
    rough, smooth = (_sampled(protocol, run, t, p, opening) for run in (coarse, fine))
    ratio, orders = coarse.mesh.dt / fine.mesh.dt, (ORDER, ORDER, ORDER, ORDER, ENERGY_ORDER)
    limit = (one + (one - other) / (ratio**order - 1) for one, other, order in zip(smooth, rough, orders, strict=True))
    return Table(t, p, *limit), Table(t, p, *smooth)


def _sampled(protocol: Protocol, run: Run, t: Floats, p: Floats, opening: bool) -> list[Floats]:
    """The first steps share most of their error with the early law on the same mesh, so in the opening that divides."""
    mesh, momenta = run.mesh, run.mesh.momenta(ATOMS)
    if opening:
        law = abs(protocol.density / 4 * np.cumsum(pair_weights(protocol.inv_a, mesh.dt, mesh.steps))) ** 2
    else:
        law = early_contact(protocol.density, protocol.inv_a, mesh.t)
    gained = run.gained + np.outer(lost_occupation(momenta, mesh.dt), run.contact)
    found = run.contact / law, *(along_momentum(momenta, it, p) for it in (run.lost, gained))
    return [along_time(mesh.t, each, t) for each in (*found, *_drifts(protocol, run))]


def _drifts(protocol: Protocol, run: Run) -> tuple[Floats, Floats]:
    mesh, measure = run.mesh, run.mesh.measure(ATOMS)
    change = run.gained - on_mesh(protocol.beta_mu, mesh)[:, None] * run.lost
    density = 2 * (measure @ change + lost_density(mesh.dt) * run.contact)
    kinetic = 2 * ((measure * mesh.momenta(ATOMS) ** 2) @ change + lost_kinetic_energy(mesh.dt) * run.contact)
    return density / protocol.density, (kinetic + interaction_energy(protocol, run.contact)) / protocol.energy
