"""Declarations as JSON: the entries of a vocabulary. What converts, prints or draws a result reads these."""

import math
from collections.abc import Callable
from dataclasses import asdict
from typing import Any, NamedTuple

from lwcore.declared.field import Field
from lwcore.declared.number import Number

Entry = dict[str, Any]


class Window(NamedTuple):
    """Where a quantity comes from the solver's grid."""

    p_max: float = math.inf
    low: float = -math.inf
    high: float = math.inf

    @classmethod
    def of(cls, declared: Entry, evaluate: Callable[[str], Any]) -> "Window":
        if not declared["window"]:
            return cls()
        found = evaluate(declared["window"])
        bounds = [float(found[name]) for name in ("p_max", *declared["bounds"])]
        return cls() if any(map(math.isnan, bounds)) else cls(*bounds)  # a theory without a grid has no window


def of_number(it: Number) -> Entry:
    names = ("label", "text", "symbol", "unit", "fixed_in", "counted_in", "columns", "polarized_only", "at")
    return some(it, *names) | {"type": it.type.__name__}


def of_field(it: Field) -> Entry:
    return some(
        it,
        "group",
        "key",
        "label",
        "help",
        "allowed",
        "default",
        "aliases",
        "each_spin",
        "most",
        "dimensions",
        "if_asked",
    ) | {
        "type": it.type.__name__,
        "choices": [{"value": value, "label": label} for value, label in it.choices.items()],
    }


def of_quantity(it: Any) -> Entry:
    axes = {axis.name: some(axis, "label", "symbol", "unit", "allowed", "stored") for form in it.forms for axis in form}
    return some(it, "label", "symbol", "unit", "is_complex", "floor", "window", "bounds") | {
        "forms": [[axis.name for axis in form] for form in it.forms],
        "axes": axes,
        "options": {each.name: some(each, "label", "default", "unit", "allowed", "choices") for each in it.options},
        "parts": {name: asdict(unit) for name, unit in it.parts.items()},
        "needs": dict(it.needs),
        "warns": it.warns.__name__,
    }


def some(declared: object, *names: str) -> Entry:
    values = {name: getattr(declared, name) for name in names}
    return {name: asdict(it) if hasattr(it, "__dataclass_fields__") else it for name, it in values.items()}
