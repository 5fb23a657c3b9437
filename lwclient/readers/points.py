"""Measured or simulated points, and what their file says of them."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

MOST_POINTS = 5_000

Axis = Literal["frequency", "time", "matsubara", "position"]
Numbers = Any  # a list or an array, which may be masked


class Curve(NamedTuple):
    """One of several that a file of Green's functions holds."""

    momentum: float | None = None  # in the data's `momentum_unit`
    part: Literal["real", "imaginary"] | None = None  # on the Matsubara axis


@dataclass(frozen=True)
class Data:
    """`errors` are standard deviations. `axis` and `unit` are what the file says of `x`, if anything.

    A fit leaves out the points that are masked or NaN, and counts them.
    """

    x: Numbers
    values: Numbers
    errors: Numbers = None
    axis: Axis | None = None
    unit: str | None = None  # beside those of physics: slice and index, for numbered times and Matsubara frequencies
    label: str = ""  # of the values
    notes: tuple[str, ...] = ()  # what was taken for what
    covariance: Numbers = field(default=None, repr=False)  # of the values
    bins: int | None = None  # the number of those from which the errors or the covariance come
    samples: Numbers = field(default=None, repr=False)  # those bins themselves: (bin, point)
    beta: float | None = None
    curves: tuple[Curve, ...] = (Curve(),)
    which: Numbers = None  # the index of each point's curve
    momentum_unit: Literal["k_F", "lattice"] | None = None
