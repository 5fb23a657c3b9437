"""A request for a solve: the strict schema of lwcore's fields."""

import math
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

import pydantic
from pydantic import BaseModel, BeforeValidator, ConfigDict, StrictBool, TypeAdapter, WithJsonSchema, model_validator

from lwcore.model.limits import Range
from lwcore.requests import answers, fields
from lwcore.requests.fields import ABOUT_GROUPS, FIELDS, FORMS, NESTED, Field, Request

EXAMPLE: dict[str, Any] = {"beta_mu": 2.5, "inv_a": 0}


def _checked(name: str, value: object, allowed: Range) -> float:
    if isinstance(value, int) and abs(value) > 2**63:
        value = math.inf
    return allowed.check(name, fields.rounded(value) if isinstance(value, float) else value)


def _schema(allowed: Range, kind: type = float) -> dict[str, Any]:
    return {"type": "integer" if kind is int else "number", "minimum": allowed.low, "maximum": allowed.high}


def _number(name: str, allowed: Range, kind: type = float) -> Any:
    """A strict number in a range, which the message and the OpenAPI description both give."""
    check = BeforeValidator(lambda value: _checked(name, value, allowed))
    return Annotated[kind, check, WithJsonSchema(_schema(allowed, kind))]


def _one_or_two(name: str, allowed: Range, each: Range) -> Any:
    # Validated apart, so that a fault's path says which of the two it is in.
    one: Any = _number(name, each)
    both = TypeAdapter(list[one])

    def check(value: object) -> float | list[float]:
        if not isinstance(value, list | tuple):
            return _checked(name, value, allowed)
        if len(value) != 2:
            raise ValueError(f"{name} must be one number from {allowed}, or the two numbers [up, down]")
        up, down = both.validate_python(value)
        return _checked(name, up, allowed) if up == down else [up, down]

    pair = {"type": "array", "items": _schema(each), "minItems": 2, "maxItems": 2}
    return Annotated[float | list[float], BeforeValidator(check), WithJsonSchema({"anyOf": [_schema(allowed), pair]})]


def _type(field: Field) -> Any:
    if field.choices:
        return Literal[tuple(field.choices)]
    if field.allowed is None:
        return StrictBool
    if field.most:
        numbers: Any = _number(field.name, field.allowed)
        listed = BeforeValidator(lambda value: value if isinstance(value, list) else [value])
        return Annotated[list[numbers], listed, pydantic.Field(min_length=1, max_length=field.most)]
    if field.each_spin:
        return _one_or_two(field.name, field.allowed, field.each_spin)
    return _number(field.name, field.allowed, field.type)


def _definitions(inside: str | None) -> dict[str, Any]:
    return {
        it.key: (_type(it) | None, pydantic.Field(None, description=fields.explained(it)))
        for it in FIELDS.values()
        if (it.group if it.group in NESTED else None) == inside
    }


class _Request(BaseModel):
    model_config = ConfigDict(extra="forbid", json_schema_extra={"examples": [EXAMPLE]})

    @model_validator(mode="before")
    @classmethod
    def _binds_in_its_dimension(cls, given: Any) -> Any:
        if isinstance(given, dict):
            fields.check_binding(given)
        return given

    @model_validator(mode="after")
    def _names_one_gas(self) -> Self:
        answers.check(self.normalised())
        return self

    def normalised(self) -> Request:
        return fields.normalised(self.model_dump(exclude_none=True))


def _object(group: str) -> Any:
    name, config = f"{group.title()}Request", ConfigDict(extra="forbid")
    return pydantic.create_model(name, __doc__=ABOUT_GROUPS[group], __config__=config, **_definitions(group))


if TYPE_CHECKING:
    SolveRequest = _Request
else:
    _WAYS = (f"`{key}` with `{'` or `'.join(form.couplings)}`" for key, form in FORMS.items())
    SolveRequest = pydantic.create_model(
        "SolveRequest",
        __doc__=f"A gas by {', or by '.join(_WAYS)}.",
        __base__=_Request,
        **_definitions(None),
        **{group: (_object(group) | None, None) for group in NESTED},
    )
