"""All numbers of a result.

The columns of a sweep's table, and what the command line and the page show follow from NUMBERS.
This module loads no numerical library.
"""

from collections.abc import Mapping
from typing import Any

from lwcore.declared.number import Result
from lwcore.declared.numbers import COMMON_NUMBERS
from lwcore.kinds import KINDS
from lwcore.requests.cautions import cautions_of
from lwcore.requests.parts import PARTS

# In the order of a table's columns, which programs may rely on.
_NUMBERS = (*COMMON_NUMBERS, *(it for part in sorted(PARTS, key=lambda part: part.place) for it in part.numbers))
NUMBERS = {it.name: it for it in _NUMBERS}
COLUMNS = {column: it for it in _NUMBERS for column in it.columns}


def completed(result: Result, request: Mapping[str, Any] | None = None) -> Result:
    """A stored result, with the numbers and the cautions that its release did not yet write."""
    if "kind" not in result:
        lacking = (it for it in NUMBERS.values() if it.name not in result)
        result = result | {it.name: it.otherwise(result) for it in lacking if it.otherwise}
    if "certificate" not in result or result["kind"] not in KINDS:  # a later release's server may know other kinds
        return result
    return result | {"certificate": result["certificate"] | cautions_of(result, (request or {}).get("theory"))}


def by_name(result: Mapping[str, Any]) -> Result:
    """With the numbers that stand in its parts."""
    inner = {name: (result.get(it.at[0]) or {}).get(it.at[1]) for name, it in NUMBERS.items() if it.at}
    return {**result, **inner}


def as_row(known: Mapping[str, Any], error: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """A value or None for each of COLUMNS, from what is `known` by the names of NUMBERS and from a solve's error."""
    error = error or {}
    values = {**error, **by_name(known), "error_code": error.get("code"), "error_message": error.get("message")}
    values["phase_found"] = known.get("phase")
    values["certificate_met"] = known.get("certificate", {}).get("met")
    values["theory_warning"] = " ".join(known.get("certificate", {}).get("warnings", [])) or None
    row: dict[str, Any] = {}
    for name, it in NUMBERS.items():
        value = values.get(name)
        row.update(zip(it.columns, value if isinstance(value, list | tuple) else (value, value), strict=False))
    return row
