"""Fast atoms. They are the short-range part of pairs, C/p^4, and a burst that the switch sets free, 4 pi^2 n^2/p^6.

The two interfere, as cos(2 p^2 t), until the motion of the pairs has blurred the phase. Shapes are (p, t).
"""

import numpy as np

from lwcore.dynamics.protocol import Protocol
from lwcore.dynamics.two_body import integrated_pair, pair_amplitude
from lwcore.numerics.arrays import Floats

AT_REST = 1e-3  # below this p^2 t, an atom has not moved, and the formulas would lose their digits


def early_tail(protocol: Protocol, p: Floats, t: Floats) -> Floats:
    """n(p, t) of atoms that start at rest, at any p and before they feel the gas; for t > 0."""
    k = np.maximum(p[:, None], np.sqrt(AT_REST / t))
    change = pair_amplitude(protocol.inv_a, k, t) - integrated_pair(protocol.inv_a, t, 1)
    return abs(protocol.density / 4 * change / k**2) ** 2


def tail(protocol: Protocol, p: Floats, t: Floats, contact: Floats) -> Floats:
    """n(p, t) for t > 0, up to a relative correction of the order 1/p^2."""
    k, density = p[:, None], protocol.density
    bound, burst = integrated_pair(protocol.inv_a, t, 1), pair_amplitude(protocol.inv_a, k, t)
    in_phase = np.exp(-4 / 3 * protocol.energy / density * (k * t) ** 2)  # the mean of exp(2i p.q t) over the pairs' q
    blurred = contact + abs(density / 4 * burst) ** 2
    return (in_phase * contact * abs(1 - burst / bound) ** 2 + (1 - in_phase) * blurred) / k**4
