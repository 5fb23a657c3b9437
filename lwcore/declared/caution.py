"""What the declaration of a caution holds: a place where the equations are solved, and yet nature differs.

A caution is judged from a result's numbers alone, so a result that was stored without it gets it when it is served.
This module loads no numerical library.
"""

import re
import string
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, TypeVar

from lwcore.model.errors import TheoryWarning

Facts = Mapping[str, Any]  # a result, with its `theory` if that is known
Solved = TypeVar("Solved")
LEVELS = ("warnings", "notes")


@dataclass(frozen=True)
class Caution:
    name: str
    level: Literal["warnings", "notes"]  # only the first raise a TheoryWarning, so they are for numbers that mislead
    where: str  # `applies` in words, for docs/theory.md
    text: str  # a template of the facts and of what `applies` gives. A stored result is known by it to have the caution
    applies: Callable[[Facts], Mapping[str, Any] | bool]

    def sentence(self, facts: Facts) -> str | None:
        if not (figures := self.applies(facts)):
            return None
        return self.text.format_map({**facts, **(figures if isinstance(figures, Mapping) else {})})

    def with_figures_as(self, mark: str, escaped: Callable[[str], str] = str) -> str:
        pieces = string.Formatter().parse(self.text)
        return "".join(escaped(words) + mark * (name is not None) for words, name, *_ in pieces)

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        return re.compile(self.with_figures_as(".+?", re.escape))

    def of_part(self, opening: str, gas: Callable[[Facts], Facts]) -> "Caution":
        """The same caution for a uniform gas within another kind of solve, whose facts `gas` gives."""

        def applies(facts: Facts) -> Mapping[str, Any] | bool:
            own = gas(facts)
            figures = self.applies(own)
            return figures and {**own, **(figures if isinstance(figures, Mapping) else {})}

        return replace(self, text=f"{opening}: {self.text}", applies=applies)


def cautioned(facts: Facts, cautions: Iterable[Caution]) -> dict[str, list[str]]:
    """The `warnings` and the `notes` of its certificate, followed by those that it lacks."""
    said = {level: list(facts["certificate"].get(level, [])) for level in LEVELS}
    for it in cautions:
        sentence = it.sentence(facts)
        if sentence and not any(it.pattern.fullmatch(old) for level in LEVELS for old in said[level]):
            said[it.level].append(sentence)
    return said


def announced(outcome: Solved, facts: Facts | None = None, stacklevel: int = 2) -> Solved:
    """Gives a new outcome the cautions of its parts, and raises the warnings. The facts are by default its summary."""
    new: Any = outcome
    known = {"theory": getattr(new, "theory", None), **(facts or new.summary())}
    new.certificate.update(cautioned(known, (it for part in new.parts for it in part.cautions)))
    for sentence in new.certificate["warnings"]:
        warnings.warn(sentence, TheoryWarning, stacklevel=stacklevel + 1)
    return outcome
