"""What the declaration of a request's field holds."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from lwcore.model.gas import AnyGas
from lwcore.model.limits import Range
from lwcore.model.settings import one_of

Request = dict[str, Any]


@dataclass(frozen=True)
class Field:
    """A field of the groups `gas` and `lab` names the gas. Those of `method` and `solver` go to the solver by name.

    A field of any other group, such as `grid`, stands in an object of the group's name.
    """

    name: str
    type: type  # float, int, bool or str
    group: str
    label: str  # as on the page, where k_{F}^{3} has a subscript and a superscript
    help: str
    allowed: Range | None = None
    choices: Mapping[Any, str] = field(default_factory=dict)  # each with its label
    default: Any = None
    # The id is a hash of the normal spelling. It writes out the defaults of format version 1, and drops all later ones.
    spelled_out: bool = False
    aliases: tuple[str, ...] = ()  # other headings in a table
    each_spin: Range | None = None  # if it may also be [up, down]: the range of either
    most: int = 0  # if it is a list of numbers: how many it may hold
    becomes: tuple[str, Callable[[float], float]] | None = None  # if it is only another way to give a field
    dimensions: tuple[int, ...] = (3, 2)  # in which it makes sense
    if_asked: bool = False  # a sweep's table has its column only if a point gives it

    @property
    def key(self) -> str:
        """Its name in the object that holds it."""
        return self.name.removeprefix(f"{self.group}_")

    def checked(self, value: Any) -> Any:
        """A keyword of a Python caller, as its type; or a ValueError that says what is allowed."""
        if value is None and self.default is None:
            return None
        if self.allowed is None:
            return self.type(one_of(self.name, value, tuple(self.choices) or (True, False)))
        if not self.most:
            return self.type(self.allowed.check(self.name, value))
        if not 1 <= len(values := [value] if isinstance(value, Real | str) else list(value)) <= self.most:
            raise ValueError(f"{self.name} must hold from 1 to {self.most} numbers, not {len(values)}")
        return [self.allowed.check(self.name, each) for each in values]


@dataclass(frozen=True)
class Form:
    """One way to name a gas: by its key in FORMS, exactly one of the couplings, and any of the optional fields."""

    gas: Callable[..., AnyGas]
    label: str
    couplings: tuple[str, ...]
    optional: tuple[str, ...] = ()
    one_of: tuple[str, ...] = ()  # those among the optional fields of which the gas needs exactly one
