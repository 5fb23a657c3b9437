"""The rows of an xlsx workbook. It is a zip archive of XML, which is measured before it is parsed."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import repeat
from typing import Any

from lwclient.readers.cells import FileFormatError, shown
from lwclient.readers.lines import Line, without_empty_end

SIGNATURE = b"PK\x03\x04"
MAX_UNPACKED = 48 * 2**20
MAX_PARTS = 2_000
MAX_DATA_TAGS = 2_000_000  # of the sheets and their texts; a cell takes four
MAX_OTHER_TAGS = 100_000  # of styles and the like, each of which costs ten times as much
MAX_CHARACTERS = 8_000_000  # many cells can share one long text
LAST_ROW = 2**20  # of any spreadsheet
PADDING = 4  # rows or cells that are only formatted, for each that may hold something
DATA_PART = re.compile(r"xl/(worksheets/[^/]*|sharedStrings)\.xml")
FORMULA_WITHOUT_VALUE = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
ADVICE = "save the one sheet as CSV, or in a workbook of its own"


def workbook_lines(data: bytes, most_rows: int, most_cells: int) -> tuple[list[Line], list[str]]:
    """The sheet that was open when the file was saved, or else the first that holds something, and notes."""
    try:
        lacks_values = _measure(data, most_rows, most_cells)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions that openpyxl does not know
            book, formulas = _open(data, values=True), _open(data, values=False) if lacks_values else None
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            for sheet in sorted(sheets, key=lambda sheet: sheet is not book.active):
                if rows := list(_rows(sheet, formulas and formulas[sheet.title], most_cells)):
                    notes = [f"of {len(sheets)} sheets, only {shown(sheet.title)} was read"] * (len(sheets) > 1)
                    return _lines(rows), notes
    except FileFormatError:
        raise
    except Exception as error:  # zipfile, zlib, the XML parser and openpyxl each fail in several ways of their own
        raise FileFormatError(
            f"the file is a damaged workbook, or another archive such as ods or npz ({shown(str(error))}); "
            "save it as xlsx or CSV"
        ) from None
    return [], []


def _measure(data: bytes, most_rows: int, most_cells: int) -> bool:
    """Refuses a workbook that is too large. True if it may hold a formula that was never calculated."""
    if data.count(b"PK\x01\x02") > MAX_PARTS:
        raise FileFormatError(f"the workbook passes the limit of {MAX_PARTS} parts; {ADVICE}")
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if sum(part.file_size for part in parts) > MAX_UNPACKED:
            raise FileFormatError(f"the workbook unpacks to more than the limit of {MAX_UNPACKED >> 20} MiB; {ADVICE}")
        if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
            raise ValueError("packed in another way")
        rows, cells, data_tags, other_tags, lacks_values = 0, 0, 0, 0, False
        for part in parts:
            with archive.open(part) as file:
                content = file.read(part.file_size + 1)  # so that a wrong size in the archive cannot unpack more
            if DATA_PART.fullmatch(part.filename):
                rows, data_tags = (
                    rows + content.count(b"</row>") + content.count(b"</x:row>"),
                    data_tags + content.count(b"<"),
                )
                cells += content.count(b"<c")
                lacks_values |= FORMULA_WITHOUT_VALUE.search(content) is not None
            elif not part.filename.startswith("xl/media/") or content.lstrip().startswith(b"<"):
                other_tags += content.count(b"<") * (part.filename != "xl/calcChain.xml")
    if rows > PADDING * most_rows:
        raise FileFormatError(f"the workbook has {rows} rows, but the limit is {most_rows}")
    if cells > most_cells or data_tags > MAX_DATA_TAGS or other_tags > MAX_OTHER_TAGS:
        raise FileFormatError(f"the workbook passes the limit on cells and formats; {ADVICE}")
    return lacks_values


def _open(data: bytes, values: bool) -> Any:
    from openpyxl import load_workbook  # takes longer to load than most commands to run

    return load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)


def _rows(sheet: Any, formulas: Any, most_cells: int) -> Iterator[tuple[int, list[str]]]:
    cells = characters = 0
    sources = _cells(formulas) if formulas else repeat(())
    for number, (row, source) in enumerate(zip(_cells(sheet), sources, strict=False), start=1):
        if not row:
            continue
        texts = [_text(cell.value) for cell in row]
        for index, cell in enumerate(source):
            if cell.data_type == "f" and row[index].value is None and row[index].data_type == "n":
                texts[index] = cell.value if isinstance(cell.value, str) else "="
        cells, characters = cells + len(texts), characters + sum(map(len, texts))
        if cells > PADDING * most_cells or characters > MAX_CHARACTERS:
            raise FileFormatError(f"row {number}: the sheet passes the limit on cells and text; {ADVICE}")
        if any(texts):
            yield number, without_empty_end(texts)


def _cells(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs state a wrong size, which would cut rows off
    return sheet.iter_rows(max_row=LAST_ROW)


def _text(value: Any) -> str:
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return "" if value is None else str(value).strip()


def _lines(rows: list[tuple[int, list[str]]]) -> list[Line]:
    if all(len(cells) == 1 for _, cells in rows):  # one column, or lines of text that were pasted into one
        return [Line.of(number, cells[0]) for number, cells in rows]
    return [Line.of_cells(number, cells, is_padded=True) for number, cells in rows]
