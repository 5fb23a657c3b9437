"""Integrals of a spectrum over frequency and over momentum."""

import functools
from collections.abc import Callable

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.special import expit

from lwcore.model.gas import binding_energy
from lwcore.numerics.arrays import Floats
from lwcore.numerics.quadrature import panel_rule
from lwcore.phases.normal.real.cusp_table import cusp_position
from lwcore.phases.normal.real.paths import Measure, along_frequency, along_momentum
from lwcore.phases.normal.real.propagator import Propagator

CORE_STEP, GROWTH = 0.5, 0.22  # cells are this wide near a branch, and grow by this share of their distance from it
TAIL_DISTANCE, TAIL_GROWTH = 200.0, 0.5  # this far from every branch only a power law is left
# Edges around a sharp threshold: one just above it, and the others uneven, so that no halving lands on its ringing.
AROUND_CUSP = np.array([-0.19, -0.03, 1e-4, 0.04, 0.21])
SLIVER = 1e-6  # across a narrower cell the slope of 1/G would be round-off, and with it an undamped peak's weight
INFINITY = 1e9  # a frequency beyond which no weight is left
MOMENTUM_STEP = 0.35  # thermal structure is exp(-p^2) at its narrowest, and the integrator finds the peaks itself
AROUND_FERMI_EDGE = np.array([-9.0, -6, -3, 0, 3, 6, 9])  # at a high k_F, f(e) falls within one such step
OUTER_MOMENTA = np.array([1.2, 1.7, 3, 6, 14, 40])  # times the outermost branch; a power law is left there
DOS_FLOOR = 1e-4  # a density of states below this share of its thermal size counts with the absolute error
DOS_STEP, DOS_TOLERANCE, DOS_HALVINGS = 2.0, 1e-3, 12  # of the adaptive sampling; its error is far below the tolerance


@functools.cache
def _offsets(flat: float) -> Floats:
    """CORE_STEP apart within `flat` of zero, and thinning out beyond."""
    distances = list(np.arange(0, flat + CORE_STEP / 2, CORE_STEP))
    while distances[-1] < 2 * INFINITY:
        beyond = distances[-1] - flat
        distances.append(distances[-1] + CORE_STEP + beyond * (GROWTH if beyond < TAIL_DISTANCE else TAIL_GROWTH))
    return np.append(-np.array(distances[:0:-1]), distances)


def _graded(low: float, high: float, centres: list[float], flat: float) -> Floats:
    """Edges that are CORE_STEP apart within `flat` of each centre, and thin out away from all of them."""
    ordered = np.sort(centres)
    bounds = np.concatenate([[low], (ordered[1:] + ordered[:-1]) / 2, [high]]).clip(low, high)[:, None]
    edges = ordered[:, None] + _offsets(flat)
    return np.concatenate([[low], edges[(edges > bounds[:-1]) & (edges < bounds[1:])], [high]])


def _frequency_edges(g: Propagator, p: float, low: float, high: float) -> Floats:
    """Cells fine enough to show the inverse integrator every branch at this momentum. They come in no order."""
    edges = _graded(low, high, [0.0, -g.mu, *(energy - g.mu for energy in g.branches(p))], flat=3.0)
    if p > g.cusps.p_last:
        return edges
    sharp = np.add.outer([cusp_position(g.cusps, which, p) for which in range(len(g.cusps.offset))], AROUND_CUSP)
    return np.append(edges, sharp.clip(low, high))


def frequency_measure(g: Propagator, p: float, edges: Floats | None = None) -> Measure:
    """A(p, omega) d omega in the cells between `edges`, or over all frequencies."""
    edges = np.array([-INFINITY, INFINITY]) if edges is None else edges
    every = np.concatenate([edges, _frequency_edges(g, float(p), edges[0], edges[-1])])
    order = every.argsort(kind="stable")
    fine, given = every[order], order < len(edges)
    # An added edge gives way to its neighbour below, and to a given one above.
    close = np.append(False, fine[1:] - fine[:-1] <= SLIVER)
    kept = given | ~(close | np.append(close[1:] & given[1:], False))
    batches = list(along_frequency(g, np.array([p]), fine[None, kept]))
    cell, *rest = batches[0] if len(batches) == 1 else map(np.concatenate, zip(*batches, strict=True))
    return Measure((given[kept].cumsum() - 1)[cell], *rest)


