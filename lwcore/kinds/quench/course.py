"""The course of a quench: one table for its opening, with short steps and high momenta, and one for the whole of it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lwcore.kinds.quench.mesh import fade
from lwcore.kinds.quench.protocol import Protocol
from lwcore.kinds.quench.table import Table
from lwcore.numerics.arrays import Floats

HANDOVER = (0.6, 1.0)  # over this part of the opening, the other table takes over


class Course(NamedTuple):
    opening: Table
    whole: Table

    def contact(self, protocol: Protocol, t: Floats) -> Floats:
        return self.joined(lambda table, times: table.contact(protocol, times), t)

    def occupation(self, protocol: Protocol, p: Floats, t: Floats) -> Floats:
        return self.joined(lambda table, times: table.occupation(protocol, p, times), t)

    def joined(self, read: Callable[[Table, Floats], Floats], t: Floats) -> Floats:
        """Time is the last axis of what is read."""
        end = self.opening.t[-1]
        early, late = t < HANDOVER[1] * end, t > HANDOVER[0] * end
        first, share = read(self.opening, t[early]), fade(t / end, HANDOVER)
        values = np.zeros((*first.shape[:-1], len(t)))
        values[..., early] = share[early] * first
        values[..., late] += (1 - share[late]) * read(self.whole, t[late])
        return values
