"""An outcome's tables and curves as a zarr 3 group that xarray reads: a mapping from keys to bytes."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any

import numpy as np

from lwcore import Solution
from lwcore.declared.axes import OMEGA, SPIN, Axis, P
from lwcore.declared.outcome import Outcome
from lwcore.declared.quantity import Quantity
from lwcore.model.gas import SPINS
from lwcore.model.units import Unit
from lwcore.numerics.arrays import edges_around
from lwcore.observables.quantities import QUANTITIES
from worker.zarr_format import StoredArray, encode_group

UNITS = "hbar = k_B = T = 2m = 1: momenta in sqrt(2mT), frequencies in T and counted from the chemical potential"
PARTS = {"_re": "real part", "_im": "imaginary part"}

Variable = tuple[str, np.ndarray, tuple[str, ...], str, Unit]  # name, values, dimensions, label and unit


def encode(outcome: Outcome, attributes: dict[str, Any]) -> dict[str, bytes]:
    """With nothing to store, the group has its attributes and no array."""
    tables = _tables(outcome) if isinstance(outcome, Solution) and outcome.spectra else ()
    arrays = {
        name: StoredArray(values, dims, {"long_name": label, "units": unit.thermal(outcome.dimension)})
        for name, values, dims, label, unit in (*tables, *_curves(outcome))
    }
    if any(SPIN.name in it.dims for it in arrays.values()):
        arrays = {SPIN.name: StoredArray(np.array(SPINS), (SPIN.name,), {}), **arrays}
    return encode_group({**attributes, "units": UNITS}, arrays)


def _dims(quantity: Quantity) -> tuple[str, ...]:
    return (SPIN.name,) * (SPIN in quantity.options) + tuple(axis.stored for axis in quantity.axes)


def _coordinate(axis: Axis, points: np.ndarray, remark: str = "") -> Variable:
    return axis.stored, points, (axis.stored,), axis.label + remark, axis.unit


def _tables(solution: Solution) -> Iterator[Variable]:
    tables = solution.tables()
    yield _coordinate(P, tables.p)
    yield _coordinate(OMEGA, tables.omega, " from the chemical potential")
    for name in (it.name for it in fields(tables) if it.name not in (P.name, OMEGA.name)):
        quantity = QUANTITIES[name if name in QUANTITIES else name[:-3]]
        kind = PARTS[name[-3:]] if quantity.is_complex else "cell average"
        yield name, getattr(tables, name), _dims(quantity), f"{quantity.label}, {kind}", quantity.unit


def _curves(outcome: Outcome) -> Iterator[Variable]:
    points = outcome.stored_axes
    for it in outcome.quantities.values():
        if it.parts or not it.axes or not outcome.has(it.name) or any(axis.stored not in points for axis in it.axes):
            continue
        yield from (_coordinate(axis, points[axis.stored]) for axis in it.axes)
        axes = {
            axis.name: edges_around(points[own.stored]) if axis.edges else points[own.stored]
            for axis, own in zip(it.forms[-1], it.axes, strict=True)
        }
        if SPIN in it.options:
            values = np.array([it.evaluate(outcome, axes | {SPIN.name: spin}).values for spin in SPINS])
        else:
            values = it.evaluate(outcome, axes).values
        if it.is_complex:
            for (ending, part), real in zip(PARTS.items(), (values.real, values.imag), strict=True):
                yield it.name + ending, real, _dims(it), f"{it.label}, {part}", it.unit
        else:
            yield it.name, values, _dims(it), it.label + ", cell average" * bool(it.over_cells), it.unit
