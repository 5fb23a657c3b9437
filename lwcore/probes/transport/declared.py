"""The field, axis, numbers and pictures of transport. This module loads no numerical library."""

from dataclasses import replace
from typing import Any

from lwcore.declared.axes import OMEGA
from lwcore.declared.field import Field
from lwcore.declared.number import Number
from lwcore.declared.part import Curves, Part
from lwcore.model.limits import Range
from lwcore.model.units import DENSITY, ENERGY, ONE, Unit
from lwcore.probes.transport.cautions import CAUTIONS

VISCOSITY = DENSITY
CONTACT_SLOPE, CONTACT_CORRELATION = Unit(momentum=3), Unit(momentum=3, energy=-1)
SPIN_CONDUCTIVITY = Unit(density=1, momentum=-2)
THERMAL_CONDUCTIVITY = Unit(density=1, momentum=-2, time=-1)

RESPONSE_OMEGA = replace(OMEGA, allowed=Range(0, OMEGA.allowed.high), stored_as="transport_omega")

DC_VALUES = {
    "shear_viscosity": ("dc shear viscosity", VISCOSITY),
    "bulk_viscosity": ("dc bulk viscosity, if it is known to 10%", VISCOSITY),
    "contact_correlation": ("dc contact correlation, if it is known to 10%", CONTACT_CORRELATION),
    "spin_conductivity": ("dc spin conductivity", SPIN_CONDUCTIVITY),
    "thermal_conductivity": ("dc thermal conductivity", THERMAL_CONDUCTIVITY),
    "eta_over_s": ("shear viscosity over the entropy density, in hbar/k_B", ONE),
    "eta_over_n": ("shear viscosity over the density, in hbar", ONE),
    "zeta_over_n": ("bulk viscosity over the density, in hbar", ONE),
    "zeta_kFa2_over_n": ("the same times (k_F a)^2, which is finite at unitarity", ONE),
    "kappa_m_over_n": ("thermal conductivity in n hbar k_B/m", ONE),
    "spin_drag_over_EF": ("spin drag rate n/(m sigma_s), in E_F/hbar", ONE),
    "spin_diffusivity_times_m": ("spin diffusivity in hbar/m", ONE),
    "sound_diffusivity_times_m": ("sound diffusivity in hbar/m", ONE),
    "thermal_diffusivity_times_m": ("thermal diffusivity in hbar/m", ONE),
    "prandtl_number": ("Prandtl number", ONE),
    "shear_viscosity_error": ("relative error of the dc shear viscosity", ONE),
    "contact_correlation_error": ("that of the dc contact correlation and bulk viscosity; 1 if they are unknown", ONE),
    "spin_conductivity_error": ("relative error of the dc spin conductivity", ONE),
    "thermal_conductivity_error": ("relative error of the dc thermal conductivity", ONE),
    "contact_resolved_above": ("frequency below which the contact correlation has an assumed shape", ENERGY),
}
# Those on the page, with their symbols.
SHOWN = {
    "eta_over_s": "η/s",
    "zeta_over_n": "ζ/n",
    "spin_diffusivity_times_m": "m D_{s}",
    "sound_diffusivity_times_m": "m D_{sound}",
    "prandtl_number": "Pr",
}
COUNTED_IN = {
    "eta_over_s": "hbar/k_B",
    "kappa_m_over_n": "hbar k_B",
    "spin_drag_over_EF": "1/hbar",
    **dict.fromkeys(("eta_over_n", "zeta_over_n", "zeta_kFa2_over_n"), "hbar"),
    **dict.fromkeys((f"{it}_diffusivity_times_m" for it in ("spin", "sound", "thermal")), "hbar"),
}

FIELDS = (
    Field(
        "transport",
        bool,
        "method",
        "transport",
        "also the viscosities, and spin and heat conduction, of a balanced normal gas",
        default=False,
        if_asked=True,
    ),
)
NUMBERS = (
    Number("transport", "dc values, if they were asked for", type=dict, column=False),
    *(
        Number(
            f"dc_{key}" if label.startswith("dc ") else key,
            label,
            None,
            f"dc {key.replace('_', ' ')}" if label.startswith("dc ") else key,
            SHOWN.get(key, ""),
            unit,
            counted_in=COUNTED_IN.get(key, ""),
            at=("transport", key),
            asked_by="transport",
        )
        for key, (label, unit) in DC_VALUES.items()
    ),
)
OF_CONTACT = ("bulk_viscosity", "contact_correlation", "contact_amplitude", "contact_phase")
COEFFICIENTS = Curves(
    "transport",
    "Transport",
    ("shear_viscosity", "bulk_viscosity", "contact_correlation", "spin_conductivity", "thermal_conductivity"),
    "The bulk viscosity vanishes at unitarity. It and the contact correlation are drawn only where they are resolved.",
    logarithmic=True,
    resolved_above=dict.fromkeys(OF_CONTACT, ("transport", "contact_resolved_above")),
)


def _draw(view: Any, picture: str) -> Any:
    from lwcore.probes.transport.picture import draw

    return draw(view, picture)


PART = Part(
    "transport",
    FIELDS,
    NUMBERS,
    main_columns=("eta_over_s", "spin_diffusivity_times_m"),
    curves=(COEFFICIENTS,),
    pictures=("transport",),
    draw=_draw,
    cautions=CAUTIONS,
    place=4,
)
