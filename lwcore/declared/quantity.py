"""What the declaration of a quantity holds, and how it becomes an evaluation and a method of an `Outcome`."""

import inspect
import json
import math
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from lwcore.declared import entries, narrow_peaks
from lwcore.declared.axes import OMEGA, OMEGA_EDGES, TAU, Axis, N, NarrowPeakWarning, Option
from lwcore.declared.number import lacks
from lwcore.declared.scale import Units
from lwcore.model.units import ONE, Unit
from lwcore.numerics.arrays import Floats, Integers

VALUES_AT_ONCE = 250_000  # some functions need 200 bytes for each value while they work


class Answer(NamedTuple):
    values: Any
    warnings: list[str]


@dataclass(frozen=True)
class Quantity:
    """Its functions are called with the solution, then a checked array for each axis, then the options by name."""

    name: str
    label: str
    symbol: str  # as on the page, where k_{F}^{3} has a subscript and a superscript
    function: Callable[..., Any]
    axes: tuple[Axis, ...] = ()
    options: tuple[Option, ...] = ()
    unit: Unit = ONE
    needs: Mapping[str, Any] = field(default_factory=dict)  # fields of the request, with the values that give it
    over_cells: Callable[..., Floats] | None = None  # of a spectrum: `function`, with edges for the frequencies
    parts: Mapping[str, Unit] = field(default_factory=dict)  # if it is a dict: the unit of each number in it
    is_complex: bool = False
    floor: str = ""  # the quantity below which this one is noise
    window: str = ""  # the quantity that says where this one comes from the grid
    bounds: tuple[str, str] = ("omega_min", "omega_max")  # the parts of that window which bound its frequencies
    remarks: Callable[[Any, Mapping[str, Any]], list[str]] | None = None  # on the values, from the solution and options
    warns: type[Warning] = NarrowPeakWarning  # the class of its warnings in Python

    @property
    def forms(self) -> list[tuple[Axis, ...]]:
        """The sets of axes that it takes."""
        cells = tuple(OMEGA_EDGES if axis.name == OMEGA.name else axis for axis in self.axes)
        return [self.axes, cells] if self.over_cells else [self.axes]

    @cached_property
    def entry(self) -> entries.Entry:
        return entries.of_quantity(self)

    def form(self, given: list[str]) -> tuple[Axis, ...]:
        for form in self.forms:
            if sorted(axis.name for axis in form) == sorted(given):
                return form
        wanted = ", or ".join(" and ".join(axis.name for axis in form) or "no axis" for form in self.forms)
        raise ValueError(f"{self.name} takes {wanted}; given: {', '.join(given) or 'none'}")

    def evaluate(self, solution: Any, arguments: Mapping[str, Any]) -> Answer:
        """`arguments` holds axes and options by their names. Raises ValueError for any that does not fit."""
        require(self.name, self.needs, {name: getattr(solution, name) for name in self.needs})
        options = {it.name: it.checked(arguments.get(it.name, it.default)) for it in self.options}
        form = self.form([name for name in arguments if name not in options])
        axes = [_checked(axis, arguments[axis.name]) for axis in form]
        remarks = self.remarks(solution, options) if self.remarks else []
        if self.over_cells and form != self.axes:
            return Answer(_in_blocks(self.over_cells, solution, form, axes, options), remarks)
        values = _in_blocks(self.function, solution, form, axes, options)
        return Answer(values, remarks + self._narrow_peaks(solution, axes, options, values))

    def evaluate_in(self, units: Units, solution: Any, arguments: Mapping[str, Any]) -> Answer:
        """With the axes, the options and the values in these units."""
        if units == "thermal":
            return self.evaluate(solution, arguments)
        scale, takes = solution.scale(units), self.entry["axes"] | self.entry["options"]
        thermal = {name: scale.to_thermal(name, it, takes[name]) for name, it in arguments.items() if name in takes}
        values, doubts = self.evaluate(solution, {**arguments, **thermal})
        return Answer(scale.from_thermal(values, self.entry), doubts)

    def _narrow_peaks(self, solution: Any, axes: list[Floats], options: dict[str, Any], values: Floats) -> list[str]:
        if (over_cells := self.over_cells) is None:
            return []
        *others, omega = axes

        def exact(rows: Integers, edges: Floats) -> Floats:
            return np.atleast_2d(over_cells(solution, *(axis[rows] for axis in others), edges, **options))

        if not narrow_peaks.found(omega, np.atleast_2d(values), exact):
            return []
        return [
            f"{self.name} has a peak narrower than the spacing of omega, so these points miss or overstate its weight; "
            "give omega_edges in place of omega for the exact average over each cell"
        ]

    @property
    def names_in_python(self) -> dict[str, str]:
        return {axis.in_python or axis.name: axis.name for axis in self.axes}

    @cached_property
    def signature(self) -> inspect.Signature:
        """The axes, then the options, by position or by name; `units`, and a spectrum's `omega_edges`, by name."""
        usual, empty = inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.empty
        defaults: dict[str, Any] = dict.fromkeys(("self", *self.names_in_python), empty)
        defaults |= {OMEGA.name: None} if self.over_cells else {}
        defaults |= {option.name: option.default for option in self.options if not option.by_name_only}
        parameters = [inspect.Parameter(name, usual, default=default) for name, default in defaults.items()]
        named: dict[str, Any] = {OMEGA_EDGES.name: None} if self.over_cells else {}
        named |= {option.name: option.default for option in self.options if option.by_name_only} | {"units": "thermal"}
        parameters += [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=it) for name, it in named.items()
        ]
        return inspect.Signature(parameters)

    @property
    def doc(self) -> str:
        """What an editor shows: each argument and each value with its unit, in three dimensions."""

        def unit(it: Unit) -> str:
            names = dict.fromkeys((it.thermal(3), it.fermi(3), it.lab(3, has_radius=True)))
            return "" if it == ONE else f"; in {' | '.join(names)}"

        cells = [OMEGA_EDGES] * bool(self.over_cells)
        lines = [f"{it.in_python or it.name}: {it.label}{unit(it.unit)}" for it in (*self.axes, *cells)]
        lines += [f"{it.name}: {it.label}{unit(it.unit)}" for it in self.options]
        lines.append("units: thermal | fermi | lab, for the arguments and the values. Volumes are given here for 3D")
        lines += [f"gives {name}{unit(it)}" for name, it in self.parts.items()]
        return "\n".join([f"The {self.label}{unit(self.unit)}.", "", *lines])

    def method(self, owner: type) -> Callable[..., Any]:
        signature, names = self.signature, self.names_in_python

        def method(*args: Any, **kwargs: Any) -> Any:
            given = signature.bind(*args, **kwargs).arguments
            solution, units = given.pop("self"), given.pop("units", "thermal")
            answer = self.evaluate_in(
                units, solution, {names.get(name, name): it for name, it in given.items() if it is not None}
            )
            for message in answer.warnings:
                warnings.warn(message, self.warns, stacklevel=2)
            return answer.values

        method.__name__, method.__qualname__ = self.name, f"{owner.__name__}.{self.name}"
        method.__module__ = owner.__module__  # where pickle finds it
        method.__doc__ = self.doc
        method.__dict__["__signature__"] = signature
        return method


