"""Which column is the axis, which the value and which its error bar. Nothing is an error bar by a guess."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from lwclient.readers import headings
from lwclient.readers.cells import FileFormatError, shown
from lwclient.readers.layout import Column
from lwclient.readers.points import Axis

CHOOSE = "choose them by name or number, as in --columns 1,2,4 or --columns detuning,transfer"
FILLERS = frozenset(["mean", "avg", "average", "of", "the", "in", *headings.UNITS])


class Series(NamedTuple):
    values: Column
    errors: Column | None = None
    part: str | None = None  # of a complex number


@dataclass(frozen=True)
class Choice:
    x: Column
    axis: Axis | None
    series: list[Series]
    momenta: Sequence[Column] = ()  # the components of a momentum
    mask: Column | None = None
    repeats: Column | None = None  # where the errors are the deviations of so many shots

    @property
    def taken(self) -> list[Column]:
        found = [self.x, *(it for series in self.series for it in series[:2]), *self.momenta, self.mask, self.repeats]
        return [it for it in found if isinstance(it, Column)]


def choose(columns: list[Column], asked: Sequence[int | str] | None, green: bool) -> Choice:
    """`green` says that the data are known to be a Green's function."""
    masks = [it for it in columns if headings.name_of(it.heading) in headings.KEPT | headings.LEFT_OUT]
    filled = [it for it in columns if it.holds_numbers and it not in masks]
    if asked is not None:
        found = _in_order(_named(columns, asked), green, is_asked=True)
    elif any(it.heading for it in filled):
        found = _by_headings(filled)
    else:
        found = _in_order(filled, green, is_asked=False)
    rest = [it for it in filled if it not in found.taken]
    momenta = [it for it in rest if headings.momentum_of(it.heading) and (green or found.axis in ("time", "matsubara"))]
    return replace(found, momenta=momenta, mask=next((it for it in masks if it not in found.taken), None))


def _named(columns: list[Column], asked: Sequence[int | str]) -> list[Column]:
    def one(name: int | str) -> Column:
        tests = (
            lambda it: it.heading == name,
            lambda it: str(it.number) == str(name).strip(),
            lambda it: headings.words(it.heading) == headings.words(str(name)) and it.heading,
            lambda it: headings.name_of(it.heading) == headings.name_of(str(name)) and it.heading,
        )
        found = next(filter(None, ([it for it in columns if test(it)] for test in tests)), [])
        if len(found) != 1:
            count = f"{len(found)} columns are" if found else "no column is"
            raise FileFormatError(f"{count} called {shown(str(name))}; the file has {_listed(columns)}")
        return found[0]

    found = [one(name) for name in asked]
    if len({it.number for it in found}) != len(found) or len(found) < 2:
        raise FileFormatError(
            f"the columns {list(asked)} are not different ones for x, the value and perhaps its error"
        )
    return found


def _listed(columns: Sequence[Column]) -> str:
    names = [f"{it.number} {shown(it.heading)}" for it in columns[:60] if it.heading]
    return f"{len(columns)} column(s)" + (f": {', '.join(names)}" if names else " without headings")


def _axis(x: Column) -> Axis | None:
    return found[1] if (found := headings.axis_of(x.heading)) else None


def _is_negative(column: Column) -> bool:
    """At the lowest Matsubara frequencies, Im G is. No error bar is, anywhere."""
    return any(it < 0 for it in column.numbers())


def _in_order(columns: list[Column], green: bool, is_asked: bool) -> Choice:
    if len(columns) < 2:
        raise FileFormatError(
            "the data need at least two columns of numbers: the frequency, time or position, and the value"
        )
    x, *rest = columns
    axis, odd = _axis(x), are_odd_multiples(x.numbers())
    has_parts = len(rest) > 1 and (headings.part_of(rest[1].heading) != headings.part_of(rest[0].heading))
    may_be_complex = axis == "matsubara" or (axis != "time" and green and (odd or has_parts))
    if may_be_complex and (series := _complex_in_order(rest)):
        return Choice(x, "matsubara", series)
    if len(rest) > 2:
        if not (is_asked and len(rest) % 2 == 0 and (green or axis in ("time", "matsubara"))):
            raise FileFormatError(
                f"the file has {_listed(columns)}, where x, the value and its error are three; {CHOOSE}"
            )
        return Choice(x, axis, [Series(*pair) for pair in zip(rest[::2], rest[1::2], strict=True)])
    if not (is_asked or green) and len(rest) == 2 and _counts_rows(x) and _is_a_scan(rest[0]):
        raise FileFormatError(f"column 1 may number the shots, and column 2 be the axis; head the columns, or {CHOOSE}")
    return Choice(x, axis, [Series(rest[0], rest[1] if rest[1:] else None, headings.part_of(rest[0].heading))])


