"""Self-energies, spectral functions and densities of states: of the fermions of a spin, or without one of the pairs."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from lwcore.model.limits import inward
from lwcore.numerics.arrays import Complexes, Floats
from lwcore.observables import cell_averages
from lwcore.observables.solved import Solved, particle
from lwcore.phases.normal.real import trust
from lwcore.phases.normal.real.integrals import over_momentum

NUDGE = 1e-30  # off omega = 0, so that A_pair/omega keeps its finite limit


@dataclass(frozen=True)
class Weighted:
    """A = -Im G/pi times a function of the frequency."""

    factor: Callable[[Floats], Floats]
    has_pole: bool = False

    def at_points(self, solution: Solved, p: Floats, omega: Floats, spin: str | None = None) -> Floats:
        omega = self._regular(omega)
        return particle(solution, spin).sample(p[:, None], omega).spectrum * self.factor(omega)

    def over_cells(self, solution: Solved, p: Floats, edges: Floats, spin: str | None = None) -> Floats:
        g = particle(solution, spin)
        at_rest = (p < g.softest).any() and edges[0] <= 0 <= edges[-1]
        if at_rest and (self.has_pole or abs(edges).min() < g.d_omega / 10):
            raise ValueError(
                "the Goldstone mode gives pairs at rest an infinite weight on either side of omega = 0; "
                f"give momenta from {inward(g.softest, up=True):g} sqrt(2mT), or frequencies of one sign"
            )
        return cell_averages.at_momenta(g, lambda measure: self.factor(measure.omega), p, edges)

    def floor(self, solution: Solved, p: Floats, omega: Floats, spin: str | None = None) -> Floats:
        omega = self._regular(omega)
        return trust.floor(particle(solution, spin), p, omega) * abs(self.factor(omega))

    def _regular(self, omega: Floats) -> Floats:
        return np.where(abs(omega) < NUDGE, NUDGE, omega) if self.has_pole else omega


WHOLE = Weighted(np.ones_like)
OCCUPIED = Weighted(lambda omega: expit(-omega))
KELDYSH = Weighted(lambda omega: 1 / np.tanh(omega / 2), has_pole=True)
OVER_OMEGA = Weighted(lambda omega: 1 / omega, has_pole=True)


def self_energy(solution: Solved, p: Floats, omega: Floats, spin: str | None = None) -> Complexes:
    return particle(solution, spin).sample(p[:, None], omega).self_energy


def dos(solution: Solved, omega: Floats, spin: str | None = None) -> Floats:
    return over_momentum(particle(solution, spin), omega)


def dos_over_cells(solution: Solved, edges: Floats, spin: str | None = None) -> Floats:
    return cell_averages.density_of_states(particle(solution, spin), edges)
