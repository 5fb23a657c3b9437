"""Convolutions of isotropic functions: over shells in imaginary time, and by sine transforms in real frequency."""

import numpy as np

from lwcore.numerics.arrays import Floats
from lwcore.numerics.panels import ORDER, Panels
from lwcore.numerics.quadrature import panel_rule, unit_rule

MIRROR = -1.0  # sin(p r) is odd


def shell_weights(panels: Panels, q: float) -> Floats:
    """W[j, k] = 1/(4 pi^2 q) int p dp l_j(p) int p' dp' l_k(p'), over max(p, |q - p|) < p' < p + q."""
    edges = panels.edges
    kinks = np.concatenate([edges, [q / 2], abs(edges - q)])
    p, dp = panel_rule(np.unique(kinks[kinks <= edges[-1]]), ORDER + 2)
    low, high = np.maximum(np.maximum(p, q - p)[:, None], edges[:-1]), np.minimum((p + q)[:, None], edges[1:])

    shells = np.zeros((len(p), len(edges) - 1, ORDER))
    whole = (low == edges[:-1]) & (high == edges[1:])
    shells[whole] = (panels.nodes * panels.weights).reshape(-1, ORDER)[np.nonzero(whole)[1]]
    cut, (x, dx) = (low < high) & ~whole, unit_rule(ORDER // 2 + 1)
    length = (high - low)[cut][:, None]
    other = low[cut][:, None] + length * x
    values = panels.local(other.ravel())[1].reshape(*other.shape, ORDER)
    shells[cut] = np.einsum("nx,nxk->nk", other * length * dx, values)
    return (panels.interpolation(p) * (p * dp / (4 * np.pi**2 * q))[:, None]).T @ shells.reshape(len(p), -1)


def transforms(p: Floats, radii: int, taps: int) -> tuple[Floats, Floats, Floats]:
    """f(r) = 1/(2 pi^2 r) int p dp sin(p r) f(p). A B-spline multiplies a sine by a power of sinc, which is undone."""
    d_r = np.pi / (radii * p[1])
    r = d_r * (np.arange(radii) + 0.5)
    smearing = np.sinc(r * p[1] / (2 * np.pi)) ** taps
    to_space = np.sin(np.outer(r, p)) / (2 * np.pi**2 * r * smearing)[:, None]
    return r, to_space, 4 * np.pi * r**2 * d_r * np.sinc(np.outer(p, r) / np.pi)


def midpoint_weights(count: int) -> Floats:
    """An even integrand needs no correction at the end."""
    return np.ones(count)
