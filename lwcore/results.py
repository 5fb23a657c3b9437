"""The numbers of a result, each declared once.

`Solution.summary`, the columns of a sweep's table, and what the command line and the page show follow from NUMBERS.
This module loads no numerical library.
"""

import copy
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from lwcore.model.gas import SPINS, binding_energy
from lwcore.units import DENSITY, DENSITY_OF_STATES, ENERGY, MOMENTUM, ONE, Unit

Result = dict[str, Any]


@dataclass(frozen=True)
class Number:
    name: str
    label: str
    of: Callable[[Any], Any] | None = None  # from a Solution, which may give None. Without it, the service knows it
    text: str = ""  # on the command line; empty if it is not printed there
    symbol: str = ""  # on the page, where {E} and {k} are the units shown and {d} the dimension; likewise
    unit: Unit = ONE
    fixed_in: Literal["thermal", "fermi"] | None = None  # where the name says the units, so that tables never convert
    type: type = float
    each_spin: str = ""  # if it is [up, down]: the name of its two columns, with {} for the spin
    column: bool = True
    polarized_only: bool = False  # says nothing new of a balanced gas
    otherwise: Callable[[Result], Any] | None = None  # from the other numbers of a result that was stored without it

    @property
    def columns(self) -> list[str]:
        return [self.each_spin.format(spin) for spin in SPINS] if self.each_spin else [self.name] * self.column


def _planar(of: Callable[[Any], float]) -> Callable[[Any], float | None]:
    """A number that only two dimensions have."""
    return lambda solution: of(solution) if solution.dimension == 2 else None


CONTACT = Unit(momentum=4)  # n(p) = C/p^4 in any dimension

