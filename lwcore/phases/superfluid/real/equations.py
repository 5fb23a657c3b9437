"""The equations of the superfluid on one mesh. A prime swaps 1 and 2, and s is +1 on the diagonal and -1 off it:

    -Im Pi_ij/pi    = int A_ij(k, e) A_i'j'(k - q, e - omega) [f(e - omega) - f(e)]
    -Im Sigma_ij/pi = int B_ij(k, e) A_i'j'(p - k, omega - e) [1 + b(e) - f(omega - e)]

s A_i'j'(-omega) is A_ij(omega) with the spins swapped. So for each entry these are the normal gas's two convolutions,
times s. The fermions' entries are up, then down if the gas is polarized, and 12; the pairs' are 11 and 12.
"""

from dataclasses import dataclass, replace

import numpy as np

from lwcore.numerics.arrays import Floats
from lwcore.phases.normal.real.convolution import Convolution, SpaceTime, convolution_on
from lwcore.phases.normal.real.equations import BLUR_R, BLUR_T, SelfEnergy
from lwcore.phases.normal.real.mesh import Mesh
from lwcore.phases.superfluid.imaginary.state import PairedState
from lwcore.phases.superfluid.real.dyson import Dyson
from lwcore.phases.superfluid.real.propagator import Nambu
from lwcore.phases.superfluid.real.species import fermion_species, pair_species

Entries = list[SpaceTime]


@dataclass(frozen=True)
class Sweep:
    fermions: Entries
    swapped: Entries
    pairs: Entries
    pair_widths: Floats  # (entry, q, omega)
    sigma: SelfEnergy  # its widths are the fermions' entries


class Equations:
    def __init__(self, state: PairedState, mesh: Mesh) -> None:
        self.state, self.mesh = state, mesh
        self.convolution = convolution_on(state.space, mesh, 0)
        self.fermions, self.pairs = fermion_species(state, mesh), pair_species(state, mesh)
        self.dress_fermions, self.dress_pairs = (Dyson(each, self.convolution) for each in (self.fermions, self.pairs))

    def step(self, sigma: SelfEnergy) -> Sweep:
        """One pass: from the fermions' spectra the pairs, and from both the fermions' new self-energy."""
        fermions = self.dress_fermions(sigma.widths)
        swapped = self.dress_fermions.swapped(fermions)
        pair_widths = _pair_widths(self.convolution, fermions, swapped)
        pairs = self.dress_pairs(pair_widths)
        widths = _fermion_widths(self.convolution, pairs, swapped)
        return Sweep(fermions, swapped, pairs, pair_widths, SelfEnergy(widths, []))

    def weight(self, widths: Floats) -> Floats:
        """Makes a change relative to the largest width, and plays down high momenta and frequencies."""
        sizes = widths[:-1].max(axis=(1, 2))
        return self.mesh.emphasis(self.state.unit) / np.append(sizes, sizes.min())[:, None, None]

    def served(self, sweep: Sweep) -> list[Nambu]:
        return [*self.fermions.served(sweep.sigma.widths), *self.pairs.served(sweep.pair_widths)]

    def blurred(self, sweep: Sweep) -> list[Nambu]:
        """What the sweep would give if its two convolutions had lost a part of their resolution."""
        mesh = replace(self.mesh, t_band=self.mesh.t_band * BLUR_T, r_band=self.mesh.r_band * BLUR_R)
        coarse = convolution_on(self.state.space, mesh, 0)
        fermions = self.fermions.dressed(_fermion_widths(coarse, sweep.pairs, sweep.swapped))
        return [*fermions, *self.pairs.dressed(_pair_widths(coarse, sweep.fermions, sweep.swapped))]


def _pair_widths(convolution: Convolution, fermions: Entries, swapped: Entries) -> Floats:
    pi_11, pi_12 = (convolution.pair_width(fermions[entry], swapped[entry], 1.0) for entry in (0, -1))
    return np.array([pi_11, -pi_12])


def _fermion_widths(convolution: Convolution, pairs: Entries, swapped: Entries) -> Floats:
    spins = [convolution.fermion_width(pairs[0], other, 1.0, 1.0) for other in swapped[:-1]]
    return np.array([*spins, -convolution.fermion_width(pairs[1], swapped[-1], 1.0, 1.0)])
