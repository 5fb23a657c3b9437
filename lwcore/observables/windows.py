"""Where the spectra of a solution come from its grid, and how faint they may be there."""

import math

import numpy as np

from lwcore.model.gas import SPINS
from lwcore.observables.solved import Solved, particle
from lwcore.real import trust
from lwcore.units import ENERGY, MOMENTUM

PARTS = {"p_max": MOMENTUM} | dict.fromkeys(("omega_min", "omega_max", "dos_omega_min", "dos_omega_max"), ENERGY)
SAMPLES = 200  # frequencies across the window, for the median of the floor


def window(solution: Solved, spin: str | None = None) -> dict[str, float]:
    """Infinite for a theory that needs no grid."""
    found = trust.window(particle(solution, spin))
    return found or {name: -math.inf if name.endswith("min") else math.inf for name in PARTS}


def overview(solution: Solved) -> dict[str, dict[str, float]] | None:
    """The windows of `up`, `down` and `pair`, each with the median `floor` of its spectrum at rest, if any."""
    if not solution.propagators:
        return None
    found: dict[str, dict[str, float]] = {}
    for spin in (*SPINS, None):
        g = particle(solution, spin)
        if bounds := trust.window(g):
            floor = trust.floor(g, np.zeros(1), np.linspace(bounds["omega_min"], bounds["omega_max"], SAMPLES))
            found[spin or "pair"] = {name: float(it) for name, it in (bounds | {"floor": np.median(floor)}).items()}
    return found or None
