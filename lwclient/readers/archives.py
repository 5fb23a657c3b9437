"""The arrays of an HDF5, npz or npy file. Nothing is unpickled, and no link to another file is followed."""

import io
import math
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lwclient.readers import headings
from lwclient.readers.cells import FileFormatError, shown

MOST_NUMBERS = 20_000_000  # in one array
WIDEST_NUMBER = 16  # bytes
MOST_ARRAYS, MOST_LISTED = 5_000, 30


@dataclass(frozen=True)
class Archive:
    shapes: dict[str, tuple[int, ...]]
    load: Callable[[str], np.ndarray]
    attributes: dict[str, Any] = field(default_factory=dict)  # for each group and array

    def __getitem__(self, name: str) -> np.ndarray:
        if math.prod(self.shapes[name]) > MOST_NUMBERS:
            raise FileFormatError(f"the array {shown(name)} passes the limit of {MOST_NUMBERS} numbers")
        found = np.asarray(self.load(name))
        if set(parts := found.dtype.names or ()) in (
            {"r", "i"},
            {"re", "im"},
            {"real", "imag"},
        ):  # as Julia writes them
            found = found[max(parts)] + 1j * found[min(parts)]
        if found.dtype.kind not in "biufc":
            raise FileFormatError(f"the array {shown(name)} holds no numbers")
        is_split = "__complex__" in self.attributes.get(name, ())  # as TRIQS and ALPS write them
        return found[..., 0] + 1j * found[..., 1] if is_split else found + 0.0

    def beside(self, name: str) -> list[str]:
        return [it for it in self.shapes if it != name and folder_of(it) == folder_of(name)]

    def number(self, name: str, called: Sequence[str]) -> float | None:
        """One that stands beside an array, or among the attributes of it or of its groups."""
        for other in self.beside(name):
            if headings.name_of(last_of(other)) in called and math.prod(self.shapes[other]) == 1:
                return float(self[other].real.item())
        for owner in (name, folder_of(name), ""):
            for key in (attributes := self.attributes.get(owner, {})):
                if headings.name_of(key) in called:
                    return float(np.asarray(attributes[key]).item())
        return None

    def listed(self) -> str:
        names = [f"{shown(name)} {shape}" for name, shape in self.shapes.items() if math.prod(shape) > 1]
        return ", ".join(names[:MOST_LISTED]) + ", ..." * (len(names) > MOST_LISTED) or "no array"


def folder_of(name: str) -> str:
    return name.rpartition("/")[0]


def last_of(name: str) -> str:
    return name.rpartition("/")[2]


@contextmanager
def opened(data: bytes) -> Iterator[Archive]:
    try:
        if data.startswith(b"\x89HDF"):
            import h5py

            with h5py.File(io.BytesIO(data)) as file:
                yield _hdf5(file)
        else:
            yield _numpy(data)
    except FileFormatError:
        raise
    except Exception as error:  # h5py, zipfile and numpy each fail in several ways of their own
        raise FileFormatError(
            f"the file is damaged, or its arrays are of an unknown kind: {shown(str(error))}"
        ) from None


def _hdf5(file: Any) -> Archive:
    archive = Archive({}, lambda name: file[name][()], {"": file.attrs})

    def visit(name: str, found: Any) -> None:
        if len(archive.attributes) > MOST_ARRAYS:
            raise FileFormatError(f"the file passes the limit of {MOST_ARRAYS} arrays and groups")
        archive.attributes[name] = found.attrs
        is_array = getattr(found, "shape", None) is not None and found.dtype.itemsize <= WIDEST_NUMBER
        if is_array and not (found.is_virtual or found.external):
            archive.shapes[name] = found.shape

    file.visititems(visit)  # it follows hard links alone
    return archive


def _numpy(data: bytes) -> Archive:
    if data.startswith(b"PK"):
        packed = zipfile.ZipFile(io.BytesIO(data))
        members = {it.removesuffix(".npy"): it for it in packed.namelist()[:MOST_ARRAYS] if it.endswith(".npy")}
    else:
        members = {"array": ""}

    def member(name: str) -> Any:
        return packed.open(members[name]) if members[name] else io.BytesIO(data)

    shapes = {}
    for name in members:
        is_first = np.lib.format.read_magic(file := member(name)) == (1, 0)
        shape, _, kind = (np.lib.format.read_array_header_1_0 if is_first else np.lib.format.read_array_header_2_0)(
            file
        )
        if kind.itemsize <= WIDEST_NUMBER and not kind.hasobject:
            shapes[name] = shape
    return Archive(shapes, lambda name: np.lib.format.read_array(member(name), allow_pickle=False))
