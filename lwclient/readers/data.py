"""Measured or simulated points from a file of any kind: a table, raw bins, ALF's output, or named arrays."""

from collections.abc import Sequence
from dataclasses import replace

from lwclient.readers import headings, workbook
from lwclient.readers.cells import Cell, FileFormatError, check_decimal_marks
from lwclient.readers.columns import Columns
from lwclient.readers.decoding import decode
from lwclient.readers.layout import Layout
from lwclient.readers.lines import without_empty_end
from lwclient.readers.points import Data
from lwclient.readers.tabular import from_columns
from lwclient.readers.units import unit_of_title

__all__ = ["Data", "read_data", "read_matrix"]


def read_data(
    data: bytes, columns: Sequence[int | str] | None = None, array: str | None = None, green: bool = False
) -> Data:
    """The points, in any order, or a FileFormatError.

    `columns` holds x, the value and perhaps its error, by name or by number from 1. `array` names one of an HDF5 or
    npz file. With `green` the data are known to be a Green's function, so rows without headings may be its bins.
    """
    from lwclient.readers import alf, arrays, bins  # these load numpy

    if _is_archive(data):
        return arrays.from_archive(data, array, columns, green)
    if array is not None:
        raise FileFormatError("only an HDF5 or npz file has named arrays; choose the columns of a table with --columns")
    if not data.startswith(workbook.SIGNATURE) and (found := alf.from_text(decode(data)[0])):
        if columns is not None and [str(it) for it in columns] != ["1", "2", "3"]:
            raise FileFormatError("this is a file of ALF, whose columns are known; leave --columns out")
        return found
    layout = Layout.read(data)
    has_axis = sum(bool(headings.axis_of(it)) for it in layout.headings) in (1, 2)
    if green and columns is None and not has_axis and (found := bins.from_layout(layout)):
        return found
    found = from_columns(layout.columns, columns, green, layout.delimiter)
    return replace(found, unit=found.unit or _unit_in_titles(layout), notes=(*found.notes, *layout.notes))


def _is_archive(data: bytes) -> bool:
    is_npz = data.startswith(workbook.SIGNATURE) and data[30 : 30 + int.from_bytes(data[26:28], "little")].endswith(
        b".npy"
    )
    return is_npz or data.startswith((b"\x89HDF", b"\x93NUMPY"))


def _unit_in_titles(layout: Layout) -> str | None:
    """The headings of other columns say nothing of the axis. Nor does a title that gives E_F or the Rabi frequency."""
    titles = [it.text for it in reversed(layout.above) if not (layout.headings and layout.headings[-1] in it.text)]
    for title in titles[:50]:
        names_axis = headings.has(title, headings.FREQUENCIES | headings.POSITIONS | {"unit", "units"})
        is_setting = headings.has(title, headings.SETTINGS | {"fermi"}) or any(
            it.isdigit() for it in headings.words(title)
        )
        if names_axis and not is_setting and (unit := headings.unit_of(title)) in headings.UNITS.values():
            return unit
        if unit := unit_of_title(title):
            return unit
    return None


def read_matrix(data: bytes) -> list[list[float]]:
    """A square one: row by row, as one long column, as lines of row, column and entry, or as an npy file."""
    if _is_archive(data):
        from lwclient.readers.arrays import only_matrix

        return only_matrix(data)
    found = Columns.read(data)
    rows = [[Cell(line, i + 1, text) for i, text in enumerate(without_empty_end(texts))] for line, texts in found.rows]
    check_decimal_marks([cell for row in rows for cell in row], found.delimiter)
    size = round(len(rows) ** 0.5)
    if size**2 == len(rows) > 3 and {len(row) for row in rows} in ({1}, {3}):
        entries = [row[-1].number() for row in sorted(rows, key=lambda row: [it.number() for it in row[:-1]])]
        return [entries[start : start + size] for start in range(0, len(entries), size)]
    if uneven := next((row for row in rows if len(row) != len(rows)), None):
        raise uneven[-1].error(f"a square matrix of {len(rows)} rows needs as many numbers in each")
    return [[cell.number() for cell in row] for row in rows]
