"""Atoms and pairs: their free motion, and their propagators for a given self-energy."""

from typing import NamedTuple

import numpy as np

from lwcore.kinds.quench.dyson import Dyson
from lwcore.kinds.quench.lags import as_rows, equal_times, inverse
from lwcore.kinds.quench.mesh import ATOMS, BLOCK, FREE, PAIRS, SINGLE, Mesh, Span
from lwcore.kinds.quench.two_body import pair_weights
from lwcore.numerics.arrays import Complexes, Floats


class SelfEnergy(NamedTuple):
    retarded: Complexes  # Sigma of atoms, dPi of pairs
    source: Complexes  # S of atoms, L * L of pairs


class Motion:
    """A particle with the energy p^2/mass, whose free propagator is `at_rest` times the phase."""

    def __init__(self, mesh: Mesh, span: Span, mass: float, at_rest: Complexes) -> None:
        self.mesh, self.span, self.p = mesh, span, mesh.momenta(span)
        phases, window = np.exp(-1j * np.outer(mesh.momenta(FREE) ** 2 / mass, mesh.lags)), mesh.window(span, mass)
        self.phases, self.window = phases[: len(window)], as_rows(window, hermitian=True)
        self.free_in_space = mesh.to_space(at_rest * phases * mesh.window(FREE, mass))
        self.beyond = as_rows(self.free_in_space - mesh.to_space(at_rest * self.phases * window))

    def in_momenta(self, product: Complexes) -> Complexes:
        return self.mesh.to_momenta(product, self.span)

    def occupied_in_space(self, rows: Complexes) -> Complexes:
        return self.mesh.to_space(rows * self.window[..., -rows.shape[-1] :])

    def propagator_in_space(self, rows: Complexes) -> Complexes:
        """Beyond the mesh's momenta it is the free one."""
        held = self.occupied_in_space(rows)
        held += self.beyond[..., -rows.shape[-1] :]
        return held


class Pairs:
    """Gamma = 1/(1/Gamma_0 - dPi), and P = Gamma (L * L) Gamma^+."""

    def __init__(self, mesh: Mesh, inv_a: float) -> None:
        weights = pair_weights(inv_a, mesh.dt, mesh.steps)
        self.motion = Motion(mesh, PAIRS, 2, weights)
        self.dyson = Dyson(len(self.motion.p), mesh.steps)
        self.free_inverse = as_rows(inverse(weights) * self.motion.phases)

    def next_rows(self, bubble: SelfEnergy) -> tuple[Complexes, Complexes]:
        free = self.free_inverse[..., -bubble.retarded.shape[-1] :]
        return self.dyson.next_rows(free - bubble.retarded, bubble.source, np.eye(BLOCK, dtype=SINGLE))


class AtomRows(NamedTuple):
    sigma: SelfEnergy  # which gave them
    green: Complexes  # G = 1/(1/G_0 - Sigma)
    scattered: Complexes  # G S G^+
    spectral: Complexes  # R
    occupied: Complexes  # L = f u u^+ + G S G^+, with u = u_0 + G Sigma u_0
    lost: Floats  # 1 - |u|^2, the share of the ideal gas's atoms that has been scattered, shape (p, t)


class Atoms:
    """With Z the delay by one step, times its phase, G_0 = -i (dt/2) (1 + Z)/(1 - Z). Dyson's equation is multiplied
    by 1 + Z, for 1/G_0 itself never decays, and its round-off would add up to a loss of atoms."""

    def __init__(self, mesh: Mesh, ideal: Floats) -> None:
        self.motion = Motion(mesh, ATOMS, 1, np.ones(mesh.steps))
        self.dyson = Dyson(len(self.motion.p), mesh.steps)
        self.dt, self.ideal = mesh.dt, ideal[:, None].astype(SINGLE)
        now, before = np.eye(2, mesh.steps)
        self.step = self.motion.phases[:, 1, None, None].astype(SINGLE)
        self.free_inverse = as_rows(2j / mesh.dt * (now - before) * self.motion.phases)
        self.unit = as_rows((now + before) * self.motion.phases)[..., -BLOCK - 1 :]
        self.last: SelfEnergy | None = None
        self.free_wave = np.exp(-1j * np.outer(self.motion.p**2, mesh.t)).astype(SINGLE)  # u_0
        self.push = np.zeros_like(self.free_wave)  # Sigma u_0
        self.turned = np.zeros_like(self.free_wave)  # u - u_0, kept apart for the sake of dilute gases

    def next_rows(self, sigma: SelfEnergy) -> AtomRows:
        end = sigma.retarded.shape[-1]
        retarded, source = self._with_delayed(sigma)
        green, scattered = self.dyson.next_rows(self.free_inverse[..., -end:] - retarded, source, self.unit[..., -end:])
        spectral = 1j / self.dt * green
        equal_times(spectral)[:] *= 2

        now, free = slice(end - BLOCK, end), self.free_wave[:, :end]
        self.push[:, now] = (sigma.retarded @ free[..., None])[..., 0]
        self.turned[:, now] = (green @ self.push[:, :end, None])[..., 0]
        wave = free + self.turned[:, :end]
        occupied = scattered + (self.ideal * wave[:, now])[..., None] * wave.conj()[:, None]
        lost = -(self.turned[:, now] * (free + wave)[:, now].conj()).real
        return AtomRows(sigma, green, scattered, spectral, occupied, lost)

    def accept(self, rows: AtomRows) -> None:
        self.dyson.accept(rows.green, rows.scattered)
        self.last = rows.sigma

    def _with_delayed(self, sigma: SelfEnergy) -> SelfEnergy:
        """(1 + Z) Sigma and (1 + Z) S."""
        both = SelfEnergy(*(rows.copy() for rows in sigma))
        for total, rows in zip(both, sigma, strict=True):
            total[:, 1:] += self.step * rows[:, :-1]
        if self.last:
            for total, rows in zip(both, self.last, strict=True):
                total[:, :1, :-BLOCK] += self.step * rows[:, -1:]
            both.source[:, :1, -BLOCK:] += self.step * sigma.source[:, None, :, -BLOCK - 1].conj()
        return both
