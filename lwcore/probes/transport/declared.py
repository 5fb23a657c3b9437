"""The numbers of a result's `transport`, with their labels and units. This module loads no numerical library."""

from lwcore.model.units import DENSITY, ENERGY, ONE, Unit

VISCOSITY = DENSITY
CONTACT_SLOPE, CONTACT_CORRELATION = Unit(momentum=3), Unit(momentum=3, energy=-1)
SPIN_CONDUCTIVITY = Unit(density=1, momentum=-2)
THERMAL_CONDUCTIVITY = Unit(density=1, momentum=-2, time=-1)

PARTS = {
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
