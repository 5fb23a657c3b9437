"""The supported range of every input, in one place for the solver, the service and the docs."""

import math
from dataclasses import dataclass
from numbers import Real


@dataclass(frozen=True)
class Range:
    """A closed interval."""

    low: float
    high: float

    def __contains__(self, value: float) -> bool:
        return self.low <= value <= self.high

    def __str__(self) -> str:
        return f"{self.low:g} to {self.high:g}"

    def clip(self, value: float) -> float:
        return min(max(value, self.low), self.high)

    def check(self, name: str, value: object) -> float:
        """The value as a float, or a ValueError that names the field and this range."""
        if isinstance(value, bool) or not isinstance(value, Real) or float(value) not in self:
            raise ValueError(f"{name} must be a number from {self}, not {value!r}")
        return float(value) + 0.0  # turns -0.0 into 0.0


def inward(bound: float, up: bool) -> float:
    """A bound to three digits, rounded so that the number which a message shows is itself allowed."""
    unit = 10.0 ** (math.floor(math.log10(abs(bound) or 1)) - 2)
    return (math.ceil if up else math.floor)(round(bound / unit, 9)) * unit


INV_A = Range(-9, 6)
INV_A_IN = {3: INV_A, 2: Range(0.1, 3)}  # by dimension; in two, beta E_b from 0.02 to 18
BETA_MU = Range(-40, 30)  # a balanced gas, or the majority
BETA_MU_MINORITY = Range(-60, 30)

# A request by density must also land inside the ranges above, which only the solve can tell.
T_OVER_TF = Range(0.02, 1e12)
T_OVER_TC = Range(0.01, 10_000)
INV_KFA = Range(-1e7, 1e7)
LN_KFA = Range(-15, 15)
POLARIZATION = Range(-0.999_999, 0.999_999)

T_MAX = Range(1e-9, 1e6)  # in any unit; each gas has its own, far lower limit

MIXING = Range(0.05, 1)
TOLERANCE = Range(1e-9, 1e-2)
MAX_ITERATIONS = Range(1, 2000)

D_OMEGA = Range(0.02, 2)
OMEGA_MAX = Range(60, 400)
D_P = Range(0.04, 0.5)
P_MAX = Range(8, 20)
GRID_POINTS = Range(1, 1_000_000)  # frequencies times momenta; bounds a worker's memory

# Where a solution can be evaluated. Far beyond these, p^2 and omega no longer differ by a representable amount.
MOMENTUM = Range(0, 1e4)
FREQUENCY = Range(-1e9, 1e9)
TIME = Range(0, 1)
REAL_TIME = Range(0, 1e6)
RADIUS = Range(0, 1e8)
MATSUBARA_INDEX = Range(-1e8, 1e8)
PULSE_DURATION = Range(0, 1e5)
INSTRUMENTAL_WIDTH = Range(0, 1e3)
