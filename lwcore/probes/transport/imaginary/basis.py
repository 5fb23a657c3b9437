"""Transforms between imaginary time and pairs of Matsubara frequencies that differ by Omega = 2 pi n.

A source exp(-i Omega tau) changes a function by exp(-i Omega (tau_1 + tau_2)/2) dx(tau_1 - tau_2). dx is real, and is a
sum of exponentials times cos(Omega tau/2) and sin(Omega tau/2).
"""

import functools
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from lwcore.numerics.arrays import Complexes
from lwcore.numerics.time_basis import Transform, decay

LOGIT = np.linspace(-16, 16, 117)  # of tau; dense enough for three half waves
TAU, REST = expit(LOGIT), expit(-LOGIT)
TAU_WEIGHTS = TAU * REST * (LOGIT[1] - LOGIT[0])
POLES = 2 * np.sinh(np.arange(-12, 28, 0.18) + 0.06)
INDICES = np.unique(np.append(np.arange(20), np.round(np.exp(np.arange(3, 15, 0.2)))))
SLOW = 1e4  # faster poles have ended before the sine departs from a line, and need no term with it


@dataclass(frozen=True)
class Statistics:
    """Only mean frequencies that are not negative are kept."""

    below: Complexes
    above: Complexes
    to_frequency: Transform
    to_time: Transform


@functools.cache
def statistics(n: int, is_pair: bool) -> Statistics:
    index = np.append(np.arange(-n, 0), INDICES)
    below = 1j * np.pi * (2 * index + (not is_pair))
    below = below[below.imag + np.pi * n > -1]
    above, slow = below + 2j * np.pi * n, abs(POLES) < SLOW

    decays = decay(TAU, REST, POLES)
    in_time = np.vstack([decays * np.cos(np.pi * n * TAU), decays[slow] * np.sin(np.pi * n * TAU)])
    plus, minus = (
        (np.tanh(POLES / 2) if is_pair else 1 + 0 * POLES)[:, None] / (z - POLES[:, None]) for z in (above, below)
    )
    in_frequency = np.vstack([(plus + minus) / 2, (plus - minus)[slow] / 2j])

    poles = np.append(POLES, POLES[slow])
    size = 1 + abs(poles)
    # No occupied state lies deeper than SLOW, and only the pairs have a tail that outlasts the frequencies.
    empty = np.ones_like(size) if is_pair else size**-0.5 * (size < 0.2 * abs(above[-1]))
    expected = np.where(poles > 0, empty, size**-1.5 * (size < SLOW))
    return Statistics(
        below,
        above,
        to_frequency=Transform(in_time, TAU**0.5, np.ones_like(poles), lambda _: in_frequency, below),
        to_time=Transform(in_frequency, 1 + abs(below), expected, lambda _: in_time, TAU),
    )
