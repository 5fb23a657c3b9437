"""What every kind of solve returns: numbers, quantities as methods, and a state that can be stored."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, ClassVar, Self

from lwcore.declared.quantity import Quantity
from lwcore.numerics.arrays import Floats
from lwcore.requests.results import lacks


class Outcome(ABC):
    """The `needs` of a quantity are held against attributes that bear the names of the request's fields."""

    kind: ClassVar[str]
    quantities: ClassVar[dict[str, Quantity]]

    @classmethod
    def offer(cls, quantities: Iterable[Quantity]) -> None:
        """Declares the quantities of this kind, and gives it a method for each."""
        cls.quantities = {it.name: it for it in quantities}
        for it in cls.quantities.values():
            setattr(cls, it.name, it.method(cls))

    def has(self, quantity: str) -> bool:
        needs = self.quantities[quantity].needs if quantity in self.quantities else None
        return needs is not None and not lacks({name: getattr(self, name) for name in needs}, needs)

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...

    @abstractmethod
    def summary(self) -> dict[str, Any]:
        """Every number of the result, fit for JSON."""

    @property
    def stored_axes(self) -> dict[str, Floats]:
        """Points for some axes, by name. Each quantity that has no other axes is stored on them."""
        return {}

    @abstractmethod
    def state(self) -> tuple[dict[str, Floats], dict[str, Any]]:
        """Real arrays and JSON values, from which `from_state` restores it exactly."""

    @classmethod
    @abstractmethod
    def from_state(cls, arrays: dict[str, Floats], attrs: dict[str, Any]) -> Self: ...
