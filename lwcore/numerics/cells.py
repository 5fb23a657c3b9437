"""Cells of frequency, given by their edges."""

import numpy as np

from lwcore.numerics.arrays import Floats

THERMAL_REACH = 100.0  # exp(-|omega|/2) is negligible this far past the spectrum's onset
FARTHEST = 1e8  # in T: a hundred times the widest window
GROWTH = 0.02  # of the cells' width from one to the next, in the tails
SLIVER = 1e-9  # in T; the average over a narrower cell is rounding


def around(omega: Floats, whole_end_cells: bool = False) -> Floats:
    """Cells that make a code's own sum over its mesh exact: the trapezoid rule, or else the rectangle rule."""
    middles = (omega[1:] + omega[:-1]) / 2
    if whole_end_cells:
        return np.concatenate([[2 * omega[0] - middles[0]], middles, [2 * omega[-1] - middles[-1]]])
    return np.concatenate([omega[:1], middles, omega[-1:]])


def centres(edges: Floats) -> Floats:
    return (edges[1:] + edges[:-1]) / 2


def spreading(scale: float, reach: float, growth: float = GROWTH) -> Floats:
    """Edges from -reach to reach, even within `scale` of zero and geometric beyond."""
    extent = np.arcsinh(reach / scale)
    return scale * np.sinh(np.linspace(-extent, extent, 2 * int(extent / growth) + 3))


def landscape(mus: tuple[float, float], p: float | None, step: float, most: int) -> Floats:
    """Cells over all frequencies: even where a gas has thresholds and thermal weight, and growing beyond."""
    reach = THERMAL_REACH + sum(map(abs, mus)) + (p or 0) ** 2
    tail = np.geomspace(reach, FARTHEST, int(np.log(FARTHEST / reach) / GROWTH))[1:]
    return np.concatenate([-tail[::-1], np.linspace(-reach, reach, min(int(2 * reach / step), most) + 1), tail])


def with_edges(lattice: Floats, edges: Floats) -> Floats:
    """The cells between `edges`, cut further at the points of the lattice."""
    inner = lattice[(lattice > edges[0]) & (lattice < edges[-1])]
    above = np.searchsorted(edges, inner)
    return np.union1d(edges, inner[np.minimum(edges[above] - inner, inner - edges[above - 1]) > SLIVER])
