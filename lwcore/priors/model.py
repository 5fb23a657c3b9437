"""From a solution and a request to a prior in the units of the user's data."""

from importlib.metadata import version
from typing import Any

import numpy as np
from pydantic import ValidationError

from lwcore.declared.channel import Kernel
from lwcore.declared.outside import Outside
from lwcore.declared.quantity import require
from lwcore.numerics.arrays import Floats
from lwcore.observables.quantities import SPECTRA
from lwcore.priors import doubts
from lwcore.priors.channels import CHANNELS
from lwcore.priors.codes import CODES, Setting
from lwcore.priors.files import DefaultModel
from lwcore.priors.matsubara import instruction, outside_part
from lwcore.priors.mesh import Mesh, mesh_for
from lwcore.priors.omegamaxent import with_gaussian_ends, with_gaussian_top
from lwcore.priors.request import PriorRequest
from lwcore.priors.spectrum import Spectrum
from lwcore.priors.units import Units, unit_warnings, units_of
from lwcore.priors.window import Survey
from lwcore.solution import Solution

MAX_MOMENTUM = 50.0  # in sqrt(2mT): five times as far as the solver's own grid
MAX_BROADENING = 1e3  # in the solve's T
SMALLEST_FLOOR = 1e-100  # positive, and its square does not underflow
GAS_FIELDS = ("beta_mu", "inv_a", "T_over_TF", "inv_kFa", "polarization", "dimension", "beta_eb", "ln_kFa")


def default_model(solution: Solution, format: str = "json", **options: Any) -> DefaultModel:
    """A spectrum as the default model of a reconstruction code; docs/priors.md has the options. Raises ValueError.

    default_model(solution, "alps", p_over_kF=1, units="fermi", beta=6.245).save("model.dat")
    """
    plain = {
        name: np.asarray(value).tolist() if isinstance(value, np.ndarray | np.generic | list | tuple | range) else value
        for name, value in options.items()
    }
    try:
        request = PriorRequest(format=format, **plain)
    except ValidationError as error:
        faults = (": ".join([*map(str, fault["loc"][:1]), fault["msg"]]) for fault in error.errors())
        raise ValueError("; ".join(faults).replace("Value error, ", "")) from None
    return model_for(solution, request)


def model_for(solution: Solution, request: PriorRequest) -> DefaultModel:
    require("priors", SPECTRA, {"spectra": solution.spectra})
    channel, code = CHANNELS[request.channel], CODES[request.format]
    channel.require(solution)
    units = units_of(request, solution)
    if request.broadening > (limit := MAX_BROADENING * units.energy):
        raise ValueError(f"broadening must be from 0 to {limit:.4g}")
    spectrum = Spectrum(
        solution, channel, _kernel(request), _momentum(request, units), request.spin, units.relative_beta
    )
    mesh = mesh_for(request, units, spectrum)

    own, edges, sigma = mesh.omega / units.energy, mesh.edges / units.energy, request.broadening / units.energy
    averages = spectrum.broadened(edges, sigma)
    omega, values, warnings = _rows(request, mesh, edges, averages)
    form, is_alf = channel.forms[spectrum.kernel], request.format == "alf"
    factor, its_name = code.one_sided_factor if request.is_one_sided and code.one_sided_factor else code.factor
    values = values * units.factor(channel, form) * factor
    norm = float(values.sum() * (omega[-1] - mesh.low) / len(omega) if is_alf else np.trapezoid(values, omega))
    if request.is_one_sided:  # the checks see what the kernel makes of it
        own, edges, averages = _mirrored(own, edges, averages)

    survey = Survey.of(spectrum, cuts=(edges[0], edges[-1]))
    if channel.is_normalised:
        outside = float(np.clip(1 - averages @ np.diff(edges), 0, 1))
    else:
        outside = survey.lost(survey.beta / 2, edges[0], edges[-1])
    times = survey.supported_times(edges[0], edges[-1])
    tau_min, tau_max = (tau / survey.beta * units.beta for tau in times) if times else (None, None)

    setting = Setting(
        channel,
        spectrum.kernel,
        mesh.low,
        omega,
        values,
        mesh.even_cells,
        mesh.is_even,
        units.beta,
        norm,
        request.is_one_sided,
    )
    beyond = None
    if channel.matsubara and code.takes_matsubara and (spectrum.kernel == "bosonic") == channel.is_bosonic:
        beyond = outside_part(spectrum, survey, (edges[0], edges[-1]), request.time_slices, units)
    warnings += channel.warnings(solution) + doubts.about_spectrum(spectrum, survey)
    warnings += doubts.about_window(spectrum, survey, edges, outside, request.time_slices)
    warnings += doubts.about_floor(spectrum, survey, edges, np.maximum(request.floor * averages.max() - averages, 0))
    if not sigma:
        warnings += doubts.about_steps(spectrum, survey, own, averages * np.diff(edges), edges)
    warnings += unit_warnings(request, units, channel) + code.warnings(setting)
    if code.to_narrow_peaks and (peak := doubts.unresolved_peak(spectrum, own, averages, sigma)) is not None:
        warnings.append(
            f"the mesh does not resolve the peak at omega = {peak * units.energy:.3g}, and {request.format} "
            f"{code.to_narrow_peaks}; refine the mesh there, or give a broadening"
        )
    if not solution.certificate["met"]:
        warnings.append(f"the solve misses its asked accuracy: {solution.certificate['message']}")
    warnings += solution.certificate.get("warnings", [])

    provenance = _description(solution, request, units, spectrum) | {
        "quantity": its_name + form.formula,
        "omega": {"min": float(omega[0]), "max": float(omega[-1]), "points": len(omega)},
        "norm": norm,
        "weight_outside": outside,
        "tau_min": tau_min,
        "tau_max": tau_max,
        "matsubara": beyond,
        "warnings": warnings,
        "usage": " ".join([code.usage(setting), *_advice(request, spectrum, mesh, (tau_min, tau_max), beyond)]),
    }
    return DefaultModel(omega, values, provenance)


