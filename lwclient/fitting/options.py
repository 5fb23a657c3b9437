"""The options of a fit, which each of its parts takes its own from."""

import math
from collections.abc import Collection, Mapping
from numbers import Real
from typing import Any

from lwclient.errors import InvalidRequestError


class Options:
    """What is left in the end must be fields of a request."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        self.left = {name: value for name, value in given.items() if value is not None}

    def number(self, name: str, positive: bool = False) -> float | None:
        if name in ("amplitude", "saturation") and isinstance(self.left.get(name), Real) and self.left[name] == 0:
            raise InvalidRequestError(f"{name} must not be 0")
        return None if name not in self.left else checked(name, self.left.pop(name), positive)

    def choice(self, name: str, choices: Collection[Any]) -> Any:
        if (value := self.left.pop(name, None)) is not None and value not in tuple(choices):
            raise InvalidRequestError(f"{name} must be one of {', '.join(map(str, choices))}, not {value!r}")
        return value

    def names(self, name: str, choices: Collection[str]) -> set[str]:
        given = self.left.pop(name, ())
        given = [it.replace("center", "centre") if isinstance(it, str) else it for it in listed(given)]
        if unknown := [it for it in given if it not in tuple(choices)]:
            raise InvalidRequestError(f"{name} holds any of {', '.join(choices)} here, not {unknown[0]!r}")
        return set(given)


def listed(given: Any) -> list[Any]:
    return (
        [given]
        if isinstance(given, str | bytes) or not hasattr(given, "__iter__") or getattr(given, "ndim", 1) == 0
        else list(given)
    )


def checked(name: str, value: Any, positive: bool = False) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value) or (positive and value <= 0):
        raise InvalidRequestError(f"{name} must be a {'positive' if positive else 'finite'} number, not {value!r}")
    return float(value)
