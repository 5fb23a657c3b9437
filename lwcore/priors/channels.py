"""The spectra that can be a prior. A new one is an entry in CHANNELS."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from lwcore.model.gas import Spin
from lwcore.numerics.arrays import Floats
from lwcore.numerics.quadrature import panel_rule
from lwcore.observables.quantities import require
from lwcore.priors.cells import FARTHEST, landscape, spreading, with_edges
from lwcore.probes.transport.quantities import COEFFICIENTS, NEEDS, Coefficient
from lwcore.solution import Solution

Kernel = Literal["fermionic", "bosonic"]
Averages = Callable[[Solution, float | None, Floats, Spin], Floats]
Green = Callable[[Solution, Any, Floats, Spin], Floats]

MAX_POINTS = 200_000


@dataclass(frozen=True)
class Form:
    """A positive function of omega that a kernel turns into the data."""

    formula: str
    averages: Averages  # (solution, p, edges, spin) gives its average over each cell, in thermal units
    energy_power: int  # its unit is energy^energy_power times the channel's volumes and momenta


@dataclass(frozen=True)
class Channel:
    """A boson's forms are A coth(omega/2T) for the fermionic kernel, and A/omega for the bosonic one."""

    data: str  # what is reconstructed
    forms: dict[Kernel, Form]
    green: Green | None = None  # (solution, p, times, spin) gives those data from the imaginary-time solution
    volume_power: int = 0
    momentum_power: int = 0  # beside those in the volume
    has_momentum: bool = True
    has_spin: bool = True
    is_normalised: bool = False  # its integral is 1. The others have none, and their data diverge at tau = 0
    step: float = 0.01  # the finest cell worth having, in T
    most_cells: int = 40_000  # of an auxiliary mesh
    max_points: int = MAX_POINTS
    require: Callable[[Solution], None] = lambda solution: None  # raises ValueError for a solve that lacks it
    warnings: Callable[[Solution], list[str]] = lambda solution: []

    @property
    def is_bosonic(self) -> bool:
        return "bosonic" in self.forms


def _averaged(quantity: str) -> Averages:
    return lambda solution, p, edges, spin: solution.cell_average(quantity, None if p is None else [p], edges, spin)


def _scattering_rate(solution: Solution, p: float | None, edges: Floats, spin: Spin) -> Floats:
    """-Im Sigma/pi has thresholds but no poles, so a quadrature on fine cells will do."""
    fine = with_edges(landscape(solution, p, Channel.step, Channel.most_cells), edges)
    nodes, weights = panel_rule(fine, 2)
    owner = np.repeat(np.searchsorted(edges, fine[:-1], side="right") - 1, 2)
    rate = -solution.self_energy(p or 0.0, nodes, spin)[0].imag / np.pi
    return np.bincount(owner, weights * rate, len(edges) - 1) / np.diff(edges)


def _require_causal_pair(solution: Solution) -> None:
    if solution.theory == "virial" and solution.thermal.objection:
        raise ValueError("channel: at this density the virial theory's pair spectrum is not causal; use another theory")


def _transport(it: Coefficient) -> Channel:
    """The spectrum is A = omega L(|omega|)/pi, for the coefficient L."""

    def averaged(factor: Callable[[Floats], Floats]) -> Averages:
        def averages(solution: Any, _p: float | None, edges: Floats, _spin: Spin) -> Floats:
            fine = with_edges(spreading(solution.transport.stored_omega[1], FARTHEST), edges)
            nodes, weights = panel_rule(fine, 2)
            values = weights * it.at(solution, abs(nodes)) * factor(abs(nodes) + 1e-100) / np.pi
            return np.add.reduceat(values, 2 * np.searchsorted(fine, edges[:-1])) / np.diff(edges)

        return averages

    def needs(solution: Solution) -> None:
        require(f"prior of the {it.label}", NEEDS, {"transport": solution.transport})
        if it.is_bulk and solution.thermal.inv_a == 0:
            raise ValueError("channel: the bulk viscosity is zero at unitarity; ask for contact_correlation")

    def doubts(solution: Any) -> list[str]:
        return [solution.transport.unresolved] if it.is_doubtful(solution.transport, np.zeros(1)) else []

    name, energy = f"{it.in_formulas}(omega)/pi", it.unit.energy - it.unit.time + it.energies - 2
    return Channel(
        f"the correlator of the {it.correlated}",
        {
            "fermionic": Form(f"omega coth(omega/2T) {name}", averaged(lambda w: w / np.tanh(w / 2)), energy + 1),
            "bosonic": Form(name, averaged(np.ones_like), energy),
        },
        lambda solution, _p, times, _spin: getattr(solution, f"{it.name}_tau")(times),
        volume_power=-1,
        momentum_power=it.unit.momentum + 3 * (it.unit.density - 1),
        has_momentum=False,
        has_spin=False,
        step=0.05,
        require=needs,
        warnings=doubts,
    )


CHANNELS: dict[str, Channel] = {
    "fermion": Channel(
        "G(p, tau)",
        {"fermionic": Form("A(p, omega)", _averaged("spectral"), -1)},
        lambda solution, p, times, spin: solution.green_tau(p, times, spin),
        is_normalised=True,
    ),
    "pair": Channel(
        "G_pair(p, tau)",
        {
            "fermionic": Form("A_pair(p, omega) coth(omega/2T)", _averaged("pair_keldysh"), 1),
            "bosonic": Form("A_pair(p, omega)/omega", _averaged("pair_over_omega"), 0),
        },
        lambda solution, p, times, _: solution.pair_green_tau(p, times),
        volume_power=1,
        has_spin=False,
        require=_require_causal_pair,
    ),
    # It has no narrow peaks, and each of its cells may cost an integral.
    "dos": Channel(
        "the local G(tau)",
        {"fermionic": Form("g(omega), the density of states of one spin", _averaged("dos"), -1)},
        lambda solution, _, times, spin: solution.local_green_tau(times, spin),
        volume_power=-1,
        has_momentum=False,
        step=0.25,
        most_cells=1000,
        max_points=20_000,
    ),
    "self_energy": Channel("Sigma(p, tau)", {"fermionic": Form("-Im Sigma(p, omega)/pi", _scattering_rate, 1)}),
    **{it.name: _transport(it) for it in COEFFICIENTS},
}
