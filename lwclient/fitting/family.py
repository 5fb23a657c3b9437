"""The gases among which a fit chooses: one request, with the temperature left open, and perhaps the coupling."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from lwclient.errors import InvalidRequestError
from lwclient.fitting import FITTED_FIELDS
from lwcore.model.lab import Lab
from lwcore.requests.fields import Request, dimension_of, in_group, normalised, with_finite_coupling

# The steps of the lattice. Between its nodes a curve is off by about 1e-3 of its height, which the fit then removes.
TEMPERATURE_STEP, COUPLING_STEP = math.log(2) / 6, 0.1
# T/T_F for each phase, of which the best starts the search. No search from the normal side finds a cold rf line.
FIRST_TEMPERATURES = {
    "normal": (0.25, 0.5, 1.0, 2.0),
    "superfluid": (0.0625, 0.125),
    "any": (0.125, 0.25, 0.5, 1.0, 2.0),
}
COUPLINGS = ("inv_kFa", "ln_kFa", "a_a0", "Eb_kHz")
LAB_FIELDS = [it.name for it in in_group("lab")]


@dataclass(frozen=True)
class Family:
    """A place holds ln(T/T_F), and the coupling if that is free, each in steps of the lattice."""

    shared: Request  # all but the temperature, the coupling and lab units
    coupling: float  # 1/(k_F a), or in two dimensions ln(k_F a); where it is free, the first guess
    free_coupling: bool
    guess: float | None  # of T/T_F
    lab: Lab | None
    in_lab: Request

    @classmethod
    def of(cls, request: Mapping[str, Any], free_coupling: bool) -> "Family":
        """A temperature in the request is the first guess."""
        given = with_finite_coupling({name: value for name, value in request.items() if value is not None})
        if unfit := [name for name in given if name not in (*FITTED_FIELDS, "grid")]:
            raise InvalidRequestError(
                f"a fit of this signal takes no {unfit[0]}; it names its gas by density or in lab units"
            )
        guess, T_nK = given.pop("T_over_TF", None), given.pop("T_nK", None)
        is_lab = T_nK is not None or any(name in given for name in LAB_FIELDS)
        try:
            whole = normalised(given | {"T_nK" if is_lab else "T_over_TF": 1.0})
            lab = Lab.of(whole) if is_lab else None
        except ValueError as error:
            raise InvalidRequestError(
                str(error).replace("T_nK needs", "the gas needs").replace("T_over_TF needs", "the gas needs")
            ) from None
        coupling = lab.coupling if lab else whole["inv_kFa"]
        if dimension_of(whole) == 2:
            if coupling <= 0:
                raise InvalidRequestError("in two dimensions any attraction binds a pair: give ln_kFa, or Eb_kHz")
            coupling = -math.log(coupling)
        if lab and T_nK is not None:
            guess = T_nK / lab.fermi_temperature
        if guess is not None and not guess > 0:
            raise InvalidRequestError("the first guess of the temperature must be positive")
        shared = {name: it for name, it in whole.items() if name not in (*LAB_FIELDS, *COUPLINGS, "T_over_TF")}
        in_lab = {name: it for name, it in given.items() if name in (*LAB_FIELDS, *COUPLINGS)} if lab else {}
        return cls(shared, coupling, free_coupling, guess, lab, in_lab)

    @property
    def coupling_name(self) -> str:
        return "ln_kFa" if dimension_of(self.shared) == 2 else "inv_kFa"

    @property
    def starts(self) -> list[tuple[int, ...]]:
        coupling = (round(self.coupling / COUPLING_STEP),) * self.free_coupling
        temperatures = [self.guess] if self.guess else FIRST_TEMPERATURES[self.shared.get("phase", "normal")]
        return [(round(math.log(T) / TEMPERATURE_STEP), *coupling) for T in temperatures]

    def gas(self, place: Any) -> dict[str, float]:
        coupling = place[1] * COUPLING_STEP if self.free_coupling else self.coupling
        return {"T_over_TF": math.exp(place[0] * TEMPERATURE_STEP), self.coupling_name: float(coupling)}

    def request(self, place: Any, in_lab: bool = False) -> Request:
        gas = self.gas(place)
        if not (in_lab and self.lab):
            return self.shared | gas
        named = self.in_lab | {"T_nK": gas["T_over_TF"] * self.lab.fermi_temperature}
        if self.free_coupling:
            named = {name: it for name, it in named.items() if name not in COUPLINGS}
            named[self.coupling_name] = gas[self.coupling_name]
        return self.shared | named

    def parameters(self, place: np.ndarray, errors: np.ndarray) -> dict[str, tuple[float, float]]:
        """Each with its standard deviation."""
        gas = self.gas(place)
        T = gas["T_over_TF"], gas["T_over_TF"] * float(errors[0]) * TEMPERATURE_STEP
        found = {"T_over_TF": T}
        if self.lab:
            found["T_nK"] = T[0] * self.lab.fermi_temperature, T[1] * self.lab.fermi_temperature
        if self.free_coupling:
            found[self.coupling_name] = gas[self.coupling_name], float(errors[1]) * COUPLING_STEP
        return found
