"""The result of a solve as the server holds it: its arrays, and its quantities on any points, in any units."""

import io
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

import numpy as np

from lwclient.connection import Connection
from lwclient.errors import refusing
from lwclient.vocabulary import Entry, Vocabulary, vocabulary_of
from lwcore.declared.axes import WARNINGS, NarrowPeakWarning
from lwcore.declared.entries import Window
from lwcore.declared.number import lacks
from lwcore.declared.part import Part
from lwcore.declared.scale import Scale, Units
from lwcore.requests.parts import parts_of


@dataclass(frozen=True)
class Result:
    connection: Connection
    path: str
    numbers: dict[str, Any]
    theory: str

    @property
    def vocabulary(self) -> Vocabulary:
        return vocabulary_of(self.connection).of_kind(self.numbers["kind"])

    def scale(self, units: Units) -> Scale:
        with refusing("units"):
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
                with refusing(name):
                    points = scale.to_thermal(name, given[name], it)
                body[name] = np.atleast_1d(points) if name in declared["axes"] else points
        answer = self.connection.json("POST", f"{self.path}/evaluate", body)
        for message in answer.get("warnings", []):
            warnings.warn(message, WARNINGS.get(declared.get("warns", ""), NarrowPeakWarning), stacklevel=3)
        single = tuple(0 if np.ndim(given[name]) == 0 else slice(None) for name in declared["axes"] if name in given)

        def array(part: Any) -> Any:
            return np.array(part, dtype=float)[single]

        values = answer["values"]
        if declared["is_complex"]:
            values = array(values["re"]) + 1j * array(values["im"])
        elif declared["parts"]:
            values = {name: array(it) if name in declared["parts"] else it for name, it in values.items()}
        else:
            values = array(values)
        return scale.from_thermal(values, declared)

    def window(self, quantity: str, units: Units, spin: str | None) -> Window:
        return Window.of(self.declared(quantity), lambda name: self.evaluate(name, units, spin=spin))

    # As the source of a picture

    @property
    def parts(self) -> Sequence[Part]:
        return parts_of(self.numbers["kind"])

    def declared(self, quantity: str) -> Entry:
        return self.vocabulary.quantity(quantity)

    def thermal(self, quantity: str, **arguments: Any) -> Any:
        return self.evaluate(quantity, "thermal", **arguments)

    def stored_points(self, axis: str) -> np.ndarray:
        return self.array(axis, "thermal")
