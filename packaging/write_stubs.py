"""Writes lwcore/declared/methods.pyi, which shows the quantities to editors and type checkers: `make stubs`."""

import inspect
import textwrap
from collections.abc import Iterable
from pathlib import Path

from lwcore.declared.field import Field
from lwcore.declared.quantity import Quantity
from lwcore.outcome import Outcome
from lwcore.probes import PROBES
from lwcore.requests.answers import OUTCOMES

STUB = Path(__file__).parents[1] / "lwcore" / "declared" / "methods.pyi"
HEAD = """# Written by `make stubs` from the declarations of the quantities and the probes.

from typing import Any, Literal, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lwcore.declared.scale import Units

class Probing(TypedDict, total=False):"""


def keyword(field: Field) -> str:
    if field.choices:
        return f"    {field.name}: {_one_of(field.choices)}"
    return f"    {field.name}: {'ArrayLike' if field.most else field.type.__name__}"


def method(quantity: Quantity) -> list[str]:
    options = {it.name: _one_of(it.choices) if it.choices else "float" for it in quantity.options} | {"units": "Units"}
    lines = [f"def {quantity.name}(", "    self,"]
    for it in list(quantity.signature.parameters.values())[1:]:
        if it.kind == it.KEYWORD_ONLY and "    *," not in lines:
            lines.append("    *,")
        kind = options.get(it.name, "ArrayLike") + " | None" * (it.default is None)
        default = "" if it.default is inspect.Parameter.empty else f" = {it.default!r}".replace("'", '"')
        lines.append(f"    {it.name}: {kind}{default},")
    values = "NDArray[np.complex128]" if quantity.is_complex else "NDArray[np.float64]"
    doc = (part for line in quantity.doc.splitlines() for part in textwrap.wrap(line, 104) or [""])
    text = textwrap.indent('"""' + "\n".join(doc) + '\n"""', "    ")
    return [*lines, f") -> {'dict[str, Any]' if quantity.parts else values}:", *text.splitlines(), ""]


def methods(outcome: type[Outcome]) -> list[str]:
    findings = [part.name for part in outcome.parts[1:] if part.name not in outcome.quantities]
    lines = [line for name in findings for line in ("@property", f"def {name}(self) -> Any: ...")]
    lines += [line for quantity in outcome.quantities.values() for line in method(quantity)]
    return [f"class {outcome.__name__}Methods:", *(f"    {line}".rstrip() for line in lines)]


def stub() -> str:
    keywords = [keyword(field) for probe in PROBES for field in probe.part.fields]
    return "\n".join([HEAD, *keywords, "", *(line for outcome in OUTCOMES.values() for line in methods(outcome))])


def _one_of(words: Iterable[object]) -> str:
    return f"Literal{list(words)}".replace("'", '"')


if __name__ == "__main__":
    STUB.write_text(stub(), encoding="utf-8")
