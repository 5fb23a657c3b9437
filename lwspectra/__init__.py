"""Luttinger-Ward spectra of the strongly interacting Fermi gas.

    >>> import lwspectra
    >>> gas = lwspectra.solve(T_over_TF=0.25, inv_kFa=0)
    >>> gas.plot().savefig("unitary.png")

Work runs on the server at LWSPECTRA_URL if that is set. Otherwise it runs on a server at the default address if one
answers, and else on this machine. `Client(url)` and `Client.local()` choose for themselves.
"""

import functools
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

import lwclient
from lwclient import (
    AccuracyWarning,
    CancelledError,
    FitWarning,
    InvalidRequestError,
    LwspectraError,
    NarrowPeakWarning,
    NotFoundError,
    NotInstalledError,
    NotReadyError,
    PhaseSeparatedError,
    PriorWarning,
    ResubmittedWarning,
    RoundTrapWarning,
    ServerBusyError,
    ServerError,
    SolveFailedError,
    SuperfluidError,
    TheoryWarning,
    UnauthorizedError,
    UnreachableError,
    places,
)
from lwcore import __version__

if TYPE_CHECKING:
    from lwclient import Client, Prior, Solve, Sweep
    from lwclient import Fit as Fit
    from lwclient.fitting.fit import Source
    from lwclient.fitting.result import Fits
    from lwclient.points import Points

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
    "__version__",
    "fit",
    "solve",
    "sweep",
]


def solve(*, timeout: float | None = None, **request: Any) -> "Solve":
    """Solve one gas, such as beta_mu=2.5, inv_a=0, or atom="6Li", T_nK=150, EF_kHz=12, a_a0=-8000."""
    return _client().solve(timeout=timeout, **request)


def sweep(
    points: "Points | None" = None, *, vary: Mapping[str, Any] | None = None, timeout: float | None = None, **base: Any
) -> "Sweep":
    """Solve many: a list of requests, a DataFrame or a table's path; or every combination of the lists in `vary`."""
    return _client().sweep(points, vary=vary, timeout=timeout, **base)


@overload
def fit(data: "Source", **options: Any) -> "Fit": ...
@overload
def fit(data: "list[Source] | tuple[Source, ...]", **options: Any) -> "Fit | Fits": ...
def fit(data: Any, **options: Any) -> "Fit | Fits":
    """Find the gas that describes the data in a file or a DataFrame, or each of a list. See docs/fitting.md."""
    return _client().fit(data, **options)


def _client() -> "Client":
    return _local(places.local_folder()) if places.falls_back() else lwclient.Client()


@functools.cache
def _local(folder: Path) -> "Client":
    """Kept, so that its processes are started once."""
    return lwclient.Client.local(folder)


if not TYPE_CHECKING:  # which would otherwise take any slip for a name

    def __getattr__(name: str) -> object:
        if name in ("Fit", *__all__):
            return getattr(lwclient, name)
        raise AttributeError(f"module 'lwspectra' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(["Fit", *__all__])
