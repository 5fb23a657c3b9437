"""Measured or simulated points: a frequency or a time, a value, and its error bar."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from lwclient.readers.cells import Cell, FileFormatError, check_decimal_marks, is_meant_as_number, shown
from lwclient.readers.columns import Columns, named_unit, one_column
from lwclient.readers.lines import without_empty_end
from lwclient.readers.names import spelled_out
from lwclient.readers.table import holds_units
from lwclient.readers.units import is_axis, is_time, unit_of_detuning

MOST_POINTS = 5_000
ERROR = re.compile(r"err|uncert|unc\b|sigma|σ|std|stdev|s\.?e\.?m\b|^s\.?[de]\.?$|±|\+/?-|^(?:d|δ|delta[ _]?)[yig]\b")  # noqa: RUF001
VARIANCE = re.compile(r"\bvar(?:iance)?\b|weight|\brel|%|percent")  # none of these is an error bar
ROW_NUMBER = re.compile(r"|i|index|idx|no\.?|#|row|slice|unnamed: 0")
LONGEST_HEADING = 200
CHOOSE = "give the numbers of the three columns, as in --columns 1,2,4"


@dataclass(frozen=True)
class Data:
    """`errors` are standard deviations. `axis` and `unit` are what the file says of `x`, if anything."""

    x: Sequence[float]
    values: Sequence[float]
    errors: Sequence[float]
    axis: Literal["frequency", "time"] | None = None
    unit: str | None = None
    label: str = ""  # of the values


def read_data(data: bytes, columns: Sequence[int] | None = None) -> Data:
    """The points, in any order, or a FileFormatError. `columns` counts from 1: x, the value, and the error."""
    found = Columns.read(data)
    if len(found.rows) > MOST_POINTS:
        raise FileFormatError(f"the data pass the limit of {MOST_POINTS} points; bin them")
    if columns is not None and (len(columns) != 3 or len(set(columns)) != 3):
        raise FileFormatError(f"the columns {list(columns)} are not three different ones: x, the value and its error")
    rows = [
        (line, texts)
        for line, texts in found.rows
        if without_empty_end(texts) != found.headings and not holds_units(texts)
    ]
    _check_nothing_was_skipped(found)
    chosen = columns or _chosen(found)
    cells = [one_column(rows, column, found.headings) for column in chosen]
    check_decimal_marks([cell for column in cells for cell in column], found.delimiter)
    x, values, errors = ([cell.number() for cell in column] for column in cells)
    if columns is None:
        _check_widths(rows, found)
    for cell, error in zip(cells[2], errors, strict=True):
        if error <= 0:
            raise cell.error("an error bar must be positive; remove the row, or give it the error of its neighbours")
    heading = cells[0][0].heading
    axis: Literal["frequency", "time"] | None = (
        "time" if is_time(heading) else "frequency" if is_axis(heading) else None
    )
    unit = (
        _below_heading(found, chosen[0])
        or unit_of_detuning(heading)
        or named_unit(found.above, found.headings, chosen[0])
    )
    return Data(x, values, errors, axis, unit or _in_brackets(heading), cells[1][0].heading)


def read_matrix(data: bytes) -> list[list[float]]:
    found = Columns.read(data)
    rows = [[Cell(line, i + 1, text) for i, text in enumerate(without_empty_end(texts))] for line, texts in found.rows]
    check_decimal_marks([cell for row in rows for cell in row], found.delimiter)
    if uneven := next((row for row in rows if len(row) != len(rows)), None):
        raise uneven[-1].error(f"a square matrix of {len(rows)} rows needs as many numbers in each")
    return [[cell.number() for cell in row] for row in rows]


def _chosen(found: Columns) -> list[int]:
    """By their headings where these tell, and otherwise three columns in their order."""
    line, first = found.rows[0]
    names = [spelled_out(name[:LONGEST_HEADING]) for name in found.headings]
    width = len(names) or len(without_empty_end(first))
    left = [i for i in range(width) if any(is_meant_as_number(texts[i]) for _, texts in found.rows if i < len(texts))]
    if names and len(left) > 3 and ROW_NUMBER.fullmatch(names[0]):
        left = [i for i in left if i]
    where = Cell(line, width, "".join(first[width - 1 : width]))
    if len(left) < 3:
        raise where.error("the data need three columns: the frequency or time, the value, and its error bar")
    errors = [i for i in left if names and ERROR.search(names[i])]
    axes = [i for i in left if names and is_axis(found.headings[i]) and i not in errors]
    if len(left) > 3 or len(errors) > 1 or (len(axes) > 1 and axes[0] != left[0]):
        headed = f", headed {shown(', '.join(found.headings))}" if names else ""
        raise where.error(f"the file has {width} columns{headed}; {CHOOSE}")
    x = axes[0] if axes else next(i for i in left if i not in errors)
    error = errors[0] if errors else [i for i in left if i != x][-1]
    if names and VARIANCE.search(names[error]):
        reason = f"{shown(found.headings[error])} is not an absolute standard deviation; convert it, or {CHOOSE}"
        raise FileFormatError(f"column {error + 1}: {reason}")
    return [x + 1, next(i for i in left if i not in (x, error)) + 1, error + 1]


def _check_widths(rows: Sequence[tuple[int, list[str]]], found: Columns) -> None:
    width = len(found.headings) or len(without_empty_end(rows[0][1]))
    for line, texts in rows:
        if any(texts[width:]):
            raise Cell(line, len(texts), texts[-1]).error(f"the other rows have only {width} columns")


def _check_nothing_was_skipped(found: Columns) -> None:
    """Rows that start with a label pass for titles."""
    for line in found.above:
        cells = line.split(found.delimiter)
        is_like_a_row = len(cells) == len(found.rows[0][1]) > 2 and all(map(is_meant_as_number, cells[1:]))
        if is_like_a_row and not line.is_comment:
            raise Cell(line.number, 1, cells[0]).error("this is not a number")


def _below_heading(found: Columns, column: int) -> str | None:
    """A line of units under the headings, as Origin writes it."""
    for upper, lower in zip(found.above, found.above[1:], strict=False):
        names, units = upper.split(found.delimiter), lower.split(found.delimiter)
        if min(len(names), len(units)) >= column and len(names) > 2 and is_axis(names[column - 1]):
            return unit_of_detuning(f"detuning ({units[column - 1].strip('()[]')})")
    return None


def _in_brackets(heading: str) -> str | None:
    """Of a heading that is not known. A unit must not pass unseen."""
    match = re.search(r"[(\[]([^()\[\]]{1,40})[)\]]\s*$", heading[:LONGEST_HEADING])
    return unit_of_detuning(f"detuning ({match[1]})") if match else None
