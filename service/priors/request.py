"""What a user asks of a prior. Frequencies are in the user's own energy unit, in which 1/T is `beta`."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Discriminator, Field, Tag, model_validator

from service.limits import MAX_AXIS, MAX_INTEGRALS

Format = Literal["ana_cont", "triqs", "alps", "omegamaxent", "acflow", "alf", "json"]
Kernel = Literal["fermionic", "bosonic"]

MAX_MOMENTUM = 50.0  # five times as far as the solver's own grid
MAX_BETA_OMEGA = 1e6
MIN_BETA_STEP = 1e-9  # below this, rounding spoils a cell's average
MAX_BETA_BROADENING = 1e3
OMEGAMAXENT_POINTS = 9  # it fits a Gaussian to each end of the model
UNEVENNESS = 1e-2  # of a step: an even mesh that was printed with few digits

STRICT = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, frozen=True)
EXAMPLE: dict[str, Any] = {"format": "alps", "p": 1.0, "beta": 10.0, "omega": {"min": -8, "max": 8, "points": 801}}


class EvenMesh(BaseModel):
    """Both ends belong to the mesh. For `alf` these three are Om_st, Om_en and Ndis, and `min` is left out."""

    model_config = STRICT

    min: float = Field(ge=-1e60, le=1e60)
    max: float = Field(ge=-1e60, le=1e60)
    points: int = Field(ge=2, le=MAX_AXIS)


Mesh = Annotated[
    Annotated[EvenMesh, Tag("range")] | Annotated[list[float], Field(min_length=2, max_length=MAX_AXIS), Tag("list")],
    Discriminator(lambda mesh: "list" if isinstance(mesh, list) else "range"),
]


class PriorRequest(BaseModel):
    model_config = ConfigDict(**STRICT, json_schema_extra={"examples": [EXAMPLE]})

    format: Format = Field("json", description="The code that will read the file.")
    channel: Literal["fermion", "pair", "dos"] = "fermion"
    p: float | None = Field(None, ge=0, le=MAX_MOMENTUM, description="In sqrt(2mT), whatever `beta` is.")
    p_over_kF: float | None = Field(None, ge=0, le=1e6, description="In place of `p`.")
    spin: Literal["up", "down"] = "up"
    beta: float = Field(1.0, ge=1e-40, le=1e40, description="1/T in your energy unit.")
    omega: Mesh = Field(description="Your mesh: a rising list, or min, max and points.")
    broadening: float = Field(0.0, ge=0, description="The standard deviation of a Gaussian.")
    floor: float = Field(1e-8, ge=0, le=1, description="The model's least value, relative to its peak.")
    kernel: Kernel | None = Field(
        None, description="For pairs: A coth(omega/2T) for a fermionic kernel, or A/omega. By default, the format's."
    )

    @property
    def mesh(self) -> np.ndarray:
        """The frequencies that the rows of the file stand for."""
        if isinstance(self.omega, list):
            return np.array(self.omega)
        skipped = int(self.format == "alf")
        return np.linspace(self.omega.min, self.omega.max, self.omega.points + skipped)[skipped:]

    @model_validator(mode="after")
    def _check_spectrum(self) -> Self:
        if self.channel != "dos" and (self.p is None) == (self.p_over_kF is None):
            raise ValueError(f"the {self.channel} channel needs its momentum as either p or p_over_kF")
        if self.kernel == "bosonic" and self.channel != "pair":
            raise ValueError("kernel: only the pair channel goes with a bosonic kernel")
        if self.kernel == "bosonic" and self.format in ("ana_cont", "triqs", "alps"):
            raise ValueError(f"kernel: the bosonic kernels of {self.format} do not fit pairs; use the fermionic one")
        if self.beta * self.broadening > MAX_BETA_BROADENING:
            raise ValueError(f"beta times broadening must be from 0 to {MAX_BETA_BROADENING:g}")
        return self

    @model_validator(mode="after")
    def _check_mesh(self) -> Self:
        if isinstance(self.omega, EvenMesh) and self.omega.min >= self.omega.max:
            raise ValueError("omega: min must lie below max")
        mesh = self.mesh
        if np.abs(mesh).max() > MAX_BETA_OMEGA / self.beta:
            raise ValueError(f"beta times omega must be from {-MAX_BETA_OMEGA:g} to {MAX_BETA_OMEGA:g}")
        steps = np.diff(mesh)
        worst = int(steps.argmin())
        if self.beta * steps[worst] < MIN_BETA_STEP:
            raise ValueError(
                f"omega must rise by at least {MIN_BETA_STEP:g}/beta from point to point, "
                f"but {float(mesh[worst])} is followed by {float(mesh[worst + 1])}"
            )
        if self.channel == "dos" and len(mesh) > MAX_INTEGRALS:
            raise ValueError(f"omega: the dos channel takes at most {MAX_INTEGRALS} points")
        if self.format == "omegamaxent" and len(mesh) < OMEGAMAXENT_POINTS:
            raise ValueError(f"omega: omegamaxent needs at least {OMEGAMAXENT_POINTS} points")
        even = np.linspace(mesh[0], mesh[-1], len(mesh))
        if self.format == "alf" and np.abs(mesh - even).max() > UNEVENNESS * steps.mean():
            raise ValueError("omega: ALF ignores the frequencies in the file and assumes even steps; give an even mesh")
        return self
