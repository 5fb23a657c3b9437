"""Convolutions of isotropic functions: over shells in imaginary time, and by sine transforms in real frequency."""

import numpy as np

from lwcore.numerics.arrays import Floats
from lwcore.numerics.panels import ORDER, Panels
from lwcore.numerics.quadrature import panel_rule

MIRROR = -1.0  # sin(p r) is odd
DEPTH = 0.0


def shell_weights(panels: Panels, q: float) -> Floats:
    """W[j, k] = 1/(4 pi^2 q) int p dp l_j(p) int p' dp' l_k(p'), over max(p, |q - p|) < p' < p + q."""
    edges, count = panels.edges, len(panels.edges) - 1
    kinks = np.concatenate([edges, [q / 2], abs(edges - q)])
    p, dp = (each.reshape(-1, ORDER + 2) for each in panel_rule(np.unique(kinks[kinks <= edges[-1]]), ORDER + 2))
    near = panels.of(p.mean(axis=1))  # between two kinks, p and both ends of its shell each stay in one panel
    outer = (panels.polynomials(near[:, None], p) * (p * dp / (4 * np.pi**2 * q))[..., None]).swapaxes(1, 2)

    # A shell is the whole panels from its lower end's on, less the start of the first, plus the start of the next.
    tiles, whole = np.zeros((count, count, ORDER, ORDER)), np.zeros((count, count, ORDER))
    ends = []
    for sign, end in ((-1, np.maximum(p, q - p)), (1, np.minimum(p + q, edges[-1]))):
        ends.append(far := panels.of(end.mean(axis=1)))
        np.add.at(tiles, (near, far), sign * outer @ panels.first_moments(far[:, None], end))
    inside = (ends[0][:, None] <= np.arange(count)) & (np.arange(count) < ends[1][:, None])
    np.add.at(whole, near, inside[..., None] * outer.sum(axis=2)[:, None])
    return tiles + whole[..., None] * (panels.nodes * panels.weights).reshape(count, 1, ORDER)


def transforms(p: Floats, radii: int, taps: int) -> tuple[Floats, Floats, Floats]:
    """f(r) = 1/(2 pi^2 r) int p dp sin(p r) f(p). A B-spline multiplies a sine by a power of sinc, which is undone."""
    d_r = np.pi / (radii * p[1])
    r = d_r * (np.arange(radii) + 0.5)
    smearing = np.sinc(r * p[1] / (2 * np.pi)) ** taps
    to_space = np.sin(np.outer(r, p)) / (2 * np.pi**2 * r * smearing)[:, None]
    return r, to_space, 4 * np.pi * r**2 * d_r * np.sinc(np.outer(p, r) / np.pi)


def even_rule(reach: float) -> tuple[Floats, Floats]:
    """The midpoint rule."""
    nodes = np.arange(0.5, reach)
    return nodes, np.ones_like(nodes)
