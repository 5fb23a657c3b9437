"""What a fit compares: a signal of a gas, seen through an instrument, and the data.

    value = background + s (1 - exp(-amplitude signal/s))

The parameter `bend` is 1/s, which is zero in linear response. `shift` moves the signal along its axis.
"""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from lwclient.fitting.estimate import Estimate, estimate
from lwclient.fitting.family import STEPS, Family, Parameters
from lwclient.fitting.sample import Sample
from lwclient.readers import Data
from lwclient.solve import Solve

INSTRUMENT = ("amplitude", "background", "bend")
SCALE_STEP = 0.1
NAMES = {"zero": "shift", "centre": "shift", "saturation": "bend", "atom_number": "scale"}  # as users know them

Curves = Callable[[Parameters], np.ndarray | None]  # the signal at the data's points; None where there is no gas


class Signal(Protocol):
    """What the data are, and how a solve predicts them in their own units."""

    @property
    def spectra(self) -> bool: ...
    @property
    def labels(self) -> tuple[str, str]: ...
    @property
    def unit(self) -> str:
        """Of its axis."""

    def table(self, solve: Solve, data: Data) -> np.ndarray:
        """All that `curve` needs of a gas. It is interpolated between gases."""

    def curve(self, table: np.ndarray, given: Parameters, data: Data) -> np.ndarray: ...

    def exact(self, solve: Solve, given: Parameters, x: np.ndarray, which: np.ndarray) -> np.ndarray:
        """At any points."""

    def guesses(self, table: np.ndarray, given: Parameters, data: Data) -> list[Parameters]:
        """Of the shift and the scale, where these are free."""


def instrument(
    amplitude: float | None,
    background: float | None = None,
    shift: float | None = None,
    saturation: float | None = None,
) -> Parameters:
    """What is not given leaves the signal as it is."""
    bend = 1 / saturation if saturation else 0.0
    return {"amplitude": amplitude or 1.0, "background": background or 0.0, "shift": shift or 0.0, "bend": bend}


def response(signal: np.ndarray, given: Parameters) -> np.ndarray:
    linear, bend = given["amplitude"] * signal, given["bend"]
    return given["background"] + (-np.expm1(np.minimum(-bend * linear, 50)) / bend if bend else linear)


def inner_names(free: Collection[str]) -> frozenset[str]:
    return frozenset(NAMES.get(it, it) for it in free)


@dataclass(frozen=True)
class Model:
    name: str  # of the signal
    signal: Signal
    family: Family
    sample: Sample
    free: frozenset[str]
    given: Parameters  # of the instrument; where they are free, first guesses
    shift_step: float = 1.0
    priors: Mapping[str, float] = field(default_factory=dict)  # standard deviations of parameters about zero
    doubts: tuple[str, ...] = ()

    @property
    def data(self) -> Data:
        return self.sample.data

    @property
    def freedom(self) -> int:
        return self.sample.count + len(self.priors) - len(self.free)

    @property
    def has_rivals(self) -> bool:
        """A line that may shift, or a profile of any height, can look alike at two temperatures."""
        return (
            {"temperature", "shift"} <= self.free
            if self.name == "rf"
            else {"temperature", "amplitude", "scale"} <= self.free
        )

    def residuals(self, signal: np.ndarray, given: Parameters) -> np.ndarray:
        found = self.sample.whitened(response(signal, given) - self.data.values)
        return np.append(found, [given[name] / it for name, it in self.priors.items()])

    def widening(self, chi2: float) -> float:
        """The factor on the errors, where the error bars are themselves estimated."""
        return self.sample.noise.widening(chi2, self.freedom)

    def estimate(self, curves: Curves, start: Parameters, among: Collection[str] | None = None) -> Estimate:
        def residuals(given: Parameters) -> np.ndarray | None:
            signal = curves(given) if self.family.scales[0] <= given["scale"] <= self.family.scales[1] else None
            return None if signal is None else self.residuals(signal, given)

        height = self.sample.height
        steps = STEPS | {
            "scale": SCALE_STEP,
            "shift": self.shift_step,
            "background": 0.1 * height,
            "bend": 0.3 / height,
        }
        steps["amplitude"] = 0.3 * (abs(start["amplitude"]) or 1)
        free = {it: steps[it] for it in steps if it in self.free and it in (among or steps)}
        has_cusps = self.name == "column_density" and self.family.shared.get("phase") in ("any", "superfluid")
        return estimate(residuals, start, free, ("temperature", "scale", "shift") if has_cusps and not among else ())

    def first(self, table: np.ndarray, gas: Parameters) -> Estimate:
        """The best that one gas can do."""
        guesses = self.signal.guesses(table, self.given | gas, self.data)
        start = min(
            (self._linear(self.signal.curve(table, it, self.data), it) for it in guesses), key=lambda it: it[0]
        )[1]
        return self.estimate(lambda it: self.signal.curve(table, it, self.data), start, (*INSTRUMENT, "shift", "scale"))

    def _linear(self, signal: np.ndarray, given: Parameters) -> tuple[float, Parameters]:
        """The amplitude and the background that are best without saturation, and their chi^2."""
        shapes = {"amplitude": signal, "background": np.ones(len(signal))}
        free = [name for name in shapes if name in self.free]
        rest = self.data.values - sum(given[name] * it for name, it in shapes.items() if name not in free)
        if free:
            columns = self.sample.whitened(np.column_stack([shapes[name] for name in free]))
            sizes = np.maximum(np.linalg.norm(columns, axis=0), 1e-100)
            found = np.linalg.lstsq(columns / sizes, self.sample.whitened(rest))[0] / sizes
            given = given | dict(zip(free, found.tolist(), strict=True))
        chi2 = float(np.sum(self.residuals(signal, given | {"bend": 0.0}) ** 2))
        return chi2 if math.isfinite(chi2) else math.inf, given
