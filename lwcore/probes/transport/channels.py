"""The four sources, and what a free fermion and a free pair carry of each."""

from dataclasses import dataclass

import numpy as np

from lwcore.numerics.arrays import Floats

MASS = 0.5
COUPLING_SLOPE = MASS / (4 * np.pi)  # of 1/G_pair with 1/a


@dataclass(frozen=True)
class Channel:
    """A fermion's vertex is strength p^wave P_wave(cos theta); if it has `energy`, times the frequency less that."""

    name: str
    wave: int
    strength: float
    other: int = 1  # the sign with which the other spin feels the source
    energy: float | None = None

    @property
    def has_pairs(self) -> bool:
        """A spin source leaves the pairs alone, so it has no Aslamazov-Larkin term."""
        return self.other > 0

    @property
    def exchange(self) -> int:
        """The sign of the Maki-Thompson term."""
        return self.other * (-1) ** self.wave

    def radial(self, p: Floats) -> list[Floats]:
        """Of a fermion, and of a pair."""
        return [self.strength * p**self.wave, (1 + self.other) * self.strength * (p / 2) ** self.wave]

    def carried(self, p: Floats, omega: Floats) -> list[Floats]:
        fermion, pair = self.radial(p)
        if self.energy is None:
            return [fermion, pair]
        return [fermion * (omega - self.energy), pair * (omega / 2 - self.energy)]


CONTACT, SPIN, THERMAL, SHEAR = NAMES = ("contact", "spin", "thermal", "shear")


def channels(entropy_per_particle: float = 0.0, contact_per_energy: float = 0.0) -> list[Channel]:
    """Adding a conserved quantity to a source changes no result, so each gets as much as keeps it from driving one.

    The heat current is that of the energy less the enthalpy, and the contact is less dC/dE at fixed density times E.
    """
    return [
        Channel(CONTACT, 0, contact_per_energy / (4 * np.pi * MASS), energy=0.0),
        Channel(SPIN, 1, 1 / MASS, other=-1),
        Channel(THERMAL, 1, 1 / MASS, energy=entropy_per_particle),
        Channel(SHEAR, 2, 1 / (MASS * np.sqrt(3))),
    ]
