"""The 2x2 Dyson equation on the contour, from the widths of a self-energy to the spectra in space and time."""

from functools import partial

import numpy as np

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.kernels import side_by_side
from lwcore.numerics.splines import interpolation
from lwcore.phases.normal.real.convolution import Convolution, SpaceTime
from lwcore.phases.superfluid.real.cauchy import Cauchy
from lwcore.phases.superfluid.real.contour import Contour
from lwcore.phases.superfluid.real.species import Species


class Dyson:
    """For the fermions or the pairs; propagator.py names the entries."""

    def __init__(self, species: Species, convolution: Convolution) -> None:
        g, mesh, (p, weights), r = species.templates[0], species.mesh, species.rule, convolution.r[:, None]
        self.contour = Contour(mesh, g.sign, convolution)
        self.entries = [Cauchy(mesh, self.contour, entry) for entry in species.entries]
        self.bare = [
            g.coupling if g.is_pair else self.contour.nodes + (it.mu - p**2)[:, None] for it in species.templates
        ]
        self.delta, self.sign = g.delta, g.sign
        self.to_momenta = interpolation(len(mesh.p), p / mesh.d_p)
        self.to_space = np.sin(r * p) * weights / (2 * np.pi**2 * r)

    def __call__(self, widths: Floats) -> list[SpaceTime]:
        """Of each spin, and then of the entry 12."""
        *sigmas, sigma_12 = side_by_side(*(partial(self._self_energy, *each) for each in enumerate(widths)))
        each, phi = [bare - sigma for bare, sigma in zip(self.bare, sigmas, strict=True)], self.delta + sigma_12
        a, m = each[0], -self.sign * each[-1][:, self.contour.mirror].conj()
        inverse, numerators = 1 / (a * m - phi * phi), (m, phi) if len(each) == 1 else (m, a, phi)
        spectra = side_by_side(*(partial(self._spectrum, numerator, inverse) for numerator in numerators))
        return [spectra[0], *(self.contour.mirrored(entry_22, 1.0) for entry_22 in spectra[1:-1]), spectra[-1]]

    def swapped(self, spectra: list[SpaceTime]) -> list[SpaceTime]:
        """The same with the spins swapped, which turns A_12(omega) into -A_12(-omega)."""
        *spins, anomalous = spectra
        return spectra if len(spins) == 1 else [*spins[::-1], self.contour.mirrored(anomalous, -1.0)]

    def _self_energy(self, entry: int, width: Floats) -> Complexes:
        return _apply(self.to_momenta, self.entries[entry](width))

    def _spectrum(self, numerator: Complexes, inverse: Complexes) -> SpaceTime:
        return self.contour(_apply(self.to_space, numerator * inverse))


def _apply(matrix: Floats, values: Complexes) -> Complexes:
    return (matrix @ np.ascontiguousarray(values).view(float)).view(complex)
