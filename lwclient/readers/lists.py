"""Rows in brackets: Mathematica's {{1, 2}, {3, 4}}, MATLAB's [1 2; 3 4], and Python's lists."""

import re
from collections.abc import Iterator

from lwclient.readers.cells import FileFormatError, shown
from lwclient.readers.lines import Line, unquoted

MAX_DEPTH = 8  # a Table with several iterators nests its rows; all of them are read in order

STRING = r'"(?:[^"\\]++|\\.)*+"'
OPENING = re.compile(r"^[ \t]*+(?:\w++[ \t]*+=[ \t]*+)?(?=[{\[])", re.MULTILINE)
FIRST_ROW = re.compile(rf'[{{\[\s]++(?:{STRING}|[^{{}}\[\]"]++)*+[}}\]]\s*+(?:[,;]\s*+)?(?:[{{}}\[\]]|\Z)', re.DOTALL)
PIECE = re.compile(rf'(?P<open>[{{\[])|(?P<close>[}}\]])|(?:{STRING}|[^{{}}\[\]"]++|")++', re.DOTALL)
CELL = re.compile(rf'(?:{STRING}|[^,"]++|")*+', re.DOTALL)
MATRIX_ROW = re.compile(r"[^;\s][^;\n]*+")


def list_start(text: str) -> int | None:
    """Where the brackets begin, if they hold the file's rows. Titles or a header may stand above."""
    if not text.rstrip(" \t\n,;").endswith(("}", "]")) or not (opening := OPENING.search(text)):
        return None
    return opening.start() if FIRST_ROW.match(text, opening.end()) else None


def list_lines(text: str, start: int, most_cells: int) -> Iterator[Line]:
    """Each innermost list is a row."""
    number, depth, inner = 1 + text.count("\n", 0, start), 0, None
    start = re.compile(r"[^{\[]*+").match(text, start).end()  # type: ignore[union-attr]
    if text.count(",", start) > most_cells or text.count("{", start) + text.count("[", start) > most_cells:
        raise FileFormatError(f"the file passes the limit of {most_cells} cells")
    for piece in PIECE.finditer(text, start):
        if piece["open"]:
            _require_nothing(inner[1] if inner else "", number)
            depth, inner = depth + 1, (number, "")
        elif piece["close"]:
            if inner:
                yield from _rows(*inner, is_matrix=piece[0] == "]")
            depth, inner = depth - 1, None
        elif inner:
            inner = (inner[0], piece[0])
        else:
            _require_nothing(piece[0], number)
        if not 0 <= depth <= MAX_DEPTH:
            break
        number += piece[0].count("\n")
    if depth:
        raise FileFormatError(f"line {number}: the brackets do not match, or nest deeper than {MAX_DEPTH}")


def _require_nothing(text: str, number: int) -> None:
    if stray := text.strip(" \t\n,;"):
        raise FileFormatError(f"line {number}, {shown(stray)}: this stands beside the rows in brackets, not in one")


def _rows(number: int, text: str, is_matrix: bool) -> Iterator[Line]:
    text = text.replace("\\\n", "")  # Mathematica breaks a long number in this way
    if not text.strip(" \t\n,;"):
        raise FileFormatError(f"line {number}: there is nothing in these brackets")
    if not is_matrix or '"' in text or re.search(r",[ \t]*+\n", text):
        yield Line.of_cells(number, _cells(text))
        return
    counted = 0
    for row in MATRIX_ROW.finditer(text):
        number, counted = number + text.count("\n", counted, row.start()), row.start()
        yield Line.of_cells(number, _cells(row[0]) if "," in row[0] else row[0].split())


def _cells(text: str) -> list[str]:
    cells, start = [], 0
    while start <= len(text) and (cell := CELL.match(text, start)):
        cells.append(unquoted(cell[0].strip()).replace('\\"', '"'))
        start = cell.end() + 1
    return cells
