"""A sweep's table: a header, then one solve request in each row, and beside it the user's own columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from lwclient.readers.carried import Carried, unmarked, with_free_names
from lwclient.readers.cells import Cell, FileFormatError, check_decimal_marks, is_number, shown
from lwclient.readers.header import SAMPLE, Header, as_header, find_header, given_header
from lwclient.readers.lines import SPACES, Line, without_empty_end, without_end_comment
from lwclient.readers.names import NAMED_BY, NO_UNIT, TABLE_COLUMNS, columns_of, field_named
from lwclient.readers.request import request_of
from lwclient.readers.source import read_source, too_many_rows
from lwcore.requests.fields import FIELDS

MAX_ROWS = 100_000  # unless the caller has a limit of its own, as the server does
MAX_CELLS = 600_000  # room for the largest table of results
MAX_ROW_LENGTH = 100_000  # characters; a spreadsheet's cell holds a third of that


@dataclass(frozen=True)
class TableRow:
    """A solve request and where it stands in the file."""

    line: int
    request: dict[str, Any]
    cells: dict[str, Cell] = field(default_factory=dict, compare=False, repr=False)

    def locate(self, *path: str | int) -> str:
        """Line, column and value of the request's field at this path, such as ("grid", "d_p"); else the whole row."""
        names = [*map(str, path), "_".join(map(str, path))]
        names += [columns_of(FIELDS[name])[-1 if 1 in path else 0] for name in names if name in FIELDS]
        filled = (f"column {cell.column} {shown(cell.text)}" for cell in self.cells.values() if cell.text)
        whole_row = ", ".join([f"line {self.line}", *filled])
        return next((str(self.cells[name]) for name in names if name in self.cells), whole_row)


@dataclass(frozen=True)
class Table:
    rows: list[TableRow]
    carried: Carried
    notes: list[str]  # what the user should know of how the file was read


def read_sweep_table(data: bytes, columns: str | Sequence[str] | None = None) -> list[TableRow]:
    return read_table(data, columns).rows


def read_table(data: bytes, columns: str | Sequence[str] | None = None, most_rows: int = MAX_ROWS) -> Table:
    """The table, or a FileFormatError. `columns` names the columns of a file without a header."""
    source = read_source(data, most_rows, MAX_CELLS)
    if long := next((line for line in source.lines if len(line.whole) > MAX_ROW_LENGTH), None):
        raise FileFormatError(f"line {long.number} passes the limit of {MAX_ROW_LENGTH} characters")
    header, body = _header_and_body(source.lines, columns)
    filled = [line for line in body if not line.is_comment]
    if len(filled) > most_rows:
        raise too_many_rows(most_rows)
    if len(filled) * len(header.headings) > MAX_CELLS:
        raise FileFormatError(f"the table passes the limit of {MAX_CELLS} cells; remove columns of your own")
    header = _without_padding(header, filled[:SAMPLE])
    delimiter = header.delimiter_of(filled)
    notes = list(source.notes)
    found = list(_rows(body, header, delimiter, notes))
    if not found:
        raise FileFormatError(f"line {header.line.number}: there are no rows below the header")

    known = [(index, str(header.fields[index]), header.headings[index]) for index in header.known]
    cells = [{name: Cell(line, i + 1, texts[i], heading) for i, name, heading in known} for line, texts in found]
    check_decimal_marks([cell for row in cells for cell in row.values()], delimiter)
    rows = [TableRow(line, request_of(row), row) for (line, _), row in zip(found, cells, strict=True)]
    carried = with_free_names(_own_columns(header, [texts for _, texts in found]))
    if source.is_code_page_guessed and not all("".join([name, *texts]).isascii() for name, texts in carried.items()):
        notes.append("the file is not in UTF-8, so your own columns were read as Windows-1252; check their text")
    return Table(rows, carried, notes)


def _header_and_body(lines: list[Line], columns: str | Sequence[str] | None) -> tuple[Header, list[Line]]:
    if columns is not None:
        return given_header(columns, lines)
    header = find_header(lines)
    if header.line.text != header.line.whole and not header.line.is_comment and header.delimiter != SPACES:
        header = Header(header.line, header.delimiter, without_empty_end(_texts(header.line, header, header.delimiter)))
    header.check()
    if not any(name != NAMED_BY for name in header.fields if name):
        raise FileFormatError(f"line {header.line.number}: the header names no gas")
    below = lines[next(index for index, line in enumerate(lines) if line is header.line) + 1 :]
    return header, [line for line in below if line.text != header.line.text]


def _without_padding(header: Header, sample: Sequence[Line]) -> Header:
    """Several tabs in a row may line the columns up, and not stand for empty ones."""
    names = [heading for heading in header.headings if heading]
    is_padded = header.delimiter == "\t" and header.headings[0] != "" and "" in header.headings
    if is_padded and all(line.cells is None and len(line.split(SPACES)) == len(names) for line in sample):
        return Header(header.line, SPACES, names)
    return header


