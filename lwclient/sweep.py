"""Many solves, submitted and read as one."""

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Self

from numpy.typing import ArrayLike

from lwclient.errors import AccuracyWarning
from lwclient.job import ENDED, Job
from lwclient.solve import Solve
from lwclient.vocabulary import vocabulary_of
from lwcore.declared.scale import Units
from lwcore.model.errors import TheoryWarning

if TYPE_CHECKING:
    import xarray


class Sweep(Job):
    """A failed point does not raise here: it stands in the table with its error, and as NaN in the dataset."""

    route = "/v1/sweeps"

    def __len__(self) -> int:
        return len(self.record["solves"])

    def __getitem__(self, index: int) -> Solve:
        """The solve of one point, in the order given."""
        record = self._connection.json("GET", Solve.path(self.record["solves"][index]))
        return Solve(self._connection, record, self._shows_progress)

    @property
    def carried(self) -> list[str]:
        """The headings of the user's own columns, which the table holds as text."""
        return self.record.get("carried", [])

    def wait(self, timeout: float | None = None) -> Self:
        """Wait until every point has ended, and warn of results that miss the asked accuracy or the theory's range."""
        self._wait_for_end(timeout, total=len(self))
        rows = self.table()
        missed = [row["id"] for row in rows if row["certificate_met"] is False]
        if missed:
            message = f"{len(missed)} of {len(self)} points miss the asked accuracy, the first of them {missed[0]}"
            warnings.warn(message, AccuracyWarning, stacklevel=2)
        if warned := [row for row in rows if row.get("theory_warning")]:
            first = f"the first of them {warned[0]['id']}: {warned[0]['theory_warning']}"
            warnings.warn(f"{len(warned)} of {len(self)} points carry a warning, {first}", TheoryWarning, stacklevel=2)
        return self

    def table(self) -> list[dict[str, Any]]:
        """The main numbers of each point, in the order given; `pandas.DataFrame` takes it as it is."""
        whole = {"all_columns": True} if "carried" in self.record else {}  # a server of the first release has neither
        return self._connection.json("GET", f"{self.path(self.id)}/table", format="json", **whole)["rows"]

    def csv(self) -> str:
        """The table as CSV."""
        return self._connection.request("GET", f"{self.path(self.id)}/table", format="csv").text

    def dataset(
        self,
        units: Units = "thermal",
        *,
        arrays: Sequence[str] | None = None,
        p: ArrayLike | None = None,
        omega: ArrayLike | None = None,
    ) -> "xarray.Dataset":
        """The table and the spectra of all points, along the dimension `point`.

        `arrays` chooses among the stored arrays; with `()` only the table is fetched. All points share the grid
        `p`, `omega` (in `units`), by default that of the first solved one. The server evaluates the others on it.
        A point without spectra has NaN.
        """
        from lwclient.datasets import table_dataset, with_spectra  # xarray takes a second to load

        table = table_dataset(self.table(), vocabulary_of(self._connection), units).assign_attrs(id=self.id)
        return with_spectra(table, lambda index: self[index].stored, units, arrays, p, omega)

    def _progress(self) -> tuple[int, str]:
        counts = self.record["counts"]
        words = ", ".join(f"{count} {status}" for status, count in counts.items() if count)
        return sum(counts.get(status, 0) for status in ENDED), words
