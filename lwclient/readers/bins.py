"""Green's functions in files without headings: raw bins, and blocks of momenta."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lwclient.readers.cells import Cell, FileFormatError, check_decimal_marks, is_number
from lwclient.readers.layout import Layout, is_missing
from lwclient.readers.lines import without_empty_end
from lwclient.readers.points import Curve, Data

FEWEST_BINS = 4
FEWEST_SLICES = 4  # fewer columns are x, a value and its error
WIDEST_TABLE = 7  # more columns beside a rising one are bins
ALIKE = 0.1  # of the largest value: how far bins typically lie from their median, at most
IN_ORDER = "column 1 is the axis, column 2 the value, column 3 its error bar"


def from_bins(
    samples: np.ndarray, x: Sequence[float] | np.ndarray | None, note: str, signs: np.ndarray | None = None
) -> Data:
    """`samples` has the shape (bin, point) or (bin, curve, point). With `signs` they are averages of sign times G."""
    whole = np.isfinite(samples).reshape(len(samples), -1).all(axis=1)
    samples = samples[whole]
    if len(samples) < FEWEST_BINS:
        raise FileFormatError(f"{len(samples)} whole bins are too few for an error bar; {FEWEST_BINS} are the least")
    curves, points = (1, *samples.shape[1:])[-2:]
    samples = samples.reshape(len(samples), -1)
    if signs is not None:  # <G s>/<s>, to first order in the fluctuations of a bin
        signs = signs[whole]
        if not abs(signs.mean()) > 0:
            raise FileFormatError("the average sign is zero")
        mean = samples.mean(axis=0) / signs.mean()
        samples = mean + (samples - signs[:, None] * mean) / signs.mean()
    lacking = [f"{(~whole).sum()} bin(s) with a missing number are left out"] * (not whole.all())
    return Data(
        np.tile(np.arange(points) if x is None else x, curves),
        samples.mean(axis=0),
        samples.std(axis=0, ddof=1) / math.sqrt(len(samples)),
        unit="slice" if x is None else None,
        notes=(f"{note}: {len(samples)} bins of {points} points" + f" in {curves} curves" * (curves > 1), *lacking),
        bins=len(samples),
        samples=samples,
        curves=(Curve(),) * curves,
        which=np.repeat(np.arange(curves), points),
    )


def as_bins(matrix: np.ndarray, x: Sequence[float] | None = None) -> Data | None:
    """A row for each bin, perhaps behind its number and below the times; or a column for each, beside the times."""
    rows, width = matrix.shape
    if rows < FEWEST_BINS or width < FEWEST_SLICES:
        return None
    if width > WIDEST_TABLE and _rises(matrix[:, 0]) and not _are_bins(matrix[:, 1:]) and _are_alike(matrix[:, 1:].T):
        return from_bins(matrix[:, 1:].T, matrix[:, 0], "column 1 is the axis, and each further column a bin")
    if rows > FEWEST_BINS and (np.diff(matrix[1:, 0]) == 1).all():
        matrix = matrix[:, 1:]
    if x is None and _rises(matrix[0]) and not _rises(matrix[1:].mean(axis=0)) and _are_bins(matrix[1:]):
        return from_bins(matrix[1:], matrix[0], "the first row is the axis, and each further row a bin")
    x = x if x is not None and len(x) == matrix.shape[1] else None
    return from_bins(matrix, x, "each row is a bin") if _are_bins(matrix) else None


def _rises(numbers: np.ndarray) -> bool:
    return bool((np.diff(numbers) > 0).all())


def _are_alike(bins: np.ndarray) -> bool:
    if not len(whole := bins[np.isfinite(bins).all(axis=1)]):
        return False
    middle = np.median(whole, axis=0)
    return bool(np.median(abs(whole - middle), axis=0).max() <= ALIKE * abs(middle).max())


def _are_bins(matrix: np.ndarray) -> bool:
    """The rows are alike, and no column is an axis: one that moves in one direction, or mostly by one step."""
    if len(matrix) < FEWEST_BINS or matrix.shape[1] < FEWEST_SLICES or not _are_alike(matrix):
        return False
    steps = np.diff(matrix[:, :WIDEST_TABLE], axis=0)
    moves = np.ptp(matrix[:, :WIDEST_TABLE], axis=0) > 1e-6
    is_even = np.isclose(steps, np.median(steps, axis=0), rtol=1e-3, atol=0).mean(axis=0) > 0.7
    return not (moves & (is_even | ((steps > 0).all(axis=0) & (len(steps) > 6)))).any()


def from_layout(layout: Layout) -> Data | None:
    """None if the file is an ordinary table."""
    rows = [[Cell(line, i + 1, it) for i, it in enumerate(without_empty_end(texts))] for line, texts in layout.rows]
    cells = [cell for row in rows for cell in row]
    if not all(is_number(cell.text) or is_missing(cell.text) for cell in cells):
        return None
    check_decimal_marks(cells, layout.delimiter)
    numbers = [[math.nan if is_missing(cell.text) else cell.number() for cell in row] for row in rows]
    if len({len(row) for row in numbers}) == 1:
        named = [it for line in layout.above[-1:] for it in line.text.replace("=", " ").replace(",", " ").split()]
        times = [Cell(1, 1, it).number() for it in named if is_number(it)]
        is_axis = len(times) > 1 and times[0] >= 0 and _rises(np.array(times))
        return as_bins(np.array(numbers), times if is_axis else None)
    return _blocks(numbers)


def _blocks(rows: list[list[float]]) -> Data | None:
    """A line with the components of a momentum stands above each block of times, values and errors."""
    starts = [index for index, row in enumerate(rows) if len(row) == len(rows[0]) < 3]
    blocks = [rows[start + 1 : end] for start, end in zip(starts, [*starts[1:], len(rows)], strict=False)]
    shapes = {(len(block), len(row)) for block in blocks for row in block}
    if len(blocks) < 2 or len(shapes) != 1 or not all(len(block) > 2 and len(block[0]) == 3 for block in blocks):
        return None
    x, values, errors = np.concatenate(blocks).T
    note = f"{len(blocks)} blocks, each below its momentum: {IN_ORDER}"
    curves = tuple(Curve(math.hypot(*rows[start])) for start in starts)
    return replace(Data(x, values, errors, notes=(note,)), curves=curves, which=np.arange(len(x)) // len(blocks[0]))
