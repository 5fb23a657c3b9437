"""The user's own columns, which travel through a sweep as text."""

import re
from collections.abc import Iterable

from lwclient.readers.cells import FileFormatError, shown
from lwclient.readers.names import TABLE_COLUMNS, field_named

MAX_COLUMNS = 500
MAX_CELLS = 250_000
MAX_HEADING = 200  # characters; a table in JSON repeats it in every row
FORMULA = re.compile(r"'*+\s*+[=+\-@]|'*+[\t\r]")
PLAIN_NUMBER = re.compile(r"[+-]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?")

Carried = dict[str, list[str]]  # for each heading, a text for each point


def with_free_names(columns: Iterable[tuple[str, list[str]]]) -> Carried:
    """A heading that the table of results uses itself, such as id or contact, becomes your_id or your_contact."""
    carried: Carried = {}
    cells = 0
    for heading, texts in columns:
        cells += len(texts)
        if len(carried) >= MAX_COLUMNS or cells > MAX_CELLS:
            raise FileFormatError(f"the limit is {MAX_COLUMNS} columns of your own, with {MAX_CELLS} cells in all")
        if not 0 < len(heading) <= MAX_HEADING:
            raise FileFormatError(f"a heading has from 1 to {MAX_HEADING} characters, unlike {shown(heading)}")
        name = first = f"your_{heading}" if heading in TABLE_COLUMNS or field_named(heading) else heading
        count = 1
        while name in carried:
            count += 1
            name = f"{first}_{count}"
        carried[name] = texts
    return carried


def marked_as_text(text: str) -> str:
    """With an apostrophe in front, if a spreadsheet would take it for a formula."""
    return f"'{text}" if FORMULA.match(text) and not PLAIN_NUMBER.fullmatch(text) else text


def unmarked(text: str) -> str:
    """The inverse of `marked_as_text`."""
    return text[1:] if text.startswith("'") and FORMULA.match(text) else text
