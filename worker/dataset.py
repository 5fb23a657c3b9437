"""A solution's tables as a zarr 3 group that xarray reads: a mapping from keys to bytes."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from lwcore import Solution, Tables
from lwcore.axes import OMEGA, SPIN, P
from lwcore.model.gas import SPINS
from lwcore.quantities import QUANTITIES, SPECTRA, require
from lwcore.units import Unit
from worker.zarr_format import StoredArray, encode_group

UNITS = "hbar = k_B = T = 2m = 1: momenta in sqrt(2mT), frequencies in T and counted from the chemical potential"


@dataclass(frozen=True)
class Variable:
    dims: tuple[str, ...]
    long_name: str
    unit: Unit


def _variable(name: str) -> Variable:
    """The array of a quantity, or of its real or imaginary part."""
    quantity = QUANTITIES[name if name in QUANTITIES else name[:-3]]
    dims = ("spin",) * (SPIN in quantity.options) + tuple(axis.name for axis in quantity.axes)
    kind = PARTS[name[-3:]] if quantity.is_complex else "cell average"
    return Variable(dims, f"{quantity.label}, {kind}", quantity.unit)


PARTS = {"_re": "real part", "_im": "imaginary part"}
COORDINATES = {
    P.name: Variable((P.name,), P.label, P.unit),
    OMEGA.name: Variable((OMEGA.name,), f"{OMEGA.label} from the chemical potential", OMEGA.unit),
}
VARIABLES = {it.name: COORDINATES.get(it.name) or _variable(it.name) for it in fields(Tables)}


def require_arrays(result: Mapping[str, Any]) -> None:
    """Raises ValueError, naming the request that has them, for a result that is stored without arrays."""
    require("stored arrays", SPECTRA, result)


def encode(solution: Solution, attributes: dict[str, Any]) -> dict[str, bytes]:
    """Without spectra, the group has its attributes and no array."""
    return encode_group({**attributes, "units": UNITS}, _arrays(solution) if solution.spectra else {})


def _arrays(solution: Solution) -> dict[str, StoredArray]:
    tables = solution.tables()
    arrays = {"spin": StoredArray(np.array(SPINS), ("spin",), {})}
    for name, variable in VARIABLES.items():
        labels = {"long_name": variable.long_name, "units": variable.unit.thermal(solution.dimension)}
        arrays[name] = StoredArray(getattr(tables, name), variable.dims, labels)
    return arrays
