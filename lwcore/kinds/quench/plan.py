"""Which meshes an accuracy takes. The constants count in the gas's own scale of energy, max(E_F, T)."""

import math
from dataclasses import dataclass

from lwcore.kinds.quench.mesh import ATOMS, BLOCK, PAIRS, Mesh
from lwcore.kinds.quench.protocol import Protocol


@dataclass(frozen=True)
class Aim:
    error: float  # of C(t), and of n(p, t) against n + 0.01
    density: float  # drift
    energy: float  # drift over the USUAL time: what the energy's extrapolation leaves grows with the time
    steps: float  # of the coarse mesh in a unit of time
    tolerance: float  # of a block's iteration


AIMS = {
    "draft": Aim(error=1e-2, density=3e-3, energy=0.1, steps=16, tolerance=1e-3),
    "standard": Aim(error=3e-3, density=1e-3, energy=0.03, steps=24, tolerance=1e-4),
    "fine": Aim(error=1e-3, density=3e-4, energy=0.03, steps=48, tolerance=3e-5),
}

FINER = 1.5  # the ratio of two time steps that are compared
OPENING = 3  # the first steps of a mesh are inexact, so they are done again with steps this many times shorter
OPENING_STEPS = 12  # of the coarse mesh; by then the ripples of the tail have left the momenta beyond it
SHORT, USUAL = 2.0, 4.0  # durations; a shorter run gets as many steps as a SHORT one
MOLECULES = 0.15  # this share more steps where the binding energy is twice the scale
CANCELLING = 3.0  # at 1/k_F a = 1, the terms of Tan's relation are about this many times its sum
SPARE = 3  # steps past the end, for interpolating
# 1/d_p of the fine mesh; the coarse one's d_p is wider, so that comparing the two tests it too.
OPENING_ROOM = 4.0
SPARE_ROOM = 3.0  # over the duration, or over the USUAL one: thermal atoms must not reach the wall
MEMORY = 1e9  # bytes; no mesh is refined beyond it


@dataclass(frozen=True)
class Plan:
    """Meshes of the `level` 0 are coarse, and each next one is FINER."""

    protocol: Protocol
    aim: Aim

    @property
    def duration(self) -> float:
        return max(self.protocol.t_max * self.protocol.scale, SHORT / 2)

    @property
    def length(self) -> float:
        """In USUAL durations, and at least one."""
        return max(1, self.duration / USUAL)

    @property
    def tolerance(self) -> float:
        """What each block leaves adds up. And the energy of a cold gas that binds is a small difference."""
        scale = self.protocol.scale
        cancelling = CANCELLING * self.protocol.inv_a / math.sqrt(scale) * (1 - 1 / scale)
        return self.aim.tolerance / max(self.length, 1 + cancelling)

    def whole(self, level: int) -> Mesh:
        return self._mesh(level, self._step, self.duration, 1 / (max(self.duration, USUAL) + SPARE_ROOM))

    def opening(self, level: int) -> Mesh:
        return self._mesh(level, self._step / OPENING, OPENING_STEPS * self._step, 1 / OPENING_ROOM)

    def affords(self, level: int) -> bool:
        mesh = self.whole(level)
        return 8 * (len(mesh.momenta(ATOMS)) + len(mesh.momenta(PAIRS))) * mesh.steps**2 < MEMORY

    @property
    def _step(self) -> float:
        binding = max(self.protocol.inv_a, 0) ** 2 / self.protocol.scale
        return min(1, self.duration / SHORT) / (self.aim.steps * (1 + MOLECULES * binding))

    def _mesh(self, level: int, step: float, duration: float, d_p: float) -> Mesh:
        step, scale = step / FINER**level, self.protocol.scale
        steps = BLOCK * math.ceil((duration / step + SPARE) / BLOCK)
        return Mesh(step / scale, steps, d_p * FINER ** ((1 - level) / 5) * math.sqrt(scale))
