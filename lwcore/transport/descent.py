"""Follows each response down in frequency until it is flat, and takes the dc value from there.

What the lattice fails to conserve adds a constant to the power omega^2 L, and would soon swamp L. So the last three
frequencies are fitted with

    power = leak + dc omega^2/(1 + curvature omega^2),

and the leak is taken off. What is left of the error does not grow as omega falls.
"""

import math
from typing import NamedTuple

from lwcore.transport.channels import CONTACT, SHEAR, THERMAL, Channel
from lwcore.transport.sampling import Sampler

RATIO = 2.5  # between neighbouring frequencies
PLATEAU = 0.04  # if the power changes by less than this over one step, the next step is twice as long
FLAT = 0.08  # the lowest value lies within this share of the dc value
SETTLED = 0.04  # and the last step changed that by less than this. Each step gains RATIO^2 or more
LEAK, SMALL_LEAK = 0.1, 1e-4  # above these shares of the third power and of the scale, it may be a narrower peak
SLOWER_THAN = {THERMAL: SHEAR, CONTACT: THERMAL}  # a peak as narrow as the second's may hide in the first


class Limit(NamedTuple):
    frequencies: list[float]  # the three that were fitted, rising
    dc: float  # NaN if no positive curve passes through them
    leak: float = 0.0
    bending: float = math.inf  # curvature omega^2 at the lowest
    error: float = 1.0  # relative, of the step to zero frequency; one if the curve has not turned flat


def fitted(power: dict[float, float], skipped: int = 0) -> Limit:
    frequencies = sorted(power)[skipped : skipped + 3]
    (x0, x1, x2), (y0, y1, y2) = (w * w for w in frequencies), (power[w] for w in frequencies)
    lower, upper = (y1 - y0) / (x1 - x0), (y2 - y1) / (x2 - x1)
    if min(lower, upper) <= 0 or upper * x2 <= lower * x0:
        return Limit(frequencies, math.nan)
    curvature = (lower - upper) / (upper * x2 - lower * x0)
    dc = lower * (1 + curvature * x0) * (1 + curvature * x1)
    return Limit(frequencies, dc, y0 - dc * x0 / (1 + curvature * x0), curvature * x0)


def descend(sampler: Sampler, first: float, at_least: dict[Channel, float], floor: float) -> dict[Channel, Limit]:
    """From `first`, each channel `at_least` to its own frequency, and none far past `floor`."""
    frequency, limits = first, {}
    while remaining := [channel for channel in at_least if channel not in limits]:
        sampler.sample(frequency, remaining)
        for channel in sorted(remaining, key=lambda it: (it.name == CONTACT, it.name == THERMAL)):
            power = sampler.power[channel]
            limit = _judged(power, sampler.scales[channel]) if frequency <= at_least[channel] else None
            waiting = any(it.name == SLOWER_THAN.get(channel.name) and it not in limits for it in remaining)
            if frequency < floor or (limit and not waiting):
                limits[channel] = limit or fitted(power)
        level = all(_on_plateau(sampler.power[it]) for it in remaining if it.name != CONTACT and it not in limits)
        frequency /= RATIO**2 if level and frequency > 300 * floor else RATIO
    return limits


def _judged(power: dict[float, float], scale: float) -> Limit | None:
    if len(power) < 4:
        return None
    limit = fitted(power)
    change = abs(fitted(power, 1).dc / limit.dc - 1)
    leaking = limit.leak > max(LEAK * power[limit.frequencies[-1]], SMALL_LEAK * scale)
    if change < SETTLED and limit.bending < FLAT and not leaking:
        return limit._replace(error=change / RATIO**2)
    return None


def _on_plateau(power: dict[float, float]) -> bool:
    """Between the collision rate and the temperature, L falls as 1/omega^2."""
    lowest = [power[frequency] for frequency in sorted(power)[:2]]
    return len(lowest) == 2 and abs(lowest[0] - lowest[1]) < PLATEAU * lowest[1]
