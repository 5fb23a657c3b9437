"""A solution's tables as a zarr 3 group that xarray reads: a mapping from keys to bytes."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from lwcore import Solution
from lwcore.model.gas import SPINS
from worker.zarr_format import StoredArray, encode_group

UNITS = "hbar = k_B = T = 2m = 1: momenta in sqrt(2mT), frequencies in T and counted from the chemical potential"


@dataclass(frozen=True)
class Variable:
    dims: tuple[str, ...]
    long_name: str
    units: str


FERMION, PAIR = ("spin", "p", "omega"), ("p", "omega")
VARIABLES = {
    "p": Variable(("p",), "momentum", "sqrt(2mT)"),
    "omega": Variable(("omega",), "frequency from the chemical potential", "T"),
    "spectral": Variable(FERMION, "fermion spectral function, cell average", "1/T"),
    "self_energy_re": Variable(FERMION, "fermion self-energy, real part", "T"),
    "self_energy_im": Variable(FERMION, "fermion self-energy, imaginary part", "T"),
    "pair_spectral": Variable(PAIR, "pair spectral function, cell average", "T/(2mT)^(3/2)"),
    "pair_self_energy_re": Variable(PAIR, "pair self-energy, real part", "(2mT)^(3/2)/T"),
    "pair_self_energy_im": Variable(PAIR, "pair self-energy, imaginary part", "(2mT)^(3/2)/T"),
    "dos": Variable(("spin", "omega"), "fermion density of states, cell average", "(2mT)^(3/2)/T"),
    "pair_dos": Variable(("omega",), "pair density of states, cell average", "T"),
}


def encode(solution: Solution, attributes: dict[str, Any]) -> dict[str, bytes]:
    tables = solution.tables()
    arrays = {"spin": StoredArray(np.array(SPINS), ("spin",), {})}
    for name, variable in VARIABLES.items():
        labels = {"long_name": variable.long_name, "units": variable.units}
        arrays[name] = StoredArray(getattr(tables, name), variable.dims, labels)
    return encode_group({**attributes, "units": UNITS}, arrays)
