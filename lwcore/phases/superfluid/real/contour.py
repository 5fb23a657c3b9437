"""Takes a spectrum to real time along a line just above the real axis, where no pole is sharp:

    S(t) = int A h exp(-i omega t) d omega = i [I(t) - conj I(-t)]/(2 pi),
    I(t) = int G(omega + i0) h exp(-i omega t) d omega,

with h = 1 - f or f for fermions, and 1 + b or b for pairs. G is analytic above the axis, so I(t) is the same along
omega + i eta, apart from the poles of h, and there the midpoint rule is exact to exp(-2 pi eta/d_omega). So undamped
Bogoliubov and Goldstone poles keep their weight at any distance from each other, and the pairs' 1/q^2 is the residue
at omega = 0. G on that line comes from the widths on the real axis, by Cauchy's integral.
"""

import numpy as np
from scipy import fft
from scipy.special import erfc

from lwcore.numerics.arrays import Complexes
from lwcore.phases.normal.real.convolution import Convolution, SpaceTime
from lwcore.phases.normal.real.mesh import Mesh
from lwcore.phases.normal.real.statistics import BOSON

EXACTNESS = 16.0  # 2 pi eta/d_omega; a higher line would magnify round-off at late times
POLES_REACH = 11.0  # in d_omega; a pole of h that lies higher leaves less than 1e-9 in the rule
FADE, INSET = 2.5, 3.7  # the spectra fade out over so many steps, so many times that before the mesh ends


class Contour:
    """Its `nodes` are those of the line, and then the first Matsubara frequencies. `mirror` takes z to -conj(z)."""

    def __init__(self, mesh: Mesh, sign: float, convolution: Convolution) -> None:
        step, self.period = mesh.d_omega, convolution.period
        eta, cycle = EXACTNESS * step / (2 * np.pi), 2 * np.pi / step
        self.line = line = mesh.energy[:-1] + step / 2 + 1j * eta
        heights = np.arange(0 if sign == BOSON else np.pi, max(POLES_REACH * step, 2 * np.pi), 2 * np.pi)
        self.nodes = np.append(line, 1j * heights)
        self.mirror = np.append(np.arange(len(line))[::-1], len(line) + np.arange(len(heights)))

        end = mesh.energy[-1] - INSET * FADE * step
        fading = erfc((line - end) / (FADE * step)) * erfc((-line - end) / (FADE * step)) / 4
        small = np.exp(-np.sign(line.real) * line)
        occupied = np.where(line.real > 0, small / (1 + sign * small), 1 / (small + sign))
        self.weights = step * fading * np.array([1 - sign * occupied, occupied])

        # The times of the convolution, which counts its frequencies from the first node of the mesh.
        t = cycle * np.arange(len(convolution.t_gain)) / self.period
        self.growth = 1j / (2 * np.pi) * np.exp(np.multiply.outer([eta, -eta], t) - 0.5j * step * t)
        shares = np.logaddexp(0, (heights - eta) * cycle)[:, None]  # a pole near the line counts in part
        early, late = (np.exp(side * heights[:, None] * t - shares) for side in (-1, 1))
        early[heights == 0] = late[heights == 0] = 0.5
        self.residues = -np.vstack([late + early, 1j * (late - early)]) * np.exp(1j * mesh.energy[0] * t)
        self.sign, self.turn = sign, np.exp(2j * mesh.energy[0] * t)

    def mirrored(self, spectrum: SpaceTime, sign: float) -> SpaceTime:
        """Of a fermion's sign A(-omega), in which empty and occupied states have changed places."""
        return SpaceTime(*(sign * self.turn * part.conj() for part in reversed(spectrum)))

    def __call__(self, values: Complexes) -> SpaceTime:
        """From G(r, nodes)."""
        on_line, at_poles = np.hsplit(values, [len(self.line)])
        poles, times = np.hstack([at_poles.real, at_poles.imag]) @ self.residues, np.arange(self.growth.shape[1])

        def part(weights: Complexes, residue: float) -> Complexes:
            sums = fft.fft(on_line * weights, self.period, overwrite_x=True)
            return sums[:, : len(times)] * self.growth[0] - sums[:, -times].conj() * self.growth[1] + residue * poles

        return SpaceTime(part(self.weights[0], 1.0), part(self.weights[1], -self.sign))
