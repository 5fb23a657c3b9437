"""A default model as the server wrote it."""

import io
import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import httpx
import numpy as np
from numpy.typing import ArrayLike

from lwclient.saving import replacing
from lwcore.declared.outside import outside_at


@dataclass(frozen=True, eq=False)
class Prior:
    """`text` is the file for the reconstruction code; `omega` and `model` are its two columns."""

    text: str = field(repr=False)
    omega: np.ndarray = field(repr=False)
    model: np.ndarray = field(repr=False)
    weight_outside: float
    provenance: dict[str, Any]

    @classmethod
    def from_response(cls, response: httpx.Response) -> Self:
        provenance = json.loads(response.headers["X-Provenance"])
        if provenance["format"] == "json":
            body = response.json()
            omega, model = np.array(body["omega"]), np.array(body["model"])
        else:
            omega, model = np.loadtxt(io.StringIO(response.text), unpack=True)
        return cls(response.text, omega, model, provenance["weight_outside"], provenance)

    @property
    def tau_min(self) -> float | None:
        """The earliest tau that the window supports; None if it supports none, or the server is too old to say."""
        return self.provenance.get("tau_min")

    def outside(self, omega_n: ArrayLike) -> np.ndarray:
        """What to subtract from data at these Matsubara frequencies, so that the rest is that of the window."""
        return outside_at(self.provenance, omega_n)

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write the file, and beside it its provenance as PATH.provenance.json, whose path is returned."""
        side_file = Path(f"{os.fspath(path)}.provenance.json")
        for target, text in ((Path(path), self.text), (side_file, json.dumps(self.provenance, indent=2) + "\n")):
            with replacing(target) as draft:
                draft.write_bytes(text.encode())
        return side_file


def prior_requests(format: str, omega: Any, options: dict[str, Any]) -> list[dict[str, Any]]:
    """One for each momentum. A mesh from `read_mesh` brings the unit that its file names."""
    body = {"format": format, **options} | ({} if omega is None else {"omega": omega})
    if unit := getattr(omega, "named_unit", None):
        body.setdefault("omega_unit", unit)
    name = listed_momenta(options)
    return [body] if name is None else [body | {name: p} for p in options[name]]


def listed_momenta(options: dict[str, Any]) -> str | None:
    """The option that holds a list of momenta, if one does."""
    return next((name for name in ("p", "p_over_kF") if np.ndim(options.get(name, 0)) > 0), None)
