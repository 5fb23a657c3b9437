"""A sweep's table as a file of the format that its name says."""

import csv
import io
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from lwclient.errors import InvalidRequestError
from lwclient.saving import SUFFIXES

FORMATS = {suffix: format for format, suffixes in SUFFIXES.items() for suffix in suffixes} | {
    ".xlsx": "xlsx",
    ".tsv": "tsv",
    ".json": "json",
}
# Names that promise something else than text. Any other, such as .txt, .dat or none, gets CSV.
FOREIGN = (
    *(".xls", ".xlsm", ".xlsb", ".ods", ".numbers", ".mat", ".npy", ".hdf", ".h4", ".cdf", ".jld2", ".fits", ".root"),
    *(".parquet", ".feather", ".arrow", ".pkl", ".pickle", ".rds", ".sqlite", ".db", ".mx", ".opj", ".opju", ".pxp"),
    *(".gz", ".bz2", ".xz", ".zst", ".zip", ".tar", ".png", ".jpg", ".pdf", ".svg", ".html", ".xml", ".yaml", ".tex"),
)


def table_format(path: Path) -> str:
    if (suffix := path.suffix.lower()) in FOREIGN:
        raise InvalidRequestError(f"a table cannot be written as {suffix}; end its name in one of {', '.join(FORMATS)}")
    return FORMATS.get(suffix, "csv")


def as_tsv(table: str) -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(csv.reader(io.StringIO(table, newline="")))
    return text.getvalue().encode()


def as_json(rows: Sequence[Mapping[str, Any]], units: Mapping[str, str]) -> bytes:
    return json.dumps({"columns": list(rows[0]), "units": units, "rows": rows}, indent=1).encode()


def as_xlsx(rows: Sequence[Mapping[str, Any]], units: Mapping[str, str]) -> bytes:
    """Text stays text, whatever it begins with. A heading's unit is its comment."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.comments import Comment

    book = Workbook()
    sheet = book.active
    for line, values in enumerate([rows[0], *(row.values() for row in rows)], start=1):
        for column, value in enumerate(values, start=1):
            if isinstance(value, str):
                sheet.cell(line, column, ILLEGAL_CHARACTERS_RE.sub("\N{REPLACEMENT CHARACTER}", value)).data_type = "s"
            else:
                sheet.cell(line, column, value)
    for heading in (cell for cell in sheet[1] if cell.value in units):
        heading.comment = Comment(f"in {units[heading.value]}", "lwspectra")
    book.save(content := io.BytesIO())
    return content.getvalue()
