"""One cell of a file, and the number that it spells."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

SHOWN_CHARACTERS = 40  # of a user's text in a message
MINUS_SIGNS = str.maketrans(dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uff0d", "-"))
# Fortran writes D or Q for E, and drops the letter when the exponent has three digits. Mathematica writes *^ or *10^,
# and may put the precision behind a backtick.
NUMBER = re.compile(
    r"(?P<mantissa>[+-]?(?:[0-9]++(?:[.,][0-9]*+)?|[.,][0-9]++))(?:``?[0-9.]*+)?"
    r"(?:(?:[edq]|\*\^|[*\u00d7]10\^)(?P<exponent>[+-]?[0-9]++)|(?<=[.,0-9]{4})(?P<bare_exponent>[+-][1-3][0-9]{2}))?",
    re.IGNORECASE,
)
FRACTION = re.compile(r"(?P<sign>[+-]?)(?P<open>\()?(?P<above>[0-9]++) ?/ ?(?P<below>[0-9]++)(?(open)\))")
DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[-. ]+[A-Za-z]{3}\b")
# A spreadsheet's #N/A or #DIV/0! is a cell that went wrong, not the start of a comment.
FAILED_CELL = r"#N/A|#NV\b|#[A-Z][A-Z/0]++[!?]|(?<!#)#{3,}+[,;\t]++[-+0-9]"
NO_VALUE = re.compile(rf"[+-]?(?:nan|inf|infinity|indeterminate)\b|\*{{3,}}+$|{FAILED_CELL}", re.IGNORECASE)
INFINITE = re.compile(r"[+-]?(?:inf|infinity|∞)", re.IGNORECASE)  # a scattering length may be
THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


class FileFormatError(ValueError):
    """A file that is wrong or ambiguous. The message names the line, the column and the value."""


def shown(text: str) -> str:
    """A user's text as it goes into a message: quoted, short, and without control characters."""
    return repr(text if len(text) <= SHOWN_CHARACTERS else text[:SHOWN_CHARACTERS] + "...")


def plain(text: str) -> str:
    """The text with ASCII minus signs, and without the apostrophe by which spreadsheets mark text."""
    return (text if text.isascii() else text.translate(MINUS_SIGNS)).strip("'")


def is_number(text: str) -> bool:
    spelled = plain(text)
    return (NUMBER.fullmatch(spelled) or FRACTION.fullmatch(spelled)) is not None


def is_meant_as_number(text: str) -> bool:
    """True also for a mistyped one, which must be refused and not skipped as a title."""
    spelled = plain(text)
    has_digit = re.match(r"\W*+(?:[^\W\d][.,])?\d", spelled) and not re.search(r"[^\W\d]{3}", spelled)
    return bool(has_digit or NO_VALUE.match(spelled))


@dataclass(frozen=True, slots=True)
class Cell:
    """`line` and `column` count from 1; `heading` is the column's name as the user wrote it."""

    line: int
    column: int
    text: str
    heading: str = ""

    def __str__(self) -> str:
        heading = f" ({shown(self.heading)[1:-1]})" if self.heading else ""
        return f"line {self.line}, column {self.column}{heading}, value {shown(self.text)}"

    def error(self, reason: str) -> FileFormatError:
        return FileFormatError(f"{self}: {reason}")

    @property
    def may_be_thousands(self) -> bool:
        """Whether the mark in it could group digits, as in 1,250."""
        return THOUSANDS.fullmatch(plain(self.text)) is not None

    def number(self) -> float:
        spelled = plain(self.text)
        if match := NUMBER.fullmatch(spelled):
            exponent = match["exponent"] or match["bare_exponent"] or "0"
            value = float(f"{match['mantissa'].replace(',', '.')}e{exponent}")
        elif (match := FRACTION.fullmatch(spelled)) and float(match["below"]):
            value = float(match["sign"] + match["above"]) / float(match["below"])
        elif DATE.match(spelled):
            raise self.error("this is a date, which a spreadsheet makes of 1/2 or 1.5; type it as a decimal number")
        elif spelled.startswith("="):
            raise self.error("this formula has no value yet; open the file in a spreadsheet and save it")
        else:
            raise self.error("this is not a number" if self.text else "a number is needed here")
        if not math.isfinite(value):
            raise self.error("this number is too large")
        return value


def check_decimal_marks(cells: Sequence[Cell], delimiter: str) -> None:
    """Refuse a file whose commas cannot be told to be decimal marks."""
    with_comma = [cell for cell in cells if "," in cell.text and is_number(cell.text)]
    if not with_comma:
        return
    if with_point := next((cell for cell in cells if "." in cell.text and is_number(cell.text)), None):
        raise with_comma[0].error(f"this has a comma, but {with_point} has a point; use one decimal mark throughout")
    # Spreadsheets separate by semicolons exactly where the comma is the decimal mark.
    if delimiter != ";" and all(cell.may_be_thousands for cell in with_comma):
        raise with_comma[0].error("the comma may be a decimal mark or may group thousands; write a decimal point")
