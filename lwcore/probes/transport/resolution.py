"""Chooses the lattices for a gas: a fine one for slow sources, and a wide one for fast ones."""

import math
from dataclasses import replace

import numpy as np

from lwcore.model.gas import binding_energy
from lwcore.model.settings import Promise
from lwcore.phases.normal.imaginary.state import TimeState
from lwcore.phases.normal.real.propagator import Propagator
from lwcore.probes.transport.lattice import LEAST_INSET, Lattice

HIGHEST = 64.0  # the last frequency before the tails
FLAT, ROUNDED = 4.0, 2.8  # the filters for broad lines, and for a sharp threshold
# Up to which inv_a, d_omega, d_p and the filter. It must be softest where a molecule lies in its first negative lobe.
MOLECULES = ((0.28, 0.2, 0.085, 2.3), (0.9, 0.15, 0.068, 1.4), (math.inf, 0.2, 0.085, 1.7))
WIDE_WINGS = 48.0  # past this the high-energy wings matter, and with them the Doppler shift at the lattice's ends
RARE = 0.02  # in `_collisions`; below it the lines and thresholds are sharp
SLOW = 0.3  # no curve is taken for flat above this frequency
SOFT_GAP = 0.01  # in -1/G_pair(0, 0); closer to T_c the soft pairs carry heat, and need finer momenta


def handover(inv_a: float) -> float:
    """The frequency from which the wide lattice serves. The fine one holds the molecules' dissociation."""
    return max(5.0, 1.5 * binding_energy(inv_a))


def fine_lattice(state: TimeState, promise: Promise) -> Lattice:
    mu, inv_a, density = state.mus[0], state.inv_a, sum(state.densities)
    steps = state.space.guesses.steps(density, state.mus, inv_a, state.gap, True)
    collisions, k_F = _collisions(state), math.sqrt(max(mu, 0.0))
    d_omega, d_p, flatness = 1.2 * steps.d_omega, max(1.2 * steps.d_p, min(0.11, 0.3 / max(k_F, 1))), FLAT
    step = promise.step
    if state.gap < SOFT_GAP:
        d_p = min(d_p, 0.17)
    has_molecules = inv_a > 0 and collisions < RARE / 4
    if collisions > RARE:
        d_omega = max(d_omega, 0.42)
    elif has_molecules:  # they live so long that the filter's ringing below the threshold could outweigh their width
        d_omega, d_p, flatness = next(each for up_to, *each in MOLECULES if inv_a <= up_to)
        step = min(step, 1.15)
    else:
        flatness = ROUNDED
    # The occupied spectrum has the weight C/p^4 at -p^2, and the empty one the same above.
    wings = min(40 * state.contact**0.4 + 8 * binding_energy(inv_a) ** 0.5, 85)
    extent = (12 + wings) * promise.reach, max(27 + handover(inv_a) + wings / 3, 12 + wings) * promise.reach
    inset = 0.2 * extent[0] if wings > WIDE_WINGS else LEAST_INSET
    lattice = _lattice(mu, d_omega * step, d_p * step, *extent, inset, flatness)
    return replace(lattice, has_molecules=has_molecules)


def wide_lattice(state: TimeState, promise: Promise) -> Lattice:
    mu, wings = state.mus[0], 35 * state.contact**0.4
    d_p, step = min(0.27, 0.6 / math.sqrt(max(mu, 1.0))), min(promise.step, 1.1)
    extent = (1.2 * HIGHEST + wings) * promise.reach, (1.7 * HIGHEST + wings / 2) * promise.reach
    return _lattice(mu, 0.68 * step, d_p * step, *extent, LEAST_INSET, FLAT)


def coarser(lattice: Lattice, state: TimeState) -> Lattice:
    """The second resolution."""
    return _rescaled(lattice, state.mus[0], 1.2, 0.85)


def finer(lattice: Lattice, state: TimeState) -> Lattice:
    return _rescaled(lattice, state.mus[0], 0.8, 1.1)


def flat(promise: Promise) -> float:
    """How close to its dc value a curve must come before the rest is extrapolated."""
    return min(0.05 * promise.step**2.5, 0.08)


def floor(state: TimeState) -> float:
    """No peak is sought below this frequency, which is a small share of the collision rate."""
    return 0.015 * min(_collisions(state), 0.1)


def soft_pair_rate(pairs: Propagator) -> float:
    """How fast the pairs at rest relax. It vanishes at T_c."""
    step = 0.05
    below, centre, above = pairs.sample(np.zeros(1), np.array([-step, 0, step])).inverse
    return float(abs(centre) * 2 * step / abs(above - below))


def _collisions(state: TimeState) -> float:
    """The density times the cross section; the collision rate is some ten times this."""
    return sum(state.densities) / (1 + state.inv_a**2)


def _rescaled(lattice: Lattice, mu: float, steps: float, extent: float) -> Lattice:
    depth, height = max(-extent * lattice.low, 11.0), extent * (lattice.high - max(-2 * mu, 0.0))
    inset = max(extent * lattice.inset, LEAST_INSET) if lattice.inset > LEAST_INSET else LEAST_INSET
    other = _lattice(mu, steps * lattice.d_omega, steps * lattice.d_p, depth, height, inset, lattice.flatness)
    return replace(other, has_molecules=lattice.has_molecules)


def _lattice(
    mu: float, d_omega: float, d_p: float, depth: float, height: float, inset: float, flatness: float
) -> Lattice:
    """`height` is counted from the Fermi level, or from the threshold of the pairs if that is higher."""
    p_max = math.sqrt(max(height + max(mu, 0.0), depth)) + 1.2
    return Lattice(d_omega, -depth, height + max(-2 * mu, 0.0), d_p, p_max, inset, flatness)
