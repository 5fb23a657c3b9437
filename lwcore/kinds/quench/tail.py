"""Fast atoms. They are the short-range part of pairs, C/p^4, and a burst that the switch sets free, 4 pi^2 n^2/p^6.

The two interfere, as cos(2 p^2 t), until the motion of the pairs has blurred the phase. Before p^2 t reaches 1 they
cancel, and n(p) is flat. Momenta are columns here, and times are rows.
"""

import numpy as np

from lwcore.kinds.quench.protocol import Protocol
from lwcore.kinds.quench.two_body import early_contact, integrated_pair, pair_amplitude
from lwcore.numerics.arrays import Floats

# The mean over the pairs' momentum q also shifts the phase, in units of t times the variance of q: by 5 since the
# burst falls as |p - q/2|^-5, by -3/2 for the energy q^2/2, and by 1 for the relative motion within the pair.
LEAD = 4.5
AT_REST = 1e-3  # below this p^2 t the cancellation would take all digits
SLOWEST = 3.0  # in units of sqrt(max(E_F, T)); at first, slower atoms are made as these are


def tail(protocol: Protocol, p: Floats, t: Floats, contact: Floats) -> Floats:
    """n(p, t) for t > 0, up to a relative correction of the order 1/p^2."""
    density = protocol.density
    variance = 2 / 3 * protocol.energy / density  # of each component of q
    in_phase = np.exp(-2 * variance * (p * t) ** 2)  # the mean of exp(2i p.q t)
    bound, burst = integrated_pair(protocol.inv_a, t, 1), pair_amplitude(protocol.inv_a, p, t)
    together = contact * abs(1 - burst / bound * np.exp(1j * LEAD * variance * t)) ** 2
    free = (2 * np.pi * density) ** 2 / (p * p + protocol.inv_a**2)  # the burst alone, once it has left the bound part
    apart = contact + in_phase * abs(density / 4 * burst) ** 2 + (1 - in_phase) * free
    return (in_phase * together + (1 - in_phase) * apart) / p**4


def early_tail(protocol: Protocol, p: Floats, t: Floats) -> Floats:
    """The same while the contact follows its early law, down to t = 0. It starts as C t^2."""
    p = np.maximum(p, SLOWEST * protocol.scale**0.5)
    moved = np.maximum(t, AT_REST / p**2)
    now, then = (early_contact(protocol.density, protocol.inv_a, it) for it in (t, moved))
    return tail(protocol, p, moved, then) * now / then * (t / moved) ** 2
