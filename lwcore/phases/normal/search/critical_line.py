"""The pairing instability of the balanced gas in three dimensions, over the supported couplings."""

import functools

from lwcore.model.settings import PROMISES, Effort
from lwcore.numerics.kernels import serial_blas
from lwcore.phases.normal.imaginary.theories import State, StateAt
from lwcore.phases.normal.search import roots
from lwcore.space import THREE

COUPLINGS = (-9, -7, -5, -4, -3, -2, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6)


@functools.cache
def _critical_states() -> list[State]:
    return [
        roots.critical_at_coupling(StateAt("luttinger_ward", THREE, Effort(PROMISES["standard"]), []), 0.0, inv_a)
        for inv_a in COUPLINGS
    ]


def critical_line() -> list[dict[str, float]]:
    """The pairing instability of the balanced Luttinger-Ward gas, over the supported couplings."""
    with serial_blas():
        states = _critical_states()
    return [
        {"inv_a": float(inv_a), "beta_mu_c": it.mus[0], "inv_kFa": inv_a / it.k_F, "Tc_over_TF": it.k_F**-2}
        for inv_a, it in zip(COUPLINGS, states, strict=True)
    ]
