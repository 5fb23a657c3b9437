"""The error of a solution that has no spectra to be held against: one more sweep, on other momenta."""

import math
from dataclasses import replace

import numpy as np

from lwcore.model.certificate import Certificate
from lwcore.model.settings import Promise
from lwcore.phases.normal.imaginary.state import TimeState
from lwcore.phases.normal.imaginary.sweep import Iterate, sweep
from lwcore.phases.normal.imaginary.theories import State

FITS = 6e-5  # what the fits in time leave, which other momenta do not show: the most that benchmarks/basis.py finds
FEEDBACK = 2.0  # one sweep shows a defect; at the fixed point it has acted back on itself, by up to this factor


def certify(state: State, promise: Promise) -> Certificate:
    """The sweep changes the densities and the contact by what the iteration has left, and what the momenta miss."""
    if isinstance(state, TimeState):
        again = _swept_again(state)
        densities, contact = again.densities, again.contact
    else:
        densities, contact = state.densities_by(8), state.contact
    errors = {
        "density_error": math.hypot(FITS, FEEDBACK * abs(np.divide(densities, state.densities) - 1).max()),
        "contact_error": math.hypot(FITS, FEEDBACK * (contact / state.contact - 1)),
    }
    return Certificate(errors, dict.fromkeys(errors, promise.densities))


def _swept_again(state: TimeState) -> TimeState:
    momenta = replace(state, staggered=True).momenta
    sigma = state.momenta.interpolation(momenta.p) @ state.sigma * state.self_consistent
    again = sweep(
        Iterate(sigma, state.soft_density, state.inv_a), momenta, state.mus, state.inv_a, state.self_consistent
    )
    return replace(again, staggered=True)
