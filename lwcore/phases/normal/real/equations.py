"""The Luttinger-Ward equations of one gas on one mesh."""

import copy
from dataclasses import dataclass, replace

import numpy as np

from lwcore.numerics.arrays import Floats
from lwcore.phases.normal.imaginary.state import TimeState
from lwcore.phases.normal.real.convolution import Convolution, SpaceTime, convolution_on
from lwcore.phases.normal.real.cusp_table import NO_CUSPS, Cusps
from lwcore.phases.normal.real.mesh import Mesh
from lwcore.phases.normal.real.poles import Poles, quasiparticles
from lwcore.phases.normal.real.propagator import Propagator
from lwcore.phases.normal.real.species import Species, fermion_species, media, pair_species
from lwcore.phases.normal.real.thresholds import (
    ROW_STEP,
    THERMAL_MOMENTA,
    fermion_thresholds,
    late_times,
    pair_thresholds,
)

# An error that falls only as resolution^-1.7, as at a half-damped threshold, about doubles under this blur.
BLUR_T, BLUR_R = 0.68, 0.75


@dataclass(frozen=True)
class SelfEnergy:
    """The fermions' widths (species, p, omega) and sharp thresholds. A balanced gas has one species."""

    widths: Floats
    cusps: list[Cusps]


@dataclass(frozen=True)
class Lines:
    """The fermions as the loops need them: their propagators, spectra in space and time, and poles."""

    propagators: list[Propagator]
    spectra: list[SpaceTime]
    poles: list[Poles]  # at half of each momentum at which the pairs' thresholds are tabulated; or none


@dataclass(frozen=True)
class Sweep:
    fermions: Lines
    pairs: Propagator
    pair_spectra: SpaceTime
    sigma: SelfEnergy


class Equations:
    def __init__(self, state: TimeState, mesh: Mesh, sharp: bool = True) -> None:
        """Unless they are `sharp`, thresholds stay as blunt as the mesh leaves them."""
        self.space, self.mesh, self.sharp = state.space, mesh, sharp
        *seen_by_fermions, seen_by_pairs = media(state)
        self.fermions = [fermion_species(state, mesh, *each) for each in enumerate(seen_by_fermions)]
        self.pair = pair_species(state, mesh, seen_by_pairs)
        self.thermal_momenta = min(np.ceil(np.sqrt(max(*state.mus, 0)) + THERMAL_MOMENTA), mesh.p_max / 2 - 0.5)

    def step(self, sigma: SelfEnergy) -> Sweep:
        return self.sweep(self.dress(sigma))

    def weight(self, widths: Floats) -> Floats:
        """Makes a change relative to the largest width, and plays down high momenta and frequencies."""
        return self.mesh.emphasis() / widths.max(axis=(1, 2), keepdims=True)

    def sweep(self, fermions: list[Propagator]) -> Sweep:
        """One pass: from the fermions' spectra the pairs, and from both the fermions' new self-energy."""
        lines = self.lines(fermions)
        pairs = self.pairs(lines)
        pair_spectra = self._spectra(self.pair, pairs)
        return Sweep(lines, pairs, pair_spectra, self.self_energy(lines, pairs, pair_spectra))

    def dress(self, sigma: SelfEnergy) -> list[Propagator]:
        """The fermions' Dyson equation."""
        parts = zip(self.fermions, sigma.widths, sigma.cusps, strict=True)
        return [species.dress(width, cusps) for species, width, cusps in parts]

    def lines(self, fermions: list[Propagator]) -> Lines:
        spectra = [self._spectra(species, g) for species, g in zip(self.fermions, fermions, strict=True)]
        momenta = ROW_STEP / 2 * np.arange(int(self.mesh.p_max / ROW_STEP) + 4)
        return Lines(fermions, spectra, [quasiparticles(g, momenta) for g in fermions if self.sharp])

    def pairs(self, fermions: Lines) -> Propagator:
        """The pair self-energy, and the pairs' Dyson equation."""
        pivot = self.pair.template.pivot
        scale = np.exp(pivot - fermions.propagators[0].pivot - fermions.propagators[-1].pivot)
        width = self._convolution.pair_width(fermions.spectra[0], fermions.spectra[-1], scale)
        return self.pair.dress(width, self._pair_cusps(fermions))

    def self_energy(self, fermions: Lines, pairs: Propagator, pair_spectra: SpaceTime) -> SelfEnergy:
        """A fermion forms a pair with one of the other species."""
        widths = []
        for g, other, spectra in zip(
            fermions.propagators, fermions.propagators[::-1], fermions.spectra[::-1], strict=True
        ):
            scales = np.exp(-other.pivot), np.exp(g.pivot - pairs.pivot)
            widths.append(self._convolution.fermion_width(pair_spectra, spectra, *scales))
        return SelfEnergy(np.array(widths), [self._fermion_cusps(fermions, pairs, own) for own in range(len(widths))])

    def served(self, sigma: SelfEnergy, pairs: Propagator) -> list[Propagator]:
        """The fermions and then the pairs, each handing over to its tails where the grid can no longer be trusted."""
        every = zip([*self.dress(sigma), pairs], [*self.fermions, self.pair], strict=True)
        return [g._replace(window=species.trusted) for g, species in every]

    def blurred(self, sweep: Sweep) -> list[Propagator]:
        """What `served` would give if the sweep's two convolutions had lost a part of their resolution."""
        coarse = copy.copy(self)
        coarse.mesh = replace(self.mesh, t_band=self.mesh.t_band * BLUR_T, r_band=self.mesh.r_band * BLUR_R)
        sigma = coarse.self_energy(sweep.fermions, sweep.pairs, sweep.pair_spectra)
        return self.served(sigma, coarse.pairs(sweep.fermions))

    @property
    def _convolution(self) -> Convolution:
        return convolution_on(self.space, self.mesh)

    def _pair_cusps(self, fermions: Lines) -> Cusps:
        if not self.sharp:
            return NO_CUSPS
        late = late_times(self.space, self.mesh, self.mesh.p_max, 0.5)
        up, down = (fermions.poles[species].at(slice(len(late.p))) for species in (0, -1))
        return pair_thresholds(self.space, late, up, down, self.pair.template.pivot)

    def _fermion_cusps(self, fermions: Lines, pairs: Propagator, species: int) -> Cusps:
        if not self.sharp:
            return NO_CUSPS
        late = late_times(self.space, self.mesh, self.thermal_momenta, 1.0)
        own, other = (fermions.poles[each].at(slice(0, 2 * len(late.p), 2)) for each in (species, -1 - species))
        return fermion_thresholds(late, pairs, own, other, fermions.propagators[species].pivot)

    def _spectra(self, species: Species, g: Propagator) -> SpaceTime:
        return self._convolution.to_space_time(species.project(g))
