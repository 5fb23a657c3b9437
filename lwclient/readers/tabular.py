"""From columns to points, with a note on what each column was taken for."""

import math
from collections.abc import Sequence
from typing import Any

from lwclient.readers import headings
from lwclient.readers.cells import Cell, FileFormatError, check_decimal_marks
from lwclient.readers.layout import Column
from lwclient.readers.points import Curve, Data
from lwclient.readers.roles import Choice, choose

AXES = {
    "frequency": "detuning",
    "time": "time",
    "matsubara": "Matsubara frequency",
    "position": "position",
    None: "axis",
}
MOST_LISTED = 6


def from_columns(columns: list[Column], asked: Sequence[int | str] | None, green: bool, delimiter: str = ",") -> Data:
    choice = choose(columns, asked, green)
    check_decimal_marks([it for column in choice.taken for it in column.entries if isinstance(it, Cell)], delimiter)
    _check_one_orbital(columns)
    x, kept, momenta = choice.x.numbers(), _kept(choice.mask, len(choice.x.entries)), _momenta(choice)
    repeats = choice.repeats.numbers() if choice.repeats else [1.0] * len(x)
    distinct = {it: index for index, it in enumerate(dict.fromkeys(momenta))}
    values, errors, which = [], [], []
    for count, series in enumerate(choice.series):
        values += [it if keep else math.nan for it, keep in zip(series.values.numbers(), kept, strict=True)]
        which += [distinct[it] * len(choice.series) + count for it in momenta]
        if series.errors:
            errors += [it / math.sqrt(max(n, 1)) for it, n in zip(_errors(series.errors), repeats, strict=True)]
    is_complex = choice.axis == "matsubara"
    parts: list[Any] = [series.part if is_complex else None for series in choice.series]
    curves = tuple(Curve(momentum[0] if momentum else None, part) for momentum in distinct for part in parts)
    is_numbered = _is_smoqy(choice)
    in_fermi_units = any(headings.momentum_of(it.heading) == "k_F" for it in choice.momenta)
    return Data(
        x * len(choice.series),
        values,
        errors if len(errors) == len(values) else None,
        choice.axis,
        "slice" if is_numbered else headings.unit_of(choice.x.heading),
        choice.series[0].values.heading,
        _notes(choice, columns),
        curves=curves,
        which=which if len(curves) > 1 else None,
        momentum_unit="k_F" if in_fermi_units else "lattice" if is_numbered and choice.momenta else None,
    )


def _errors(column: Column) -> list[float]:
    found = column.numbers()
    if (row := next((row for row, it in enumerate(found) if it < 0), None)) is not None:
        raise column.error(row, "an error bar must be positive")
    return found


def _kept(mask: Column | None, count: int) -> list[bool]:
    if mask is None:
        return [True] * count
    keeps = headings.name_of(mask.heading) in headings.KEPT
    kept = [keeps if math.isnan(it) and keeps else (it > 0) == keeps for it in mask.numbers()]
    if 2 * sum(kept) < count and headings.name_of(mask.heading) == "mask":
        raise FileFormatError(f"{mask} would leave out most points; head it 'valid' if 1 keeps a point, or 'masked'")
    return kept


def _is_smoqy(choice: Choice) -> bool:
    """SmoQyDQMC numbers its slices, and its momenta along each reciprocal lattice vector."""
    return choice.x.heading == "TAU" and choice.series[0].values.heading in ("MEAN_REAL", "MEAN_R")


def _momenta(choice: Choice) -> list[tuple[float, ...] | None]:
    """For each row its size, and then its components."""
    if not choice.momenta:
        return [None] * len(choice.x.entries)
    components = [column.numbers() for column in choice.momenta]
    for column, numbers in zip(choice.momenta, components, strict=True):
        if (row := next((row for row, it in enumerate(numbers) if math.isnan(it)), None)) is not None:
            raise column.error(row, "a momentum is needed here")
    if _is_smoqy(choice):  # of a square or cubic lattice
        sides = [max(numbers) + 1 for numbers in components]
        components = [
            [2 * math.pi * (n / L - (2 * n > L)) for n in it] for it, L in zip(components, sides, strict=True)
        ]
    return [(round(math.hypot(*vector), 9), *vector) for vector in zip(*components, strict=True)]


def _check_one_orbital(columns: list[Column]) -> None:
    for column in columns:
        is_place = headings.name_of(column.heading) in ("r1", "r2", "r3") and any(it.heading == "TAU" for it in columns)
        if is_place:
            raise FileFormatError(f"{column} holds distances; a fit takes the Green's function in momentum space")
        if headings.has(column.heading, frozenset(["orbital"])) and len(set(column.numbers())) > 1:
            raise FileFormatError(f"{column} holds several orbitals, and the gas has one; keep the rows of one")


def _notes(choice: Choice, columns: list[Column]) -> tuple[str, ...]:
    taken = [f"{choice.x} is the {AXES[choice.axis]}"]
    for series in choice.series:
        taken.append(f"{series.values} the {f'{series.part} part' if series.part else 'value'}")
        taken += [f"{series.errors} its error bar"] * bool(series.errors)
    taken += [f"{it} the momentum" for it in choice.momenta]
    taken += [f"{choice.mask} marks points to leave out"] * bool(choice.mask)
    taken += [f"the error bar is divided by the root of {choice.repeats}"] * bool(choice.repeats)
    unused = [str(it) for it in columns if it not in choice.taken and it.heading]
    unused[MOST_LISTED:] = [f"{len(unused) - MOST_LISTED} more"] * (len(unused) > MOST_LISTED)
    return (", ".join(taken) + (f"; not used: {', '.join(unused)}" if unused else ""),)
