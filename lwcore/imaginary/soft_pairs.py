"""Keeps the iteration on the normal side of the pairing instability.

The gap -1/G_pair(0, 0) is a small difference, and the pair density depends on it violently: a plain sweep overshoots
into the superfluid, where bare fermions start anyway. So each sweep anticipates the repulsion between soft pairs,

    gap = (gap of the present fermions) + b [N(gap) - N_0],

where N is the density of soft pairs, N_0 the one that the present self-energy was made from, and b the quartic
Ginzburg-Landau coefficient. The sweep then runs at the 1/a that gives this gap. At the fixed point N = N_0, so the
estimates of N and b leave no trace, and 1/a is the one asked for. Where no positive gap solves the equation, the
sweep runs at gap zero: a fixed point of that kind is a critical gas of weaker coupling.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from lwcore.imaginary.fermions import TimeSigma, inverse_bare
from lwcore.imaginary.momenta import Momenta
from lwcore.imaginary.pairs import Bubble
from lwcore.model.gas import Mus
from lwcore.numerics.arrays import Floats
from lwcore.numerics.panels import ORDER
from lwcore.numerics.time_basis import CONSECUTIVE

CRITICAL_GAP = 1e-12  # stands for zero


@dataclass(frozen=True)
class SoftPairs:
    """Pairs of the dispersion (gap + stiffness(q))/slope and the residue 1/slope."""

    lowest: float  # the least static Sigma_pair(q, 0): the instability sets in when the coupling reaches it
    stiffness: Floats
    slope: float
    measure: Floats

    def density(self, gap: float) -> float:
        energy = np.minimum((gap + self.stiffness) / self.slope, 700)
        return float(self.measure @ (1 / np.expm1(energy))) / self.slope

    def anticipated_gap(self, present_gap: float, present_density: float, repulsion: float) -> float:
        def excess(root: float) -> float:
            return root**2 - present_gap - repulsion * (self.density(root**2) - present_density)

        low = np.sqrt(CRITICAL_GAP)
        if not excess(low) < 0:
            return CRITICAL_GAP
        return float(brentq(excess, low, np.sqrt(CRITICAL_GAP - excess(low)) * 1.001, xtol=1e-15, rtol=1e-14) ** 2)


def soft_pairs(bubble: Bubble, momenta: Momenta) -> SoftPairs:
    pair_sigma = bubble.split(0.0)[0]
    static = pair_sigma[:, 0].real
    # The minimum lies at q = 0 or, in a polarized gas, maybe between two nodes. Sigma_pair is smooth in q^2.
    k = int(static.argmin())
    nodes = [0, ORDER, 2 * ORDER] if k < ORDER else [k - 1, k, k + 1]
    curvature, slope, value = np.linalg.solve(np.vander(momenta.p[nodes] ** 2), static[nodes])
    lowest = min(static[k], value if k < ORDER else value - slope**2 / (4 * curvature))
    inverse_residue = abs(pair_sigma[0, 1] - pair_sigma[0, 0]) / (2 * np.pi)
    return SoftPairs(float(lowest), static - lowest, inverse_residue, momenta.measure)


def pair_repulsion(sigmas: list[TimeSigma], mus: Mus, momenta: Momenta) -> float:
    """b = 2 T sum over n of int |G_up G_down|^2."""
    inverses = [
        (inverse_bare(momenta.p, mu) - sigma(0.0))[:, :CONSECUTIVE] for sigma, mu in zip(sigmas, mus, strict=False)
    ]
    return 4 * float(momenta.measure @ (1 / abs(inverses[0] * inverses[-1]) ** 2).sum(axis=1))
