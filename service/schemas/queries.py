"""Query strings. An unknown key is refused, for a misspelt filter or slice would quietly give other data."""

import math
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, create_model

from lwcore.kinds import KINDS
from lwcore.model.gas import Spin
from lwcore.model.settings import Accuracy, Theory
from service.limits import MAX_PAGE, MAX_WAIT_SECONDS
from worker.index import PARAMETERS
from worker.listing import CURSOR_PATTERN, Filter
from worker.records import STATUSES, Status

Bound = Annotated[float, Field(allow_inf_nan=False)] | None


class StrictQuery(BaseModel):
    model_config = ConfigDict(extra="forbid")

    def bounds(self, name: str) -> tuple[float, float] | None:
        """The closed interval that NAME_min and NAME_max give, if either is there."""
        low, high = getattr(self, f"{name}_min"), getattr(self, f"{name}_max")
        if low is None and high is None:
            return None
        return -math.inf if low is None else low, math.inf if high is None else high


class WaitQuery(StrictQuery):
    wait: float = Field(0, ge=0, le=MAX_WAIT_SECONDS, description="Seconds to wait for the end before answering.")


class DeleteQuery(StrictQuery):
    keep_results: bool = Field(False, description="Remove only the sweep's list of points.")
    dry_run: bool = Field(False, description="Only count what would be deleted.")


class TableQuery(StrictQuery):
    format: Literal["json", "csv"] = "json"
    all_columns: bool = Field(False, description="JSON too has the columns of words that CSV has, such as `named_by`.")


_BOUNDS: dict[str, Any] = {f"{name}_{end}": (Bound, None) for name in PARAMETERS for end in ("min", "max")}
Ranges: Any = create_model("Ranges", __base__=StrictQuery, **_BOUNDS)


class ListQuery(Ranges):
    status: list[Status] = Field(default_factory=list)
    dimension: int | None = Field(None, ge=2, le=3, description="Without it, a range of `inv_a` or `inv_kFa` means 3.")
    theory: Theory | None = None
    accuracy: Accuracy | None = None
    kind: Literal[tuple(KINDS)] | None = None  # type: ignore[valid-type]
    phase: Literal["normal", "superfluid"] | None = Field(None, description="As it was found, so of results only.")
    owner: str | None = None
    solver_version: str | None = None
    limit: int = Field(100, ge=1, le=MAX_PAGE)
    cursor: str | None = Field(None, pattern=CURSOR_PATTERN, description="The `next` of the page before.")

    def filter(self) -> Filter:
        ranges = {name: bounds for name in PARAMETERS if (bounds := self.bounds(name))}
        labels = self.model_dump(
            include={"theory", "accuracy", "dimension", "kind", "owner", "solver_version"}, exclude_none=True
        )
        if ranges.keys() & {"inv_a", "inv_kFa"}:  # a is another length in two dimensions
            labels.setdefault("dimension", 2 if "ln_kFa" in ranges else 3)
        return Filter(self.status or STATUSES, ranges, labels, self.phase)


class ArrayQuery(StrictQuery):
    format: Literal["npy", "csv", "json"] = "npy"
    spin: Spin | None = None
    p_min: Bound = None
    p_max: Bound = None
    omega_min: Bound = None
    omega_max: Bound = None
    slice: str | None = Field(None, max_length=100, description="By index, as in numpy: `0,:10,::2`.")
