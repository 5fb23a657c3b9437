"""A solve, or a whole sweep, as one xarray dataset."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from lwclient.errors import InvalidRequestError
from lwclient.solve import Solve
from lwclient.sweep import Sweep
from lwclient.units import DESCRIPTIONS, FERMI_LABELS, Units, base_name, check_units

SPINS = ("up", "down")
AXES = ("spin", "p", "omega")
TEXT_COLUMNS = ("id", "status", "theory", "accuracy", "warm_start", "error_code", "error_message")
PARALLEL_FETCHES = 4  # hides the latency without crowding out the server's other users


def solve_dataset(solve: Solve, units: Units, arrays: Sequence[str] | None = None) -> xr.Dataset:
    check_units(units)
    k_F = solve.k_F
    metadata = solve.stored_metadata()
    stored = _stored_arrays(metadata)
    names = _chosen(stored, arrays)
    axes = [axis for axis in AXES if any(axis in stored[name]["dimension_names"] for name in names)]

    def variable(name: str) -> xr.Variable:
        if name == "spin":
            return xr.Variable("spin", list(SPINS))
        return _variable(name, stored[name], solve.array(name, units), units)

    attrs = metadata["attributes"] | ({"units": DESCRIPTIONS[units], "k_F": k_F} if units == "fermi" else {})
    return xr.Dataset({name: variable(name) for name in names}, {axis: variable(axis) for axis in axes}, attrs)


def sweep_dataset(
    sweep: Sweep, units: Units, arrays: Sequence[str] | None, p: ArrayLike | None, omega: ArrayLike | None
) -> xr.Dataset:
    check_units(units)
    rows = sweep.table()
    dataset = xr.Dataset({name: ("point", _column(name, rows)) for name in rows[0]}, {"point": np.arange(len(rows))})
    dataset.attrs = {"id": sweep.id, "units": DESCRIPTIONS[units]}
    if units == "fermi":
        _table_to_fermi_units(dataset)
    solved = [index for index, row in enumerate(rows) if row["status"] == "succeeded"]
    if not solved or (arrays is not None and len(arrays) == 0):
        return dataset

    first = sweep[solved[0]]
    stored = _stored_arrays(first.stored_metadata())
    names = _chosen(stored, arrays)
    p = first.array("p", units) if p is None else np.atleast_1d(np.asarray(p, dtype=float))
    omega = first.array("omega", units) if omega is None else np.asarray(omega, dtype=float)
    if omega.ndim != 1 or omega.size < 2 or not np.all(np.diff(omega) > 0):
        raise InvalidRequestError("omega must be a rising list of at least two frequencies")
    sizes = {"spin": len(SPINS), "p": len(p), "omega": len(omega)}
    stacks = {
        name: np.full([len(rows), *map(sizes.__getitem__, stored[name]["dimension_names"])], np.nan, np.float32)
        for name in names
    }

    def fill(index: int) -> None:
        for name, values in _on_grid(sweep[index], names, stored, p, omega, units).items():
            stacks[name][index] = values

    with ThreadPoolExecutor(PARALLEL_FETCHES) as pool:
        list(pool.map(fill, solved))
    grid = {name: _variable(name, stored[name], values, units) for name, values in (("p", p), ("omega", omega))}
    spectra = {name: _variable(name, stored[name], stacks[name], units, "point") for name in names}
    return dataset.assign_coords({"spin": list(SPINS), **grid}).assign(spectra)


def _on_grid(
    solve: Solve, names: Sequence[str], stored: dict[str, Any], p: np.ndarray, omega: np.ndarray, units: Units
) -> dict[str, np.ndarray]:
    """The stored arrays if they lie on this grid. Otherwise evaluated on it: interpolation would lose narrow peaks."""
    if np.array_equal(solve.array("p", units), p) and np.array_equal(solve.array("omega", units), omega):
        return {name: solve.array(name, units) for name in names}
    middles = (omega[1:] + omega[:-1]) / 2
    edges = np.concatenate([[2 * omega[0] - middles[0]], middles, [2 * omega[-1] - middles[-1]]])
    is_balanced = len(set(solve.result["beta_mu"])) == 1

    def evaluate(quantity: str, dims: Sequence[str]) -> np.ndarray:
        axes: dict[str, Any] = {"p": p} if "p" in dims else {}
        axes |= {"omega": omega} if "self_energy" in quantity else {"omega_edges": edges}
        if "spin" not in dims:
            return solve.evaluate(quantity, units=units, **axes)
        up = solve.evaluate(quantity, units=units, spin="up", **axes)
        return np.stack([up, up if is_balanced else solve.evaluate(quantity, units=units, spin="down", **axes)])

    dims = {base_name(name): stored[name]["dimension_names"] for name in names}
    values = {quantity: evaluate(quantity, dims[quantity]) for quantity in dims}
    return {name: (np.imag if name.endswith("_im") else np.real)(values[base_name(name)]) for name in names}


def _stored_arrays(metadata: dict[str, Any]) -> dict[str, Any]:
    nodes = metadata["consolidated_metadata"]["metadata"]
    return {name: node for name, node in nodes.items() if node["node_type"] == "array" and "/" not in name}


def _chosen(stored: dict[str, Any], arrays: Sequence[str] | None) -> list[str]:
    known = [name for name in stored if name not in AXES]
    names = known if arrays is None else [arrays] if isinstance(arrays, str) else list(arrays)
    for name in names:
        if name not in known:
            raise InvalidRequestError(f"there is no array {name!r}; there are {', '.join(known)}")
    return names


def _variable(name: str, node: dict[str, Any], values: np.ndarray, units: Units, *leading: str) -> xr.Variable:
    attrs = {key: value for key, value in node["attributes"].items() if not key.startswith("_")}
    if units == "fermi":
        attrs["units"] = FERMI_LABELS[base_name(name)]
    return xr.Variable((*leading, *node["dimension_names"]), values, attrs)


def _column(name: str, rows: Sequence[dict[str, Any]]) -> np.ndarray:
    values = [row[name] for row in rows]
    if name in TEXT_COLUMNS:
        return np.array([value or "" for value in values])
    return np.array(values, dtype=bool if name == "certificate_met" else float)


def _table_to_fermi_units(table: xr.Dataset) -> None:
    """Scale the columns that carry a unit. Names such as beta_mu_up and inv_a keep their meaning."""
    k_F = table["T_over_TF"] ** -0.5
    for name, power in (("density_up", 3), ("density_down", 3), ("contact", 4), ("thouless", 1)):
        table[name] = table[name] / k_F**power
    for spin in SPINS:
        table[f"mu_{spin}_over_EF"] = table[f"beta_mu_{spin}"] / k_F**2
