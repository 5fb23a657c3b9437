"""The real part of a self-energy from its imaginary part, with the analytic tail and one subtraction.

    Re Sigma(omega) = P int domega'/pi  Im Sigma(omega')/(omega' - omega)

Past the window the width continues as a short series. What that still misses varies slowly inside the window,
and is fixed by the self-energy at one Matsubara frequency: a constant and a slope for each momentum.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import erfc

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.hilbert import Hilbert
from lwcore.numerics.quadrature import panel_rule
from lwcore.phases.normal.real.mesh import Mesh
from lwcore.phases.normal.real.statistics import BOSON, spectral_factors

EXTENSION = 4  # the tail is summed on the grid out to this many windows, and by Gauss panels beyond


@dataclass(frozen=True)
class Anchor:
    """What the imaginary-time solution says about one self-energy, at every momentum of the mesh."""

    lift: float  # see imaginary/dilution.py
    frequency: complex
    value: Complexes
    static: Floats | None  # pairs are pinned at zero frequency, which holds the distance to T_c


Shapes = Callable[[Floats, float], Floats]  # the terms of a series at given energies and inv_a


class Tails:
    """The terms of the series above the window, and their Stieltjes transforms up to a constant."""

    def __init__(self, mesh: Mesh, shapes: Shapes, inv_a: float) -> None:
        columns = len(mesh.energy)
        energy = mesh.d_omega * np.arange(-mesh.half, EXTENSION * mesh.half + 1)
        outside = shapes(np.maximum(energy, 1), inv_a) * (1 - mesh.window(energy)) * (energy > 0)

        def near_share(x: Floats) -> Floats:
            return erfc((x / mesh.omega_max - 2.5) / 0.25) / 2

        far, weights = panel_rule(mesh.omega_max * np.append(np.arange(1.25, 4, 0.25), 4 * 3.0 ** np.arange(30)), 8)
        self.near, self.near_weights = energy, outside * near_share(energy) * mesh.d_omega / np.pi
        self.far, self.far_weights = far, shapes(far, inv_a) * (1 - near_share(far)) * weights / np.pi
        self.values = outside[:, :columns]
        self.real = Hilbert(len(energy))(outside * near_share(energy))[:, :columns] + self.far_part(mesh.energy)
        self.matching = np.exp(-(((mesh.energy - mesh.edge) / mesh.fade + 1) ** 2))
        self.moments = shapes(np.maximum(mesh.energy, 1), inv_a) @ self.matching
        self.hilbert, self.window = Hilbert(columns), mesh.window(mesh.energy)
        self.kept = np.where(mesh.energy > 0, self.window, 1.0)  # of the grid's width, beside the tail

    def at(self, z: complex) -> Complexes:
        """At an energy that is complex, or lies well inside the window."""
        distance = z - self.near
        return self.near_weights @ (1 / np.where(distance == 0, 1, distance)) + self.far_part(np.array([z]))[:, 0]

    def far_part(self, z: Complexes) -> Complexes:
        return self.far_weights @ (z / (z - self.far[:, None]) / self.far[:, None])


tails_on = functools.lru_cache(maxsize=16)(Tails)


def _levelled(z: Any, edge: float) -> Any:
    """z, until it levels off at the edge of the window."""
    return z / np.sqrt(1 + (z / edge) ** 2)


class KramersKronig:
    """For one species. `known` holds the tail's coefficients (p, term); the last term is matched at the edge."""

    def __init__(
        self,
        mesh: Mesh,
        offset: float,
        pivot: float,
        sign: float,
        anchor: Anchor,
        tails: Tails,
        known: Floats,
    ) -> None:
        self.tails, self.anchor, self.known = tails, anchor, known
        omega = mesh.energy - offset
        window = tails.window
        self.kept = tails.kept
        self.windowed_factor = window * spectral_factors(omega, pivot, sign)

        matching, moments = tails.matching, tails.moments
        self.matching, self.matched_known = matching / moments[-1], known @ moments[:-1] / moments[-1]

        # The anchor is the Laplace transform of Sigma(tau) at a raised mu, which has its own thermal factor.
        shifted = omega - anchor.lift
        spectrum = window * spectral_factors(shifted, pivot - anchor.lift, sign) * mesh.d_omega / np.pi
        self.transform = (spectrum / (anchor.frequency - shifted)).view(float).reshape(-1, 2)
        self.tails_there = self.tails.at(offset + anchor.lift + anchor.frequency)
        self.slope = lambda z: _levelled(z, mesh.edge) / _levelled(anchor.frequency, mesh.edge).imag
        self.smooth_parts = np.vstack([tails.real, np.ones_like(shifted), self.slope(shifted)])
        if sign == BOSON and anchor.lift == 0:  # pinned on the very node that is served
            zero = int(abs(omega).argmin())
            self.static_transform = -tails.hilbert(1.0 * (np.arange(len(omega)) == zero)) * self.windowed_factor
            self.static_tails = tails.real[:, zero]
        elif sign == BOSON:
            nudged = np.where(abs(shifted) < 1e-9, 1e-9, shifted)
            self.static_transform = (
                -window * spectral_factors(nudged, pivot - anchor.lift, sign) * mesh.d_omega / np.pi / nudged
            )
            self.static_tails = self.tails.at(offset + anchor.lift).real

    def __call__(self, width: Floats) -> tuple[Floats, Floats]:
        """Re Sigma, and the width with its tail in place, both of shape (p, omega)."""
        shares = self.shares(width)
        real = self.tails.hilbert(width * self.windowed_factor) + shares @ self.smooth_parts
        return real, width * self.kept + shares[:, :-2] @ self.tails.values

    def shares(self, width: Floats) -> Floats:
        """Of the `smooth_parts`, at each momentum: the tail's terms, the constant and the slope."""
        coefficients = np.column_stack([self.known, width @ self.matching - self.matched_known])
        miss = self.anchor.value - (width @ self.transform).view(complex)[:, 0] - coefficients @ self.tails_there
        constant = miss.real
        if self.anchor.static is not None:
            constant = self.anchor.static - width @ self.static_transform - coefficients @ self.static_tails
        return np.column_stack([coefficients, constant, miss.imag])
