"""The columns of a file of data: where its rows begin, which line heads them, and what is a remark in the margin."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from lwclient.readers import headings
from lwclient.readers.cells import NO_VALUE, Cell, FileFormatError, is_meant_as_number, is_number, plain
from lwclient.readers.columns import MAX_CELLS, MAX_POINTS, MOST_HEADINGS, SAMPLE, Rows, first_row, split_rows
from lwclient.readers.header import joined_words
from lwclient.readers.lines import DELIMITERS, SPACES, Line, without_empty_end
from lwclient.readers.source import preamble, read_source
from lwclient.readers.table import holds_units

MISSING = re.compile(r"|-{1,3}|n/?a|<na>|none|null|masked|missing(?:\[.*\])?", re.IGNORECASE)
TRUTH = {"true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}
ROLES = {
    "error": headings.ERRORS | {"dn", "dy", "di", "dg"},
    "axis": headings.FREQUENCIES | headings.POSITIONS | {"tau", "z", "x", "r"},
    "value": headings.VALUES,
    "counter": headings.COUNTERS,
}


def is_missing(text: str) -> bool:
    return bool(MISSING.fullmatch(plain(text)) or NO_VALUE.match(plain(text)))


@dataclass(frozen=True, eq=False)
class Column:
    """Of a text's cells, or of an array's numbers."""

    number: int  # from 1
    heading: str
    entries: Sequence[Cell] | Sequence[float]

    @property
    def holds_numbers(self) -> bool:
        texts = [it.text for it in self.entries[:SAMPLE] if isinstance(it, Cell)]
        filled = [text for text in texts if not is_missing(text)]
        return not texts or 2 * sum(map(is_number, filled)) >= max(len(filled), 1)

    def numbers(self) -> list[float]:
        """NaN where there is none."""
        return [_number(it) if isinstance(it, Cell) else float(it) for it in self.entries]

    def error(self, row: int, reason: str) -> FileFormatError:
        entry = self.entries[row]
        return entry.error(reason) if isinstance(entry, Cell) else FileFormatError(f"{self}, row {row + 1}: {reason}")

    def __str__(self) -> str:
        return f"column {self.number}" + (f" {self.heading[:60]!r}" if self.heading else "")


def _number(cell: Cell) -> float:
    return (
        math.nan if is_missing(cell.text) else TRUTH[cell.text.lower()] if cell.text.lower() in TRUTH else cell.number()
    )


@dataclass(frozen=True)
class Layout:
    above: list[Line]
    rows: Rows
    headings: list[str]  # each with the unit from the line below, if there is one
    delimiter: str
    width: int
    notes: list[str]

    @classmethod
    def read(cls, data: bytes) -> "Layout":
        source = read_source(data, MAX_POINTS, MAX_CELLS)
        start = _start(source.lines)
        above, body = source.lines[:start], [line for line in source.lines[start:] if not line.is_comment]
        delimiter = _delimiter(body[:SAMPLE])
        found = split_rows(body, delimiter)
        rows = [
            (line, texts) for line, texts in found if any(map(is_meant_as_number, texts)) and not holds_units(texts)
        ]
        if not rows:
            raise FileFormatError("the file holds no numbers")
        width = _width(rows)
        names = _headings(above, delimiter, width)
        rows = [(line, texts) for line, texts in rows if texts[: len(names)] != names or not names]
        _check_nothing_was_skipped(above, rows, delimiter)
        width = max(width, len(names))
        remarks = [line for line, texts in rows if _has_remark(line, texts, width)]
        remarks += sorted({line for line, _ in found} - {line for line, _ in rows})
        notes = [f"text beside or between the rows is passed over, first in line {min(remarks)}"] if remarks else []
        return cls(above, rows, names, delimiter, width, source.notes + notes)

    @property
    def columns(self) -> list[Column]:
        if self.width * len(self.rows) > MAX_CELLS:
            raise FileFormatError(f"the file passes the limit of {MAX_CELLS} cells")
        names = self.headings + [""] * (self.width - len(self.headings))
        return [
            Column(i + 1, name, [Cell(line, i + 1, "".join(texts[i : i + 1]), name) for line, texts in self.rows])
            for i, name in enumerate(names)
        ]


def _start(lines: list[Line]) -> int:
    """The first row. It may begin with a text, such as an image's name, and a title may begin with a date."""
    for index, line in enumerate(preamble(lines)):
        if not line.is_comment and any(_is_row(line, it, lines[index + 1 : index + 2]) for it in DELIMITERS):
            return index
    return first_row(lines)


def _is_row(line: Line, delimiter: str, following: list[Line]) -> bool:
    """It begins with two numbers, or holds two where the next line has its numbers too."""
    own, *others = (
        [is_number(it) or is_missing(it) for it in without_empty_end(each.split(delimiter))]
        for each in (line, *following)
    )
    numbers = sum(map(is_number, line.split(delimiter)))
    is_whole = len(own) > 1 and all(own)
    return (numbers > 0 and is_whole) or (numbers > 1 and (all(own[:2]) or others == [own]))


