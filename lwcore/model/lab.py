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
from lwcore.model.confined_pair import confined_binding
from lwcore.model.feshbach import MIXTURES, scattering_length
from lwcore.model.gas import GasAtDensity, binding_energy, with_lab
from lwcore.model.settings import one_of

MASSES = {"6Li": 6.0151228874, "40K": 39.96399817}  # in u, from the atomic mass evaluation AME2020
TRAP_AXES = ("x", "y", "z")
TRAP_FREQUENCIES = tuple(f"trap_{axis}_Hz" for axis in TRAP_AXES)
# Exactly one of each is given; by dimension.
COUPLINGS = {3: ("B_G", "a_a0", "inv_kFa"), 2: ("B_G", "a_a0", "Eb_kHz", "inv_kFa")}
SIZES = {3: ("EF_kHz", "n_per_um3", "atom_number"), 2: ("EF_kHz", "n_per_um2", "atom_number")}
BOXES = {3: "volume_um3", 2: "area_um2"}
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
    **dict.fromkeys(BOXES.values(), limits.Range(1e-2, 1e12)),
    "B_G": limits.Range(0, 1e4),  # each mixture has its own, far narrower range
}
ROUND_OFF = 1e-10  # by which T/T_F may pass its range on the way through T_nK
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
    B_G: float | None = None  # with the atom and the mixture
    mixture: str | None = None
    volume_um3: float | None = None  # of a box, with the atom number
    area_um2: float | None = None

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
        for name, choices in (("atom", tuple(MASSES)), ("mixture", MIXTURES)):
            if name in given:
                one_of(name, getattr(self, name), choices)
        self._check_coupling()
        self._check_container(given)

    def _check_coupling(self) -> None:
        if self.B_G is not None and self.atom is None:
            raise ValueError(f"B_G needs the atom, {' or '.join(MASSES)}; with mass_u, give a_a0")
        if self.B_G is not None and self.mixture is None:
            raise ValueError(f"B_G needs the mixture, one of {', '.join(MIXTURES)}, counting from the lowest state")
        if self.length == 0:
            raise ValueError("a_a0 = 0 is the ideal gas; for unitarity, give inv_kFa = 0 in its place")
        if self.dimension == 2 and self.length and not self.trap_z_Hz:
            raise ValueError(
                f"{'a_a0' if self.a_a0 else 'B_G'} needs dimension 3, or else trap_z_Hz, the frequency that confines "
                "the gas to its plane; or give Eb_kHz or ln_kFa"
            )

    def _check_container(self, given: list[str]) -> None:
        """An atom number goes with a trap or with a box."""
        box, trap = BOXES[self.dimension], list(TRAP_FREQUENCIES[: self.dimension])
        if (foreign := BOXES[5 - self.dimension]) in given:
            raise ValueError(f"{foreign} needs dimension {5 - self.dimension}; give {box}")
        if [name for name in (*trap, box) if name in given] not in ((trap, [box]) if self.atom_number else ([],)):
            raise ValueError(
                f"in {self.dimension} dimensions, atom_number and {', '.join(trap)} go together; "
                f"or for a box, atom_number and {box}"
            )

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
        """In kHz, along the axes in which the atoms move."""
        return [getattr(self, name) / 1e3 for name in TRAP_FREQUENCIES[: self.dimension] if getattr(self, name)]

    @property
    def fermi_energy(self) -> float:
        """In kHz. Of a trap, nu (3N)^(1/3), or nu N^(1/2) in two dimensions, with the geometric mean nu."""
        d, atoms = self.dimension, self.atom_number or 0
        if self._trap:
            return (math.factorial(d) / 2 * atoms * math.prod(self._trap)) ** (1 / d)
        if self.EF_kHz:
            return self.EF_kHz
        density = self.n_per_um3 or self.n_per_um2 or atoms / getattr(self, BOXES[d])
        return self._recoil * (3 * math.pi**2 * density) ** (2 / 3) if d == 3 else self._recoil * 2 * math.pi * density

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
    def length(self) -> float | None:
        """The three-dimensional scattering length in Bohr radii, if it or the field was given."""
        return self.a_a0 if self.B_G is None else scattering_length(str(self.atom), str(self.mixture), self.B_G)

    @property
    def coupling(self) -> float:
        """1/(k_F a), with the length a of the gas's own dimension."""
        binding = self.Eb_kHz
        if self.length:
            length = self.length * 1e6 * _constant("Bohr radius")
            if self.dimension == 3:
                return 1 / (self.fermi_momentum * length) + 0.0
            spacing = (self.trap_z_Hz or 0) / 1e3
            binding = spacing * confined_binding(math.sqrt(2 * self._recoil / spacing) / length)
        return math.sqrt(binding / (2 * self.fermi_energy)) if binding else self.inv_kFa or 0.0

    def gas(self, T_nK: float | None = None, *, T_over_TF: float | None = None) -> GasAtDensity:
        """At a temperature that is given in either way."""
        if (T_nK is None) == (T_over_TF is None):
            raise ValueError("give exactly one of T_nK and T_over_TF")
        if T_over_TF is None:
            T_over_TF = (T_nK := RANGES["T_nK"].check("T_nK", T_nK)) / self.fermi_temperature
            if math.isclose(T_over_TF, nearest := limits.T_OVER_TF.clip(T_over_TF), rel_tol=ROUND_OFF):
                T_over_TF = nearest
        coupling = self.coupling
        try:
            gas = GasAtDensity(T_over_TF, coupling, self.polarization, self.dimension)
        except ValueError as error:
            scales = f"T_F = {self.fermi_temperature:.4g} nK and k_F = {self.fermi_momentum:.4g}/um"
            length = f"a = {self.length:.4g} a0, " if self.B_G else ""
            raise ValueError(f"these lab numbers give {length}{scales}, and {error}") from None
        return with_lab(gas, self.scales(T_nK or T_over_TF * self.fermi_temperature))

    def scales(self, T_nK: float) -> dict[str, Any]:
        """The gas in the lab's units, and the size in them of each thermal unit."""
        T_kHz, k_F, d = T_nK / nK_per_kHz(), self.fermi_momentum, self.dimension
        found: dict[str, Any] = {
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
        if self.length and math.isfinite(self.length) and (self.B_G or d == 2):
            found["a_a0"] = self.length
        if self.B_G:
            found |= {"B_G": self.B_G, "mixture": self.mixture}
        if self.trap_z_Hz and d == 2:
            found["trap_z_Hz"] = self.trap_z_Hz
        if size := getattr(self, BOXES[d]):
            found[BOXES[d]] = size
        if self.coupling > 0:
            found["Eb_kHz"] = binding_energy(self.coupling) * self.fermi_energy
        if self._trap:  # R_F = sqrt(2 E_F/m)/omega = 2 E_F/(hbar omega k_F)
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
