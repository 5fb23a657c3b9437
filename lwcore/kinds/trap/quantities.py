"""All that can be evaluated on a cloud. docs/trap.md defines each."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, Protocol

import numpy as np

from lwcore.declared.axes import OMEGA, SPIN, Option, P, RoundTrapWarning
from lwcore.declared.quantity import Quantity
from lwcore.kinds.trap import momentum
from lwcore.kinds.trap.declared import AXIS, LINE_OF_SIGHT, RADIUS
from lwcore.kinds.trap.line import Line
from lwcore.kinds.trap.orientation import MEAN, Scales, across, round_trap_remarks, stretch
from lwcore.kinds.trap.profile import Profile
from lwcore.model.gas import SPINS
from lwcore.model.units import PER_ENERGY, Unit
from lwcore.numerics.arrays import Floats
from lwcore.observables.pulses import pulsed, widened
from lwcore.observables.solved import species


class Summed(Protocol):
    @property
    def profile(self) -> Profile: ...
    @property
    def momenta(self) -> Floats: ...
    @property
    def lines(self) -> list[Line]: ...
    @property
    def k_F(self) -> float: ...
    @property
    def lab(self) -> Scales: ...


def _round(cloud: Summed, r: Floats, spin: str, integrated: int) -> Floats:
    return cloud.profile.density(r * cloud.k_F, SPINS.index(spin), integrated) / cloud.k_F**integrated


def _density(cloud: Summed, r: Floats, spin: str, axis: str) -> Floats:
    return _round(cloud, r / stretch(cloud.lab, axis), spin, 0)


def _column_density(cloud: Summed, r: Floats, spin: str, axis: str, line_of_sight: str) -> Floats:
    width, depth = across(cloud.lab, axis, line_of_sight)
    return _round(cloud, r / width, spin, 1) * depth


def _axial_density(cloud: Summed, r: Floats, spin: str, axis: str) -> Floats:
    length = stretch(cloud.lab, axis)  # the three stretches have the product 1
    return _round(cloud, r / length, spin, 2) / length


def _remarks(cloud: Summed, options: Mapping[str, Any]) -> list[str]:
    is_oriented = any(options.get(it.name, MEAN) != MEAN for it in (AXIS, LINE_OF_SIGHT))
    return [] if is_oriented else round_trap_remarks(cloud.lab)


def _profile(
    name: str, label: str, symbol: str, function: Callable[..., Floats], integrated: int, *more: Option, **needs: int
) -> Quantity:
    options, unit = (SPIN, AXIS, *more), Unit(density=1, radius=integrated)
    return Quantity(
        name, label, symbol, function, (RADIUS,), options, unit, needs, remarks=_remarks, warns=RoundTrapWarning
    )


def _occupation(cloud: Summed, p: Floats, spin: str) -> Floats:
    return momentum.at(cloud.momenta[species(spin)], p)


def _ejection(cloud: Summed, omega: Floats, spin: str) -> Floats:
    return cloud.lines[species(spin)].at(omega)


def _ejection_over_cells(cloud: Summed, edges: Floats, spin: str) -> Floats:
    return cloud.lines[species(spin)].between(edges) / np.diff(edges)


_SHARP = Quantity(
    "rf_ejection",
    "rf ejection spectrum of one atom",
    "I(ω)",
    _ejection,
    (OMEGA,),
    (SPIN,),
    PER_ENERGY,
    {"spectra": True},
    over_cells=_ejection_over_cells,
)
_RF = pulsed(widened(_SHARP))
QUANTITIES = (
    _profile("density", "density of one spin", "n(r)", _density, 0),
    _profile(
        "column_density",
        "density of one spin, integrated along the line of sight",
        "n_{col}(r)",
        _column_density,
        1,
        LINE_OF_SIGHT,
    ),
    _profile(
        "axial_density", "density of one spin, integrated over two axes", "n_{ax}(r)", _axial_density, 2, dimension=3
    ),
    Quantity("occupation", "momentum distribution of one atom", "n(p)", _occupation, (P,), (SPIN,), Unit(density=-1)),
    _RF,
    replace(_RF, name="rf_per_atom"),  # the name under which a uniform gas has it
)
