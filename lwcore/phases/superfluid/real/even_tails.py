"""The tails of an anomalous self-energy, which is even: X(z) = X(-z), so the same tail lies on both sides."""

import functools

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.phases.normal.real.kramers_kronig import Tails
from lwcore.phases.normal.real.mesh import Mesh
from lwcore.phases.normal.real.statistics import BOSON


class EvenTails(Tails):
    """One term, matched at the edge: the width of Pi_12 falls as omega^(-3/2), and that of Sigma_12 as omega^-2."""

    def __init__(self, mesh: Mesh, sign: float) -> None:
        def shape(energy: Floats, inv_a: float) -> Floats:
            return energy[None] ** (-1.5 if sign == BOSON else -2.0)

        super().__init__(mesh, shape, 0.0)
        self.values, self.real = self.values - sign * self.values[:, ::-1], self.real + self.real[:, ::-1]
        self.kept = self.window

    def at(self, z: complex) -> Complexes:
        return super().at(z) + super().at(-z)


even_tails = functools.lru_cache(maxsize=16)(EvenTails)
