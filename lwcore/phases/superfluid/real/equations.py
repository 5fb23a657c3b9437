"""The equations of the superfluid on one mesh. A prime swaps 1 and 2, and s is +1 on the diagonal and -1 off it:

    -Im Pi_ij/pi    = s_ij int A_ij(k, e) A_ij(q - k, omega - e) [1 - f(e) - f(omega - e)]
    -Im Sigma_ij/pi = int B_ij(k, e) A_i'j'(p - k, omega - e) [1 + b(e) - f(omega - e)]

A_22(omega) = A_11(-omega) and A_12 is odd, so for each entry these are the normal gas's two convolutions, times s.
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

SIGNS = np.array([1.0, -1.0])[:, None, None]
Entries = list[SpaceTime]  # 11 and 12


@dataclass(frozen=True)
class Sweep:
    fermions: Entries
    pairs: Entries
    pair_widths: Floats  # (entry, q, omega)
    sigma: SelfEnergy  # its widths are the entries 11 and 12


class Equations:
    def __init__(self, state: PairedState, mesh: Mesh) -> None:
        self.state, self.mesh = state, mesh
        self.convolution = convolution_on(state.space, mesh, 0)
        self.fermions, self.pairs = fermion_species(state, mesh), pair_species(state, mesh)
        self.dress_fermions, self.dress_pairs = (Dyson(each, self.convolution) for each in (self.fermions, self.pairs))

    def step(self, sigma: SelfEnergy) -> Sweep:
        """One pass: from the fermions' spectra the pairs, and from both the fermions' new self-energy."""
        fermions = self.dress_fermions(sigma.widths)
        pair_widths = _pair_widths(self.convolution, fermions)
        pairs = self.dress_pairs(pair_widths)
        return Sweep(fermions, pairs, pair_widths, SelfEnergy(_fermion_widths(self.convolution, pairs, fermions), []))

    def weight(self, widths: Floats) -> Floats:
        """Makes a change relative to the largest width, and plays down high momenta and frequencies."""
        return np.array([self.mesh.emphasis(self.state.unit) / widths[0].max()] * 2)

    def served(self, sweep: Sweep) -> list[Nambu]:
        return [self.fermions.served(sweep.sigma.widths), self.pairs.served(sweep.pair_widths)]

    def blurred(self, sweep: Sweep) -> list[Nambu]:
        """What the sweep would give if its two convolutions had lost a part of their resolution."""
        mesh = replace(self.mesh, t_band=self.mesh.t_band * BLUR_T, r_band=self.mesh.r_band * BLUR_R)
        coarse = convolution_on(self.state.space, mesh, 0)
        widths = _fermion_widths(coarse, sweep.pairs, sweep.fermions), _pair_widths(coarse, sweep.fermions)
        return [self.fermions.dressed(widths[0]), self.pairs.dressed(widths[1])]


def _pair_widths(convolution: Convolution, fermions: Entries) -> Floats:
    return SIGNS * [convolution.pair_width(entry, entry, 1.0) for entry in fermions]


def _fermion_widths(convolution: Convolution, pairs: Entries, fermions: Entries) -> Floats:
    return SIGNS * [convolution.fermion_width(*both, 1.0, 1.0) for both in zip(pairs, fermions, strict=True)]
