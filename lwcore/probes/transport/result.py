"""The transport of one gas: its curves, the numbers that follow from their dc values, and its stored form."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from lwcore.numerics.arrays import Floats
from lwcore.probes.transport.channels import CONTACT, MASS, NAMES, SHEAR, SPIN, THERMAL
from lwcore.probes.transport.curve import Curve, Tail
from lwcore.probes.transport.declared import RESPONSE_OMEGA
from lwcore.probes.transport.statics import Statics
from lwcore.space import THREE

STORED_PER_DECADE = 20
HIGHEST_STORED = 1e3
CAUTION, NEGLIGIBLE = 30.0, 0.02  # an unresolved zeta may be this many times its estimate, and yet not damp the sound


@dataclass(frozen=True, eq=False)
class Transport:
    curves: dict[str, Curve]
    dc_errors: dict[str, float]  # relative; one if nothing is known
    contact_resolved_above: float  # zero if the dc value is resolved too
    statics: Statics

    @property
    def bulk_factor(self) -> float:
        """The bulk viscosity is this times the contact correlation."""
        return self.statics.inv_a**2 / (18 * np.pi)

    @property
    def unresolved(self) -> str:
        return (
            "The dc bulk viscosity is not determined to 10%: the contact correlation is resolved only above "
            f"omega = {self.contact_resolved_above:.2g} T. Below that it has the right weight, but an assumed shape."
        )

    @property
    def stored_omega(self) -> Floats:
        lowest = np.floor(np.log10(min(curve.omega[0] for curve in self.curves.values())))
        count = round(STORED_PER_DECADE * (np.log10(HIGHEST_STORED) - lowest)) + 1
        return np.append(0, np.geomspace(10**lowest, HIGHEST_STORED, count))

    @property
    def stored_axes(self) -> dict[str, Floats]:
        return {RESPONSE_OMEGA.stored: self.stored_omega}

    def summary(self) -> dict[str, Any]:
        """By the names of declared.py. What hangs on an unresolved dc value of the contact is None."""
        statics, n = self.statics, self.statics.density
        contact, spin, kappa, eta = (self.curves[name].dc for name in (CONTACT, SPIN, THERMAL, SHEAR))
        zeta, resolved = self.bulk_factor * contact, self.contact_resolved_above == 0
        fermi_energy, c_P = THREE.fermi_momentum(n) ** 2, statics.heat_capacity * statics.heat_capacity_ratio
        sound = (4 * eta / 3 + zeta) / (MASS * n) + kappa / n * (1 / statics.heat_capacity - 1 / c_P)
        sound_known = resolved or CAUTION * zeta / (MASS * n) < NEGLIGIBLE * sound
        zeta_known = resolved or statics.inv_a == 0
        return {
            "shear_viscosity": eta,
            "bulk_viscosity": zeta if zeta_known else None,
            "contact_correlation": contact if resolved else None,
            "spin_conductivity": spin,
            "thermal_conductivity": kappa,
            "eta_over_s": eta / statics.entropy,
            "eta_over_n": eta / n,
            "zeta_over_n": zeta / n if zeta_known else None,
            "zeta_kFa2_over_n": contact * fermi_energy / (18 * np.pi * n) if resolved else None,
            "kappa_m_over_n": kappa * MASS / n,
            "spin_drag_over_EF": n / (MASS * spin * fermi_energy),
            "spin_diffusivity_times_m": MASS * spin / statics.spin_susceptibility,
            "sound_diffusivity_times_m": MASS * sound if sound_known else None,
            "thermal_diffusivity_times_m": MASS * kappa / (n * c_P),
            "prandtl_number": c_P * eta / (MASS * kappa),
            "shear_viscosity_error": self.dc_errors[SHEAR],
            "contact_correlation_error": self.dc_errors[CONTACT],
            "spin_conductivity_error": self.dc_errors[SPIN],
            "thermal_conductivity_error": self.dc_errors[THERMAL],
            "contact_resolved_above": self.contact_resolved_above,
        }

    def state(self) -> tuple[dict[str, Floats], dict[str, Any]]:
        """These names are part of the stored format."""
        arrays = {f"transport_{name}": np.array([it.omega, it.values]) for name, it in self.curves.items()}
        curves = {name: {"dc": it.dc, "tail": it.tail._asdict()} for name, it in self.curves.items()}
        return arrays, {
            "curves": curves,
            "dc_errors": self.dc_errors,
            "contact_resolved_above": self.contact_resolved_above,
            "statics": asdict(self.statics),
        }

    @classmethod
    def from_state(cls, arrays: dict[str, Floats], attrs: dict[str, Any]) -> "Transport":
        def curve(name: str) -> Curve:
            (omega, values), own = np.array(arrays[f"transport_{name}"], float), attrs["curves"][name]
            return Curve(omega, values, own["dc"], Tail(**own["tail"]))

        curves, statics = {name: curve(name) for name in NAMES}, Statics(**attrs["statics"])
        return cls(curves, dict(attrs["dc_errors"]), attrs["contact_resolved_above"], statics)
