"""A solved gas: its numbers, and a method for each quantity. Units: hbar = k_B = T = 2m = 1."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any, Self

from numpy.typing import ArrayLike

from lwcore.declared import number, variables
from lwcore.declared.axes import SPIN
from lwcore.declared.methods import SolutionMethods
from lwcore.declared.numbers import COMMON_NUMBERS
from lwcore.declared.quantity import require
from lwcore.declared.scale import Units
from lwcore.model.gas import Gas, polarization_of
from lwcore.model.settings import Theory
from lwcore.numerics.arrays import Floats
from lwcore.observables import windows
from lwcore.observables.declared import PART
from lwcore.observables.quantities import QUANTITIES, SPECTRA
from lwcore.observables.tables import Tables, tabulate
from lwcore.outcome import Outcome
from lwcore.phases import packing
from lwcore.phases.coexistence import other_phase
from lwcore.phases.normal.imaginary.theories import State
from lwcore.phases.normal.imaginary.thermodynamics import Thermodynamics
from lwcore.phases.normal.real.propagator import Propagator
from lwcore.phases.superfluid.modes import least_quasiparticle
from lwcore.phases.superfluid.real.propagator import Nambu
from lwcore.probes import PROBES
from lwcore.probes.work import Finding

RECORD = ("theory", "densities", "contact", "thouless", "certificate", "iterations", "warm_started", "Tc_over_TF")


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Outcome, SolutionMethods):
    """Functions of two axes return the shape (len(first), len(second)); a number counts as an axis of one."""

    thermal: State  # internal: the imaginary-time solution
    propagators: list[Propagator]  # internal: the fermions, then the pairs; none without spectra
    theory: Theory
    densities: tuple[float, float]  # up, down
    contact: float
    thouless: float  # 1/G_pair(0, 0): negative in the normal phase, zero from T_c down
    thermodynamics: Thermodynamics
    certificate: dict[str, Any]
    iterations: int
    warm_started: bool
    Tc_over_TF: float | None
    findings: dict[str, Finding] = field(default_factory=dict)  # of the probes, by their names

    # Its kind, by the names of the request's fields, which the `needs` of a quantity are held against

    @property
    def dimension(self) -> int:
        return self.thermal.dimension

    @property
    def phase(self) -> str:
        return self.thermal.phase

    @property
    def spectra(self) -> bool:
        return bool(self.propagators)

    # Numbers

    @property
    def gas(self) -> Gas:
        return Gas.nearest(self.thermal.mus, self.thermal.inv_a, self.dimension)

    @property
    def gap(self) -> float:
        """The order parameter Delta; zero in the normal phase."""
        return self.thermal.order_parameter

    @property
    def other_phase(self) -> str | None:
        """The phase of a second solution at the same mu, if there is one."""
        return other_phase(self.thermal)

    @cached_property
    def least_quasiparticle(self) -> tuple[float, float] | None:
        """Of a superfluid with spectra: the energy and the momentum at the bottom of the majority's upper branch."""
        fermions = self.propagators[0] if self.spectra else None
        return least_quasiparticle(fermions, self.k_F) if isinstance(fermions, Nambu) else None

    @property
    def accuracy(self) -> str:
        return str(self.certificate["accuracy"])

    @property
    def density(self) -> float:
        return sum(self.densities)

    @property
    def k_F(self) -> float:
        return self.thermal.space.fermi_momentum(self.density)

    @property
    def T_over_TF(self) -> float:
        return self.k_F**-2

    @property
    def polarization(self) -> float:
        return polarization_of(self.densities)

    @property
    def trust(self) -> dict[str, dict[str, float]] | None:
        return windows.overview(self)

    def _numbers(self) -> dict[str, Any]:
        found = {name: it.summary() for name, it in self.findings.items()}
        return number.summary(self, (*COMMON_NUMBERS, *PART.numbers)) | found

    # Quantities

    def cell_average(
        self, quantity: str, p: ArrayLike | None, edges: ArrayLike, spin: str = "up", *, units: Units = "thermal"
    ) -> Floats:
        """A spectrum averaged between each two `edges`, shape (p, cells); (cells,) for one that takes no momenta."""
        known = {name: it for name, it in self.quantities.items() if it.over_cells}
        if quantity not in known:
            raise ValueError(f"quantity must be one of {', '.join(known)}, not {quantity!r}")
        if (p is None) != (len(known[quantity].axes) == 1):
            raise ValueError(f"{quantity} {'needs' if p is None else 'takes no'} momenta p")
        arguments = {"p": p, "omega_edges": edges, "spin": spin if SPIN in known[quantity].options else None}
        given = {name: it for name, it in arguments.items() if it is not None}
        return known[quantity].evaluate_in(units, self, given).values

    # Storage

    @property
    def stored_axes(self) -> dict[str, Floats]:
        return {name: points for it in self.findings.values() for name, points in it.stored_axes.items()}

    def tables(self) -> Tables:
        require("tables of spectra", SPECTRA, {"spectra": self.spectra})
        return tabulate(self.propagators)

    def variables(self) -> Iterator[variables.Variable]:
        if self.spectra:
            yield from variables.of_tables(self.tables(), self.quantities)
        yield from super().variables()

    def _packed(self) -> tuple[packing.Arrays, dict[str, Any]]:
        arrays, attrs = packing.pack(self.thermal, self.propagators)
        for name, finding in self.findings.items():
            own, attrs[name] = finding.state()
            arrays |= own
        record = {name: getattr(self, name) for name in RECORD}
        return arrays, attrs | record | {"thermodynamics": asdict(self.thermodynamics)}

    @classmethod
    def _unpacked(cls, arrays: packing.Arrays, attrs: dict[str, Any]) -> Self:
        thermal, propagators = packing.unpack(arrays, attrs)
        record: dict[str, Any] = {name: attrs[name] for name in RECORD}
        record["densities"] = tuple(record["densities"])
        record["findings"] = {it.name: it.work().restore(arrays, attrs[it.name]) for it in PROBES if it.name in attrs}
        return cls(thermal, propagators, thermodynamics=Thermodynamics(**attrs["thermodynamics"]), **record)


def _finding(name: str) -> property:
    return property(lambda solution: solution.findings.get(name))


Solution.offer(
    (PART, *(probe.part for probe in PROBES)),
    (*QUANTITIES, *(it for probe in PROBES for it in probe.work().quantities)),
)
for _probe in PROBES:
    if _probe.name not in Solution.quantities:
        setattr(Solution, _probe.name, _finding(_probe.name))
