"""One solve on the server: its state, its numbers and its spectra."""

import io
import warnings
from typing import TYPE_CHECKING, Any, Self
from urllib.parse import quote

import numpy as np
from numpy.typing import ArrayLike

from lwclient.errors import BY_SOLVE_CODE, AccuracyWarning, NotReadyError, PriorWarning, SolveFailedError
from lwclient.job import ENDED, Job
from lwclient.prior import Prior
from lwclient.units import Units, unit_of

if TYPE_CHECKING:
    import xarray


class Solve(Job):
    route = "/v1/solves"

    @property
    def request(self) -> dict[str, Any]:
        """The request as the server normalised it."""
        return self.record["request"]

    @property
    def error(self) -> dict[str, Any] | None:
        return self.record["error"]

    @property
    def result(self) -> dict[str, Any]:
        """The main numbers and the certificate. Raises if the solve has not succeeded."""
        if self.status not in ENDED and self.refresh().status not in ENDED:
            raise NotReadyError(f"solve {self.id} is still {self.status}; call wait() first", "not_ready")
        if self.status != "succeeded":
            details = {"code": self.status, "message": f"the solve was {self.status}", **(self.error or {})}
            message, code = details.pop("message"), details.pop("code")
            raise BY_SOLVE_CODE.get(code, SolveFailedError)(message, code, {**details, "id": self.id})
        return self.record["result"]

    @property
    def k_F(self) -> float:
        """In sqrt(2mT); E_F/T is its square."""
        return self.result["T_over_TF"] ** -0.5

    @property
    def mu_over_EF(self) -> tuple[float, float]:
        """The chemical potentials (up, down) in Fermi units."""
        up, down = self.result["beta_mu"]
        return up * self.result["T_over_TF"], down * self.result["T_over_TF"]

    def wait(self, timeout: float | None = None) -> Self:
        """Wait for the result. Raises SolveFailedError without one, and warns if it misses the asked accuracy."""
        self._wait_for_end(timeout, total=None)
        certificate = self.result["certificate"]
        if not certificate["met"]:
            warnings.warn(f"solve {self.id}: {certificate['message']}", AccuracyWarning, stacklevel=2)
        return self

    def delete(self) -> None:
        """Remove the result from the server."""
        self._connection.request("DELETE", self.path(self.id))

    def dataset(self, units: Units = "thermal") -> "xarray.Dataset":
        """All stored arrays, in memory. Spectra are averages over the cells of the frequency grid."""
        from lwclient.datasets import solve_dataset

        return solve_dataset(self, units)

    def array(self, name: str, units: Units = "thermal") -> np.ndarray:
        """One stored array, such as "spectral" or "omega"."""
        response = self._connection.request("GET", f"{self.path(self.id)}/arrays/{quote(name, safe='')}", format="npy")
        return np.load(io.BytesIO(response.content), allow_pickle=False) / unit_of(name, units, self.k_F)

    def evaluate(self, quantity: str, *, units: Units = "thermal", spin: str | None = None, **axes: ArrayLike) -> Any:
        """A quantity on your own points, as a numpy array with one dimension for each axis given as a list.

        quantity                                                 axes
        spectral, self_energy, photoemission, rf_injection       p, omega
        pair_spectral, pair_keldysh, pair_self_energy            p, omega
        dos, pair_dos, rf_ejection                               omega
        green_tau, pair_green_tau                                p, tau
        green_matsubara, pair_green_matsubara                    p, n
        occupation                                               p
        peaks (a dict of position, width and weight)             p
        polaron (a dict of energy, residue, effective_mass, ..)  none

        The rf spectra take a Gaussian `width`. `omega_edges` in place of `omega` gives a spectrum's cell averages.
        `units` holds for the axes and for the values.
        """
        k_F = self.k_F
        body: dict[str, Any] = {"quantity": quantity} | ({} if spin is None else {"spin": spin})
        for name, given in axes.items():
            points = _in_thermal_units(name, given, unit_of(name, units, k_F))
            body[name] = points if name == "width" else np.atleast_1d(points)
        values = self._connection.json("POST", f"{self.path(self.id)}/evaluate", body)["values"]
        order = sorted((name for name in axes if name != "width"), key=lambda name: name != "p")
        single = tuple(0 if np.ndim(axes[name]) == 0 else slice(None) for name in order)

        def converted(name: str, part: Any) -> Any:
            if isinstance(part, str):
                return part
            return (np.array(part, dtype=float) / unit_of(name, units, k_F))[single]

        if not isinstance(values, dict):
            return converted(quantity, values)
        if values.keys() == {"re", "im"}:
            return converted(quantity, values["re"]) + 1j * converted(quantity, values["im"])
        return {name: converted(name, part) for name, part in values.items()}

    def prior(self, format: str = "json", *, omega: ArrayLike | dict[str, float], **options: Any) -> Prior:
        """A default model for a reconstruction code, on the mesh `omega` (a list, or min, max and points).

        Options: channel, p or p_over_kF, spin, beta, broadening, floor and kernel; see docs/priors.md.
        """
        body = {"format": format, "omega": omega, **options}
        prior = Prior.from_response(self._connection.request("POST", f"{self.path(self.id)}/prior", body))
        for message in prior.provenance["warnings"]:
            warnings.warn(message, PriorWarning, stacklevel=2)
        return prior

    def stored_metadata(self) -> dict[str, Any]:
        """The zarr store's description of itself and of its arrays."""
        return self._connection.json("GET", f"{self.path(self.id)}/zarr/zarr.json")

    def _progress(self) -> tuple[int, str]:
        progress = self.record["progress"]
        if self.status != "running" or not progress:
            return 0, self.status
        words = f"{progress['stage']}: iteration {progress['iteration']}"
        return 0, words if progress["residual"] is None else f"{words}, residual {progress['residual']:.1e}"


def _in_thermal_units(name: str, given: ArrayLike, unit: float) -> np.ndarray:
    points = np.asarray(given)
    if unit == 1:
        return points
    points = points * unit
    # The user's tau = beta must stay beta, whichever way the product rounds.
    return np.where(np.abs(points - 1) < 1e-12, 1.0, points) if name == "tau" else points
