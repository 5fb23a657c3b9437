"""A request for a solve, and its one normal spelling."""

import math
from typing import Annotated, Any, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    TypeAdapter,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)

from lwcore import limits
from lwcore.limits import Range
from lwcore.model.settings import Accuracy, Theory
from worker.records import Request, gas_of, options_of

DIGITS = 12  # two numbers that agree this far are one question: 0.1 + 0.2 is 0.3
BETA_EB = Range(0, 2 * limits.INV_A.high**2)
FORMS = {  # the key that names a form, and the keys that may go with it
    "beta_mu": ("inv_a", "beta_eb"),
    "T_over_TF": ("inv_kFa", "polarization"),
    "T_over_Tc": ("inv_kFa", "polarization"),
}
COUPLINGS = ("inv_a", "beta_eb", "inv_kFa")


def _rounded(value: float) -> float:
    return float(f"{value:.{DIGITS}g}") if abs(value) >= 10**-DIGITS or math.isnan(value) else 0.0


def _checked(name: str, value: object, allowed: Range) -> float:
    if isinstance(value, int) and abs(value) > 2**63:
        value = math.inf
    return allowed.check(name, _rounded(value) if isinstance(value, float) else value)


def _schema(allowed: Range, kind: str = "number") -> dict[str, Any]:
    return {"type": kind, "minimum": allowed.low, "maximum": allowed.high}


class Within:
    """Marks a field as a strict number in a range, which the message and the OpenAPI description both give."""

    def __init__(self, allowed: Range, kind: str = "number") -> None:
        self.allowed, self.kind = allowed, kind

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        return BeforeValidator(self._validate).__get_pydantic_core_schema__(source, handler)

    def __get_pydantic_json_schema__(self, *_: Any) -> dict[str, Any]:
        return _schema(self.allowed, self.kind)

    def _validate(self, value: object, info: ValidationInfo) -> float:
        return _checked(str(info.field_name), value, self.allowed)


# Validated apart, so that a fault's path says which of the two it is in.
MU_PAIR = TypeAdapter(
    list[Annotated[float, BeforeValidator(lambda mu: _checked("beta_mu", mu, limits.BETA_MU_MINORITY))]]
)


def _one_or_two(value: object) -> float | list[float]:
    if not isinstance(value, list | tuple):
        return _checked("beta_mu", value, limits.BETA_MU)
    if len(value) != 2:
        raise ValueError(f"beta_mu must be one number from {limits.BETA_MU}, or the two numbers [up, down]")
    up, down = MU_PAIR.validate_python(value)
    return _checked("beta_mu", up, limits.BETA_MU) if up == down else [up, down]


PAIR_SCHEMA = {"type": "array", "items": _schema(limits.BETA_MU_MINORITY), "minItems": 2, "maxItems": 2}
BetaMu = Annotated[
    float | list[float],
    BeforeValidator(_one_or_two),
    WithJsonSchema({"anyOf": [_schema(limits.BETA_MU), PAIR_SCHEMA]}),
]


class GridRequest(BaseModel):
    """The solver's own grid. It chooses what is left out."""

    model_config = ConfigDict(extra="forbid")

    d_omega: Annotated[float, Within(limits.D_OMEGA)] | None = None
    omega_max: Annotated[float, Within(limits.OMEGA_MAX)] | None = None
    d_p: Annotated[float, Within(limits.D_P)] | None = None
    p_max: Annotated[float, Within(limits.P_MAX)] | None = None


class SolveRequest(BaseModel):
    """A gas by `beta_mu` with `inv_a` or `beta_eb`, or by `T_over_TF` or `T_over_Tc` with `inv_kFa`."""

    model_config = ConfigDict(extra="forbid", json_schema_extra={"examples": [{"beta_mu": 2.5, "inv_a": 0}]})

    beta_mu: BetaMu | None = Field(None, description="mu/T, or [up, down] for a polarized gas")
    inv_a: Annotated[float, Within(limits.INV_A)] | None = Field(None, description="1/(a sqrt(2mT))")
    beta_eb: Annotated[float, Within(BETA_EB)] | None = Field(None, description="E_b/T = 2 inv_a^2, for a > 0")
    T_over_TF: Annotated[float, Within(limits.T_OVER_TF)] | None = None
    T_over_Tc: Annotated[float, Within(limits.T_OVER_TC)] | None = None
    inv_kFa: Annotated[float, Within(limits.INV_KFA)] | None = Field(None, description="1/(k_F a)")
    polarization: Annotated[float, Within(limits.POLARIZATION)] | None = Field(None, description="0 if left out")
    accuracy: Accuracy | None = Field(None, description="`standard` if left out")
    theory: Theory | None = Field(None, description="`luttinger_ward` if left out")
    grid: GridRequest | None = None
    mixing: Annotated[float, Within(limits.MIXING)] | None = None
    tolerance: Annotated[float, Within(limits.TOLERANCE)] | None = None
    max_iterations: Annotated[int, Within(limits.MAX_ITERATIONS, "integer")] | None = None

    @model_validator(mode="after")
    def _names_one_gas(self) -> Self:
        given = [name for name, value in self if value is not None]
        forms = [name for name in given if name in FORMS]
        if len(forms) != 1:
            found = f", not {' and '.join(forms)}" if forms else ""
            raise ValueError(f"give exactly one of beta_mu, T_over_TF and T_over_Tc{found}")
        partners = FORMS[forms[0]]
        if strays := [name for name in given if name in (*COUPLINGS, "polarization") and name not in partners]:
            raise ValueError(f"{strays[0]} does not go with {forms[0]}, which takes {' or '.join(partners)}")
        couplings = [name for name in partners if name in COUPLINGS]
        if sum(name in given for name in couplings) != 1:
            choice = f"exactly one of {' and '.join(couplings)}" if len(couplings) > 1 else couplings[0]
            raise ValueError(f"{forms[0]} needs {choice} (0 at unitarity)")
        request = self.normalised()
        gas_of(request)  # these two know the limits that hold between fields
        options_of(request)
        return self

    def normalised(self) -> Request:
        request = {"accuracy": "standard", "theory": "luttinger_ward", **self.model_dump(exclude_none=True)}
        if "beta_eb" in request:
            request["inv_a"] = _rounded(math.sqrt(request.pop("beta_eb") / 2))
        if "beta_mu" not in request:
            request.setdefault("polarization", 0.0)
        if not request.get("grid"):
            request.pop("grid", None)
        return {name: request[name] for name in type(self).model_fields if name in request}
