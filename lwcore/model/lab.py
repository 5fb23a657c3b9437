"""A gas in a lab's numbers, and a result in them.

Every frequency here is an ordinary one: an energy in kHz is E/h, and a trap's frequency is omega/2 pi.
The constants are CODATA's, from scipy, which is loaded only when one is needed.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

from lwcore.model import limits
from lwcore.model.gas import GasAtDensity, binding_energy, with_lab
from lwcore.model.settings import one_of

MASSES = {"6Li": 6.0151228874, "40K": 39.96399817}  # in u, from the atomic mass evaluation AME2020
TRAP_AXES = ("x", "y", "z")
TRAP_FREQUENCIES = tuple(f"trap_{axis}_Hz" for axis in TRAP_AXES)
# Exactly one of each is given; by dimension.
COUPLINGS = {3: ("a_a0", "inv_kFa"), 2: ("Eb_kHz", "inv_kFa")}
SIZES = {3: ("EF_kHz", "n_per_um3", "atom_number"), 2: ("EF_kHz", "n_per_um2", "atom_number")}
RANGES = {
    "T_nK": limits.Range(1e-3, 1e9),
    "mass_u": limits.Range(1e-4, 1e3),
    "a_a0": limits.Range(-1e12, 1e12),
    "Eb_kHz": limits.Range(1e-9, 1e9),
    "EF_kHz": limits.Range(1e-6, 1e6),
    "n_per_um3": limits.Range(1e-9, 1e6),
    "n_per_um2": limits.Range(1e-9, 1e6),
    "atom_number": limits.Range(100, 1e12),  # the local-density approximation needs many
    **dict.fromkeys(TRAP_FREQUENCIES, limits.Range(1e-2, 1e6)),
}
CONVERSION = (
    "m = {mass_u:.6g} u; E_F = h x {EF_kHz:.5g} kHz = k_B x {TF_nK:.5g} nK; k_F = {kF_per_um:.5g}/um; "
    "hbar/E_F = {fermi_time_us:.5g} us. kHz means E/h, not E/hbar"
)


def _constant(name: str) -> float:
    from scipy.constants import value

    return float(value(name))


def nK_per_kHz() -> float:
    return 1e12 / _constant("Boltzmann constant in Hz/K")


@dataclass(frozen=True)
class Lab:
    """All but the temperature: an atom, a coupling, and what sets E_F. Densities and atom numbers count both spins."""

    atom: str | None = None
    mass_u: float | None = None
    a_a0: float | None = None  # infinite at unitarity
    Eb_kHz: float | None = None
    inv_kFa: float | None = None
    EF_kHz: float | None = None
    n_per_um3: float | None = None
    n_per_um2: float | None = None
    atom_number: float | None = None
    trap_x_Hz: float | None = None
    trap_y_Hz: float | None = None
    trap_z_Hz: float | None = None
    polarization: float = 0.0
    dimension: int = 3

    def __post_init__(self) -> None:
        one_of("dimension", self.dimension, (3, 2))
        given = [it.name for it in fields(self) if getattr(self, it.name) is not None]
        for name in given:
            if name in RANGES and not (name == "a_a0" and self.a_a0 in (math.inf, -math.inf)):
                RANGES[name].check(name, getattr(self, name))
        for by_dimension in (COUPLINGS, SIZES, {3: ("atom", "mass_u"), 2: ("atom", "mass_u")}):
            own, other = by_dimension[self.dimension], by_dimension[5 - self.dimension]
            if foreign := [name for name in given if name in other and name not in own]:
                raise ValueError(f"{foreign[0]} needs dimension {5 - self.dimension}; give {' or '.join(own)}")
            if len(found := [name for name in own if name in given]) != 1:
                too_many = f", not {' and '.join(found)}" * bool(found)
                raise ValueError(f"a gas in lab units needs exactly one of {', '.join(own)}{too_many}")
        if self.atom is not None:
            one_of("atom", self.atom, tuple(MASSES))
        if self.a_a0 == 0:
            raise ValueError("a_a0 = 0 is the ideal gas; for unitarity, give inv_kFa = 0 in its place")
        wanted = TRAP_FREQUENCIES[: self.dimension]
        if [name for name in TRAP_FREQUENCIES if name in given] != list(wanted if self.atom_number else ()):
            raise ValueError(f"in {self.dimension} dimensions, atom_number and {', '.join(wanted)} go together")

    @classmethod
    def of(cls, request: Mapping[str, Any]) -> "Lab":
        return cls(**{it.name: request[it.name] for it in fields(cls) if it.name in request})

    @property
    def mass(self) -> float:
        """In u."""
        return self.mass_u or MASSES[str(self.atom)]

    @cached_property
    def _recoil(self) -> float:
        """hbar^2 k^2/2m in kHz, at k = 1/um."""
        mass = self.mass * _constant("atomic mass constant")
        return _constant("Planck constant") * 1e9 / (8 * math.pi**2 * mass)

    @property
    def _trap(self) -> list[float]:
        """In kHz."""
        return [getattr(self, name) / 1e3 for name in TRAP_FREQUENCIES if getattr(self, name)]

    @property
    def fermi_energy(self) -> float:
        """In kHz. Of a trap, nu (3N)^(1/3), or nu N^(1/2) in two dimensions, with the geometric mean nu."""
        if self.atom_number:
            return (math.factorial(self.dimension) / 2 * self.atom_number * math.prod(self._trap)) ** (
                1 / self.dimension
            )
        if self.n_per_um3:
            return self._recoil * (3 * math.pi**2 * self.n_per_um3) ** (2 / 3)
        return self.EF_kHz or self._recoil * 2 * math.pi * (self.n_per_um2 or 0)

    @property
    def fermi_momentum(self) -> float:
        """In 1/um."""
        return math.sqrt(self.fermi_energy / self._recoil)

    @property
    def fermi_temperature(self) -> float:
        """In nK."""
        return self.fermi_energy * nK_per_kHz()

    @property
    def fermi_time(self) -> float:
        """hbar/E_F in microseconds."""
        return 1e3 / (2 * math.pi * self.fermi_energy)

    @property
    def coupling(self) -> float:
        """1/(k_F a)."""
        if self.a_a0:
            return 1 / (self.fermi_momentum * self.a_a0 * 1e6 * _constant("Bohr radius")) + 0.0
        return math.sqrt(self.Eb_kHz / (2 * self.fermi_energy)) if self.Eb_kHz else self.inv_kFa or 0.0

    def gas(self, T_nK: float) -> GasAtDensity:
        T_over_TF = RANGES["T_nK"].check("T_nK", T_nK) / self.fermi_temperature
        try:
            return with_lab(
                GasAtDensity(T_over_TF, self.coupling, self.polarization, self.dimension), self.scales(T_nK)
            )
        except ValueError as error:
            scales = f"T_F = {self.fermi_temperature:.4g} nK and k_F = {self.fermi_momentum:.4g}/um"
            raise ValueError(f"these lab numbers give {scales}, and {error}") from None

    def scales(self, T_nK: float) -> dict[str, Any]:
        """The gas in the lab's units, and the size in them of each thermal unit."""
        T_kHz, k_F, d = T_nK / nK_per_kHz(), self.fermi_momentum, self.dimension
        found = {
            "mass_u": self.mass,
            "T_nK": T_nK,
            "TF_nK": self.fermi_temperature,
            "EF_kHz": self.fermi_energy,
            "kF_per_um": k_F,
            "fermi_time_us": self.fermi_time,
            "T_kHz": T_kHz,
            "kT_per_um": math.sqrt(T_kHz / self._recoil),
            "thermal_time_us": self.fermi_time * self.fermi_energy / T_kHz,
        }
        if self.coupling and d == 3:
            found["a_a0"] = 1 / (k_F * self.coupling * 1e6 * _constant("Bohr radius"))
        if self.coupling > 0:
            found["Eb_kHz"] = binding_energy(self.coupling) * self.fermi_energy
        if self.atom_number:  # R_F = sqrt(2 E_F/m)/omega = 2 E_F/(hbar omega k_F)
            radii = [2 * self.fermi_energy / (frequency * k_F) for frequency in self._trap]
            return found | {"radii_um": radii, "radius_um": math.prod(radii) ** (1 / d)}
        return found

    def numbers(self, T_nK: float, result: Mapping[str, Any]) -> dict[str, Any]:
        """The `lab` of a result."""
        return lab_numbers(self.scales(T_nK), {"dimension": self.dimension, **result})


def lab_numbers(scales: Mapping[str, Any], result: Mapping[str, Any]) -> dict[str, Any]:
    found, d = dict(scales), result["dimension"]
    found["mu_kHz"] = [mu * found["T_kHz"] for mu in result["beta_mu"]]
    if "density" in result:
        found[f"n_per_um{d}"] = result["density"] * found["kT_per_um"] ** d
    if "contact" in result:
        found["contact_per_um4"] = result["contact"] * found["kT_per_um"] ** 4
    if result.get("gap"):
        found["gap_kHz"] = result["gap"] * found["T_kHz"]
    return found | {"conversion": CONVERSION.format(**scales)}


def gas_in_lab(T_nK: float, **others: Any) -> GasAtDensity:
    return Lab(**others).gas(T_nK)
