"""What a picture reads of a result."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from lwcore.declared.entries import Entry
from lwcore.declared.part import Part


class Source(Protocol):
    """All in thermal units."""

    @property
    def numbers(self) -> dict[str, Any]: ...

    @property
    def theory(self) -> str: ...

    @property
    def parts(self) -> Sequence[Part]:
        """Its kind's comes first."""

    def declared(self, quantity: str) -> Entry: ...

    def thermal(self, quantity: str, **arguments: Any) -> Any:
        """An axis that is given as one number is dropped, and a spin that means nothing is passed over."""

    def stored_points(self, axis: str) -> np.ndarray: ...


class InMemory:
    """An `Outcome` as a source."""

    def __init__(self, outcome: Any) -> None:
        self._outcome, self.parts = outcome, outcome.parts
        self.theory = getattr(outcome, "theory", "luttinger_ward")

    @cached_property
    def numbers(self) -> dict[str, Any]:
        return self._outcome.summary()

    def declared(self, quantity: str) -> Entry:
        if quantity not in (known := self._outcome.quantities):
            raise ValueError(f"this {self._outcome.kind} solve has no {quantity!r}; there are {', '.join(known)}")
        return known[quantity].entry

    def thermal(self, quantity: str, **arguments: Any) -> Any:
        declared = self.declared(quantity)
        given = {name: it for name, it in arguments.items() if name != "spin" or name in declared["options"]}
        values = self._outcome.quantities[quantity].evaluate(self._outcome, given).values
        axes = next(form for form in declared["forms"] if set(form) <= set(given))
        single = tuple(0 if np.ndim(given[name]) == 0 else slice(None) for name in axes)
        return {name: np.asarray(it)[single] for name, it in values.items()} if declared["parts"] else values[single]

    def stored_points(self, axis: str) -> np.ndarray:
        return self._outcome.stored_axes[axis]
