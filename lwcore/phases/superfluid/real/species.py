"""What stays fixed about the fermions or the pairs of a superfluid while the real-frequency equations are iterated."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lwcore.model.gas import half_difference
from lwcore.numerics.arrays import Floats
from lwcore.numerics.splines import resample, spline_coefficients
from lwcore.phases.normal.real.kramers_kronig import Anchor, KramersKronig, tails_on
from lwcore.phases.normal.real.mesh import Mesh
from lwcore.phases.normal.real.projection import momentum_rule
from lwcore.phases.normal.real.propagator import Propagator, rounded, without_grid
from lwcore.phases.normal.real.species import INSET, PARTNER_REACH, cloud_of, on_mesh, trusted
from lwcore.phases.normal.real.statistics import BOSON, FERMION
from lwcore.phases.superfluid.imaginary.state import PairedState
from lwcore.phases.superfluid.real.even_tails import even_tails
from lwcore.phases.superfluid.real.propagator import SERVED_NODES, Nambu, joined
from lwcore.phases.superfluid.real.ringing import without_ringing
from lwcore.space import THREE
from lwcore.space.medium import Medium

ANCHOR_INDEX, ANCHOR_GAPS = 3, 1.5  # the subtraction point is at least this Matsubara frequency, and this times Delta
CLOUD = 2.0  # in k_F; the occupied states up to here make up the cloud that the tails see
SOFT = 0.3  # in k_F: the range of momenta in which the amplitude mode is soft
NARROWER = 0.25  # the pairs' tail smears its occupied branch over a triangle, whose foot must stay inside the window


@dataclass(frozen=True)
class Species:
    mesh: Mesh
    templates: list[Propagator]  # for each spin, everything but the self-energy and its mesh
    anchors: list[Anchor]  # of each spin, and of the entry 12
    known: list[Floats]  # the coefficients of each spin's tail
    rule: tuple[Floats, Floats]  # the momenta of Dyson's equation; the spectra are sharper in p than the self-energies

    @cached_property
    def entries(self) -> list[KramersKronig]:
        return self._entries_on(self.mesh)

    def _entries_on(self, mesh: Mesh) -> list[KramersKronig]:
        g, field = self.templates[0], half_difference((self.templates[0].mu, self.templates[-1].mu))
        tails = tails_on(mesh, THREE.widths.pair_shapes if g.is_pair else THREE.widths.fermion_shapes, 0.0)
        ends = [*((tails, known) for known in self.known), (even_tails(mesh, g.sign, field), self.known[0][:, :0])]
        each = zip(self.anchors, ends, strict=True)
        return [KramersKronig(mesh, 0.0, 0.0, g.sign, anchor, *end) for anchor, end in each]

    def dressed(self, widths: Floats, mesh: Mesh | None = None) -> list[Nambu]:
        """The propagator of each spin, if the self-energy has these widths at the nodes, shape (entry, p, omega)."""
        mesh, entries = (mesh, self._entries_on(mesh)) if mesh else (self.mesh, self.entries)
        *spins, (real_12, width_12) = (
            [spline_coefficients(part) for part in entry(width)] for entry, width in zip(entries, widths, strict=True)
        )
        found = []
        for template, (real, width) in zip(self.templates, spins, strict=True):
            real, width = np.hstack([real, real_12]), np.hstack([width, width_12])
            g = on_mesh(mesh, 0.0, template)._replace(real=real, width=width, window=template.window)
            found.append(Nambu.of(rounded(g), g.delta))
            real_12, width_12 = real_12[:, ::-1], -width_12[:, ::-1]  # the other spin has Sigma_12(-z)
        return joined(found)

    def served(self, widths: Floats) -> list[Nambu]:
        finer = replace(self.mesh, d_omega=self.mesh.d_omega / SERVED_NODES, omega_max=self.mesh.energy[-1])
        finer = replace(finer, margin=finer.margin + finer.edge - self.mesh.edge)
        places = np.arange(len(finer.p)), np.arange(len(finer.energy)) / SERVED_NODES
        resampled = np.array([resample(spline_coefficients(width), *places) for width in widths])
        return self.dressed(without_ringing(resampled), finer)


def fermion_species(state: PairedState, mesh: Mesh) -> Species:
    frequency, spins = 1j * np.pi * (2 * _anchor_index(state) + 1), range(len(state.sigma))
    media = [_medium(state, -1 - spin, state.densities[-1 - spin]) for spin in spins]
    bare = [without_grid(media[spin], state.mus[spin], 0.0, FERMION, is_pair=False) for spin in spins]
    last_full = min((mesh.p_max - INSET) / PARTNER_REACH, math.sqrt(mesh.edge + min(state.mus)) - INSET)
    sigmas, sigma_12 = state.sigma_at(mesh.p).entries(np.array([frequency]))
    return Species(
        mesh,
        [_template(state, g, mesh, last_full) for g in bare],
        [Anchor(0.0, frequency, each[:, 0], None) for each in (*sigmas, sigma_12)],
        [THREE.widths.fermion_coefficients(mesh.p, medium) for medium in media],
        momentum_rule(THREE, mesh, min(mesh.p_max, math.sqrt(mesh.omega_max + max(state.mus)) + INSET), 1.0, state.k_F),
    )


def pair_species(state: PairedState, mesh: Mesh) -> Species:
    majority = 0 if state.field >= 0 else -1
    medium, frequency = _medium(state, majority, sum(state.densities)), 2j * np.pi * (_anchor_index(state) + 1)
    g = without_grid(medium, 2 * state.mu, 0.0, BOSON, is_pair=True)
    entries = state.bubble_at(mesh.p).entries(np.array([0, frequency]))
    return Species(
        mesh,
        [_template(state, g, mesh, min(mesh.p_max, math.sqrt(mesh.omega_max + state.mu)) - 2 * INSET)],
        [Anchor(0.0, frequency, each[:, 1], each[:, 0].real) for each in entries],
        [THREE.widths.pair_coefficients(mesh.p**2 / 2 - 2 * state.mu, medium)],
        momentum_rule(THREE, mesh, mesh.p_max, 0.5, SOFT * state.k_F),
    )


def _anchor_index(state: PairedState) -> int:
    return max(ANCHOR_INDEX, round(ANCHOR_GAPS * state.order_parameter / (2 * np.pi)))


def _medium(state: PairedState, spin: int, density: float) -> Medium:
    """With so many atoms like those of this spin. Dyson's equation adds the condensed pairs' part of the tails."""
    reach = CLOUD * max(state.k_F, state.inv_a)
    spread, energy = cloud_of(state, state.late_greens[spin], reach)
    pair_spread, pair_energy = cloud_of(state, state.late_pairs, reach)
    spread, pair_spread = NARROWER * spread, NARROWER * pair_spread
    atoms = density, spread, energy + state.mus[spin]
    return THREE.medium(state.inv_a, *atoms, state.uncondensed_contact, pair_spread, pair_energy + 2 * state.mu)


def _template(state: PairedState, g: Propagator, mesh: Mesh, last_full: float) -> Propagator:
    coupling = g.coupling if g.is_pair else float(state.order_parameter)
    return Nambu(*g._replace(window=trusted(mesh, 0.0, last_full), coupling=coupling))
