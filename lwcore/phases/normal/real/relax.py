"""The self-consistency loop in real frequency."""

from collections.abc import Iterator
from itertools import islice
from typing import Protocol, TypeVar

import numpy as np

from lwcore.model.errors import ConvergenceError
from lwcore.model.settings import Effort
from lwcore.numerics.anderson import Anderson
from lwcore.numerics.arrays import Floats
from lwcore.phases.normal.real.cusp_table import NO_CUSPS
from lwcore.phases.normal.real.equations import SelfEnergy

STAGE = "real frequency"
MIXING = 1.0  # with the distance to T_c pinned, a sweep is a strong contraction, and damping it only slows it
PATIENCE = 60  # sweeps for each factor of 1000 in the residual; a healthy iteration needs under 12
MOST_STALLS = 6  # then the thresholds are held fixed: on too coarse a grid their poles jump, and nothing settles
ROUGH, ROUGH_SWEEPS = 3e-2, 10  # a coarse mesh's own error is about as large as this residual
FAR = 0.2  # above this residual the equations are too far from linear for the mixing's history to help


class Swept(Protocol):
    @property
    def sigma(self) -> SelfEnergy: ...


Sweep = TypeVar("Sweep", bound=Swept, covariant=True)


class Equations(Protocol[Sweep]):
    """Those of the normal gas, or of the superfluid."""

    def step(self, sigma: SelfEnergy) -> Sweep: ...

    def weight(self, widths: Floats) -> Floats: ...


def sweeps(equations: Equations[Sweep], sigma: SelfEnergy, effort: Effort) -> Iterator[tuple[Sweep, float]]:
    """Each sweep, and by how much it changed the self-energy that went in."""
    mixer, best, stalls, restart = None, np.inf, 0, False
    while True:
        effort.begin_sweep(STAGE)
        sweep = equations.step(sigma)
        weight = equations.weight(sweep.sigma.widths)
        residual = float(abs((sweep.sigma.widths - sigma.widths) * weight).max())
        effort.report(STAGE, residual)
        yield sweep, residual
        # A start has no thresholds, so its sweep is of another map, and must not stay in the mixing's history.
        if mixer is None or residual > FAR or restart:
            mixer = Anderson(weight, effort.mixing or MIXING)
        restart = all(each is NO_CUSPS for each in sigma.cusps) and any(
            each is not NO_CUSPS for each in sweep.sigma.cusps
        )
        best, stalls = min(best, residual), stalls + (residual > best)
        cusps = sweep.sigma.cusps if stalls < MOST_STALLS else sigma.cusps
        sigma = SelfEnergy(mixer.next(sigma.widths, sweep.sigma.widths), cusps)


def relax(equations: Equations[Sweep], sigma: SelfEnergy, effort: Effort) -> tuple[Sweep, float]:
    """The sweep that reproduces its own self-energy, and its residual."""
    for sweep, residual in islice(
        sweeps(equations, sigma, effort), int(PATIENCE * -np.log10(effort.real_tolerance) / 3)
    ):
        if residual < effort.real_tolerance:
            return sweep, residual
    raise ConvergenceError(
        f"the spectra did not converge (residual {residual:.1e}); try a finer grid or a larger tolerance"
    )


def relax_roughly(equations: Equations[Sweep], sigma: SelfEnergy, effort: Effort) -> SelfEnergy:
    """Only a start for a finer mesh, so it need not converge."""
    best = np.inf
    for sweep, residual in islice(sweeps(equations, sigma, effort), ROUGH_SWEEPS):
        if residual < best:
            sigma, best = sweep.sigma, residual
        if residual < ROUGH:
            break
    return sigma
