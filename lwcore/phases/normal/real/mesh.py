"""The uniform grid in momentum and frequency."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import erfc

from lwcore.numerics.arrays import Floats

FILTER_ORDER = 8  # of the low-pass exp(-(t/t_cut)^8): flat below the cut, and with ringing that dies fast
SPLINE_REACH = 3  # nodes on either side that a quintic spline touches


@dataclass(frozen=True)
class Mesh:
    """Frequencies are counted from the bottom of the bare band (omega + mu), where the physics lies at any mu."""

    d_omega: float
    omega_max: float
    d_p: float
    p_max: float
    t_band: float  # the shares of the grid's two bandwidths that the convolutions keep; the rest would alias
    r_band: float
    margin: float  # how far inside omega_max the convolutions begin to miss their inputs

    @cached_property
    def p(self) -> Floats:
        return self.d_p * np.arange(math.ceil(self.p_max / self.d_p - 1e-9) + SPLINE_REACH + 1)

    @property
    def half(self) -> int:
        return round(self.omega_max / self.d_omega)

    @cached_property
    def energy(self) -> Floats:
        return self.d_omega * np.arange(-self.half, self.half + 1)

    @property
    def points(self) -> int:
        return len(self.p) * len(self.energy)

    def offset(self, *mus: float) -> float:
        """energy - omega for a fermion, or for a pair of two: mu, rounded so that omega = 0 is a node."""
        return self.d_omega * sum(round(mu / self.d_omega) for mu in mus)

    @property
    def t_cut(self) -> float:
        return self.t_band * np.pi / self.d_omega

    @property
    def r_cut(self) -> float:
        return self.r_band * np.pi / self.d_p

    @property
    def fade(self) -> float:
        """The width over which the grid hands over to the tails."""
        return max(2.5, 2.5 * self.d_omega)

    @property
    def edge(self) -> float:
        """The energy at which it does so."""
        return self.omega_max - self.margin - 3 * self.fade

    def window(self, energy: Floats) -> Floats:
        return erfc((abs(energy) - self.edge) / self.fade) / 2

    def emphasis(self, unit: float = 1.0) -> Floats:
        """How much each node counts in a residual, if the gas's momenta scale with `unit`."""
        inside = (abs(self.energy) < self.edge - 2 * self.fade) / (1 + abs(self.energy) / (20 * unit**2))
        return (1 / (1 + (self.p / unit) ** 2 / 9))[:, None] * inside
