"""From a request to its outcome, and from a stored state back to it."""

import os
from collections.abc import Sequence
from typing import Any

from lwcore.declared import archive
from lwcore.declared.cost import Cost
from lwcore.declared.quantity import Quantity
from lwcore.kinds import KINDS
from lwcore.kinds.kind import Question
from lwcore.model.settings import Progress
from lwcore.numerics.arrays import Floats
from lwcore.outcome import Outcome
from lwcore.probes import PROBES
from lwcore.requests.fields import FIELDS, Request, flat, gas_of, in_group, kind_of, options_of, probes_of

OUTCOMES = {name: kind.outcome() for name, kind in KINDS.items()}
PROBED = next(name for name, kind in KINDS.items() if kind.takes_probes)


def check(request: Request) -> None:
    """Raises ValueError, at once, for a request that has no answer whatever the solver finds."""
    question, kind = Question(request, gas_of(request), options_of(request)), KINDS[kind_of(request)]
    if kind.only is not None:
        taken = {*kind.only, *(it.name for it in (*in_group("gas", "lab"), *kind.part.fields))}
        if others := [name for name, it in flat(request).items() if name not in taken and it != FIELDS[name].default]:
            raise ValueError(f"{kind.title} takes no {others[0]}: only a gas, and the {' and '.join(kind.only)}")
    kind.check(question)
    if not kind.takes_probes and (probes := probes_of(request)):
        raise lacking(kind.part.name, probes[0], PROBED)


def cost_of(request: Request) -> Cost:
    """Of a request that has passed `check`."""
    question = Question(request, gas_of(request), options_of(request))
    cost = KINDS[kind_of(request)].cost(question)
    for probe in PROBES:
        if probe.is_asked(request):
            cost = cost.then(probe.cost(question.gas, {"phase": "normal", "spectra": True, **question.options}))
    return cost


def answer(request: Request, start: Sequence[Outcome] = (), progress: Progress | None = None) -> Outcome:
    return KINDS[kind_of(request)].answer(Question(request, gas_of(request), options_of(request), start, progress))


def restored(arrays: dict[str, Floats], attrs: dict[str, Any]) -> Outcome:
    """The inverse of `Outcome.state`. The first release had one kind, and does not name it."""
    if (kind := attrs.get("kind", "uniform")) not in OUTCOMES:
        raise ValueError(f"this release knows no solve of the kind {kind!r}; upgrade lwspectra")
    return OUTCOMES[kind].from_state(arrays, attrs)


def load(path: str | os.PathLike[str]) -> Any:
    """The `Solution`, `Cloud` or `Quench` that `save` wrote, in this release or an earlier one."""
    return restored(*archive.read(path))


def declarations(name: str) -> dict[str, Quantity]:
    """The quantities of this name, by the kinds that have one."""
    return {kind: it.quantities[name] for kind, it in OUTCOMES.items() if name in it.quantities}


def quantity_of(outcome: Outcome, name: str) -> Quantity:
    if name not in outcome.quantities:
        raise lacking(outcome.kind, name, next(iter(declarations(name))))
    return outcome.quantities[name]


def lacking(kind: str, what: str, having: str) -> ValueError:
    return ValueError(f"{KINDS[kind].title} has no {what}; ask for {KINDS[having].example}")
