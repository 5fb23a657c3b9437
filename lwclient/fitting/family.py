"""The gases among which a fit chooses: one request, with the temperature, the coupling or the size left open.

Three parameters name such a gas: `temperature` is ln(T/T_F), `coupling` is 1/(k_F a) or in two dimensions ln(k_F a),
and `scale` is the logarithm of E_F over the one that the request gives.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lwclient.errors import InvalidRequestError
from lwclient.fitting import FITTED_FIELDS
from lwclient.fitting.options import checked
from lwcore.model.lab import RANGES, Lab
from lwcore.requests.fields import Request, dimension_of, in_group, normalised, with_finite_coupling

Parameters = dict[str, float]

# Of the lattice. Between its nodes a curve is off by about 1e-3 of its height, which the fit then removes.
STEPS = {"temperature": math.log(2) / 6, "coupling": 0.1}
CUBIC, LINEAR = 4, 2  # nodes along an axis; a coupling that only follows k_F moves little
# T/T_F for each phase, of which the best starts the search. No search from the normal side finds a cold rf line.
FIRST_TEMPERATURES = {
    "normal": (0.25, 0.5, 1.0, 2.0),
    "superfluid": (0.0625, 0.125),
    "any": (0.125, 0.25, 0.5, 1.0, 2.0),
}
LAST_TEMPERATURES = (0.0625, 0.125, 4.0, 8.0)
PURE_COUPLINGS = ("inv_kFa", "ln_kFa")
COUPLINGS = (*PURE_COUPLINGS, "a_a0", "Eb_kHz", "B_G", "mixture")
SIZES = ("EF_kHz", "n_per_um3", "n_per_cm3", "n_per_um2", "atom_number")
LAB_FIELDS = [it.name for it in in_group("lab")]


def is_plain(request: Mapping[str, Any]) -> bool:
    """Balanced, in three dimensions, and self-consistent."""
    theory = request.get("theory", "luttinger_ward")
    return dimension_of(request) == 3 and not request.get("polarization") and theory == "luttinger_ward"


@dataclass(frozen=True)
class Family:
    shared: Request  # all but the temperature, the coupling and lab units
    free: frozenset[str]  # of the three parameters
    coupling: float  # where it is free, the first guess
    guess: float | None  # of T/T_F
    is_in_nK: bool  # whether that was given in nK
    lab: Lab | None
    in_lab: Request

    @classmethod
    def of(cls, request: Mapping[str, Any], free: Collection[str]) -> "Family":
        """A temperature in the request is the first guess, unless it is not free."""
        given = with_finite_coupling(request)
        if unfit := [name for name in given if name not in (*FITTED_FIELDS, "grid")]:
            raise InvalidRequestError(
                f"a fit of this signal takes no {unfit[0]}; it names its gas by density or in lab units"
            )
        guess, T_nK = (checked(it, given.pop(it), True) if it in given else None for it in ("T_over_TF", "T_nK"))
        is_lab = T_nK is not None or any(name in given for name in LAB_FIELDS)
        try:
            whole = normalised(given | {"T_nK" if is_lab else "T_over_TF": 1.0})
            lab = Lab.of(whole) if is_lab else None
            coupling = lab.coupling if lab else checked("inv_kFa", whole["inv_kFa"])
        except (ValueError, TypeError) as error:
            raise InvalidRequestError(
                str(error).replace("T_nK needs", "the gas needs").replace("T_over_TF needs", "the gas needs")
            ) from None
        if dimension_of(whole) == 2:
            if coupling <= 0:
                raise InvalidRequestError("in two dimensions any attraction binds a pair: give ln_kFa, or Eb_kHz")
            coupling = -math.log(coupling)
        if lab and T_nK is not None:
            guess = T_nK / lab.fermi_temperature
        if guess is None and "temperature" not in free:
            raise InvalidRequestError("a temperature that is held must be given, as T_over_TF or T_nK")
        shared = {name: it for name, it in whole.items() if name not in (*LAB_FIELDS, *COUPLINGS, "T_over_TF")}
        in_lab = {name: it for name, it in given.items() if name in (*LAB_FIELDS, *COUPLINGS)} if lab else {}
        own = frozenset(free) & {"temperature", "coupling", "scale"}
        return cls(shared, own, coupling, guess, T_nK is not None, lab, in_lab)

    @property
    def dimension(self) -> int:
        return dimension_of(self.shared)

    @property
    def is_trapped(self) -> bool:
        return "trap" in self.shared

    @property
    def coupling_name(self) -> str:
        return "ln_kFa" if self.dimension == 2 else "inv_kFa"

    @property
    def _follows_scale(self) -> dict[str, bool]:
        """What is held in the lab's units changes in Fermi units with E_F."""
        has_length = not any(it in self.in_lab for it in PURE_COUPLINGS) and (self.dimension == 2 or self.coupling != 0)
        held = {"temperature": self.is_in_nK, "coupling": has_length}
        return {name: it and "scale" in self.free and name not in self.free for name, it in held.items()}

    @property
    def axes(self) -> dict[str, int]:
        """Those of the lattice, each with the number of nodes that interpolate along it."""
        moving = [name for name in STEPS if name in self.free or self._follows_scale[name]]
        return {name: CUBIC if name in self.free or name == "temperature" else LINEAR for name in moving}

    @property
    def starts(self) -> list[Parameters]:
        temperatures = [self.guess] if self.guess else FIRST_TEMPERATURES[self.shared.get("phase", "normal")]
        return [{"temperature": math.log(T), "coupling": self.coupling, "scale": 0.0} for T in temperatures]

    @property
    def last_resorts(self) -> list[Parameters]:
        """Where none of the starts can be solved."""
        return [self.starts[0] | {"temperature": math.log(T)} for T in LAST_TEMPERATURES if not self.guess]

    @cached_property
    def scales(self) -> tuple[float, float]:
        """The least and the largest, for the range of a cloud's atom number."""
        if not (self.is_trapped and "atom_number" in self.in_lab):
            return -math.inf, math.inf
        ends = RANGES["atom_number"].low * 1.001, RANGES["atom_number"].high / 1.001
        low, high = (math.log(it / self.in_lab["atom_number"]) / self.dimension for it in ends)
        return min(low, 0), max(high, 0)

    def gas(self, given: Parameters) -> Parameters:
        """Its temperature and coupling in its own Fermi units."""
        follows, scale = self._follows_scale, given["scale"]
        moved = given["coupling"] + scale / 2 if self.dimension == 2 else given["coupling"] * math.exp(-scale / 2)
        return {
            "temperature": given["temperature"] - scale * follows["temperature"],
            "coupling": moved if follows["coupling"] else given["coupling"],
        }

    def place(self, given: Parameters) -> np.ndarray:
        """On the lattice, in its steps."""
        gas = self.gas(given)
        return np.array([gas[name] / STEPS[name] for name in self.axes])

    def at_node(self, given: Parameters, index: Collection[int]) -> Parameters:
        """As far as the parameters are free to go there."""
        return given | {name: it * STEPS[name] for name, it in zip(self.axes, index, strict=True) if name in self.free}

    def node(self, index: Collection[int]) -> Request:
        gas = self.starts[0] | {name: it * STEPS[name] for name, it in zip(self.axes, index, strict=True)}
        return self.shared | {"T_over_TF": math.exp(gas["temperature"]), self.coupling_name: gas["coupling"]}

    def request(self, given: Parameters) -> Request:
        """In the lab's units, if there is a lab."""
        gas, found = self.gas(given), self.numbers(given)
        if not self.lab:
            return self.shared | {"T_over_TF": found["T_over_TF"], self.coupling_name: gas["coupling"]}
        named = self.in_lab | {"T_nK": found["T_nK"]} | self._size(given["scale"])
        if "coupling" in self.free:
            named = {name: it for name, it in named.items() if name not in COUPLINGS}
            named[self.coupling_name] = gas["coupling"]
        return self.shared | named

    def _size(self, scale: float) -> Request:
        """The field that sets E_F. A density goes as E_F^(d/2), and the atoms in a trap as E_F^d."""
        name = next(it for it in SIZES if it in self.in_lab)
        power = 1 if name == "EF_kHz" else self.dimension / (1 if name == "atom_number" and self.is_trapped else 2)
        return {name: self.in_lab[name] * math.exp(power * scale)} if scale else {}

    def numbers(self, given: Parameters) -> dict[str, float]:
        """As a user names the gas."""
        gas, growth = self.gas(given), math.exp(given["scale"])
        found = {"T_over_TF": math.exp(gas["temperature"]), self.coupling_name: gas["coupling"]}
        if self.lab:
            found["T_nK"] = found["T_over_TF"] * self.lab.fermi_temperature * growth
            found["EF_kHz"] = self.lab.fermi_energy * growth
        if "atom_number" in self.in_lab:
            found["atom_number"] = (self.in_lab | self._size(given["scale"]))["atom_number"]
        return found