# In the order of the table's columns, which programs may rely on: a new number goes last.
_NUMBERS = (
    Number("id", "the solve's id", type=str),
    Number("status", "the solve's status", type=str),
    Number("theory", "theory", text="theory", type=str),
    Number("accuracy", "accuracy", type=str),
    Number(
        "beta_mu",
        "chemical potential",
        lambda s: s.thermal.mus,
        "beta mu",
        "μ{spin}/{E}",
        ENERGY,
        "thermal",
        each_spin="beta_mu_{}",
    ),
    Number("inv_a", "coupling", lambda s: s.thermal.inv_a, "inv_a", "1/{k}a", MOMENTUM, "thermal"),
    Number("T_over_TF", "temperature", lambda s: s.T_over_TF, "T/T_F", "T/T_{F}"),
    Number("T_over_Tc", "temperature over the critical one, if it was asked for"),
    Number("inv_kFa", "coupling", lambda s: s.thermal.inv_a / s.k_F, "1/(k_F a)", "", MOMENTUM, "fermi"),
    Number(
        "polarization",
        "polarization",
        lambda s: s.polarization,
        "polarization",
        "(n↑ \N{MINUS SIGN} n↓)/n",
        polarized_only=True,
    ),
    Number(
        "densities",
        "density",
        lambda s: s.densities,
        "density per spin",
        "n{spin}/{k}^{{d}}",
        DENSITY,
        each_spin="density_{}",
        polarized_only=True,
    ),
    Number(
        "density",
        "total density",
        lambda s: s.density,
        symbol="n/{k}^{{d}}",
        unit=DENSITY,
        column=False,
        otherwise=lambda result: sum(result["densities"]),
    ),
    Number("k_F", "Fermi momentum", lambda s: s.k_F, unit=MOMENTUM, fixed_in="thermal"),
    Number("contact", "contact", lambda s: s.contact, "contact", "C/{k}^{4}", CONTACT),
    Number("contact_over_kF4", "contact", lambda s: s.contact / s.k_F**4, "C/k_F^4", "", CONTACT, "fermi"),
    Number(
        "thouless",
        "Thouless value",
        lambda s: s.thouless,
        "Thouless value",
        "G_{p}^{\N{MINUS SIGN}1}(0, 0) {E}/{k}^{{d}}",
        DENSITY_OF_STATES,
    ),
    Number(
        "pressure_over_nEF",
        "pressure",
        lambda s: s.thermodynamics.pressure / (s.density * s.k_F**2),
        "P/(n E_F)",
        "P/n{E}",
        ENERGY,
        "fermi",
    ),
    Number(
        "energy_over_nEF",
        "energy",
        lambda s: s.thermodynamics.energy / (s.density * s.k_F**2),
        "E/(N E_F)",
        "E/N{E}",
        ENERGY,
        "fermi",
    ),
    Number("entropy_per_particle", "entropy", lambda s: s.thermodynamics.entropy / s.density, "S/N", "S/N"),
    Number("Tc_over_TF", "critical temperature", lambda s: s.Tc_over_TF, "T_c/T_F", "T_{c}/T_{F}"),
    Number("beta_mu_c", "critical mu/T of a gas that is refused as superfluid"),
    Number("certificate", "how far to trust it", lambda s: s.certificate, type=dict, column=False),
    Number("certificate_met", "whether the accuracy is met", type=bool),
    Number("iterations", "sweeps of all stages", lambda s: s.iterations, type=int),
    Number("seconds", "the solver's time"),
    Number("warm_start", "the id of the solve that it started from", type=str),
    Number("error_code", "why there is no result", type=str),
    Number("error_message", "the same in words", type=str),
    Number("dimension", "dimension of space", lambda s: s.dimension, type=int, otherwise=lambda _: 3),
    Number("phase", "phase", lambda s: s.phase, type=str, otherwise=lambda _: "normal"),
    Number("spectra", "whether it has spectra", lambda s: s.spectra, type=bool, otherwise=lambda _: True),
    Number(
        "mu_over_EF",
        "chemical potential",
        lambda s: [mu * s.T_over_TF for mu in s.thermal.mus],
        "mu/E_F",
        unit=ENERGY,
        fixed_in="fermi",
        each_spin="mu_{}_over_EF",
        otherwise=lambda result: [mu * result["T_over_TF"] for mu in result["beta_mu"]],
    ),
    Number("solver_version", "the version of the solver that the solve's id stands for", type=str),
    Number("trust", "where each particle's spectra can be trusted", lambda s: s.trust, type=dict, column=False),
    Number(
        "beta_eb",
        "binding energy",
        _planar(lambda s: binding_energy(s.thermal.inv_a)),
        "beta E_b",
        "E_{b}/{E}",
        ENERGY,
        "thermal",
    ),
    Number("ln_kFa", "coupling", _planar(lambda s: math.log(s.k_F / s.thermal.inv_a)), "ln(k_F a)", "ln(k_{F}a)"),
    Number(
        "scale_anomaly_over_nEF",
        "scale anomaly",
        _planar(lambda s: s.contact / (2 * math.pi) / (s.density * s.k_F**2)),  # P - E = C/(4 pi m)
        "(P - E)/(n E_F)",
        "(P \N{MINUS SIGN} E)/n{E}",
        ENERGY,
        "fermi",
    ),
    Number("theory_warning", "where the real gas is known to differ from the theory", type=str),
    Number("kind", "uniform, cloud or quench", lambda s: s.kind, type=str, otherwise=lambda _: "uniform"),
)
NUMBERS = {it.name: it for it in _NUMBERS}
COLUMNS = {column: it for it in _NUMBERS for column in it.columns}


def summary(solution: Any) -> Result:
    found = ((it, it.of(solution)) for it in NUMBERS.values() if it.of)
    return {
        it.name: [it.type(each) for each in value] if it.each_spin else it.type(copy.deepcopy(value))
        for it, value in found
        if value is not None
    }


def completed(result: Result) -> Result:
    """A stored result, with the numbers that its release did not yet write."""
    return result | {name: it.otherwise(result) for name, it in NUMBERS.items() if it.otherwise and name not in result}


def lacks(result: Mapping[str, Any], needs: Mapping[str, Any]) -> dict[str, Any]:
    """What a result has in place of each need that it does not meet. A part that is there counts as true."""
    has = {name: bool(result.get(name)) if isinstance(it, bool) else result.get(name) for name, it in needs.items()}
    return {name: value for name, value in has.items() if value != needs[name]}


def as_row(known: Mapping[str, Any], error: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """A value or None for each of COLUMNS, from what is `known` by the names of NUMBERS and from a solve's error."""
    error = error or {}
    values = {**error, **known, "error_code": error.get("code"), "error_message": error.get("message")}
    values["certificate_met"] = known.get("certificate", {}).get("met")
    values["theory_warning"] = " ".join(known.get("certificate", {}).get("warnings", [])) or None
    row: dict[str, Any] = {}
    for name, it in NUMBERS.items():
        value = values.get(name)
        row.update(zip(it.columns, value if isinstance(value, list | tuple) else (value, value), strict=False))
    return row
