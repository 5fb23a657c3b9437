"""The uniform gas in equilibrium as a kind of solve. This module loads no numerical library."""

from typing import TYPE_CHECKING

from lwcore.declared.cost import GB, USUAL, Cost
from lwcore.kinds.kind import Kind, Question
from lwcore.model.settings import Grid
from lwcore.observables.declared import PART
from lwcore.phases.superfluid import scope
from lwcore.probes import PROBES

if TYPE_CHECKING:
    from lwcore.outcome import Outcome

USUAL_MIXING = 0.5  # a smaller one takes more sweeps, in proportion


def _check(it: Question) -> None:
    options = {"phase": "normal", "spectra": True, **it.options}
    scope.check(it.gas, options["theory"], options["phase"])
    for probe in PROBES:
        if probe.is_asked(options):
            probe.check(it.gas, options)


def cost(it: Question) -> Cost:
    """From docs/performance.md. A gas that may be of either phase counts as in between."""
    options = {"phase": "normal", "spectra": True, **it.options}
    slower = {"normal": 1.0, "any": 3.0, "superfluid": 6.0}[options["phase"]]
    slower *= max(1.0, USUAL_MIXING / (options.get("mixing") or USUAL_MIXING))
    if not options["spectra"]:
        return Cost(0.05 * slower, 0.4 * GB)
    finer = max(1.0, options.get("grid", Grid()).points / Grid().points) * (3 if options["accuracy"] == "fine" else 1)
    is_large = finer > 1 or options["phase"] != "normal"
    return Cost(USUAL.seconds * slower * finer, GB if is_large else USUAL.bytes)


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
    cost=cost,
)
