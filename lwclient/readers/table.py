"""A sweep's table: a header, then one solve request in each row, and beside it the user's own columns."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from lwclient.readers.carried import Carried, unmarked, with_free_names
from lwclient.readers.cells import Cell, FileFormatError, check_decimal_marks, is_meant_as_number, is_number, shown
from lwclient.readers.choice import Choice
from lwclient.readers.header import SAMPLE, Header, as_header, chosen_header, find_header, given_header, names_in
from lwclient.readers.lab_headings import Reading
from lwclient.readers.lines import SPACES, Line, without_empty_end, without_end_comment
from lwclient.readers.names import NAMED_BY, NO_UNIT, TABLE_COLUMNS, columns_of, field_named, spelled_out
from lwclient.readers.request import faulty_request, request_of
from lwclient.readers.source import read_source, too_many_rows
from lwcore.requests.fields import FIELDS

MAX_ROWS = 100_000  # unless the caller has a limit of its own, as the server does
MAX_CELLS = 600_000  # room for the largest table of results
MAX_ROW_LENGTH = 100_000  # characters; a spreadsheet's cell holds a third of that
REMARK = "remark"  # the heading of what stands in the margin
KEEP_GOING = "With --keep-going (keep_going=True) such a point fails alone, and the others are solved."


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
    taken: dict[str, str] = field(default_factory=dict)  # by heading: what the column was taken for, in which unit


def read_sweep_table(data: bytes, columns: str | Sequence[str] | None = None) -> list[TableRow]:
    return read_table(data, columns).rows


def read_table(
    data: bytes,
    columns: str | Sequence[str] | None = None,
    most_rows: int = MAX_ROWS,
    *,
    base: Mapping[str, Any] | None = None,
    carry: Sequence[str] = (),
    keep_going: bool = False,
) -> Table:
    """The table, or a FileFormatError.

    `columns` names the columns of a file without a header, or chooses among those of a header. `base` is the request
    that will fill in what the rows leave out. `carry` holds headings of the user's own. With `keep_going`, a row
    with a faulty cell becomes a request that the server will refuse.
    """
    given = {name: it for name, it in (base or {}).items() if it is not None}
    choice = Choice(given, carried={*map(spelled_out, [carry] if isinstance(carry, str) else carry)})
    source = read_source(data, most_rows, MAX_CELLS)
    if long := next((line for line in source.lines if len(line.whole) > MAX_ROW_LENGTH), None):
        raise FileFormatError(f"line {long.number} passes the limit of {MAX_ROW_LENGTH} characters")
    header, body = _header_and_body(source.lines, columns, choice)
    if absent := set(choice.carried).difference(map(spelled_out, header.headings)):
        raise FileFormatError(f"there is no column {shown(min(absent))} to carry")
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
    requests = _requests(cells, {it.column: it.factor for it in header.readings.values()}, given, keep_going)
    rows = [TableRow(line, request, row) for (line, _), request, row in zip(found, requests, cells, strict=True)]
    carried = with_free_names(_own_columns(header, [texts for _, texts in found]))
    if source.is_code_page_guessed and not all("".join([name, *texts]).isascii() for name, texts in carried.items()):
        notes.append("the file is not in UTF-8, so your own columns were read as Windows-1252; check their text")
    taken = {header.headings[i]: _in_words(it) for i, it in header.readings.items() if it.column != NAMED_BY}
    return Table(rows, carried, notes, taken)


def columns_taken(taken: Mapping[str, str]) -> str:
    return "columns: " + "; ".join(f"{shown(heading)} is {meaning}" for heading, meaning in taken.items())


def _in_words(reading: Reading) -> str:
    """The name of a field in lab units holds its unit."""
    return reading.column + f", converted from {reading.unit}" * (reading.factor != 1)


def _requests(
    rows: list[dict[str, Cell]], factors: Mapping[str, float], given: Mapping[str, Any], keep_going: bool
) -> list[dict[str, Any]]:
    requests, faults = [], []
    for row in rows:
        try:
            requests.append(request_of(row, factors, given))
        except FileFormatError as fault:
            faults.append(fault)
            requests.append(faulty_request(row, factors))
    if len(faults) == len(rows):
        raise faults[0]
    if faults and not keep_going:
        raise FileFormatError(f"{faults[0]}. {KEEP_GOING}")
    return requests


def _header_and_body(
    lines: list[Line], columns: str | Sequence[str] | None, choice: Choice
) -> tuple[Header, list[Line]]:
    if columns is None:
        header = find_header(lines, choice)
    elif chosen := chosen_header(names := names_in(columns, choice), lines, choice):
        header = chosen
    else:
        return given_header(names, lines, choice)
    line = header.line
    if line.text != line.whole and not line.is_comment and header.delimiter != SPACES and not header.units_line:
        header = replace(header, headings=without_empty_end(_texts(line, header, header.delimiter)))
    header.check()
    if not any(name != NAMED_BY for name in header.fields if name):
        raise FileFormatError(f"line {line.number}: the header names no gas")
    below = lines[next(index for index, it in enumerate(lines) if it is line) + 1 :]
    repeated = {it.text for it in (line, header.units_line) if it}
    return header, [it for it in below if it.text not in repeated]


def _without_padding(header: Header, sample: Sequence[Line]) -> Header:
    """Several tabs in a row may line the columns up, and not stand for empty ones."""
    names = [heading for heading in header.headings if heading]
    is_padded = header.delimiter == "\t" and header.headings[0] != "" and "" in header.headings
    if is_padded and all(line.cells is None and len(line.split(SPACES)) == len(names) for line in sample):
        return replace(header, delimiter=SPACES, headings=names)
    return header


def _rows(body: Sequence[Line], header: Header, delimiter: str, notes: list[str]) -> Iterator[tuple[int, list[str]]]:
    """The line and the cells of each row: no comments, no line of units, and no header where files were joined."""
    skipped, margins, width = [], [], len(header.fields)
    sample = (line.split(delimiter) for line in body[:SAMPLE] if not line.is_comment)
    ends_in_number = any(len(it) >= width and is_number(it[width - 1]) and not any(it[width:]) for it in sample)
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
            if (any(texts) and not any(texts[:width])) or _is_prose(texts, delimiter):
                margins.append(line.number)
            elif header.has_number(texts) or not (_is_same_header(line, header) or holds_units(texts)):
                yield line.number, _full_row(line, texts, header, delimiter, ends_in_number)
    if margins:
        notes.append(f"{len(margins)} line(s) with only a remark were left out, the first in line {margins[0]}")
    if skipped:
        notes.append(f"{len(skipped)} row(s) behind a comment mark were left out, the first in line {skipped[0]}")


def _is_prose(texts: list[str], delimiter: str) -> bool:
    """A few words on a line of their own, with no number and no name of a field."""
    filled = [text for text in texts if text]
    if delimiter != SPACES and len(filled) != 1:
        return False
    words = re.findall(r"[^\s=:]+", " ".join(filled))
    return len(words) > 1 and not any(is_meant_as_number(it) or field_named(it, lab=True) for it in words)


def _fits_as_labelled_row(line: Line, header: Header, delimiter: str) -> bool:
    """Where the first column is the user's own, #3 may be a label in it, or a row that was commented out."""
    if header.fields[0] or not header.headings[0]:
        return False
    texts = line.split_whole(delimiter)
    return header.fits(texts) and header.has_number(texts)


