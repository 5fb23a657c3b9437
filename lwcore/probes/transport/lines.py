"""An equilibrium propagator along lines of fixed momentum, on panels that resolve its poles and thresholds.

As in the inverse integrator, it is 1/G that is interpolated, and a panel is halved while 1/G comes close to zero on its
scale. The panels are found once, and serve every frequency of the source.
"""

import numpy as np
from scipy.ndimage import spline_filter1d
from scipy.special import expit

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.inverse_integrator import CLEARANCE
from lwcore.numerics.quadrature import unit_rule
from lwcore.numerics.splines import TAPS
from lwcore.phases.normal.real.mesh import Mesh
from lwcore.phases.normal.real.projection import momentum_rule
from lwcore.phases.normal.real.propagator import Propagator
from lwcore.probes.transport.lattice import Lattice
from lwcore.probes.transport.products import TERMS, integrate_products

ORDER = 5  # samples on a panel
HALVINGS = 24
KINK, KINK_HALVINGS = 0.016, 6  # a highest power above this share of |1/G| shows a threshold, and earns halvings
SOFT = 0.01  # the rows resolve a peak of the pairs as narrow as this in momentum
BAND = 0.6  # the share of the lattice's bandwidth that the rows must resolve
_NODES = unit_rule(ORDER)[0]
_TO_POWERS = np.linalg.inv(np.vander(2 * _NODES - 1, increasing=True))


def parts(g: Propagator, p: Floats, omega: Floats) -> Floats:
    """Re 1/G, and the occupied and the empty width: these times |G|^2 are the two spectra."""
    found = g.sample(p, omega)
    width = found.width / np.pi
    return np.array(
        [found.inverse_bare - found.real, width * expit(g.pivot - omega) / g.boost, width * expit(omega - g.pivot)]
    )


class Lines:
    """For sources of frequencies up to `reach`."""

    def __init__(self, g: Propagator, lattice: Lattice, reach: float) -> None:
        self.g, self.lattice = g, lattice
        steps = Mesh(lattice.d_omega, lattice.high, lattice.d_p, lattice.p_max, BAND, BAND, 0.0)
        curvature, soft = (0.5, SOFT) if g.is_pair else (1.0, 1.0)
        p, weights = momentum_rule(g.space, steps, lattice.p_max, curvature, soft)
        self.to_nodes = np.array(lattice.interpolation(p).T * (p * weights / (2 * np.pi**2)), order="C")

        size = 2 * lattice.d_omega
        first_edges = np.arange(lattice.low - reach / 2 - size, lattice.high + reach / 2 + 2 * size, size)
        row, low, sizes, self.powers = _panels(g, p, first_edges)
        self.edges, self.starts = low, np.searchsorted(row, np.arange(len(p)))
        # A row's last panel lies past the reach, and only ends the one before it.
        short, last = sizes < 0.75 * size, np.append(np.diff(row) > 0, True)
        cut = short | np.roll(short, 1) | last
        self.cuts, self.cut_starts = low[cut], np.searchsorted(row[cut], np.arange(len(p)))

    def products(self, frequency: float) -> Complexes:
        """The terms of `integrate_products` as weights on the lattice, shape (term, p, omega)."""
        lattice = self.lattice
        out = np.zeros((len(self.starts), len(lattice.omega), TERMS), complex)
        panels = self.edges, self.powers, self.starts, self.cuts, self.cut_starts, self.g.sign
        nodes = float(lattice.omega[0]), float(lattice.d_omega)
        integrate_products(*panels, *nodes, frequency / 2, float(lattice.has_molecules), np.empty(TERMS, complex), out)
        on_splines = (self.to_nodes @ out.view(float).reshape(len(out), -1)).reshape(-1, len(lattice.omega), 2 * TERMS)
        weights = spline_filter1d(on_splines, TAPS - 1, axis=1).view(complex)
        return np.multiply(weights.transpose(2, 0, 1), lattice.window, order="C")


def _panels(g: Propagator, p: Floats, edges: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """The row, lower edge, size and polynomials (power, part) of every panel, in order."""
    row, low = (each.ravel() for each in np.meshgrid(np.arange(len(p)), edges, indexing="ij"))
    size, done = edges[1] - edges[0], []
    for depth in range(HALVINGS + 1):
        values = parts(g, p[row, None], low[:, None] + size * _NODES)
        inverse = values[0] + 1j * np.pi * (values[2] + g.sign * values[1])
        least, powers = abs(inverse).min(axis=1), abs(inverse @ _TO_POWERS.T)
        near = least < CLEARANCE * 2 * powers[:, 1:3].sum(axis=1)
        kinked = (powers[:, -1] > KINK * least) & (depth < KINK_HALVINGS)
        halved = (near | kinked) & (depth < HALVINGS) & (low < edges[-1])
        polynomials = (values[:, ~halved] @ _TO_POWERS.T).transpose(1, 2, 0)
        done.append((row[~halved], low[~halved], np.full(len(polynomials), size), polynomials))
        size /= 2
        row, low = np.tile(row[halved], 2), np.concatenate([low[halved], low[halved] + size])
        if not len(row):
            break
    rows, lows, sizes, polynomials = map(np.concatenate, zip(*done, strict=True))
    order = np.lexsort((lows, rows))
    return rows[order], lows[order], sizes[order], np.ascontiguousarray(polynomials[order])
