"""From text to its lines, and from a line to its cells. Each pattern here passes over a character only once."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass

from lwclient.readers.cells import FAILED_CELL, FileFormatError

SPACES = " "  # as a delimiter: any run of white space
DELIMITERS = (";", "\t", ",", "|", SPACES)

CONTENT = re.compile(r'[^\s,;|"]')
QUOTED = r'"(?:[^"]++|"")*+"'
# Up to the end of a line, but through the line breaks inside a cell in quotes.
REST_OF_ROW = re.compile(rf"(?:(?<![^\n,;\t|]) *+{QUOTED}(?= *+(?:[\n,;\t|]|\Z))|[^\n,;\t|]++|[,;\t|]++)*+")
WORD = re.compile(rf"{QUOTED}(?!\S)|\S++")
COMMENT_MARK = re.compile(rf'\s*+(?P<quote>"?)(?!{FAILED_CELL})(?:[#!%]+|//|\(\*)')
END_COMMENT = re.compile(rf"(?<![,;\s])\s++(?!{FAILED_CELL})[#!](?!##)")
DECLARED_DELIMITER = re.compile(r'\s*+"?sep=."?\s*+', re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Line:
    """A line that holds something. For a comment, `text` is what follows the comment mark."""

    number: int
    text: str  # without a comment at its end
    is_comment: bool
    whole: str  # as it stands in the file
    cells: tuple[str, ...] | None = None  # where the format itself tells them apart
    is_padded: bool = False  # with empty cells without end, as a spreadsheet's row is

    @classmethod
    def of(cls, number: int, whole: str) -> "Line":
        if mark := COMMENT_MARK.match(whole):
            return cls(number, mark["quote"] + whole[mark.end() :].lstrip(" ").removesuffix("*)"), True, whole)
        return cls(number, without_end_comment(whole), False, whole)

    @classmethod
    def of_cells(cls, number: int, cells: list[str], is_padded: bool = False) -> "Line":
        whole = "\t".join(cells)
        if mark := COMMENT_MARK.match(cells[0]):
            cells = [cells[0][mark.end() :].strip(), *cells[1:]]
        return cls(number, "\t".join(cells), mark is not None, whole, tuple(cells), is_padded)

    def split(self, delimiter: str) -> list[str]:
        return self._split(self.text, delimiter) if self.cells is None else list(self.cells)

    def split_whole(self, delimiter: str) -> list[str]:
        """With the comment marks, which in a cell of free text are part of the text."""
        if self.cells is None:
            return self._split(self.whole, delimiter)
        return [self.whole.partition("\t")[0] if self.is_comment else self.cells[0], *self.cells[1:]]

    def _split(self, text: str, delimiter: str) -> list[str]:
        if '"' not in text:
            return text.split() if delimiter == SPACES else [cell.strip() for cell in text.split(delimiter)]
        if delimiter == SPACES:
            return [unquoted(word) for word in WORD.findall(text)]
        try:
            rows = list(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise FileFormatError(f"line {self.number} cannot be split into cells: {error}") from None
        return [cell.strip() for row in rows for cell in row]


def unquoted(word: str) -> str:
    return word[1:-1].replace('""', '"').strip() if len(word) > 1 and word[0] == word[-1] == '"' else word


def without_end_comment(text: str) -> str:
    comment = END_COMMENT.search(text) if "#" in text or "!" in text else None
    return text[: comment.start()] if comment else text


def without_empty_end(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def text_lines(text: str) -> Iterator[Line]:
    """Every line that is more than white space and delimiters, numbered as an editor would."""
    number, counted, end = 1, 0, 0
    while content := CONTENT.search(text, end):
        start = text.rfind("\n", end, content.start()) + 1 or end
        number, counted = number + text.count("\n", counted, start), start
        end = text.find("\n", content.start()) % (len(text) + 1)  # the end of the text, if there is no line feed
        if text.count('"', start, end) % 2 and not COMMENT_MARK.match(text, start, end):
            end = max(end, row.end()) if (row := REST_OF_ROW.match(text, start)) else end
        if not DECLARED_DELIMITER.fullmatch(text, start, end):
            yield Line.of(number, text[start:end])
