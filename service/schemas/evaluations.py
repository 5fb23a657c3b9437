"""A request to evaluate a stored solution on the user's own points, and the call into lwcore that answers it."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator

from lwcore import Solution, limits
from lwcore.limits import Range
from lwcore.model.gas import Spin
from service.limits import MAX_AXIS, MAX_INTEGRALS, MAX_MOMENTA, MAX_VALUES


@dataclass(frozen=True)
class Signature:
    """How the method of `Solution` with a quantity's name is called."""

    axes: tuple[str, ...]
    spin: bool = True
    width: bool = False


MAP = ("p", "omega")
AT_POINTS = {
    "spectral": Signature(MAP),
    "self_energy": Signature(MAP),
    "photoemission": Signature(MAP),
    "rf_injection": Signature(MAP, width=True),
    "pair_spectral": Signature(MAP, spin=False),
    "pair_keldysh": Signature(MAP, spin=False),
    "pair_self_energy": Signature(MAP, spin=False),
    "green_tau": Signature(("p", "tau")),
    "pair_green_tau": Signature(("p", "tau"), spin=False),
    "green_matsubara": Signature(("p", "n")),
    "pair_green_matsubara": Signature(("p", "n"), spin=False),
    "dos": Signature(("omega",)),
    "pair_dos": Signature(("omega",), spin=False),
    "rf_ejection": Signature(("omega",), width=True),
    "occupation": Signature(("p",)),
    "peaks": Signature(("p",)),
    "polaron": Signature((), spin=False),
}
OVER_CELLS = {
    **dict.fromkeys(("spectral", "photoemission"), ("p", "omega_edges")),
    **dict.fromkeys(("pair_spectral", "pair_keldysh", "pair_over_omega"), ("p", "omega_edges")),
    **dict.fromkeys(("dos", "pair_dos"), ("omega_edges",)),
}
QUANTITIES = tuple({**AT_POINTS, **OVER_CELLS})
AXES = ("p", "omega", "omega_edges", "tau", "n")


def _within(allowed: Range) -> Any:
    return Field(ge=allowed.low, le=allowed.high)


Momentum = Annotated[float, _within(limits.MOMENTUM)]
Frequency = Annotated[float, _within(limits.FREQUENCY)]
Time = Annotated[float, _within(limits.TIME)]
Index = Annotated[int, Field(ge=int(limits.MATSUBARA_INDEX.low), le=int(limits.MATSUBARA_INDEX.high))]
Width = Annotated[float, _within(limits.INSTRUMENTAL_WIDTH)]
EXAMPLE: dict[str, Any] = {"quantity": "spectral", "p": [0, 1], "omega": [-2, 0, 2], "spin": "up"}


def _axis(description: str, most: int = MAX_AXIS, least: int = 1) -> Any:
    return Field(None, min_length=least, max_length=most, description=description)


class Evaluation(BaseModel):
    model_config = ConfigDict(
        extra="forbid", strict=True, allow_inf_nan=False, json_schema_extra={"examples": [EXAMPLE]}
    )

    quantity: Literal[QUANTITIES]  # type: ignore[valid-type]
    p: Annotated[list[Momentum], Field(fail_fast=True)] | None = _axis("Momenta, of pairs too.", MAX_MOMENTA)
    omega: Annotated[list[Frequency], Field(fail_fast=True)] | None = _axis("Frequencies.")
    omega_edges: Annotated[list[Frequency], Field(fail_fast=True)] | None = _axis("For cell averages: rising.", least=2)
    tau: Annotated[list[Time], Field(fail_fast=True)] | None = _axis("Imaginary times, in units of 1/T.", MAX_INTEGRALS)
    n: Annotated[list[Index], Field(fail_fast=True)] | None = _axis("Matsubara indices.", MAX_INTEGRALS)
    spin: Spin = "up"
    width: Width = Field(0.0, description="For rf spectra: the standard deviation of a Gaussian broadening.")

    @model_validator(mode="after")
    def _fits_the_quantity(self) -> Self:
        given = tuple(name for name in AXES if getattr(self, name) is not None)
        signature = AT_POINTS.get(self.quantity)
        forms = [signature.axes] if signature else []
        forms += [OVER_CELLS[self.quantity]] if self.quantity in OVER_CELLS else []
        if given not in forms:
            wanted = ", or ".join(" and ".join(axes) or "no axis" for axes in forms)
            raise ValueError(f"{self.quantity} takes {wanted}; given: {', '.join(given) or 'none'}")
        if self.width and not (signature and signature.width):
            raise ValueError("width goes only with rf_ejection and rf_injection")
        count = math.prod(len(getattr(self, name)) for name in given)
        limit = MAX_VALUES if "p" in given else MAX_INTEGRALS
        if count > limit:
            raise ValueError(f"{count} values pass the limit of {limit} for one evaluation of {self.quantity}")
        return self

    def of(self, solution: Solution) -> Any:
        if self.omega_edges is not None:
            momenta = None if self.p is None else np.array(self.p)
            return solution.cell_average(self.quantity, momenta, np.array(self.omega_edges), self.spin)
        signature = AT_POINTS[self.quantity]
        options = {name: getattr(self, name) for name in ("spin", "width") if getattr(signature, name)}
        return getattr(solution, self.quantity)(*(np.array(getattr(self, name)) for name in signature.axes), **options)
