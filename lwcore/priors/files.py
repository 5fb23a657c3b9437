"""A finished prior, and the file that holds it."""

import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from lwcore.declared.outside import outside_at
from lwcore.numerics.arrays import Complexes, Floats
from lwcore.priors.codes import CODES


@dataclass(frozen=True, eq=False)
class DefaultModel:
    """`omega` and `model` are the file's two columns. `provenance` holds the request, the units and the checks."""

    omega: Floats = field(repr=False)
    model: Floats = field(repr=False)
    provenance: dict[str, Any]

    @property
    def weight_outside(self) -> float:
        return self.provenance["weight_outside"]

    @property
    def tau_min(self) -> float | None:
        """The earliest tau that the window supports; None if it supports none."""
        return self.provenance["tau_min"]

    @property
    def usage(self) -> str:
        return self.provenance["usage"]

    @property
    def warnings(self) -> list[str]:
        return self.provenance["warnings"]

    def outside(self, omega_n: ArrayLike) -> Complexes:
        """What to subtract from data at these Matsubara frequencies, so that the rest is that of the window."""
        return outside_at(self.provenance, omega_n)

    @property
    def text(self) -> str:
        """One space between the columns, no blank line, and every digit: the strictest of the readers needs each."""
        about, omega, model = self.provenance, self.omega.tolist(), self.model.tolist()
        if about["format"] == "json":
            checks = {name: about[name] for name in ("weight_outside", "tau_min", "tau_max", "norm")}
            return json.dumps({"omega": omega, "model": model, **checks, "provenance": about})
        lines = []
        if CODES[about["format"]].takes_comments:
            heading = "omega/E_F" if about["fermi_energy"] == 1 else "omega"
            lines = [*(f"# {name}: {json.dumps(value)}" for name, value in about.items()), f"# {heading} model"]
        lines += [f"{frequency!r} {value!r}" for frequency, value in zip(omega, model, strict=True)]
        return "\n".join(lines) + "\n"

    def save(self, path: str | os.PathLike[str]) -> None:
        Path(path).write_bytes(self.text.encode())
