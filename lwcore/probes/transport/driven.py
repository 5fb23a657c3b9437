"""The contact's linear response to a change of 1/a, from its correlation K.

    a step at t = 0          dC(t) = d(1/a) (2/pi) int domega K(omega) (1 - cos omega t)
    d(1/a) cos(omega t)      dC(t) = d(1/a) |chi| cos(omega t - arg chi),  Im chi = omega K

Density and entropy stay fixed, so both end at the adiabatic dC/d(1/a): late, and for a slow drive.
"""

import numpy as np
from scipy.interpolate import CubicSpline

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.probes.transport.curve import LOG_GRID, LOG_STEP, Curve

TIMES_AT_ONCE = 500  # bounds the memory


def after_step(contact: Curve, t: Floats) -> Floats:
    """K is taken as straight between the points of LOG_GRID, and the cosine integrated exactly."""
    slopes = np.diff(contact.on_grid) / np.diff(LOG_GRID)
    kinks = np.diff(slopes, prepend=0, append=0) * LOG_GRID**2

    def at(times: Floats) -> Floats:
        x = times[:, None] * LOG_GRID
        ramps = np.where(x < 0.03, x**2 / 24 * (1 - x**2 / 30), (1 - np.sinc(x / (2 * np.pi)) ** 2) / 2)
        return 2 / np.pi * ramps @ kinks

    return np.concatenate([at(part) for part in np.array_split(t, len(t) // TIMES_AT_ONCE + 1)])


def susceptibility(contact: Curve, omega: Floats) -> Complexes:
    """Kramers-Kronig in s = ln omega: Re chi(s) = (1/pi) P int ds' Im chi(s') (1 + coth(s' - s))."""
    count, absorption = len(LOG_GRID), LOG_GRID * contact.on_grid
    lag = np.arange(count - 1, -count, -1)
    kernel = np.divide(-4, np.expm1(-2 * LOG_STEP * lag), out=np.zeros(len(lag)), where=lag % 2 == 1)
    real = LOG_STEP / np.pi * np.convolve(absorption, kernel, "valid") + 4 / np.pi * absorption[-1]
    return CubicSpline(np.log(LOG_GRID), real)(np.log(np.maximum(omega, LOG_GRID[0]))) + 1j * omega * contact(omega)
