"""An rf spectrum: the ejection spectrum of one atom, and from its tail the contact."""

import math
import warnings
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from scipy.interpolate import CubicSpline

from lwclient.errors import InvalidRequestError
from lwclient.fitting.declared import FREE, HELD
from lwclient.fitting.family import Family, Parameters
from lwclient.fitting.model import Model, inner_names, instrument
from lwclient.fitting.options import Options
from lwclient.fitting.sample import noted, sample_of, subset, usable
from lwclient.readers import Data, headings
from lwclient.solve import Solve
from lwcore.declared.axes import NarrowPeakWarning

IN_KHZ = {"Hz": 1e-3, "kHz": 1.0, "MHz": 1e3, "GHz": 1e6}
# The integral of (Omega(t)/Omega)^2 over the duration.
AREAS = {"square": 1.0, "blackman": 0.42**2 + 0.5**2 / 2 + 0.08**2 / 2, "gaussian": math.sqrt(math.pi / math.log(256))}
MESH_CORE, MESH_STEP = 0.3, 0.025  # omega/E_F = core sinh(u), in even steps of u
OTHER_SCALE = 0.1  # the pulse is fixed in the lab, so its line is tabulated at this ln E_F too
LINE_REACH = 4.0  # in E_F, past the binding energy: the line lies below this, and its tail beyond
FAR, NARROW = (
    100.0,
    0.1,
)  # a scan so many E_F away, or so narrow against its distance from zero, is of absolute frequencies
LARGEST_EF_ERROR = 30.0  # percent
TAIL_GAS = 0.3  # the T/T_F whose tail gives the shape, if none is given
SCANNED_ZEROS = 41


@dataclass(frozen=True)
class Rf:
    spectra: ClassVar[bool] = True

    unit: str
    fermi_energy: float  # in that unit
    options: dict[str, Any]  # of `rf_per_atom`, in Fermi units
    sign: int  # of the detuning against the data's axis
    gain: float | None  # from the spectrum to the transferred fraction, if the Rabi frequency is given
    mesh: np.ndarray | None = None  # of the table in E_F, unless it holds the data's own points
    zero: float | None = None  # if it is known, or guessed
    is_scaled: bool = False

    @property
    def labels(self) -> tuple[str, str]:
        return f"rf frequency ({self.unit})" if self.zero != 0 else f"detuning ({self.unit})", (
            f"transfer of one atom (1/{self.unit})" if self.gain is None else "transferred fraction"
        )

    def _line(self, solve: Solve, omega: np.ndarray, scale: float) -> np.ndarray:
        growth = {"duration": math.exp(scale), "width": math.exp(-scale)}
        options = {name: it * growth[name] if name in growth else it for name, it in self.options.items()}
        with warnings.catch_warnings(action="ignore", category=NarrowPeakWarning):  # the data sample it likewise
            return solve.evaluate("rf_per_atom", omega=omega, units="fermi", **options)

    def omega(self, given: Parameters, x: np.ndarray) -> np.ndarray:
        """In E_F."""
        return self.sign * (x - given["shift"]) / (self.fermi_energy * math.exp(given["scale"]))

    def size(self, given: Parameters) -> float:
        """Of a spectrum in Fermi units, in the data's."""
        return (self.gain or 1.0) / (self.fermi_energy * math.exp(given["scale"]))

    def table(self, solve: Solve, data: Data) -> np.ndarray:
        if self.mesh is None:
            return self._line(solve, self.omega({"shift": self.zero or 0.0, "scale": 0.0}, data.x), 0.0)
        return np.array([self._line(solve, self.mesh, it) for it in (0.0, OTHER_SCALE)[: 1 + self.is_scaled]])

    def curve(self, table: np.ndarray, given: Parameters, data: Data) -> np.ndarray:
        if self.mesh is None:
            return self.size(given) * table
        line = table[0] + (table[-1] - table[0]) * given["scale"] / OTHER_SCALE
        return self.size(given) * CubicSpline(self.mesh, line)(self.omega(given, data.x).clip(*self.mesh[[0, -1]]))

    def exact(self, solve: Solve, given: Parameters, x: np.ndarray, which: np.ndarray) -> np.ndarray:
        return self.size(given) * self._line(solve, self.omega(given, x), given["scale"])

    def guesses(self, table: np.ndarray, given: Parameters, data: Data) -> list[Parameters]:
        """With the peak anywhere in the scan, and at its highest points."""
        if self.mesh is None or self.zero is not None:
            return [given]
        places = np.append(np.linspace(data.x.min(), data.x.max(), SCANNED_ZEROS), data.x[data.values.argsort()[-3:]])
        return [
            given | {"shift": float(it)} for it in places - self.sign * self.fermi_energy * self.mesh[table[0].argmax()]
        ]


