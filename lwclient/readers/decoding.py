"""From a file's bytes to text whose lines end in a line feed."""

import codecs
import re

from lwclient.readers.cells import FileFormatError

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
BYTE_ORDER_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
BINARY_FILES = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook; save it as xlsx or CSV",
    b"\x93NUMPY": "a binary numpy array; write it with numpy.savetxt",
    b"MATLAB 5.0 MAT": "a MAT file; write it with writematrix",
    b"MATLAB 7.3 MAT": "a MAT file; write it with writematrix",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
}
# Byte-order marks inside joined files, zero-width and direction marks, and the end-of-file mark of DOS.
INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a]+")
# What is not UTF-8 is taken for Windows-1252, byte by byte, since a file may have been edited in both.
STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}
RETURNS_AND_FEED = re.compile(r"(?<!\r)\r++\n")  # tried once for each run of returns, however long that is


def decode(data: bytes) -> tuple[str, bool]:
    """The text, and whether its code page had to be guessed. All code pages agree on digits and on the names."""
    for signature, kind in BINARY_FILES.items():
        if data.startswith(signature):
            raise FileFormatError(f"the file is not text but {kind}")
    encoding, is_guessed = _encoding(data), False
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise FileFormatError(f"the file begins as {encoding} but is damaged at byte {error.start}") from None
        text, is_guessed = data.decode(errors="surrogateescape").translate(STRAY_BYTES), True
    text = text.rstrip("\0")
    if "\0" in text:
        raise FileFormatError("the file is not text; save it as CSV")
    return RETURNS_AND_FEED.sub("\n", INVISIBLE.sub("", text)).replace("\r", "\n"), is_guessed


def _encoding(data: bytes) -> str:
    for marks, encoding in BYTE_ORDER_MARKS:
        if data.startswith(marks):
            return encoding
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if abs(even - odd) > len(data) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"
