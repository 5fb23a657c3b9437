"""Units, as powers of a few scales. With hbar = 2m = 1 each is a power of a momentum.

A lab tells them apart: an energy is h times a frequency, and a time is hbar over an energy.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Unit:
    energy: int = 0
    momentum: int = 0
    density: int = 0  # a momentum to the power of the dimension
    time: int = 0  # a true time. Imaginary time, and a spectrum's "per frequency", are inverse energies
    radius: int = 0  # a length in a trap, counted in the Thomas-Fermi radius R_F = sqrt(2 E_F/m)/omega

    def power(self, dimension: int) -> int:
        """A value in Fermi units is the thermal one over k_F to this power."""
        return 2 * (self.energy - self.time) + self.momentum + dimension * self.density

    def factors(self, dimension: int, energy: str, momentum: str) -> list[tuple[str, int]]:
        """The scales, two of them by these names, each with its power; none with the power 0."""
        powers = (
            (momentum, self.momentum + dimension * self.density),
            (energy, self.energy - self.time),
            ("R_F", self.radius),
        )
        return [(name, power) for name, power in powers if power]

    def fermi(self, dimension: int) -> str:
        """Such as k_F^3/E_F."""
        return _fraction(self.factors(dimension, "E_F", "k_F"))

    def thermal(self, dimension: int) -> str:
        """Such as (2mT)^(3/2)/T."""
        return _fraction(self.factors(dimension, "T", "sqrt(2mT)"))

    def lab(self, dimension: int, has_radius: bool) -> str:
        """Such as 1/um^3/kHz. Without the trap's frequencies, R_F stays what it is."""
        lengths = self.radius * has_radius - self.momentum - dimension * self.density
        powers = (("um", lengths), ("kHz", self.energy), ("us", self.time), ("R_F", self.radius * (not has_radius)))
        return _fraction([(name, power) for name, power in powers if power])

    def in_lab(self, dimension: int, lab: Mapping[str, Any]) -> Any:
        """One thermal unit of this kind in the lab's, given the `lab` of a result."""
        momentum = lab["kT_per_um"] ** (self.momentum + dimension * self.density)
        radius = lab.get("radius_um", 1.0) ** self.radius
        return lab["T_kHz"] ** self.energy * momentum * lab["thermal_time_us"] ** self.time * radius


def _fraction(factors: list[tuple[str, int]]) -> str:
    above = " ".join(_raised(name, power) for name, power in factors if power > 0)
    return "/".join([above or "1", *(_raised(name, -power) for name, power in factors if power < 0)])


def _raised(name: str, power: int) -> str:
    if power == 1:
        return name
    if name.startswith("sqrt") and power % 2 == 0:
        return _raised(name.removeprefix("sqrt"), power // 2)
    return f"{name.removeprefix('sqrt')}^({power}/2)" if name.startswith("sqrt") else f"{name}^{power}"


ONE = Unit()
ENERGY = Unit(energy=1)
PER_ENERGY = Unit(energy=-1)
MOMENTUM = Unit(momentum=1)
TIME = Unit(time=1)
RADIUS = Unit(radius=1)
DENSITY = Unit(density=1)
DENSITY_OF_STATES = Unit(energy=-1, density=1)  # and an inverse pair propagator
PAIR_PROPAGATOR = Unit(energy=1, density=-1)
CONTACT = Unit(momentum=4)  # n(p) = C/p^4 in any dimension