def model(name: str, data: Data, options: Options) -> Model:
    is_tail = name == "rf_tail"
    free, held = options.names("free", FREE[name]), options.names("hold", HELD[name])
    free = (free | {"amplitude" if is_tail else "temperature"}) - held
    given = {it: options.number(it) for it in ("amplitude", "background", "zero", "saturation")}
    own = {it: options.number(it, positive=True) for it in ("rabi_kHz", "tail_from")}
    uncertainty = options.number("EF_error_percent") or 0.0
    if not 0 <= uncertainty <= LARGEST_EF_ERROR:
        raise InvalidRequestError(f"EF_error_percent must be from 0 to {LARGEST_EF_ERROR:g}")
    free |= {"scale"} if uncertainty else set()
    line = {
        "spin": options.choice("spin", ("up", "down")) or "up",
        **{it: value for it in ("duration", "width") if (value := options.number(it))},
        **({"pulse": pulse} if (pulse := options.choice("pulse", ("none", *AREAS))) else {}),
    }
    unit, sign = options.left.pop("unit", None), -1 if options.choice("reversed", (True, False)) else 1
    if is_tail and not options.left.keys() & {"T_nK", "T_over_TF"}:
        options.left["T_over_TF"] = TAIL_GAS
    family = Family.of(options.left, free)
    if uncertainty and not family.lab:
        raise InvalidRequestError("an uncertainty of E_F needs the gas in lab units")

    data = usable(data)
    unit, data = _unit(unit, data, family)
    zero = None if "zero" in free and given["zero"] is None else given["zero"] or 0.0
    signal = _signal(unit, family, line, sign, _gain(own["rabi_kHz"], line, unit, data, family), zero)
    _check_detunings(signal, data, family, "zero" in free, is_tail)
    if is_tail:
        data = _tail(signal, data, family, own["tail_from"], given["amplitude"])
    elif own["tail_from"]:
        raise InvalidRequestError("tail_from goes with the signal rf_tail")
    if "zero" in free or uncertainty:
        signal = replace(signal, mesh=_mesh(signal, data, family), is_scaled=bool(uncertainty) and len(line) > 1)
    start = instrument(given["amplitude"], given["background"], zero, given["saturation"])
    data = noted(data, *[f"E_F is fitted too, within the given {uncertainty:g}%"] * bool(uncertainty))
    priors = {"scale": uncertainty / 100} if uncertainty else {}
    return Model(name, signal, family, sample_of(data), inner_names(free), start, 0.1 * signal.fermi_energy, priors)


def _unit(given: Any, data: Data, family: Family) -> tuple[str, Data]:
    named = str(given or data.unit or ("kHz" if family.lab else "E_F"))
    unit = next((it for it in (*IN_KHZ, "E_F") if it.lower() == named.lower()), None)
    if unit is None:
        raise InvalidRequestError(
            f"the detuning is in {named[:40]!r}; convert it to Hz, kHz or MHz (as E/h, without 2 pi), or to E_F"
        )
    if unit != "E_F" and not family.lab:
        raise InvalidRequestError(
            f"the detuning is in {unit}, so the gas needs lab units: its atom, and EF_kHz, a density or a trap"
        )
    source = (
        "as given" if given else "as the file says" if data.unit else "since no unit is named; --unit names another"
    )
    overruled = f", though the file says {data.unit}" * bool(given and data.unit and data.unit != unit)
    return unit, noted(replace(data, unit=unit), f"the detuning is in {unit}, {source}{overruled}")


