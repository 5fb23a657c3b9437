"""What can be evaluated of a solution's transport."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from lwcore.declared.axes import TAU, N, T
from lwcore.declared.quantity import Answer, Quantity
from lwcore.model.units import ONE, Unit
from lwcore.numerics.arrays import Floats
from lwcore.numerics.time_basis import decay
from lwcore.probes.transport import declared, driven
from lwcore.probes.transport.channels import CONTACT, SHEAR, SPIN, THERMAL
from lwcore.probes.transport.curve import LOG_GRID
from lwcore.probes.transport.declared import RESPONSE_OMEGA
from lwcore.probes.transport.result import Transport

NEEDS = {"transport": True}
EARLIEST = 1e-12  # LOG_GRID holds all of a correlator from this time on


class Transporting(Protocol):
    @property
    def transport(self) -> Transport: ...


@dataclass(frozen=True)
class Doubted(Quantity):
    """A quantity of one axis that warns where it rests on the unresolved part of the contact correlation."""

    is_doubtful: Callable[[Transport, Floats], bool] = lambda transport, points: False

    def evaluate(self, solution: Any, arguments: Mapping[str, Any]) -> Answer:
        values = super().evaluate(solution, arguments).values
        doubtful = self.is_doubtful(solution.transport, np.asarray(arguments[self.axes[0].name]))
        return Answer(values, [solution.transport.unresolved] if doubtful else [])


@dataclass(frozen=True)
class Coefficient:
    name: str
    label: str
    symbol: str
    channel: str
    unit: Unit
    correlated: str  # the operator whose correlator it is
    is_bulk: bool = False

    def at(self, solution: Transporting, omega: Floats) -> Floats:
        return self._factor(solution) * solution.transport.curves[self.channel](omega)

    def in_time(self, solution: Transporting, tau: Floats) -> Floats:
        """-(1/pi) int domega omega L cosh(omega (tau - 1/2))/sinh(omega/2), without any delta function at omega = 0."""
        if (np.minimum(tau, 1 - tau) < EARLIEST).any():
            raise ValueError(f"{self.name}_tau diverges at tau = 0 and 1; give times between them")
        curve, keldysh = solution.transport.curves[self.channel], LOG_GRID / np.tanh(LOG_GRID / 2)

        def at(times: Floats) -> Floats:
            kernel = decay(times, 1 - times, LOG_GRID) + decay(1 - times, times, LOG_GRID)
            return -curve.weight(kernel.T * keldysh) / 2

        parts = np.array_split(tau, len(tau) // driven.TIMES_AT_ONCE + 1)
        return self._factor(solution) * np.concatenate([at(part) for part in parts])

    def in_frequency(self, solution: Transporting, n: Floats) -> Floats:
        """The transform of `in_time`, -(2/pi) int domega L omega^2/(omega^2 + Omega_n^2); or its rise from n = 0."""
        curve, parts = solution.transport.curves[self.channel], np.array_split(n, len(n) // driven.TIMES_AT_ONCE + 1)

        def at(indices: Floats) -> Floats:
            ratio = (2 * np.pi * indices[:, None] / LOG_GRID) ** 2
            return curve.weight((ratio if self.diverges else -1) / (1 + ratio))

        return self._factor(solution) * np.concatenate([at(part) for part in parts])

    @property
    def diverges(self) -> bool:
        """Whether L, which then falls as omega^(-1/2), has no integral."""
        return self.channel in (SHEAR, THERMAL)

    @property
    def energies(self) -> int:
        """The correlator is L times this power of an energy: that of the heat current holds T kappa."""
        return 2 + (self.channel == THERMAL)

    @property
    def in_formulas(self) -> str:
        return f"T {self.name}" if self.channel == THERMAL else self.name

    def is_doubtful(self, transport: Transport, omega: Floats) -> bool:
        vanishes = self.is_bulk and transport.bulk_factor == 0
        return self.channel == CONTACT and _slow(transport, omega) and not vanishes

    def _factor(self, solution: Transporting) -> float:
        return solution.transport.bulk_factor if self.is_bulk else 1.0


COEFFICIENTS = (
    Coefficient("shear_viscosity", "shear viscosity", "η(ω)", SHEAR, declared.VISCOSITY, "shear stress"),
    Coefficient("bulk_viscosity", "bulk viscosity", "ζ(ω)", CONTACT, declared.VISCOSITY, "pressure", is_bulk=True),
    Coefficient("contact_correlation", "contact correlation", "K(ω)", CONTACT, declared.CONTACT_CORRELATION, "contact"),
    Coefficient("spin_conductivity", "spin conductivity", "σ_{s}(ω)", SPIN, declared.SPIN_CONDUCTIVITY, "spin current"),  # noqa: RUF001
    Coefficient(
        "thermal_conductivity", "thermal conductivity", "κ(ω)", THERMAL, declared.THERMAL_CONDUCTIVITY, "heat current"
    ),
)


def _slow(transport: Transport, omega: Floats) -> bool:
    return bool((omega < transport.contact_resolved_above).any())


def _late(transport: Transport, t: Floats) -> bool:
    return bool((t * transport.contact_resolved_above > 1).any())


def _modulated(part: Callable[[Any], Floats]) -> Callable[[Transporting, Floats], Floats]:
    return lambda solution, omega: part(driven.susceptibility(solution.transport.curves[CONTACT], omega))


def _of(it: Coefficient) -> tuple[Quantity, ...]:
    label, G, axes = f"correlator of the {it.correlated}", f"G_{{{it.symbol[0]}}}", (RESPONSE_OMEGA,)
    in_time, in_frequency = (replace(it.unit, energy=it.unit.energy + it.energies - less) for less in (0, 1))
    return (
        Doubted(it.name, it.label, it.symbol, it.at, axes, unit=it.unit, needs=NEEDS, is_doubtful=it.is_doubtful),
        Quantity(f"{it.name}_tau", f"{label} in imaginary time", f"{G}(τ)", it.in_time, (TAU,), (), in_time, NEEDS),
        Quantity(
            f"{it.name}_matsubara",
            f"{label} at Matsubara frequencies" + ", less its value at n = 0" * it.diverges,
            f"{G}(iΩ_{{n}})" + f" \N{MINUS SIGN} {G}(0)" * it.diverges,
            it.in_frequency,
            (N,),
            unit=in_frequency,
            needs=NEEDS,
        ),
    )


_MODULATION: dict[str, Any] = {"axes": (RESPONSE_OMEGA,), "needs": NEEDS, "is_doubtful": _slow}
QUANTITIES = (
    *(quantity for it in COEFFICIENTS for quantity in _of(it)),
    Doubted(
        "contact_step_response",
        "change of the contact after a small step of 1/a",
        "δC(t)/δ(1/a)",
        lambda solution, t: driven.after_step(solution.transport.curves[CONTACT], t),
        (T,),
        unit=declared.CONTACT_SLOPE,
        needs=NEEDS,
        is_doubtful=_late,
    ),
    Doubted(
        "contact_amplitude",
        "amplitude of the contact under a modulation of 1/a",
        "|δC/δ(1/a)|",
        _modulated(abs),
        unit=declared.CONTACT_SLOPE,
        **_MODULATION,
    ),
    Doubted(
        "contact_phase",
        "phase by which the contact lags a modulation of 1/a",
        "φ(ω)",
        _modulated(np.angle),
        unit=ONE,
        **_MODULATION,
    ),
)
