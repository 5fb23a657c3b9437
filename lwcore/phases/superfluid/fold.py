"""Where the theory's first-order transition lies.

From the normal gas's instability, a branch of small Delta runs back to lower mu, turns at the fold, and goes on as the
superfluid. This table starts the searches, and words the notes on a second solution; no number of a result comes from
it. `python -m benchmarks.superfluid_fold` computes it.
"""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

MU_MARGIN, ENERGY_MARGIN = 0.01, 0.003  # the error of the interpolation is below these: in beta mu, and relative


class Fold(NamedTuple):
    """In units of T."""

    mu: float  # the least of any superfluid
    delta: float  # there
    fermi_energy: float  # there
    least_fermi_energy: float  # of any superfluid; it lies a little past the fold
    critical_mu: float  # where the normal gas ends
    critical_fermi_energy: float


# inv_a, and then the fields of a Fold.
_ROWS = (
    (-9, 25.0571, 0.0501, 30.9061, 30.9061, 25.0593, 30.9091),
    (-7, 19.1187, 0.0867, 24.1175, 24.1175, 19.1237, 24.1244),
    (-5, 13.7211, 0.1683, 17.9578, 17.9578, 13.7341, 17.9763),
    (-4, 11.2387, 0.2479, 15.1488, 15.1486, 11.2612, 15.1813),
    (-3, 8.9025, 0.3802, 12.5463, 12.5457, 8.9426, 12.6060),
    (-2, 6.6993, 0.6021, 10.1751, 10.1728, 6.7727, 10.2882),
    (-1.5, 5.6357, 0.7611, 9.0855, 9.0808, 5.7345, 9.2412),
    (-1, 4.5847, 0.9579, 8.0661, 8.0571, 4.7158, 8.2791),
    (-0.5, 3.5299, 1.1955, 7.1236, 7.1067, 3.6996, 7.4106),
    (0, 2.4466, 1.4759, 6.2689, 6.2380, 2.6581, 6.6456),
    (0.5, 1.2961, 1.8067, 5.5229, 5.4659, 1.5481, 5.9961),
    (1, 0.0173, 2.2141, 4.9348, 4.8227, 0.3047, 5.4782),
    (1.5, -1.4908, 2.7616, 4.6089, 4.3727, -1.1704, 5.1135),
    (2, -3.3657, 3.4245, 4.5706, 4.1694, -3.0298, 4.9030),
    (2.5, -5.7003, 4.0537, 4.6389, 4.1262, -5.3956, 4.7899),
    (3, -8.5171, 4.6347, 4.7244, 4.1314, -8.2559, 4.7236),
    (4, -15.6138, 5.7201, 4.8997, 4.1687, -15.4195, 4.6549),
    (5, -24.6784, 6.7230, 5.0607, 4.2102, -24.5278, 4.6243),
    (6, -35.7241, 7.6530, 5.2014, 4.2477, -35.6033, 4.6092),
)
_SPLINE = CubicSpline(np.array(_ROWS)[:, 0], np.array(_ROWS)[:, 1:])


def fold_at(inv_a: float) -> Fold:
    return Fold(*map(float, _SPLINE(inv_a)))
