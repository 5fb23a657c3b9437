"""Thermal units (hbar = 2m = T = 1), which the solver speaks; Fermi units (hbar = 2m = k_F = E_F = 1); lab units."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, Self

from lwcore.model.units import Unit

Units = Literal["thermal", "fermi", "lab"]
Powers = dict[str, int]  # a unit as a vocabulary tells it

ROUND_OFF = 1e-9
TYPED_BETA = 1e-3  # how far past the true beta the inverse of a T/T_F with four digits can lie
DESCRIPTIONS = {
    "thermal": "hbar = k_B = T = 2m = 1; frequencies count from the chemical potential",
    "fermi": "hbar = k_B = k_F = E_F = 2m = 1; frequencies count from the chemical potential",
    "lab": "energies as E/h in kHz, lengths in um, times in us, imaginary times in 1/kHz; other factors of hbar are "
    "left out; frequencies count from the chemical potential",
}


def check_units(units: str) -> None:
    if units not in DESCRIPTIONS:
        raise ValueError(f"units must be 'thermal', 'fermi' or 'lab', not {units!r}")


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
            raise ValueError(
                "lab units need a gas that was asked for in them: by T_nK or T_over_TF, with its atom, coupling and "
                "density or E_F (in lwcore, one that a Lab has made)"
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

    def to_thermal(self, name: str, given: Any, declared: Mapping[str, Any]) -> Any:
        """An axis or an option. In other than thermal units the range is checked here, in the user's own numbers."""
        import numpy as np

        points, size = np.asarray(given), self.size(declared["unit"])
        if points.dtype.kind not in "iuf" or not any(declared["unit"].values()):
            return points[()]
        lowest, highest = declared["allowed"]["low"], declared["allowed"]["high"]
        low, high = lowest / size, highest / size
        if name == "tau":
            last = high + ROUND_OFF if self.units == "thermal" else max(high * (1 + TYPED_BETA), float(f"{high:.3g}"))
            points = np.where((points > high * (1 - 1e-12)) & (points <= last), high, points)
        if self.units == "thermal":
            return points[()]
        if (outside := ~((points >= low) & (points <= high))).any():
            end, unit = f"beta = {high:.6g}" if name == "tau" else f"{high:.6g}", self.name(declared["unit"])
            raise ValueError(f"{name} must lie from {low:.6g} to {end} (in {unit}), but holds {points[outside][0]:.6g}")
        return np.where(points == high, highest, np.clip(points * size, lowest, highest))[()]

    def from_thermal(self, values: Any, declared: Mapping[str, Any]) -> Any:
        """The values of a quantity."""
        if parts := declared["parts"]:
            return {name: it / self.size(parts[name]) if name in parts else it for name, it in values.items()}
        return values / self.size(declared["unit"])
