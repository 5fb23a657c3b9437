"""Which solves a listing shows: as a test of whole records, and as one that the broker can make of a line of facts."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from lwcore.requests.fields import dimension_of, kind_of
from worker.index import parameters
from worker.records import STATUSES, Request, Solve

OF_THE_RECORD = ("owner", "solver_version")


def _labels(request: Request, result: dict[str, Any] | None) -> dict[str, Any]:
    asked = {name: request.get(name) for name in ("theory", "accuracy")}
    return asked | {"dimension": dimension_of(request), "kind": kind_of(request), "phase": (result or {}).get("phase")}


def facts(request: Request, result: dict[str, Any] | None = None) -> str:
    """Such as " kind=uniform beta_mu=2.5 "."""
    result = result and {"phase": "normal", **result}  # the first release knew no other
    known = _labels(request, result) | parameters(request, result)
    return "".join(f" {name}={value}" for name, value in known.items() if value is not None) + " "


@dataclass(frozen=True)
class Filter:
    statuses: Sequence[str] = STATUSES
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    labels: Mapping[str, str | int] = field(default_factory=dict)  # such as owner, theory or kind
    phase: str | None = None

    @property
    def _labels(self) -> dict[str, str | int]:
        return {**self.labels, **({"phase": self.phase} if self.phase else {})}

    def admits(self, solve: Solve) -> bool:
        if solve.status not in self.statuses:
            return False
        labels = _labels(solve.request, solve.result) | {name: getattr(solve, name) for name in OF_THE_RECORD}
        values = parameters(solve.request, solve.result)
        return all(labels.get(name) == label for name, label in self._labels.items()) and all(
            name in values and low <= values[name] <= high for name, (low, high) in self.ranges.items()
        )

    def tests(self) -> dict[str, Any]:
        """For `sift` in upkeep.lua."""
        most = sys.float_info.max  # JSON has no infinity
        return {
            "statuses": dict.fromkeys(self.statuses, True),
            "words": [f" {name}={label} " for name, label in self._labels.items() if name not in OF_THE_RECORD],
            "ranges": [[f" {name}=", max(low, -most), min(high, most)] for name, (low, high) in self.ranges.items()],
            **{name: self.labels[name] for name in OF_THE_RECORD if name in self.labels},
        }