def cell_totals(g: Propagator, p: Floats, low: Floats, high: Floats, share: Callable[[Measure], Floats]) -> Floats:
    """The integral of `share` times A(p, omega) over one narrow cell, for each entry of the three arrays."""
    batches = along_frequency(g, p, np.column_stack([low, high]))
    return sum((measure.totals(share(measure), len(p)) for measure in batches), np.zeros(len(p)))


def over_momentum(g: Propagator, omega: Floats, curvature: float = 0.0, occupied: bool = False) -> Floats:
    """The integral over all momenta of A(p, e), times f(e) if `occupied`, at e = omega + curvature p^2."""
    energy = omega + g.mu
    # The outermost branch that the path crosses: a pair at q^2/2 - E_b, or the occupied one at -p^2.
    furthest = np.sqrt(np.maximum(2 * (energy + binding_energy(g.medium.inv_a)), -energy / (1 + curvature)))[:, None]
    core = np.tile(np.arange(0, 8, MOMENTUM_STEP), (len(omega), 1))
    last = np.maximum(furthest + 2, core[:, -1:])
    middle = np.minimum(
        core[:, -1:] + np.maximum((last - core[:, -1:]) / 16, 2 * MOMENTUM_STEP) * np.arange(1, 17), last
    )
    around = np.where(furthest > 12, furthest + np.arange(-4, 5), 0)
    fermi_edge = np.sqrt(np.maximum(AROUND_FERMI_EDGE - omega[:, None], 0) / curvature) if occupied else core[:, :0]
    edges = np.sort(np.hstack([core, middle, around, fermi_edge, last * OUTER_MOMENTA]))
    totals = np.zeros(len(omega))
    for cell, p, e, weight in along_momentum(g, omega, curvature, edges):
        weight = weight * g.space.shell(p) * (expit(-e) if occupied else 1)
        totals += np.bincount(cell // (edges.shape[1] - 1), weight, len(omega))
    return totals


def smooth_cell_averages(
    function: Callable[[Floats], Floats], edges: Floats, centres: list[float], sharp: bool = False
) -> Floats:
    """Cell averages of a costly function with a few kinks, from an interpolant that is sampled where it bends.
    If it is `sharp`, it may also diverge as an inverse square root."""
    coarse = _graded(edges[0], edges[-1], centres, flat=12.0)
    knots = np.append(coarse[: -1 : round(DOS_STEP / CORE_STEP)], coarse[-1])
    x = knots[:-1, None] + np.diff(knots)[:, None] * np.array([0, 0.5, 1])
    unique, back = np.unique(x, return_inverse=True)
    found = [(unique, function(unique))]
    y = found[0][1][back].reshape(x.shape)
    for _ in range(2 * DOS_HALVINGS if sharp else DOS_HALVINGS):
        quarters = (x[:, :2] + x[:, 1:]) / 2
        values = function(quarters.ravel()).reshape(quarters.shape)
        found.append((quarters.ravel(), values.ravel()))
        miss = abs(values - y @ np.array([[3, -1], [6, 6], [-1, 3]]) / 8).max(axis=1)
        scale = abs(y).max(axis=1) + DOS_FLOOR * abs(found[0][1][abs(unique - centres[0]) < 30]).max(initial=0)
        rough = miss > DOS_TOLERANCE * scale
        if not rough.any():
            break
        x, y = (_halves(ends[rough], middles[rough]) for ends, middles in ((x, quarters), (y, values)))

    points, first = np.unique(np.concatenate([where for where, _ in found]), return_index=True)
    interpolant = PchipInterpolator(points, np.concatenate([what for _, what in found])[first])
    fine = np.union1d(edges, points)
    nodes, weights = panel_rule(fine, 2)
    owner = np.repeat(np.searchsorted(edges, fine[:-1], side="right") - 1, 2)
    return np.bincount(owner, weights * interpolant(nodes), len(edges) - 1) / np.diff(edges)


def _halves(ends: Floats, middles: Floats) -> Floats:
    """Each interval (left, middle, right) as two, given the values at its quarters."""
    return np.vstack([np.column_stack([ends[:, side], middles[:, side], ends[:, side + 1]]) for side in (0, 1)])
