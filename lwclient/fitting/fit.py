"""From data to the best gas, with errors and a verdict."""

import warnings
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import chi2 as chi2_distribution

from lwclient.errors import AccuracyWarning, FitWarning, InvalidRequestError, SolveFailedError
from lwclient.fitting.estimate import Estimate, Sample, estimate
from lwclient.fitting.family import COUPLING_STEP, TEMPERATURE_STEP, Family
from lwclient.fitting.signals import GreenTau, Rf, Signal
from lwclient.fitting.surface import Index, Node, Surface
from lwclient.readers import Data, read_data
from lwclient.readers.frames import Given, bytes_of
from lwclient.solve import Solve
from lwcore.model.errors import TheoryWarning

SIGNALS = {"rf": ("unit", "spin", "pulse", "duration", "width"), "green_tau": ("p_over_kF", "beta", "spin")}
FREE = ("temperature", "coupling", "amplitude")
UNLIKELY = 0.01  # a chi^2 that chance gives more rarely than this is taken for a misfit
SETTLED, MOST_SOLVES = 0.1, 4  # in standard deviations: how far the last solve may lie from the best gas
NOTABLE = 0.5  # in standard deviations
BESIDE = 3  # steps of the lattice
LOOSE = 0.3  # an error of ln T, or of the coupling, past which the curve is far from linear in them

Submit = Callable[..., Solve]


@dataclass(frozen=True)
class Fit:
    parameters: dict[str, tuple[float, float]]  # each with its standard deviation
    chi2: float
    degrees_of_freedom: int
    solve: Solve  # of the best gas
    warnings: list[str]
    data: Data = field(repr=False)
    signal: Signal = field(repr=False)
    amplitude: float = field(repr=False)

    @property
    def p_value(self) -> float:
        """The chance of a larger chi^2, if the theory and the error bars are right."""
        return float(chi2_distribution.sf(self.chi2, self.degrees_of_freedom))

    @property
    def describes_data(self) -> bool:
        return self.p_value >= UNLIKELY

    def curve(self, x: ArrayLike) -> np.ndarray:
        """The best gas's, in the data's units."""
        return self.amplitude * self.signal(self.solve, np.atleast_1d(np.asarray(x, float)))

    def summary(self) -> dict[str, Any]:
        """Fit for JSON."""
        return {
            "parameters": {name: {"value": value, "error": error} for name, (value, error) in self.parameters.items()},
            **{name: getattr(self, name) for name in ("chi2", "degrees_of_freedom", "p_value", "describes_data")},
            "warnings": self.warnings,
            "id": self.solve.id,
            "request": self.solve.request,
        }


@dataclass(frozen=True)
class Theory:
    """The signal of each gas of a family, at the data's points."""

    submit: Submit
    family: Family
    signal: Signal
    x: np.ndarray
    failures: list[Exception] = field(default_factory=list)

    def solved(self, places: Sequence[Any], in_lab: bool = False) -> list[Solve | None]:
        """All are submitted before the first is waited for."""
        requests = [self.family.request(place, in_lab) | {"spectra": self.signal.spectra} for place in places]
        submitted = [self._unless_refused(self.submit, **request) for request in requests]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", AccuracyWarning)  # the best gas's are passed on
            warnings.simplefilter("ignore", TheoryWarning)
            return [solve and self._unless_refused(solve.wait) for solve in submitted]

    def _unless_refused(self, call: Callable[..., Solve], **request: Any) -> Solve | None:
        try:
            return call(**request)
        except (InvalidRequestError, SolveFailedError) as error:
            if error.code not in ("invalid_request", "superfluid", "not_superfluid", "out_of_range", "not_converged"):
                raise
            self.failures.append(error)
            return None

    def nodes(self, indices: Sequence[Index]) -> list[Node | None]:
        return [Node(self.signal(it, self.x), it.result["phase"]) if it else None for it in self.solved(indices)]


