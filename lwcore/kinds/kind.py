"""What a kind of solve is to a request: its declarations, a quick check, and the way to its outcome."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from lwcore.declared.cost import UNKNOWN, Cost
from lwcore.declared.field import Request
from lwcore.declared.part import Part
from lwcore.model.gas import AnyGas
from lwcore.model.settings import Progress

if TYPE_CHECKING:
    from lwcore.outcome import Outcome


class Question(NamedTuple):
    """A normalised request, and what it means."""

    request: Request
    gas: AnyGas
    options: dict[str, Any]  # the keywords of `solve`
    start: Sequence[Any] = ()  # solutions nearby
    progress: Progress | None = None


@dataclass(frozen=True)
class Kind:
    part: Part
    title: str  # in a message
    example: str  # of a request for it, likewise
    asked_by: str  # the key of a request that chooses it
    main_array: str  # the stored array that is saved where only one can be
    check: Callable[[Question], None]  # raises ValueError, at once, for what has no answer whatever the solver finds
    answer: Callable[[Question], "Outcome"]
    outcome: Callable[[], "type[Outcome]"]  # loads the numerical half
    takes_probes: bool = False
    cost: Callable[[Question], Cost] = lambda _: UNKNOWN  # at once, and without that of its probes
    only: tuple[str, ...] | None = None  # if it takes no other fields than these, its own, and those of a gas
    # Its share in a request's normal spelling: from the values by name, and the request as given, to new values.
    spell: Callable[[dict[str, Any], Mapping[str, Any]], dict[str, Any]] = lambda values, _: values
