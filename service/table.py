"""A sweep's results as one flat table, which is also a table of points that names the same solves."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from lwclient.readers.carried import marked_as_text
from lwclient.readers.names import NAMED_BY, TABLE_COLUMNS, columns_of
from lwcore.requests.fields import FIELDS, flat, form_of, usual_couplings
from lwcore.requests.results import NUMBERS, as_row
from worker.records import Request, Solve
from worker.sweeps import REFUSED

COLUMNS = TABLE_COLUMNS
# The columns that a table has only if one of its points asks for them, each with the key by which it does.
ASKED_BY = {column: it.asked_by for it in NUMBERS.values() if it.asked_by for column in it.columns}
ASKED_BY |= {name: name for name, it in FIELDS.items() if it.if_asked}
# Clients of the first release take every column but these for numbers, so JSON has other words only on request.
FIRST_WORDS = ("id", "status", "theory", "accuracy", "warm_start", "error_code", "error_message")
WORDS = [name for name, it in NUMBERS.items() if it.type is str] + [
    name for name, it in FIELDS.items() if it.type is str
]
LATER_WORDS = {NAMED_BY, *WORDS} - {*FIRST_WORDS}


def rows_of(solves: Sequence[Solve], carried: Mapping[str, list[str]]) -> list[dict[str, Any]]:
    """A carried heading that a later release has come to use itself makes way, as it would have when submitted."""
    own = {f"your_{name}" if name in COLUMNS else name: texts for name, texts in carried.items()}
    asked = {key for solve in solves for key in (*solve.request, *flat(solve.request))}
    columns = [name for name in COLUMNS if name not in ASKED_BY or ASKED_BY[name] in asked]
    return [_row(solve, columns) | {name: texts[n] for name, texts in own.items()} for n, solve in enumerate(solves)]


def _row(solve: Solve, columns: Sequence[str]) -> dict[str, Any]:
    """What was asked for stands as it was asked, and not as the search found it, to its tolerance."""
    record = {"id": solve.id, "status": solve.status, "solver_version": solve.solver_version}
    row = as_row({**(solve.result or {}), **record}, solve.error) | _asked(
        solve.request, is_valid=(solve.error or {}).get("code") != REFUSED
    )
    return {column: row.get(column) for column in columns}


def _asked(request: Request, is_valid: bool) -> dict[str, Any]:
    given = {name: it.default for name, it in FIELDS.items() if it.default is not None and not it.spelled_out}
    given |= flat(request) | (usual_couplings(request) if is_valid else {})
    asked: dict[str, Any] = {NAMED_BY: form_of(request) if is_valid else None}
    for name in given.keys() & FIELDS.keys():
        if FIELDS[name].most:
            given[name] = " ".join(map(repr, given[name]))
        values = given[name] if isinstance(given[name], list) else [given[name]] * 2
        asked.update(zip(columns_of(FIELDS[name]), values, strict=False))
    return asked


def without_later_words(rows: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    return [{name: value for name, value in row.items() if name not in LATER_WORDS} for row in rows]


def as_csv(rows: Sequence[dict[str, Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cells, [rows[0], *(row.values() for row in rows)]))
    return text.getvalue()


def _cells(values: Iterable[Any]) -> list[Any]:
    return [marked_as_text(value) if isinstance(value, str) else value for value in values]
