"""Functions given by their values on the Gauss nodes of panels, and symmetric bilinear maps between them."""

from collections.abc import Iterable

import numpy as np

from lwcore.numerics.arrays import Floats, Integers
from lwcore.numerics.kernels import in_shares, matrix_kernel
from lwcore.numerics.quadrature import panel_rule, unit_rule

ORDER = 6
WORTH_THREADS = 8000  # tiles; fewer take less time than it takes to wake a thread
_CENTRED_NODES = 2 * unit_rule(ORDER)[0] - 1
_FROM_POWERS = np.linalg.inv(np.vander(_CENTRED_NODES, increasing=True))


class Panels:
    def __init__(self, edges: Floats) -> None:
        self.edges = edges
        self.nodes, self.weights = panel_rule(edges, ORDER)

    def local(self, x: Floats) -> tuple[Integers, Floats]:
        """The panel of each point, and the Lagrange weights of its nodes; zero past the last edge."""
        panel = np.clip(np.searchsorted(self.edges, x) - 1, 0, len(self.edges) - 2)
        low, high = self.edges[panel], self.edges[panel + 1]
        centred = np.minimum((2 * x - low - high) / (high - low), 1)
        return panel, np.vander(centred, ORDER, increasing=True) @ _FROM_POWERS * (x <= self.edges[-1])[:, None]

    def interpolation(self, x: Floats) -> Floats:
        """The matrix that takes values on the nodes to the points x."""
        panel, weights = self.local(x)
        matrix = np.zeros((len(x), len(self.edges) - 1, ORDER))
        matrix[np.arange(len(x)), panel] = weights
        return matrix.reshape(len(x), len(self.nodes))


class Bilinear:
    """out[i] = sum of W_i[j, k] (f[j] g[k] + g[j] f[k]), kept as the ORDER x ORDER tiles of W_i that are not zero."""

    def __init__(self, matrices: Iterable[Floats]) -> None:
        found, values = [], []
        for i, dense in enumerate(matrices):
            tiles = dense.reshape(-1, ORDER, len(dense) // ORDER, ORDER).swapaxes(1, 2)
            first, second = np.nonzero(tiles.any(axis=(2, 3)))
            found.append(np.column_stack([first * ORDER, second * ORDER, np.full_like(first, i)]))
            values.append(tiles[first, second].reshape(-1, ORDER**2))
        places = np.concatenate(found)
        order = np.lexsort(places.T[::-1])
        corners, starts = np.unique(places[order, :2], axis=0, return_index=True)
        self.groups = np.column_stack([corners, starts, np.append(starts[1:], len(order))])
        self.targets, self.weights = places[order, 2], np.concatenate(values)[order]

    def __call__(self, f: Floats, g: Floats) -> Floats:
        """For each column of f and g, shape (nodes, columns)."""
        f, g = np.ascontiguousarray(f), np.ascontiguousarray(g)

        def part(share: int, shares: int) -> Floats:
            out, products, sums = np.zeros(f.shape), np.empty((ORDER**2, f.shape[1])), np.empty(f.shape)
            _contract(self.groups[share::shares].copy(), self.targets, self.weights, f, g, products, sums, out)
            return out

        return part(0, 1) if len(self.targets) < WORTH_THREADS else np.sum(in_shares(part), axis=0)


@matrix_kernel
def _contract(
    groups: Integers, targets: Integers, weights: Floats, f: Floats, g: Floats,
    products: Floats, sums: Floats, out: Floats,
) -> None:  # fmt: skip
    """A group holds the tiles of one corner (j, k). They share their products, and so are one matrix product."""
    for n in range(len(groups)):
        first_j, first_k, start, stop = groups[n, 0], groups[n, 1], groups[n, 2], groups[n, 3]
        for m in range(ORDER**2):
            j, k = first_j + m // ORDER, first_k + m % ORDER
            for t in range(f.shape[1]):
                products[m, t] = f[j, t] * g[k, t] + g[j, t] * f[k, t]
        np.dot(weights[start:stop], products, sums[: stop - start])
        for row in range(stop - start):
            target = targets[start + row]
            for t in range(f.shape[1]):
                out[target, t] += sums[row, t]
