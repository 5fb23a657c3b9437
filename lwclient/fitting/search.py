"""From first guesses to the best gas: on the lattice, and then with a solve of that gas itself."""

import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lwclient.errors import InvalidRequestError
from lwclient.fitting.estimate import Estimate
from lwclient.fitting.family import Parameters
from lwclient.fitting.model import INSTRUMENT, Curves, Model, response
from lwclient.fitting.surface import Index, Node, Surface
from lwclient.fitting.theory import Theory
from lwclient.solve import Solve

SETTLED, MOST_SOLVES = 0.1, 4  # in standard deviations: how far the last solve may lie from the best gas
NOTABLE = 0.5  # in standard deviations
BESIDE = 3  # steps of the lattice
APART, AS_GOOD = 3.0, 4.0  # a minimum so many standard deviations away, whose chi^2 is higher by less, is a rival
EDGE = "the best gas lies at the edge of those that can be solved, so its numbers are only bounds"


@dataclass(frozen=True)
class Best:
    found: Estimate
    solve: Callable[[], Solve]
    signal: Callable[[np.ndarray, np.ndarray], np.ndarray]  # at any points, each of one of the data's curves
    at_data: np.ndarray
    of_theory: Sequence[str]  # what the solves warn of
    doubts: Sequence[str] = ()
    phase: str = ""


Search = Callable[[Model], Best]


def with_scatter(search: Search, model: Model) -> tuple[Model, Best]:
    """Without error bars the residuals of a first search give them, and a second has those weights."""
    best = search(model)
    if model.sample.noise.source != "scatter":
        return model, best
    model = replace(model, sample=model.sample.scattered(response(best.at_data, best.found.best), model.freedom))
    return model, search(model)


def warnings_of(solve: Solve) -> list[str]:
    certificate = solve.result["certificate"]
    return [*[certificate["message"]] * (not certificate["met"]), *certificate.get("warnings", [])]


def dips(tried: Sequence[Estimate]) -> list[Estimate]:
    """Those that fit better than their neighbours in the list, with the best first."""
    misfits = [math.inf, *(it.chi2 for it in tried), math.inf]
    return sorted((it for k, it in enumerate(tried) if it.chi2 <= min(misfits[k : k + 3])), key=lambda it: it.chi2)


def rivalled(model: Model, found: Estimate, others: Sequence[Estimate]) -> list[str]:
    """A warning, if another minimum of chi^2 is about as deep."""
    widening = model.widening(found.chi2)
    for other in sorted(others, key=lambda it: it.chi2):
        apart = abs(other.best["temperature"] - found.best["temperature"]) / (widening * found.errors["temperature"])
        if apart > APART and (higher := (other.chi2 - found.chi2) / widening**2) < AS_GOOD:
            T = model.family.numbers(other.best)["T_over_TF"]
            return [f"a gas at T/T_F = {T:.2g} fits about as well, with chi^2 higher by {higher:.2g}"]
    return []


