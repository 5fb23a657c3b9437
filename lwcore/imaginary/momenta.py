"""Functions of momentum on Gauss panels, and their three-dimensional convolution."""

import functools

import numpy as np

from lwcore.numerics.arrays import Floats, Integers
from lwcore.numerics.kernels import in_shares, kernel
from lwcore.numerics.quadrature import panel_rule, unit_rule

ORDER = 6
SOFT_EDGES = (0, 0.012, 0.045, 0.15, 0.45)  # graded, for the 1/(gap + q^2) peak of the pairs near T_c
TAIL_EDGES = (16, 32, 100, 400, 2000)  # the C/p^4 tail enters Sigma as 1/p_max^2
FERMI_EDGE_WIDTH = 2.0  # panel width times k_F; the Fermi function has its poles pi/(2 k_F) off the real p axis
DEGENERACIES = (3.5, 12.0, 48.0)  # the largest beta mu that each set of panels resolves


@kernel
def _lagrange(edges: Floats, nodes: Floats, scales: Floats, p: float, out: Floats) -> int:
    """Fill `out` with the interpolation weights at p, and return the index of the first node that they belong to."""
    panel = min(max(int(np.searchsorted(edges, p)) - 1, 0), len(edges) - 2)
    x = (p - edges[panel]) / (edges[panel + 1] - edges[panel])
    below = above = 1.0
    for k in range(ORDER):
        out[k] = below * scales[k]
        below *= x - nodes[k]
    for k in range(ORDER - 1, -1, -1):
        out[k] *= above
        above *= x - nodes[k]
    return panel * ORDER


@kernel
def _interpolation(edges: Floats, nodes: Floats, scales: Floats, p: Floats) -> Floats:
    matrix, basis = np.zeros((len(p), (len(edges) - 1) * ORDER)), np.empty(ORDER)
    for row in range(len(p)):
        if p[row] <= edges[-1]:
            first = _lagrange(edges, nodes, scales, p[row], basis)
            for k in range(ORDER):
                matrix[row, first + k] = basis[k]
    return matrix


@kernel
def _shell_weights(
    edges: Floats, nodes: Floats, scales: Floats, q: float, outer: tuple[Floats, Floats], inner: tuple[Floats, Floats]
) -> Floats:
    """W[j, k] = 1/(4 pi^2 q) int p dp l_j(p) int p' dp' l_k(p'), over max(p, |q - p|) < p' < p + q."""
    size = (len(edges) - 1) * ORDER
    weights, shell, basis = np.zeros((size, size)), np.empty(size), np.empty(ORDER)
    for p, dp in zip(outer[0], outer[1]):  # noqa: B905 (numba's zip takes no keyword)
        shell[:] = 0.0
        for panel in range(len(edges) - 1):
            low, high = max(p, abs(q - p), edges[panel]), min(p + q, edges[panel + 1])
            for n in range(len(inner[0]) if low < high else 0):
                other = low + (high - low) * inner[0][n]
                first = _lagrange(edges, nodes, scales, other, basis)
                for k in range(ORDER):
                    shell[first + k] += basis[k] * other * (high - low) * inner[1][n]
        first = _lagrange(edges, nodes, scales, p, basis)
        for j in range(ORDER):
            for k in range(size):
                weights[first + j, k] += basis[j] * p * dp / (4 * np.pi**2 * q) * shell[k]
    return weights


@kernel
def _contract(blocks: Integers, weights: Floats, f: Floats, g: Floats, out: Floats, share: int, shares: int) -> None:
    """out[i] += sum of W[j, k] (f[j] g[k] + g[j] f[k]) over the blocks (i, first j, first k); f, g, out: (p, tau)."""
    for b in range(len(blocks)):
        i, first_j, first_k = blocks[b]
        if i % shares != share:
            continue
        total, f_far, g_far = out[i], f[first_k : first_k + ORDER], g[first_k : first_k + ORDER]
        for j in range(ORDER):
            row, f_near, g_near = weights[b, j], f[first_j + j], g[first_j + j]
            for t in range(f.shape[1]):
                f_shell = g_shell = 0.0
                for k in range(ORDER):
                    f_shell += row[k] * f_far[k, t]
                    g_shell += row[k] * g_far[k, t]
                total[t] += f_near[t] * g_shell + g_near[t] * f_shell


class Momenta:
    """Nodes `p`, with `measure` for the integral over d^3p/(2 pi)^3."""

    def __init__(self, edges: Floats) -> None:
        self.edges = edges
        self.p, widths = panel_rule(edges, ORDER)
        self.measure = widths * self.p**2 / (2 * np.pi**2)
        self._nodes = unit_rule(ORDER)[0]
        self._scales = 1 / (self._nodes[:, None] - self._nodes + np.eye(ORDER)).prod(axis=1)

    def interpolation(self, p: Floats) -> Floats:
        """The matrix that takes values on the nodes to the momenta p; zero past the last edge."""
        return _interpolation(self.edges, self._nodes, self._scales, np.array(p, float))

    def convolve(self, f: Floats, g: Floats) -> Floats:
        """int d^3p/(2 pi)^3 f(p, tau) g(|q - p|, tau), shape (q, tau).

        The smaller momentum is always the outer variable, so a narrow function stays resolved beside a wide one.
        """
        f, g, out = np.ascontiguousarray(f), np.ascontiguousarray(g), np.zeros(f.shape)
        blocks, weights = self._tensor
        in_shares(lambda share, shares: _contract(blocks, weights, f, g, out, share, shares))
        return out

    def prepare(self) -> None:
        """Build the convolution's weights now, and not in the first solve."""
        _ = self._tensor

    @functools.cached_property
    def _tensor(self) -> tuple[Integers, Floats]:
        """The non-zero ORDER x ORDER blocks of the weights of every q."""
        panels, blocks, weights = len(self.edges) - 1, [], []
        for i, q in enumerate(self.p):
            kinks = np.concatenate([self.edges, [q / 2], abs(self.edges - q)])
            outer = panel_rule(np.unique(kinks[kinks <= self.edges[-1]]), ORDER + 2)
            dense = _shell_weights(self.edges, self._nodes, self._scales, q, outer, unit_rule(ORDER // 2 + 1))
            tiles = dense.reshape(panels, ORDER, panels, ORDER).swapaxes(1, 2)
            near, far = np.nonzero(tiles.any(axis=(2, 3)))
            blocks.append(np.column_stack([np.full_like(near, i), near * ORDER, far * ORDER]))
            weights.append(tiles[near, far])
        return np.concatenate(blocks), np.concatenate(weights)


def momenta_for(beta_mu: float) -> Momenta:
    """Panels fine enough for a Fermi edge at this chemical potential."""
    return _momenta(next((top for top in DEGENERACIES if beta_mu <= top), DEGENERACIES[-1]))


@functools.cache
def _momenta(top: float) -> Momenta:
    last = np.sqrt(1.3 * top) + 1
    fermi_sea = np.linspace(SOFT_EDGES[-1], last, int(np.ceil(last * np.sqrt(top) / FERMI_EDGE_WIDTH)) + 1)[1:]
    beyond = np.geomspace(last, TAIL_EDGES[0], 4)[1:-1]
    return Momenta(np.concatenate([SOFT_EDGES, fermi_sea, beyond, TAIL_EDGES]))
