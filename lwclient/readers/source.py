"""Any file as lines. One that is too long is refused before the rest of it is looked at."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice

from lwclient.readers import workbook
from lwclient.readers.cells import FileFormatError
from lwclient.readers.decoding import decode
from lwclient.readers.lines import Line, text_lines
from lwclient.readers.lists import list_lines, list_start

SPARE_LINES = 10_000  # for titles, comments and repeated headers
MAX_PREAMBLE = 200_000  # characters above the first row, each line of which is tried as a header
CONTENT_LINE = re.compile(r"[^\s,;|].*+")
LIST_ROW = re.compile(r"[}\];\n][}\];,\s]*+")


@dataclass(frozen=True)
class Source:
    lines: list[Line]
    notes: list[str]  # what the user should know of how the file was read
    is_code_page_guessed: bool = False


def read_source(data: bytes, most_rows: int, most_cells: int) -> Source:
    found: Iterator[Line]
    notes: list[str] = []
    is_guessed = False
    if data.startswith(workbook.SIGNATURE):
        rows, notes = workbook.workbook_lines(data, most_rows, most_cells)
        found = iter(rows)
    else:
        text, is_guessed = decode(data)
        start = list_start(text)
        if '"' not in text and _has_more(CONTENT_LINE if start is None else LIST_ROW, text, most_rows + SPARE_LINES):
            raise too_many_rows(most_rows)
        found = chain(text_lines(text[:start]), () if start is None else list_lines(text, start, most_cells))
    lines = []
    for line in found:
        lines.append(line)
        if len(lines) > most_rows + SPARE_LINES:
            raise too_many_rows(most_rows)
    if not lines:
        raise FileFormatError("the file is empty")
    return Source(lines, notes, is_guessed)


def _has_more(pattern: re.Pattern[str], text: str, count: int) -> bool:
    """Much quicker than making the lines, but blind to quotes."""
    return next(islice(pattern.finditer(text), count, None), None) is not None


def too_many_rows(most_rows: int) -> FileFormatError:
    return FileFormatError(f"the file has more rows than the limit of {most_rows}; split it")


def preamble(lines: list[Line]) -> Iterator[Line]:
    """The lines, for as long as one may still look for the header among them."""
    length = 0
    for line in lines:
        if length > MAX_PREAMBLE:
            raise FileFormatError(f"line {line.number}: no row of numbers comes in the first {MAX_PREAMBLE} characters")
        yield line
        length += len(line.whole)
