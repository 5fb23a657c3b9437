"""The numerical half of a probe."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from lwcore.declared.channel import Channel
from lwcore.declared.quantity import Quantity
from lwcore.model.certificate import Certificate
from lwcore.model.settings import Effort, Theory
from lwcore.numerics.arrays import Floats
from lwcore.phases.normal.imaginary.theories import State
from lwcore.phases.normal.imaginary.thermodynamics import Thermodynamics
from lwcore.phases.normal.real.propagator import Propagator


class Subject(NamedTuple):
    """The solved gas that is probed, and what was asked."""

    thermal: State
    propagators: list[Propagator]
    thermodynamics: Thermodynamics
    theory: Theory
    options: Mapping[str, Any]
    effort: Effort


class Finding(Protocol):
    """What a probe found. A solution has it, and a result its `summary`, under the probe's name."""

    def summary(self) -> dict[str, Any]: ...

    @property
    def stored_axes(self) -> dict[str, Floats]: ...

    def state(self) -> tuple[dict[str, Floats], dict[str, Any]]: ...


@dataclass(frozen=True)
class Work:
    run: Callable[[Subject, Certificate], tuple[Finding | None, Certificate]]  # adds its errors to the certificate
    restore: Callable[[dict[str, Floats], dict[str, Any]], Finding]  # the inverse of the finding's `state`
    quantities: Sequence[Quantity] = ()
    channels: Mapping[str, Channel] = field(default_factory=dict)  # of priors
    admit: Callable[[State], None] = lambda state: None  # raises a SolverError, before any spectra are solved
