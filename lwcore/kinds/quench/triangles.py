"""The past of a function of two times: a lower triangle for each momentum, and its products with new rows."""

from typing import Any

import numpy as np

from lwcore.kinds.quench.mesh import BLOCK, SINGLE
from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.kernels import in_shares, inner_kernel, summing_kernel

LANES = 2 * BLOCK  # rows are padded with zeros to a multiple of this, the longest vector of a processor
ZERO: Any = SINGLE(0)


class Triangles:
    """Row after row, each as its real and then its imaginary parts."""

    def __init__(self, momenta: int, steps: int) -> None:
        self.packed = np.zeros((momenta, _place(steps)[0]), np.float32)

    def append(self, rows: Complexes) -> None:
        end = rows.shape[-1]
        start, length = _place(end - BLOCK)
        stored = self.packed[:, start : start + 2 * BLOCK * length].reshape(len(rows), BLOCK, 2, length)
        stored[:, :, 0, :end], stored[:, :, 1, :end] = rows.real, rows.imag

    def add_products(self, left: Floats, straight: Floats, right: Floats, crossed: Floats) -> None:
        """straight += left X and crossed += right X^+, for the triangle X so far. All four are `split` rows."""
        arrays = (self.packed, left, straight, right, crossed)
        in_shares(lambda share, shares: _add_products(*arrays, share, shares))


def split(rows: Complexes) -> Floats:
    """Shape (momentum, real or imaginary, BLOCK, t'), in which a processor can multiply whole vectors."""
    return np.stack([rows.real, rows.imag], axis=1)


def joined(parts: Floats) -> Complexes:
    rows = np.empty(parts[:, 0].shape, SINGLE)
    rows.real, rows.imag = parts[:, 0], parts[:, 1]
    return rows


@inner_kernel
def _place(row: int) -> tuple[int, int]:
    """Where a row starts, and its padded length."""
    above = row // LANES
    length = (above + 1) * LANES
    return (above * LANES + 2 * (row % LANES)) * length, length


@summing_kernel
def _add_products(
    packed: Floats, left: Floats, straight: Floats, right: Floats, crossed: Floats, share: int, shares: int
) -> None:
    """Each row of X is read once for both products, and four rows at a time, so that the arithmetic sets the pace."""
    for p in range(share, len(packed), shares):
        a, ax, b, bx = left[p], straight[p], right[p], crossed[p]
        for j in range(0, left.shape[-1] - BLOCK, 4):
            start, length = _place(j)
            x = packed[p, start:]
            re0, im0, re1, im1 = x, x[length:], x[2 * length :], x[3 * length :]
            re2, im2, re3, im3 = x[4 * length :], x[5 * length :], x[6 * length :], x[7 * length :]
            for i in range(BLOCK):
                a0, a1 = complex(a[0, i, j], a[1, i, j]), complex(a[0, i, j + 1], a[1, i, j + 1])
                a2, a3 = complex(a[0, i, j + 2], a[1, i, j + 2]), complex(a[0, i, j + 3], a[1, i, j + 3])
                sum0 = sum1 = sum2 = sum3 = ZERO
                for k in range(length):
                    x0, x1 = complex(re0[k], im0[k]), complex(re1[k], im1[k])
                    x2, x3 = complex(re2[k], im2[k]), complex(re3[k], im3[k])
                    total = complex(ax[0, i, k], ax[1, i, k]) + a0 * x0 + a1 * x1 + a2 * x2 + a3 * x3
                    ax[0, i, k], ax[1, i, k] = total.real, total.imag
                    y = complex(b[0, i, k], -b[1, i, k])
                    sum0, sum1, sum2, sum3 = sum0 + y * x0, sum1 + y * x1, sum2 + y * x2, sum3 + y * x3
                for k, conjugate in enumerate((sum0, sum1, sum2, sum3)):
                    bx[0, i, j + k] += conjugate.real
                    bx[1, i, j + k] -= conjugate.imag
