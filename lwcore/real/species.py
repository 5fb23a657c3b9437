"""What stays fixed about the fermions of one spin, or the pairs, while the real-frequency equations are iterated."""

from dataclasses import dataclass

import numpy as np

from lwcore.imaginary.momenta import Momenta
from lwcore.imaginary.pairs import dress_pairs
from lwcore.imaginary.state import END, TimeState
from lwcore.numerics.arrays import Floats
from lwcore.numerics.splines import spline_coefficients
from lwcore.real.cusp_table import NO_CUSPS, Cusps
from lwcore.real.kramers_kronig import Anchor, KramersKronig
from lwcore.real.mesh import SPLINE_REACH, Mesh
from lwcore.real.projection import momentum_rule
from lwcore.real.propagator import HANDOVER, NO_SPLINE, Propagator, Window
from lwcore.real.statistics import BOSON, FERMION
from lwcore.space.three.tails import Medium

# The subtraction points: high enough to see the tails, and clear of the low frequencies that the certificate tests.
FERMION_ANCHOR, PAIR_ANCHOR = 7j * np.pi, 8j * np.pi
INSET = 0.9  # this close to the last momentum, a convolution begins to miss its inputs
PARTNER_REACH = 1.45  # a fermion on its shell forms pairs of up to this multiple of its momentum
BUBBLE_SCALE = 2e-3  # the size of the empty bubble near threshold, against which the occupied one is scaled
CORE = 6.0  # the momenta below this make up the thermal cloud that the tails see
ATOM_CORE = 8.0  # the same for atoms, in energy above the Fermi sea; their C/p^4 tail is not thermal
LAST_TIMES = np.array([0.98, 1.0])
SOFTEST = 1e-4  # a pair peak narrower than this in q holds less than 1e-4 of the contact


@dataclass(frozen=True)
class Species:
    template: Propagator  # everything but the self-energy; its window is the whole grid
    trusted: Window  # where the converged spline is served
    kramers_kronig: KramersKronig
    momentum_rule: tuple[Floats, Floats]

    def dress(self, width: Floats, cusps: Cusps) -> Propagator:
        """The propagator whose self-energy has this width at the nodes."""
        real, width = self.kramers_kronig(width)
        return self.template._replace(real=spline_coefficients(real), width=spline_coefficients(width), cusps=cusps)

    def bare(self) -> Propagator:
        zero = np.zeros((len(self.kramers_kronig.known), self.kramers_kronig.hilbert.columns))
        return self.template._replace(real=zero, width=zero)


def media(state: TimeState) -> list[Medium]:
    """What the fermions of each species scatter from at high energy, and then what the pairs do."""
    momenta, species = state.momenta, range(len(state.sigma))
    pair_spread, pair_energy = _cloud(
        momenta, dress_pairs(state.bubble, state.coupling, state.pair_lift, LAST_TIMES), CORE
    )
    pairs = state.contact, pair_spread, pair_energy + sum(state.mus)
    clouds = []
    for other in (-1 - own for own in species):
        spread, energy = _cloud(
            momenta, state.loop_green(momenta.p, LAST_TIMES, other), np.sqrt(max(state.mus[other], 0) + ATOM_CORE)
        )
        clouds.append((state.loop_density(other), spread, energy + state.mus[other]))
    everyone = (clouds[0][0] + clouds[-1][0], *max(clouds)[1:])
    return [Medium(*map(float, (state.inv_a, *cloud, *pairs))) for cloud in (*clouds, everyone)]


def fermion_species(state: TimeState, mesh: Mesh, species: int, medium: Medium) -> Species:
    mu, lift, density = state.mus[species], state.lifts[species], medium.density
    offset = mesh.offset(mu)
    pivot = max(np.log(density / state.contact), 0.0)
    value = state.sigma_at(mesh.p, species)(lift, np.array([FERMION_ANCHOR]))[:, 0]
    anchor = Anchor(lift, FERMION_ANCHOR, value, None)
    # -Im Sigma -> 8 pi n sqrt(2/energy); the next order, 1/energy, holds the contact and is matched.
    known = np.full((len(mesh.p), 1), 8 * np.pi * np.sqrt(2) * density)

    return Species(
        _template(mesh, offset, medium, mu, pivot, FERMION),
        _trusted(mesh, offset, min((mesh.p_max - INSET) / PARTNER_REACH, np.sqrt(mesh.edge) - INSET)),
        KramersKronig(mesh, offset, pivot, FERMION, anchor, (-0.5, -1.0), known),
        momentum_rule(mesh, min(mesh.p_max, np.sqrt(mesh.omega_max) + INSET), curvature=1.0, soft=1.0),
    )


def pair_species(state: TimeState, mesh: Mesh, medium: Medium) -> Species:
    mu, offset, bubble = sum(state.mus), mesh.offset(*state.mus), state.bubble_at(mesh.p)
    core = state.momenta.p < CORE
    up, down = (state.loop_green(state.momenta.p[core], END, species)[:, 0] for species in (0, -1))
    pivot = max(np.log(BUBBLE_SCALE / (state.momenta.measure[core] @ (up * down))), 0.0)
    static, value = bubble.matsubara(state.pair_lift, np.array([0, PAIR_ANCHOR])).T
    anchor = Anchor(state.pair_lift, PAIR_ANCHOR, value, static.real)
    # The vacuum width sqrt((energy - threshold)/2)/(8 pi), expanded; the medium enters at the matched third order.
    threshold = mesh.p**2 / 2 + offset - mu
    known = np.column_stack([np.ones_like(threshold), -threshold / 2]) / (8 * np.pi * np.sqrt(2))

    stiffness = abs(static[1] - static[0]) / mesh.d_p**2
    soft = np.clip(np.sqrt(state.gap / stiffness), SOFTEST, 1.0)
    return Species(
        _template(mesh, offset, medium, mu, pivot, BOSON),
        _trusted(mesh, offset, min(mesh.p_max, np.sqrt(mesh.omega_max)) - 2 * INSET),
        KramersKronig(mesh, offset, pivot, BOSON, anchor, (0.5, -0.5, -1.5), known),
        momentum_rule(mesh, mesh.p_max, curvature=0.5, soft=soft),
    )


def _cloud(momenta: Momenta, green: Floats, reach: float) -> tuple[float, float]:
    """The `spread` of the occupied states' momenta, and their mean frequency, from -G(p, LAST_TIMES)."""
    core = momenta.p < reach
    before, occupied = (momenta.measure[core, None] * green[core]).T
    mean_momentum = momenta.p[core] @ occupied / occupied.sum()
    return np.pi / 4 * mean_momentum**2, np.log(before.sum() / occupied.sum()) / (1 - LAST_TIMES[0])


def _template(mesh: Mesh, offset: float, medium: Medium, mu: float, pivot: float, sign: float) -> Propagator:
    reach = mesh.energy[-SPLINE_REACH]
    whole = Window(*map(float, (mesh.p[-SPLINE_REACH] + HANDOVER, -reach - offset, reach - offset)))
    return Propagator(
        NO_SPLINE, NO_SPLINE, mesh.d_p, mesh.d_omega, float(mesh.energy[0] - offset), NO_CUSPS,
        whole, medium, float(mu), float(pivot), sign, sign == BOSON, False,
    )  # fmt: skip


def _trusted(mesh: Mesh, offset: float, last_full: float) -> Window:
    lowest = min(mesh.edge - mesh.fade, (mesh.p_max - 2 * INSET) ** 2)
    return Window(*map(float, (last_full + HANDOVER, -lowest - offset, mesh.edge - offset)))
