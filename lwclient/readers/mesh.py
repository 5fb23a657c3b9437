"""A frequency mesh: rising numbers in one column, or along the lines."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from lwclient.readers.cells import Cell, FileFormatError, check_decimal_marks, is_meant_as_number, is_number, shown
from lwclient.readers.header import joined_words
from lwclient.readers.lines import SPACES, Line, without_empty_end
from lwclient.readers.source import preamble, read_source
from lwclient.readers.units import is_frequency, unit_of_heading, unit_of_title

MAX_POINTS = 200_000  # as many as a prior or an evaluation takes
MAX_CELLS = 2_000_000
MOST_HEADINGS = 1_000
SYSTEMS = {"E_F": "fermi", "k_F": "fermi", "T": "thermal", "beta": "thermal"}
SAMPLE = 2_000  # rows, from which the delimiter is told


class Mesh(list[float]):
    """The numbers, and the unit that the file names for them: E_F, T, t (a hopping), other words, or None."""

    def __init__(self, values: Iterable[float], named_unit: str | None = None) -> None:
        super().__init__(values)
        self.named_unit = named_unit

    def require_units(self, units: str) -> None:
        """Refuses numbers that say they are in other units than `fermi` or `thermal`."""
        named = SYSTEMS.get(self.named_unit or "")
        if self.named_unit and named != units:
            advice = f"give --units {named}" if named else "convert them to Fermi or thermal units"
            raise FileFormatError(f"the file's numbers are in {shown(self.named_unit)}, not in {units} units; {advice}")


def read_mesh(data: bytes, column: int | None = None) -> Mesh:
    """The mesh, or a FileFormatError. Of several columns it takes `column` (from 1), or the one headed omega."""
    lines = read_source(data, MAX_POINTS, MAX_CELLS).lines
    start = _first_row(lines)
    above, body = lines[:start], [line for line in lines[start:] if not line.is_comment]
    delimiter = _delimiter(body[:SAMPLE], above)
    rows = _rows(body, delimiter)
    headings = _headings(above, delimiter, max(len(without_empty_end(texts)) for _, texts in rows))
    column = column or _column_headed_omega(headings)
    if not column and above and len(rows) > 1:
        _check_header_fits(above[-1], rows, delimiter)
    cells = _one_column(rows, column, headings) if column else _only_sequence(rows, headings)
    check_decimal_marks(cells, delimiter)
    mesh = [cell.number() for cell in cells]
    for cell, (before, value) in zip(cells[1:], pairwise(mesh), strict=True):
        if value <= before:
            raise cell.error(f"the mesh must rise, but the value before this one is {before:g}")
    if len(mesh) < 2:
        raise cells[0].error("a mesh needs at least two points")
    return Mesh(mesh, _named_unit(above, headings, column))


Rows = Sequence[tuple[int, list[str]]]


def _first_row(lines: list[Line]) -> int:
    """Where the titles end. A mistyped first value must be refused, not skipped as a title."""
    below_header = False
    for index, line in enumerate(preamble(lines)):
        first_cell = re.split(r"[,;\t|]", line.text.strip(' \t\xa0,;|"'), maxsplit=1)[0]
        if not line.is_comment and is_meant_as_number(first_cell):
            return index
        is_header = any(is_frequency(name) for mark in ";\t," for name in line.split(mark)[:MOST_HEADINGS])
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
    has_columns = len(names) > 1 and any(map(is_frequency, names)) and not is_title
    unquoted = re.sub(r'"[^"]*+"', "0", "\n".join(line.text for line in body))
    if "," not in unquoted:
        return SPACES
    words = unquoted.split(maxsplit=SAMPLE)[:SAMPLE]
    return (
        "," if has_columns or not all(is_number(word) and "," not in (word[0], word[-1]) for word in words) else SPACES
    )


def _rows(body: Sequence[Line], delimiter: str) -> Rows:
    if len(body) > MAX_POINTS:
        raise _too_many_points()
    rows, count = [], 0
    for line in body:
        rows.append((line.number, texts := line.split(delimiter)))
        if (count := count + len(texts)) > MAX_CELLS:
            raise FileFormatError(f"the file passes the limit of {MAX_CELLS} cells")
    return [row for row in rows if any(row[1])] or rows


def _too_many_points() -> FileFormatError:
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
    return next((names for names in readings if any(map(is_frequency, names))), readings[0] if readings else [])


def _column_headed_omega(headings: list[str]) -> int | None:
    found = [index + 1 for index, name in enumerate(headings) if is_frequency(name)]
    plainly = [column for column in found if re.search("omega|ω", headings[column - 1], re.IGNORECASE)]
    if len(found := plainly or found) > 1:
        names = " and ".join(shown(headings[column - 1]) for column in found[:2])
        raise FileFormatError(
            f"columns {found[0]} and {found[1]}, {names}, both hold frequencies; give the number of one"
        )
    return found[0] if found else None


def _check_header_fits(line: Line, rows: Rows, delimiter: str) -> None:
    """Between spaces, nothing shows which column is the empty one."""
    names, width = joined_words(line.split(delimiter)[:MOST_HEADINGS]), len(rows[0][1])
    if len(names) != width > 1 and any(map(is_frequency, names)) and not _rises_along_the_lines(rows[:2]):
        reason = f"this names {len(names)} columns, but the first row has {width}; give the number of the mesh's column"
        raise Cell(line.number, 1, line.text).error(reason)


def _rises_along_the_lines(rows: Rows) -> bool:
    cells = (Cell(line, index + 1, text) for line, texts in rows for index, text in enumerate(texts) if text)
    return all(a < b for a, b in pairwise(cell.number() for cell in cells))


def _one_column(rows: Rows, column: int, headings: list[str]) -> list[Cell]:
    for line, texts in rows:
        if not 1 <= column <= len(texts):
            raise Cell(line, len(texts), "".join(texts[-1:])).error(f"this row has no column {column}")
    heading = "".join(headings[column - 1 : column])
    return [Cell(line, column, texts[column - 1], heading) for line, texts in rows]


def _only_sequence(rows: Rows, headings: list[str]) -> list[Cell]:
    """All cells in reading order. Fortran wraps a long array over several lines of equal length."""
    if sum(len(texts) - texts.count("") for _, texts in rows) > MAX_POINTS:
        raise _too_many_points() if len(rows) == 1 else _several_columns(rows, headings)
    filled = [[Cell(line, index + 1, text) for index, text in enumerate(texts) if text] for line, texts in rows]
    cells = [cell for row in filled for cell in row]
    if not cells:
        raise FileFormatError("the file holds no numbers")
    width = len(filled[0])
    for row in filled:
        if len(row) > width:
            raise row[width].error(f"the first row has only {width} value(s)")
    if width > 1 and len(rows) > 1 and not _rises_along_the_lines(rows):
        raise _several_columns(rows, headings)
    return cells


def _several_columns(rows: Rows, headings: list[str]) -> FileFormatError:
    line, texts = rows[0]
    headed = f", headed {shown(', '.join(headings))}" if headings else ""
    reason = f"the file has several columns{headed}; head the mesh's column 'omega', or give its number"
    return Cell(line, 2, "".join(texts[1:2])).error(reason)


def _named_unit(above: Sequence[Line], headings: list[str], column: int | None) -> str | None:
    """The column's own heading counts first. The headings of other columns say nothing of it."""
    if column and headings and column <= len(headings):
        others = [line for line in above if headings[column - 1] not in line.text or "unit" in line.text.lower()]
        found = [unit_of_heading(headings[column - 1]), *(unit_of_title(line.text) for line in reversed(others))]
    else:
        texts = [line.text.strip(' \t,;|"') for line in reversed(above)]
        found = [unit_of_heading(text) or unit_of_heading(_as_unit(text)) or unit_of_title(text) for text in texts]
    return next(filter(None, found), None)
