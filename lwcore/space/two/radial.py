"""Convolutions of isotropic functions: over rings in imaginary time, and by Hankel transforms in real frequency."""

import functools

import numpy as np
from scipy.special import j0, j1, jn_zeros

from lwcore.numerics.arrays import Floats
from lwcore.numerics.panels import ORDER, Panels
from lwcore.numerics.quadrature import panel_rule, unit_rule

MIRROR = 1.0  # J_0(p r) is even
DEPTH = 7.0  # no coupling is weak here, so the Fermi sea is deeper than mu by about this much
MOST_ZEROS = 20_000  # more than the finest grid needs


def shell_weights(panels: Panels, q: float) -> Floats:
    """W[j, k] = 1/(2 pi^2) int p dp l_j(p) int d phi l_k(p'), over the angles at which p' = |q - p| exceeds p."""
    edges, count = panels.edges, len(panels.edges) - 1
    # Past p = q/2 the first such angle has a square-root edge, which y = sqrt(p^2 - q^2/4) smooths out.
    inner, d_inner = panel_rule(np.append(edges[edges < q / 2], q / 2), ORDER + 2)
    outer_edges = np.append(np.sqrt(edges[edges > q / 2] ** 2 - q**2 / 4), [0, q / 2])
    y, dy = panel_rule(np.unique(outer_edges), ORDER + 2)
    p, area = np.append(inner, np.hypot(y, q / 2)), np.append(inner * d_inner, y * dy) / (2 * np.pi**2)

    nearest = (p - q)[:, None] ** 2
    sines = (np.maximum(edges, p[:, None]) ** 2 - nearest) / (4 * p[:, None] * q)
    angles = 2 * np.arcsin(np.sqrt(sines.clip(0, 1)))  # at which the ring crosses each edge
    point, far = np.nonzero(np.diff(angles) > 0)
    (x, dx), arc = unit_rule(ORDER), np.diff(angles)[point, far, None]
    phi = angles[point, far, None] + arc * x
    other = np.sqrt(nearest[point] + 4 * q * p[point, None] * np.sin(phi / 2) ** 2)
    rings = np.einsum("nx,nxk->nk", arc * dx, panels.polynomials(far[:, None], other))

    near, tiles = panels.of(p), np.zeros((count, count, ORDER, ORDER))
    own = panels.polynomials(near, p) * area[:, None]
    np.add.at(tiles, (near[point], far), own[point, :, None] * rings[:, None])
    return tiles


def transforms(p: Floats, radii: int, taps: int) -> tuple[Floats, Floats, Floats]:
    """f(r) = 1/(2 pi) int p dp J_0(p r) f(p). J_0 is a mean of cosines, and each has its own power of sinc to undo."""
    nodes, weights = even_rule(radii)
    d_r = np.pi / (radii * p[1])
    r, bessel = d_r * nodes, j0(np.outer(d_r * nodes, p))
    to_space = np.empty_like(bessel)
    for row, radius in enumerate(r):
        angles = int(radius * p[-1] / 3) + 12  # the trapezoidal rule is exact from a quarter of the argument on
        projected = radius * np.cos(np.pi / 2 * (np.arange(angles) + 0.5) / angles)
        to_space[row] = np.sinc(projected * p[1] / (2 * np.pi)) ** -taps @ np.cos(np.outer(projected, p)) / angles
    return r, to_space / (2 * np.pi), 2 * np.pi * r * d_r * weights * bessel.T


def even_rule(reach: float) -> tuple[Floats, Floats]:
    """The zeros of J_0 take the place of midpoints, for an integrand that is x times an even function."""
    nodes, weights = _bessel_rule()
    return nodes[nodes < reach], weights[nodes < reach]


@functools.cache
def _bessel_rule() -> tuple[Floats, Floats]:
    zeros = np.pi * (np.arange(MOST_ZEROS) + 0.75)
    zeros += 1 / (8 * zeros)
    zeros[:200] = jn_zeros(0, 200)  # the later ones are that asymptotic form to 1e-9
    return zeros / np.pi, 2 / (np.pi * zeros * j1(zeros) ** 2)
