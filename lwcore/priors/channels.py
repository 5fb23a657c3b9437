"""The spectra that can be a prior. A new one is an entry in CHANNELS, or in a probe's."""

import numpy as np

from lwcore.declared.channel import Averages, Channel, Form
from lwcore.model.gas import Spin
from lwcore.numerics.arrays import Floats
from lwcore.numerics.cells import landscape, with_edges
from lwcore.numerics.quadrature import panel_rule
from lwcore.probes import PROBES
from lwcore.solution import Solution


def _averaged(quantity: str) -> Averages:
    return lambda solution, p, edges, spin: solution.cell_average(quantity, None if p is None else [p], edges, spin)


def _scattering_rate(solution: Solution, p: float | None, edges: Floats, spin: Spin) -> Floats:
    """-Im Sigma/pi has thresholds but no poles, so a quadrature on fine cells will do."""
    fine = with_edges(landscape(solution.gas.mus, p, Channel.step, Channel.most_cells), edges)
    nodes, weights = panel_rule(fine, 2)
    owner = np.repeat(np.searchsorted(edges, fine[:-1], side="right") - 1, 2)
    rate = -solution.self_energy(p or 0.0, nodes, spin)[0].imag / np.pi
    return np.bincount(owner, weights * rate, len(edges) - 1) / np.diff(edges)


def _require_causal_pair(solution: Solution) -> None:
    if solution.theory == "virial" and solution.thermal.objection:
        raise ValueError("channel: at this density the virial theory's pair spectrum is not causal; use another theory")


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
    **{name: channel for probe in PROBES for name, channel in probe.work().channels.items()},
}
