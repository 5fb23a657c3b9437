"""Where the spectra of a solution come from its grid, and how faint they may be there."""

import math

import numpy as np

from lwcore.model.gas import SPINS
from lwcore.model.units import ENERGY, MOMENTUM, PAIR_PROPAGATOR, PER_ENERGY
from lwcore.observables.solved import Solved, particle
from lwcore.phases.normal.real import trust

DOS_BOUNDS, RF_BOUNDS = ("dos_omega_min", "dos_omega_max"), ("rf_omega_min", "rf_omega_max")
INJECTION_BOUNDS = ("injection_omega_min", "injection_omega_max")
_GRID = {"p_max": MOMENTUM} | dict.fromkeys(("omega_min", "omega_max", *DOS_BOUNDS), ENERGY)
PARTS = _GRID | dict.fromkeys((*RF_BOUNDS, *INJECTION_BOUNDS), ENERGY) | {"floor": PER_ENERGY}
PAIR_PARTS = _GRID | {"floor": PAIR_PROPAGATOR}
SAMPLES = 1000  # frequencies across the window, for the height of the floor


def window(solution: Solved, spin: str | None = None) -> dict[str, float]:
    """Infinite for a theory without a grid. Above the height `floor`, the spectrum at rest is clear of its floor."""
    g = particle(solution, spin)
    if (found := trust.window(g)) is None:
        names = PARTS if spin else PAIR_PARTS
        return {name: -math.inf if name.endswith("min") else math.inf for name in names} | {"floor": 0.0}
    if spin:
        # A large detuning ejects one half of a pair at rest, which leaves the other half at p^2 - mu_other.
        other = sum(solution.thermal.mus) - g.mu
        fastest = min(found["p_max"] ** 2, other - found["omega_min"])
        found = found | dict(zip(RF_BOUNDS, (-g.mu - found["omega_max"], 2 * fastest - g.mu - other), strict=True))
        # An injection's detuning counts from the bare band, and these hold for every momentum in the window.
        detunings = found["omega_min"] + g.mu, found["omega_max"] + g.mu - found["p_max"] ** 2
        found |= dict(zip(INJECTION_BOUNDS, detunings, strict=True))
    rest, omega = np.zeros(1), np.linspace(found["omega_min"], found["omega_max"], SAMPLES)
    floor, size = trust.floor(g, rest, omega)[0], abs(g.sample(rest, omega).spectrum)
    height = size[size < floor].max(initial=np.median(floor))
    return {name: float(value) for name, value in (found | {"floor": height}).items()}


def overview(solution: Solved) -> dict[str, dict[str, float]] | None:
    """The windows of `up`, `down` and `pair`, if the solution has spectra that come from a grid."""
    if not solution.propagators or trust.window(solution.propagators[0]) is None:
        return None
    return {spin or "pair": window(solution, spin) for spin in (*SPINS, None)}
