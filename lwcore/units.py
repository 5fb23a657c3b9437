"""Units, as powers of a few scales. With hbar = 2m = 1 each is a power of a momentum.

A lab tells them apart: an energy is h times a frequency, and a time is hbar over an energy.
"""

from dataclasses import dataclass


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
        return self._fraction(dimension, "E_F", "k_F")

    def thermal(self, dimension: int) -> str:
        """Such as (2mT)^(3/2)/T."""
        return self._fraction(dimension, "T", "sqrt(2mT)")

    def _fraction(self, dimension: int, energy: str, momentum: str) -> str:
        factors = self.factors(dimension, energy, momentum)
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
