"""All fields of a request for a solve, its one normal spelling, and what it means to `solve`.

The HTTP schema, the command line's flags, the headers of tables and the page's form follow from FIELDS and FORMS.
This module loads no numerical library.
"""

import math
from collections.abc import Mapping
from typing import Any

from lwcore.declared.field import Field as Field
from lwcore.declared.field import Request as Request
from lwcore.declared.fields import COMMON_FIELDS
from lwcore.declared.fields import FORMS as FORMS
from lwcore.kinds import KINDS
from lwcore.model import limits
from lwcore.model.gas import ALWAYS_BOUND, AnyGas, binding_energy
from lwcore.model.lab import RANGES, Lab
from lwcore.model.limits import Range
from lwcore.model.settings import Grid
from lwcore.probes import PROBES
from lwcore.requests.parts import PARTS

DIGITS = 12  # two numbers that agree this far are one question: 0.1 + 0.2 is 0.3


FLAT = ("gas", "method", "solver", "lab")  # the groups whose fields stand in the request itself
_DECLARED = (*COMMON_FIELDS, *(it for part in PARTS for it in part.fields))
GROUPS = tuple(dict.fromkeys(("gas", "method", "grid", "solver", "lab", *(it.group for it in _DECLARED))))
NESTED = tuple(group for group in GROUPS if group not in FLAT)
ABOUT_GROUPS = {"grid": "The solver's own grid. It chooses what is left out."} | {it.name: it.about for it in PARTS}
FIELDS = {it.name: it for group in GROUPS for it in _DECLARED if it.group == group}
LISTED = ("beta_mu", "inv_a", "T_over_TF", "inv_kFa", "ln_kFa", "polarization")  # a listing takes ranges of these


def in_group(*groups: str) -> list[Field]:
    return [it for it in FIELDS.values() if it.group in groups]


def forms_with(name: str) -> list[str]:
    """The forms in which a field stands beside the key; none for a key, or for a field that goes with any gas."""
    return [key for key, form in FORMS.items() if name in form.couplings + form.optional]


def flat(request: Mapping[str, Any]) -> dict[str, Any]:
    """The values by the names of FIELDS."""
    inner = {it.name: request[it.group][it.key] for it in in_group(*NESTED) if it.key in request.get(it.group, {})}
    return {name: value for name, value in request.items() if name not in NESTED} | inner


def nested(values: Mapping[str, Any]) -> Request:
    """The inverse of `flat`."""
    request: Request = {}
    for name, value in values.items():
        it = FIELDS[name]
        (request.setdefault(it.group, {}) if it.group in NESTED else request)[it.key] = value
    return request


def with_finite_coupling(request: Mapping[str, Any], dimension: int | None = None) -> Request:
    """JSON has no infinity, so an infinite scattering length goes as inv_kFa = 0; in two dimensions as the longest."""
    if "inv_kFa" in request or not isinstance(length := request.get("a_a0"), float) or not math.isinf(length):
        return dict(request)
    if (dimension or dimension_of(request)) == 2:  # where inv_kFa is another coupling
        return {**request, "a_a0": RANGES["a_a0"].high}
    return {name: value for name, value in request.items() if name != "a_a0"} | {"inv_kFa": 0.0}


def kind_of(request: Mapping[str, Any]) -> str:
    """Of a normalised request. If it asks for two kinds, the later one counts, and refuses the other's field."""
    return [name for name, kind in KINDS.items() if not kind.asked_by or kind.asked_by in request][-1]


def probes_of(request: Mapping[str, Any]) -> list[str]:
    return [probe.name for probe in PROBES if probe.is_asked(request)]


def explained(it: Field) -> str:
    """Its help, with the forms that it belongs to and its default."""
    forms = f"; goes with {' or '.join(forms_with(it.name))}" if forms_with(it.name) else ""
    return it.help + forms + ("" if it.default is None else f"; default {str(it.default).lower()}")


def rounded(value: float) -> float:
    return float(f"{value:.{DIGITS}g}") if abs(value) >= 10**-DIGITS or math.isnan(value) else 0.0


def dimension_of(request: Mapping[str, Any]) -> int:
    return request.get("dimension", FIELDS["dimension"].default)


