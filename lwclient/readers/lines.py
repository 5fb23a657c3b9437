"""From a file's bytes to its lines, and from a line to its cells."""

import codecs
import csv
import re
from dataclasses import dataclass

from lwclient.readers.cells import FileFormatError

SPACES = " "  # as a delimiter: any run of white space
DELIMITERS = (";", "\t", ",", "|", SPACES)

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
BYTE_ORDER_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
BINARY_FILES = {
    b"PK\x03\x04": "a spreadsheet or an archive (xlsx, ods, npz); save it as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook; save it as CSV",
    b"\x93NUMPY": "a binary numpy array; write it with numpy.savetxt",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
}
# Byte-order marks inside joined files, zero-width and direction marks, and the end-of-file mark of DOS.
INVISIBLE = str.maketrans(dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060\x1a"))
# A spreadsheet's #N/A or #DIV/0! is a cell that went wrong, not the start of a comment.
FAILED_CELL = r"#N/A|#NV\b|#[A-Z][A-Z/0]+[!?]|(?<!#)#{3,}[,;\t]+[-+0-9]"
COMMENT_LINE = re.compile(rf'\s*(?P<quote>"?)(?!{FAILED_CELL})(?:[#!%]+|//)')
END_COMMENT = re.compile(rf"(?<![,;\s])\s+(?!{FAILED_CELL})[#!](?!##).*")
DECLARED_DELIMITER = re.compile(r'"?sep=."?', re.IGNORECASE)


@dataclass(frozen=True)
class Line:
    """A line that holds something. For a comment, `text` is what follows the comment mark."""

    number: int
    text: str
    is_comment: bool

    def split(self, delimiter: str) -> list[str]:
        text = " ".join(self.text.split()) if delimiter == SPACES else self.text
        try:
            cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
        except csv.Error as error:
            raise FileFormatError(f"line {self.number} cannot be split into cells: {error}") from None
        return [cell.strip() for cell in cells]


def read_lines(data: bytes) -> list[Line]:
    """Every line that is more than white space and delimiters, numbered as an editor would."""
    lines = []
    for number, text in enumerate(re.split(r"\r*\n|\r", decode(data).translate(INVISIBLE)), start=1):
        if comment := COMMENT_LINE.match(text):
            text = comment["quote"] + text[comment.end() :].lstrip(" ")
        else:
            text = END_COMMENT.sub("", text)
        if re.search(r'[^\s,;|"]', text) and not DECLARED_DELIMITER.fullmatch(text.strip()):
            lines.append(Line(number, text, is_comment=comment is not None))
    if not lines:
        raise FileFormatError("the file is empty")
    return lines


def decode(data: bytes) -> str:
    for signature, kind in BINARY_FILES.items():
        if data.startswith(signature):
            raise FileFormatError(f"the file is not text but {kind}")
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise FileFormatError(f"the file begins as {encoding} but is damaged at byte {error.start}") from None
        # All code pages agree on digits and names; a wrong guess can only end in a refusal.
        text = data.decode("cp1252", errors="replace")
    if "\0" in text.rstrip("\0"):
        raise FileFormatError("the file is not text; save it as CSV")
    return text.rstrip("\0")


def _encoding(data: bytes) -> str:
    for marks, encoding in BYTE_ORDER_MARKS:
        if data.startswith(marks):
            return encoding
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if abs(even - odd) > len(data) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"
