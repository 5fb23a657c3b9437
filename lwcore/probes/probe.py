"""What a probe of a solved gas is to `solve`: its declarations, a quick check, and its work."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from lwcore.declared.cost import UNKNOWN, Cost
from lwcore.declared.part import Part
from lwcore.model.gas import AnyGas

if TYPE_CHECKING:
    from lwcore.probes.work import Work

Options = Mapping[str, Any]  # the keywords of `solve`: theory, phase, spectra, and the probes' fields


@dataclass(frozen=True)
class Probe:
    part: Part
    check: Callable[[AnyGas, Options], None]  # raises ValueError, at once, for a request that it cannot serve
    work: Callable[[], "Work"]  # loads the numerical half
    cost: Callable[[AnyGas, Options], Cost] = lambda *_: UNKNOWN  # beyond that of the solve

    @property
    def name(self) -> str:
        return self.part.name

    def is_asked(self, options: Options) -> bool:
        return any(options.get(it.name) is not None and options[it.name] is not False for it in self.part.fields)
