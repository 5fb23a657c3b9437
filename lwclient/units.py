"""Thermal units (hbar = 2m = T = 1), which the server speaks, and Fermi units (hbar = 2m = k_F = E_F = 1)."""

from typing import Literal

from lwclient.errors import InvalidRequestError

Units = Literal["thermal", "fermi"]

# With hbar = 2m = 1, each quantity is a power of a momentum: its value in Fermi units is the thermal one / k_F^power.
_BY_POWER = {
    -3: ("pair_over_omega",),
    -2: ("tau", "spectral", "photoemission", "rf_injection", "green_matsubara"),
    -1: ("pair_spectral", "pair_keldysh", "pair_green_matsubara"),
    0: ("n", "occupation", "green_tau", "weight", "residue", "effective_mass"),
    1: ("p", "dos", "rf_ejection", "pair_self_energy", "pair_green_tau"),
    2: ("omega", "omega_edges", "width", "position", "energy", "self_energy", "pair_dos"),
}
POWERS = {name: power for power, names in _BY_POWER.items() for name in names}
FERMI_LABELS = {
    "p": "k_F",
    "omega": "E_F",
    "spectral": "1/E_F",
    "self_energy": "E_F",
    "pair_spectral": "E_F/k_F^3",
    "pair_self_energy": "k_F^3/E_F",
    "dos": "k_F^3/E_F",
    "pair_dos": "E_F",
}
DESCRIPTIONS = {
    "thermal": "hbar = k_B = T = 2m = 1; frequencies count from the chemical potential",
    "fermi": "hbar = k_B = k_F = E_F = 2m = 1; frequencies count from the chemical potential",
}


def check_units(units: str) -> None:
    if units not in DESCRIPTIONS:
        raise InvalidRequestError(f"units must be 'thermal' or 'fermi', not {units!r}")


def base_name(name: str) -> str:
    """The quantity of which a stored array is the real or the imaginary part."""
    return name.removesuffix("_re").removesuffix("_im")


def unit_of(name: str, units: Units, k_F: float) -> float:
    """The size in thermal units of one unit of this quantity."""
    check_units(units)
    if units == "thermal":
        return 1.0
    if base_name(name) not in POWERS:
        raise InvalidRequestError(f"{name!r} is not known in Fermi units; known are {', '.join(sorted(POWERS))}")
    return k_F ** POWERS[base_name(name)]