class Lattice:
    """It keeps its nodes, so it serves one set of points with any weights."""

    def __init__(self, theory: Theory, model: Model) -> None:
        self.theory, self.family, self.signal, self.data = theory, model.family, model.signal, model.data
        self.surface = Surface(self._nodes, tuple(self.family.axes.values()))

    def __call__(self, model: Model) -> Best:
        """The curves jump between the phases, so a search that ends beside the other phase is repeated in that."""
        first = self._from(model, self.family.starts) or self._from(model, self.family.last_resorts)
        if not first:
            failures = self.theory.failures or [InvalidRequestError("no gases of one phase lie around the first guess")]
            raise failures[-1]
        place, start = self.family.place(first.found.best), first.found.best | model.given
        others = [index for index, node in self.surface.nodes.items() if node and node.phase != first.phase]
        beside = [(start, index) for index in others if abs(index - place).max() < BESIDE]
        second = self._searched(model, beside, False) if model.free & {"temperature", "coupling"} else None
        return second if second and second.found.chi2 < first.found.chi2 else first

    def _from(self, model: Model, gases: Sequence[Parameters]) -> Best | None:
        starts = [model.given | it for it in gases]
        indices = [tuple(np.rint(self.family.place(it)).astype(int).tolist()) for it in starts]
        return self._searched(model, list(zip(starts, indices, strict=True)), model.has_rivals)

    def _phase(self, solve: Solve) -> str:
        """A cloud's core grows from nothing, so its curves do not jump."""
        return "cloud" if self.family.is_trapped else solve.result["phase"]

    def _solved(self, requests: Sequence[dict]) -> list[Solve | None]:
        return self.theory.solved([it | {"spectra": self.signal.spectra} for it in requests])

    def _nodes(self, indices: Sequence[Index]) -> list[Node | None]:
        solves = self._solved([self.family.node(it) for it in indices])
        return [Node(self.signal.table(it, self.data), self._phase(it)) if it else None for it in solves]

    def _curves(self, surface: Surface, correction: np.ndarray | float = 0.0) -> Curves:
        table_at = functools.lru_cache(8)(lambda place: surface(np.array(place)))

        def curves(given: Parameters) -> np.ndarray | None:
            table = table_at(tuple(self.family.place(given)))
            return None if table is None else self.signal.curve(table, given, self.data) + correction

        return curves

    def _searched(self, model: Model, starts: Sequence[tuple[Parameters, Index]], has_rivals: bool) -> Best | None:
        """From the best start, or from the best two where there may be rivals."""
        nodes = zip(starts, self.surface.at_nodes([index for _, index in starts]), strict=True)
        tried = [(model.first(node.values, self.family.at_node(*start)), node.phase) for start, node in nodes if node]
        rivals = dips([it for it, _ in tried])[:2] if has_rivals else []
        minima: list[tuple[Estimate, Surface]] = []
        for start, phase in sorted(tried, key=lambda it: it[0].chi2):
            if not minima or any(start is it for it in rivals):
                curves = self._curves(surface := replace(self.surface, phase=phase))
                minima += [(model.estimate(curves, start.best), surface)] if curves(start.best) is not None else []
        if not minima:
            return None
        (found, surface), *others = sorted(minima, key=lambda it: it[0].chi2)
        best = self._confirmed(model, surface, found)
        return replace(best, doubts=[*best.doubts, *rivalled(model, found, [it for it, _ in others])])

    def _confirmed(self, model: Model, surface: Surface, found: Estimate) -> Best:
        """Solves the best gas itself, takes what the interpolation missed there into the surface, and looks again."""
        solves = 0
        while (solve := self._solved([self.family.request(found.best)])[0]) and self._phase(solve) == surface.phase:
            exact = self.signal.exact(solve, found.best, self.data.x, self.data.which)
            better = model.estimate(self._curves(surface, exact - self._curves(surface)(found.best)), found.best)
            moves = [
                abs(better.best[it] - found.best[it]) / error
                for it, error in found.errors.items()
                if it not in INSTRUMENT
            ]
            moved = max(moves, default=0.0) / model.widening(better.chi2)
            if moved < SETTLED or (solves := solves + 1) == MOST_SOLVES:
                unsettled = (
                    f"the fit has not settled: it would move by {moved:.2g} standard deviations more. The data are "
                    "more precise than the solves; ask for the accuracy 'fine'"
                )
                is_at_edge = found.pull > NOTABLE and not all(map(surface.holds, surface.nodes.values()))
                return self._best(model, found, solve, [unsettled] * (moved > NOTABLE) + [EDGE] * is_at_edge, exact)
            found = better
        reason = "the data ask for a gas past the end of this phase or range, so the numbers are only bounds"
        reason += "" if solve else f": {self.theory.failures[-1]}"
        solvable, place = (
            [index for index, node in surface.nodes.items() if surface.holds(node)],
            self.family.place(found.best),
        )
        nearest = self.family.at_node(found.best, min(solvable, key=lambda index: np.linalg.norm(index - place)))
        if not (solve := self._solved([self.family.request(nearest)])[0]):
            raise self.theory.failures[-1]
        return self._best(model, replace(found, best=nearest), solve, [reason])

    def _best(
        self, model: Model, found: Estimate, solve: Solve, doubts: list[str], exact: np.ndarray | None = None
    ) -> Best:
        """With the curve of that very solve."""
        signal = functools.partial(self.signal.exact, solve, found.best)
        exact = signal(self.data.x, self.data.which) if exact is None else exact
        last = model.estimate(lambda _: exact, found.best, INSTRUMENT)
        found = replace(found, best=last.best, residuals=last.residuals)
        return Best(found, lambda: solve, signal, exact, warnings_of(solve), doubts, self._phase(solve))