def fit(
    submit: Submit,
    data: "Data | Given",
    signal: str | None = None,
    free: Collection[str] = (),
    amplitude: float = 1.0,
    covariance: ArrayLike | None = None,
    columns: Sequence[int] | None = None,
    **options: Any,
) -> Fit:
    """`options` holds those of the signal, and the fields of a request."""
    if not isinstance(data, Data):
        data = read_data(bytes_of(data), columns)
    free = {"temperature", *([free] if isinstance(free, str) else free)}
    if unknown := sorted(free - set(FREE)):
        raise InvalidRequestError(f"free holds any of {', '.join(FREE)}, not {unknown[0]!r}")
    if len(data.x) <= len(free):
        raise InvalidRequestError(f"{len(data.x)} points are too few for {len(free)} free parameter(s)")
    sample = _sample(data, covariance)
    theory = theory_for(submit, data, signal, "coupling" in free, options)
    fixed = None if "amplitude" in free else amplitude

    found, solve, curve, doubts = _best(theory, sample, fixed)
    parameters = theory.family.parameters(found.place, found.errors)
    size = sample.amplitude(curve) if fixed is None else fixed
    if fixed is None:
        parameters["amplitude"] = size, float(found.errors[-1])
    result = Fit(parameters, sample.chi2(size * curve), len(data.x) - len(free), solve, [], data, theory.signal, size)
    result.warnings.extend([*_verdict(result, free), *doubts, *_doubts(found, solve)])
    for message in result.warnings:
        warnings.warn(message, FitWarning, stacklevel=3)
    return result


def theory_for(submit: Submit, data: Data, name: str | None, free_coupling: bool, options: dict[str, Any]) -> Theory:
    given = {key: value for key, value in options.items() if value is not None}
    name = name or ("green_tau" if data.axis == "time" or given.keys() & {"beta", "p_over_kF"} else "rf")
    if name not in SIGNALS:
        raise InvalidRequestError(f"signal must be {' or '.join(SIGNALS)}, not {name!r}")
    own = {key: given.pop(key) for key in SIGNALS[name] if key in given}
    family = Family.of(given, free_coupling)
    if name == "green_tau" and "trap" in family.shared:
        raise InvalidRequestError("a trapped cloud has no G(tau); fit a uniform gas")
    if "trap" in family.shared and 0 in data.x and not (own.get("duration") or own.get("width")):
        raise InvalidRequestError("a cloud's sharp line diverges at zero detuning; give the pulse, or a width")
    signal = Rf.of(data, family.lab, **own) if name == "rf" else GreenTau.of(data, **own)
    return Theory(submit, family, signal, np.array(data.x, float))


def _sample(data: Data, covariance: ArrayLike | None) -> Sample:
    x, values, errors = (np.asarray(it, float) for it in (data.x, data.values, data.errors))
    if not (x.shape == values.shape == errors.shape and np.isfinite([x, values, errors]).all() and errors.min() > 0):
        raise InvalidRequestError("x, values and errors must be finite and equally many, and the errors positive")
    if covariance is None:
        return Sample(values, errors)
    matrix = np.asarray(covariance, float)
    if matrix.shape != (len(x), len(x)) or not np.allclose(matrix, matrix.T, 0, 1e-4 * np.outer(errors, errors)):
        raise InvalidRequestError(f"the covariance must be a symmetric matrix of {len(x)} rows, one for each point")
    if not np.allclose(np.diag(matrix), errors**2, rtol=0.2, atol=0):
        raise InvalidRequestError(
            "the covariance's diagonal is not the square of the error bars; give that of the means"
        )
    try:
        return Sample(values, np.linalg.cholesky(matrix))
    except np.linalg.LinAlgError:
        raise InvalidRequestError(
            "the covariance is not positive; it needs more bins than points, and no point twice"
        ) from None


class Candidate(NamedTuple):
    found: Estimate
    solve: Solve
    curve: np.ndarray  # of that very solve
    doubts: list[str]


