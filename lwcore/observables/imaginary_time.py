"""The propagators in imaginary time and at Matsubara frequencies, and the momentum distribution."""

import numpy as np

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.quadrature import panel_rule
from lwcore.numerics.time_basis import decay
from lwcore.observables.solved import Solved, species
from lwcore.phases.normal.imaginary.momenta import momenta_for
from lwcore.phases.normal.imaginary.virial import MOMENTUM_EDGES

EARLIEST = 1e-12  # of the local G(tau), which diverges as tau^(-d/2)
FASTEST = 1e7  # exp(-p^2 tau) is spent here at the earliest time, and so is the tail C/p^4
PANEL_RATIO, ORDER = 1.5, 8  # these integrate p^2 exp(-p^2 tau) to 1e-9
TIMES_AT_ONCE = 2000


def green_tau(solution: Solved, p: Floats, tau: Floats, spin: str) -> Floats:
    return -np.maximum(solution.thermal.green_tau(p, tau, species(spin)), 0)


def pair_green_tau(solution: Solved, q: Floats, tau: Floats) -> Floats:
    if (tau == 0).any():
        raise ValueError("tau must be above 0 for pairs, whose propagator diverges there")
    return -np.maximum(solution.thermal.pair_green_tau(q, tau), 0)


def green_tau_floor(solution: Solved, p: Floats, tau: Floats, spin: str) -> Floats:
    return np.tile(solution.thermal.green_floor(tau, species(spin)), (len(p), 1))


def pair_green_tau_floor(solution: Solved, q: Floats, tau: Floats) -> Floats:
    return solution.thermal.pair_green_floor(q, np.maximum(tau, EARLIEST))


def local_green_tau(solution: Solved, tau: Floats, spin: str) -> Floats:
    """int d^dp/(2 pi)^d G(p, tau)."""
    if (tau < EARLIEST).any():
        raise ValueError(f"tau must be above 0 for the local G, which diverges there; the least is {EARLIEST:g} beta")
    state, virial = solution.thermal, solution.theory == "virial"
    inner = MOMENTUM_EDGES if virial else momenta_for(state.space, max(state.mus)).panels.edges
    inner = inner[inner <= MOMENTUM_EDGES[-1]]
    count = int(np.log(FASTEST / inner[-1]) / np.log(PANEL_RATIO)) + 2
    p, widths = panel_rule(np.append(inner[:-1], np.geomspace(inner[-1], FASTEST, count)), ORDER)
    measure = widths * state.space.shell(p)
    dressed = p < (inner[-1] if virial else np.inf)  # to first order in the fugacity, fast fermions are free
    free = p[~dressed] ** 2 - state.mus[species(spin)]

    def at(times: Floats) -> Floats:
        total = measure[dressed] @ state.green_tau(p[dressed], times, species(spin))
        return total + measure[~dressed] @ decay(times, 1 - times, free)

    return -np.concatenate([at(times) for times in np.array_split(tau, len(tau) // TIMES_AT_ONCE + 1)])


def green_matsubara(solution: Solved, p: Floats, n: Floats, spin: str) -> Complexes:
    omega = (2 * n + 1) * np.pi
    upper = solution.thermal.green_matsubara(p, 1j * abs(omega), species(spin))
    return np.where(omega > 0, upper, upper.conj())


def pair_green_matsubara(solution: Solved, q: Floats, n: Floats) -> Complexes:
    upper = solution.thermal.pair_green_matsubara(q, 2j * np.pi * abs(n))
    return np.where(n >= 0, upper, upper.conj())


def occupation(solution: Solved, p: Floats, spin: str) -> Floats:
    return -green_tau(solution, p, np.ones(1), spin)[:, 0]
