"""All that depends on the dimension. The equations are handed a `Space`, and ask it for nothing else.

`parts.py` lists what a dimension supplies, and each folder here supplies it, one module for each part.
"""

import math
from dataclasses import dataclass

import numpy as np

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.complex_math import log
from lwcore.space import parts, three, two
from lwcore.space.medium import Medium


@dataclass(frozen=True, eq=False)
class Space:
    dimension: int
    vacuum: parts.Vacuum
    radial: parts.Radial
    short_times: parts.ShortTimes
    high_momenta: parts.HighMomenta
    widths: parts.Widths
    thresholds: parts.Thresholds
    virial: parts.Virial
    guesses: parts.Guesses
    medium_class: type[Medium]  # see compiled.py

    def medium(self, *fields: float) -> Medium:
        return self.medium_class(*map(float, (*fields, self.dimension)))

    @property
    def condenses(self) -> bool:
        """Whether soft pairs hold a finite density. If not, they keep the self-consistent gap open for ever."""
        return self.dimension > 2

    def shell(self, p: Floats) -> Floats:
        """d^dp/(2 pi)^d = shell(p) dp."""
        return self.dimension * self._ball * p ** (self.dimension - 1)

    def fermi_momentum(self, density: float) -> float:
        """Of a balanced ideal gas with this density of both spins."""
        return float((density / (2 * self._ball)) ** (1 / self.dimension))

    def density_at(self, T_over_TF: float) -> float:
        return float(2 * self._ball * T_over_TF ** (-self.dimension / 2))

    def gaussian(self, spread: Complexes, exponent: Complexes | float = 0.0) -> Complexes:
        """The integral over all k of exp(exponent - spread k^2)."""
        return np.exp(exponent - self.dimension / 2 * log(4 * np.pi * (spread + 0j)))

    def boltzmann_density(self, mu: float) -> float:
        return math.exp(mu) * (4 * math.pi) ** (-self.dimension / 2)

    def energy(self, pressure: float, inv_a: float, slope: float) -> float:
        """The energy density, given slope = dP/d(inv_a): the gas has no scale but 1/a."""
        return (self.dimension * pressure - inv_a * slope) / 2

    def vacuum_pair(self, s: Complexes, inv_a: float) -> Complexes:
        """G_pair of two fermions in vacuum, at the energy s above their threshold."""
        return 1 / (self.vacuum.coupling(inv_a) - self.vacuum.pair_sigma(s))

    @property
    def _ball(self) -> float:
        """The density of one spin that fills all momenta up to 1."""
        return (4 * math.pi) ** (-self.dimension / 2) / math.gamma(self.dimension / 2 + 1)


THREE = Space(
    3, three.vacuum, three.radial, three.short_times, three.high_momenta, three.widths, three.thresholds, three.virial,
    three.guesses, three.tails.Medium3,
)  # fmt: skip
TWO = Space(
    2, two.vacuum, two.radial, two.short_times, two.high_momenta, two.widths, two.thresholds, two.virial,
    two.guesses, two.tails.Medium2,
)  # fmt: skip
SPACES = {space.dimension: space for space in (THREE, TWO)}
