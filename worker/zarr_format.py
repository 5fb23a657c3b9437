"""Labelled arrays as the keys and bytes of a zarr 3 group that xarray reads.

The few documents of the format are written out here: through zarr's own asynchronous API that takes four times as
long as compressing the numbers. The tests read every result back with zarr itself.
"""

import itertools
import json
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numcodecs import Blosc, VLenUTF8

VALUES_PER_CHUNK = 2**17  # 512 kB of float32: few files to write, and no large one to fetch for a single line
BLOSC = Blosc(cname="zstd", clevel=1, shuffle=Blosc.SHUFFLE)
METADATA = "zarr.json"


class StoredArray(NamedTuple):
    values: np.ndarray  # floating-point numbers, or text
    dims: tuple[str, ...]
    attributes: Mapping[str, Any]


def encode_group(attributes: Mapping[str, Any], arrays: Mapping[str, StoredArray]) -> dict[str, bytes]:
    files, described = {}, {}
    for name, array in arrays.items():
        chunk_shape = _chunk_shape(array.values.shape)
        described[name] = _description(array, chunk_shape)
        files[f"{name}/{METADATA}"] = _json(described[name])
        before = None
        for key, part in _chunks(array.values.shape, chunk_shape):
            values = array.values[part]
            if before is None or not np.array_equal(values, before):  # a balanced gas has its two spins alike
                before, encoded = values, _encode_chunk(values, chunk_shape)
            files[f"{name}/{key}"] = encoded
    # Readers over HTTP cannot list a store, so they need the consolidated metadata.
    consolidated = {"kind": "inline", "must_understand": False, "metadata": described}
    group = {"zarr_format": 3, "node_type": "group", "attributes": attributes, "consolidated_metadata": consolidated}
    return {METADATA: _json(group), **files}


def decode_array(files: Mapping[str, bytes], name: str) -> np.ndarray:
    """One array of numbers, from the keys that start with its name."""
    description = json.loads(files[f"{name}/{METADATA}"])
    chunk_shape = description["chunk_grid"]["configuration"]["chunk_shape"]
    values = np.empty(description["shape"], np.dtype(description["data_type"]).newbyteorder("<"))
    for key, part in _chunks(values.shape, chunk_shape):
        chunk = np.frombuffer(BLOSC.decode(files[f"{name}/{key}"]), values.dtype).reshape(chunk_shape)
        values[part] = chunk[tuple(map(slice, values[part].shape))]
    return values


def _chunk_shape(shape: tuple[int, ...]) -> tuple[int, ...]:
    """Whole lines of the last axis, in equal parts along the one before it, and one entry of any further axis."""
    if len(shape) < 2:
        return shape
    *outer, lines, length = shape
    parts = -(-lines // max(1, VALUES_PER_CHUNK // length))
    return (*[1 for _ in outer], -(-lines // parts), length)


def _chunks(shape: tuple[int, ...], chunk_shape: tuple[int, ...]) -> Iterator[tuple[str, tuple[slice, ...]]]:
    for place in itertools.product(*(range(-(-size // step)) for size, step in zip(shape, chunk_shape, strict=True))):
        part = tuple(slice(n * step, (n + 1) * step) for n, step in zip(place, chunk_shape, strict=True))
        yield "/".join(["c", *map(str, place)]), part


def _encode_chunk(values: np.ndarray, chunk_shape: tuple[int, ...]) -> bytes:
    if values.dtype.kind == "U":
        return bytes(VLenUTF8().encode(values.astype(object)))
    chunk = np.full(chunk_shape, np.nan, values.dtype.newbyteorder("<"))  # the last one is stored at full size too
    chunk[tuple(map(slice, values.shape))] = values
    return BLOSC.encode(chunk)


def _description(array: StoredArray, chunk_shape: tuple[int, ...]) -> dict[str, Any]:
    dtype = array.values.dtype
    blosc = {"cname": BLOSC.cname, "clevel": BLOSC.clevel, "shuffle": "shuffle", "typesize": dtype.itemsize}
    text = {"data_type": "string", "fill_value": "", "codecs": [_named("vlen-utf8")]}
    numbers = {
        "data_type": dtype.name,
        "fill_value": "NaN",  # a reader that misses a chunk must not see plausible zeros
        "codecs": [_named("bytes", endian="little"), _named("blosc", **blosc, blocksize=0)],
    }
    return {
        "zarr_format": 3,
        "node_type": "array",
        "shape": array.values.shape,
        "chunk_grid": _named("regular", chunk_shape=chunk_shape),
        "chunk_key_encoding": _named("default", separator="/"),
        "dimension_names": array.dims,
        "attributes": array.attributes,
        **(text if dtype.kind == "U" else numbers),
    }


def _named(name: str, **configuration: Any) -> dict[str, Any]:
    return {"name": name, "configuration": configuration}


def _json(document: Mapping[str, Any]) -> bytes:
    return json.dumps(document, allow_nan=False).encode()
