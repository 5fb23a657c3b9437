"""What a user asks of a prior. Energies, momenta and times are in the units of the user's data."""

from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Discriminator, Field, Tag, field_validator, model_validator

from lwcore.declared.channel import MAX_POINTS, Kernel
from lwcore.model.gas import Spin
from lwcore.priors.channels import CHANNELS
from lwcore.priors.codes import CODES

STRICT = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, frozen=True)
EXAMPLE: dict[str, Any] = {"format": "alps", "p_over_kF": 1.0, "units": "fermi", "beta": 6.245}
WAYS_TO_GIVE_UNITS = (("units",), ("fermi_energy", "fermi_momentum"), ("hopping", "filling"))

Scale = Annotated[float, Field(ge=1e-40, le=1e40)]  # room for SI units


class EvenMesh(BaseModel):
    """Both ends belong to the mesh. For `alf` these three are Om_st, Om_en and Ndis, and `min` is left out."""

    model_config = STRICT

    min: float = Field(ge=-1e60, le=1e60)
    max: float = Field(ge=-1e60, le=1e60)
    points: int = Field(ge=2, le=MAX_POINTS)


Points = Annotated[list[float], Field(min_length=2, max_length=MAX_POINTS, fail_fast=True)]
Mesh = Annotated[
    Annotated[EvenMesh, Tag("range")] | Annotated[Points, Tag("list")],
    Discriminator(lambda mesh: "list" if isinstance(mesh, list) else "range"),
]


class PriorRequest(BaseModel):
    model_config = ConfigDict(**STRICT, json_schema_extra={"examples": [EXAMPLE]})

    format: str = Field("json", description="The code that will read the file.", json_schema_extra={"enum": [*CODES]})
    channel: str = Field("fermion", json_schema_extra={"enum": [*CHANNELS]})
    p: float | None = Field(None, ge=0, description="In the unit of k_F that you give; with none, in sqrt(2mT).")
    p_over_kF: float | None = Field(None, ge=0, description="In place of `p`.")
    spin: Spin = "up"
    units: Literal["fermi", "thermal"] | None = Field(None, description="`fermi`: E_F = k_F = 1.")
    fermi_energy: Scale | None = Field(None, description="E_F in the data's unit; goes with `fermi_momentum`.")
    fermi_momentum: Scale | None = Field(None, description="k_F in the data's unit.")
    hopping: Scale | None = Field(None, description="t of a cubic or square lattice; goes with `filling`.")
    filling: float | None = Field(None, ge=1e-12, le=1, description="Particles of both spins on a site.")
    spacing: Scale | None = Field(None, description="Of the lattice; 1 if left out, for data per site.")
    beta: Scale | None = Field(None, description="The data's 1/T. Without any of the units above, it sets the unit.")
    omega: Mesh | None = Field(None, description="A rising list, or min, max and points. Chosen if left out.")
    omega_unit: str | None = Field(None, max_length=40, description="E_F, T or t, if `omega` is not in the data's.")
    time_slices: int = Field(64, ge=2, le=10_000, description="The window should support tau from beta/time_slices.")
    broadening: float = Field(0.0, ge=0, description="The standard deviation of a Gaussian.")
    floor: float = Field(1e-8, ge=0, le=1, description="The model's least value, relative to its peak.")
    kernel: Literal[Kernel, "symmetric"] | None = Field(
        None,
        description="For bosons: A coth(omega/2T) for a fermionic kernel, or A/omega; for an even spectrum, "
        "`symmetric` is the bosonic one on omega >= 0. By default, the format's.",
    )

    @property
    def names_units(self) -> bool:
        return bool(self.units or self.fermi_energy or self.hopping)

    @property
    def is_one_sided(self) -> bool:
        """Whether the prior is for a bosonic kernel that takes the spectrum for even, and lives on omega >= 0."""
        if not CHANNELS[self.channel].is_even or self.kernel == "fermionic":
            return False
        has_no_other = self.kernel == "bosonic" and not CODES[self.format].takes_both_signs
        return self.kernel == "symmetric" or has_no_other or (self.omega is not None and self._lowest >= 0)

    @property
    def _lowest(self) -> float:
        return self.omega.min if isinstance(self.omega, EvenMesh) else min(self.omega or [0.0])

    @field_validator("format", "channel")
    @classmethod
    def _is_known(cls, name: str, info: Any) -> str:
        known = CODES if info.field_name == "format" else CHANNELS
        if name not in known:
            raise ValueError(f"{info.field_name} must be one of {', '.join(known)}")
        return name

    @field_validator("p", "p_over_kF", mode="before")
    @classmethod
    def _is_one_momentum(cls, value: object, info: Any) -> object:
        if isinstance(value, list):
            raise ValueError(f"{info.field_name} must be one number: a request gives one file, for one momentum")
        return value

    @model_validator(mode="after")
    def _check_spectrum(self) -> Self:
        channel = CHANNELS[self.channel]
        if channel.has_momentum and (self.p is None) == (self.p_over_kF is None):
            raise ValueError(f"the {self.channel} channel needs its momentum as either p or p_over_kF")
        if self.kernel not in (None, "fermionic") and not channel.is_bosonic:
            raise ValueError(f"kernel: the {self.channel} channel goes with the fermionic kernel only")
        if self.kernel == "symmetric" and not channel.is_even:
            raise ValueError(f"kernel: the {self.channel} channel is not even in omega, so no symmetric kernel fits it")
        if self.is_one_sided and self._lowest < 0:
            raise ValueError(
                f"omega: this bosonic kernel of {self.format} lives on omega >= 0; begin the mesh at 0, or use the "
                "fermionic kernel"
            )
        if self.kernel and self.kernel not in CODES[self.format].kernels and not self.is_one_sided:
            raise ValueError(f"kernel: the bosonic kernels of {self.format} do not fit pairs; use the fermionic one")
        if isinstance(self.omega, EvenMesh) and self.omega.min >= self.omega.max:
            raise ValueError("omega: min must lie below max")
        if self.omega_unit is not None and self.omega is None:
            raise ValueError("omega_unit goes with omega")
        return self

    @model_validator(mode="after")
    def _check_units(self) -> Self:
        ways = [way for way in WAYS_TO_GIVE_UNITS if any(getattr(self, name) for name in way)]
        says_fermi_twice = self.units == "fermi" and self.fermi_energy == self.fermi_momentum == 1
        if len(ways) > 1 + says_fermi_twice:
            raise ValueError(f"give the data's units in one way, not by both {ways[0][0]} and {ways[-1][0]}")
        if ways and not all(getattr(self, name) for name in ways[0]):
            raise ValueError(f"{' and '.join(ways[0])} go together; give both")
        if self.spacing and not self.hopping:
            raise ValueError("spacing goes with hopping and filling")
        return self
