"""What the declaration of a result's number holds."""

import copy
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from lwcore.model.gas import SPINS
from lwcore.model.units import ONE, Unit

Result = dict[str, Any]


@dataclass(frozen=True)
class Number:
    name: str
    label: str
    of: Callable[[Any], Any] | None = None  # from a Solution, which may give None. Without it, the service knows it
    text: str = ""  # on the command line; empty if it is not printed there
    symbol: str = ""  # on the page, where {E} and {k} are the units shown and {d} the dimension; likewise
    unit: Unit = ONE
    fixed_in: Literal["thermal", "fermi"] | None = None  # where the name says the units, so that tables never convert
    counted_in: str = ""  # its unit in every system, where it has one that no scale converts: k_B, hbar, nK
    type: type = float
    each_spin: str = ""  # if it is [up, down]: the name of its two columns, with {} for the spin
    column: bool = True
    polarized_only: bool = False  # says nothing new of a balanced gas
    otherwise: Callable[[Result], Any] | None = None  # from the other numbers of a result that was stored without it
    at: tuple[str, str] | None = None  # if it stands in a part of the result: that part, and its key there
    asked_by: str = ""  # a sweep's table has its column only if a point's request has this key

    @property
    def columns(self) -> list[str]:
        return [self.each_spin.format(spin) for spin in SPINS] if self.each_spin else [self.name] * self.column


def in_lab(key: str, label: str, counted_in: str, text: str = "", symbol: str = "", **others: Any) -> Number:
    """One that stands in the `lab` of a result."""
    place: dict[str, Any] = {"at": ("lab", key), "asked_by": "T_nK", "counted_in": counted_in}
    return Number(f"lab_{key}", label, None, text, symbol, **place, **others)


def summary(solution: Any, numbers: Iterable[Number]) -> Result:
    found = ((it, it.of(solution)) for it in numbers if it.of)
    return {
        it.name: [it.type(each) for each in value] if it.each_spin else it.type(copy.deepcopy(value))
        for it, value in found
        if value is not None
    }


def lacks(result: Mapping[str, Any], needs: Mapping[str, Any]) -> dict[str, Any]:
    """What a result has in place of each need that it does not meet. A part that is there counts as true."""
    has = {name: bool(result.get(name)) if isinstance(it, bool) else result.get(name) for name, it in needs.items()}
    return {name: value for name, value in has.items() if value != needs[name]}
