"""What every kind of solve returns: numbers, quantities as methods, arrays, a picture, and a file."""

import os
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from lwcore.declared import archive, entries, report, variables
from lwcore.declared.axes import SPIN
from lwcore.declared.number import Result, lacks
from lwcore.declared.numbers import COMMON_NUMBERS
from lwcore.declared.part import Part
from lwcore.declared.quantity import Quantity, require
from lwcore.declared.scale import DESCRIPTIONS, Scale, Units
from lwcore.model.gas import SPINS, Spin
from lwcore.model.lab import lab_numbers
from lwcore.numerics.arrays import Floats

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

State = tuple[dict[str, Floats], dict[str, Any]]


@dataclass(frozen=True, eq=False, repr=False)
class Outcome(ABC):
    """The `needs` of a quantity are held against attributes that bear the names of the request's fields."""

    kind: ClassVar[str]
    parts: ClassVar[Sequence[Part]]  # its kind's, and those of the probes that it takes
    quantities: ClassVar[dict[str, Quantity]]

    lab: dict[str, Any] | None = field(default=None, kw_only=True)  # the scales of the Lab that made its gas

    if TYPE_CHECKING:

        @property
        def dimension(self) -> int: ...
        @property
        def k_F(self) -> float: ...

    # What each kind supplies

    @abstractmethod
    def _numbers(self) -> Result: ...

    @abstractmethod
    def _packed(self) -> State: ...

    @classmethod
    @abstractmethod
    def _unpacked(cls, arrays: dict[str, Floats], attrs: dict[str, Any]) -> Self: ...

    @property
    def stored_axes(self) -> dict[str, Floats]:
        """Points for some axes, by name. Each quantity that has no other axes is stored on them."""
        return {}

    def variables(self) -> Iterator[variables.Variable]:
        return variables.of_curves(self)

    @classmethod
    def offer(cls, parts: Sequence[Part], quantities: Iterable[Quantity]) -> None:
        """Declares the parts and the quantities of this kind, and gives it a method for each quantity."""
        cls.kind, cls.parts, cls.quantities = parts[0].name, parts, {it.name: it for it in quantities}
        for it in cls.quantities.values():
            setattr(cls, it.name, it.method(cls))

    # Numbers

    def has(self, quantity: str) -> bool:
        needs = self.quantities[quantity].needs if quantity in self.quantities else None
        return needs is not None and not lacks({name: getattr(self, name) for name in needs}, needs)

    def summary(self) -> Result:
        """Every number of the result, fit for JSON."""
        numbers = self._numbers()
        return numbers | ({"lab": lab_numbers(self.lab, numbers)} if self.lab else {})

    def scale(self, units: Units) -> Scale:
        return Scale(units, self.k_F, self.dimension, self.lab)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {report.in_brief(self.summary())}>"

    def _repr_html_(self) -> str:
        declared = (*COMMON_NUMBERS, *(it for part in self.parts for it in part.numbers))
        result = {"theory": getattr(self, "theory", None), **self.summary()}
        rows = report.number_rows(result, {it.name: entries.of_number(it) for it in declared})
        return report.as_html(type(self).__name__, [*rows, *report.certificate_rows(result)])

    # Arrays and pictures

    def dataset(self, units: Units = "thermal") -> "xarray.Dataset":
        """The arrays that a store would keep. Spectra are averages over the cells of the frequency grid."""
        import xarray

        scale, found = self.scale(units), {}
        for name, values, dims, label, unit in self.variables():
            powers = vars(unit)
            found[name] = dims, values / scale.size(powers), {"long_name": label, "units": scale.name(powers)}
        if not found:
            require("stored arrays", {"spectra": True}, {"spectra": False})
        spins = {SPIN.name: np.array(SPINS)} if any(SPIN.name in dims for dims, *_ in found.values()) else {}
        return xarray.Dataset(found, spins, {"units": DESCRIPTIONS[units], "k_F": self.k_F, "result": self.summary()})

    def plot(
        self,
        kind: str = "all",
        *,
        quantity: str | None = None,
        units: Units | None = None,
        spin: Spin = "up",
        p: float = 0.0,
        p_max: float | None = None,
        omega: tuple[float, float] | None = None,
        rf_width: float = 0.0,
        **options: Any,
    ) -> "Figure":
        """One of its kind's pictures, or one `quantity`, with the options of `lwspectra plot`.

        `options` are those of the quantities that are drawn, in `units`: pulse="square", duration=2, axis="z".
        """
        from lwcore.drawing.pictures import draw
        from lwcore.drawing.sources import InMemory
        from lwcore.drawing.view import View

        return draw(View.of(InMemory(self), units, spin, omega, p_max, p, rf_width, **options), kind, quantity)

    # Storage

    def state(self) -> State:
        """Real arrays and JSON values, from which `from_state` restores it exactly."""
        arrays, attrs = self._packed()
        return arrays, attrs | {"kind": self.kind} | ({"lab": self.lab} if self.lab else {})

    @classmethod
    def from_state(cls, arrays: dict[str, Floats], attrs: dict[str, Any]) -> Self:
        return replace(cls._unpacked(arrays, attrs), lab=attrs.get("lab"))

    def save(self, path: str | os.PathLike[str]) -> None:
        """All of it in one file, which `lwcore.load` opens in this and in every later release."""
        archive.write(path, *self.state())
