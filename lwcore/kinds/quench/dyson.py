"""Dyson's equation with two times, for atoms and for pairs, one block of rows after another.

    W G = D,    W M = S G^+

All are matrices in (t, t'), one for each momentum. With D = 1 they say G = 1/W and M = G S G^+. W is retarded, so new
rows of G and M need only the new rows of W and S, and the past of G and M.
"""

import numpy as np

from lwcore.kinds.quench.lags import adjoint, retarded
from lwcore.kinds.quench.mesh import BLOCK
from lwcore.kinds.quench.triangles import Triangles, joined, split
from lwcore.numerics.arrays import Complexes


class Dyson:
    def __init__(self, momenta: int, steps: int) -> None:
        self.green, self.correlation = (Triangles(momenta, steps) for _ in range(2))

    def next_rows(self, inverse: Complexes, source: Complexes, unit: Complexes) -> tuple[Complexes, Complexes]:
        """Of G and M, from those of W and S, all of shape (momentum, BLOCK, t'). `unit` is the last columns of D."""
        local = np.linalg.inv(inverse[..., -BLOCK:])
        memory, source = -local @ inverse, local @ source
        left = split(memory)
        parts = np.zeros((2, *left.shape), left.dtype)
        self.green.add_products(left, parts[0], split(source), parts[1])
        self.correlation.add_products(left, parts[1], left, parts[1])
        green, correlation = map(joined, parts)
        green[..., -unit.shape[-1] :] += local @ unit
        correlation[..., -BLOCK:] = source @ adjoint(green) + memory[..., :-BLOCK] @ adjoint(correlation[..., :-BLOCK])
        return green, correlation

    def accept(self, green: Complexes, correlation: Complexes) -> None:
        """These rows become the past. M is Hermitian, and so the sum of its triangle and that triangle's adjoint."""
        self.green.append(green)
        self.correlation.append(retarded(correlation.copy()))
