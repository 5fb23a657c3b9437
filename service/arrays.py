"""A stored array with its coordinates: slicing it, and writing it out piece by piece."""

import io
import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import orjson

from lwcore.model.gas import SPINS
from service.schemas.queries import ArrayQuery

BLOCK_VALUES = 2**14  # in one piece of a stream
ROUNDING = 1e-9  # a bound of 0.3 is meant to include the grid point 0.30000000000000004

Selection = int | slice


@dataclass(frozen=True)
class LabelledArray:
    name: str
    values: np.ndarray
    coords: dict[str, np.ndarray]  # in the order of the axes

    def select(self, query: ArrayQuery) -> "LabelledArray":
        """As in numpy, a single index drops its axis. Raises ValueError for what does not fit this array."""
        by_value = self._by_value(query)
        if query.slice is not None and by_value:
            raise ValueError("give either slice, or spin and the ranges of p and omega")
        chosen = by_value if query.slice is None else self._by_index(query.slice)
        parts = {dim: chosen.get(dim, slice(None)) for dim in self.coords}
        coords = {dim: self.coords[dim][part] for dim, part in parts.items() if isinstance(part, slice)}
        for dim, kept in coords.items():
            if not kept.size:
                raise ValueError(
                    f"no {dim} is left; the stored ones run from {self.coords[dim][0]} to {self.coords[dim][-1]}"
                )
        return LabelledArray(self.name, np.asarray(self.values[tuple(parts.values())]), coords)

    def _by_value(self, query: ArrayQuery) -> dict[str, Selection]:
        ranges = {dim: bounds for dim in ("p", "omega") if (bounds := query.bounds(dim))}
        chosen: dict[str, Selection] = {"spin": SPINS.index(query.spin)} if query.spin else {}
        if missing := [dim for dim in (*chosen, *ranges) if dim not in self.coords]:
            raise ValueError(f"{self.name} has no axis {missing[0]}, only {', '.join(self.coords)}")
        for dim, (low, high) in ranges.items():
            chosen[dim] = slice(*np.searchsorted(self.coords[dim], [low - ROUNDING, high + ROUNDING]))
        return chosen

    def _by_index(self, text: str) -> dict[str, Selection]:
        try:
            parts = [_selection(part) for part in text.split(",")]
            self.values[tuple(parts)]
        except (ValueError, TypeError, IndexError, OverflowError) as error:
            raise ValueError(f"slice must be like 0,:10,::2 and fit the shape {self.values.shape}: {error}") from error
        return dict(zip(self.coords, parts, strict=False))


def _selection(text: str) -> Selection:
    return slice(*(int(part) if part.strip() else None for part in text.split(":"))) if ":" in text else int(text)


def as_npy(array: LabelledArray) -> Iterator[bytes]:
    header = io.BytesIO()
    layout = {"descr": array.values.dtype.str, "fortran_order": False, "shape": array.values.shape}
    np.lib.format.write_array_header_1_0(header, layout)
    yield header.getvalue()
    yield from (block.tobytes() for block in _blocks(array.values))


def as_csv(array: LabelledArray) -> Iterator[bytes]:
    """One line for each value, after its coordinates."""
    dims = [dim for dim in array.coords if dim != array.name]
    yield ",".join([*dims, array.name]).encode() + b"\n"
    labels = itertools.product(*([f"{label}," for label in array.coords[dim].tolist()] for dim in dims))
    for block in _blocks(array.values):
        places = itertools.islice(labels, len(block)) if dims else [()] * len(block)
        yield "".join(f"{''.join(place)}{value!s}\n" for place, value in zip(places, block, strict=True)).encode()


def as_json(array: LabelledArray) -> Iterator[bytes]:
    coords = {dim: labels.tolist() for dim, labels in array.coords.items()}
    yield orjson.dumps({"name": array.name, "dims": list(coords), "coords": coords})[:-1] + b',"values":'
    yield from _nested(array.values)
    yield b"}"


def _nested(values: np.ndarray) -> Iterator[bytes]:
    if values.ndim <= 1 or values.size <= BLOCK_VALUES:
        yield orjson.dumps(values.copy() if values.ndim else values[()], option=orjson.OPT_SERIALIZE_NUMPY)
        return
    for place, part in enumerate(values):
        yield b"," if place else b"["
        yield from _nested(part)
    yield b"]"


def _blocks(values: np.ndarray) -> Iterator[np.ndarray]:
    flat = values.reshape(-1)
    return (flat[start : start + BLOCK_VALUES] for start in range(0, flat.size, BLOCK_VALUES))
