"""Where the spectra of a solution come from its grid, and how faint they may be there."""

import math

import numpy as np

from lwcore.model.gas import SPINS
from lwcore.observables.solved import Solved, particle
from lwcore.real import trust
from lwcore.units import ENERGY, MOMENTUM

DOS_BOUNDS, RF_BOUNDS = ("dos_omega_min", "dos_omega_max"), ("rf_omega_min", "rf_omega_max")
PAIR_PARTS = {"p_max": MOMENTUM} | dict.fromkeys(("omega_min", "omega_max", *DOS_BOUNDS), ENERGY)
PARTS = PAIR_PARTS | dict.fromkeys(RF_BOUNDS, ENERGY)
SAMPLES = 200  # frequencies across the window, for the median of the floor


def window(solution: Solved, spin: str | None = None) -> dict[str, float]:
    """Infinite for a theory that needs no grid."""
    g = particle(solution, spin)
    if (found := trust.window(g)) is None:
        return {name: -math.inf if name.endswith("min") else math.inf for name in (PARTS if spin else PAIR_PARTS)}
    if spin:
        # A large detuning ejects one half of a pair at rest, which leaves the other half at p^2 - mu_other.
        other = sum(solution.thermal.mus) - g.mu
        fastest = min(found["p_max"] ** 2, other - found["omega_min"])
        found = found | dict(zip(RF_BOUNDS, (-g.mu - found["omega_max"], 2 * fastest - g.mu - other), strict=True))
    return {name: float(value) for name, value in found.items()}


def overview(solution: Solved) -> dict[str, dict[str, float]] | None:
    """The windows of `up`, `down` and `pair`, each with the median `floor` of its spectrum at rest, if any."""
    if not solution.propagators or trust.window(solution.propagators[0]) is None:
        return None

    def of(spin: str | None) -> dict[str, float]:
        bounds = window(solution, spin)
        omega = np.linspace(bounds["omega_min"], bounds["omega_max"], SAMPLES)
        return bounds | {"floor": float(np.median(trust.floor(particle(solution, spin), np.zeros(1), omega)))}

    return {spin or "pair": of(spin) for spin in (*SPINS, None)}