def _rows(body: Sequence[Line], header: Header, delimiter: str, notes: list[str]) -> Iterator[tuple[int, list[str]]]:
    """The line and the cells of each row: no comments, no line of units, and no header where files were joined."""
    skipped = []
    for line in body:
        if line.is_comment and not _fits_as_labelled_row(line, header, delimiter):
            if field_named(re.split(r"[\s,;|]", line.text, maxsplit=1)[0]):
                _is_same_header(line, header)
        elif line.is_comment and re.match(r"\s*+[#!%/]++\s", line.whole):
            skipped.append(line.number)
        elif line.is_comment and line.cells is None and not line.whole.lstrip().startswith('"'):
            reason = "this may be a row or a comment; put the cell in double quotes, or a space behind the comment mark"
            raise Cell(line.number, 1, line.split_whole(delimiter)[0], header.headings[0]).error(reason)
        else:
            texts = _texts(line, header, delimiter)
            if header.has_number(texts) or not (_is_same_header(line, header) or holds_units(texts)):
                yield line.number, _full_row(line, texts, header, delimiter)
    if skipped:
        notes.append(f"{len(skipped)} row(s) behind a comment mark were left out, the first in line {skipped[0]}")


def _fits_as_labelled_row(line: Line, header: Header, delimiter: str) -> bool:
    """Where the first column is the user's own, #3 may be a label in it, or a row that was commented out."""
    if header.fields[0] or not header.headings[0]:
        return False
    texts = line.split_whole(delimiter)
    return header.fits(texts) and header.has_number(texts)


def _is_same_header(line: Line, header: Header) -> bool:
    """False if it is no header. Raises for another one."""
    other = as_header(line)
    if other.known and other.fields == header.fields:
        return True
    if other.known_share == 1 and (not line.is_comment or len(other.known) >= len(header.known)):
        cell = Cell(line.number, 1, line.text)
        raise cell.error(f"this header differs from the one in line {header.line.number}; keep one table in a file")
    return False


def holds_units(texts: list[str]) -> bool:
    return all(not text.strip("-") or NO_UNIT.fullmatch(text) for text in texts)


def _texts(line: Line, header: Header, delimiter: str) -> list[str]:
    """A # or ! starts a comment, except in one of the user's own columns."""
    if line.text == line.whole or line.cells is not None:
        return line.split_whole(delimiter)
    texts, width = line.split_whole(delimiter), len(header.fields)
    for index, text in enumerate(texts):
        if index < width and not header.fields[index]:
            continue
        if delimiter in (SPACES, "\t") and text.startswith(("#", "!")) and index >= width:
            return texts[:index]
        if (kept := without_end_comment(text)) != text:
            return [*texts[:index], kept]
    return texts


def _full_row(line: Line, texts: list[str], header: Header, delimiter: str) -> list[str]:
    width = len(header.fields)
    ends_in_own = header.fields[-1] is None
    if any(texts[width:]) and ends_in_own and delimiter == SPACES and not is_number(texts[width - 1]):
        texts = [*texts[: width - 1], " ".join(texts[width - 1 :])]
    if any(texts[width:]):
        hint = "; put text that holds a comma in double quotes" * ends_in_own
        hint += "; with decimal commas, separate the columns by semicolons"
        extra = next(index for index in range(width, len(texts)) if texts[index])
        reason = f"the header ends at column {width}{hint * (delimiter == ',' and line.cells is None)}"
        raise Cell(line.number, extra + 1, texts[extra]).error(reason)
    if len(texts) <= header.known[-1] and not line.is_padded:
        missing = Cell(line.number, len(texts) + 1, "", header.headings[len(texts)])
        raise missing.error(f"the row {shown(line.text)} has {len(texts)} of the header's {width} columns")
    if line.cells is None and "\n" in line.whole:
        _check_quotes(line, header, delimiter)
    return (texts + [""] * width)[:width]


def _check_quotes(line: Line, header: Header, delimiter: str) -> None:
    """Two stray quotes, such as ditto marks, would swallow the rows between them."""
    for offset, text in enumerate(line.whole.split("\n")[1:], start=1):
        cells = text.replace('"', "").split(delimiter)
        if len(cells) == len(header.fields) > 1 and header.fits(cells) and header.has_number(cells):
            reason = f"this row lies inside a quote that line {line.number} opens; close or remove that quote"
            raise Cell(line.number + offset, 1, text).error(reason)


def _own_columns(header: Header, rows: list[list[str]]) -> Iterator[tuple[str, list[str]]]:
    """In a table of results, the old results make way for the new."""
    is_of_results = header.is_of_results
    for index, (heading, name) in enumerate(zip(header.headings, header.fields, strict=True)):
        if name or (is_of_results and heading in TABLE_COLUMNS):
            continue
        texts = [unmarked(row[index]) if is_of_results else row[index] for row in rows]
        if heading:
            yield unmarked(heading) if is_of_results else heading, texts
        elif any(texts):
            yield f"column_{index + 1}" if index else "index", texts
