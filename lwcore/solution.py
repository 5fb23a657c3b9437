"""A solved gas: its numbers, and a method for each entry of `quantities.py`. Units: hbar = k_B = T = 2m = 1."""

from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any, ClassVar

from numpy.typing import ArrayLike

from lwcore.declared.axes import RESPONSE_OMEGA, SPIN
from lwcore.declared.outcome import Outcome
from lwcore.model.gas import Gas, polarization_of
from lwcore.model.settings import Theory
from lwcore.numerics.arrays import Floats
from lwcore.observables import windows
from lwcore.observables.quantities import QUANTITIES, SPECTRA, require
from lwcore.observables.tables import Tables, tabulate
from lwcore.phases import packing
from lwcore.phases.normal.imaginary.theories import State
from lwcore.phases.normal.imaginary.thermodynamics import Thermodynamics
from lwcore.phases.normal.real.propagator import Propagator
from lwcore.phases.notes import other_phase
from lwcore.phases.superfluid.modes import least_quasiparticle
from lwcore.phases.superfluid.real.propagator import Nambu
from lwcore.probes.transport.result import Transport
from lwcore.requests import results

RECORD = ("theory", "densities", "contact", "thouless", "certificate", "iterations", "warm_started", "Tc_over_TF")


@dataclass(frozen=True, eq=False)
class Solution(Outcome):
    """Functions of two axes return the shape (len(first), len(second)); a number counts as an axis of one."""

    kind: ClassVar[str] = "uniform"

    thermal: State = field(repr=False)  # internal: the imaginary-time solution
    propagators: list[Propagator] = field(repr=False)  # internal: the fermions, then the pairs; none without spectra
    theory: Theory
    densities: tuple[float, float]  # up, down
    contact: float
    thouless: float  # 1/G_pair(0, 0): negative in the normal phase, zero from T_c down
    thermodynamics: Thermodynamics
    certificate: dict[str, Any]
    iterations: int
    warm_started: bool
    Tc_over_TF: float | None
    transport: Transport | None = field(default=None, repr=False)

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
        """Of a superfluid with spectra: the energy and the momentum at the bottom of its Bogoliubov branch."""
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

    def summary(self) -> dict[str, Any]:
        """Every number of the result, fit for JSON."""
        return results.summary(self)

    # Quantities

    def cell_average(self, quantity: str, p: ArrayLike | None, edges: ArrayLike, spin: str = "up") -> Floats:
        """A spectrum averaged between each two `edges`, shape (p, cells); (cells,) for one that takes no momenta."""
        known = {name: it for name, it in QUANTITIES.items() if it.over_cells}
        if quantity not in known:
            raise ValueError(f"quantity must be one of {', '.join(known)}, not {quantity!r}")
        if (p is None) != (len(known[quantity].axes) == 1):
            raise ValueError(f"{quantity} {'needs' if p is None else 'takes no'} momenta p")
        arguments = {"p": p, "omega_edges": edges, "spin": spin if SPIN in known[quantity].options else None}
        return known[quantity].evaluate(self, {name: it for name, it in arguments.items() if it is not None}).values

    # Storage

    @property
    def stored_axes(self) -> dict[str, Floats]:
        return {RESPONSE_OMEGA.stored: self.transport.stored_omega} if self.transport else {}

    def tables(self) -> Tables:
        require("tables of spectra", SPECTRA, {"spectra": self.spectra})
        return tabulate(self.propagators)

    def state(self) -> tuple[packing.Arrays, dict[str, Any]]:
        """Real arrays and JSON values, from which `from_state` restores this solution exactly."""
        arrays, attrs = packing.pack(self.thermal, self.propagators)
        if self.transport:
            curves, attrs["transport"] = self.transport.state()
            arrays |= curves
        return arrays, attrs | {name: getattr(self, name) for name in RECORD} | {
            "thermodynamics": asdict(self.thermodynamics)
        }

    @classmethod
    def from_state(cls, arrays: packing.Arrays, attrs: dict[str, Any]) -> "Solution":
        thermal, propagators = packing.unpack(arrays, attrs)
        record: dict[str, Any] = {name: attrs[name] for name in RECORD}
        record["densities"] = tuple(record["densities"])
        if "transport" in attrs:
            record["transport"] = Transport.from_state(arrays, attrs["transport"])
        return cls(thermal, propagators, thermodynamics=Thermodynamics(**attrs["thermodynamics"]), **record)


Solution.offer(QUANTITIES.values())
