"""A frequency mesh: rising numbers in one column, or along the lines."""

import re
from collections.abc import Iterable
from itertools import pairwise

from lwclient.readers.cells import Cell, FileFormatError, check_decimal_marks, shown
from lwclient.readers.columns import MAX_POINTS, MOST_HEADINGS, Columns, Rows, named_unit, one_column, too_many_points
from lwclient.readers.header import joined_words
from lwclient.readers.lines import Line
from lwclient.readers.units import is_frequency

SYSTEMS = {"E_F": "fermi", "k_F": "fermi", "T": "thermal", "beta": "thermal"} | dict.fromkeys(
    ("kHz", "us", "1/um"), "lab"
)


class Mesh(list[float]):
    """The numbers, and the unit that the file names for them: E_F, T, t (a hopping), other words, or None."""

    def __init__(self, values: Iterable[float], named_unit: str | None = None) -> None:
        super().__init__(values)
        self.named_unit = named_unit

    def require_units(self, units: str, in_lab: str = "kHz") -> None:
        """Refuses numbers that say they are in other units than these. `in_lab` is the lab's unit of this axis."""
        named = (SYSTEMS | {in_lab: "lab"}).get(self.named_unit or "")
        if self.named_unit and named != units:
            advice = f"give --units {named}" if named else f"convert them to Fermi or thermal units, or to {in_lab}"
            raise FileFormatError(f"the file's numbers are in {shown(self.named_unit)}, not in {units} units; {advice}")


def read_mesh(data: bytes, column: int | None = None) -> Mesh:
    """The mesh, or a FileFormatError. Of several columns it takes `column` (from 1), or the one headed omega."""
    found = Columns.read(data)
    above, rows, headings, delimiter = found.above, found.rows, found.headings, found.delimiter
    column = column or _column_headed_omega(headings)
    if not column and above and len(rows) > 1:
        _check_header_fits(above[-1], rows, delimiter)
    cells = one_column(rows, column, headings) if column else _only_sequence(rows, headings)
    check_decimal_marks(cells, delimiter)
    mesh = [cell.number() for cell in cells]
    for cell, (before, value) in zip(cells[1:], pairwise(mesh), strict=True):
        if value <= before:
            raise cell.error(f"the mesh must rise, but the value before this one is {before:g}")
    if len(mesh) < 2:
        raise cells[0].error("a mesh needs at least two points")
    return Mesh(mesh, named_unit(above, headings, column))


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


def _only_sequence(rows: Rows, headings: list[str]) -> list[Cell]:
    """All cells in reading order. Fortran wraps a long array over several lines of equal length."""
    if sum(len(texts) - texts.count("") for _, texts in rows) > MAX_POINTS:
        raise too_many_points() if len(rows) == 1 else _several_columns(rows, headings)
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
