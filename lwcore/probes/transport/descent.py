"""Follows each response down in frequency until it is flat, and takes the dc value from there.

What the lattice fails to conserve adds a constant to the power omega^2 L, and would soon swamp L. So the last three
frequencies are fitted with

    power = leak + dc omega^2/(1 + curvature omega^2),

and the leak is taken off. What is left of the error does not grow as omega falls.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from lwcore.probes.transport.channels import CONTACT, SHEAR, THERMAL, Channel
from lwcore.probes.transport.resolution import SLOW
from lwcore.probes.transport.sampling import Sampler

RATIO = 2.5  # between neighbouring frequencies
PLATEAU = 0.04  # if the power changes by less than this over one step, the next step is twice as long
SETTLED = 0.04  # the most by which the last step may change the dc value. Each step gains about RATIO^2
SPREAD = 1 / 8  # a peak of several rates misleads the fit by up to this share of its bending
LEAK, SMALL_LEAK = 0.1, 1e-4  # above these shares of the third power and of the scale, it may be a narrower peak
LOST = 0.5  # see _is_lost
WAITS_FOR = {THERMAL: SHEAR, CONTACT: THERMAL}  # a peak as narrow as the second's may hide in the first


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


@dataclass(frozen=True)
class Descent:
    """From `first`, each channel goes `at_least` to its own frequency, and none far past `floor`."""

    first: float
    at_least: dict[Channel, float]
    floor: float
    flat: float  # the share of the dc value by which the lowest value may lie below it
    has_molecules: bool  # without them, no peak of the contact is narrower than that of the heat current

    def __call__(self, sampler: Sampler, channels: list[Channel]) -> dict[Channel, Limit]:
        frequency, limits = self.first, {}
        while remaining := [channel for channel in channels if channel not in limits]:
            sampler.sample(frequency, remaining)
            for channel in sorted(remaining, key=lambda it: (it.name == CONTACT, it.name == THERMAL)):
                waiting = any(it.name == WAITS_FOR.get(channel.name) for it in remaining if it not in limits)
                if limit := self._end(sampler, channel, frequency, waiting):
                    limits[channel] = limit
            level = all(_on_plateau(sampler.power[it]) for it in remaining if it.name != CONTACT)
            frequency /= RATIO**2 if level and frequency > 300 * self.floor else RATIO
        return limits

    def _end(self, sampler: Sampler, channel: Channel, frequency: float, waiting: bool) -> Limit | None:
        power, is_contact = sampler.power[channel], channel.name == CONTACT
        if frequency > self.at_least[channel] and frequency > self.floor:
            return None
        if is_contact and _is_lost(power):
            return Limit(sorted(power)[:3], math.nan)
        scale = math.inf if is_contact and not self.has_molecules else sampler.scales[channel]
        low = min(self.at_least[channel], RATIO**4.5 * frequency)
        flat = [it for it in _fits(power, scale) if it.bending < self.flat and it.frequencies[0] <= low]
        # Waiting has taken the contact a step past the narrowest peak of atoms, and into its leak.
        # Close to T_c it is two steps, and that peak is known: it is the soft pairs'.
        recent = sorted(power)[is_contact * (1 + (self.at_least[channel] < SLOW))]
        settled = [it for it in flat if it.error < SETTLED and it.frequencies[0] <= recent]
        if settled and not waiting:
            best = settled[0]
            deeper = (abs(it.dc / best.dc - 1) for it in _fits(power, math.inf) if it.frequencies < best.frequencies)
            return best._replace(error=max(best.error / RATIO**2, SPREAD * best.bending, *deeper))
        hopeless = is_contact and not (waiting or self.has_molecules) and frequency < self.at_least[channel] / 8
        if frequency < self.floor or hopeless:
            return min([] if is_contact else flat, key=lambda it: it.error, default=fitted(power))
        return None


def _fits(power: dict[float, float], scale: float) -> Iterator[Limit]:
    """From the highest frequencies down, each with the change from the fit before it as its error."""
    for before, limit in itertools.pairwise(fitted(power, skipped) for skipped in range(len(power) - 3, -1, -1)):
        leaking = limit.leak > max(LEAK * power[limit.frequencies[-1]], SMALL_LEAK * scale)
        if not leaking and (change := abs(before.dc / limit.dc - 1)) < 1:
            yield limit._replace(error=change)


def _is_lost(power: dict[float, float]) -> bool:
    """No sum of Lorentzians takes up more at a lower frequency, so this is the leak alone."""
    lowest, higher = (power[frequency] for frequency in sorted(power)[:2])
    return lowest - higher > LOST * abs(higher)


def _on_plateau(power: dict[float, float]) -> bool:
    """Between the collision rate and the temperature, L falls as 1/omega^2."""
    lowest = [power[frequency] for frequency in sorted(power)[:2]]
    return len(lowest) == 2 and abs(lowest[0] - lowest[1]) < PLATEAU * lowest[1]
