"""A file of numbers in columns, below any titles and headings, as meshes and matrices are saved."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from lwclient.readers.cells import Cell, FileFormatError, is_meant_as_number, is_number
from lwclient.readers.header import joined_words
from lwclient.readers.lines import SPACES, Line, without_empty_end
from lwclient.readers.source import preamble, read_source
from lwclient.readers.units import is_axis, unit_of_heading, unit_of_title

MAX_POINTS = 200_000  # as many as a prior or an evaluation takes
MAX_CELLS = 2_000_000
MOST_HEADINGS = 1_000
SAMPLE = 2_000  # rows, from which the delimiter is told

Rows = Sequence[tuple[int, list[str]]]  # the number of each line, and its cells


@dataclass(frozen=True)
class Columns:
    above: list[Line]
    rows: Rows
    headings: list[str]  # none, unless there are several columns and a line names each
    delimiter: str

    @classmethod
    def read(cls, data: bytes) -> "Columns":
        lines = read_source(data, MAX_POINTS, MAX_CELLS).lines
        start = first_row(lines)
        above, body = lines[:start], [line for line in lines[start:] if not line.is_comment]
        delimiter = _delimiter(body[:SAMPLE], above)
        rows = split_rows(body, delimiter)
        width = max(len(without_empty_end(texts)) for _, texts in rows)
        return cls(above, rows, _headings(above, delimiter, width), delimiter)


def first_row(lines: list[Line]) -> int:
    """Where the titles end. A mistyped first value must be refused, not skipped as a title."""
    below_header = False
    for index, line in enumerate(preamble(lines)):
        first_cell = re.split(r"[,;\t|]", line.text.strip(' \t\xa0,;|"'), maxsplit=1)[0]
        if not line.is_comment and is_meant_as_number(first_cell):
            return index
        is_header = any(is_axis(name) for mark in ";\t," for name in line.split(mark)[:MOST_HEADINGS])
        if below_header and not line.is_comment and not is_header and not unit_of_heading(_as_unit(line.text)):
            return index
        below_header |= is_header
    raise FileFormatError("the file holds no numbers")


def _as_unit(text: str) -> str:
    """A line of units below the headings, as in Origin's files, in the form of a heading."""
    return f"x [{text.strip(' ([])')}]"


def _delimiter(body: Sequence[Line], above: Sequence[Line]) -> str:
    if body[0].cells is not None:
        return "\t"
    for delimiter in ";\t|":
        if any(delimiter in line.text for line in body):
            return delimiter
    names = without_empty_end(above[-1].split(",")) if above else []
    is_title = len(names) > 2 and any(re.search(r" \d", name) for name in names)
    has_columns = len(names) > 1 and any(map(is_axis, names)) and not is_title
    unquoted = re.sub(r'"[^"]*+"', "0", "\n".join(line.text for line in body))
    if "," not in unquoted:
        return SPACES
    words = unquoted.split(maxsplit=SAMPLE)[:SAMPLE]
    return (
        "," if has_columns or not all(is_number(word) and "," not in (word[0], word[-1]) for word in words) else SPACES
    )


def split_rows(body: Sequence[Line], delimiter: str) -> Rows:
    if len(body) > MAX_POINTS:
        raise too_many_points()
    rows, count = [], 0
    for line in body:
        rows.append((line.number, texts := line.split(delimiter)))
        if (count := count + len(texts)) > MAX_CELLS:
            raise FileFormatError(f"the file passes the limit of {MAX_CELLS} cells")
    return [row for row in rows if any(row[1])] or rows


def too_many_points() -> FileFormatError:
    return FileFormatError(f"the mesh passes the limit of {MAX_POINTS} points")


def _headings(above: Sequence[Line], delimiter: str, width: int) -> list[str]:
    """Of a file with several columns: the nearest line that names each, and a frequency if any line does."""
    readings = []
    for line in reversed(above):
        for mark in dict.fromkeys((delimiter, SPACES, ",")):
            names = without_empty_end(line.split(mark))[:MOST_HEADINGS]
            names = joined_words(names) if mark == SPACES and line.cells is None else names
            ends_empty = mark == delimiter != SPACES and len(names) > width  # the last columns may hold nothing
            if len(names) > 1 and (len(names) == width or ends_empty):
                readings.append(names)
    return next((names for names in readings if any(map(is_axis, names))), readings[0] if readings else [])


def one_column(rows: Rows, column: int, headings: list[str]) -> list[Cell]:
    for line, texts in rows:
        if not 1 <= column <= len(texts):
            raise Cell(line, len(texts), "".join(texts[-1:])).error(f"this row has no column {column}")
    heading = "".join(headings[column - 1 : column])
    return [Cell(line, column, texts[column - 1], heading) for line, texts in rows]


def named_unit(above: Sequence[Line], headings: list[str], column: int | None) -> str | None:
    """The column's own heading counts first. The headings of other columns say nothing of it."""
    if column and headings and column <= len(headings):
        others = [line for line in above if headings[column - 1] not in line.text or "unit" in line.text.lower()]
        found = [unit_of_heading(headings[column - 1]), *(unit_of_title(line.text) for line in reversed(others))]
    else:
        texts = [line.text.strip(' \t,;|"') for line in reversed(above)]
        found = [unit_of_heading(text) or unit_of_heading(_as_unit(text)) or unit_of_title(text) for text in texts]
    return next(filter(None, found), None)
