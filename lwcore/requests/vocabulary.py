"""The declarations of fields, numbers and quantities as JSON, for those who ask a server what there is."""

from dataclasses import asdict
from typing import Any

from lwcore.declared.quantity import Quantity
from lwcore.model import limits
from lwcore.observables.quantities import QUANTITIES
from lwcore.requests import fields
from lwcore.requests.answers import KINDS
from lwcore.requests.results import NUMBERS


def describe() -> dict[str, Any]:
    return {
        "fields": {name: _field(it) for name, it in fields.FIELDS.items()},
        "inv_a_by_dimension": {dimension: asdict(it) for dimension, it in limits.INV_A_IN.items()},
        "forms": {key: _some(form, "label", "couplings", "optional", "one_of") for key, form in fields.FORMS.items()},
        "numbers": {
            name: _some(it, "label", "text", "symbol", "unit", "fixed_in", "columns", "polarized_only", "at")
            | {"type": it.type.__name__}
            for name, it in NUMBERS.items()
        },
        "quantities": {name: _quantity(it) for name, it in QUANTITIES.items()},
        "kinds": {
            kind: {"quantities": {name: _quantity(it) for name, it in outcome.quantities.items()}}
            for kind, outcome in KINDS.items()
            if kind != "uniform"
        },
    }


def _field(it: fields.Field) -> dict[str, Any]:
    return _some(
        it, "group", "key", "label", "help", "allowed", "default", "aliases", "each_spin", "dimensions", "if_asked"
    ) | {
        "type": it.type.__name__,
        "choices": [{"value": value, "label": label} for value, label in it.choices.items()],
    }


def _quantity(it: Quantity) -> dict[str, Any]:
    axes = {
        axis.name: _some(axis, "label", "symbol", "unit", "allowed", "stored") for form in it.forms for axis in form
    }
    return _some(it, "label", "symbol", "unit", "is_complex", "floor", "window", "bounds") | {
        "forms": [[axis.name for axis in form] for form in it.forms],
        "axes": axes,
        "options": {each.name: _some(each, "label", "default", "unit", "allowed", "choices") for each in it.options},
        "parts": {name: asdict(unit) for name, unit in it.parts.items()},
        "needs": dict(it.needs),
    }


def _some(declared: object, *names: str) -> dict[str, Any]:
    values = {name: getattr(declared, name) for name in names}
    return {name: asdict(it) if hasattr(it, "__dataclass_fields__") else it for name, it in values.items()}
