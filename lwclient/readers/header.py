"""The header of a sweep's table: which line it is, and which field each column holds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import zip_longest

from lwclient.readers.carried import MAX_COLUMNS
from lwclient.readers.cells import INFINITE, Cell, FileFormatError, is_meant_as_number, is_number, shown
from lwclient.readers.choice import Choice, Readings, reading_of
from lwclient.readers.lab_headings import Reading, lab_heading
from lwclient.readers.lines import DELIMITERS, SPACES, Line, without_empty_end
from lwclient.readers.names import (
    LAB_COLUMNS,
    NAMED_BY,
    REQUEST_COLUMNS,
    TABLE_COLUMNS,
    field_named,
    resembled,
    spelled_out,
)
from lwclient.readers.request import how_to_choose
from lwclient.readers.source import preamble

MOST_HEADINGS = MAX_COLUMNS + len(TABLE_COLUMNS)
SAMPLE = 50  # rows, from which the delimiter is told
KNOWN = ", ".join(name for name in REQUEST_COLUMNS if name not in LAB_COLUMNS - {"T_nK"})


@dataclass(frozen=True)
class Header:
    line: Line
    delimiter: str
    headings: list[str]  # without empty ones at the end
    choice: Choice
    units_line: Line | None = None  # whose cells are part of the headings

    @cached_property
    def readings(self) -> Readings:
        return self.choice.readings(self.headings)

    @cached_property
    def fields(self) -> list[str | None]:
        return [self.readings[i].column if i in self.readings else None for i in range(len(self.headings))]

    @cached_property
    def known(self) -> list[int]:
        return [index for index, name in enumerate(self.fields) if name]

    @cached_property
    def numeric(self) -> list[int]:
        columns = {name for name, it in REQUEST_COLUMNS.items() if it.type in (int, float)}
        return [index for index, name in enumerate(self.fields) if name in columns]

    @property
    def known_share(self) -> float:
        return len(self.known) / max(1, sum(map(bool, self.headings)))

    @property
    def is_of_results(self) -> bool:
        """Whether lwspectra wrote it."""
        return NAMED_BY in self.fields and {"id", "status"} <= set(self.headings)

    def fits(self, cells: list[str]) -> bool:
        """Whether these can be a row. The user's own columns may be left out at its end."""
        if len(cells) <= self.known[-1] or any(cells[len(self.headings) :]):
            return False
        return all(is_number(cells[i]) or not cells[i] or INFINITE.fullmatch(cells[i]) for i in self.numeric)

    def has_number(self, cells: list[str]) -> bool:
        return any(is_meant_as_number(cells[i]) and not field_named(cells[i]) for i in self.numeric if i < len(cells))

    def delimiter_of(self, body: Sequence[Line]) -> str:
        """The header's own, unless another fits more rows: numpy.savetxt and Fortran write the two separately."""
        sample, is_given = body[:SAMPLE], not self.line.number
        is_used = self.delimiter != SPACES and any(self.delimiter in line.text for line in sample)
        if None in self.fields and is_used and not is_given:  # free text would fit any other delimiter too
            return self.delimiter
        # Under a header with semicolons or tabs, "1,5" is one number.
        has_decimal_commas = self.delimiter in ";\t" and not self.line.is_comment and self.line.cells is None
        others = [delimiter for delimiter in DELIMITERS if not (delimiter == "," and has_decimal_commas)]
        choices = (
            (SPACES, *DELIMITERS) if len(self.headings) == 1 else others if is_given else (self.delimiter, *others)
        )
        fitting = {delimiter: sum(self.fits(line.split(delimiter)) for line in sample) for delimiter in choices}
        if is_given and sample and not any(fitting.values()):  # so that the refusal names the right cell
            return max(DELIMITERS, key=lambda delimiter: sum(map(is_number, sample[-1].split(delimiter))))
        return max(fitting, key=fitting.__getitem__)

    def check(self) -> None:
        """Refuse repeated columns, and slips."""
        for index, (heading, field) in enumerate(zip(self.headings, self.fields, strict=True)):
            if field and self.fields.index(field) < index:
                first = self.fields.index(field)
                raise self._error(
                    index, f"column {first + 1} is {field} already; {how_to_choose(self.headings[first], heading)}"
                )
            is_unknown = heading and not field and not reading_of(heading) and not self.choice.is_carried(heading)
            if is_unknown and (meant := resembled(heading, [*self.fields, *self.choice.given])):
                raise self._error(
                    index,
                    f"unknown column, which resembles {meant}. If it holds just that"
                    f"{', in that unit' * (meant in LAB_COLUMNS)}, give --columns {shown(f'{heading}={meant}')}; "
                    f"if it is your own, --carry {shown(heading)}",
                )

    def _error(self, index: int, reason: str) -> FileFormatError:
        if self.line.number:
            return Cell(self.line.number, index + 1, self.headings[index]).error(reason)
        return FileFormatError(f"the given columns, {shown(self.headings[index])}: {reason}")


