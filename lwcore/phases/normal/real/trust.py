"""Where a served spectrum can be trusted: its window, and the floor below which its values are the grid's noise."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

import numpy as np
from scipy.ndimage import correlate1d

from lwcore.model.gas import binding_energy
from lwcore.numerics.arrays import Floats
from lwcore.phases.normal.real.propagator import HANDOVER, Propagator

# What a grid cannot hold shows as ripples, about three cells long, beside a sharp threshold. A sixth difference over
# half that length measures them, and takes next to nothing from a smooth line.
SAMPLES_IN_A_CELL, RIPPLE_LAG = 2, 3
RIPPLE = np.kron([1, -6, 15, -20, 15, -6, 1], np.eye(RIPPLE_LAG)[0])[: 1 - RIPPLE_LAG] / 64
FADE = 2.0  # cells in which the envelope of the ripples falls by a factor e
SAFETY = 3.0  # against finer grids, no value above so many times that envelope was off by a third
LOWER_REACH = 0.75  # no tail stands in below the grid, so close to that end Re Sigma of a fast fermion is off by 1%
ROUND_OFF = 5e-7  # of a line's largest width: the transforms' far noise, and single precision in the store


def window(g: Propagator) -> dict[str, float] | None:
    """Where the spectra come from the grid alone, and where their sum over momenta does. None: everywhere."""
    if g.is_virial:
        return None
    p_max, low, high = g.window.p_last - HANDOVER, LOWER_REACH * (g.window.omega_low + g.mu) - g.mu, g.window.omega_high
    # The sum leaves the grid with its slowest branch, a Doppler width before the branch itself does.
    branch = p_max**2 / 2 - binding_energy(g.medium.inv_a) - p_max / 4 if g.is_pair else p_max**2
    return {
        "p_max": p_max,
        "omega_min": low,
        "omega_max": high,
        "dos_omega_min": max(low, -(p_max**2) / 2 - binding_energy(g.medium.inv_a) - g.mu),
        "dos_omega_max": min(high, branch - g.mu),
    }


def floor(g: Propagator, p: Floats, omega: Floats) -> Floats:
    """The size of a spectrum, shape (p, omega), below which it may be off by as much as itself."""
    floors = np.zeros((len(p), len(omega)))
    for row, momentum in enumerate(() if g.is_virial else p):
        noise = width_noise(g, momentum, np.array([omega, -omega]))
        if g.partner is not g:
            noise[1] = width_noise(g.partner, momentum, -omega)
        floors[row] = g.sample(momentum, omega).floor(*noise)
    return floors


def width_noise(g: Propagator, p: float, omega: Floats, part: Callable[[Any], Floats] = attrgetter("width")) -> Floats:
    """The envelope of the ripples in the width at one momentum, or in another `part` of its samples."""
    on_grid = np.array(min(p, g.window.p_last - HANDOVER))
    cell = g.resolution(float(on_grid))
    line = np.arange(g.window.omega_low, g.window.omega_high, cell / SAMPLES_IN_A_CELL)
    width = part(g.sample(on_grid, line))
    ripples, ends = abs(correlate1d(width, RIPPLE, mode="nearest")), len(RIPPLE) // 2
    ripples[:ends] = ripples[-ends:] = 0
    level, slope = np.log(ripples + 1e-300), np.arange(len(line)) / (SAMPLES_IN_A_CELL * FADE)
    rising, falling = np.maximum.accumulate((level - slope)[::-1])[::-1], np.maximum.accumulate(level + slope)
    envelope = np.exp(np.interp(omega, line, np.maximum(rising + slope, falling - slope)))
    return SAFETY * envelope * (p <= g.window.p_last) + ROUND_OFF * width.max()
