"""Many solves, submitted and read as one."""

import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Self

from numpy.typing import ArrayLike

from lwclient import tables
from lwclient.columns import column_unit, short_columns
from lwclient.errors import AccuracyWarning, InvalidRequestError
from lwclient.job import ENDED, Job
from lwclient.saving import replacing, save_dataset
from lwclient.solve import Solve
from lwclient.vocabulary import vocabulary_of
from lwcore.declared import report
from lwcore.declared.scale import Scale, Units
from lwcore.model.errors import TheoryWarning

if TYPE_CHECKING:
    import xarray

ROWS_SHOWN = 50  # in a notebook


class Sweep(Job):
    """A failed point does not raise here: it stands in the table with its error, and as NaN in the dataset."""

    route = "/v1/sweeps"
    taken: Mapping[str, str] = MappingProxyType({})  # of a table just submitted: what each column was taken for

    def __len__(self) -> int:
        return len(self.record["solves"])

    def __getitem__(self, index: int) -> Solve:
        """The solve of one point, in the order given."""
        solve_id = self.record["solves"][index]
        if message := self.record.get("refused", {}).get(solve_id):
            raise InvalidRequestError(f"this point was refused: {message}")
        record = self._connection.json("GET", Solve.path(solve_id))
        return Solve(self._connection, record, self._shows_progress)

    def __repr__(self) -> str:
        return f"<Sweep {self.id}: {self._progress()[1]}>"

    def _repr_html_(self) -> str:
        rows = self.table()
        columns = [*self.carried, *(name for name in short_columns(rows) if name != "id")]
        shown = [[row[name] for name in columns] for row in rows[:ROWS_SHOWN]]
        caption = f"Sweep {self.id}: {self._progress()[1]}" + f"; the first {ROWS_SHOWN}" * (len(rows) > ROWS_SHOWN)
        return report.as_html(caption, shown, columns)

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

    def units(self) -> dict[str, str]:
        """Of each column of the table that has one."""
        rows, vocabulary = self.table(), vocabulary_of(self._connection)
        scale, dimensions = Scale("thermal", 1.0, 3), sorted({row.get("dimension") or 3 for row in rows})
        numbers = ((heading, vocabulary.of_column(heading)) for heading in rows[0])
        units = {heading: column_unit(heading, it, scale, dimensions) for heading, it in numbers if it}
        return {heading: unit for heading, unit in units.items() if unit != "1"}

    def save(self, path: str | os.PathLike[str]) -> None:
        """The table, in the format that the name says: .csv, .tsv, .xlsx, .json, .nc, .h5, .zarr or .npz."""
        format = tables.table_format(path := Path(path))
        if format in ("netcdf", "zarr", "npz"):
            return save_dataset(self.dataset(arrays=()), path, format)
        if format in ("xlsx", "json"):
            content = (tables.as_xlsx if format == "xlsx" else tables.as_json)(self.table(), self.units())
        else:
            content = tables.as_tsv(self.csv()) if format == "tsv" else self.csv().encode()
        with replacing(path) as draft:
            draft.write_bytes(content)
        return None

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
