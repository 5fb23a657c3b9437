"""Python client and command line, for a server or for this machine. `import lwspectra` offers the same.

from lwclient import Client

solve = Client("http://127.0.0.1:8000").solve(beta_mu=2.5, inv_a=0)
solve.result["T_over_TF"], solve.dataset()
"""

from importlib import import_module
from typing import TYPE_CHECKING

from lwclient.errors import (
    AccuracyWarning,
    CancelledError,
    FitWarning,
    InvalidRequestError,
    LwspectraError,
    NotFoundError,
    NotReadyError,
    PhaseSeparatedError,
    PriorWarning,
    ResubmittedWarning,
    ServerBusyError,
    ServerError,
    SolveFailedError,
    SuperfluidError,
    UnauthorizedError,
    UnreachableError,
)
from lwcore.declared.axes import NarrowPeakWarning, RoundTrapWarning
from lwcore.model.errors import TheoryWarning
from lwcore.model.install import NotInstalledError, require_installed

if TYPE_CHECKING:
    from lwclient.client import Client
    from lwclient.fitting.fit import Fit as Fit
    from lwclient.prior import Prior
    from lwclient.solve import Solve
    from lwclient.sweep import Sweep

__all__ = [
    "AccuracyWarning",
    "CancelledError",
    "Client",
    "FitWarning",
    "InvalidRequestError",
    "LwspectraError",
    "NarrowPeakWarning",
    "NotFoundError",
    "NotInstalledError",
    "NotReadyError",
    "PhaseSeparatedError",
    "Prior",
    "PriorWarning",
    "ResubmittedWarning",
    "RoundTrapWarning",
    "ServerBusyError",
    "ServerError",
    "Solve",
    "SolveFailedError",
    "SuperfluidError",
    "Sweep",
    "TheoryWarning",
    "UnauthorizedError",
    "UnreachableError",
]


if not TYPE_CHECKING:  # which would otherwise take any slip for a name

    def __getattr__(name: str) -> object:
        """Load the classes on first use, so that `lwspectra --help` imports neither httpx nor numpy."""
        if name == "Fit":
            require_installed("fit", "scipy")
            return import_module("lwclient.fitting.fit").Fit
        if name in __all__:
            return getattr(import_module(f"lwclient.{name.lower()}"), name)
        raise AttributeError(f"module 'lwclient' has no attribute {name!r}")
