"""A solve as seen in one picture: in which units, of which spin, and over which frequencies and momenta."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from lwcore.declared.axes import WIDTH
from lwcore.declared.entries import Entry, Window
from lwcore.declared.part import Directions
from lwcore.declared.scale import Powers, Scale, Units
from lwcore.drawing.sources import Source
from lwcore.model.gas import SPINS
from lwcore.model.settings import one_of
from lwcore.model.units import Unit

SCALES = {"thermal": ("T", "k_T"), "fermi": ("E_F", "k_F")}  # k_T = sqrt(2mT)


@dataclass(frozen=True)
class View:
    """The windows, `p_max` and `options` are in `units`. Fermi units are the solve's own, or those of `k_F`."""

    source: Source
    units: Units
    window: tuple[float, float]
    pair_window: tuple[float, float]
    p_max: float
    spin: str = "up"
    k_F: float | None = None
    is_chosen: bool = False  # the window, by the user
    p: float = 0.0  # of the line spectra
    options: Mapping[str, Any] = field(default_factory=dict)  # those given; each quantity gets the ones that it takes
    taken: set[str] = field(default_factory=set)  # the options of all the quantities that were drawn

    @classmethod
    def of(
        cls,
        source: Source,
        units: Units | None = None,
        spin: str = "up",
        window: Sequence[float] | None = None,
        p_max: float | None = None,
        p: float = 0.0,
        rf_width: float = 0.0,
        **options: Any,
    ) -> Self:
        """Unless told otherwise, wide enough for the band, the molecule's branch and the thermal or Fermi scale."""
        result = source.numbers
        if window is not None and not (len(window) == 2 and window[0] < window[1]):
            raise ValueError("omega takes MIN and MAX, with MIN below MAX")
        if p_max is not None and not p_max > 0:
            raise ValueError("p_max must be positive")
        units, spin = units or ("lab" if result.get("lab") else "fermi"), one_of("spin", spin, SPINS)
        scale = max(1 / result["T_over_TF"], 1.5)
        binding = 2 * max(result["inv_a"], 0) ** 2
        mu, both_mu = result["beta_mu"][spin == "down"], sum(result["beta_mu"])
        energy, momentum = (Scale.of(result, units).size({name: 1}) for name in ("energy", "momentum"))

        def around(onset: float, above: float) -> tuple[float, float]:
            if window is not None:
                return window[0], window[1]
            return (onset - 1.5 * binding - 3 * scale) / energy, (onset + binding + above * scale) / energy

        windows, reach = (around(-mu, 5), around(-both_mu, 5)), p_max or 2 * scale**0.5 / momentum
        given = {name: it for name, it in {WIDTH.name: rf_width or None, **options}.items() if it is not None}
        return cls(source, units, *windows, reach, spin, is_chosen=window is not None, p=p, options=given)

    @property
    def result(self) -> dict[str, Any]:
        return self.source.numbers

    def declared(self, quantity: str) -> Entry:
        return self.source.declared(quantity)

    def size(self, unit: Powers) -> float:
        """Of one such unit, in thermal units."""
        scale = Scale.of(self.result, self.units)
        return replace(scale, k_F=self.k_F or scale.k_F).size(unit)

    def stored_points(self, quantity: str, axis: str) -> np.ndarray:
        declared = self.declared(quantity)["axes"][axis]
        return self.source.stored_points(declared["stored"]) / self.size(declared["unit"])

    def options_of(self, quantity: str) -> dict[str, Any]:
        return {name: self.options[name] for name in self.declared(quantity)["options"] if name in self.options}

    def directions(self, quantity: str) -> Directions | None:
        curves = (it for part in self.source.parts for it in part.curves if quantity in it.quantities)
        return next((it.directions for it in curves), None)

    def direction(self, quantity: str) -> tuple[str, float] | None:
        """That along which the options send a profile, and the factor by which it is longer there than as stored."""
        directions = self.directions(quantity)
        return directions.chosen(self.result, self.options_of(quantity)) if directions else None

    @property
    def temperature(self) -> float:
        return 1 / self.size({"energy": 1})

    def window_of(self, quantity: str) -> tuple[float, float]:
        return self.window if "spin" in self.declared(quantity)["options"] else self.pair_window

    def trusted(self, quantity: str) -> Window:
        p_max, low, high = Window.of(self.declared(quantity), lambda name: self.source.thermal(name, spin=self.spin))
        return Window(p_max / self.size({"momentum": 1}), low * self.temperature, high * self.temperature)

    def values(self, quantity: str, **arguments: ArrayLike) -> Any:
        """What `label` names: of a complex quantity, minus its imaginary part."""
        declared = self.declared(quantity)
        takes = declared["axes"] | declared["options"]
        self.taken.update(declared["options"])
        thermal: dict[str, Any] = {
            name: np.asarray(it) * self.size(takes[name]["unit"]) if any(takes[name]["unit"].values()) else it
            for name, it in (self.options_of(quantity) | arguments).items()
        }
        values = self.source.thermal(quantity, spin=self.spin, **thermal)
        if declared["parts"]:
            return {name: values[name] / self.size(unit) for name, unit in declared["parts"].items()}
        return (-values.imag if declared["is_complex"] else values) / self.size(declared["unit"])

    def cells(self, quantity: str, edges: np.ndarray, **arguments: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """The middles of the cells, and the values. Spectra are averaged: no peak slips by."""
        middles = (edges[1:] + edges[:-1]) / 2
        frequencies = {"omega_edges": edges} if "omega_edges" in self.declared(quantity)["axes"] else {"omega": middles}
        return middles, self.values(quantity, **arguments, **frequencies)

    def label(self, quantity: str) -> str:
        declared = self.declared(quantity)
        return self.labelled(("-Im " if declared["is_complex"] else "") + declared["symbol"], declared["unit"])

    def axis_label(self, quantity: str, axis: str) -> str:
        declared = self.declared(quantity)["axes"][axis]
        return self.labelled(declared["symbol"], declared["unit"])

    def options_label(self, quantity: str) -> str:
        """What was given of the options that it takes."""
        declared, scale = self.declared(quantity)["options"], Scale.of(self.result, self.units)

        def text(name: str, value: Any) -> str:
            if isinstance(value, str):
                return f"{name.replace('_', ' ')}: {value}"
            if self.units == "lab":
                return f"{name} = {value:g} {scale.name(declared[name]['unit']).replace('u', 'μ')}"
            return f"{self.labelled(name, declared[name]['unit'])} = {value:g}"

        return ",  ".join(text(name, it) for name, it in self.options_of(quantity).items())

    def labelled(self, symbol: str, unit: Powers) -> str:
        """The symbol over its unit, in TeX."""
        if self.units == "lab":
            name = re.sub(r"\^(\d)", r"$^\1$", Scale.of(self.result, "lab").name(unit)).replace("u", "μ")
            return replace(self, units="fermi").labelled(symbol, {}) + f" ({name.replace('R_F', '$R_F$')})" * (
                name != "1"
            )
        factors = Unit(**unit).factors(self.result["dimension"], *SCALES[self.units])
        scales = (
            f"{'/' if power > 0 else ' '}{name}" + (f"^{abs(power)}" if abs(power) > 1 else "")
            for name, power in sorted(factors, key=lambda factor: factor[1])
        )
        text = re.sub(r"\b(Im|[a-z]{3,})\b", r"\\mathrm{\1}", symbol) + "".join(scales)
        return "$" + text.replace(" ", r"\,") + "$"
