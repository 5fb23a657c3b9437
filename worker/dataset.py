"""An outcome's tables and curves as a zarr 3 group that xarray reads: a mapping from keys to bytes."""

from typing import Any

import numpy as np

from lwcore.declared.axes import SPIN
from lwcore.model.gas import SPINS
from lwcore.outcome import Outcome
from worker.zarr_format import StoredArray, encode_group

UNITS = "hbar = k_B = T = 2m = 1: momenta in sqrt(2mT), frequencies in T and counted from the chemical potential"


def encode(outcome: Outcome, attributes: dict[str, Any]) -> dict[str, bytes]:
    """With nothing to store, the group has its attributes and no array."""
    arrays = {
        name: StoredArray(values, dims, {"long_name": label, "units": unit.thermal(outcome.dimension)})
        for name, values, dims, label, unit in outcome.variables()
    }
    if any(SPIN.name in it.dims for it in arrays.values()):
        arrays = {SPIN.name: StoredArray(np.array(SPINS), (SPIN.name,), {}), **arrays}
    return encode_group({**attributes, "units": UNITS}, arrays)
