"""What the data are, and how a solve predicts them in their own units."""

import warnings
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from lwclient.errors import InvalidRequestError
from lwclient.readers import Data
from lwclient.solve import Solve
from lwcore.declared.axes import NarrowPeakWarning
from lwcore.declared.scale import TYPED_BETA
from lwcore.model.lab import Lab

IN_KHZ = {"hz": 1e-3, "khz": 1.0, "mhz": 1e3}


@dataclass(frozen=True)
class Rf:
    """The ejection spectrum of one atom, per unit of the data's frequency."""

    spectra: ClassVar[bool] = True

    unit: str
    fermi_energy: float  # in that unit
    options: dict[str, Any]  # of `rf_per_atom`, in Fermi units

    @classmethod
    def of(cls, data: Data, lab: Lab | None, unit: str | None = None, spin: str = "up", **instrument: Any) -> "Rf":
        """With a lab, `duration` is in microseconds and `width` in kHz. Otherwise they are in Fermi units."""
        unit = unit or data.unit or ("kHz" if lab else "E_F")
        if unit.lower() not in IN_KHZ and unit != "E_F":
            raise InvalidRequestError(
                f"the detuning is in {unit!r}; convert it to Hz, kHz or MHz (as E/h, without 2 pi), or to E_F"
            )
        if unit != "E_F" and not lab:
            raise InvalidRequestError(
                f"the detuning is in {unit}, so the gas needs lab units: its atom, and EF_kHz, a density or a trap"
            )
        sizes = {"duration": lab.fermi_time, "width": lab.fermi_energy} if lab else {}
        options = {name: it / sizes[name] if name in sizes else it for name, it in instrument.items()}
        fermi_energy = lab.fermi_energy / IN_KHZ[unit.lower()] if lab and unit != "E_F" else 1.0
        return cls(unit, fermi_energy, {"spin": spin, **options})

    @property
    def labels(self) -> tuple[str, str]:
        return f"detuning ({self.unit})", f"transfer of one atom (1/{self.unit})"

    def __call__(self, solve: Solve, x: np.ndarray) -> np.ndarray:
        with warnings.catch_warnings(action="ignore", category=NarrowPeakWarning):  # the data sample it likewise
            return (
                solve.evaluate("rf_per_atom", omega=x / self.fermi_energy, units="fermi", **self.options)
                / self.fermi_energy
            )


@dataclass(frozen=True)
class GreenTau:
    """G(p, tau) at tau/beta, with the data's sign. It has no unit, so the data's unit of energy does not enter."""

    spectra: ClassVar[bool] = False

    beta: float
    p_over_kF: float
    spin: str
    sign: int

    @classmethod
    def of(cls, data: Data, p_over_kF: float | None = None, beta: float | None = None, spin: str = "up") -> "GreenTau":
        if p_over_kF is None or not p_over_kF >= 0:
            raise InvalidRequestError("G(tau) needs its momentum: give p_over_kF, which is 0 or more")
        if data.unit == "beta":
            beta = 1.0
        if beta is None or not beta > 0:
            raise InvalidRequestError("G(tau) needs beta, in the unit of its times; or head their column tau/beta")
        if min(data.x) < 0 or max(data.x) > beta * (1 + TYPED_BETA):
            raise InvalidRequestError(
                f"tau runs from {min(data.x):g} to {max(data.x):g}, but must lie from 0 to beta = {beta:g}"
            )
        return cls(beta, p_over_kF, spin, -1 if sum(data.values) > 0 else 1)

    @property
    def labels(self) -> tuple[str, str]:
        return "τ/β" if self.beta == 1 else "τ", f"{'-' * (self.sign < 0)}G(p = {self.p_over_kF:g} k_F, τ)"

    def __call__(self, solve: Solve, x: np.ndarray) -> np.ndarray:
        at = {"p": self.p_over_kF * solve.k_F, "tau": np.minimum(x / self.beta, 1)}
        return self.sign * solve.evaluate("green_tau", units="thermal", spin=self.spin, **at)


Signal = Rf | GreenTau
