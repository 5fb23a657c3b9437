"""The axes and options that quantities take, and their checks."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lwcore import limits, units
from lwcore.model.gas import SPINS
from lwcore.numerics.arrays import Floats
from lwcore.units import Unit


@dataclass(frozen=True)
class Axis:
    name: str
    label: str
    symbol: str
    unit: Unit
    allowed: limits.Range
    whole: bool = False
    edges: bool = False
    in_python: str = ""  # the argument's name in a method of `Solution`, if it is another

    def checked(self, values: Any) -> Floats:
        array = np.atleast_1d(np.asarray(values))
        if array.ndim != 1 or array.dtype.kind not in "iuf":
            raise ValueError(f"{self.name} must be a real number or a flat list of them")
        outside = ~((array >= self.allowed.low) & (array <= self.allowed.high))
        if outside.any():
            raise ValueError(f"{self.name} must lie from {self.allowed}, but holds {array[outside][0]}")
        array = array.astype(float)
        if self.whole and (array != array.round()).any():
            raise ValueError(f"{self.name} must hold whole numbers")
        if self.edges and (len(array) < 2 or not (np.diff(array) > 0).all()):
            raise ValueError(f"{self.name} must be at least two frequencies in rising order")
        return array


@dataclass(frozen=True)
class Option:
    """One number in a range, or one of some words."""

    name: str
    label: str
    default: float | str
    unit: Unit = units.ONE
    allowed: limits.Range | None = None
    choices: tuple[str, ...] = ()

    def checked(self, value: Any) -> float | str:
        if self.allowed:
            return self.allowed.check(self.name, value)
        if value not in self.choices:
            raise ValueError(f"{self.name} must be {' or '.join(map(repr, self.choices))}, not {value!r}")
        return value


P = Axis("p", "momentum", "p", units.MOMENTUM, limits.MOMENTUM)
Q = replace(P, symbol="q", in_python="q")
OMEGA = Axis("omega", "frequency", "ω", units.ENERGY, limits.FREQUENCY)
OMEGA_EDGES = replace(OMEGA, name="omega_edges", label="edges of the cells to average a spectrum over", edges=True)
TAU = Axis("tau", "imaginary time", "τ", units.PER_ENERGY, limits.TIME)
N = Axis("n", "Matsubara index", "n", units.ONE, limits.MATSUBARA_INDEX, whole=True)

SPIN = Option("spin", "spin of the fermions", "up", choices=SPINS)
WIDTH = Option(
    "width", "standard deviation of a Gaussian instrumental line", 0.0, units.ENERGY, limits.INSTRUMENTAL_WIDTH
)
