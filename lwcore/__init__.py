"""The self-consistent Luttinger-Ward spectra of the attractive Fermi gas, solved in real frequency.

    >>> from lwcore import Gas, solve
    >>> round(solve(Gas(beta_mu=2.5, inv_a=0.0)).T_over_TF, 4)
    0.1601

The names exported here are the public interface; the modules behind them are not.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

from lwcore.declared.axes import NarrowPeakWarning, RoundTrapWarning
from lwcore.model import limits
from lwcore.model.errors import (
    ConvergenceError,
    NoSuperfluidError,
    OutOfRangeError,
    PhaseSeparatedError,
    SolverError,
    SuperfluidError,
    TheoryWarning,
)
from lwcore.model.gas import Gas, GasAboveTc, GasAtDensity
from lwcore.model.install import require_the_whole
from lwcore.model.lab import Lab
from lwcore.model.settings import Grid
from lwcore.model.version import SOLVER_VERSION, __version__

if TYPE_CHECKING:
    from lwcore.kinds.quench.evolution import Quench
    from lwcore.kinds.quench.solver import quench
    from lwcore.kinds.trap.cloud import Cloud
    from lwcore.kinds.trap.solver import cloud
    from lwcore.observables.tables import Tables
    from lwcore.phases.normal.search.critical_line import critical_line
    from lwcore.phases.normal.search.estimate import estimate_gas
    from lwcore.priors import DefaultModel, default_model
    from lwcore.requests.answers import load
    from lwcore.solution import Solution
    from lwcore.solver import solve, warm_up

# Loaded on first use, so that the command line can read `lwcore.requests.fields` without numpy and numba.
_HOMES = {
    "Cloud": "kinds.trap.cloud",
    "DefaultModel": "priors",
    "Quench": "kinds.quench.evolution",
    "Solution": "solution",
    "Tables": "observables.tables",
    "cloud": "kinds.trap.solver",
    "critical_line": "phases.normal.search.critical_line",
    "default_model": "priors",
    "estimate_gas": "phases.normal.search.estimate",
    "load": "requests.answers",
    "quench": "kinds.quench.solver",
    "solve": "solver",
    "warm_up": "solver",
}

__all__ = [
    "SOLVER_VERSION",
    "Cloud",
    "ConvergenceError",
    "DefaultModel",
    "Gas",
    "GasAboveTc",
    "GasAtDensity",
    "Grid",
    "Lab",
    "NarrowPeakWarning",
    "NoSuperfluidError",
    "OutOfRangeError",
    "PhaseSeparatedError",
    "Quench",
    "RoundTrapWarning",
    "Solution",
    "SolverError",
    "SuperfluidError",
    "Tables",
    "TheoryWarning",
    "__version__",
    "cloud",
    "critical_line",
    "default_model",
    "estimate_gas",
    "limits",
    "load",
    "quench",
    "solve",
    "warm_up",
]


# Where released programs import `limits` from, and where released pickles look for gases, grids, errors and warnings.
_RELEASED = ("model.errors", "model.gas", "model.settings", "model.limits", "declared.axes")
sys.modules.update({f"lwcore.{name.partition('.')[2]}": sys.modules[f"lwcore.{name}"] for name in _RELEASED})


if not TYPE_CHECKING:  # which would otherwise take any slip for a name

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'lwcore' has no attribute {name!r}")
        require_the_whole(f"lwcore.{name}")
        return getattr(import_module(f"lwcore.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})
