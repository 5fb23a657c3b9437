"""The Luttinger-Ward equations of one gas on one mesh."""

from dataclasses import dataclass

import numpy as np

from lwcore.arrays import Floats
from lwcore.imaginary.state import TimeState
from lwcore.real.convolution import SpaceTime, convolution_on
from lwcore.real.cusp_table import NO_CUSPS, Cusps
from lwcore.real.mesh import Mesh
from lwcore.real.poles import quasiparticles
from lwcore.real.projection import project
from lwcore.real.propagator import Propagator
from lwcore.real.species import Species, fermion_species, pair_species
from lwcore.real.thresholds import THERMAL_MOMENTA, LateTimes, fermion_thresholds, pair_thresholds


@dataclass(frozen=True)
class Sweep:
    """The pairs that a sweep made, and the fermions' new widths (species, p, omega) and thresholds."""

    pairs: Propagator
    widths: Floats
    cusps: list[Cusps]


class Equations:
    def __init__(self, state: TimeState, mesh: Mesh) -> None:
        self.mesh, self.convolution = mesh, convolution_on(mesh)
        self.fermions = [fermion_species(state, mesh, species) for species in range(len(state.sigma))]
        self.pair = pair_species(state, mesh)
        self.pair_times = LateTimes(mesh, mesh.p_max, curvature=0.5)
        thermal = min(np.sqrt(max(*state.mus, 0)) + THERMAL_MOMENTA, mesh.p_max / 2 - 0.5)
        self.fermion_times = LateTimes(mesh, thermal, curvature=1.0)

    def dress(self, widths: Floats, cusps: list[Cusps]) -> list[Propagator]:
        return [species.dress(*parts) for species, *parts in zip(self.fermions, widths, cusps, strict=True)]

    def bare(self) -> list[Propagator]:
        return [species.bare() for species in self.fermions]

    def sweep(self, fermions: list[Propagator]) -> Sweep:
        """One pass: the pair self-energy from the fermions, then theirs from the pairs."""
        spectra = [self._spectra(species, g) for species, g in zip(self.fermions, fermions, strict=True)]
        pairs = self._pairs(fermions, spectra)
        pair_spectra = self._spectra(self.pair, pairs)

        poles = [quasiparticles(g, self.fermion_times.p) for g in fermions]
        widths, cusps = [], []
        for own, g in enumerate(fermions):
            other = -1 - own
            scales = np.exp(-fermions[other].pivot), np.exp(g.pivot - pairs.pivot)
            widths.append(self.convolution.fermion_width(pair_spectra, spectra[other], *scales))
            cusps.append(fermion_thresholds(self.fermion_times, pairs, poles[own], poles[other], g.pivot))
        return Sweep(pairs, np.array(widths), cusps)

    def _pairs(self, fermions: list[Propagator], spectra: list[SpaceTime]) -> Propagator:
        pivot = self.pair.template.pivot
        width = self.convolution.pair_width(spectra[0], spectra[-1], np.exp(pivot - fermions[0].pivot - fermions[-1].pivot))
        poles = [quasiparticles(g, self.pair_times.p / 2) for g in fermions]
        return self.pair.dress(width, pair_thresholds(self.pair_times, poles[0], poles[-1], pivot))

    def _spectra(self, species: Species, g: Propagator) -> SpaceTime:
        return self.convolution.to_space_time(project(g, species.momentum_rule))
