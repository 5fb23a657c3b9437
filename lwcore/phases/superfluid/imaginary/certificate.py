"""The errors of a superfluid's thermodynamics: the same Delta is solved again, on other momenta."""

import math
from dataclasses import replace

import numpy as np

from lwcore.model.certificate import Certificate
from lwcore.model.settings import Effort, Promise
from lwcore.phases.normal.imaginary.certificate import FITS
from lwcore.phases.superfluid.branch import NOISE, Found, Name
from lwcore.phases.superfluid.imaginary.pressure import gap_coupling
from lwcore.phases.superfluid.imaginary.relax import relax
from lwcore.phases.superfluid.imaginary.state import PairedState

SHORTEST_TIMES = 4e-6  # what their end leaves in mu, relative to the gas's scale of energy; other momenta share it
PRESSURE = 1e-5  # the error of the pressure's tail, in n E_F; the entropy is a difference that inherits it whole
PROBE, PROBE_TOLERANCE = 0.01, 1e-5  # a step in ln Delta, and the precision that makes a slope good to 1% of n
RESPONSE = 2.0  # the contact and the density grow with Delta by at most this power


def certify(state: PairedState, promise: Promise) -> Certificate:
    details = {"entropy_per_particle_error": entropy_error(state), "dP_dmu_over_n": state.pressure_slope}
    if state.field:
        details["n_rises_with_mu"] = state.is_compressible
    return Certificate(state.errors, dict.fromkeys(state.errors, promise.densities), details)


def entropy_error(state: PairedState) -> float:
    """Absolute, for one particle."""
    return PRESSURE * state.k_F**2


def errors_of(found: Found, name: Name, effort: Effort) -> dict[str, float]:
    """Where the name's energy hardly changes with Delta, as next to the fold, its error is a large one of Delta."""
    state = found.state
    leverage = min(found.slope / state.energy_scale, 1.0)
    again = name.relax(state.on_staggered_momenta(), effort, max(effort.time_tolerance * leverage, NOISE))
    densities = float(abs(np.divide(again.densities, state.densities) - 1).max())
    gap = math.hypot(name.of(again) - name.goal, SHORTEST_TIMES * state.energy_scale) / found.slope
    return {
        "density_error": math.hypot(FITS, densities, RESPONSE * gap),
        "contact_error": math.hypot(FITS, again.contact / state.contact - 1, RESPONSE * gap),
        "gap_error": math.hypot(FITS, gap),
    }


def slopes_in_mu(state: PairedState, inv_a: float, effort: Effort) -> tuple[float, bool]:
    """At a fixed h: (dP/dmu)/n, which would be one in a consistent theory, and whether n rises with mu.

    Here dP = n dmu + Delta^2 d(inv_a_gap)/(8 pi).
    """
    delta = state.order_parameter
    near = relax(replace(state, order_parameter=delta * (1 + PROBE)), inv_a, effort, PROBE_TOLERANCE)
    change = delta * near.order_parameter * (gap_coupling(near) - gap_coupling(state)) / (8 * math.pi)
    n, more, rise = sum(state.densities), sum(near.densities), near.mu - state.mu
    return 1 + change / rise / ((n + more) / 2), bool((more - n) * rise > 0)