def usual_couplings(request: Request) -> dict[str, float]:
    """A normalised request's coupling as two dimensions spell it, without the rounding of the way there and back."""
    if dimension_of(request) != 2:
        return {}
    if "inv_a" in request:
        return {"beta_eb": round(binding_energy(request["inv_a"]), DIGITS - 3)}
    return {"ln_kFa": round(-math.log(request["inv_kFa"]), DIGITS - 3) + 0.0} if "inv_kFa" in request else {}


def check_binding(given: Mapping[str, Any]) -> None:
    """Refuses a coupling that two dimensions lack with their own range, which is narrower than the field's."""
    if dimension_of(given) != 2:
        return
    inv_a = limits.INV_A_IN[2]
    beta_eb = Range(rounded(binding_energy(inv_a.low)), rounded(binding_energy(inv_a.high)))
    for name, allowed in {"inv_a": inv_a, "beta_eb": beta_eb}.items():
        if isinstance(value := given.get(name), int | float) and value not in allowed:
            reason = f"{ALWAYS_BOUND}, so" if value <= 0 else "in two dimensions"
            raise ValueError(f"{reason} {name} must be from {allowed}, not {value!r}")


def form_of(given: Mapping[str, Any]) -> str:
    """The key of the one form in which these fields name a gas, or a ValueError that says what is amiss."""
    keys = [name for name in FORMS if name in given]
    if len(keys) != 1:
        *others, last = FORMS
        found = f", not {' and '.join(keys)}" if keys else ""
        raise ValueError(f"give exactly one of {', '.join(others)} and {last}{found}")
    is_in_lab = keys[0] == "T_over_TF" and any(it.name in given for it in in_group("lab"))
    key = "T_nK" if is_in_lab else keys[0]
    form, dimension = FORMS[key], dimension_of(given)
    couplings = tuple(name for name in form.couplings if dimension in FIELDS[name].dimensions)
    if strays := [name for name in given if forms_with(name) and key not in forms_with(name)]:
        takes = (
            "; with lab units, give T_nK or T_over_TF"
            if FIELDS[strays[0]].group == "lab"
            else f", which takes {' or '.join(couplings + form.optional[:1])}"
        )
        raise ValueError(f"{strays[0]} does not go with {key}{takes}")
    if foreign := [name for name in form.couplings if name in given and name not in couplings]:
        raise ValueError(
            f"{foreign[0]} needs dimension {FIELDS[foreign[0]].dimensions[0]}; "
            f"in {dimension} dimensions give {' or '.join(couplings)}"
        )
    if sum(name in given for name in couplings) != 1:
        choice = f"exactly one of {', '.join(couplings[:-1])} and {couplings[-1]}" if couplings[1:] else couplings[0]
        at_unitarity = " (inv_kFa is 0 at unitarity)" if key == "T_nK" else " (0 at unitarity)"
        raise ValueError(f"{keys[0]} needs {choice}" + at_unitarity * (dimension == 3))
    return key


def normalised(given: Mapping[str, Any]) -> Request:
    """The one spelling of a request whose values have been checked and rounded."""
    key = form_of(given)
    values = flat(given)
    if dimension_of(values) == 2 and values.get("phase") == "any":  # there is no other
        del values["phase"]
    for kind in KINDS.values():
        values = kind.spell(values, given)
    for it in FIELDS.values():
        if it.becomes and it.name in values:
            if it.becomes[0] in values:
                raise ValueError(f"give only one of {it.name} and {it.becomes[0]}")
            values[it.becomes[0]] = rounded(it.becomes[1](values.pop(it.name)))
    if "B_G" not in values:
        values.pop("mixture", None)
    if key == "T_nK" and "T_over_TF" in values:
        values["T_nK"] = rounded(values.pop("T_over_TF") * Lab.of(values).fermi_temperature)
    request: Request = {}
    for name, it in FIELDS.items():
        value = values.get(name, it.default)
        if value != it.default or (it.spelled_out and key in (forms_with(name) or FORMS)):
            request[name] = value
    return nested(request)


def gas_of(request: Request) -> AnyGas:
    named = {it.name: request[it.name] for it in in_group("gas", "lab") if it.name in request}
    return FORMS[form_of(request)].gas(**named)


def options_of(request: Request) -> dict[str, Any]:
    """The keyword arguments of `solve`."""
    options = {it.name: request[it.name] for it in in_group("method", "solver") if it.name in request}
    options.pop(KINDS[kind_of(request)].asked_by, None)  # which chooses the function
    return options | ({"grid": Grid(**request["grid"])} if "grid" in request else {})
