"""What an admin asks about the store, and is told."""

from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from lwcore.kinds import KINDS
from worker.space import UNFINISHED

LEFT = "The solves for which this call had no time. Send it again until there are none."


class Pruning(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    older_than_days: float | None = Field(None, ge=0, allow_inf_nan=False, description="Since the solve ended.")
    owner: str | None = Field(None, max_length=200)
    solver_version: str | None = Field(None, max_length=200)
    kind: Literal[(*KINDS, UNFINISHED)] | None = None  # type: ignore[valid-type]
    dry_run: bool = True

    @model_validator(mode="after")
    def _chooses(self) -> Self:
        if not self.model_dump(exclude={"dry_run"}, exclude_none=True):
            raise ValueError("give at least one of older_than_days (0 for all), owner, solver_version and kind")
        return self


class Removal(BaseModel):
    solves: int = Field(description="That this call has deleted; in a dry run, that would go.")
    bytes: int
    left: int = Field(description=LEFT)
    dry_run: bool


class Share(BaseModel):
    name: str
    solves: int
    bytes: int


class Storage(BaseModel):
    solves: int
    bytes: int
    left: int = Field(description=LEFT)
    sweep_bytes: int = Field(description="Of the files that list the sweeps' points.")
    by: dict[str, list[Share]] = Field(description="By `kind`, `owner`, `solver_version` and `age`; the largest first.")
