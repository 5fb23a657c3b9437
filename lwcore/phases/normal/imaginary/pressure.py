"""The pressure from the Luttinger-Ward functional, which is stationary at the solution:

    P = P_free + sum over spins of Tr[ln(1 - G_0 Sigma) + Sigma G] - Tr ln(-1/G_pair).

Each summand has a spectral representation, so its Matsubara sum is the value of its transform at tau = 1.
"""

import numpy as np

from lwcore.model.gas import binding_energy
from lwcore.numerics.arrays import Floats
from lwcore.numerics.complex_math import log
from lwcore.numerics.panels import ORDER
from lwcore.numerics.time_basis import END
from lwcore.phases.normal.imaginary.dilution import lifted
from lwcore.phases.normal.imaginary.fermions import inverse_bare
from lwcore.phases.normal.imaginary.pairs import fast_pairs
from lwcore.phases.normal.imaginary.state import TimeState

EMPTY_ENERGY = 25.0  # vacuum pairs that start here hold no pressure, and serve to cancel the growth of the logarithm
SERIES = 1e-3  # below this, four terms of a logarithm's series are exact, and the logarithm itself is not


def pressure(state: TimeState) -> float:
    fermions = [_fermion_part(state, species) for species in range(len(state.sigma))]
    summand, momenta = fermions[0] + fermions[-1] + pair_part(state), state.momenta
    anchors = [momenta.slow.stop - ORDER + 1, momenta.slow.stop - 2]
    beyond = state.space.high_momenta.pressure_beyond
    tail = beyond(momenta.tail_start, momenta.p[anchors], summand[anchors], state.inv_a)
    return float(momenta.measure[momenta.slow] @ summand + tail)


def _fermion_part(state: TimeState, species: int) -> Floats:
    slow, mu = state.momenta.slow, state.mus[species]
    per_momentum = np.logaddexp(0, mu - state.momenta.p[slow] ** 2)
    for raised, weight in lifted(state.lifts[species]):
        x = state.sigmas[species](raised)[slow] / inverse_bare(state.basis, state.momenta.p[slow], mu + raised)
        summand = np.where(abs(x) > SERIES, log(1 - x) + x / (1 - x), x**2 * (1 / 2 + x * (2 / 3 + x * 3 / 4)))
        per_momentum += weight * np.exp(-raised) * state.basis.green_to_time(summand, END)[:, 0]
    return per_momentum


def pair_part(state: TimeState) -> Floats:
    basis, bubble, vacuum, slow = state.basis, state.bubble, state.space.vacuum, state.momenta.slow
    fast = fast_pairs(bubble, state.inv_a, state.pair_lift)[slow]
    per_momentum = np.where(fast, np.exp(-bubble.threshold[slow]) * vacuum.beth_uhlenbeck(state.inv_a), 0.0)
    empty = vacuum.pair_sigma(basis.bosonic - EMPTY_ENERGY - binding_energy(state.inv_a)) - state.coupling
    for raised, weight in lifted(state.pair_lift):
        pair_sigma, excess = (part[slow] for part in bubble.split(raised))
        summand = log((pair_sigma - state.coupling) / empty)
        x = excess[fast] / (pair_sigma[fast] - excess[fast] - state.coupling)
        summand[fast] = np.where(abs(x) > SERIES, log(1 + x), x * (1 - x * (1 / 2 - x * (1 / 3 - x / 4))))
        per_momentum += weight * np.exp(-raised) * basis.pair_to_time(summand, END)[:, 0]
    return per_momentum