def as_header(line: Line, choice: Choice, below: Line | None = None) -> Header:
    """The line, split in the way that finds the most known names."""
    has_delimiter = re.search("[,;|]", line.text) is not None or line.cells is not None
    readings = []
    for delimiter in DELIMITERS:
        if delimiter == SPACES and has_delimiter:
            continue
        headings = without_empty_end(line.split(delimiter))[: MOST_HEADINGS + 1]
        header = Header(line, delimiter, joined_words(headings) if delimiter == SPACES else headings, choice)
        readings.append(_with_units(header, below))
    return max(readings, key=lambda header: (header.known_share, len(header.headings)))


def joined_words(words: list[str]) -> list[str]:
    """Words that make one heading, as `beta mu`, `1/(k_F a)`, `T/T_F [-]` and `Fermi energy (kHz)` do."""
    headings: list[str] = []
    for word in words:
        last = headings[-1] if headings else ""
        is_open = last.count("(") + last.count("[") > last.count(")") + last.count("]")
        is_unit = word[:1] in "([" and word[-1:] in ")]" and not field_named(word)
        if last and (is_open or is_unit or (field_named(f"{last} {word}") and not field_named(word))):
            headings[-1] = f"{last} {word}"
            if is_unit and len(headings) > 1 and len(headings[-2]) > 2 and lab_heading(" ".join(headings[-2:])):
                headings[-2:] = [" ".join(headings[-2:])]
        else:
            headings.append(word)
    return headings


def find_header(lines: list[Line], choice: Choice) -> Header:
    """The best header above the first row of numbers. Titles and comments may mention a column's name too."""
    readings: list[Header] = []
    candidates: list[Header] = []
    first_row = None
    for line, below in zip(preamble(lines), [*lines[1:], None], strict=False):
        reading = as_header(line, choice, below)
        numbers = sum(map(is_number, reading.headings))
        if reading.known and (not numbers or (reading.delimiter != SPACES and len(reading.known) > numbers)):
            candidates.append(reading)
        elif candidates and not line.is_comment and _is_row(line, candidates[-1]):
            first_row = line
            break
        elif not candidates and len(readings) > SAMPLE and numbers and not line.is_comment:
            break
        readings.append(reading)
    if not candidates:
        raise _no_header(readings)

    def merit(header: Header) -> tuple[float, ...]:
        fits = first_row is not None and any(header.fits(first_row.split(mark)) for mark in DELIMITERS)
        is_comment = header.line.is_comment
        return fits, len(header.known), not is_comment, header.known_share * is_comment

    header = max(reversed(candidates), key=merit)
    for title in readings:
        if title.line.number < header.line.number and not title.line.is_comment:
            _check_title(title.line, header)
    if len(header.headings) > MOST_HEADINGS:
        raise FileFormatError(f"line {header.line.number}: the limit is {MAX_COLUMNS} columns of your own")
    return header


def _with_units(header: Header, below: Line | None) -> Header:
    """With the lab's units that the next line may hold, as Origin and LabVIEW write them."""
    units = below.split(header.delimiter)[: len(header.headings)] if below else []
    if below is None or any(map(is_number, units)):
        return header
    bare = [unit.strip("-[]() ") for unit in units]
    joined = [
        heading if not unit or _ends_in(heading, unit) else f"{heading} ({unit})"
        for heading, unit in zip_longest(header.headings, bare, fillvalue="")
    ]
    if not any(unit and lab_heading(heading) for heading, unit in zip(joined, bare, strict=False)):
        return header
    return replace(header, headings=joined, units_line=below)


def _ends_in(heading: str, unit: str) -> bool:
    return re.search(rf"[\W_]{re.escape(spelled_out(unit))}[)\]]?$", spelled_out(heading)) is not None