def _gain(rabi_kHz: float | None, line: dict[str, Any], unit: str, data: Data, family: Family) -> float | None:
    """The transferred fraction is 1/4 int Omega^2 dt times the spectrum per ordinary frequency."""
    if rabi_kHz is None:
        return None
    if not (family.lab and line.get("pulse") in AREAS and "duration" in line):
        raise InvalidRequestError("the Rabi frequency needs the pulse, its duration, and the gas in lab units")
    in_kHz = (math.pi * rabi_kHz) ** 2 * AREAS[line["pulse"]] * line["duration"] / 1e3
    return in_kHz / IN_KHZ.get(unit, family.lab.fermi_energy) * (100 if headings.is_percent(data.label) else 1)


def _signal(unit: str, family: Family, line: dict[str, Any], sign: int, gain: float | None, zero: float | None) -> Rf:
    """With a lab, `duration` is in microseconds and `width` in kHz. Otherwise they are in Fermi units."""
    lab = family.lab
    sizes = {"duration": lab.fermi_time, "width": lab.fermi_energy} if lab else {}
    options = {name: it / sizes[name] if name in sizes else it for name, it in line.items()}
    return Rf(unit, lab.fermi_energy / IN_KHZ[unit] if lab and unit != "E_F" else 1.0, options, sign, gain, zero=zero)


def _binding(family: Family) -> float:
    """In E_F."""
    return 2 * math.exp(-2 * family.coupling) if family.dimension == 2 else 2 * max(family.coupling, 0) ** 2


def _check_detunings(signal: Rf, data: Data, family: Family, is_zero_free: bool, is_tail: bool) -> None:
    omega = signal.omega({"shift": signal.zero or 0.0, "scale": 0.0}, data.x)
    if family.is_trapped and (is_zero_free or 0 in omega) and not signal.options.keys() & {"duration", "width"}:
        raise InvalidRequestError("a cloud's sharp line diverges at zero detuning; give the pulse, or a width")
    nearest, binding = abs(omega).min(), _binding(family)
    is_narrow = not is_tail and np.ptp(omega) < NARROW * nearest and not binding / 2 < nearest < 2 * binding
    if signal.zero is not None and (is_narrow or nearest > FAR + 2 * binding):
        raise InvalidRequestError(
            f"the frequencies run from {data.x.min():.8g} to {data.x.max():.8g} {signal.unit}, which is "
            f"{nearest:.3g} E_F or more from the line's zero. If they are absolute, give that of the bare transition "
            "with --zero, or --free zero; and check their unit"
        )


def _mesh(signal: Rf, data: Data, family: Family) -> np.ndarray:
    known = 0 if signal.zero is None else abs(data.x - signal.zero).max()
    reach = 1.5 * max(np.ptp(data.x), known) / signal.fermi_energy + LINE_REACH + _binding(family)
    steps = math.ceil(math.asinh(reach / MESH_CORE) / MESH_STEP)
    return MESH_CORE * np.sinh(MESH_STEP * (np.arange(-steps, steps) + 0.5))


def _tail(signal: Rf, data: Data, family: Family, start: float | None, amplitude: float | None) -> Data:
    if signal.gain is None and amplitude is None:
        raise InvalidRequestError(
            "the contact needs the size of the signal: give the Rabi frequency, or the amplitude, "
            "which is 1 for a spectrum that integrates to 1"
        )
    start = start or signal.fermi_energy * (LINE_REACH + 2 * _binding(family))
    kept = signal.sign * (data.x - (signal.zero or 0.0)) >= start
    if not kept.any():
        raise InvalidRequestError(
            f"no point lies in the tail, past the detuning {start:.4g} {signal.unit}; see --tail-from"
        )
    shape = f"its shape is the theory's at T/T_F = {family.guess:.3g}"
    return subset(
        data, kept, f"the tail is the {kept.sum()} point(s) past the detuning {start:.4g} {signal.unit}; {shape}"
    )


def contacts(model: Model, solve: Solve, given: Parameters) -> dict[str, float]:
    """The tail is in proportion to the contact, so the measured one is the theory's times the ratio of the tails."""
    ratio, result = given["amplitude"] / model.given["amplitude"], solve.result
    if model.family.is_trapped:
        return {"contact_over_NkF": ratio * result["contact_over_NkF"]}
    per_atom = 3 * math.pi**2 if model.family.dimension == 3 else 2 * math.pi
    return {
        "contact_over_NkF": ratio * per_atom * result["contact_over_kF4"],
        "contact_over_kF4": ratio * result["contact_over_kF4"],
    }
