"""What a kind of solve, or a probe of a solved gas, adds to requests, results and pictures.

A part's declarations load no numerical library: the command line and the light client read them.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from lwcore.declared.axes import Axis, Option
from lwcore.declared.caution import Caution
from lwcore.declared.field import Field
from lwcore.declared.number import Number

Place = tuple[str, str]  # in a result: one of its objects, and a key of that
LAST = 100


@dataclass(frozen=True)
class Directions:
    """Of a profile that is stored for a round shape, and is stretched along each of the directions `names`."""

    along: str  # the option that chooses the direction
    across: str  # and the one that chooses another, which is integrated over
    names: tuple[str, ...]
    lengths: Place  # one for each direction
    mean: Place  # the length of the round shape
    round: str  # what that shape is called

    def chosen(self, result: Mapping[str, Any], options: Mapping[str, Any]) -> tuple[str, float] | None:
        """The direction that these options name or imply, and its stretch."""
        lengths, mean = ((result.get(inside) or {}).get(key) for inside, key in (self.lengths, self.mean))
        stretches = {name: length / mean for name, length in zip(self.names, lengths or (), strict=False)}
        name, across = options.get(self.along), options.get(self.across)
        if name not in self.names and across in stretches:
            name = next(other for other in stretches if other != across)
        return (name, stretches[name]) if name in stretches else None


@dataclass(frozen=True)
class Curves:
    """A card of the page, which draws one of some quantities on the points on which it is stored."""

    name: str
    title: str
    quantities: tuple[str, ...]
    hint: str = ""
    logarithmic: bool = False
    limit: Place | None = None  # a value that the curve is heading for
    resolved_above: Mapping[str, Place] = field(default_factory=dict)  # by quantity: below it, the shape is assumed
    directions: Directions | None = None


@dataclass(frozen=True)
class Part:
    name: str
    fields: tuple[Field, ...] = ()
    numbers: tuple[Number, ...] = ()
    about: str = ""  # if its fields stand in an object of its name: what that is
    main_columns: tuple[str, ...] = ()  # those that the short table of a sweep shows
    axes: tuple[Axis, ...] = ()  # and options, that only its own quantities take
    options: tuple[Option, ...] = ()
    curves: tuple[Curves, ...] = ()
    pictures: tuple[str, ...] = ()  # the names that `plot` takes as its kind
    draw: Callable[[Any, str], Any] | None = None  # from a View and one of these names to a matplotlib figure
    headline: tuple[str, ...] = ("{theory}", "{temperature}")  # of a kind: how the title of its pictures begins
    cautions: tuple[Caution, ...] = ()  # where its theory differs from nature
    place: int = LAST  # of its columns in a table. Released parts keep theirs, and a new one leaves this out
