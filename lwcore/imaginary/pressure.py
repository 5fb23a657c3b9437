"""The pressure from the Luttinger-Ward functional, which is stationary at the solution:

    P = P_free + sum over spins of Tr[ln(1 - G_0 Sigma) + Sigma G] - Tr ln(-1/G_pair).

Each summand has a spectral representation, so its Matsubara sum is the value of its transform at tau = 1.
"""

import numpy as np

from lwcore.imaginary.dilution import lifted
from lwcore.imaginary.fermions import TimeSigma, inverse_bare
from lwcore.imaginary.momenta import ORDER
from lwcore.imaginary.pairs import fast_pairs
from lwcore.imaginary.state import TAIL_START, TimeState
from lwcore.numerics.arrays import Floats
from lwcore.numerics.time_basis import time_basis
from lwcore.space.three.vacuum import beth_uhlenbeck, vacuum_pair_sigma

EMPTY_THRESHOLD = 25.0  # a continuum that starts here holds no pairs, and serves to cancel the growth of the logarithm


def pressure(state: TimeState) -> float:
    per_momentum = _fermion_part(state, 0) + _fermion_part(state, -1) + _pair_part(state)
    p, slow = state.momenta.p, int(np.searchsorted(state.momenta.p, TAIL_START))
    # Further out the summand is a/p^6 + b/p^7 (the p^-5 tails of fermions and pairs cancel), matched in the last panel.
    anchors = [slow - ORDER + 1, slow - 2]
    b, a = np.polyfit(1 / p[anchors], per_momentum[anchors] * p[anchors] ** 6, 1)
    tail = (a / (3 * TAIL_START**3) + b / (4 * TAIL_START**4)) / (2 * np.pi**2)
    return float(state.momenta.measure[:slow] @ per_momentum[:slow] + tail)


def _fermion_part(state: TimeState, species: int) -> Floats:
    basis, momenta, mu = time_basis(), state.momenta, state.mus[species]
    per_momentum = np.logaddexp(0, mu - momenta.p**2)
    for raised, weight in lifted(state.lifts[species]):
        x = TimeSigma(state.sigma[species])(raised) / inverse_bare(momenta.p, mu + raised)
        summand = np.where(abs(x) > 1e-3, np.log(1 - x) + x / (1 - x), x**2 * (1 / 2 + x * (2 / 3 + x * 3 / 4)))
        trace = basis.green_to_time.at_end(summand)
        per_momentum += weight * np.exp(-raised) * trace
    return per_momentum


def _pair_part(state: TimeState) -> Floats:
    basis, bubble = time_basis(), state.bubble
    fast = fast_pairs(bubble, state.inv_a, state.pair_lift)
    per_momentum = np.where(fast, np.exp(-bubble.threshold) * beth_uhlenbeck(state.inv_a), 0.0)
    for raised, weight in lifted(state.pair_lift):
        pair_sigma, excess = bubble.split(raised)
        x = np.where(fast[:, None], excess, 0) / (pair_sigma - excess - state.coupling)
        medium = np.where(abs(x) > 1e-3, np.log(1 + x), x * (1 - x * (1 / 2 - x * (1 / 3 - x / 4))))
        whole = np.log((pair_sigma - state.coupling) / vacuum_pair_sigma(basis.bosonic - EMPTY_THRESHOLD))
        # The logarithm's tail, inv_a/sqrt(-i Omega/2), is transformed in closed form.
        tail = state.inv_a * np.sqrt(2 / np.pi)
        trace = basis.pair_to_time.at_end(np.where(fast[:, None], medium, whole - tail * basis.bosonic_root))
        per_momentum += weight * np.exp(-raised) * np.where(fast, trace, trace + tail)
    return per_momentum
