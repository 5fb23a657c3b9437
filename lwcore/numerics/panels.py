"""Functions given by their values on the Gauss nodes of panels, and symmetric bilinear maps between them."""

from collections.abc import Iterable

import numpy as np

from lwcore.numerics.arrays import Floats, Integers
from lwcore.numerics.kernels import in_shares, matrix_kernel
from lwcore.numerics.quadrature import panel_rule, unit_rule

ORDER = 6
WORTH_THREADS = 8000  # tiles; fewer take less time than it takes to wake a thread
LINE = 8  # floats in a cache line
_CENTRED_NODES = 2 * unit_rule(ORDER)[0] - 1
_FROM_POWERS = np.linalg.inv(np.vander(_CENTRED_NODES, increasing=True))


class Panels:
    def __init__(self, edges: Floats) -> None:
        self.edges = edges
        self.nodes, self.weights = panel_rule(edges, ORDER)

    def of(self, x: Floats) -> Integers:
        """The panel of each point."""
        return np.searchsorted(self.edges[1:-1], x)

    def polynomials(self, panel: Integers, x: Floats) -> Floats:
        """The Lagrange polynomials l_k(x) of the panels, along a new last axis."""
        return _powers(self._centred(panel, x), ORDER) @ _FROM_POWERS

    def first_moments(self, panel: Integers, x: Floats) -> Floats:
        """The integrals of x l_k(x) from the panels' lower edges to x, likewise."""
        low, high = self.edges[panel][..., None], self.edges[panel + 1][..., None]
        orders = np.arange(1, ORDER + 2)
        integrals = (_powers(self._centred(panel, x), ORDER + 2)[..., 1:] - (-1.0) ** orders) / orders
        return (
            (high - low) / 4 * ((high + low) * integrals[..., :-1] + (high - low) * integrals[..., 1:]) @ _FROM_POWERS
        )

    def interpolation(self, x: Floats) -> Floats:
        """The matrix that takes values on the nodes to the points x; zero past the last edge."""
        panel, matrix = self.of(x), np.zeros((len(x), len(self.edges) - 1, ORDER))
        matrix[np.arange(len(x)), panel] = self.polynomials(panel, x) * (x <= self.edges[-1])[:, None]
        return matrix.reshape(len(x), len(self.nodes))

    def _centred(self, panel: Integers, x: Floats) -> Floats:
        low, high = self.edges[panel], self.edges[panel + 1]
        return (2 * x - low - high) / (high - low)


def _powers(x: Floats, count: int) -> Floats:
    return np.vander(x.ravel(), count, increasing=True).reshape(*x.shape, count)


class Bilinear:
    """out[i] = sum of W_i[j, k] (f[j] g[k] + g[j] f[k]), kept as the ORDER x ORDER tiles of W_i that are not zero."""

    def __init__(self, matrices: Iterable[Floats]) -> None:
        found, values = [], []
        for i, tiles in enumerate(matrices):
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
        nodes, columns = f.shape

        def part(share: int, shares: int) -> Floats:
            work = _aligned(4 * nodes + ORDER**2, columns)
            first, second, out, sums = work[: 4 * nodes].reshape(4, nodes, -1)
            first[:, :columns], second[:, :columns] = f, g
            groups = self.groups[share::shares].copy()
            _contract(groups, self.targets, self.weights, first, second, work[4 * nodes :], sums, out)
            return out[:, :columns]

        return part(0, 1) if len(self.targets) < WORTH_THREADS else np.sum(in_shares(part), axis=0)


def _aligned(rows: int, columns: int) -> Floats:
    """Zeros, with each row padded to whole cache lines; the products then take a third less time."""
    padded = -(-columns // LINE) * LINE
    flat = np.zeros(rows * padded + LINE)
    start = -(flat.__array_interface__["data"][0] // flat.itemsize) % LINE
    return flat[start : start + rows * padded].reshape(rows, padded)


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
