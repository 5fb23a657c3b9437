"""A sweep's results as one flat table, which is also a table of points that names the same solves."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from lwclient.readers.carried import marked_as_text
from lwclient.readers.names import NAMED_BY, TABLE_COLUMNS, columns_of
from lwcore.fields import FIELDS, form_of
from lwcore.results import as_row
from worker.records import Request, Solve

COLUMNS = TABLE_COLUMNS


def rows_of(solves: Sequence[Solve], carried: Mapping[str, list[str]]) -> list[dict[str, Any]]:
    """A carried heading that a later release has come to use itself makes way, as it would have when submitted."""
    own = {f"your_{name}" if name in COLUMNS else name: texts for name, texts in carried.items()}
    return [_row(solve) | {name: texts[n] for name, texts in own.items()} for n, solve in enumerate(solves)]


def _row(solve: Solve) -> dict[str, Any]:
    """What was asked for stands as it was asked, and not as the search found it, to its tolerance."""
    record = {"id": solve.id, "status": solve.status, "solver_version": solve.solver_version}
    row = as_row({**(solve.result or {}), **record}, solve.error) | _asked(solve.request)
    return {column: row.get(column) for column in COLUMNS}


def _asked(request: Request) -> dict[str, Any]:
    given = {name: it.default for name, it in FIELDS.items() if it.default is not None and not it.spelled_out}
    given |= request | request.get("grid", {})
    asked: dict[str, Any] = {NAMED_BY: form_of(request)}
    for name in given.keys() & FIELDS.keys():
        values = given[name] if isinstance(given[name], list) else [given[name]] * 2
        asked.update(zip(columns_of(FIELDS[name]), values, strict=False))
    return asked


def as_csv(rows: Sequence[dict[str, Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cells, [rows[0], *(row.values() for row in rows)]))
    return text.getvalue()


def _cells(values: Iterable[Any]) -> list[Any]:
    return [marked_as_text(value) if isinstance(value, str) else value for value in values]
