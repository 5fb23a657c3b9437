"""The Bogoliubov quasiparticles and the Goldstone mode: the main peak of A_11 + A_22 at positive frequencies."""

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
MOMENTA = np.linspace(0, 1.3, 14)  # in k_F, among which the least energy is looked for first


class Mode(NamedTuple):
    energy: float
    width: float  # the full one at half maximum; or an upper bound on it
    width_is_bound: float  # 1 if the grid's noise is as large as the width, and otherwise 0
    weight: float  # in the entry 11 at +energy: u^2
    mirrored_weight: float  # and at -energy: v^2


def mode(g: Nambu, p: float) -> Mode:
    """The weights are those of the pole, or of the Lorentzians with the peak's height and width.

    A broad peak lacks a Lorentzian's wings, so a fermion's are at most what A holds on their side of omega = 0.
    """
    if p > g.window.p_last - HANDOVER:
        raise ValueError(f"the modes are known up to the momentum {g.window.p_last - HANDOVER:.3g} sqrt(2mT)")
    half = int((p**2 + g.window.omega_high / 2) / g.d_omega)
    measure = frequency_measure(g, p, g.d_omega * np.arange(-half, half + 1))
    energy = heaviest = _heaviest_cell(g, measure, half)
    for _ in range(NEWTON_STEPS):
        shift, slope = _to_pole(g, p, energy)
        energy = abs(energy + np.clip(shift.real, -g.d_omega, g.d_omega))
    at = g.sample(np.array(p), np.array(energy))
    if abs(shift) < SHARP * min(g.d_omega, energy):
        width, weights = 2 * abs(shift.imag), np.real([at.m / slope, at.a / slope])
    else:
        energy, width = _broad_peak(g, p, heaviest)
        at = g.sample(np.array(p), np.array(energy))
        weights = np.pi / 2 * width * np.array([at.spectrum, at.mirrored_spectrum])
    noise = float(abs(weights).sum() * g.width_bound(p, energy))
    if g.is_pair and width < FAINT_DAMPING * g.d_omega:
        noise += width
    if not g.is_pair:
        sides = np.bincount(measure.cell < half, measure.weight, 2)
        weights = weights.clip(0, sides / max(sides.sum(), 1))
    return Mode(float(energy), float(width + noise * (width < noise)), float(width < noise), *map(float, weights))


def goldstone_mode(pairs: Nambu, fermions: Nambu, q: float, least_momentum: float) -> Mode:
    """Not a number where the mode has run into the continuum of two quasiparticles."""
    found, edge = mode(pairs, q), 2 * mode(fermions, max(q / 2, least_momentum)).energy
    return found if found.energy < edge - pairs.resolution(0.0) else Mode(*[np.nan] * len(found))


def least_quasiparticle(g: Nambu, k_F: float) -> tuple[float, float]:
    """The energy and the momentum at the bottom of the Bogoliubov branch."""
    momenta = k_F * MOMENTA
    nearest = int(np.argmin([mode(g, p).energy for p in momenta]))
    bounds = momenta[max(nearest - 1, 0)], momenta[min(nearest + 1, len(momenta) - 1)]
    found = minimize_scalar(lambda p: mode(g, p).energy, bounds=bounds, options={"xatol": 1e-3 * k_F})
    return min((mode(g, 0.0).energy, 0.0), (float(found.fun), float(found.x)))


def _heaviest_cell(g: Nambu, m: Measure, half: int) -> float:
    """The mean frequency within it. The pairs count with 1/omega, so that their continuum does not win."""
    cell, weight = np.maximum(m.cell - half, half - 1 - m.cell), m.weight / m.omega if g.is_pair else m.weight
    inside = cell == np.bincount(cell, weight).argmax()
    return float(np.average(abs(m.omega[inside]), weights=weight[inside]))


def _to_pole(g: Nambu, p: float, omega: float) -> tuple[complex, complex]:
    """Newton's step towards a zero of the determinant, and its slope."""
    step = STENCIL * min(g.d_omega, omega) + 1e-12
    below, value, above = g.sample(np.array(p), omega + step * np.arange(-1, 2)).denominator
    slope = (above - below) / (2 * step)
    return -value / slope, slope


def _broad_peak(g: Nambu, p: float, near: float) -> tuple[float, float]:
    """The nearest one. Where the two branches overlap at omega = 0, the outer half of the peak gives its width."""

    def trace(omega: Floats | float) -> Floats:
        points = g.sample(np.array(p), np.asarray(omega))
        return points.spectrum + points.mirrored_spectrum

    while (side := int(trace(abs(near + g.d_omega * UPHILL)).argmax())) > 0:
        near = abs(near + g.d_omega * UPHILL[side])
    bounds = max(near - g.d_omega, 0), near + g.d_omega
    energy = float(minimize_scalar(lambda omega: -trace(omega), bounds=bounds, options={"xatol": 1e-7}).x)
    distances = np.geomspace(1e-6, -g.window.omega_low, 150)
    trials = (trial for trial in (energy + distances, (energy - distances)[distances < energy]) if len(trial))
    crossings = (half_way_down(trace, float(trace(energy)), trial) for trial in trials)
    sides = [abs(it - energy) for it in crossings if it is not None]
    if not sides:
        raise ValueError("at one of these momenta, the spectrum has no peak")
    return energy, 2 * float(np.mean(sides))
