"""The self-consistent Luttinger-Ward spectra of the attractive Fermi gas, solved in real frequency.

    >>> from lwcore import Gas, solve
    >>> round(solve(Gas(beta_mu=2.5, inv_a=0.0)).T_over_TF, 4)
    0.1601

The names exported here are the public interface; the modules behind them are not.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from lwcore.declared.axes import NarrowPeakWarning
from lwcore.model import limits
from lwcore.model.errors import (
    ConvergenceError,
    NoSuperfluidError,
    OutOfRangeError,
    SolverError,
    SuperfluidError,
    TheoryWarning,
)
from lwcore.model.gas import Gas, GasAboveTc, GasAtDensity
from lwcore.model.lab import Lab
from lwcore.model.settings import Grid

if TYPE_CHECKING:
    from lwcore.kinds.quench.evolution import Quench
    from lwcore.kinds.quench.solver import quench
    from lwcore.kinds.trap.cloud import Cloud
    from lwcore.kinds.trap.solver import cloud
    from lwcore.observables.tables import Tables
    from lwcore.phases.normal.search.critical_line import critical_line
    from lwcore.phases.normal.search.estimate import estimate_gas
    from lwcore.priors import DefaultModel, default_model
    from lwcore.solution import Solution
    from lwcore.solver import solve, warm_up

SOLVER_VERSION = "2"  # raise it by hand whenever the numbers change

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
    "Quench",
    "Solution",
    "SolverError",
    "SuperfluidError",
    "Tables",
    "TheoryWarning",
    "cloud",
    "critical_line",
    "default_model",
    "estimate_gas",
    "limits",
    "quench",
    "solve",
    "warm_up",
]


# Where released programs import `limits` from, and where released pickles look for gases, grids, errors and warnings.
_RELEASED = ("model.errors", "model.gas", "model.settings", "model.limits", "declared.axes")
sys.modules.update({f"lwcore.{name.partition('.')[2]}": sys.modules[f"lwcore.{name}"] for name in _RELEASED})


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"lwcore.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'lwcore' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})
