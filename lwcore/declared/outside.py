"""What the spectrum outside a prior's window adds to Matsubara data, as its provenance holds that:

constant + sum over j of strength_j z/(z - pole_j),    z = i omega_n
"""

from collections.abc import Mapping
from typing import Any, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from lwcore.numerics.arrays import Complexes


class Outside(TypedDict):
    constant: float
    poles: list[float]
    strengths: list[float]
    omega_max: float  # the last Matsubara frequency for which it holds


def outside_at(provenance: Mapping[str, Any], omega_n: ArrayLike) -> Complexes:
    if not (part := provenance.get("matsubara")):
        raise ValueError("this prior names nothing to subtract from Matsubara data; its usage says which data it takes")
    z = 1j * np.asarray(omega_n, dtype=float)[..., None]
    return part["constant"] + z / (z - np.array(part["poles"])) @ np.array(part["strengths"])
