"""Thermal units (hbar = 2m = T = 1), which the server speaks, and Fermi units (hbar = 2m = k_F = E_F = 1)."""

from dataclasses import dataclass
from typing import Any, Literal

from lwclient.errors import InvalidRequestError
from lwcore.units import Unit

Units = Literal["thermal", "fermi"]
Powers = dict[str, int]  # a unit as the server tells it

DESCRIPTIONS = {
    "thermal": "hbar = k_B = T = 2m = 1; frequencies count from the chemical potential",
    "fermi": "hbar = k_B = k_F = E_F = 2m = 1; frequencies count from the chemical potential",
}


def check_units(units: str) -> None:
    if units not in DESCRIPTIONS:
        raise InvalidRequestError(f"units must be 'thermal' or 'fermi', not {units!r}")


@dataclass(frozen=True)
class Scale:
    """The chosen units for one gas; or, with arrays, for each gas of a sweep."""

    units: Units
    k_F: Any
    dimension: Any

    def __post_init__(self) -> None:
        check_units(self.units)

    def size(self, unit: Powers) -> Any:
        """Of one such unit, in thermal units."""
        return self.k_F ** Unit(**unit).power(self.dimension) if self.units == "fermi" else 1.0

    def name(self, unit: Powers) -> str:
        return Unit(**unit).fermi(self.dimension) if self.units == "fermi" else Unit(**unit).thermal(self.dimension)
