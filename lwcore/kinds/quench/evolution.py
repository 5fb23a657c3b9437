"""A solved quench: its numbers, and its quantities. Times count in 1/T of the ideal gas."""

import copy
from dataclasses import asdict, dataclass, fields
from typing import Any, ClassVar, Self

import numpy as np

from lwcore.declared.axes import SPIN, P, T
from lwcore.declared.methods import QuenchMethods
from lwcore.declared.quantity import Quantity
from lwcore.kinds.quench import energy
from lwcore.kinds.quench.course import Course
from lwcore.kinds.quench.declared import PART
from lwcore.kinds.quench.protocol import Protocol
from lwcore.kinds.quench.table import Table
from lwcore.model.gas import Gas
from lwcore.model.units import CONTACT, ENERGY
from lwcore.numerics.arrays import Floats
from lwcore.outcome import Outcome

ROUNDING = 1e-5  # a time this far past the end is the end, as it was printed or converted
STORED_TIMES, STORED_MOMENTA = 257, 241
STORED_REACH = 6.0  # in units of sqrt(max(E_F, T))


@dataclass(frozen=True, eq=False, repr=False)
class Quench(Outcome, QuenchMethods):
    """`k_F` and `T_over_TF` are the ideal gas's. `equilibrium` holds the numbers of the state it is heading for."""

    dimension: ClassVar[int] = 3
    phase: ClassVar[str] = "normal"
    spectra: ClassVar[bool] = False

    protocol: Protocol
    course: Course  # internal
    equilibrium: dict[str, Any]
    certificate: dict[str, Any]
    iterations: int

    @property
    def gas(self) -> Gas:
        return Gas(self.protocol.beta_mu, self.protocol.inv_a)

    @property
    def t_max(self) -> float:
        return self.protocol.t_max

    @property
    def accuracy(self) -> str:
        return str(self.certificate["accuracy"])

    @property
    def density(self) -> float:
        return self.protocol.density

    @property
    def k_F(self) -> float:
        return self.protocol.k_F

    @property
    def T_over_TF(self) -> float:
        return self.k_F**-2

    def _numbers(self) -> dict[str, Any]:
        own = ("kind", "dimension", "phase", "spectra", "t_max", "density", "k_F", "T_over_TF", "iterations")
        beta_mu, inv_a = self.protocol.beta_mu, self.protocol.inv_a
        return {name: copy.deepcopy(getattr(self, name)) for name in (*own, "equilibrium", "certificate")} | {
            "beta_mu": [beta_mu, beta_mu],
            "mu_over_EF": [beta_mu * self.T_over_TF] * 2,
            "densities": [self.density / 2] * 2,
            "polarization": 0.0,
            "inv_a": inv_a,
            "inv_kFa": inv_a / self.k_F,
            "energy_over_nEF": self.protocol.energy / self.density * self.T_over_TF,
        }

    @property
    def stored_axes(self) -> dict[str, Floats]:
        reach = STORED_REACH * self.protocol.scale**0.5
        return {"t": np.linspace(0, self.t_max, STORED_TIMES), "p": np.linspace(0, reach, STORED_MOMENTA)}

    def _packed(self) -> tuple[dict[str, Floats], dict[str, Any]]:
        attrs = {name: getattr(self, name) for name in ("equilibrium", "certificate", "iterations")}
        tables = self.course._asdict().items()
        arrays = {f"{part}_{name}": it for part, table in tables for name, it in asdict(table).items()}
        return arrays, attrs | {"protocol": asdict(self.protocol)}

    @classmethod
    def _unpacked(cls, arrays: dict[str, Floats], attrs: dict[str, Any]) -> Self:
        record = (attrs[name] for name in ("equilibrium", "certificate", "iterations"))
        tables = (Table(*(arrays[f"{part}_{it.name}"] for it in fields(Table))) for part in Course._fields)
        return cls(Protocol(**attrs["protocol"]), Course(*tables), *record)


def _reached(quench: Quench, t: Floats) -> Floats:
    if (t > quench.t_max * (1 + ROUNDING)).any():
        raise ValueError(
            f"this quench ends at t = {quench.t_max:.6g}/T = {quench.t_max * quench.k_F**2:.6g}/E_F, and "
            f"t = {t.max():.6g}/T = {t.max() * quench.k_F**2:.6g}/E_F was asked for; solve it with a larger t_max"
        )
    return t


def _contact(quench: Quench, t: Floats) -> Floats:
    return quench.course.contact(quench.protocol, _reached(quench, t))


def _occupation(quench: Quench, p: Floats, t: Floats, spin: str) -> Floats:
    return quench.course.occupation(quench.protocol, p, _reached(quench, t))


def _kinetic_energy(quench: Quench, t: Floats) -> Floats:
    return energy.kinetic_energy(quench.protocol, _contact(quench, t)) / quench.density


def _interaction_energy(quench: Quench, t: Floats) -> Floats:
    return energy.interaction_energy(quench.protocol, _contact(quench, t)) / quench.density


QUANTITIES = (
    Quantity("contact", "contact", "C(t)", _contact, (T,), unit=CONTACT),
    Quantity("occupation", "momentum distribution", "n(p, t)", _occupation, (P, T), (SPIN,)),
    Quantity(
        "kinetic_energy",
        "kinetic energy per atom, without that of the tail C/p^4",
        "E_{kin}(t)/N",
        _kinetic_energy,
        (T,),
        unit=ENERGY,
    ),
    Quantity(
        "interaction_energy",
        "interaction energy per atom, with the kinetic energy of the tail C/p^4",
        "E_{int}(t)/N",
        _interaction_energy,
        (T,),
        unit=ENERGY,
    ),
)
Quench.offer((PART,), QUANTITIES)
