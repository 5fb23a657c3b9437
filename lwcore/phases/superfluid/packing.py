"""What a superfluid stores beyond the arrays of a normal gas. These names are part of the stored format."""

from typing import Any

import numpy as np

from lwcore.numerics.arrays import Floats
from lwcore.phases.normal.imaginary.state import TimeState
from lwcore.phases.superfluid.imaginary.state import PairedState

SCALARS = ("order_parameter", "unit", "degeneracy")


def pack(state: PairedState) -> tuple[dict[str, Floats], dict[str, float]]:
    arrays = {"time_sigma_12": state.sigma_12, "time_bubble_12": state.pi_12}
    return arrays, {name: getattr(state, name) for name in SCALARS}


def unpack(normal: TimeState, arrays: dict[str, Floats], attrs: dict[str, Any]) -> PairedState:
    sigma_12, pi_12 = (np.array(arrays[name], float, order="C") for name in ("time_sigma_12", "time_bubble_12"))
    own: dict[str, Any] = {name: float(attrs[name]) for name in SCALARS}
    return PairedState(**normal.__getstate__(), sigma_12=sigma_12, pi_12=pi_12, **own)
