"""What the function of a quantity reads of a solution."""

from typing import Protocol

from lwcore.model.settings import Theory
from lwcore.phases.normal.imaginary.theories import State
from lwcore.phases.normal.real.propagator import Propagator


class Solved(Protocol):
    @property
    def thermal(self) -> State: ...
    @property
    def propagators(self) -> list[Propagator]: ...
    @property
    def theory(self) -> Theory: ...
    @property
    def least_quasiparticle(self) -> tuple[float, float] | None: ...
    @property
    def densities(self) -> tuple[float, float]: ...


def species(spin: str) -> int:
    """The index of a spin in a list that holds one entry for a balanced gas, and two otherwise."""
    return 0 if spin == "up" else -1


def particle(solution: Solved, spin: str | None) -> Propagator:
    """The fermions of a spin; without one, the pairs."""
    return solution.propagators[-1] if spin is None else solution.propagators[:-1][species(spin)]
