"""A stretch of a quench as a table, and C(t) and n(p, t) from it at any time and momentum.

Before the table's first time the two-body laws take over, and past its last momentum the tail.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import make_interp_spline

from lwcore.kinds.quench.ideal_gas import fermi
from lwcore.kinds.quench.mesh import fade
from lwcore.kinds.quench.protocol import Protocol
from lwcore.kinds.quench.tail import early_tail, tail
from lwcore.kinds.quench.two_body import early_contact, integrated_pair
from lwcore.numerics.arrays import Floats

MATCHED = (0.8, 1.0)  # over this part of the table's momenta, the tail is fitted to it and takes over


def along_time(nodes: Floats, values: Floats, t: Floats) -> Floats:
    return make_interp_spline(nodes, values, k=5, axis=-1)(t)


def along_momentum(nodes: Floats, values: Floats, p: Floats) -> Floats:
    """Of an even function, whose first node is 0."""
    return make_interp_spline(np.r_[-nodes[:0:-1], nodes], np.r_[values[:0:-1], values], k=7)(p)


@dataclass(frozen=True)
class Table:
    t: Floats
    p: Floats
    growth: Floats  # C(t) over its early law
    lost: Floats  # n(p, t) = f (1 - lost) + gained
    gained: Floats
    density: Floats  # the relative changes of what should be conserved
    energy: Floats

    def contact(self, protocol: Protocol, t: Floats) -> Floats:
        later = np.maximum(t, self.t[0])
        growth = 1 + (along_time(self.t, self.growth, later) - 1) * self._share_of_first(protocol, t)
        return growth * early_contact(protocol.density, protocol.inv_a, t)

    def occupation(self, protocol: Protocol, p: Floats, t: Floats) -> Floats:
        later, inside = np.maximum(t, self.t[0]), np.minimum(p, self.p[-1])
        lost, gained = self._at(self.lost, inside, later), self._at(self.gained, inside, later)
        if (fast := p > MATCHED[0] * self.p[-1]).any():
            held = fade(p[fast, None] / self.p[-1], MATCHED)
            gained[fast] = held * gained[fast] + (1 - held) * self._tail(protocol, p[fast], later)
        if (early := t < later).any():
            now, then = (early_tail(protocol, p[:, None], it) for it in (t[early], self.t[:1]))
            gained[:, early] *= now / then
        return fermi(protocol.beta_mu, p)[:, None] * (1 - lost * self._share_of_first(protocol, t)) + gained

    def _at(self, values: Floats, p: Floats, t: Floats) -> Floats:
        """The shorter axis goes first, which keeps the array in between small."""
        if len(p) < len(t):
            return along_time(self.t, along_momentum(self.p, values, p), t)
        return along_momentum(self.p, along_time(self.t, values, t), p)

    def _tail(self, protocol: Protocol, p: Floats, t: Floats) -> Floats:
        """With the correction of the order 1/p^2 that fits the table's last momenta."""
        last, contact = self.p >= MATCHED[0] * self.p[-1], self.contact(protocol, t)
        known, law = along_time(self.t, self.gained[last], t), tail(protocol, self.p[last, None], t, contact)
        correction = (known - law).sum(axis=0) / (law / self.p[last, None] ** 2).sum(axis=0)
        return tail(protocol, p[:, None], t, contact) * (1 + correction / p[:, None] ** 2)

    def _share_of_first(self, protocol: Protocol, t: Floats) -> Floats:
        """The atoms scattered by the time t, against those by the table's first time; and 1 after that."""
        now, then = (integrated_pair(protocol.inv_a, it, 2).imag for it in (np.minimum(t, self.t[0]), self.t[:1]))
        return now / then
