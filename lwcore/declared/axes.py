"""The axes and options that quantities take. This module loads no numerical library."""

from dataclasses import dataclass, replace
from typing import Any

from lwcore.model import limits, units
from lwcore.model.gas import SPINS
from lwcore.model.units import Unit


class NarrowPeakWarning(UserWarning):
    """A spectrum was sampled on points too far apart for one of its peaks, so their sum is not its weight."""


class RoundTrapWarning(UserWarning):
    """A profile was given no axis, so it is that of a round trap, which the cloud's own is not."""


WARNINGS = {it.__name__: it for it in (NarrowPeakWarning, RoundTrapWarning)}  # as a vocabulary names them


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
    stored_as: str = ""  # likewise, its name in the stored dataset

    @property
    def stored(self) -> str:
        return self.stored_as or self.name


@dataclass(frozen=True)
class Option:
    """One number in a range, or one of some words."""

    name: str
    label: str
    default: float | str
    unit: Unit = units.ONE
    allowed: limits.Range | None = None
    choices: tuple[str, ...] = ()
    by_name_only: bool = False  # in Python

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
T = Axis("t", "time", "t", units.TIME, limits.REAL_TIME)
N = Axis("n", "Matsubara index", "n", units.ONE, limits.MATSUBARA_INDEX, whole=True)

SPIN = Option("spin", "spin of the fermions", "up", choices=SPINS)
WIDTH = Option(
    "width", "standard deviation of a Gaussian instrumental line", 0.0, units.ENERGY, limits.INSTRUMENTAL_WIDTH
)
PULSE = Option(
    "pulse", "shape of the rf pulse", "none", choices=("none", "square", "blackman", "gaussian"), by_name_only=True
)
DURATION = Option(
    "duration",
    "length of the rf pulse; of a Gaussian, the full width at half its Rabi frequency",
    0.0,
    units.TIME,
    limits.PULSE_DURATION,
    by_name_only=True,
)

COMMON_AXES = (P, OMEGA, OMEGA_EDGES, TAU, N, T)
COMMON_OPTIONS = (SPIN, WIDTH, PULSE, DURATION)
