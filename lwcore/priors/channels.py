"""The spectra that can be a prior. A new one is an entry in CHANNELS, or in a probe's."""

import numpy as np

from lwcore.declared.channel import Averages, Channel, Form
from lwcore.declared.quantity import require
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


def _auxiliary(solution: Solution, p: float | None, edges: Floats, _: Spin) -> Floats:
    """A_12 has both signs. The spectrum of (c_up + c_down^+)/sqrt(2) holds it, is positive, and has the weight 1."""
    particles, holes = (_averaged("spectral")(solution, p, *it) for it in ((edges, "up"), (-edges[::-1], "down")))
    return (particles + holes[:, ::-1]) / 2 + _averaged("anomalous_spectral")(solution, p, edges, "up")


def _auxiliary_green(solution: Solution, p: float, tau: Floats, _: Spin) -> Floats:
    normal = solution.green_tau(p, tau, "up") + solution.green_tau(p, 1 - tau, "down")
    return normal / 2 + solution.anomalous_green_tau(p, tau)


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
        lambda solution, p, n, _: solution.pair_green_matsubara(p, n),
        matsubara_data="G_pair(i omega_n)",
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
    "self_energy": Channel(
        "Sigma(p, tau)",
        {"fermionic": Form("-Im Sigma(p, omega)/pi", _scattering_rate, 1)},
        matsubara=lambda solution, p, n, spin: solution.self_energy_matsubara(p, n, spin),
        matsubara_data="Sigma(i omega_n)",
    ),
    "anomalous": Channel(
        "G_aux(p, tau)",
        {"fermionic": Form("A_aux = (A_up(p, omega) + A_down(p, -omega))/2 + A_12(p, omega)", _auxiliary, -1)},
        _auxiliary_green,
        advice="The anomalous spectrum A_12 has both signs, so the data are G_aux(tau) = (G_up(tau) + "
        "G_down(beta - tau))/2 + F(tau), where G < 0 and F(0) < 0; at Matsubara frequencies that is "
        "(G_up - conj G_down)/2 + F. From the result, A_12(omega) = A_aux(omega) - (A_up(omega) + A_down(-omega))/2, "
        "which in a balanced gas is (A_aux(omega) - A_aux(-omega))/2.",
        has_spin=False,
        is_normalised=True,
        require=lambda solution: require("anomalous prior", {"phase": "superfluid"}, {"phase": solution.phase}),
    ),
    **{name: channel for probe in PROBES for name, channel in probe.work().channels.items()},
}
