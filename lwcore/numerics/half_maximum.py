"""Where a peak has fallen to half its height."""

from collections.abc import Callable
from typing import Any

from scipy.optimize import brentq

from lwcore.numerics.arrays import Floats


def half_way_down(curve: Callable[[Any], Any], height: float, outwards: Floats) -> float | None:
    """The first crossing along points that lead away from the peak; None if they enclose none."""
    if (outer := int((curve(outwards) < height / 2).argmax())) == 0:
        return None
    return brentq(lambda omega: curve(omega) - height / 2, outwards[outer - 1], outwards[outer])
