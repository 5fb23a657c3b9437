"""The way in: submit solves and sweeps, and find earlier ones."""

import itertools
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any, Self, overload

from lwclient import places
from lwclient.connection import Connection, LocalConnection
from lwclient.errors import InvalidRequestError
from lwclient.points import Points, SweepBody
from lwclient.progress import is_interactive, progress_report
from lwclient.readers.table import KEEP_GOING, columns_taken
from lwclient.solve import Solve
from lwclient.sweep import Sweep
from lwcore.model.install import require_installed
from lwcore.requests.fields import with_finite_coupling

if TYPE_CHECKING:
    from lwclient.fitting.fit import Source
    from lwclient.fitting.result import Fit, Fits

PAGE = 1000  # the server's longest page of a listing


class Client:
    """A connection to one server; or, from `Client.local`, the same on this machine.

    `url` and `api_key` default to LWSPECTRA_URL and LWSPECTRA_API_KEY. Progress is shown in a terminal or a notebook,
    unless `progress` says otherwise. A dropped connection or a restarting server is retried for `retry_seconds`.
    """

    def __init__(
        self,
        url: str | None = None,
        api_key: str | None = None,
        *,
        progress: bool | None = None,
        retry_seconds: float = 60.0,
    ) -> None:
        url = places.named_server(url) or places.DEFAULT_URL
        self._connection = Connection(url.strip(), api_key or os.environ.get("LWSPECTRA_API_KEY"), retry_seconds)
        self._progress = is_interactive() if progress is None else progress

    @classmethod
    def local(cls, folder: str | os.PathLike[str] | None = None, *, progress: bool | None = None) -> Self:
        """The same client with no server. It solves in processes of its own, and keeps the results in a folder.

        That defaults to LWSPECTRA_CACHE, or else to the user's cache folder. What is unfinished when the client is
        closed goes on when somebody asks or waits for it again.
        """
        client = cls.__new__(cls)
        client._connection = LocalConnection(places.local_folder(folder))
        client._progress = is_interactive() if progress is None else progress
        return client

    def __repr__(self) -> str:
        folder = self._connection.folder
        return f"Client.local({str(folder)!r})" if folder else f"Client({self._connection.url!r})"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._connection.close()

    def solve(self, *, timeout: float | None = None, **request: Any) -> Solve:
        """Submit a request, such as beta_mu=2.5, inv_a=0, accuracy="fine", and wait for its result."""
        return self.submit(**request).wait(timeout)

    def submit(self, **request: Any) -> Solve:
        """Submit a request, and return at once."""
        record = self._connection.json("POST", Solve.route, with_finite_coupling(request))
        return Solve(self._connection, record, self._progress)

    def get(self, solve_id: str) -> Solve:
        return Solve(self._connection, self._connection.json("GET", Solve.path(solve_id)), self._progress)

    def solves(self, *, limit: int | None = None, **filters: Any) -> Iterator[Solve]:
        """The server's solves. Filters: status, theory, accuracy, owner, solver_version, and T_over_TF_max=0.3 etc."""
        cursor, count = None, 0
        while limit is None or count < limit:
            size = PAGE if limit is None else min(PAGE, limit - count)
            page = self._connection.json("GET", Solve.route, limit=size, cursor=cursor, **filters)
            yield from (Solve(self._connection, record, self._progress) for record in page["items"])
            cursor, count = page["next"], count + len(page["items"])
            if cursor is None:
                return

    def sweep(
        self,
        points: "Points | None" = None,
        *,
        vary: Mapping[str, Any] | None = None,
        timeout: float | None = None,
        **base: Any,
    ) -> Sweep:
        """Submit a sweep as `submit_sweep` does, and wait until all its points have ended."""
        return self.submit_sweep(points, vary=vary, **base).wait(timeout)

    def submit_sweep(
        self,
        points: "Points | None" = None,
        *,
        vary: Mapping[str, Any] | None = None,
        columns: str | Sequence[str] | None = None,
        carry: Sequence[str] = (),
        keep_going: bool = False,
        part: tuple[int, int] | None = None,
        **base: Any,
    ) -> Sweep:
        """Submit many requests, and return at once. `base` fills in what the points leave out.

        `points` is a list of requests, or a table as a DataFrame, a file's path or its bytes. Or else `vary`, such as
        {"beta_mu": [0, 1, 2]}, gives every combination of its lists. `columns` names those of a table without a header,
        or chooses among a header's; `carry` holds headings of your own. With `keep_going` an invalid point fails alone.
        `part=(I, N)` takes only the Ith of N shares of the points, counting from 1.
        """
        body = SweepBody.of(points, vary, columns, base, carry, keep_going)
        body = body.share(*part) if part else body
        try:
            record = self._connection.json(
                "POST", Sweep.route, body.json | ({"keep_going": True} if keep_going else {})
            )
        except InvalidRequestError as error:
            raise _located(error, body) from None
        submitted = Sweep(self._connection, record, self._progress)
        submitted.taken = body.taken
        return submitted

    @overload
    def fit(self, data: "Source", **options: Any) -> "Fit": ...
    @overload
    def fit(self, data: "list[Source] | tuple[Source, ...]", **options: Any) -> "Fit | Fits": ...
    def fit(self, data: Any, **options: Any) -> "Fit | Fits":
        """Find the gas that describes the data in a file or a DataFrame, or each of a list. See docs/fitting.md."""
        require_installed("fit", "scipy")
        from lwclient.fitting.fit import fit  # scipy takes a while to load

        with progress_report(None) if self._progress else nullcontext() as report:
            count = itertools.count(1)

            def submit(**request: Any) -> Solve:
                if report:
                    report(0, f"fitting: gas {next(count)}")
                return Solve(self._connection, self._connection.json("POST", Solve.route, request), progress=False)

            return fit(submit, data, **options)

    def get_sweep(self, sweep_id: str) -> Sweep:
        return Sweep(self._connection, self._connection.json("GET", Sweep.path(sweep_id)), self._progress)


def _located(error: InvalidRequestError, body: SweepBody) -> InvalidRequestError:
    """The server's complaint about points.3.inv_a, in terms of the table's line and column."""
    complaints, rows = [], body.rows
    for wrong in error.details.get("fields", []) if rows else []:
        path = [int(part) if part.isdigit() else part for part in wrong["field"].split(".")]
        if len(path) < 2 or not isinstance(path[1], int):
            return error
        complaints.append(f"{rows[path[1]].locate(*path[2:])}: {wrong['message']}")
    if not complaints:
        return error
    advice = [KEEP_GOING] * (KEEP_GOING in str(error))
    return InvalidRequestError("\n".join([*complaints, columns_taken(body.taken), *advice]), error.code, error.details)
