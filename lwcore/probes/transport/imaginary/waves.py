"""The convolution in momentum of a partial wave with an isotropic function."""

import functools

import numpy as np
from scipy.special import eval_legendre

from lwcore.numerics.arrays import Floats
from lwcore.numerics.panels import ORDER, Panels
from lwcore.numerics.quadrature import panel_rule, unit_rule
from lwcore.phases.normal.imaginary.momenta import Momenta

WAVES = 3
FIRST_GROWING, GROWTH = 3.0, 1.35  # past the first edge above this momentum, each panel ends this much further out
LAST_SOLVED, LAST = 26.0, 60.0  # the response is solved up to the first, and the equilibrium taken up to the second


class Waves:
    """`weights[l, q, j, i]` f[j] g[i] is int d^3p/(2 pi)^3 f(p) P_l(cos(p, q)) g(|q - p|), for the `solved` q."""

    def __init__(self, momenta: Momenta) -> None:
        own = momenta.panels.edges
        edges = own[: max(np.searchsorted(own, FIRST_GROWING) + 1, np.flatnonzero(np.diff(own) < 1)[-1] + 2)].tolist()
        while edges[-1] < LAST:
            edges.append(GROWTH * edges[-1])
        self.panels = Panels(np.array(edges))
        self.p = self.panels.nodes
        self.solved = slice(ORDER * int(np.searchsorted(edges, LAST_SOLVED)))
        self.measure = (self.panels.weights * self.p**2 / (2 * np.pi**2))[self.solved]
        self.weights = np.stack([self._at(q) for q in self.p[self.solved]], axis=1)

    def against(self, wave: int, isotropic: Floats) -> Floats:
        """The convolution with a function of (p, tau), as matrices (tau, q, j)."""
        weights = self.weights[wave]
        return (isotropic.T @ weights.reshape(-1, len(self.p)).T).reshape(-1, *weights.shape[:2])

    def _at(self, q: float) -> Floats:
        """The smaller of the two momenta is the outer variable, so a narrow function stays resolved."""
        near, d_near = panel_rule(np.unique(np.append(self.panels.edges, q / 2)), ORDER + 2)
        x, dx = unit_rule(2 * ORDER + 2)
        low, high = np.maximum(near, q - near)[:, None], (near + q)[:, None]
        far = low + (high - low) * x
        outer = self.panels.interpolation(near).T * (near * d_near / (4 * np.pi**2 * q))
        inner = self.panels.interpolation(far.ravel()).reshape(*far.shape, -1)
        split = (far - near[:, None]) * (far + near[:, None])
        cosines = (q * q - split) / (2 * q * near[:, None]), (q * q + split) / (2 * q * far)
        legendre = np.stack([eval_legendre(wave, each) for each in cosines for wave in range(WAVES)], axis=1)
        halves = outer @ ((legendre * (far * (high - low) * dx)[:, None]) @ inner).swapaxes(0, 1)
        return halves[:WAVES] + halves[WAVES:].swapaxes(1, 2)


waves_for = functools.lru_cache(maxsize=2)(Waves)


def convolve(matrices: Floats, values: Floats) -> Floats:
    """Shape (q, tau), from values (p, tau) that may end before the last momentum."""
    return (matrices[:, :, : len(values)] @ np.ascontiguousarray(values.T)[:, :, None])[:, :, 0].T
