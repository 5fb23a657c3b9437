"""The self-consistent Luttinger-Ward spectra of the attractive Fermi gas, solved in real frequency.

    >>> from lwcore import Gas, solve
    >>> round(solve(Gas(beta_mu=2.5, inv_a=0.0)).T_over_TF, 4)
    0.1601

The names exported here are the public interface; the modules behind them are not.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from lwcore import limits
from lwcore.axes import NarrowPeakWarning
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
    from lwcore.dynamics.evolution import Quench
    from lwcore.dynamics.solver import quench
    from lwcore.priors import DefaultModel, default_model
    from lwcore.search.critical_line import critical_line
    from lwcore.search.estimate import estimate_gas
    from lwcore.solution import Solution
    from lwcore.solver import solve, warm_up
    from lwcore.stored.tables import Tables
    from lwcore.trap.cloud import Cloud
    from lwcore.trap.solver import cloud

SOLVER_VERSION = "2"  # raise it by hand whenever the numbers change

# Loaded on first use, so that the command line can read `lwcore.fields` without numpy and numba.
_HOMES = {
    "Cloud": "trap.cloud",
    "DefaultModel": "priors",
    "Quench": "dynamics.evolution",
    "Solution": "solution",
    "Tables": "stored.tables",
    "cloud": "trap.solver",
    "critical_line": "search.critical_line",
    "default_model": "priors",
    "estimate_gas": "search.estimate",
    "quench": "dynamics.solver",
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


# The first release kept these modules one floor higher, and its pickled gases, grids and errors still say so.
sys.modules.update({f"lwcore.{name}": sys.modules[f"lwcore.model.{name}"] for name in ("errors", "gas", "settings")})


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"lwcore.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'lwcore' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})
