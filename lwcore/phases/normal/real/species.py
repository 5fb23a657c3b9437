"""What stays fixed about the fermions of one spin, or the pairs, while the real-frequency equations are iterated."""

import math
from dataclasses import dataclass

import numpy as np

from lwcore.numerics.arrays import Floats
from lwcore.numerics.splines import spline_coefficients
from lwcore.phases.normal.imaginary.state import LAST_TIMES, TimeState
from lwcore.phases.normal.real.cusp_table import Cusps
from lwcore.phases.normal.real.kramers_kronig import Anchor, KramersKronig, tails_on
from lwcore.phases.normal.real.mesh import SPLINE_REACH, Mesh
from lwcore.phases.normal.real.projection import Projection, momentum_rule
from lwcore.phases.normal.real.propagator import HANDOVER, Propagator, Window, without_grid
from lwcore.phases.normal.real.statistics import BOSON, FERMION
from lwcore.space.medium import Medium

# The subtraction points: high enough to see the tails, and clear of the low frequencies that the certificate tests.
FERMION_ANCHOR, PAIR_ANCHOR = 7j * np.pi, 8j * np.pi
INSET = 0.9  # this close to the last momentum, a convolution begins to miss its inputs
PARTNER_REACH = 1.45  # a fermion on its shell forms pairs of up to this multiple of its momentum
BUBBLE_SCALE = 2e-3  # the size of the empty bubble near threshold, against which the occupied one is scaled
CORE = 6.0  # the momenta below this make up the thermal cloud that the tails see
ATOM_CORE = 8.0  # the same for atoms, in energy above the Fermi sea; their C/p^4 tail is not thermal
SOFTEST = 1e-4  # a pair peak narrower than this in q holds less than 1e-4 of the contact


@dataclass(frozen=True)
class Species:
    template: Propagator  # everything but the self-energy; its window is the whole grid
    trusted: Window  # where the converged spline is served
    kramers_kronig: KramersKronig
    project: Projection

    def dress(self, width: Floats, cusps: Cusps) -> Propagator:
        """The propagator whose self-energy has this width at the nodes."""
        real, width = self.kramers_kronig(width)
        return self.template._replace(real=spline_coefficients(real), width=spline_coefficients(width), cusps=cusps)

    def bare(self) -> Propagator:
        zero = np.zeros((len(self.kramers_kronig.known), len(self.kramers_kronig.kept)))
        return self.template._replace(real=zero, width=zero)


def media(state: TimeState) -> list[Medium]:
    """What the fermions of each species scatter from at high energy, and then what the pairs do."""
    pair_spread, pair_energy = cloud_of(state, state.late_pairs, CORE)
    pairs = state.contact, pair_spread, pair_energy + sum(state.mus)
    clouds = []
    for other in (-1 - own for own in range(len(state.sigma))):
        spread, energy = cloud_of(state, state.late_loop_green(other), np.sqrt(max(state.mus[other], 0) + ATOM_CORE))
        clouds.append((state.loop_density(other), spread, energy + state.mus[other]))
    everyone = (clouds[0][0] + clouds[-1][0], *max(clouds)[1:])
    return [state.space.medium(state.inv_a, *cloud, *pairs) for cloud in (*clouds, everyone)]


def fermion_species(state: TimeState, mesh: Mesh, species: int, medium: Medium) -> Species:
    space, mu = state.space, state.mus[species]
    offset, pivot = mesh.offset(mu), max(np.log(medium.density / state.contact), 0.0)
    lift = min(state.lifts[species], pivot)  # a higher one would magnify the molecules' part of Sigma, and its error
    value = state.sigma_at(mesh.p, species)(lift, np.array([FERMION_ANCHOR]))[:, 0]
    anchor = Anchor(lift, FERMION_ANCHOR, value, None)
    tails = tails_on(mesh, space.widths.fermion_shapes, space.vacuum.ultraviolet(state.inv_a))

    template = on_mesh(mesh, offset, without_grid(medium, mu, pivot, FERMION, is_pair=False))
    rule = momentum_rule(space, mesh, min(mesh.p_max, np.sqrt(mesh.omega_max) + INSET), curvature=1.0, soft=1.0)
    return Species(
        template,
        trusted(mesh, offset, min((mesh.p_max - INSET) / PARTNER_REACH, np.sqrt(mesh.edge) - INSET)),
        KramersKronig(mesh, offset, pivot, FERMION, anchor, tails, space.widths.fermion_coefficients(mesh.p, medium)),
        Projection(template, mesh, rule),
    )


def pair_species(state: TimeState, mesh: Mesh, medium: Medium) -> Species:
    space, mu, offset = state.space, sum(state.mus), mesh.offset(*state.mus)
    core = slice(int(np.searchsorted(state.momenta.p, CORE)))
    both = state.momenta.measure[core] @ (state.late_loop_green(0)[core, -1] * state.late_loop_green(-1)[core, -1])
    pivot = max(np.log(BUBBLE_SCALE / both), 0.0)
    static, value = state.bubble_at(mesh.p).matsubara(state.pair_lift, np.array([0, PAIR_ANCHOR])).T
    anchor = Anchor(state.pair_lift, PAIR_ANCHOR, value, static.real)
    tails = tails_on(mesh, space.widths.pair_shapes, space.vacuum.ultraviolet(state.inv_a))
    known = space.widths.pair_coefficients(mesh.p**2 / 2 + offset - mu, medium)

    template = on_mesh(mesh, offset, without_grid(medium, mu, pivot, BOSON, is_pair=True))
    stiffness = abs(static[1] - static[0]) / mesh.d_p**2
    soft = np.clip(np.sqrt(state.gap / stiffness), SOFTEST, 1.0)
    return Species(
        template,
        trusted(mesh, offset, min(mesh.p_max, np.sqrt(mesh.omega_max)) - 2 * INSET),
        KramersKronig(mesh, offset, pivot, BOSON, anchor, tails, known),
        Projection(template, mesh, momentum_rule(space, mesh, mesh.p_max, curvature=0.5, soft=soft)),
    )


def cloud_of(state: TimeState, late: Floats, reach: float) -> tuple[float, float]:
    """The `spread` of the occupied states' momenta, and their mean frequency, from -G(p, LAST_TIMES)."""
    core, half = slice(int(np.searchsorted(state.momenta.p, reach))), state.dimension / 2
    before, occupied = (state.momenta.measure[core, None] * late[core]).T
    mean_momentum = state.momenta.p[core] @ occupied / occupied.sum()
    spread = (mean_momentum * math.gamma(half) / math.gamma(half + 0.5)) ** 2  # of a Gaussian with that mean
    return spread, np.log(before.sum() / occupied.sum()) / (1 - LAST_TIMES[0])


def on_mesh(mesh: Mesh, offset: float, g: Propagator) -> Propagator:
    reach = mesh.energy[-SPLINE_REACH]
    whole = Window(*map(float, (mesh.p[-SPLINE_REACH] + HANDOVER, -reach - offset, reach - offset)))
    return g._replace(d_p=mesh.d_p, d_omega=mesh.d_omega, omega_first=float(mesh.energy[0] - offset), window=whole)


def trusted(mesh: Mesh, offset: float, last_full: float) -> Window:
    return Window(*map(float, (last_full + HANDOVER, -lowest_trusted(mesh) - offset, mesh.edge - offset)))


def lowest_trusted(mesh: Mesh) -> float:
    """How far below zero the mesh holds the occupied spectra."""
    return min(mesh.edge - mesh.fade, (mesh.p_max - 2 * INSET) ** 2)
