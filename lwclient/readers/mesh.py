"""A frequency mesh: rising numbers in one column, or along the lines."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from lwclient.readers.cells import Cell, FileFormatError, check_decimal_marks, is_number, plain
from lwclient.readers.header import without_empty_end
from lwclient.readers.lines import FAILED_CELL, SPACES, Line, read_lines

FREQUENCY = re.compile(r"(?:omega|om|w|ω|freq|frequency|energy|re_axis)(?:\s*[(\[/].*)?", re.IGNORECASE)
NO_VALUE = re.compile(rf"[+-]?(?:nan|inf|infinity)\b|\*{{3,}}$|{FAILED_CELL}", re.IGNORECASE)


def read_mesh(data: bytes, column: int | None = None) -> list[float]:
    """The mesh, or a FileFormatError. Of several columns it takes `column` (from 1), or the one headed omega."""
    lines = read_lines(data)
    start = _first_row(lines)
    body = [line for line in lines[start:] if not line.is_comment]
    delimiter = _delimiter(body, lines[:start])
    rows = [
        [Cell(line.number, index + 1, text) for index, text in enumerate(without_empty_end(line.split(delimiter)))]
        for line in body
    ]
    check_decimal_marks([cell for row in rows for cell in row], delimiter)
    column = column or _column_headed_omega(lines[:start], delimiter, len(rows[0]))
    cells = _one_column(rows, column) if column else _only_sequence(rows)
    mesh = [cell.number() for cell in cells]
    for cell, (before, value) in zip(cells[1:], pairwise(mesh), strict=True):
        if value <= before:
            raise cell.error(f"the mesh must rise, but the value before this one is {before:g}")
    if len(mesh) < 2:
        raise cells[0].error("a mesh needs at least two points")
    return mesh


def _first_row(lines: Sequence[Line]) -> int:
    """Where the titles end. A mistyped first value must be refused, not skipped as a title."""
    below_header = False
    for index, line in enumerate(lines):
        names = [name for mark in ";\t," for name in line.split(mark)]
        is_header = any(map(FREQUENCY.fullmatch, names))
        if _is_data(line) or (below_header and not line.is_comment and not is_header):
            return index
        below_header |= is_header
    raise FileFormatError("the file holds no numbers")


def _is_data(line: Line) -> bool:
    text = plain(line.text.strip(' \t\xa0,;|"'))
    if line.is_comment or NO_VALUE.match(text):
        return not line.is_comment
    first_cell = re.split(r"[,;\t|]", text)[0]
    return re.match(r"\W*\d", first_cell) is not None and re.search(r"[^\W\d]{3}", first_cell) is None


def _delimiter(body: Sequence[Line], above: Sequence[Line]) -> str:
    text = "\n".join(line.text.strip() for line in body)
    for delimiter in ";\t|":
        if any(delimiter in line.text for line in body):
            return delimiter
    names = without_empty_end(above[-1].split(",")) if above else []
    two_names = len(names) == 2 and any(map(FREQUENCY.fullmatch, names))
    unquoted = re.sub(r'"[^"]*"', "0", text)
    decimal_commas = all(is_number(word) and "," not in (word[0], word[-1]) for word in unquoted.split())
    return "," if "," in unquoted and (two_names or not decimal_commas) else SPACES


def _column_headed_omega(above: Sequence[Line], delimiter: str, width: int) -> int | None:
    for line in reversed(above):
        without_units = replace(line, text=re.sub(r"\(.*?\)|\[.*?\]", "", line.text))
        for names in (without_empty_end(without_units.split(mark)) for mark in (delimiter, SPACES, ",")):
            found = [index + 1 for index, name in enumerate(names) if FREQUENCY.fullmatch(name)]
            if len(names) == width > 1 and len(found) == 1:
                return found[0]
    return None


def _one_column(rows: Sequence[list[Cell]], column: int) -> list[Cell]:
    for row in rows:
        if not 1 <= column <= len(row):
            raise row[-1].error(f"this row has no column {column}")
    return [row[column - 1] for row in rows]


def _only_sequence(rows: Sequence[list[Cell]]) -> list[Cell]:
    """All cells in reading order. Fortran wraps a long array over several lines of equal length."""
    filled = [[cell for cell in row if cell.text] for row in rows]
    cells = [cell for row in filled for cell in row]
    width = len(filled[0])
    for row in filled:
        if len(row) > width:
            raise row[width].error(f"the first row has only {width} value(s)")
    if width > 1 and len(rows) > 1 and any(a >= b for a, b in pairwise(cell.number() for cell in cells)):
        raise filled[0][1].error("the file has several columns; head the mesh's column 'omega', or give its number")
    return cells