def _in_blocks(
    function: Callable[..., Any], solution: Any, form: tuple[Axis, ...], axes: list[Floats], options: dict[str, Any]
) -> Any:
    """A large table is filled some rows at a time, or some columns if each of many columns needs its own set-up."""
    along = int(len(axes) > 1 and form[1] in (TAU, N) and len(axes[1]) > len(axes[0]))
    blocks = min(len(axes[along]), math.prod(map(len, axes)) // VALUES_AT_ONCE + 1) if len(axes) > 1 else 1
    if blocks <= 1:
        return function(solution, *axes, **options)
    parts = ([*axes[:along], part, *axes[along + 1 :]] for part in np.array_split(axes[along], blocks))
    return np.concatenate([function(solution, *part, **options) for part in parts], axis=along)


def _checked(axis: Axis, values: Any) -> Floats:
    array = np.atleast_1d(np.asarray(values))
    if array.ndim != 1 or array.dtype.kind not in "iuf":
        raise ValueError(f"{axis.name} must be a real number or a flat list of them")
    outside = ~((array >= axis.allowed.low) & (array <= axis.allowed.high))
    if outside.any():
        raise ValueError(f"{axis.name} must lie from {axis.allowed}, but holds {array[outside][0]}")
    array = array.astype(float)
    if axis.whole and (array != array.round()).any():
        raise ValueError(f"{axis.name} must hold whole numbers")
    if axis.edges and (len(array) < 2 or not (np.diff(array) > 0).all()):
        raise ValueError(f"{axis.name} must be at least two frequencies in rising order")
    return array


def require(what: str, needs: Mapping[str, Any], solve: Mapping[str, Any]) -> None:
    """Refuses `what` for a solve, given as its result, that lacks it. The message names the request that has it."""
    if lacking := lacks(solve, needs):
        has, wanted = (json.dumps({name: it[name] for name in lacking})[1:-1] for it in (lacking, needs))
        in_python = ", ".join(f"{name}={needs[name]!r}" for name in lacking)
        raise ValueError(
            f"a solve with {has} has no {what}; ask for the same gas with {wanted} (in Python, {in_python})"
        )
