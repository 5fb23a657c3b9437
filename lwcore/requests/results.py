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
from lwcore.model.units import DENSITY, DENSITY_OF_STATES, ENERGY, MOMENTUM, ONE, TIME, Unit
from lwcore.probes.susceptibilities.declared import PARTS as SUSCEPTIBILITIES
from lwcore.probes.susceptibilities.declared import SHOWN
from lwcore.probes.transport import declared as transport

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
    at: tuple[str, str] | None = None  # if it stands in a part of the result: that part, and its key there
    asked_by: str = ""  # a sweep's table has its column only if a point's request has this key

    @property
    def columns(self) -> list[str]:
        return [self.each_spin.format(spin) for spin in SPINS] if self.each_spin else [self.name] * self.column


def _planar(of: Callable[[Any], float]) -> Callable[[Any], float | None]:
    """A number that only two dimensions have."""
    return lambda solution: of(solution) if solution.dimension == 2 else None


def _in_lab(key: str, label: str, text: str = "", symbol: str = "", **others: Any) -> Number:
    return Number(f"lab_{key}", label, None, text, symbol, at=("lab", key), asked_by="T_nK", **others)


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
    Number("lab", "the result in lab units, if it was asked for in them", type=dict, column=False),
    _in_lab("T_nK", "temperature", "T (nK)", "T (nK)", column=False),
    _in_lab("TF_nK", "Fermi temperature", "T_F (nK)", "T_{F} (nK)"),
    _in_lab("EF_kHz", "Fermi energy", "E_F/h (kHz)", "E_{F}/h (kHz)"),
    _in_lab("kF_per_um", "Fermi momentum", "k_F (1/um)", "k_{F} (1/μm)"),
    _in_lab("a_a0", "scattering length", "a (a0)", "a (a_{0})"),
    _in_lab("Eb_kHz", "binding energy", "E_b/h (kHz)"),
    _in_lab("mu_kHz", "chemical potential", "mu/h (kHz)", "μ{spin}/h (kHz)", each_spin="lab_mu_{}_kHz"),
    _in_lab("n_per_um3", "density of both spins", "n, both spins (1/um^3)", "n (μm^{\N{MINUS SIGN}3})"),
    _in_lab("n_per_um2", "density of both spins", "n, both spins (1/um^2)", "n (μm^{\N{MINUS SIGN}2})"),
    _in_lab("contact_per_um4", "contact", "C (1/um^4)"),
    _in_lab("conversion", "how lab units were converted", "conversion", type=str, column=False),
    Number("susceptibilities", "those of a normal gas, if they were asked for", type=dict, column=False),
    *(
        Number(
            name,
            label,
            None,
            name,
            SHOWN.get(name, ""),
            unit,
            at=("susceptibilities", name),
            asked_by="susceptibilities",
        )
        for name, (label, unit) in SUSCEPTIBILITIES.items()
    ),
    Number("phase_found", "the phase, where the column `phase` says which was asked for", type=str, asked_by="phase"),
    Number("gap", "order parameter", lambda s: s.gap or None, "gap", "Δ/{E}", ENERGY, asked_by="phase"),
    Number(
        "gap_over_EF",
        "order parameter",
        lambda s: s.gap * s.T_over_TF or None,
        "gap/E_F",
        "",
        ENERGY,
        "fermi",
        asked_by="phase",
    ),
    Number(
        "least_quasiparticle_energy",
        "least energy of a quasiparticle",
        lambda s: s.least_quasiparticle and s.least_quasiparticle[0],
        "least quasiparticle energy",
        "E_{min}/{E}",
        ENERGY,
        asked_by="phase",
    ),
    Number(
        "least_quasiparticle_momentum",
        "its momentum",
        lambda s: s.least_quasiparticle and s.least_quasiparticle[1],
        "at the momentum",
        "p_{min}/{k}",
        MOMENTUM,
        asked_by="phase",
    ),
    _in_lab("gap_kHz", "order parameter", "gap/h (kHz)", "Δ/h (kHz)"),
    Number("other_phase", "that of a second solution at this mu", lambda s: s.other_phase, type=str, asked_by="phase"),
    *(
        Number(name, label, None, text, symbol, asked_by="trap")
        for name, label, text, symbol in (
            ("contact_over_NkF", "contact of the cloud", "C/(N k_F)", "C/Nk_{F}"),
            ("energy_over_NEF", "energy, with the trap's", "E/(N E_F)", "E/NE_{F}"),
            ("potential_energy_over_NEF", "the trap's energy", "V/(N E_F)", "V/NE_{F}"),
            ("central_T_over_TF", "local temperature at the centre", "central T/T_F", "T/T_{F}(0)"),
            ("core_radius", "radius of the superfluid core", "core radius/R_F", "r/R_{F}"),
        )
    ),
    _in_lab("radius_um", "mean Thomas-Fermi radius", "mean R_F (um)", "R_{F} (μm)"),
    _in_lab("radii_um", "Thomas-Fermi radii", "R_F by axis (um)", column=False),
    Number(
        "transport",
        "dc values, if they were asked for",
        lambda s: s.transport and s.transport.summary(),
        type=dict,
        column=False,
    ),
    *(
        Number(
            f"dc_{key}" if label.startswith("dc ") else key,
            label,
            None,
            f"dc {key.replace('_', ' ')}" if label.startswith("dc ") else key,
            transport.SHOWN.get(key, ""),
            unit,
            at=("transport", key),
            asked_by="transport",
        )
        for key, (label, unit) in transport.PARTS.items()
    ),
    Number("t_max", "end of the evolution", None, "t_max T", "t_{max} {E}", TIME, column=False),
    *(
        Number(
            f"final_{key}",
            f"{label} in equilibrium",
            None,
            f"final {text}",
            symbol,
            at=("equilibrium", key),
            asked_by="quench",
        )
        for key, label, text, symbol in (
            ("T_over_TF", "temperature", "T/T_F", "T_{∞}/T_{F}"),
            ("mu_over_EF", "chemical potential", "mu/E_F", "μ_{∞}/E_{F}"),
            ("contact_over_kF4", "contact", "C/k_F^4", "C_{∞}/k_{F}^{4}"),
        )
    ),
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
    if "kind" in result:
        return result
    return result | {name: it.otherwise(result) for name, it in NUMBERS.items() if it.otherwise and name not in result}


def by_name(result: Mapping[str, Any]) -> Result:
    """With the numbers that stand in its parts."""
    inner = {name: (result.get(it.at[0]) or {}).get(it.at[1]) for name, it in NUMBERS.items() if it.at}
    return {**result, **inner}


def lacks(result: Mapping[str, Any], needs: Mapping[str, Any]) -> dict[str, Any]:
    """What a result has in place of each need that it does not meet. A part that is there counts as true."""
    has = {name: bool(result.get(name)) if isinstance(it, bool) else result.get(name) for name, it in needs.items()}
    return {name: value for name, value in has.items() if value != needs[name]}


def as_row(known: Mapping[str, Any], error: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """A value or None for each of COLUMNS, from what is `known` by the names of NUMBERS and from a solve's error."""
    error = error or {}
    values = {**error, **by_name(known), "error_code": error.get("code"), "error_message": error.get("message")}
    values["phase_found"] = known.get("phase")
    values["certificate_met"] = known.get("certificate", {}).get("met")
    values["theory_warning"] = " ".join(known.get("certificate", {}).get("warnings", [])) or None
    row: dict[str, Any] = {}
    for name, it in NUMBERS.items():
        value = values.get(name)
        row.update(zip(it.columns, value if isinstance(value, list | tuple) else (value, value), strict=False))
    return row
