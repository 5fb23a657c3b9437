"""From the runs on two meshes to the limit of a vanishing time step."""

from typing import NamedTuple

import numpy as np

from lwcore.dynamics.course import Course, along_momentum, along_time
from lwcore.dynamics.energy import interaction_energy
from lwcore.dynamics.ideal_gas import on_mesh
from lwcore.dynamics.lost_tail import lost_density, lost_kinetic_energy, lost_occupation
from lwcore.dynamics.march import Run
from lwcore.dynamics.mesh import ATOMS, fade
from lwcore.dynamics.plan import OPENING_STEPS
from lwcore.dynamics.protocol import Protocol
from lwcore.dynamics.two_body import early_contact, pair_weights
from lwcore.numerics.arrays import Floats

# The error goes as these powers of the time step. The energy lacks the tail p^-6 beyond the mesh.
ORDER, ENERGY_ORDER = 1.5, 0.5
FIRST_STEP = 4  # of the coarse opening: from here on it can be interpolated
HANDOVER = (0.6, 1.0)  # over this part of the opening, the whole run takes over
TRUSTED = 0.72  # of the coarse mesh's p_max


class Level(NamedTuple):
    opening: Run
    whole: Run


class Extrapolated(NamedTuple):
    course: Course
    fine: Course  # of the finer level alone
    density: Floats  # its relative change, at the course's times
    energy: Floats  # likewise, by Tan's relation


def extrapolate(protocol: Protocol, coarse: Level, fine: Level) -> Extrapolated:
    early, late = fine.opening.mesh, fine.whole.mesh
    handover, end = OPENING_STEPS * coarse.whole.mesh.dt, min(coarse.whole.mesh.t[-1], late.t[-1])
    opening = early.t[(early.t > FIRST_STEP * coarse.opening.mesh.dt) & (early.t < handover)]
    t = np.r_[opening, np.arange(opening[-1] + late.dt / 2, end, late.dt)]
    p = late.momenta((0, TRUSTED * coarse.whole.mesh.p_max / late.p_max))

    rough, smooth = (_joined(protocol, level, t, p, handover) for level in (coarse, fine))
    ratio, orders = coarse.whole.mesh.dt / late.dt, (*[ORDER] * 4, ENERGY_ORDER)
    *limit, density, energy = (
        one + (one - other) / (ratio**order - 1) for one, other, order in zip(smooth, rough, orders, strict=True)
    )
    return Extrapolated(Course(t, p, *limit), Course(t, p, *smooth[:3]), density, energy)


def _joined(protocol: Protocol, level: Level, t: Floats, p: Floats, handover: float) -> list[Floats]:
    """The first steps share most of their error with the early law on the same mesh, so that one divides them."""
    (opening, whole), share = level, fade(t / handover, HANDOVER)
    law = abs(protocol.density / 4 * np.cumsum(pair_weights(protocol.inv_a, opening.mesh.dt, opening.mesh.steps))) ** 2
    first = _sampled(protocol, opening, law, np.minimum(t, handover), p)
    rest = _sampled(protocol, whole, early_contact(protocol.density, protocol.inv_a, whole.mesh.t), t, p)
    return [share * one + (1 - share) * other for one, other in zip(first, rest, strict=True)]


def _sampled(protocol: Protocol, run: Run, early_law: Floats, t: Floats, p: Floats) -> list[Floats]:
    """The arrays of a course, and then the two drifts."""
    momenta = run.mesh.momenta(ATOMS)
    gained = run.gained + np.outer(lost_occupation(momenta, run.mesh.dt), run.contact)
    found = run.contact / early_law, *(along_momentum(momenta, it, p) for it in (run.lost, gained))
    return [along_time(run.mesh.t, each, t) for each in (*found, *_drifts(protocol, run))]


def _drifts(protocol: Protocol, run: Run) -> tuple[Floats, Floats]:
    """The relative change of the density, and of the energy."""
    mesh, measure = run.mesh, run.mesh.measure(ATOMS)
    change = run.gained - on_mesh(protocol.beta_mu, mesh)[:, None] * run.lost
    density = 2 * (measure @ change + lost_density(mesh.dt) * run.contact)
    kinetic = 2 * ((measure * mesh.momenta(ATOMS) ** 2) @ change + lost_kinetic_energy(mesh.dt) * run.contact)
    return density / protocol.density, (kinetic + interaction_energy(protocol, run.contact)) / protocol.energy