def _best(theory: Theory, sample: Sample, amplitude: float | None) -> Candidate:
    """The curves jump between the phases, so a search that ends beside the other phase is repeated in that."""
    lattice = Surface(theory.nodes)

    def misfit(curve: np.ndarray) -> float:
        return sample.chi2((sample.amplitude(curve) if amplitude is None else amplitude) * curve)

    def searched(starts: Sequence[Index]) -> Candidate | None:
        nodes = zip(starts, lattice.at_nodes(starts), strict=True)
        for _, start, phase in sorted((misfit(node.values), start, node.phase) for start, node in nodes if node):
            if (surface := replace(lattice, phase=phase))(place := np.array(start, float)):
                return _confirmed(theory, surface, sample, estimate(surface, sample, place, amplitude), amplitude)
        return None

    if not (first := searched(theory.family.starts)):
        raise (
            theory.failures[-1]
            if theory.failures
            else InvalidRequestError("no gases of one phase lie around the first guess")
        )
    others = [index for index, node in lattice.nodes.items() if node and node.phase != first.solve.result["phase"]]
    second = searched([index for index in others if abs(index - first.found.place).max() < BESIDE])
    return second if second and misfit(second.curve) < misfit(first.curve) else first


def _confirmed(theory: Theory, surface: Surface, sample: Sample, found: Estimate, amplitude: float | None) -> Candidate:
    """Solves the best gas itself, takes what the interpolation missed there into the surface, and looks again."""
    solves = 0
    while (solve := theory.solved([found.place], in_lab=True)[0]) and solve.result["phase"] == surface.phase:
        curve, interpolated = theory.signal(solve, theory.x), surface(found.place)
        assert interpolated is not None
        better = estimate(surface, sample, found.place, amplitude, curve - interpolated[0])
        moved = float(abs((better.place - found.place) / found.errors[: len(found.place)]).max())
        if moved < SETTLED or (solves := solves + 1) == MOST_SOLVES:
            unsettled = (
                f"the fit has not settled: it would move by {moved:.2g} standard deviations more. The data are more "
                "precise than the solves; ask for the accuracy 'fine'"
            )
            return Candidate(found, solve, curve, [unsettled] * (moved > NOTABLE))
        found = better
    reason = "the data ask for a gas past the end of this phase or range, so the numbers are only bounds"
    reason += "" if solve else f": {theory.failures[-1]}"
    solvable = [index for index, node in surface.nodes.items() if surface.holds(node)]
    place = np.array(min(solvable, key=lambda index: np.linalg.norm(index - found.place)), float)
    if not (solve := theory.solved([place], in_lab=True)[0]):
        raise theory.failures[-1]
    return Candidate(replace(found, place=place, pull=0.0), solve, theory.signal(solve, theory.x), [reason])


def _verdict(result: Fit, free: Collection[str]) -> list[str]:
    count = f"chi^2 = {result.chi2:.4g} for {result.degrees_of_freedom} degrees of freedom"
    if result.p_value > 1 - UNLIKELY / 10:
        return [f"{count} is too good: the error bars are too large, or correlated; give their covariance"]
    if result.describes_data:
        return []
    fixed = [name for name in FREE if name not in free]
    hints = [f"the {' and the '.join(fixed)} can be freed"] if fixed else []
    if isinstance(result.signal, Rf) and np.dot(result.data.x, result.data.values) < 0:
        hints.append("here the detuning is positive where the pulse has to pay for the attraction: check its sign")
    return ["; ".join([f"the theory does NOT describe the data: {count}, so the errors do not hold", *hints])]


def _doubts(found: Estimate, solve: Solve) -> list[str]:
    certificate = solve.result["certificate"]
    doubts = [] if certificate["met"] else [f"of the best gas: {certificate['message']}"]
    doubts += [f"of the best gas: {message}" for message in certificate.get("warnings", [])]
    if found.pull > NOTABLE:
        doubts.append("the best gas lies at the edge of those that can be solved, so its numbers are only bounds")
    steps = {"temperature": TEMPERATURE_STEP, "coupling": COUPLING_STEP}
    for (name, step), error in zip(steps.items(), found.errors[: len(found.place)], strict=False):
        if error * step > LOOSE:
            doubts.append(f"the data hardly determine the {name}, so its error is only a rough guide")
    return doubts
