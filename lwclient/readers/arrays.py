"""Points from named arrays: their axis, errors and covariance are the arrays beside them."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lwclient.readers import alf, headings
from lwclient.readers.archives import Archive, folder_of, last_of, opened
from lwclient.readers.bins import WIDEST_TABLE, as_bins, from_bins
from lwclient.readers.cells import FileFormatError, shown
from lwclient.readers.layout import Column
from lwclient.readers.points import Curve, Data
from lwclient.readers.tabular import from_columns

MOST_ROWS, MOST_CELLS = 200_000, 2_000_000
COVARIANCES, COUNTS = ("cov", "covariance"), ("bins", "nbins", "nbin")


def from_archive(data: bytes, name: str | None, columns: Sequence[int | str] | None, green: bool) -> Data:
    with opened(data) as archive:
        return _points(archive, name, columns, green)


def only_matrix(data: bytes) -> list[list[float]]:
    with opened(data) as archive:
        square = [name for name, shape in archive.shapes.items() if len(shape) == 2 and shape[0] == shape[1]]
        if len(square) != 1:
            raise FileFormatError(f"a covariance is one square matrix, but the file has {archive.listed()}")
        return archive[square[0]].real.tolist()


def _points(archive: Archive, name: str | None, columns: Sequence[int | str] | None, green: bool) -> Data:
    if name is None and columns and all(str(it).strip("/") in archive.shapes for it in columns):
        named = [_column(i + 1, str(it), archive[str(it).strip("/")]) for i, it in enumerate(columns)]
        name, found = str(columns[1]).strip("/"), _side_by_side(named, green)
    elif f"{(name := _chosen(archive, name))}/obser" in archive.shapes:
        lattice = archive.attributes[f"{name}/lattice"]
        return alf.from_group(archive[f"{name}/obser"], archive[f"{name}/sign"], archive.attributes[name], lattice)
    elif f"{name}/data" in archive.shapes and f"{name}/mesh" in archive.attributes:
        return _triqs(archive, name)
    else:
        found = _of_array(archive, name, columns, green)
    square = (len(found.x), len(found.x))
    beside = [it for it in archive.beside(name) if headings.has(last_of(it), frozenset(COVARIANCES))]
    beside = [it for it in beside if archive.shapes[it] == square and found.samples is None]
    bins = found.bins or archive.number(name, COUNTS)
    return replace(
        found,
        covariance=archive[beside[0]].real if len(beside) == 1 else None,
        bins=int(bins) if bins else None,
        beta=archive.number(name, ["beta"]),
        notes=found.notes + tuple(f"the array {shown(it)} is the covariance" for it in beside if len(beside) == 1),
    )


def _plainness(name: str) -> int:
    """How plainly it names an axis; 0 if not at all."""
    found = headings.axis_of(last_of(name).removesuffix("s"))
    return found[0] + 1 if found else int(last_of(name) == "x")


def _chosen(archive: Archive, name: str | None) -> str:
    if name is not None:
        name = name.strip("/").removesuffix("/obser")
        name = folder_of(name) if f"{folder_of(name)}/mesh" in archive.attributes and last_of(name) == "data" else name
        if not any(it in archive.shapes for it in (name, f"{name}/obser", f"{name}/data")):
            raise FileFormatError(f"the file has no array {shown(name)}, but {archive.listed()}")
        return name
    if "Green_tau/obser" in archive.shapes:
        return "Green_tau"
    others = headings.ERRORS | {*COVARIANCES, "dg", "dy"}
    left = [it for it, shape in archive.shapes.items() if math.prod(shape) > 1 and not _plainness(it)]
    left = [it for it in left if not headings.has(last_of(it), others) and not headings.momentum_of(last_of(it))]
    if len(left) != 1:
        raise FileFormatError(f"name the array of values with --array; the file has {archive.listed()}")
    return left[0]


def _column(number: int, heading: str, numbers: np.ndarray) -> Column:
    if numbers.squeeze().ndim != 1 or numbers.size > MOST_ROWS:
        raise FileFormatError(f"the array {shown(heading)} has the shape {numbers.shape}, and is not one column")
    return Column(number, last_of(heading), numbers.ravel().tolist())


def _side_by_side(columns: list[Column], green: bool) -> Data:
    """The axis, the values, and perhaps their errors. Complex ones become two curves."""
    if len({len(it.entries) for it in columns}) > 1:
        raise FileFormatError(f"the arrays {', '.join(shown(it.heading) for it in columns)} differ in length")
    x, *rest = ([complex(each) for each in it.entries] for it in columns)  # type: ignore[arg-type]
    is_complex = isinstance(columns[1].entries[0], complex) and headings.axis_of(columns[0].heading) != (3, "time")
    real = [replace(it, entries=[each.real for each in numbers]) for it, numbers in zip(columns[1:], rest, strict=True)]
    axis = replace(columns[0], entries=[each.real or each.imag for each in x])
    found = from_columns([axis, *real], range(1, len(columns) + 1), green and not is_complex)
    roles = zip(columns, ("is the axis", "the values", "their error bars"), strict=False)
    found = replace(found, notes=(", ".join(f"the array {shown(it.heading)} {role}" for it, role in roles),))
    if not is_complex:
        return found
    errors = np.array([it if it.imag else it * (1 + 1j) for it in rest[1]]) if rest[1:] else None
    return replace(found, values=np.array(rest[0]), errors=errors, axis="matsubara")


def _of_array(archive: Archive, name: str, columns: Sequence[int | str] | None, green: bool) -> Data:
    array = archive[name].squeeze()
    axes = [it for it in archive.beside(name) if _plainness(it) and archive.shapes[it] in [(n,) for n in array.shape]]
    axes = [it for it in axes if _plainness(it) == max(map(_plainness, axes))]
    if len(axes) > 1:
        raise FileFormatError(
            f"{shown(axes[0])} and {shown(axes[1])} may both be the axis; give --columns X,VALUES,ERRORS"
        )
    errors = [it for it in archive.beside(name) if archive.shapes[it] == archive.shapes[name]]
    errors = [it for it in errors if headings.has(last_of(it), headings.ERRORS) or last_of(it) == f"d{last_of(name)}"]
    errors = [it for it in errors if set(headings.words(last_of(name))) <= set(headings.words(it))] or errors
    if len(errors) > 1:
        raise FileFormatError(f"{shown(errors[0])} and {shown(errors[1])} may both be the error bars; give --columns")
    is_table = array.ndim == 2 and not axes and array.dtype.kind == "f"
    if is_table and (columns or (min(array.shape) <= WIDEST_TABLE and not (green and as_bins(array)))):
        table = array if array.shape[0] >= array.shape[1] else array.T
        if table.size > MOST_CELLS:
            raise FileFormatError(f"the table {shown(name)} passes the limit of {MOST_CELLS} cells")
        return from_columns([_column(i + 1, "", it) for i, it in enumerate(table.T)], columns, green)
    if array.ndim == 1 and axes:
        return _side_by_side([_column(i + 1, it, archive[it]) for i, it in enumerate([*axes, name, *errors])], green)
    if not 1 <= array.ndim <= 3 or not (green or axes):
        raise FileFormatError(f"the array {shown(name)} has the shape {array.shape}, and no axis stands beside it")
    return _of_green(archive, name, array, axes[0] if axes else None, errors[0] if errors else None)


def _of_green(archive: Archive, name: str, array: np.ndarray, axis: str | None, errors: str | None) -> Data:
    """Of the shape (point), (bin, point), (bin, momentum, point), or with errors (momentum, point)."""
    x = None if axis is None else archive[axis].real + archive[axis].imag
    along = -1 if x is None or array.shape[-1] == len(x) else array.shape.index(len(x))
    array, note = np.moveaxis(array, along, -1), f"the array {shown(name)}" + (f" along {shown(axis)}" if axis else "")
    momenta = [
        it
        for it in archive.beside(name)
        if headings.momentum_of(last_of(it)) and archive.shapes[it] == array.shape[-2:-1]
    ]
    if array.ndim == 1 or errors or (array.ndim == 2 and momenta):
        count, points = math.prod(array.shape[:-1]), array.shape[-1]
        spread = np.moveaxis(archive[errors].squeeze(), along, -1).ravel() if errors else None
        note += f", with the error bars {shown(errors)}" if errors else ""
        found = Data(np.tile(np.arange(points) if x is None else x, count), array.ravel(), spread, notes=(note,))
        found = replace(
            found, curves=(Curve(),) * count, which=np.arange(array.size) // points, unit="slice" if x is None else None
        )
    else:
        found = from_bins(array, x, note)
    kind = headings.axis_of(last_of(axis or ""))
    found = replace(found, axis=kind[1] if kind else None, label=last_of(name))
    if not momenta or len(found.curves) == 1:
        return found
    sizes = np.sqrt(sum(archive[it].real ** 2 for it in momenta))
    in_fermi_units = headings.momentum_of(last_of(momenta[0])) == "k_F"
    return replace(
        found, curves=tuple(Curve(float(it)) for it in sizes), momentum_unit="k_F" if in_fermi_units else None
    )


def _triqs(archive: Archive, name: str) -> Data:
    """A Gf of TRIQS on a mesh of imaginary times or Matsubara frequencies. It has no error bars."""
    values, attributes = archive[f"{name}/data"].squeeze(), archive.attributes[f"{name}/mesh"]
    kind = str(attributes.get("Format", attributes.get("TRIQS_HDF5_data_scheme")))
    beta = archive.number(f"{name}/mesh/size", ["beta"]) or archive.number(f"{name}/mesh/domain/size", ["beta"])
    if values.ndim != 1 or not beta or not ("MeshImTime" in kind or "MeshImFreq" in kind):
        raise FileFormatError(f"{shown(name)} is not one orbital on a mesh of imaginary times or Matsubara frequencies")
    notes = (f"{shown(name)} is a Green's function of TRIQS at beta = {beta:g}",)
    if "MeshImTime" in kind:
        return Data(np.linspace(0, beta, len(values)), values.real, None, "time", label="G", notes=notes, beta=beta)
    is_half = archive.number(f"{name}/mesh/size", ["positivefreqonly"])
    values = values if is_half else values[len(values) // 2 :]
    return Data(np.arange(len(values)), values, None, "matsubara", "index", "G", notes, beta=beta)
