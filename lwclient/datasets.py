"""The stored arrays of a solve or of a whole sweep, or one quantity on the user's points, as an xarray dataset."""

import re
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from lwclient.columns import column_unit, unit_by_dimension
from lwclient.errors import InvalidRequestError, refusing
from lwclient.result import Result
from lwclient.vocabulary import Entry, Vocabulary, quantity_of
from lwcore.declared.scale import DESCRIPTIONS, Scale, Units
from lwcore.kinds.trap.orientation import round_trap_remarks
from lwcore.model.gas import SPINS
from lwcore.numerics.arrays import edges_around

AXES = ("spin", "p", "omega")
PARALLEL_FETCHES = 4  # hides the latency without crowding out the server's other users

Rows = Sequence[dict[str, Any]]


def solve_dataset(result: Result, units: Units, arrays: Sequence[str] | None = None) -> xr.Dataset:
    scale, metadata = result.scale(units), result.metadata()
    stored = _stored_arrays(result, metadata)
    names = _chosen(stored, arrays)
    axes = dict.fromkeys(axis for name in names for axis in stored[name]["dimension_names"])

    def variable(name: str) -> xr.Variable:
        if name == "spin":
            return xr.Variable("spin", list(SPINS))
        return _variable(result, name, stored[name], result.array(name, units), units)

    attrs = metadata["attributes"] | ({"units": DESCRIPTIONS[units], "k_F": scale.k_F} if units != "thermal" else {})
    if remarks := round_trap_remarks(result.numbers.get("lab")):
        attrs["note"] = remarks[0]
    return xr.Dataset({name: variable(name) for name in names}, {axis: variable(axis) for axis in axes}, attrs)


def quantity_dataset(result: Result, quantity: str, units: Units, arguments: dict[str, Any]) -> xr.Dataset:
    """A variable for each real part of it, and its error floor if it has one. Cells are labelled by their middles."""
    scale, declared = result.scale(units), result.vocabulary.quantity(quantity)
    values = result.evaluate(quantity, units, **arguments)

    def labelled(dims: Any, data: Any, entry: Entry, **changes: Any) -> xr.Variable:
        entry = entry | changes
        return xr.Variable(dims, data, {"long_name": entry["label"], "units": scale.name(entry["unit"])})

    coords, dims = {}, declared["forms"][0]
    for name in dims:
        axis = declared["axes"][name]
        if name in arguments:
            coords[name] = labelled(name, arguments[name], axis)
            continue
        edges = np.array(arguments[f"{name}_edges"])
        coords[name] = labelled(name, (edges[1:] + edges[:-1]) / 2, axis, label="middle of the cell")
        coords[f"{name}_low"] = labelled(name, edges[:-1], axis, label="lower edge of the cell")
        coords[f"{name}_high"] = labelled(name, edges[1:], axis, label="upper edge of the cell")

    options = {name: arguments.get(name, it["default"]) for name, it in declared["options"].items()}
    parts = {f"{quantity}_re": values.real, f"{quantity}_im": values.imag} if declared["is_complex"] else {}
    if declared["parts"]:
        data = {name: labelled(dims, it, declared, unit=declared["parts"].get(name, {})) for name, it in values.items()}
    else:
        data = {name: labelled(dims, it, declared) for name, it in (parts or {quantity: values}).items()}
    if floor := declared["floor"]:
        values = result.evaluate(floor, units, **{name: coords[name].values for name in dims}, **options)
        data[floor] = labelled(dims, values, result.vocabulary.quantity(floor))
    attrs = {"quantity": quantity, **options, "units": DESCRIPTIONS[units], "k_F": scale.k_F, "result": result.numbers}
    return xr.Dataset(data, coords, attrs)


def table_dataset(rows: Rows, vocabulary: Vocabulary, units: Units) -> xr.Dataset:
    """In Fermi and lab units, the columns that carry a unit are scaled. Names such as beta_mu_up keep their meaning."""
    T_over_TF = np.array([row["T_over_TF"] for row in rows], float)
    dimensions = np.array([row.get("dimension", 3) for row in rows], float)
    with refusing("units"):
        scale = Scale(units, T_over_TF**-0.5, dimensions, _lab_scales(rows, T_over_TF))
    table = xr.Dataset(coords={"point": np.arange(len(rows))}, attrs={"units": DESCRIPTIONS[units]})
    known = sorted({int(it) for it in dimensions if it in (2, 3)}) or [3]
    for heading in rows[0]:
        number, name = vocabulary.of_column(heading), _variable_name(heading, table, vocabulary)
        values = _column([row[heading] for row in rows], number)
        if number and not number["fixed_in"] and any(number["unit"].values()):
            values = values / scale.size(number["unit"])
        unit = {"units": column_unit(heading, number, scale, known)} if number and number["type"] == "float" else {}
        table[name] = ("point", values, unit if name == heading else {"long_name": heading})
    for spin in SPINS:  # which a server of the first release does not tabulate
        if f"mu_{spin}_over_EF" not in table:
            table[f"mu_{spin}_over_EF"] = table[f"beta_mu_{spin}"] * T_over_TF
    return table


def _lab_scales(rows: Rows, T_over_TF: np.ndarray) -> dict[str, np.ndarray] | None:
    if "lab_EF_kHz" not in rows[0]:
        return None
    E_F, k_F = (np.array([row[name] for row in rows], float) for name in ("lab_EF_kHz", "lab_kF_per_um"))
    T_kHz = E_F * T_over_TF
    return {"T_kHz": T_kHz, "kT_per_um": k_F * T_over_TF**0.5, "thermal_time_us": 1e3 / (2 * np.pi * T_kHz)}


