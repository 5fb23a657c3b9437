"""The result of a solve as the server holds it: its arrays, and its quantities on any points, in either units."""

import io
import math
import warnings
from dataclasses import dataclass
from typing import Any, NamedTuple
from urllib.parse import quote

import numpy as np

from lwclient.connection import Connection
from lwclient.units import Scale, Units
from lwclient.vocabulary import Entry, Vocabulary, refusal, vocabulary_of
from lwcore.declared.axes import NarrowPeakWarning
from lwcore.requests.results import lacks

ROUND_OFF = 1e-9
TYPED_BETA = 1e-3  # how far past the true beta the inverse of a T/T_F with four digits can lie


class Window(NamedTuple):
    """Where a quantity comes from the solver's grid."""

    p_max: float = math.inf
    low: float = -math.inf
    high: float = math.inf


@dataclass(frozen=True)
class Result:
    connection: Connection
    path: str
    numbers: dict[str, Any]

    @property
    def vocabulary(self) -> Vocabulary:
        return vocabulary_of(self.connection).of_kind(self.numbers["kind"])

    def scale(self, units: Units) -> Scale:
        return Scale.of(self.numbers, units)

    def has(self, quantity: str) -> bool:
        declared = self.vocabulary.quantities.get(quantity)
        return declared is not None and not lacks(self.numbers, declared["needs"])

    def metadata(self) -> dict[str, Any]:
        return self.connection.json("GET", f"{self.path}/zarr/zarr.json")

    def array(self, name: str, units: Units) -> np.ndarray:
        scale = self.scale(units)
        response = self.connection.request("GET", f"{self.path}/arrays/{quote(name, safe='')}", format="npy")
        values = np.load(io.BytesIO(response.content), allow_pickle=False)
        return values if units == "thermal" else values / scale.size(self.vocabulary.of_array(name)["unit"])

    def evaluate(self, quantity: str, units: Units, **arguments: Any) -> Any:
        scale, declared = self.scale(units), self.vocabulary.quantity(quantity)
        given = {name: value for name, value in arguments.items() if value is not None}
        body = {"quantity": quantity, **given}  # what the quantity does not take goes along, for the server to refuse
        for name, it in (declared["axes"] | declared["options"]).items():
            if name in given and it["allowed"]:
                points = _in_thermal_units(name, given[name], it, scale)
                body[name] = np.atleast_1d(points) if name in declared["axes"] else points
        answer = self.connection.json("POST", f"{self.path}/evaluate", body)
        for message in answer.get("warnings", []):
            warnings.warn(message, NarrowPeakWarning, stacklevel=3)
        single = tuple(0 if np.ndim(given[name]) == 0 else slice(None) for name in declared["axes"] if name in given)

        def converted(part: Any, unit: dict[str, int]) -> Any:
            return (np.array(part, dtype=float) / scale.size(unit))[single]

        values, parts = answer["values"], declared["parts"]
        if declared["is_complex"]:
            return converted(values["re"], declared["unit"]) + 1j * converted(values["im"], declared["unit"])
        if parts:
            return {name: converted(it, parts[name]) if name in parts else it for name, it in values.items()}
        return converted(values, declared["unit"])

    def window(self, quantity: str, units: Units, spin: str | None) -> Window:
        declared = self.vocabulary.quantity(quantity)
        if not declared["window"]:
            return Window()
        found = self.evaluate(declared["window"], units, spin=spin)
        bounds = [float(found[name]) for name in ("p_max", *declared["bounds"])]
        return Window() if np.isnan(bounds).any() else Window(*bounds)  # a theory without a grid has no window


def _in_thermal_units(name: str, given: Any, declared: Entry, scale: Scale) -> np.ndarray:
    """In other than thermal units the range is checked here, so that the message has the user's own numbers."""
    points, size = np.asarray(given), scale.size(declared["unit"])
    if points.dtype.kind not in "iuf" or not any(declared["unit"].values()):
        return points
    low, high = declared["allowed"]["low"] / size, declared["allowed"]["high"] / size
    if name == "tau":
        last = max(high * (1 + TYPED_BETA), float(f"{high:.3g}")) if scale.units != "thermal" else high + ROUND_OFF
        points = np.where((points > high * (1 - 1e-12)) & (points <= last), high, points)
    if scale.units == "thermal":
        return points
    outside = ~((points >= low) & (points <= high))
    if outside.any():
        end = f"beta = {high:.6g}" if name == "tau" else f"{high:.6g}"
        unit = scale.name(declared["unit"])
        raise refusal(name, f"{name} must lie from {low:.6g} to {end} (in {unit}), but holds {points[outside][0]:.6g}")
    thermal = np.clip(points * size, declared["allowed"]["low"], declared["allowed"]["high"])
    return np.where(points == high, declared["allowed"]["high"], thermal)
