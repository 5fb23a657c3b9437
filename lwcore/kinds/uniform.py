"""The uniform gas in equilibrium as a kind of solve. This module loads no numerical library."""

from typing import TYPE_CHECKING

from lwcore.kinds.kind import Kind, Question
from lwcore.observables.declared import PART
from lwcore.phases.superfluid import scope
from lwcore.probes import PROBES

if TYPE_CHECKING:
    from lwcore.outcome import Outcome


def _check(it: Question) -> None:
    options = {"phase": "normal", "spectra": True, **it.options}
    scope.check(it.gas, options["theory"], options["phase"])
    for probe in PROBES:
        if probe.is_asked(options):
            probe.check(it.gas, options)


def _answer(it: Question) -> "Outcome":
    from lwcore.solver import solve

    return solve(it.gas, start=it.start, progress=it.progress, **it.options)


def _outcome() -> "type[Outcome]":
    from lwcore.solution import Solution

    return Solution


UNIFORM = Kind(
    PART,
    title="a uniform gas in equilibrium",
    example='the same gas without "trap" or "quench"',
    asked_by="",
    main_array="spectral",
    check=_check,
    answer=_answer,
    outcome=_outcome,
    takes_probes=True,
)
