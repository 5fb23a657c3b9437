"""The header of a sweep's table: which line it is, and which field each column holds."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from lwclient.readers.cells import Cell, FileFormatError, is_number, shown
from lwclient.readers.lines import DELIMITERS, Line

GRID_FIELDS = ("d_omega", "omega_max", "d_p", "p_max")
# Each field, with its other spellings. Case, spaces, underscores and brackets never matter.
FIELDS: dict[str, tuple[str, ...]] = {
    "beta_mu": ("mu/T",),
    "beta_mu_up": ("beta mu ↑",),
    "beta_mu_down": ("beta mu ↓", "beta_mu_dn"),
    "inv_a": ("1/a",),
    "beta_eb": ("Eb/T",),
    "T_over_TF": ("T/TF",),
    "T_over_Tc": ("T/Tc",),
    "inv_kFa": ("1/kFa",),
    "polarization": ("polarisation",),
    "accuracy": (),
    "theory": (),
    "mixing": (),
    "tolerance": (),
    "max_iterations": (),
    **{name: (f"grid.{name}",) for name in GRID_FIELDS},
}


def _key(name: str) -> str:
    spelled_out = unicodedata.normalize("NFKC", name).casefold().replace("β", "beta").replace("μ", "mu")
    return re.sub(r"""[\s_\-*·.(){}$\\'"]""", "", spelled_out)


_FIELD_BY_KEY = {_key(name): field for field, others in FIELDS.items() for name in (field, *others)}


def field_named(heading: str) -> str | None:
    return _FIELD_BY_KEY.get(_key(heading))


@dataclass(frozen=True)
class Header:
    line: Line
    delimiter: str
    headings: list[str]  # without empty ones at the end

    @property
    def fields(self) -> list[str | None]:
        return [field_named(heading) for heading in self.headings]

    @property
    def known_share(self) -> float:
        return sum(field is not None for field in self.fields) / max(1, sum(map(bool, self.headings)))

    def check(self) -> None:
        """Refuse unknown and repeated columns."""
        fields = self.fields
        for index, (heading, field) in enumerate(zip(self.headings, fields, strict=True)):
            cell = Cell(self.line.number, index + 1, heading)
            if heading and field is None:
                raise cell.error(f"unknown column; remove it, or name it one of {', '.join(FIELDS)}")
            if field and fields.index(field) < index:
                raise cell.error(f"column {fields.index(field) + 1} is {field} already")


def as_header(line: Line) -> Header:
    """The line, split in the way that finds the most known names."""
    readings = [Header(line, delimiter, without_empty_end(line.split(delimiter))) for delimiter in DELIMITERS]
    return max(readings, key=lambda header: (header.known_share, len(header.headings)))


def without_empty_end(cells: list[str]) -> list[str]:
    return cells[: max((index + 1 for index, cell in enumerate(cells) if cell), default=0)]


def find_header(lines: Sequence[Line]) -> Header:
    """The best header above the first row of numbers. Titles and comments may mention a column's name too."""
    candidates: list[Header] = []
    above: list[Header] = []
    for line in lines:
        reading = as_header(line)
        has_number = any(map(is_number, reading.headings))
        if reading.known_share and not has_number:
            candidates.append(reading)
        elif not line.is_comment:
            if candidates and has_number and not _is_prose(reading):
                break
            above.append(reading)
    if not candidates:
        first = next((line for line in lines if not line.is_comment), lines[0])
        raise FileFormatError(
            f"line {first.number}, {shown(first.text)}: no header was found. "
            f"A line above the numbers must name the columns, from {', '.join(FIELDS)}"
        )
    header = max(reversed(candidates), key=lambda candidate: candidate.known_share)
    for title in (*above, *candidates):
        if title.line.number < header.line.number and not title.line.is_comment:
            _check_title(title, header)
    return header


def _is_prose(reading: Header) -> bool:
    return sum(text.isalpha() for text in reading.headings) > sum(map(is_number, reading.headings)) + 1


def _check_title(title: Header, header: Header) -> None:
    """Refuse a line above the header that was meant as data, since it would be dropped."""
    words = [word for word in re.split(r"[\s=:;,]+", title.line.text) if word]
    cell = Cell(title.line.number, 1, title.line.text)
    if len(words) >= len(header.headings) and all(map(is_number, words)):
        raise cell.error(f"these numbers stand above the header in line {header.line.number}")
    field = field_named(words[0]) if words else None
    if field and field not in header.fields and (any(map(is_number, words[1:2])) or re.search("[=:]", title.line.text)):
        raise cell.error(f"a setting above the header is not applied; give {field} a column, or start the line with #")
