"""Thermal units (hbar = 2m = T = 1), which the server speaks; Fermi units (hbar = 2m = k_F = E_F = 1); lab units."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, Self

from lwclient.errors import InvalidRequestError
from lwcore.model.units import Unit

Units = Literal["thermal", "fermi", "lab"]
Powers = dict[str, int]  # a unit as the server tells it

DESCRIPTIONS = {
    "thermal": "hbar = k_B = T = 2m = 1; frequencies count from the chemical potential",
    "fermi": "hbar = k_B = k_F = E_F = 2m = 1; frequencies count from the chemical potential",
    "lab": "energies as E/h in kHz, lengths in um, times in us, imaginary times in 1/kHz; other factors of hbar are "
    "left out; frequencies count from the chemical potential",
}


def check_units(units: str) -> None:
    if units not in DESCRIPTIONS:
        raise InvalidRequestError(f"units must be 'thermal', 'fermi' or 'lab', not {units!r}")


@dataclass(frozen=True)
class Scale:
    """The chosen units for one gas; or, with arrays, for each gas of a sweep."""

    units: Units
    k_F: Any
    dimension: Any
    lab: Mapping[str, Any] | None = None  # as in a result

    def __post_init__(self) -> None:
        check_units(self.units)
        if self.units == "lab" and not self.lab:
            raise InvalidRequestError(
                "lab units need a gas that was asked for in them: by T_nK, with its atom, coupling and density or E_F"
            )

    @classmethod
    def of(cls, result: Mapping[str, Any], units: Units) -> Self:
        return cls(units, result["T_over_TF"] ** -0.5, result["dimension"], result.get("lab"))

    def size(self, unit: Powers) -> Any:
        """Of one such unit, in thermal units."""
        if self.units == "lab" and self.lab:
            return 1 / Unit(**unit).in_lab(self.dimension, self.lab)
        return self.k_F ** Unit(**unit).power(self.dimension) if self.units == "fermi" else 1.0

    def name(self, unit: Powers) -> str:
        if self.units == "lab" and self.lab:
            return Unit(**unit).lab(self.dimension, "radius_um" in self.lab)
        return Unit(**unit).fermi(self.dimension) if self.units == "fermi" else Unit(**unit).thermal(self.dimension)
