"""The numbers that results of every kind share."""

import math
from collections.abc import Callable
from typing import Any

from lwcore.declared.number import Number, in_lab
from lwcore.model.gas import binding_energy
from lwcore.model.units import CONTACT, DENSITY, DENSITY_OF_STATES, ENERGY, MOMENTUM


def _planar(of: Callable[[Any], float]) -> Callable[[Any], float | None]:
    """A number that only two dimensions have."""
    return lambda solution: of(solution) if solution.dimension == 2 else None


# In the order of the table's columns, which programs may rely on: a new number goes last.
COMMON_NUMBERS = (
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
    Number(
        "entropy_per_particle",
        "entropy",
        lambda s: s.thermodynamics.entropy / s.density,
        "S/N",
        "S/N",
        counted_in="k_B",
    ),
    Number("Tc_over_TF", "critical temperature", lambda s: s.Tc_over_TF, "T_c/T_F", "T_{c}/T_{F}"),
    Number("beta_mu_c", "critical mu/T of a gas that is refused as superfluid"),
    Number("certificate", "how far to trust it", lambda s: s.certificate, type=dict, column=False),
    Number("certificate_met", "whether the accuracy is met", type=bool),
    Number("iterations", "sweeps of all stages", lambda s: s.iterations, type=int),
    Number("seconds", "the solver's time", counted_in="s"),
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
    in_lab("T_nK", "temperature", "nK", "T (nK)", "T (nK)", column=False),
    in_lab("TF_nK", "Fermi temperature", "nK", "T_F (nK)", "T_{F} (nK)"),
    in_lab("EF_kHz", "Fermi energy", "kHz", "E_F/h (kHz)", "E_{F}/h (kHz)"),
    in_lab("kF_per_um", "Fermi momentum", "1/um", "k_F (1/um)", "k_{F} (1/μm)"),
    in_lab("a_a0", "scattering length", "a0", "a (a0)", "a (a_{0})"),
    in_lab("Eb_kHz", "binding energy", "kHz", "E_b/h (kHz)"),
    in_lab("mu_kHz", "chemical potential", "kHz", "mu/h (kHz)", "μ{spin}/h (kHz)", each_spin="lab_mu_{}_kHz"),
    in_lab("n_per_um3", "density of both spins", "1/um^3", "n, both spins (1/um^3)", "n (μm^{\N{MINUS SIGN}3})"),
    in_lab("n_per_um2", "density of both spins", "1/um^2", "n, both spins (1/um^2)", "n (μm^{\N{MINUS SIGN}2})"),
    in_lab("contact_per_um4", "contact", "1/um^4", "C (1/um^4)"),
    in_lab("conversion", "how lab units were converted", "", "conversion", type=str, column=False),
)
