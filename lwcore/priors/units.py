"""From the solve's thermal units to those of the user's data."""

import math
from dataclasses import dataclass

from lwcore.declared.channel import Channel, Form
from lwcore.priors.request import PriorRequest
from lwcore.solution import Solution

SAME_UNIT = 1e-2  # a beta that was typed with three digits still means E_F/T
MAX_TEMPERATURE_RATIO = 1e3  # of the data's and the solve's; past it, a unit is wrong
FAR_TEMPERATURE_RATIO = 3.0  # a prior from four times the temperature was worse than a flat one
BENT_BAND = 0.1  # the share by which a lattice's band may fall short of the parabola at k_F


@dataclass(frozen=True)
class Units:
    """The solve's T and sqrt(2mT), as numbers in the user's units, and the data's 1/T."""

    energy: float
    momentum: float
    beta: float
    k_F: float  # in sqrt(2mT)
    dimension: int
    is_matched: bool  # False if only `beta` was given, which says nothing of volumes

    @property
    def fermi_energy(self) -> float:
        return self.energy * self.k_F**2

    @property
    def fermi_momentum(self) -> float:
        return self.momentum * self.k_F

    @property
    def relative_beta(self) -> float:
        """The data's 1/T in thermal units."""
        ratio = self.beta * self.energy
        return 1.0 if math.isclose(ratio, 1, rel_tol=1e-12) else ratio

    def factor(self, channel: Channel, form: Form) -> float:
        """What takes the form's values to these units."""
        if channel.volume_power and not self.is_matched:  # G(tau) keeps its thermal value
            return self.beta ** (1 + channel.forms["fermionic"].energy_power - form.energy_power)
        momenta = channel.momentum_power - self.dimension * channel.volume_power
        return self.energy**form.energy_power * self.momentum**momenta

    def __str__(self) -> str:
        if not self.is_matched:
            return (
                "omega (from the chemical potential), broadening and the model are in the energy unit in which "
                "1/T = beta; p is in sqrt(2mT); with the kernel, the model gives -G(tau) of the solve at tau/beta"
            )
        return (
            "omega (from the chemical potential), broadening, tau, p, volumes and the model are in the units in which "
            f"E_F = {self.fermi_energy:.10g} and k_F = {self.fermi_momentum:.10g}; beta is that of the data"
        )


def units_of(request: PriorRequest, solution: Solution) -> Units:
    k_F, dimension = solution.k_F, solution.dimension
    if not request.names_units:
        beta = request.beta or 1.0
        return Units(1 / beta, 1.0, beta, k_F, dimension, is_matched=False)
    if request.hopping and request.filling:
        # The gas of the lattice's density, with the mass at the bottom of its band: 1/2m = hopping spacing^2.
        spacing = request.spacing or 1.0
        fermi_momentum = k_F * (request.filling / solution.density) ** (1 / dimension) / spacing
        fermi_energy = request.hopping * (fermi_momentum * spacing) ** 2
    elif request.units == "thermal":
        fermi_energy, fermi_momentum = k_F**2, k_F
    else:
        fermi_energy, fermi_momentum = request.fermi_energy or 1.0, request.fermi_momentum or 1.0
    energy = fermi_energy / k_F**2
    units = Units(energy, fermi_momentum / k_F, request.beta or 1 / energy, k_F, dimension, is_matched=True)
    if not 1 / MAX_TEMPERATURE_RATIO <= units.relative_beta <= MAX_TEMPERATURE_RATIO:
        raise ValueError(f"beta: {_temperatures(units)}; beta must be in the inverse of the unit of E_F")
    return units


def _temperatures(units: Units) -> str:
    data = 1 / (units.beta * units.fermi_energy)
    return f"the data are at T/T_F = {data:.3g}, but the solve is at {units.k_F**-2:.3g}"


def mesh_factor(request: PriorRequest, units: Units) -> float:
    """What takes a mesh that names its unit to the data's unit. Raises ValueError where nothing tells."""
    name = request.omega_unit
    if name is None:
        return 1.0
    factor = {"E_F": units.fermi_energy, "T": 1 / units.beta, "t": request.hopping}.get(name)
    if factor is None:
        if request.units or not (request.beta or request.names_units):
            own = "E_F" if request.units == "fermi" else "T"
            raise ValueError(
                f"omega: the mesh is in {name!r}, but the prior would be in {own}; "
                "give fermi_energy, fermi_momentum and beta in the mesh's unit, or a lattice's hopping and filling"
            )
        return 1.0
    if name == "E_F" and not units.is_matched:
        if abs(factor - 1) > SAME_UNIT:
            raise ValueError(
                f"omega: the mesh is in E_F, but beta = {units.beta:g} makes this solve's E_F {factor:.4g}; "
                "ask for Fermi units (--units fermi)"
            )
        return 1.0
    return 1.0 if math.isclose(factor, 1, rel_tol=1e-12) else factor


def unit_warnings(request: PriorRequest, units: Units, channel: Channel) -> list[str]:
    warnings = []
    if channel.volume_power and not units.is_matched:
        warnings.append(
            f"the {request.channel} channel holds a volume, which stays in thermal units whatever beta is, "
            "so the model's size fits no data in other units; give fermi_energy and fermi_momentum "
            "(--units fermi for Fermi units), or a lattice's hopping and filling"
        )
    if not 1 / FAR_TEMPERATURE_RATIO <= units.relative_beta <= FAR_TEMPERATURE_RATIO:
        warnings.append(f"{_temperatures(units)}; a prior from so far away can be worse than a flat one")
    if request.hopping:
        phase = units.fermi_momentum * (request.spacing or 1.0)
        if (shortfall := 1 - (2 * math.sin(phase / 2) / phase) ** 2) > BENT_BAND:
            warnings.append(f"at this filling the lattice's band lies up to {shortfall:.0%} below the gas's at k_F")
    if (factor := mesh_factor(request, units)) != 1:
        warnings.append(f"the mesh is in {request.omega_unit}, so it was multiplied by {factor:.6g} to match the data")
    elif request.omega_unit not in (None, "E_F", "T", "t"):
        warnings.append(f"the mesh is in {request.omega_unit!r}, which is taken to be the data's unit of energy")
    return warnings
