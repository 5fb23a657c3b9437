"""The self-consistent Luttinger-Ward spectra of the attractive Fermi gas, solved in real frequency.

    >>> from lwcore import Gas, solve
    >>> round(solve(Gas(beta_mu=2.5, inv_a=0.0)).T_over_TF, 4)
    0.1601

The names exported here are the public interface; the modules behind them are not.
"""

from lwcore import limits
from lwcore.model.errors import ConvergenceError, OutOfRangeError, SolverError, SuperfluidError
from lwcore.model.gas import Gas, GasAboveTc, GasAtDensity
from lwcore.model.settings import Grid
from lwcore.search.estimate import estimate_gas
from lwcore.search.phase import critical_line
from lwcore.solution import Solution
from lwcore.solver import solve, warm_up
from lwcore.stored.tables import Tables

SOLVER_VERSION = "1"  # raise it by hand whenever the numbers change

__all__ = [
    "SOLVER_VERSION",
    "ConvergenceError",
    "Gas",
    "GasAboveTc",
    "GasAtDensity",
    "Grid",
    "OutOfRangeError",
    "Solution",
    "SolverError",
    "SuperfluidError",
    "Tables",
    "critical_line",
    "estimate_gas",
    "limits",
    "solve",
    "warm_up",
]
