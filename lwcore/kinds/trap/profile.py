"""The equation of state along the radius of a cloud, and its integrals."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from lwcore.kinds.trap.ladder import Ladder
from lwcore.numerics.arrays import Floats
from lwcore.numerics.quadrature import panel_rule, unit_rule

# The columns of a layer. Energy and entropy are per atom, and the energy is without the trap's.
LN_UP, LN_DOWN, LN_CONTACT, ENERGY, ENTROPY = range(5)
ORDER = 6
TAIL = np.array([0, 0.7, 1.5, 2.5, 4, 6, 9, 13, 18])  # panels below the last shell, in beta mu
RADII_AT_ONCE = 2000
FURTHEST = 40.0  # no centre is sought further than this above the last shell, in beta mu


class Layer(NamedTuple):
    ladder: Ladder
    values: Floats  # (rungs, columns)


class Totals(NamedTuple):
    """Integrals over d^dx."""

    up: float
    down: float
    contact: float
    internal_energy: float
    potential_energy: float
    entropy: float

    @property
    def atoms(self) -> float:
        return self.up + self.down


def sphere(dimension: int, x: Floats) -> Floats:
    """d^dx = sphere dx."""
    return 2 * math.pi ** (dimension / 2) / math.gamma(dimension / 2) * x ** (dimension - 1)


def atoms_at(dimension: int, T_over_TF: float) -> float:
    """The integral of n d^dx that has this Fermi temperature: E_F = omega (3N)^(1/3), or omega N^(1/2)."""
    return T_over_TF**-dimension / (2 ** (dimension - 1) * math.factorial(dimension))


@dataclass(frozen=True, eq=False)
class Profile:
    dimension: int
    centre: float  # the mean beta mu
    layers: tuple[Layer, ...]  # the normal phase, and then the superfluid core if there is one

    @property
    def boundary(self) -> float:
        """The beta mu at which the normal layer ends."""
        return float(self.layers[1].ladder.mus[0]) if self.layers[1:] else math.inf

    def at(self, mu: Floats) -> Floats:
        """Shape (mu, columns)."""
        normal, *core = (ladder.interpolated(values, mu) for ladder, values in self.layers)
        return np.where((mu > self.boundary)[:, None], core[0], normal) if core else normal

    def rule(self, layer: int, cuts: Floats | None = None, order: int = ORDER) -> tuple[Floats, Floats]:
        """The mu and the weights of a rule for d^dx over one layer. Its panels end at the shells, and at any `cuts`."""
        ladder = self.layers[layer].ladder
        high = self.centre if ladder.is_core else min(self.centre, self.boundary)
        low = ladder.mus[0] if ladder.is_core else min(ladder.mus[0], high) - TAIL[-1]
        edges = np.concatenate([ladder.mus, ladder.mus[0] - TAIL, [low, high], [] if cuts is None else cuts])
        x, widths = panel_rule(np.unique(np.sqrt(self.centre - edges.clip(low, high).clip(max=self.centre))), order)
        return self.centre - x**2, widths * sphere(self.dimension, x)

    def contents(self, layer: int) -> tuple[Floats, Floats]:
        """The mu of that rule, and what each holds of the `Totals`."""
        mu, volume = self.rule(layer)
        values = self.layers[layer].ladder.interpolated(self.layers[layer].values, mu).T
        up, down, contact = np.exp(values[[LN_UP, LN_DOWN, LN_CONTACT]]) * volume
        per_atom = values[ENERGY], self.centre - mu, values[ENTROPY]
        return mu, np.column_stack([up, down, contact, *((up + down) * each for each in per_atom)])

    @property
    def totals(self) -> Totals:
        return Totals(*np.vstack([self.contents(k)[1] for k in range(len(self.layers))]).sum(axis=0).tolist())

    def holding(self, atoms: float) -> "Profile":
        """With the centre that holds this many, or as near as the shells can tell."""

        def excess(centre: float) -> float:
            return math.log(replace(self, centre=centre).totals.atoms / atoms)

        low, high = self.layers[0].ladder.mus[0], self.layers[-1].ladder.mus[-1]
        for reach in (1.0, FURTHEST):
            if excess(high + reach) > 0:
                return replace(self, centre=brentq(excess, low - FURTHEST, high + reach, xtol=1e-10))
        return replace(self, centre=high + FURTHEST)

    def density(self, x: Floats, species: int, integrated: int = 0) -> Floats:
        """Of one spin at the distance x, integrated along this many of the axes."""
        column = (LN_UP, LN_DOWN)[species]
        if not integrated:
            return np.exp(self.at(self.centre - x**2)[:, column])
        shells = self.centre - np.concatenate([layer.ladder.mus for layer in self.layers])
        nodes, weights = unit_rule(ORDER)

        def part(potential: Floats) -> Floats:
            rises = np.maximum(np.append(np.sort(shells), shells.max()) - potential[:, None], 0)
            edges = np.sqrt(np.hstack([0 * rises[:, :1], rises[:, :-1], rises[:, -1:] + TAIL[1:]]))
            z = edges[:, :-1, None] + np.diff(edges)[:, :, None] * nodes
            density = np.exp(self.at((self.centre - potential[:, None, None] - z**2).ravel())[:, column])
            return (density.reshape(z.shape) * sphere(integrated, z) @ weights * np.diff(edges)).sum(axis=1)

        return np.concatenate([part(each**2) for each in np.array_split(x, len(x) // RADII_AT_ONCE + 1)])
