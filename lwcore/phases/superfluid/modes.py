"""The Bogoliubov quasiparticles and the Goldstone mode: the main peak of A_11 + A_22 on the upper branch.

That lies above omega = 0 in a balanced gas. In a polarized one it lies above about -h for the spin up, and h for down.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from lwcore.numerics.arrays import Floats
from lwcore.numerics.half_maximum import half_way_down
from lwcore.phases.normal.real.integrals import frequency_measure
from lwcore.phases.normal.real.paths import Measure
from lwcore.phases.normal.real.propagator import HANDOVER
from lwcore.phases.superfluid.real.propagator import Nambu

NEWTON_STEPS = 6
SHARP = 0.05  # in steps of the mesh; a narrower peak is measured as a pole
STENCIL = 0.05  # in steps of the mesh, for the slope of the determinant
UPHILL = np.array([0, -1, 1])  # the steps that are tried on the way to the top of a peak
# In steps of the mesh. A weaker damping of pairs comes from a few thermal quasiparticles, whose peak the grid rounds.
FAINT_DAMPING = 0.02
MIDDLES = 0.0, 1.2  # in -h: the middle lies there, at 1 while no atom is unpaired
MOMENTA = np.linspace(0, 1.3, 14)  # in k_F, among which the least energy is looked for first


class Mode(NamedTuple):
    energy: float
    width: float  # the full one at half maximum; or an upper bound on it
    width_is_bound: float  # 1 if the grid's noise is as large as the width, and otherwise 0
    weight: float  # in the entry 11 at +energy: u^2
    mirrored_weight: float  # and in the other spin's at -energy: v^2


def mode(g: Nambu, p: float) -> Mode:
    """The weights are those of the pole, or of the Lorentzians with the peak's height and width.

    A broad peak lacks a Lorentzian's wings, so a fermion's are at most what A holds on their side of the middle.
    """
    if p > g.window.p_last - HANDOVER:
        raise ValueError(f"the modes are known up to the momentum {g.window.p_last - HANDOVER:.3g} sqrt(2mT)")
    half, middle = int((p**2 + g.window.omega_high / 2) / g.d_omega), _middle(g, p)
    edges = g.d_omega * np.arange(half + 1)
    # A_22(omega) is the partner's A(-omega).
    upper, lower = frequency_measure(g, p, middle + edges), frequency_measure(g.partner, p, -middle - edges[::-1])
    energy = heaviest = _heaviest_cell(g, upper, lower, half)
    for _ in range(NEWTON_STEPS):
        shift, slope = _to_pole(g, p, energy, middle)
        energy = middle + abs(energy + np.clip(shift.real, -g.d_omega, g.d_omega) - middle)
    at = g.sample(np.array(p), np.array(energy))
    if abs(shift) < SHARP * min(g.d_omega, energy - middle):
        width, weights = 2 * abs(shift.imag), np.real([at.m / slope, at.a / slope])
    else:
        energy, width = _broad_peak(g, p, heaviest, middle)
        at = g.sample(np.array(p), np.array(energy))
        weights = np.pi / 2 * width * np.array([at.spectrum, at.mirrored_spectrum])
    noise = float(abs(weights).sum() * g.width_bound(p, energy))
    if g.is_pair and width < FAINT_DAMPING * g.d_omega:
        noise += width
    if not g.is_pair:
        sides = np.array([upper.weight.sum(), lower.weight.sum()])
        weights = weights.clip(0, sides / (sides.max(initial=1) if g.field else max(sides.sum(), 1)))
    return Mode(float(energy), float(width + noise * (width < noise)), float(width < noise), *map(float, weights))


def goldstone_mode(pairs: Nambu, fermions: Nambu, q: float, least_momentum: float) -> Mode:
    """Not a number where the mode has run into the continuum of two quasiparticles."""
    spins = [fermions, fermions.partner] if fermions.field else [fermions]
    found, edge = mode(pairs, q), 2 * np.mean([mode(g, max(q / 2, least_momentum)).energy for g in spins])
    return found if found.energy < edge - pairs.resolution(0.0) else Mode(*[np.nan] * len(found))


def least_quasiparticle(g: Nambu, k_F: float) -> tuple[float, float]:
    """The energy and the momentum at the bottom of the majority's branch. Below zero, the gas has a Fermi surface."""
    g, momenta = g.partner if g.field < 0 else g, k_F * MOMENTA
    nearest = int(np.argmin([mode(g, p).energy for p in momenta]))
    bounds = momenta[max(nearest - 1, 0)], momenta[min(nearest + 1, len(momenta) - 1)]
    found = minimize_scalar(lambda p: mode(g, p).energy, bounds=bounds, options={"xatol": 1e-3 * k_F})
    return min((mode(g, 0.0).energy, 0.0), (float(found.fun), float(found.x)))


def _middle(g: Nambu, p: float) -> float:
    """Between the two branches, where the trace of the inverse propagator rises through zero."""
    if not g.field:
        return 0.0
    omega = -g.field * np.linspace(*MIDDLES, 2 + int(4 * abs(g.field) / g.d_omega))[:: -1 if g.field > 0 else 1]
    points = g.sample(np.array(p), omega)
    trace = (points.a + points.m).real
    cells = np.flatnonzero((trace[:-1] <= 0) & (trace[1:] > 0))
    zeros = omega[cells] - trace[cells] * np.diff(omega)[cells] / np.diff(trace)[cells]
    return float(min(zeros, key=lambda zero: abs(zero + g.field), default=-g.field))


def _heaviest_cell(g: Nambu, upper: Measure, lower: Measure, cells: int) -> float:
    """The mean frequency within it. The pairs count with 1/omega, so that their continuum does not win."""
    cell, omega = np.append(upper.cell, cells - 1 - lower.cell), np.append(upper.omega, -lower.omega)
    weight = np.append(upper.weight, -lower.weight) / omega if g.is_pair else np.append(upper.weight, lower.weight)
    inside = cell == np.bincount(cell, weight).argmax()
    return float(np.average(omega[inside], weights=weight[inside]))


def _to_pole(g: Nambu, p: float, omega: float, middle: float) -> tuple[complex, complex]:
    """Newton's step towards a zero of the determinant, and its slope."""
    step = STENCIL * min(g.d_omega, omega - middle) + 1e-12
    below, value, above = g.sample(np.array(p), omega + step * np.arange(-1, 2)).denominator
    slope = (above - below) / (2 * step)
    return -value / slope, slope


def _broad_peak(g: Nambu, p: float, near: float, middle: float) -> tuple[float, float]:
    """The nearest one. Where the two branches overlap in the middle, the outer half of the peak gives its width."""

    def trace(omega: Floats | float) -> Floats:
        points = g.sample(np.array(p), np.asarray(omega))
        return points.spectrum + points.mirrored_spectrum

    while (side := int(trace(middle + abs(near - middle + g.d_omega * UPHILL)).argmax())) > 0:
        near = middle + abs(near - middle + g.d_omega * UPHILL[side])
    bounds = max(near - g.d_omega, middle), near + g.d_omega
    energy = float(minimize_scalar(lambda omega: -trace(omega), bounds=bounds, options={"xatol": 1e-7}).x)
    distances = np.geomspace(1e-6, -g.window.omega_low, 150)
    trials = (trial for trial in (energy + distances, (energy - distances)[distances < energy - middle]) if len(trial))
    crossings = (half_way_down(trace, float(trace(energy)), trial) for trial in trials)
    sides = [abs(it - energy) for it in crossings if it is not None]
    if not sides:
        raise ValueError("at one of these momenta, the spectrum has no peak")
    return energy, 2 * float(np.mean(sides))
