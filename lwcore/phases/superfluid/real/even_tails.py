"""The tails of an anomalous self-energy, which far out is even about -h: the same tail lies on both sides."""

import copy
import functools

import numpy as np

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.phases.normal.real.kramers_kronig import Tails
from lwcore.phases.normal.real.mesh import Mesh
from lwcore.phases.normal.real.statistics import BOSON


class EvenTails(Tails):
    """One term, matched at the edge: the width of Pi_12 falls as omega^(-3/2), and that of Sigma_12 as omega^-2."""

    def __init__(self, mesh: Mesh, sign: float, field: float) -> None:
        def shape(energy: Floats, shift: float) -> Floats:
            return np.maximum(energy[None] + shift, 1) ** (-1.5 if sign == BOSON else -2.0)

        super().__init__(mesh, shape, field)
        self.lower = Tails(mesh, shape, -field) if field else copy.copy(self)  # its mirror image lies below the window
        self.values, self.real = self.values - sign * self.lower.values[:, ::-1], self.real + self.lower.real[:, ::-1]
        self.kept = self.window

    def at(self, z: complex) -> Complexes:
        return super().at(z) + Tails.at(self.lower, -z)


even_tails = functools.lru_cache(maxsize=16)(EvenTails)
