"""What a superfluid stores beyond the arrays of a normal gas. These names are part of the stored format."""

from typing import Any

import numpy as np

from lwcore.numerics.arrays import Floats
from lwcore.phases.normal.imaginary.state import TimeState
from lwcore.phases.superfluid.imaginary.state import PairedState

SCALARS = ("order_parameter", "unit", "degeneracy")
# Of Sigma_12, by the number of spins. A release that knows only balanced superfluids then fails on a polarized one,
# which it would otherwise misread.
ANOMALOUS = {1: "time_sigma_12", 2: "time_polarized_sigma_12"}


def pack(state: PairedState) -> tuple[dict[str, Floats], dict[str, float]]:
    arrays = {ANOMALOUS[len(state.sigma)]: state.sigma_12, "time_bubble_12": state.pi_12}
    return arrays, {name: getattr(state, name) for name in SCALARS}


def unpack(normal: TimeState, arrays: dict[str, Floats], attrs: dict[str, Any]) -> PairedState:
    names = ANOMALOUS[len(normal.sigma)], "time_bubble_12"
    sigma_12, pi_12 = (np.array(arrays[name], float, order="C") for name in names)
    own: dict[str, Any] = {name: float(attrs[name]) for name in SCALARS}
    return PairedState(**normal.__getstate__(), sigma_12=sigma_12, pi_12=pi_12, **own)
