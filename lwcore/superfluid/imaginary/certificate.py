"""The errors of a superfluid's thermodynamics: the same Delta is solved again, on other momenta."""

import math

from lwcore.imaginary.certificate import FITS
from lwcore.model.settings import Effort
from lwcore.superfluid.branch import NOISE, Found, Name
from lwcore.superfluid.imaginary.relax import relax

SHORTEST_TIMES = 4e-6  # what their end leaves in mu, relative to the gas's scale of energy; other momenta share it
PRESSURE = 1e-5  # the error of the pressure's tail, in n E_F; the entropy is a difference that inherits it whole
RESPONSE = 2.0  # the contact and the density grow with Delta by at most this power


def errors_of(found: Found, name: Name, effort: Effort) -> dict[str, float]:
    """Where the name's energy hardly changes with Delta, as next to the fold, its error is a large one of Delta."""
    state = found.state
    leverage = min(found.slope / state.energy_scale, 1.0)
    again = relax(state.on_staggered_momenta(), name.inv_a, effort, max(effort.time_tolerance * leverage, NOISE))
    gap = math.hypot(name.of(again) - name.goal, SHORTEST_TIMES * state.energy_scale) / found.slope
    return {
        "density_error": math.hypot(FITS, again.densities[0] / state.densities[0] - 1, RESPONSE * gap),
        "contact_error": math.hypot(FITS, again.contact / state.contact - 1, RESPONSE * gap),
        "gap_error": math.hypot(FITS, gap),
    }