def _is_row(line: Line, header: Header) -> bool:
    """Whether it holds numbers and is not prose."""
    for delimiter in DELIMITERS:
        cells = line.split(delimiter)[:MOST_HEADINGS]
        numbers = sum(map(is_number, cells))
        if numbers and (header.fits(cells) or sum(map(str.isalpha, cells)) <= numbers + 1):
            return True
    return False


def _no_header(readings: list[Header]) -> FileFormatError:
    for reading in readings:
        if not any(map(is_number, reading.headings)) and not reading.line.is_comment:
            reading.check()
    first = next((it for it in readings if not it.line.is_comment), readings[0]).line
    return FileFormatError(
        f"line {first.number}, {shown(first.text.strip())}: no header was found. Name the columns in a line above "
        f"the numbers, or by the option `columns` (--columns T/TF,1/kFa, or for headings of your own "
        f"--columns HEADING=T/TF), from {KNOWN}"
    )


def names_in(columns: str | Sequence[str], choice: Choice) -> list[str]:
    if not isinstance(columns, str):
        return [*map(str, columns)][:MOST_HEADINGS] or [""]
    if "=" in columns and not re.search("[,;|\t]", columns):
        return [columns]
    return as_header(Line.of(0, columns), choice).headings[:MOST_HEADINGS]


def chosen_header(names: list[str], lines: list[Line], choice: Choice) -> Header | None:
    """The file's own header, if `names` choose among its columns: each is a heading, or HEADING=MEANING."""
    chosen: dict[str, Reading] = {}
    is_explicit = any("=" in name for name in names)
    for name in names:
        heading, _, meaning = name.rpartition("=")
        if reading := reading_of(meaning.strip()):
            chosen[spelled_out(heading or meaning)] = reading
        elif is_explicit:
            raise FileFormatError(
                f"the given columns: {shown(meaning)} is not known; choose from {KNOWN}, or docs/lab.md"
            )
        else:
            return None
    try:
        header = find_header(lines, replace(choice, chosen=chosen))
    except FileFormatError:
        if is_explicit:
            raise
        return None
    own = {spelled_out(heading): reading_of(heading) for heading in header.headings}
    for name in chosen.keys() - own.keys():  # T_over_TF chooses the one column that means it, such as T/TF
        alike = [
            (it, reading) for it, reading in own.items() if reading and reading_of(name) == Reading(reading.column)
        ]
        if len(alike) != 1 or reading_of(name) != chosen[name]:
            if is_explicit:
                raise FileFormatError(f"the header in line {header.line.number} has no column {shown(name)}")
            return None
        del chosen[name]
        chosen.update(alike)
    if not is_explicit and len(names) == len(header.headings):  # which name the columns by their places
        return None
    return replace(header, choice=replace(choice, chosen=chosen))


def given_header(names: list[str], lines: list[Line], choice: Choice) -> tuple[Header, list[Line]]:
    """The header that an option gives, and the lines from the first row on."""
    header = Header(Line.of_cells(0, [""]), ",", without_empty_end([it.strip() for it in names]), choice)
    header.check()
    if not header.numeric:
        raise FileFormatError(f"the given columns, {shown(','.join(names))}, name no gas; choose from {KNOWN}")
    delimiter = header.delimiter_of([line for line in lines if not line.is_comment])
    for index, line in enumerate(preamble(lines)):
        if line.is_comment:
            continue
        if header.has_number(line.split(delimiter)):
            return header, lines[index:]
        own = as_header(line, choice)
        if len(own.headings) == len(header.headings) and any(
            header.fields[i] not in (None, own.fields[i]) for i in own.known
        ):
            raise Cell(line.number, 1, line.text).error("this header differs from the given columns; leave one out")
        _check_title(line, header)
    raise FileFormatError("the file has no row with numbers in the given columns")


def _check_title(title: Line, header: Header) -> None:
    """Refuse a line above the header that was meant as data, since it would be dropped."""
    words = [word for word in re.split(r"[\s=:;,]+", title.text) if word]
    cell, cells = Cell(title.number, 1, title.text), title.split(header.delimiter)
    is_row = header.delimiter != SPACES and len(cells) > 1 and header.fits(cells) and header.has_number(cells)
    if is_row or (len(words) >= len(header.known) and all(map(is_number, words))):
        raise cell.error(f"these numbers stand above the header in line {header.line.number}")
    field = field_named(words[0]) if words else None
    if field and field not in header.fields and (any(map(is_number, words[1:2])) or re.search("[=:]", title.text)):
        raise cell.error(f"a setting above the header is not applied; give {field} a column, or start the line with #")