def _delimiter(body: Sequence[Line]) -> str:
    """That of most rows: a remark may hold another."""
    if body[0].cells is not None:
        return "\t"
    texts = [re.sub(r'"[^"]*+"', "0", line.text) for line in body]
    for mark in ";\t|":
        if 2 * sum(mark in text for text in texts) > len(texts):
            return mark
    with_commas = [text.split()[:SAMPLE] for text in texts if "," in text]
    if 2 * len(with_commas) <= len(texts):
        return SPACES
    are_decimals = (
        len(found) > 1 and all(is_number(it) and it[-1] != "," for it in found[:2]) for found in with_commas
    )
    return SPACES if 2 * sum(are_decimals) > len(with_commas) else ","


def _width(rows: Rows) -> int:
    """Up to the last number, as at least a quarter of the rows have it."""
    ends = Counter(max(i + 1 for i, it in enumerate(texts) if is_meant_as_number(it) or not i) for _, texts in rows)
    return max(end for end, count in ends.items() if 4 * count > len(rows) or count == max(ends.values()))


def _has_remark(line: int, texts: list[str], width: int) -> bool:
    """A number directly beside the columns is none: the row has slipped."""
    if len(texts) > width and is_number(texts[width]):
        raise Cell(line, width + 1, texts[width]).error(f"the other rows have only {width} columns")
    return any(texts[width:])


def _check_nothing_was_skipped(above: list[Line], rows: Rows, delimiter: str) -> None:
    """A first row with a mistyped number must not pass for a title, or for the headings."""
    for line in above[-1:]:
        cells = without_empty_end(line.split(delimiter))
        is_like_a_row = len(cells) == len(rows[0][1]) and sum(map(is_meant_as_number, cells)) >= max(len(cells) - 1, 1)
        if is_like_a_row and not line.is_comment and any(map(is_number, cells)):
            column = next((i for i, it in enumerate(cells) if not is_number(it)), 0)
            raise Cell(line.number, column + 1, cells[column]).error("this is not a number")


def _headings(above: Sequence[Line], delimiter: str, width: int) -> list[str]:
    """The nearest line that names each column, and an axis if any line does. Origin has a line of units below it."""
    readings = [(line, names) for line in reversed(above[-50:]) if (names := _names(line, delimiter, width))]
    with_axis = [it for it in readings if any(map(headings.axis_of, it[1])) and not _are_units(it[1])]
    if not (found := with_axis or [it for it in readings if not _are_units(it[1])]):
        return []
    line, names = found[0]
    below = [it for it in above if it.number > line.number][:1]
    if below and _are_units(units := below[0].split(delimiter)):
        units += [""] * len(names)
        return [f"{name} ({unit.strip('()[]')})" if unit else name for name, unit in zip(names, units, strict=False)]
    return names


def _are_units(cells: list[str]) -> bool:
    known = {*headings.UNITS, "%", "rad", "ef"}
    named = [it for it in cells if known & {*headings.words(it)[:2], "".join(headings.words(it))}]
    is_name = any(headings.has(it, among - {"px", "counts"}) for it in cells for among in ROLES.values())
    return bool(named) and not is_name and all(len(it) < 16 and headings.words(it)[:1] != ("f",) for it in cells)


def _names(line: Line, delimiter: str, width: int) -> list[str]:
    """By the file's own delimiter first: a heading may hold spaces."""
    if line.cells is not None or delimiter != SPACES:
        names = without_empty_end(line.split(delimiter))[:MOST_HEADINGS]
        is_whole = len(names) >= max(width, 2) and (not line.is_comment or _are_known(names))
        if is_whole or (len(names) > 1 and any(map(headings.axis_of, names))):
            return names
    text = re.sub(r"^\s*+(?:columns?|format)\s*+:", "", line.text, flags=re.IGNORECASE).strip()
    words = joined_words(Line.of(line.number, text).split(SPACES)[:MOST_HEADINGS])
    for names in (re.split(r"\s{2,}+|\t", text), [it.strip() for it in text.split(",")], words, _grouped(words, width)):
        if len(names) == width > 1 and _are_known(names):
            return names
    return []


def _are_known(names: list[str]) -> bool:
    """A title may have as many words as the file has columns."""
    known = sum(bool(headings.part_of(it) or any(headings.has(it, each) for each in ROLES.values())) for it in names)
    return not any(map(is_number, names)) and (known > 1 or any(map(headings.axis_of, names)))


def _grouped(words: list[str], width: int) -> list[str]:
    """Headings of several words between spaces, as in `rf detuning (kHz) transfer fraction standard error`."""
    groups: list[tuple[str, list[str]]] = []
    waiting: list[str] = []
    for word in words:
        role = next((role for role, among in ROLES.items() if headings.has(word, among)), None)
        trails = word.lower() in ("in", "number", "bar", "bars") or headings.has(word, frozenset(headings.UNITS))
        if groups and (role == groups[-1][0] or (role is None and trails and not waiting)):
            groups[-1][1].extend([*waiting, word])
        elif role:
            groups.append((role, [*waiting, word]))
        else:
            waiting.append(word)
            continue
        waiting = []
    if len(groups) == width + 1 and [role for role, _ in groups[-2:]] == ["value", "error"]:
        groups[-2:] = [("error", groups[-2][1] + groups[-1][1])]
    return [] if waiting else [" ".join(found) for _, found in groups]
