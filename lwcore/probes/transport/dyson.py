"""Dyson's equation, linearised for a source of frequency W. + and - mean e + W/2 and e - W/2.

    dx = G+ dw_x G-* + G+ T_R x- + x+ T_A G-*        T_R,A = v + int dy (dw_empty +- dw_occupied)/(e - y +- i0)

The lower sign is for pairs. Where a line is narrow, G+ G-* is its spectrum over 1/G+ - 1/G-*, and this denominator
holds the rate at which the line is emptied. That rate is taken from the same convolutions that fill the line, so the
two cancel for a conserved quantity however blunt the lattice leaves a threshold.

The widths enter as `balanced`, their sum, and `tilted`, by which the occupied one exceeds a share of that. For
molecules the share is the thermal one, so that no large terms must cancel at their poles; otherwise it is zero.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import erfc, expit

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.phases.normal.real.cusp_table import NO_CUSPS
from lwcore.probes.transport.linear import Factor
from lwcore.probes.transport.lines import Lines, parts
from lwcore.probes.transport.products import BY_VERTEX, BY_WIDTH, PINCHED, RETARDED

DEEPEST = 6.0  # the lattice's own rates count from this far below the Fermi level
FASTEST = (5.0, 7.0)  # up to this far past the Fermi momentum, without and with long-lived molecules
PINCHING = 8.0  # and for sources below this frequency


class Change(NamedTuple):
    """T_R,A is real -+ i pi spectrum. All three are complex."""

    spectra: Complexes
    real: Complexes
    spectrum: Complexes


class Dyson:
    """For the fermions or the pairs. `widths` are theirs from the lattice's convolutions, in momentum and time."""

    def __init__(self, lines: Lines, widths: Complexes, frequency: float) -> None:
        self.lattice, self.sign = lines.lattice, lines.g.sign
        self.taper = self.lattice.taper(frequency)
        self.occupied_share = Factor(self.lattice.has_molecules * expit(-self.lattice.omega))
        terms = lines.products(frequency)
        share, pinch = _thermal(lines, frequency), _pinch(lines, widths.sum(axis=0), frequency)
        to_occupied, to_empty = terms[BY_WIDTH][::2], terms[BY_WIDTH][1::2]
        by_width = terms[PINCHED] * (self.taper * share / pinch)
        by_width[::2] += (to_empty + self.occupied_share.values * (to_occupied - to_empty)) * (self.taper * (1 - share))
        by_width[1::2] += (to_occupied - to_empty) * (self.taper * (1 - share))
        self.by_width, self.by_vertex, self.retarded = Factor(by_width), Factor(terms[BY_VERTEX]), terms[RETARDED]

    def __call__(self, widths: Complexes, vertex: float = 0.0) -> Change:
        spectrum = widths[1] + widths[0] if self.sign > 0 else widths[1] - widths[0]
        spectrum *= self.taper.astype(widths.real.dtype)
        real, by_width = self.lattice.principal_part(spectrum) + vertex, self.by_width.like(widths)
        balanced = widths[0] + widths[1]
        spectra = by_width[::2] * balanced
        tilted = widths[0] - self.occupied_share.like(widths) * balanced
        spectra += by_width[1::2] * tilted
        spectra += self.by_vertex.like(widths) * real
        return Change(spectra, real, spectrum)


def _thermal(lines: Lines, frequency: float) -> Floats:
    """One where the lattice's own rates count. Far above the rates nothing pinches, and they are not needed."""
    omega, mu, fastest = lines.lattice.omega, lines.g.mu, FASTEST[lines.lattice.has_molecules]
    slow = erfc(2 * (lines.lattice.p[:, None] - np.sqrt(max(mu, 0.0)) - fastest))
    thermal = erfc(omega - max(-mu, 0.0) - 4 * (fastest - 1)) * erfc(-DEEPEST - omega)
    return slow * thermal / 8 * np.exp(-((frequency / PINCHING) ** 2))


def _pinch(lines: Lines, own_width: Complexes, frequency: float) -> Complexes:
    """The `pinch` of products.py on the lattice."""
    lattice, blunt = lines.lattice, lines.g._replace(cusps=NO_CUSPS)
    above, below = (parts(blunt, lattice.p[:, None], lattice.omega + side * frequency / 2)[0] for side in (1, -1))
    return above - below + 2j * np.pi * lattice.to_frequency(own_width * np.cos(frequency / 2 * lattice.t)).real
