"""Results as files, which appear whole or not at all."""

import json
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lwclient.errors import InvalidRequestError
from lwcore.model.install import require_installed

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

DOTS_PER_INCH = 110
SUFFIXES = {"netcdf": (".nc", ".nc4", ".h5", ".hdf5"), "zarr": (".zarr",), "npz": (".npz",), "csv": (".csv",)}


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A place to write, which becomes `path` if all goes well. The only folder that it replaces is a zarr store."""
    if path.exists() and not (path.is_file() or path.is_dir()):  # a device or a pipe, such as /dev/stdout
        yield path
        return
    path = path.resolve()
    if path.is_dir() and not (path / "zarr.json").is_file():
        raise InvalidRequestError(f"{path} is a folder; name a file")
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".lwspectra-") as folder:
        draft = Path(folder, f"new{path.suffix}")
        yield draft
        if path.is_dir() != draft.is_dir() and path.exists():
            raise InvalidRequestError(f"{path} exists and is of another kind; choose another name")
        if path.is_dir():
            path.rename(Path(folder, "old"))
        draft.replace(path)


def format_of(path: Path) -> str:
    for format, suffixes in SUFFIXES.items():
        if path.suffix.lower() in suffixes:
            return format
    known = ", ".join(suffix for suffixes in SUFFIXES.values() for suffix in suffixes)
    raise InvalidRequestError(f"the name {path.name!r} tells no format; end it in one of {known}")


def save_dataset(dataset: "xarray.Dataset", path: Path, format: str, units_in_header: bool = False) -> None:
    with replacing(path) as draft:
        if format == "csv":
            draft.write_bytes(as_csv(dataset, units_in_header).encode())
        else:
            {"netcdf": _save_netcdf, "zarr": _save_zarr, "npz": _save_npz}[format](dataset, draft)


def units_of(dataset: "xarray.Dataset") -> dict[str, str]:
    """Of each variable that has one."""
    return {str(name): it.attrs["units"] for name, it in dataset.variables.items() if it.attrs.get("units", "1") != "1"}


def _save_netcdf(dataset: "xarray.Dataset", path: Path) -> None:
    """NetCDF-4, which is HDF5. Its attributes cannot nest, so the request and the result go in as JSON text."""
    flat = dataset.copy()
    flat.attrs = {
        name: value if type(value) in (str, int, float) else json.dumps(value) for name, value in dataset.attrs.items()
    }
    flat.to_netcdf(path, engine="h5netcdf")


def _save_zarr(dataset: "xarray.Dataset", path: Path) -> None:
    require_installed("writing zarr", "zarr")
    # Text of varying length is a standard zarr type; numpy's fixed-length text is not.
    words = {name: array.astype(object) for name, array in dataset.variables.items() if array.dtype.kind == "U"}
    with warnings.catch_warnings():  # xarray looks for consolidated metadata first, though zarr 3 does not specify it
        warnings.filterwarnings("ignore", message="Consolidated metadata")
        dataset.assign(words).to_zarr(path, mode="w", zarr_format=3, consolidated=True)


def _save_npz(dataset: "xarray.Dataset", path: Path) -> None:
    import numpy as np

    arrays: dict[str, Any] = {
        str(name): array.values.astype(str) if array.dtype == object else array.values
        for name, array in dataset.variables.items()
    }
    with path.open("wb") as file:
        np.savez_compressed(file, attrs=json.dumps(dataset.attrs | {"variable_units": units_of(dataset)}), **arrays)


def as_csv(dataset: "xarray.Dataset", units_in_header: bool = False) -> str:
    """One row for each combination of the coordinates, which come first."""
    if dataset.dims:
        table = dataset.to_dataframe(dim_order=sorted(dataset.dims, key=lambda name: (name != "spin", name != "p")))
        table = table[
            [*(name for name in dataset.coords if name not in dataset.dims), *dataset.data_vars]
        ].reset_index()
    else:
        table = dataset.expand_dims("row").to_dataframe()
    headings = {name: f"{name} ({unit})" for name, unit in units_of(dataset).items()} if units_in_header else {}
    return table.rename(columns=headings).to_csv(index=False, lineterminator="\n")


def save_figure(figure: "Figure", path: Path) -> None:
    with replacing(path) as draft:
        figure.savefig(draft, format=path.suffix.lower()[1:], dpi=DOTS_PER_INCH)