def _kernel(request: PriorRequest) -> Kernel:
    code = CODES[request.format]
    if not CHANNELS[request.channel].is_bosonic:
        return "fermionic"
    if request.kernel == "symmetric" or request.is_one_sided:
        return "bosonic"
    return request.kernel or (None if request.names_units else code.kernel_without_units) or code.kernels[0]


def _momentum(request: PriorRequest, units: Units) -> float | None:
    """In sqrt(2mT)."""
    if not CHANNELS[request.channel].has_momentum:
        return None
    name, unit = ("p_over_kF", units.k_F) if request.p is None else ("p", 1 / units.momentum)
    if (value := getattr(request, name)) * unit > MAX_MOMENTUM:
        raise ValueError(f"{name} must be from 0 to {MAX_MOMENTUM / unit:.4g} for this gas, not {value:g}")
    return value * unit


def _rows(request: PriorRequest, mesh: Mesh, edges: Floats, averages: Floats) -> tuple[Floats, Floats, list[str]]:
    """The frequencies, a model that is nowhere zero (even in a window that misses the spectrum), and warnings."""
    omega, peak = mesh.omega, averages.max() if averages.max() > SMALLEST_FLOOR else 1 / (edges[-1] - edges[0])
    floor = max(request.floor, SMALLEST_FLOOR) * peak
    averages = np.append(mesh.first_gain * averages[0], averages[1:])
    if request.format != "omegamaxent":
        return omega, np.maximum(averages, floor), []
    rows, values = (with_gaussian_top if request.is_one_sided else with_gaussian_ends)(omega, averages, floor)
    if np.trapezoid(values, rows) < (1 - doubts.MUCH) * np.trapezoid(averages, omega):
        return rows, values, ["the taper that OmegaMaxEnt needs at the ends of the window removes much weight there"]
    return rows, values, []


def _mirrored(omega: Floats, edges: Floats, averages: Floats) -> tuple[Floats, Floats, Floats]:
    """The rows, the cells and the averages of an even spectrum on both sides. A row at 0 stands for one cell."""
    shared = int(omega[0] == 0)
    return (
        np.append(-omega[::-1], omega[shared:]),
        np.append(-edges[:0:-1], edges[shared:]),
        np.append(averages[::-1], averages[shared:]),
    )


def _advice(
    request: PriorRequest, spectrum: Spectrum, mesh: Mesh, times: tuple[float | None, ...], beyond: Outside | None
) -> list[str]:
    """What holds for every code."""
    channel, (tau_min, tau_max) = spectrum.channel, times
    advice = [channel.advice] * bool(channel.advice)
    if mesh.first_gain > 1 + doubts.MUCH:
        advice.append(
            f"The first row also holds the weight below it, and so is {mesh.first_gain:.3g} times the spectrum."
        )
    if channel.is_bosonic and spectrum.kernel == "fermionic":
        advice.append(
            f"Give {channel.data}, not its Matsubara values, to the fermionic time kernel, "
            "and multiply the result by tanh(beta omega/2) to have A."
        )
    if not channel.is_normalised and tau_min is not None:
        advice.append(f"Fit only tau from {tau_min:.4g} to {tau_max:.4g}, which this window supports.")
    if beyond:
        advice.append(instruction(channel, beyond))
    elif not channel.is_normalised and not (channel.is_bosonic and spectrum.kernel == "fermionic"):
        advice.append("Give no Matsubara data: the weight outside the window adds to them at every frequency.")
    if request.names_units and request.beta is None:
        advice.append("No beta was given, so this is the solve's own; a code needs that of your data.")
    return advice


def _description(solution: Solution, request: PriorRequest, units: Units, spectrum: Spectrum) -> dict[str, Any]:
    result, p = solution.summary(), spectrum.p
    return {
        "gas": {name: result[name] for name in GAS_FIELDS if name in result},
        "lwspectra_version": version("lwspectra"),
        "format": request.format,
        "file_name": CODES[request.format].file_name,
        "channel": request.channel,
        "kernel": spectrum.kernel,
        "one_sided": request.is_one_sided,
        "p": None if p is None else _tidy(p * units.momentum),
        "p_over_kF": None if p is None else _tidy(p / units.k_F),
        "spin": request.spin if spectrum.channel.has_spin else None,
        "beta": units.beta,
        "fermi_energy": _tidy(units.fermi_energy) if units.is_matched else None,
        "fermi_momentum": _tidy(units.fermi_momentum) if units.is_matched else None,
        "broadening": request.broadening,
        "floor": request.floor,
        "time_slices": request.time_slices,
        "units": str(units),
    }


def _tidy(value: float) -> float:
    """Without the rounding of the way to thermal units and back."""
    return float(f"{value:.15g}")