def _complex_in_order(rest: list[Column]) -> list[Series]:
    """Re Im; Re Im error; Re Im dRe dIm; or Re dRe Im dIm. The sign tells Im G from an error bar."""
    if len(rest) in (2, 3, 4) and _is_negative(rest[1]):
        errors = rest[2:] or [None]  # type: ignore[list-item]
        return [Series(rest[0], errors[0], "real"), Series(rest[1], errors[-1], "imaginary")]
    if len(rest) == 4 and _is_negative(rest[2]) and not _is_like_im_g(rest[0], rest[2]):
        return [Series(rest[0], rest[1], "real"), Series(rest[2], rest[3], "imaginary")]
    return []


def _is_like_im_g(column: Column, other: Column) -> bool:
    """Im G falls as -1/omega at any momentum, and Re G faster."""
    return 0.7 < column.numbers()[-1] / (other.numbers()[-1] or math.inf) < 1.4


def are_odd_multiples(x: Sequence[float]) -> bool:
    """Of the least among them, as the Matsubara frequencies of fermions are."""
    sizes = sorted({abs(it) for it in x if math.isfinite(it)})
    if len(sizes) < 3 or not sizes[0]:
        return False
    return all(abs(it / sizes[0] - 2 * n - 1) < 0.01 * (2 * n + 1) for n, it in enumerate(sizes[:8]))


def _counts_rows(column: Column) -> bool:
    numbers = column.numbers()
    return len(numbers) > 4 and numbers[0] in (0, 1) and all(b - a == 1 for a, b in pairwise(numbers))


def _is_a_scan(column: Column) -> bool:
    """It rises throughout, or holds each of a few values several times."""
    numbers = column.numbers()
    return all(a < b for a, b in pairwise(numbers)) or 2 * len(set(numbers)) <= len(numbers)


def _by_headings(columns: list[Column]) -> Choice:
    errors = [it for it in columns if _is_error(it, columns)]
    left = [it for it in columns if it not in errors]
    x = _x_among(left, columns)
    left.remove(x)
    axis = _axis(x)
    if axis is None and any(headings.part_of(it.heading) == "imaginary" for it in left):
        axis = "time" if headings.name_of(x.heading) == "t" else "matsubara"
    if axis == "frequency" and any(headings.name_of(it.heading) in ("img", "gim") for it in left):
        axis = "matsubara"
    left = [it for it in left if not (axis in ("time", "matsubara") and headings.momentum_of(it.heading))]
    unnamed = [it for it in left if not it.heading]
    if not (left := [it for it in left if not headings.is_counter(it.heading)] or unnamed):
        raise FileFormatError(f"no column holds the values; the file has {_listed(columns)}")
    parts = [it for it in left if headings.part_of(it.heading)]
    if axis == "matsubara" and parts:
        values = parts
    else:
        values = [_value_among([it for it in left if headings.part_of(it.heading) != "imaginary"], errors, columns)]
    others = [it for it in columns if it not in errors]
    series = [Series(it, _error_of(it, errors, others), headings.part_of(it.heading)) for it in values]
    repeats = [
        it
        for it in others
        if it not in (x, *values) and headings.name_of(it.heading).removeprefix("n") in headings.REPEATS
    ]
    first = series[0].errors
    is_of_shots = first and headings.has(first.heading, headings.DEVIATIONS) and not _is_of_the_mean(first)
    return Choice(x, axis, series, repeats=repeats[0] if repeats and is_of_shots else None)


def _is_of_the_mean(column: Column) -> bool:
    return headings.has(column.heading, headings.OF_THE_MEAN | {"err", "error"})


