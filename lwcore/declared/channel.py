"""What the declaration of a spectrum that can be a prior holds."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from lwcore.model.gas import Spin
from lwcore.numerics.arrays import Floats

Kernel = Literal["fermionic", "bosonic"]
Averages = Callable[[Any, float | None, Floats, Spin], Floats]
Green = Callable[[Any, Any, Floats, Spin], Any]

MAX_POINTS = 200_000


@dataclass(frozen=True)
class Form:
    """A positive function of omega that a kernel turns into the data."""

    formula: str
    averages: Averages  # (solution, p, edges, spin) gives its average over each cell, in thermal units
    energy_power: int  # its unit is energy^energy_power times the channel's volumes and momenta


@dataclass(frozen=True)
class Channel:
    """A boson's forms are A coth(omega/2T) for the fermionic kernel, and A/omega for the bosonic one."""

    data: str  # what is reconstructed
    forms: dict[Kernel, Form]
    green: Green | None = None  # (solution, p, times, spin) gives those data from the imaginary-time solution
    matsubara: Green | None = None  # the same at Matsubara indices, if a window misses a part of them
    matsubara_data: str = "G(i omega_n)"  # what that gives
    advice: str = ""  # on the way from the user's data to these, and from the code's result back
    is_even: bool = False  # its forms are, so the bosonic kernels on omega >= 0 are exact for it
    volume_power: int = 0
    momentum_power: int = 0  # beside those in the volume
    has_momentum: bool = True
    has_spin: bool = True
    is_normalised: bool = False  # its integral is 1. The others have none, and their data diverge at tau = 0
    step: float = 0.01  # the finest cell worth having, in T
    most_cells: int = 40_000  # of an auxiliary mesh
    max_points: int = MAX_POINTS
    require: Callable[[Any], None] = lambda solution: None  # raises ValueError for a solve that lacks it
    warnings: Callable[[Any], list[str]] = lambda solution: []

    @property
    def is_bosonic(self) -> bool:
        return "bosonic" in self.forms
