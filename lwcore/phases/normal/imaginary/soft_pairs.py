"""Keeps the iteration on the normal side of the pairing instability.

The gap -1/G_pair(0, 0) is a small difference, and the pair density depends on it violently: a plain sweep overshoots
into the superfluid, where bare fermions start anyway. So each sweep anticipates the repulsion between soft pairs,

    gap = (gap of the present fermions) + b [N(gap) - N_0],

where N is the density of soft pairs, N_0 the one that the present self-energy was made from, and b the quartic
Ginzburg-Landau coefficient. The sweep then runs at the 1/a that gives this gap. At the fixed point N = N_0, so the
estimates of N and b leave no trace, and 1/a is the one asked for. Where no positive gap solves the equation, the
sweep runs at gap zero: a fixed point of that kind is a critical gas of weaker coupling.

In a cold polarized gas the pairs' stiffness is such a small difference too: bare fermions would pair at q > 0, and only
the repulsion holds the minimum at q = 0. So there b grows with q, which again leaves no trace at the fixed point.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from lwcore.model.gas import Mus, half_difference
from lwcore.numerics.arrays import Floats
from lwcore.numerics.panels import ORDER
from lwcore.numerics.time_basis import CONSECUTIVE, time_basis
from lwcore.phases.normal.imaginary.fermions import TimeSigma
from lwcore.phases.normal.imaginary.momenta import Momenta
from lwcore.phases.normal.imaginary.pairs import Bubble

CRITICAL_GAP = 1e-12  # stands for zero
LEAST_FIELD = 2.0  # half the difference of the mu; up to about here, bare fermions pair at q = 0 too


@dataclass(frozen=True)
class SoftPairs:
    """Pairs of the dispersion (gap + static(q) - lowest)/slope and the residue 1/slope."""

    momenta: Momenta
    static: Floats  # Sigma_pair(q, 0)
    slope: float

    @classmethod
    def of(cls, bubble: Bubble, momenta: Momenta) -> "SoftPairs":
        pair_sigma = bubble.split(0.0)[0]
        return cls(momenta, pair_sigma[:, 0].real, abs(pair_sigma[0, 1] - pair_sigma[0, 0]) / (2 * np.pi))

    @cached_property
    def lowest(self) -> float:
        """The instability sets in when the coupling reaches this: at q = 0 or, maybe, between two nodes."""
        k = int(self.static.argmin())
        nodes = [0, ORDER, 2 * ORDER] if k < ORDER else [k - 1, k, k + 1]
        (x0, x1, x2), (y0, y1, y2) = self.momenta.p[nodes] ** 2, self.static[nodes]  # it is smooth in q^2
        slope = (y1 - y0) / (x1 - x0)
        curvature = ((y2 - y1) / (x2 - x1) - slope) / (x2 - x0)
        x = 0.0 if k < ORDER else (x0 + x1 - slope / curvature) / 2
        return float(min(self.static[k], y0 + (x - x0) * (slope + curvature * (x - x1))))

    def density(self, gap: float) -> float:
        energy = np.minimum((self.static - self.lowest + gap) / self.slope, 700)
        return float(self.momenta.measure @ (1 / np.expm1(energy))) / self.slope

    def gap(self, coupling: float | None, present_density: float, repulsion: float) -> float:
        """The anticipated one; without a coupling, the critical one."""
        if coupling is None:
            return CRITICAL_GAP

        def excess(root: float) -> float:
            return root**2 - (self.lowest - coupling) - repulsion * (self.density(root**2) - present_density)

        low = np.sqrt(CRITICAL_GAP)
        if not (at_low := excess(low)) < 0:
            return CRITICAL_GAP
        return float(brentq(excess, low, np.sqrt(CRITICAL_GAP - at_low) * 1.001, xtol=1e-15, rtol=1e-12) ** 2)

    def stiffening(self, coupling: float | None, present_density: float, repulsion: float, mus: Mus) -> Floats:
        """What the change of N adds to Sigma_pair(q, 0) beyond what it adds at q = 0."""
        field, q = abs(half_difference(mus)), self.momenta.p
        if min(field, max(mus)) <= LEAST_FIELD or repulsion == 0:
            return np.zeros(len(q))
        x = q**2 * max(mus) / field**2  # (v_F q/2 field)^2
        shape = repulsion * (1 - LEAST_FIELD / field) * x / (1 + x) * np.exp(-((q**2 / (4 * max(mus))) ** 2))

        def excess(change: float) -> float:
            stiffer = replace(self, static=self.static + change * shape)
            return stiffer.density(stiffer.gap(coupling, present_density, repulsion)) - present_density - change

        first = excess(0.0)
        far = first if first > 0 else -present_density
        return shape * (brentq(excess, 0.0, far, rtol=1e-6, xtol=1e-14) if first * excess(far) < 0 else 0.0)


def pair_repulsion(sigmas: list[TimeSigma], mus: Mus, momenta: Momenta) -> float:
    """b = 2 T sum over n of int |G_up G_down|^2."""
    inverses = [
        time_basis().fermionic[:CONSECUTIVE] + (mu - momenta.p**2)[:, None] - sigma(0.0)[:, :CONSECUTIVE]
        for sigma, mu in zip(sigmas, mus, strict=False)
    ]
    product = inverses[0] * inverses[-1]
    return 4 * float(momenta.measure @ (1 / (product.real**2 + product.imag**2)).sum(axis=1))
