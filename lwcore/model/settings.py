"""What a caller can choose about a solve, and what each accuracy promises."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Literal, TypeVar, get_args

from lwcore.model import limits
from lwcore.model.errors import ConvergenceError

Accuracy = Literal["draft", "standard", "fine"]
Theory = Literal["luttinger_ward", "t_matrix", "virial"]
Phase = Literal["normal", "superfluid", "any"]
Choice = TypeVar("Choice")
Progress = Callable[[str, int, float], None]

DEFAULT_MAX_ITERATIONS = 600  # all stages together; a search for T_c in a polarized gas can take 300


def one_of(name: str, value: Choice, allowed: tuple[Choice, ...]) -> Choice:
    if value not in allowed:
        raise ValueError(f"{name} must be one of {', '.join(map(str, allowed))}, not {value!r}")
    return value


@dataclass(frozen=True)
class Grid:
    """Step and reach of the real-frequency grid. What is left at None is chosen by the solver."""

    d_omega: float | None = None
    omega_max: float | None = None
    d_p: float | None = None
    p_max: float | None = None

    def __post_init__(self) -> None:
        for field in fields(self):
            value, allowed = getattr(self, field.name), getattr(limits, field.name.upper())
            if value is not None:
                object.__setattr__(self, field.name, allowed.check(field.name, value))
        if self.points > limits.GRID_POINTS.high:
            raise ValueError(
                f"grid has {self.points:.0f} points (2 omega_max/d_omega times p_max/d_p); "
                f"the limit is {limits.GRID_POINTS.high:.0f}"
            )

    @property
    def points(self) -> float:
        """What is left open counts with a typical value here, and is kept within the bound when it is chosen."""
        return 2 * (self.omega_max or 100) / (self.d_omega or 0.5) * (self.p_max or 10) / (self.d_p or 0.2)


@dataclass(frozen=True)
class Promise:
    """The limits of one accuracy, and the effort that is expected to meet them."""

    densities: float  # relative error of the densities and the contact
    integrals: float  # relative error of G(tau) and G_pair(i Omega) integrated from the spectra, and of the sum rule
    lines: float  # error of a self-energy line, relative to its maximum
    tolerance: float  # of the real-frequency residual
    time_tolerance: float  # of the imaginary-time residual, which sets the error of density and contact
    step: float  # grid steps, relative to standard
    reach: float  # extent in momentum, relative to standard


PROMISES: dict[str, Promise] = {
    "draft": Promise(
        densities=3e-3, integrals=2e-2, lines=8e-2, tolerance=4e-3, time_tolerance=1e-4, step=1.5, reach=0.9
    ),
    "standard": Promise(
        densities=3e-4, integrals=2e-3, lines=1e-2, tolerance=6e-4, time_tolerance=8e-6, step=1.0, reach=1.0
    ),
    "fine": Promise(
        densities=1e-4, integrals=5e-4, lines=2e-3, tolerance=1e-4, time_tolerance=3e-6, step=0.7, reach=1.2
    ),
}


@dataclass
class Effort:
    """How to iterate, and the count of sweeps over all stages of one solve."""

    promise: Promise
    mixing: float | None = None  # if not given, each stage has its own
    tolerance: float | None = None
    max_iterations: int = DEFAULT_MAX_ITERATIONS
    progress: Progress | None = None
    sweeps: int = 0

    @classmethod
    def checked(
        cls,
        accuracy: str,
        mixing: float | None,
        tolerance: float | None,
        max_iterations: int | None,
        progress: Progress | None,
    ) -> "Effort":
        """From a caller's arguments."""
        effort = cls(PROMISES[one_of("accuracy", accuracy, get_args(Accuracy))], progress=progress)
        if mixing is not None:
            effort.mixing = limits.MIXING.check("mixing", mixing)
        if tolerance is not None:
            effort.tolerance = limits.TOLERANCE.check("tolerance", tolerance)
        if max_iterations is not None:
            effort.max_iterations = int(limits.MAX_ITERATIONS.check("max_iterations", max_iterations))
        return effort

    @property
    def real_tolerance(self) -> float:
        return self.tolerance or self.promise.tolerance

    @property
    def time_tolerance(self) -> float:
        """A tighter tolerance carries over down to the noise of the fits; a looser one must not spoil the density."""
        return min(self.promise.time_tolerance, max(self.real_tolerance, 3e-7))

    @property
    def spent(self) -> bool:
        return self.sweeps >= self.max_iterations

    def begin_sweep(self, stage: str) -> None:
        if self.spent:
            raise ConvergenceError(
                f"not converged after max_iterations = {self.max_iterations} sweeps, in the stage '{stage}'; "
                "allow more iterations or a larger tolerance"
            )
        self.sweeps += 1

    def report(self, stage: str, residual: float) -> None:
        if not residual < float("inf"):
            raise ConvergenceError(f"the iteration diverged in the stage '{stage}'; try a smaller mixing")
        if self.progress is not None:
            self.progress(stage, self.sweeps, residual)
