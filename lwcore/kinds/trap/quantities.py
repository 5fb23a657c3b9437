"""All that can be evaluated on a cloud. docs/trap.md defines each."""

from dataclasses import replace
from typing import Protocol

import numpy as np

from lwcore.declared.axes import OMEGA, SPIN, P
from lwcore.declared.quantity import Quantity
from lwcore.kinds.trap import momentum
from lwcore.kinds.trap.declared import RADIUS
from lwcore.kinds.trap.line import Line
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


def _density(name: str, label: str, symbol: str, integrated: int, **needs: int) -> Quantity:
    def function(cloud: Summed, r: Floats, spin: str) -> Floats:
        return cloud.profile.density(r * cloud.k_F, SPINS.index(spin), integrated) / cloud.k_F**integrated

    return Quantity(name, label, symbol, function, (RADIUS,), (SPIN,), Unit(density=1, radius=integrated), needs)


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
    _density("density", "density of one spin", "n(r)", 0),
    _density("column_density", "density of one spin, integrated along the line of sight", "n_{col}(r)", 1),
    _density("axial_density", "density of one spin, integrated over two axes", "n_{ax}(r)", 2, dimension=3),
    Quantity("occupation", "momentum distribution of one atom", "n(p)", _occupation, (P,), (SPIN,), Unit(density=-1)),
    _RF,
    replace(_RF, name="rf_per_atom"),  # the name under which a uniform gas has it
)
