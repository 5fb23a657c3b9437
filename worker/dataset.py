"""A solution's tables as a zarr 3 group that xarray reads: a mapping from keys to bytes."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import zarr
from zarr.codecs import BloscCodec
from zarr.core.buffer.cpu import Buffer
from zarr.storage import MemoryStore

from lwcore import Solution
from lwcore.model.gas import SPINS

UNITS = "hbar = k_B = T = 2m = 1: momenta in sqrt(2mT), frequencies in T and counted from the chemical potential"
VALUES_PER_CHUNK = 2**17  # 512 kB of float32: few files to write, and no large one to fetch for a single line
CODEC = BloscCodec(cname="zstd", clevel=1, shuffle="shuffle")

# Readers over HTTP cannot list a store, so they need the consolidated metadata that zarr warns about.
warnings.filterwarnings("ignore", message="Consolidated metadata is currently not part")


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
    buffers: dict[str, Any] = {}
    store = MemoryStore(buffers)
    group = zarr.create_group(store, attributes={**attributes, "units": UNITS})
    group.create_array("spin", shape=(len(SPINS),), dtype=str, dimension_names=["spin"])[:] = np.array(SPINS)
    rows = max(1, VALUES_PER_CHUNK // len(tables.omega))
    for name, variable in VARIABLES.items():
        values = getattr(tables, name)
        group.create_array(
            name,
            data=values,
            chunks=values.shape if "p" not in variable.dims[:-1] else _by_momentum(values.shape, rows),
            dimension_names=variable.dims,
            attributes={"long_name": variable.long_name, "units": variable.units},
            compressors=CODEC,
            fill_value=np.nan,  # a reader that misses a chunk must not see plausible zeros
            config={"write_empty_chunks": True},
        )
    zarr.consolidate_metadata(store)
    return {key: buffer.to_bytes() for key, buffer in buffers.items()}


def _by_momentum(shape: tuple[int, ...], rows: int) -> tuple[int, ...]:
    """One spin, at most `rows` momenta in equal parts, and every frequency."""
    *spins, momenta, frequencies = shape
    parts = -(-momenta // rows)
    return (*[1 for _ in spins], -(-momenta // parts), frequencies)


def decode(files: Mapping[str, bytes], name: str) -> np.ndarray:
    """One array, from the keys that start with its name."""
    store = MemoryStore({key: Buffer.from_bytes(data) for key, data in files.items()}, read_only=True)
    return np.asarray(zarr.open_array(store, path=name, mode="r", zarr_format=3)[...])
