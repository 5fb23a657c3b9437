"""The verdict on a result: its measured errors, against the limits of the accuracy that was asked for."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Certificate:
    errors: dict[str, float]
    limits: dict[str, float]  # one for each error
    details: dict[str, Any] = field(default_factory=dict)  # how the result was made
    proviso: str = ""  # what the errors do not cover

    @property
    def missed(self) -> list[str]:
        return [name for name, limit in self.limits.items() if not self.errors[name] <= limit]

    def as_json(self, accuracy: str, objection: str | None, warnings: Sequence[str] = ()) -> dict[str, Any]:
        """An `objection` is a reason not to trust the result, however well its equations are solved.
        `warnings` say where nature differs from the theory, and leave the verdict alone."""
        shortfalls = "; ".join(
            f"{name} is {self.errors[name]:.1e}, above {self.limits[name]:g}" for name in self.missed
        )
        verdicts = [objection] if objection else []
        if shortfalls:
            verdicts.append(f"The accuracy '{accuracy}' is NOT met: {shortfalls}.")
        return {
            "met": not verdicts,
            "message": " ".join(verdicts) or f"The accuracy '{accuracy}' is met. {self.proviso}".strip(),
            "warnings": list(warnings),
            "accuracy": accuracy,
            **self.errors,
            "limits": dict(self.limits),
            **{"grid": None, "window": None, "refinements": 0, **self.details},
        }
