"""A request for a fit: a file, the client's options of a fit, and the fields that name its gas."""

import base64
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, create_model, field_validator

from lwclient.fitting import FITTED_FIELDS
from lwclient.fitting.declared import OPTIONS, FitOption
from service.schemas.solves import SolveRequest

MAX_TEXT, MAX_LIST = 1_000, 200  # of an option: characters, and entries


def _option(option: FitOption) -> tuple[Any, Any]:
    kind: Any = Annotated[str, Field(max_length=MAX_TEXT)] if option.type is str else option.type
    kind = Literal[option.choices] if option.choices else kind
    kind = Annotated[list[kind], Field(max_length=MAX_LIST)] if option.is_list else kind
    return kind | None, Field(None, description=option.help, strict=None if option.choices else True)


class _FitRequest(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    data: bytes = Field(description="the file as it was saved, in base64")
    covariance: bytes | None = Field(None, description="likewise the file of a Green's function's covariance")

    @field_validator("data", "covariance", mode="before")
    @classmethod
    def _decoded(cls, given: Any) -> Any:
        if given is None:
            return None
        try:
            decoded = base64.b64decode("".join(given.split()), validate=True)
        except (AttributeError, ValueError):
            raise ValueError("must be the bytes of a file in base64") from None
        if not decoded:
            raise ValueError("the file is empty")
        return decoded

    @property
    def options(self) -> dict[str, Any]:
        return self.model_dump(exclude={"data"}, exclude_none=True)


if TYPE_CHECKING:
    FitRequest = _FitRequest
else:
    _OF_A_GAS = {name: it for name, it in SolveRequest.model_fields.items() if name in (*FITTED_FIELDS, "grid")}
    FitRequest = create_model(
        "FitRequest",
        __doc__="A file, and its gas by density or in lab units. A temperature is the first guess, unless it is held.",
        __base__=_FitRequest,
        **{it.name: _option(it) for it in OPTIONS},
        **{name: (it.annotation, it) for name, it in _OF_A_GAS.items()},
    )