def _differential(column: Column) -> str | None:
    """N, of dN or of delta_N."""
    match = re.fullmatch(r"(?:delta|d|δ|e(?=_))(.+)", "_".join(headings.words(column.heading.split(" (")[0])))
    return match[1].replace("_", "") if match else None


def _is_error(column: Column, columns: list[Column]) -> bool:
    if headings.has(column.heading, headings.ERRORS | {"var", "variance", "weight", "weights", "xerr"}):
        return True
    others = [it.heading for it in columns if it is not column]
    names = {name for it in others for name in (headings.name_of(it), *headings.words(it)[:1])}
    is_third = headings.name_of(column.heading) in ("e", "s") and len(columns) == 3 and column is columns[-1]
    return is_third or _differential(column) in {*names, "y", "i", "g"}


def _x_among(left: list[Column], columns: list[Column]) -> Column:
    if len(left) < 2:
        raise FileFormatError(f"the data need an axis and a value beside any error bar, but have {_listed(columns)}")
    axes = [(found[0], it) for it in left if (found := headings.axis_of(it.heading))]
    axes = [it for it in axes if len({getattr(each, "text", each) for each in it[1].entries}) > 1] or axes
    plainest = [it for rank, it in axes if rank == max(rank for rank, _ in axes)]
    unnumbered = [it for it in left if not headings.is_counter(it.heading) and not headings.momentum_of(it.heading)]
    if len(plainest) > 1 and not (len(unnumbered) == 2 and plainest[0] is unnumbered[0]):
        raise FileFormatError(f"{plainest[0]} and {plainest[1]} may both be the axis; {CHOOSE}")
    if plainest:
        return plainest[0]
    named = [it for it in left if headings.name_of(it.heading) == "x"]
    first = (named or (unnumbered if len(unnumbered) > 1 else left))[0]
    if not named and (
        headings.has(first.heading, headings.VALUES) or headings.name_of(first.heading) in ("shot", "cyc")
    ):
        raise FileFormatError(f"no heading names a detuning, a time or a position in {_listed(columns)}; {CHOOSE}")
    return first


def _value_among(left: list[Column], errors: list[Column], columns: list[Column]) -> Column:
    axes = [it for it in left if headings.axis_of(it.heading) or headings.name_of(it.heading) in headings.REPEATS]
    left = [it for it in left if it not in axes] or left
    named = [it for it in left if headings.has(it.heading, headings.VALUES)]
    with_error = [it for it in left if any(_speaks_of(error, it) for error in errors)]
    for found in (left, named, [it for it in with_error if it in named or not named]):
        if len(found) == 1:
            return found[0]
    raise FileFormatError(f"it is not plain which is the value; the file has {_listed(columns)}; {CHOOSE}")


def _subject(error: Column) -> set[str]:
    return set(headings.words(error.heading)) - headings.ERRORS - FILLERS


def _speaks_of(error: Column, column: Column) -> bool:
    own = headings.words(column.heading)
    is_named = bool(_subject(error)) and _subject(error) - {"e", "d"} <= set(own)
    return is_named or _differential(error) in (headings.name_of(column.heading), *own[:1])


def _error_of(value: Column, errors: list[Column], others: list[Column]) -> Column | None:
    """Not one that names another column, or that has the unit of an axis, as the width of a cloud does."""

    def is_foreign(error: Column) -> bool:
        names_another = any(_speaks_of(error, it) for it in others) or bool(_subject(error) & {"x", "xerr", "z"})
        other_part = headings.part_of(error.heading) not in (None, headings.part_of(value.heading))
        return names_another or other_part or headings.has_unit_of_an_axis(error.heading)

    found = [it for it in errors if _speaks_of(it, value)] or [it for it in errors if not is_foreign(it)]
    found = [it for it in found if not headings.has(it.heading, headings.NOT_ABSOLUTE)] or found
    found = [it for it in found if _is_of_the_mean(it)] or found
    if len(found) > 1:
        raise FileFormatError(f"{found[0]} and {found[1]} may both be the error bar; {CHOOSE}")
    for it in found:
        in_percent = headings.is_percent(it.heading) and not headings.is_percent(value.heading)
        if in_percent or headings.has(it.heading, headings.NOT_ABSOLUTE):
            raise FileFormatError(f"{it} is not an absolute standard deviation; convert it, or {CHOOSE}")
    return found[0] if found else None
