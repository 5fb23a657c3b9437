"""What stays fixed about the fermions or the pairs of a superfluid while the real-frequency equations are iterated."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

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
from lwcore.phases.superfluid.real.propagator import SERVED_NODES, Nambu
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
    template: Propagator  # everything but the self-energy and its mesh
    anchors: list[Anchor]  # of the entries 11 and 12
    known: Floats  # the coefficients of the tail of the entry 11
    rule: tuple[Floats, Floats]  # the momenta of Dyson's equation; the spectra are sharper in p than the self-energies

    @cached_property
    def entries(self) -> list[KramersKronig]:
        return self._entries_on(self.mesh)

    def _entries_on(self, mesh: Mesh) -> list[KramersKronig]:
        g = self.template
        tails = tails_on(mesh, THREE.widths.pair_shapes if g.is_pair else THREE.widths.fermion_shapes, 0.0)
        each = zip(self.anchors, (tails, even_tails(mesh, g.sign)), (self.known, self.known[:, :0]), strict=True)
        return [KramersKronig(mesh, 0.0, 0.0, g.sign, *parts) for parts in each]

    def dressed(self, widths: Floats, mesh: Mesh | None = None) -> Nambu:
        """The propagator whose self-energy has these widths at the nodes, shape (entry, p, omega)."""
        mesh, entries = (mesh, self._entries_on(mesh)) if mesh else (self.mesh, self.entries)
        parts = zip(*(entry(width) for entry, width in zip(entries, widths, strict=True)), strict=True)
        real, width = (np.hstack([spline_coefficients(entry) for entry in part]) for part in parts)
        g = on_mesh(mesh, 0.0, self.template)._replace(real=real, width=width, window=self.template.window)
        return Nambu.of(rounded(g), g.delta)

    def served(self, widths: Floats) -> Nambu:
        finer = replace(self.mesh, d_omega=self.mesh.d_omega / SERVED_NODES, omega_max=self.mesh.energy[-1])
        finer = replace(finer, margin=finer.margin + finer.edge - self.mesh.edge)
        places = np.arange(len(finer.p)), np.arange(len(finer.energy)) / SERVED_NODES
        resampled = np.array([resample(spline_coefficients(width), *places) for width in widths])
        return self.dressed(without_ringing(resampled), finer)


def fermion_species(state: PairedState, mesh: Mesh) -> Species:
    medium, frequency = _medium(state, 1), 1j * np.pi * (2 * _anchor_index(state) + 1)
    g = without_grid(medium, state.mu, 0.0, FERMION, is_pair=False)
    last_full = min((mesh.p_max - INSET) / PARTNER_REACH, math.sqrt(mesh.edge + state.mu) - INSET)
    return Species(
        mesh,
        _template(state, g, mesh, last_full),
        [Anchor(0.0, frequency, each[:, 0], None) for each in state.sigma_at(mesh.p).entries(np.array([frequency]))],
        THREE.widths.fermion_coefficients(mesh.p, medium),
        momentum_rule(THREE, mesh, min(mesh.p_max, math.sqrt(mesh.omega_max + state.mu) + INSET), 1.0, state.k_F),
    )


def pair_species(state: PairedState, mesh: Mesh) -> Species:
    medium, frequency = _medium(state, 2), 2j * np.pi * (_anchor_index(state) + 1)
    g = without_grid(medium, 2 * state.mu, 0.0, BOSON, is_pair=True)
    entries = state.bubble_at(mesh.p).entries(np.array([0, frequency]))
    return Species(
        mesh,
        _template(state, g, mesh, min(mesh.p_max, math.sqrt(mesh.omega_max + state.mu)) - 2 * INSET),
        [Anchor(0.0, frequency, each[:, 1], each[:, 0].real) for each in entries],
        THREE.widths.pair_coefficients(mesh.p**2 / 2 - 2 * state.mu, medium),
        momentum_rule(THREE, mesh, mesh.p_max, 0.5, SOFT * state.k_F),
    )


def _anchor_index(state: PairedState) -> int:
    return max(ANCHOR_INDEX, round(ANCHOR_GAPS * state.order_parameter / (2 * np.pi)))


def _medium(state: PairedState, spins: int) -> Medium:
    """The condensed pairs are left out: Dyson's equation adds their part of the tails."""
    reach = CLOUD * max(state.k_F, state.inv_a)
    spread, energy = cloud_of(state, state.late_greens[0], reach)
    pair_spread, pair_energy = cloud_of(state, state.late_pairs, reach)
    spread, pair_spread = NARROWER * spread, NARROWER * pair_spread
    atoms = spins * state.densities[0], spread, energy + state.mu
    return THREE.medium(state.inv_a, *atoms, state.uncondensed_contact, pair_spread, pair_energy + 2 * state.mu)


def _template(state: PairedState, g: Propagator, mesh: Mesh, last_full: float) -> Propagator:
    coupling = g.coupling if g.is_pair else float(state.order_parameter)
    return Nambu(*g._replace(window=trusted(mesh, 0.0, last_full), coupling=coupling))