def _is_same_header(line: Line, header: Header) -> bool:
    """False if it is no header. Raises for another one."""
    other = as_header(line, header.choice)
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


def _is_remark(line: Line, texts: list[str], header: Header, delimiter: str, ends_in_number: bool) -> bool:
    """Whether what stands past the header's end is a remark, and not a cell that a split number or text pushed out."""
    width = len(header.fields)
    last, first = texts[width - 1], texts[width]
    may_be_split = line.cells is None and delimiter in (",", SPACES)
    has_points = delimiter == "," and any("." in texts[i] for i in header.numeric)
    if first and is_meant_as_number(first):
        return False
    if not may_be_split:
        return True
    if not first:
        return has_points or not any(map(is_number, texts[width:]))
    if header.fields[-1] or (is_number(last) and ends_in_number):
        return True
    return has_points and not (is_number(last) and None in header.fields[: header.known[-1]])


def _full_row(line: Line, texts: list[str], header: Header, delimiter: str, ends_in_number: bool) -> list[str]:
    """A cell for each heading, and then the remark in the margin."""
    width = len(header.fields)
    ends_in_own = header.fields[-1] is None
    if any(texts[width:]) and ends_in_own and delimiter == SPACES and not is_number(texts[width - 1]):
        texts = [*texts[: width - 1], " ".join(texts[width - 1 :])]
    if any(texts[width:]) and not _is_remark(line, texts, header, delimiter, ends_in_number):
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
    return [*(texts + [""] * width)[:width], (" " if delimiter == SPACES else ", ").join(filter(None, texts[width:]))]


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
    if any(remarks := [row[-1] for row in rows]):
        yield REMARK, remarks
