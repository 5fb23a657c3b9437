"""Where the quasiparticles and the bound pairs lie in the complex plane, read off the real axis."""

from typing import NamedTuple

import numpy as np

from lwcore.model.gas import binding_energy
from lwcore.numerics.arrays import Complexes, Floats
from lwcore.phases.normal.real.propagator import Propagator

NEWTON_STEPS = 4
LONGEST_STEP = 3.0
STENCIL = 0.3  # wide enough to step over the weak singularities of Sigma, narrow against its thermal structure
CLEAR_OF_THRESHOLD = 0.05
LEAST_SLOPE = 0.7  # a flatter 1/G has no pole nearby; this keeps its residue bounded


class Poles(NamedTuple):
    """G = residue/(omega - position). Where there is no sharp pole, the position lies far below the real axis."""

    position: Complexes
    residue: Complexes

    def at(self, rows: slice) -> "Poles":
        return Poles(self.position[rows], self.residue[rows])


def _limited(step: Floats) -> Floats:
    return np.minimum(np.maximum(step, -LONGEST_STEP), LONGEST_STEP)


def quasiparticles(g: Propagator, momenta: Floats) -> Poles:
    omega, stencil = momenta**2 - g.mu, STENCIL * np.array([[-0.5], [0], [0.5]])
    for _ in range(NEWTON_STEPS):
        below, value, above = g.sample(momenta, omega + stencil).inverse
        slope = (above - below) / STENCIL
        slope *= np.maximum(1, LEAST_SLOPE / abs(slope))
        at, omega = omega, omega - _limited(value.real / abs(slope))
    return Poles(at - _limited((value / slope).real) - 1j * abs(value / slope), 1 / slope)


def vacuum_form(pairs: Propagator, q: Floats, thresholds: Complexes, omega: Floats) -> tuple[Complexes, Complexes]:
    """(scale, strength) of the vacuum's form, fitted to the pairs just below omega; see space/parts.py."""
    omega = np.minimum(omega, thresholds.real - CLEAR_OF_THRESHOLD)
    upper, lower = pairs.sample(q, omega - np.array([[0], [STENCIL]])).inverse
    return pairs.space.thresholds.fit(thresholds - omega, STENCIL, upper, lower)


def bound_pairs(pairs: Propagator, q: Floats, thresholds: Complexes) -> Poles:
    """The residue is zero where nothing is bound."""
    omega = thresholds.real - binding_energy(pairs.medium.inv_a)
    for _ in range(NEWTON_STEPS):
        scale, strength = vacuum_form(pairs, q, thresholds, omega)
        position = thresholds - 2 * scale**2
        damping = abs(position.imag) + abs(position.real - omega)
        omega = omega + _limited(np.where(scale.real > 0, position.real, thresholds.real) - omega)
    allowed = np.clip(thresholds.real / STENCIL, 0, 1)  # a threshold below the Fermi level binds nothing
    return Poles(omega - 1j * damping, allowed * pairs.space.thresholds.residue(scale) / strength)