def with_spectra(
    table: xr.Dataset,
    result_of: Callable[[int], Result],
    units: Units,
    arrays: Sequence[str] | None,
    p: ArrayLike | None,
    omega: ArrayLike | None,
) -> xr.Dataset:
    """Adds the spectra of the uniform gases that have any."""
    succeeded = (table["status"].values == "succeeded") & (
        table.get("kind", xr.DataArray("uniform")).values == "uniform"
    )
    solved = np.flatnonzero(succeeded & table.get("spectra", xr.DataArray(True)).values).tolist()
    if not succeeded.any() or (len(arrays) == 0 if arrays is not None else not solved):
        return table

    first = result_of(solved[0] if solved else int(succeeded.argmax()))
    stored = _stored_arrays(first, first.metadata())
    stored = {name: it for name, it in stored.items() if set(it["dimension_names"]) <= set(AXES)}
    names = _chosen(stored, arrays)
    p = first.array("p", units) if p is None else np.atleast_1d(np.asarray(p, dtype=float))
    omega = first.array("omega", units) if omega is None else np.asarray(omega, dtype=float)
    if omega.ndim != 1 or omega.size < 2 or not np.all(np.diff(omega) > 0):
        raise InvalidRequestError("omega must be a rising list of at least two frequencies")
    sizes = {"spin": len(SPINS), "p": len(p), "omega": len(omega)}
    stacks = {
        name: np.full([len(succeeded), *map(sizes.__getitem__, stored[name]["dimension_names"])], np.nan, np.float32)
        for name in names
    }

    def fill(index: int) -> None:
        for name, values in _on_grid(result_of(index), names, p, omega, units).items():
            stacks[name][index] = values

    with ThreadPoolExecutor(PARALLEL_FETCHES) as pool:
        list(pool.map(fill, solved))
    grid = {name: _variable(first, name, stored[name], it, units) for name, it in (("p", p), ("omega", omega))}
    spectra = {name: _variable(first, name, stored[name], stacks[name], units, "point") for name in names}
    dimensions = sorted({int(it) for it in table["dimension"].values[solved]}) if "dimension" in table else []
    for name in names if len(dimensions) > 1 else ():
        spectra[name].attrs["units"] = unit_by_dimension(
            first.vocabulary.of_array(name), first.scale(units), dimensions
        )
    return table.assign_coords({"spin": list(SPINS), **grid}).assign(spectra)


def _on_grid(
    result: Result, names: Sequence[str], p: np.ndarray, omega: np.ndarray, units: Units
) -> dict[str, np.ndarray]:
    """The stored arrays if they lie on this grid. Otherwise evaluated on it: interpolation would lose narrow peaks."""
    names = [name for name in names if result.has(quantity_of(name))]
    if np.array_equal(result.array("p", units), p) and np.array_equal(result.array("omega", units), omega):
        return {name: result.array(name, units) for name in names}
    points = {"p": p, "omega": omega, "omega_edges": edges_around(omega)}
    is_balanced = len(set(result.numbers["beta_mu"])) == 1

    def evaluate(quantity: str) -> np.ndarray:
        declared = result.vocabulary.quantity(quantity)
        axes = {name: points[name] for name in declared["forms"][-1]}  # over cells, if it is a spectrum
        if "spin" not in declared["options"]:
            return result.evaluate(quantity, units, **axes)
        up = result.evaluate(quantity, units, spin="up", **axes)
        return np.stack([up, up if is_balanced else result.evaluate(quantity, units, spin="down", **axes)])

    values = {quantity: evaluate(quantity) for quantity in set(map(quantity_of, names))}
    return {name: (np.imag if name.endswith("_im") else np.real)(values[quantity_of(name)]) for name in names}


def _stored_arrays(result: Result, metadata: dict[str, Any]) -> dict[str, Any]:
    nodes = metadata["consolidated_metadata"]["metadata"]
    if not nodes:
        result.array("omega", "thermal")  # the server's refusal names the request that has arrays
    return {name: node for name, node in nodes.items() if node["node_type"] == "array" and "/" not in name}


def _chosen(stored: dict[str, Any], arrays: Sequence[str] | None) -> list[str]:
    known = [name for name, it in stored.items() if it["dimension_names"] != [name]]
    names = known if arrays is None else [arrays] if isinstance(arrays, str) else list(arrays)
    for name in names:
        if name not in known:
            raise InvalidRequestError(
                f"there is no stored array {name!r}; there are {', '.join(known)}. `evaluate` gives any other quantity"
            )
    return names


def _variable(
    result: Result, name: str, node: dict[str, Any], values: np.ndarray, units: Units, *leading: str
) -> xr.Variable:
    attrs = {key: value for key, value in node["attributes"].items() if not key.startswith("_")}
    if units != "thermal":
        attrs["units"] = result.scale(units).name(result.vocabulary.of_array(name)["unit"])
    return xr.Variable((*leading, *node["dimension_names"]), values, attrs)


def _column(values: list[Any], number: Entry | None) -> np.ndarray:
    kind = number["type"] if number else "str" if any(isinstance(value, str) for value in values) else "float"
    if kind == "str":
        return np.array([value or "" for value in values])
    return np.array(values, dtype=bool if kind == "bool" else float)


def _variable_name(heading: str, table: xr.Dataset, vocabulary: Vocabulary) -> str:
    """A user's own heading, as NetCDF and zarr allow it and apart from the names of the arrays."""
    name = re.sub(r"[^\w]+", "_", heading).strip("_") or "column"
    while name in table.variables or name in (*AXES, "attrs", "file") or quantity_of(name) in vocabulary.quantities:
        name += "_"
    return name
