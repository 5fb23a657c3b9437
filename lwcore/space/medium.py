"""What the high-energy tails know of a gas."""

from typing import NamedTuple


class Medium(NamedTuple):
    """The gas as a fast particle sees it. A momentum distribution counts as exp(-p^2/spread)."""

    inv_a: float
    density: float  # of the particles that it scatters from
    spread: float
    energy: float
    contact: float
    pair_spread: float
    pair_energy: float
    dimension: float
