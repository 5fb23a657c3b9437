"""One solve: its state, its numbers and its spectra."""

import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from lwclient.errors import BY_SOLVE_CODE, AccuracyWarning, NotReadyError, PriorWarning, SolveFailedError, refusing
from lwclient.job import ENDED, Job
from lwclient.prior import Prior, listed_momenta, prior_requests
from lwclient.result import Result
from lwclient.saving import format_of, save_dataset
from lwcore.declared import report
from lwcore.declared.scale import Units
from lwcore.kinds import KINDS
from lwcore.model.errors import TheoryWarning
from lwcore.model.install import require_installed
from lwcore.requests.results import completed

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure


class Solve(Job):
    route = "/v1/solves"

    def __repr__(self) -> str:
        return f"<Solve {self.id}: {report.in_brief(self.result) if self.status == 'succeeded' else self.status}>"

    def _repr_html_(self) -> str:
        if self.status != "succeeded":
            return report.as_html(f"Solve {self.id}", [("status", self.status), *(self.error or {}).items()])
        rows = report.number_rows(self.request | self.result, self.stored.vocabulary.numbers)
        return report.as_html(f"Solve {self.id}", [*rows, *report.certificate_rows(self.result)])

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
        return completed(self.record["result"], self.request)

    @property
    def stored(self) -> Result:
        """Internal: what the datasets, the commands and the plots read from."""
        return Result(self._connection, self.path(self.id), self.result, self.request["theory"])

    @property
    def k_F(self) -> float:
        """In sqrt(2mT); E_F/T is its square."""
        return self.result["T_over_TF"] ** -0.5

    @property
    def mu_over_EF(self) -> tuple[float, float]:
        """The chemical potentials (up, down) in Fermi units."""
        up, down = self.result["mu_over_EF"]
        return up, down

    def wait(self, timeout: float | None = None) -> Self:
        """Wait for the result. Raises SolveFailedError without one, and passes on what the certificate warns of."""
        self._wait_for_end(timeout, total=None)
        certificate = self.result["certificate"]
        if not certificate["met"]:
            warnings.warn(f"solve {self.id}: {certificate['message']}", AccuracyWarning, stacklevel=2)
        for message in certificate.get("warnings", []):
            warnings.warn(f"solve {self.id}: {message}", TheoryWarning, stacklevel=2)
        return self

    def delete(self) -> None:
        """Remove the result from the server."""
        self._connection.request("DELETE", self.path(self.id))

    @property
    def units(self) -> Units:
        """Those that it was asked for in, if they are a lab's. They are the default for its arrays and quantities."""
        return "lab" if "T_nK" in self.request else "thermal"

    def dataset(self, units: Units | None = None) -> "xarray.Dataset":
        """All stored arrays, in memory. Spectra are averages over the cells of the frequency grid."""
        from lwclient.datasets import solve_dataset  # xarray takes a second to load

        return solve_dataset(self.stored, units or self.units)

    def save(self, path: str | os.PathLike[str], units: Units | None = None) -> None:
        """The `dataset`, in the format that the name says: .nc, .h5, .zarr or .npz; as .csv, its main array."""
        from lwclient.datasets import solve_dataset

        format = format_of(path := Path(path))
        arrays = [KINDS[self.result["kind"]].main_array] if format == "csv" else None
        save_dataset(solve_dataset(self.stored, units or self.units, arrays), path, format)

    def array(self, name: str, units: Units | None = None) -> np.ndarray:
        """One stored array, such as "spectral" or "omega"."""
        return self.stored.array(name, units or self.units)

    def quantities(self) -> dict[str, dict[str, Any]]:
        """Those that this solve has, each with the server's description: `label`, `forms`, `options`, `unit`, .."""
        return {name: it for name, it in self.stored.vocabulary.quantities.items() if self.stored.has(name)}

    def evaluate(self, quantity: str, *, units: Units | None = None, spin: str | None = None, **axes: Any) -> Any:
        """One of `quantities()` on your own points, as a numpy array with one dimension for each axis given as a list.

        `omega_edges` in place of `omega` gives a spectrum's cell averages. `units` holds for the axes, for options
        such as the `width` of rf spectra, and for the values.
        """
        return self.stored.evaluate(quantity, units or self.units, spin=spin, **axes)

    def prior(self, format: str = "json", *, omega: ArrayLike | dict[str, float] | None = None, **options: Any) -> Any:
        """A Prior for a reconstruction code, on the mesh `omega`: a list, or min, max and points, or else a chosen one.

        Options: channel, p or p_over_kF, units="fermi", beta and the others of docs/priors.md. A list of momenta
        gives a list of priors.
        """
        path = f"{self.path(self.id)}/prior"
        bodies = prior_requests(format, omega, options)
        priors = [Prior.from_response(self._connection.request("POST", path, body)) for body in bodies]
        name = listed_momenta(options)
        for body, prior in zip(bodies, priors, strict=True):
            for message in prior.provenance["warnings"]:
                place = f"at {name} = {body[name]:g}, " if name and len(priors) > 1 else ""
                warnings.warn(place + message, PriorWarning, stacklevel=2)
        return priors if name else priors[0]

    def plot(
        self,
        kind: str = "all",
        *,
        quantity: str | None = None,
        units: Units | None = None,
        spin: str = "up",
        p: float = 0.0,
        p_max: float | None = None,
        omega: tuple[float, float] | None = None,
        rf_width: float = 0.0,
        **options: Any,
    ) -> "Figure":
        """A matplotlib figure, with the options of `lwspectra plot`: one of its pictures, or one `quantity`.

        `options` are those of the quantities that are drawn, in `units`: pulse="square", duration=2, axis="z".
        """
        require_installed("drawing", "matplotlib")
        from lwcore.drawing.pictures import draw
        from lwcore.drawing.view import View

        with refusing("plot"):
            return draw(View.of(self.stored, units, spin, omega, p_max, p, rf_width, **options), kind, quantity)

    def stored_metadata(self) -> dict[str, Any]:
        """The zarr store's description of itself and of its arrays."""
        return self.stored.metadata()

    def _progress(self) -> tuple[int, str]:
        progress = self.record["progress"]
        if self.status != "running" or not progress:
            return 0, self.status
        words = f"{progress['stage']}: iteration {progress['iteration']}"
        return 0, words if progress["residual"] is None else f"{words}, residual {progress['residual']:.1e}"
