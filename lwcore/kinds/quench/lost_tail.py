"""What the mesh gets wrong of the tail n(p) = C/p^4, in which the atoms come in pairs of opposite momenta.

A step dt turns that tail into C dt^2 cot^2(p^2 dt), and ends it at p_max. Each `lost_` function is an integral over the
true tail, less the same over the mesh's. Without them the error would go as dt, and not as dt^(3/2).
"""

import functools

import numpy as np
from scipy.special import zeta

from lwcore.kinds.quench.mesh import ATOMS, fade
from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.quadrature import panel_rule
from lwcore.space import THREE

P_MAX = np.sqrt(np.pi / 2)  # at dt = 1, as are the private functions
ALIASES = 200  # summed one by one; the rest are in closed form
ORDER = 24
LEAST_PHASE = 1e-3  # p^2 dt is held above this, where differences of the two tails would lose their digits


def lost_occupation(p: Floats, dt: float) -> Floats:
    """1/p^4 less the mesh's form of it. It is smooth, and 2 dt^2/3 at p = 0."""
    phase = np.maximum(p * p * dt, LEAST_PHASE)
    return dt**2 * (phase**-2 - np.tan(phase) ** -2)


def lost_density(dt: float) -> float:
    """Of one spin, for C = 1."""
    p, measure = _rule()
    return float(measure @ (p**-4 - _held(p)) + THREE.high_momenta.density_beyond(P_MAX, 0.0)) * dt**0.5


def lost_kinetic_energy(dt: float) -> float:
    """The same, where the true tail counts as nothing, as it does in Tan's relation."""
    p, measure = _rule()
    return -float(measure @ (p * p * _held(p))) / dt**0.5


def lost_scattering(inv_a: float, dt: float) -> complex:
    """J, the integral of Gamma_0(omega = -3 p^2/2)/(4 p^4): an atom of the tail meets a slow one.

    The pair's self-energy lacks n J, and the atom's 4 C J.
    """
    (p, measure), coupling = _rule(), inv_a * dt**0.5
    x, widths = panel_rule(np.array([0, 1 / P_MAX]), ORDER)  # x = 1/p
    inside = measure @ (_vacuum(-1.5 * p * p, coupling) / p**4 - _aliased(p, coupling) * _held(p))
    return complex(inside + widths @ _vacuum(-1.5 / x**2, coupling) / (2 * np.pi**2)) * dt / 4


def false_gain(p: Floats, inv_a: float, dt: float) -> Floats:
    """dn(p)/dt for n C = 1, which the mesh makes and nature does not.

    On the mesh that meeting may take up the energy 2 pi/dt. It then sets the tail atom's partner free, and heats the
    gas at a rate that no smaller step would lower.
    """
    k = np.maximum(p * dt**0.5, LEAST_PHASE)
    return -(dt**2.5) * _held(k) * _aliased(k, inv_a * dt**0.5).imag


@functools.cache
def _rule() -> tuple[Floats, Floats]:
    """Momenta, and their weights in d^3p/(2 pi)^3."""
    p, widths = panel_rule(P_MAX * np.array([0, *ATOMS]), ORDER)
    return p, widths * THREE.shell(p)


def _held(p: Floats) -> Floats:
    return fade(p / P_MAX, ATOMS) / np.tan(p * p) ** 2


def _vacuum(omega: Floats, inv_a: float) -> Complexes:
    """For a > 0 the unitary form serves. It has no bound state's pole in the way, and differs at the next order."""
    return THREE.vacuum_pair(omega, min(inv_a, 0))


def _aliased(p: Floats, inv_a: float) -> Complexes:
    """Gamma_0(omega = -3 p^2/2), as the hat functions see it."""
    omega = -1.5 * p * p
    aliases = omega[:, None] + 2 * np.pi * np.arange(-ALIASES, ALIASES + 1)
    near = (_vacuum(aliases, inv_a) * np.sinc(aliases / (2 * np.pi)) ** 2).sum(axis=1)
    far = _vacuum(2 * np.pi * np.array([-ALIASES, ALIASES]), inv_a).sum() * ALIASES**0.5 * zeta(2.5, ALIASES + 1)
    return near + far * (np.sin(omega / 2) / np.pi) ** 2
