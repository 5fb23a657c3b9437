"""The arrays of a result, labelled: what the store keeps, and what xarray gets."""

from collections.abc import Iterator, Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from lwcore.declared.axes import OMEGA, SPIN, Axis, P
from lwcore.declared.quantity import Quantity
from lwcore.model.gas import SPINS
from lwcore.model.units import Unit
from lwcore.numerics.arrays import edges_around

PARTS = {"_re": "real part", "_im": "imaginary part"}

Variable = tuple[str, np.ndarray, tuple[str, ...], str, Unit]  # name, values, dimensions, label and unit


def _dims(quantity: Quantity) -> tuple[str, ...]:
    return (SPIN.name,) * (SPIN in quantity.options) + tuple(axis.stored for axis in quantity.axes)


def _coordinate(axis: Axis, points: np.ndarray, remark: str = "") -> Variable:
    return axis.stored, points, (axis.stored,), axis.label + remark, axis.unit


def of_tables(tables: Any, quantities: Mapping[str, Quantity]) -> Iterator[Variable]:
    yield _coordinate(P, tables.p)
    yield _coordinate(OMEGA, tables.omega, " from the chemical potential")
    for name in (it.name for it in fields(tables) if it.name not in (P.name, OMEGA.name)):
        quantity = quantities[name if name in quantities else name[:-3]]
        kind = PARTS[name[-3:]] if quantity.is_complex else "cell average"
        yield name, getattr(tables, name), _dims(quantity), f"{quantity.label}, {kind}", quantity.unit


def of_curves(outcome: Any) -> Iterator[Variable]:
    """Each quantity that has all its axes among the outcome's `stored_axes`."""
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
