"""A sweep's table: a header, then one solve request in each row."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from lwclient.readers.cells import Cell, FileFormatError, check_decimal_marks, is_number, shown
from lwclient.readers.header import GRID_FIELDS, Header, as_header, find_header, without_empty_end
from lwclient.readers.lines import DELIMITERS, SPACES, Line, read_lines

WORDS = {"accuracy": ("draft", "standard", "fine"), "theory": ("luttinger_ward", "t_matrix", "virial")}
# Each way to name a gas, and the columns that may give its coupling.
COUPLINGS = {
    "beta_mu": ("inv_a", "beta_eb"),
    "beta_mu_up": ("inv_a", "beta_eb"),
    "T_over_TF": ("inv_kFa",),
    "T_over_Tc": ("inv_kFa",),
}
ANY_COUPLING = ("inv_a", "beta_eb", "inv_kFa")


@dataclass(frozen=True)
class TableRow:
    """A solve request and where it stands in the file."""

    line: int
    request: dict[str, Any]
    cells: dict[str, Cell] = field(default_factory=dict, compare=False, repr=False)

    def locate(self, *path: str | int) -> str:
        """Line, column and value of the request's field at this path, such as ("grid", "d_p"); else the whole row."""
        names = [str(part) for part in path]
        if "beta_mu" in names:
            names.append("beta_mu_down" if 1 in path else "beta_mu_up")
        filled = (f"column {cell.column} {shown(cell.text)}" for cell in self.cells.values() if cell.text)
        whole_row = ", ".join([f"line {self.line}", *filled])
        return next((str(self.cells[name]) for name in names if name in self.cells), whole_row)


def read_sweep_table(data: bytes) -> list[TableRow]:
    """The rows of the table, or a FileFormatError. Ranges are left to the server."""
    lines = read_lines(data)
    header = find_header(lines)
    header.check()
    body = [line for line in lines if line.number > header.line.number and _is_row(line, header)]
    if not body:
        raise FileFormatError(f"line {header.line.number}: there are no rows below the header")
    header = _without_padding(header, body)
    delimiter = _delimiter(body, header)
    fields = header.fields
    rows = [_cells(line, delimiter, header, fields) for line in body]
    check_decimal_marks([cell for row in rows for cell in row.values()], delimiter)
    return [TableRow(line.number, _request(row), row) for line, row in zip(body, rows, strict=True)]


def _is_row(line: Line, header: Header) -> bool:
    """False for comments, and for the header repeated where files were joined."""
    if not re.match(r"""[\s,;|"']*(?:[^\W\d]|1/)""", line.text):
        return not line.is_comment
    other = as_header(line)
    if other.known_share < 1:
        return not line.is_comment
    if other.fields != header.fields and (not line.is_comment or len(other.fields) >= len(header.fields)):
        cell = Cell(line.number, 1, line.text)
        raise cell.error(f"this header differs from the one in line {header.line.number}; keep one table in a file")
    return False


def _without_padding(header: Header, body: Sequence[Line]) -> Header:
    """Several tabs in a row may line the columns up, and not stand for empty ones."""
    names = [heading for heading in header.headings if heading]
    is_padded = header.delimiter == "\t" and header.headings[0] != "" and "" in header.headings
    if is_padded and all(len(line.split(SPACES)) == len(names) for line in body):
        return Header(header.line, SPACES, names)
    return header


def _delimiter(body: Sequence[Line], header: Header) -> str:
    """The header's own, unless another fits more rows: numpy.savetxt and Fortran write the two separately."""
    width = len(header.headings)

    def rows_that_fit(delimiter: str) -> int:
        rows = (line.split(delimiter) for line in body)
        return sum(
            len(row) >= width and not any(row[width:]) and all(is_number(x) or not re.search(r"\d", x) for x in row)
            for row in rows
        )

    if rows_that_fit(header.delimiter) == len(body) and width > 1:
        return header.delimiter
    if width == 1:
        return max((SPACES, *DELIMITERS), key=rows_that_fit)
    # Under a header with semicolons or tabs, "1,5" is one number.
    has_decimal_commas = header.delimiter in ";\t" and not header.line.is_comment
    others = [delimiter for delimiter in DELIMITERS if not (delimiter == "," and has_decimal_commas)]
    return max((header.delimiter, *others), key=rows_that_fit)


def _cells(line: Line, delimiter: str, header: Header, fields: Sequence[str | None]) -> dict[str, Cell]:
    texts = line.split(delimiter)
    width = len(fields)
    if len(without_empty_end(texts)) > width:
        hint = "; with decimal commas, separate the columns by semicolons" if delimiter == "," else ""
        extra = next(index for index in range(width, len(texts)) if texts[index])
        raise Cell(line.number, extra + 1, texts[extra]).error(f"the header ends at column {width}{hint}")
    if len(texts) < width:
        missing = Cell(line.number, len(texts) + 1, "", header.headings[len(texts)])
        raise missing.error(f"the row {shown(line.text)} has {len(texts)} of the header's {width} columns")
    cells = {}
    for index, name in enumerate(fields):
        cell = Cell(line.number, index + 1, texts[index], header.headings[index])
        if name:
            cells[name] = cell
        elif cell.text:
            raise cell.error("this column has no name; name it or remove it (pandas: index=False)")
    return cells


def _request(cells: dict[str, Cell]) -> dict[str, Any]:
    request: dict[str, Any] = {name: _value(name, cell) for name, cell in cells.items() if cell.text}
    _check_gas(cells)
    if "beta_mu_up" in request:
        request["beta_mu"] = [request.pop("beta_mu_up"), request.pop("beta_mu_down")]
    if grid := {name: request.pop(name) for name in GRID_FIELDS if name in request}:
        request["grid"] = grid
    return request


def _value(name: str, cell: Cell) -> str | float:
    if name in WORDS:
        word = re.sub(r"[\s\-\u2013]+", "_", cell.text.strip("'").lower())
        if word not in WORDS[name]:
            raise cell.error(f"{name} must be one of {', '.join(WORDS[name])}")
        return word
    number = cell.number()
    if name != "max_iterations":
        return number
    if not number.is_integer() or cell.may_be_thousands:
        raise cell.error("max_iterations must be a whole number, written without separators")
    return int(number)


def _check_gas(cells: dict[str, Cell]) -> None:
    """A row names its gas in exactly one way. An empty coupling is a gap in the table, not unitarity."""
    filled = {name: cell for name, cell in cells.items() if cell.text}
    for one, other in (("beta_mu_up", "beta_mu_down"), ("beta_mu_down", "beta_mu_up")):
        if one in filled and other not in filled:
            raise filled[one].error(f"{other} is needed too")
    forms = [name for name in COUPLINGS if name in filled]
    if not forms:
        cell = next((cells[name] for name in COUPLINGS if name in cells), next(iter(cells.values())))
        raise cell.error("the row names no gas; it needs beta_mu, T_over_TF or T_over_Tc")
    form = forms[0]
    couplings = [name for name in COUPLINGS[form] if name in cells]
    allowed = [form, *[name for name in couplings if name in filled][:1]]
    if form.startswith("T_"):
        allowed.append("polarization")
    for name in (*COUPLINGS, *ANY_COUPLING, "polarization"):
        if name in filled and name not in allowed:
            raise filled[name].error(f"{name} does not go with {' and '.join(allowed[:2])}; name the gas in one way")
    if couplings and not any(name in filled for name in couplings):
        raise cells[couplings[0]].error("a number is needed here; write 0 for unitarity")
