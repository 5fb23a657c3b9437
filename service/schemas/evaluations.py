"""A request to evaluate a stored solution on the user's own points: the strict schema of lwcore's quantities."""

import math
from collections.abc import Collection
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, create_model, model_validator

from lwcore.declared.axes import SPIN, Axis, Option
from lwcore.declared.quantity import Answer, Quantity
from lwcore.outcome import Outcome
from lwcore.requests import answers
from lwcore.requests.parts import AXES, OPTIONS
from service.limits import MAX_AXIS, MAX_INTEGRALS, MAX_MOMENTA, MAX_VALUES

NAMES = tuple(dict.fromkeys(name for kind in answers.OUTCOMES.values() for name in kind.quantities))
LONGEST = {"p": MAX_MOMENTA, "omega": MAX_AXIS, "omega_edges": MAX_AXIS}  # any other axis has MAX_INTEGRALS
EXAMPLE: dict[str, Any] = {"quantity": "spectral", "p": [0, 1], "omega": [-2, 0, 2], "spin": "up"}


def _axis(axis: Axis) -> tuple[Any, Any]:
    kind: Any = int if axis.whole else float
    point: Any = Annotated[kind, Field(ge=kind(axis.allowed.low), le=kind(axis.allowed.high))]
    points: Any = Annotated[list[point], Field(fail_fast=True)]
    most = LONGEST.get(axis.name, MAX_INTEGRALS)
    return points | None, Field(None, min_length=2 if axis.edges else 1, max_length=most, description=axis.label)


def _option(option: Option) -> tuple[Any, Any]:
    if option.allowed is None:
        return Literal[option.choices], Field(option.default, description=option.label)
    return float, Field(option.default, ge=option.allowed.low, le=option.allowed.high, description=option.label)


class _Evaluation(BaseModel):
    model_config = ConfigDict(
        extra="forbid", strict=True, allow_inf_nan=False, json_schema_extra={"examples": [EXAMPLE]}
    )

    quantity: Literal[NAMES]  # type: ignore[valid-type]

    @property
    def axes(self) -> dict[str, list[float]]:
        """Those that were given."""
        return {name: getattr(self, name) for name in AXES if getattr(self, name) is not None}

    @model_validator(mode="after")
    def _fits_the_quantity(self) -> Self:
        """Of a name that several kinds of solve have, only the solve tells which is meant."""
        first, *others = answers.declarations(self.quantity).values()
        if not others:
            self._check(first, [it for kind in answers.OUTCOMES.values() for it in kind.quantities.values()])
        count = math.prod(map(len, self.axes.values()))
        limit = MAX_VALUES if "p" in self.axes else MAX_INTEGRALS
        if count > limit:
            raise ValueError(f"{count} values pass the limit of {limit} for one evaluation of {self.quantity}")
        return self

    def _check(self, quantity: Quantity, among: Collection[Quantity]) -> None:
        quantity.form(list(self.axes))
        for name, option in OPTIONS.items():
            # A spin does no harm where it means nothing, but any other option that is not applied would mislead.
            if option != SPIN and option not in quantity.options and getattr(self, name) != option.default:
                takers = dict.fromkeys(it.name for it in among if option in it.options)
                raise ValueError(
                    f"{name} goes only with {' and '.join(takers) or 'quantities of another kind of solve'}"
                )

    def answer(self, solution: Outcome) -> Answer:
        """Raises ValueError for what this solution does not have."""
        quantity = answers.quantity_of(solution, self.quantity)
        self._check(quantity, solution.quantities.values())
        return quantity.evaluate(solution, self.axes | {it.name: getattr(self, it.name) for it in quantity.options})


if TYPE_CHECKING:
    Evaluation = _Evaluation
else:
    Evaluation = create_model(
        "Evaluation",
        __base__=_Evaluation,
        **{name: _axis(axis) for name, axis in AXES.items()},
        **{name: _option(option) for name, option in OPTIONS.items()},
    )
