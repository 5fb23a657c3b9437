"""The correlators of transport as channels of a prior."""

from collections.abc import Callable
from typing import Any

import numpy as np

from lwcore.declared.channel import Averages, Channel, Form
from lwcore.declared.quantity import require
from lwcore.model.gas import Spin
from lwcore.numerics.arrays import Floats
from lwcore.numerics.cells import FARTHEST, spreading, with_edges
from lwcore.numerics.quadrature import panel_rule
from lwcore.probes.transport.quantities import COEFFICIENTS, NEEDS, Coefficient

LACKS_ITS_CONSTANT = (
    "Prefer data in imaginary time. The transform of this correlator diverges, so Matsubara data get their constant "
    "from this gas, and need a window that reaches well past their last frequency."
)


def _channel(it: Coefficient) -> Channel:
    """The spectrum is A = omega L(|omega|)/pi, for the coefficient L."""

    def averaged(factor: Callable[[Floats], Floats]) -> Averages:
        def averages(solution: Any, _p: float | None, edges: Floats, _spin: Spin) -> Floats:
            fine = with_edges(spreading(solution.transport.stored_omega[1], FARTHEST), edges)
            nodes, weights = panel_rule(fine, 2)
            values = weights * it.at(solution, abs(nodes)) * factor(abs(nodes) + 1e-100) / np.pi
            return np.add.reduceat(values, 2 * np.searchsorted(fine, edges[:-1])) / np.diff(edges)

        return averages

    def needs(solution: Any) -> None:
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
        lambda solution, _p, n, _spin: getattr(solution, f"{it.name}_matsubara")(n),
        matsubara_data="G(i omega_n) - G(0)" if it.diverges else "G(i omega_n)",
        advice=LACKS_ITS_CONSTANT * it.diverges,
        is_even=True,
        volume_power=-1,
        momentum_power=it.unit.momentum + 3 * (it.unit.density - 1),
        has_momentum=False,
        has_spin=False,
        step=0.05,
        require=needs,
        warnings=doubts,
    )


CHANNELS = {it.name: _channel(it) for it in COEFFICIENTS}
