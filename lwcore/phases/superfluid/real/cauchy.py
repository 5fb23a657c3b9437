"""A self-energy above the real axis, from its width on it: X(z) = int domega/pi F(omega) width(omega)/(z - omega)."""

import numpy as np
from scipy import fft

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.phases.normal.real.kramers_kronig import KramersKronig
from lwcore.phases.normal.real.mesh import Mesh
from lwcore.phases.superfluid.real.contour import Contour
from lwcore.phases.superfluid.real.even_tails import EvenTails


class Cauchy:
    """On the nodes of the contour, with the tail and the subtraction that `on_axis` has."""

    def __init__(self, mesh: Mesh, contour: Contour, on_axis: KramersKronig) -> None:
        line, poles, tails = contour.line, contour.nodes[len(contour.line) :], on_axis.tails
        self.on_axis, self.factor = on_axis, on_axis.windowed_factor * mesh.d_omega / np.pi
        self.along_line, distance = _AlongLine(mesh, line, len(mesh.energy)), poles - mesh.energy[:, None]
        self.to_poles = self.factor[:, None] / np.where(distance == 0, 1, distance)
        along_tail = _AlongLine(mesh, line, len(tails.near))
        on_line = along_tail(tails.near_weights) + tails.far_part(line)
        if isinstance(tails, EvenTails):
            is_even = tails.lower.near_weights is tails.near_weights
            lower = on_line if is_even else along_tail(tails.lower.near_weights) + tails.lower.far_part(line)
            on_line += lower[:, ::-1].conj()
        every = np.column_stack([on_line, *(tails.at(z) for z in poles)])
        self.smooth_parts = np.vstack([every, np.ones(len(contour.nodes)), on_axis.slope(contour.nodes)])

    def __call__(self, width: Floats) -> Complexes:
        """Shape (p, nodes)."""
        values = (self.on_axis.shares(width) @ self.smooth_parts.view(float)).view(complex)
        on_line, at_poles = np.hsplit(values, [-self.to_poles.shape[1]])
        on_line += self.along_line(width * self.factor)
        at_poles += (width @ self.to_poles.view(float)).view(complex)
        if (static := self.on_axis.anchor.static) is not None:
            at_poles[:, 0] = static
        return values


class _AlongLine:
    """The sum of weight/(z - omega) over so many `sources`, which go on from the mesh's first node in its steps."""

    def __init__(self, mesh: Mesh, line: Complexes, sources: int) -> None:
        lags = line[0] - mesh.energy[0] + mesh.d_omega * np.arange(1 - sources, len(line))
        self.kernel, self.wanted = fft.fft(1 / lags, fft.next_fast_len(len(lags))), slice(sources - 1, len(lags))

    def __call__(self, weights: Floats) -> Complexes:
        sums = fft.fft(weights, len(self.kernel))
        sums *= self.kernel
        return fft.ifft(sums, overwrite_x=True)[:, self.wanted]
