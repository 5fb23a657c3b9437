"""The four curves on the real axis, and the errors of their dc values."""

import math
from dataclasses import dataclass

import numpy as np

from lwcore.model.errors import SolverError
from lwcore.model.settings import Effort
from lwcore.phases.normal.imaginary.state import TimeState
from lwcore.phases.normal.real.propagator import Propagator
from lwcore.probes.transport import resolution
from lwcore.probes.transport.channels import Channel
from lwcore.probes.transport.collisions import Collisions
from lwcore.probes.transport.curve import Curve, Tail
from lwcore.probes.transport.descent import Descent, Limit, fitted
from lwcore.probes.transport.lattice import Lattice
from lwcore.probes.transport.sampling import Sampler

DOUBT = 0.04  # a gap is filled if two interpolations differ by this; the spline is then good to about a sixth of it
NARROWEST, ROUNDS = 0.35, 4  # but none above T that is narrower: the lattice blurs the molecules' threshold as much
AGREED = 0.05  # two resolutions that differ by less have resolved a value


@dataclass
class Slow:
    """One channel below the handover."""

    sampler: Sampler
    limit: Limit
    error: float  # relative, of the dc value

    def without_leak(self, channel: Channel) -> dict[float, float]:
        lowest = self.limit.frequencies[0]
        return {w: it - self.limit.leak for w, it in self.sampler.power[channel].items() if w >= lowest}


class Spectra:
    def __init__(
        self, state: TimeState, propagators: list[Propagator], channels: list[Channel], effort: Effort
    ) -> None:
        self.state, self.propagators, self.effort = state, propagators, effort
        self.handover = resolution.handover(state.inv_a)
        self.wide = Sampler(
            Collisions(propagators, resolution.wide_lattice(state, effort.promise), resolution.HIGHEST), effort
        )
        frequency = resolution.HIGHEST
        while frequency >= self.handover:
            self.wide.sample(frequency, channels)
            frequency /= 2
        self.scales = {it: self.wide.power[it][2 * frequency] for it in channels}
        soft = resolution.soft_pair_rate(propagators[-1])
        at_least = {it: min(resolution.SLOW, soft if it.has_pairs else math.inf) for it in channels}
        self.descend = Descent(
            frequency, at_least, resolution.floor(state), resolution.flat(effort.promise), state.inv_a > 0
        )

        self.lattice = resolution.fine_lattice(state, effort.promise)
        fine, self.coarse = self._sampler(self.lattice), self._sampler(resolution.coarser(self.lattice, state))
        limits = self.descend(fine, channels)
        self.coarse.sample_all({it: limit.frequencies for it, limit in limits.items() if limit.error < 1}, like=fine)
        self.slow = {
            it: _compared(fine, limit, fitted(self.coarse.power[it]) if limit.error < 1 else limit)
            for it, limit in limits.items()
        }

    def refine(self, channels: list[Channel]) -> None:
        """Solves these again on a finer lattice, with the first as their second resolution."""
        finer = self._sampler(resolution.finer(self.lattice, self.state))
        for channel, limit in self.descend(finer, channels).items():
            self.slow[channel] = _compared(finer, limit, self.slow[channel].limit)

    def curves(self, tails: dict[Channel, Tail], lowest: dict[Channel, float]) -> dict[Channel, Curve]:
        """With frequencies added where they bend. A channel in `lowest` ends there, flat."""
        for remaining in range(ROUNDS, -1, -1):
            curves = {it: self._curve(it, tail, lowest.get(it)) for it, tail in tails.items()}
            gaps = {it: _gaps(curve) for it, curve in curves.items()}
            if not remaining or not any(gaps.values()):
                break
            self.wide.sample_all({it: [w for w in gaps[it] if w >= self.handover] for it in gaps})
            for sampler in {id(it.sampler): it.sampler for it in self.slow.values()}.values():
                own = [it for it in gaps if self.slow[it].sampler is sampler]
                sampler.sample_all({it: [w for w in gaps[it] if w < self.handover] for it in own})
        return curves

    def is_positive(self, channel: Channel) -> bool:
        slow = self.slow[channel]
        return slow.limit.dc > 0 and min(slow.without_leak(channel).values()) > 0

    def agreement(self, channel: Channel) -> tuple[float, float]:
        """The lowest frequency down to which the two resolutions agree and the leak is small; and the next one."""
        fine, lowest = self.slow[channel].sampler, min(self.wide.power[channel])
        leak = abs(self._lowest_power(channel))
        for frequency, power in sorted(fine.power[channel].items(), reverse=True):
            if frequency not in self.coarse.power.get(channel, {}):
                self.coarse.sample(frequency, [channel], like=fine)
            if not max(abs(self.coarse.power[channel][frequency] - power), leak) < AGREED * power:
                return lowest, frequency
            lowest = frequency
        return lowest, lowest

    def _lowest_power(self, channel: Channel) -> float:
        power = self.slow[channel].sampler.power[channel]
        return power[min(power)]

    def _curve(self, channel: Channel, tail: Tail, lowest: float | None) -> Curve:
        slow = self.slow[channel]
        if lowest is not None:  # a power that is lost in the leak is at most about as large as that
            leak = self._lowest_power(channel)
            power = {
                w: max(abs(it - leak), AGREED * abs(it)) for w, it in slow.sampler.power[channel].items() if w >= lowest
            }
        elif self.is_positive(channel):
            power = slow.without_leak(channel)
        else:
            raise SolverError(
                f"the {channel.name} response of this gas is too narrow to resolve; ask without transport"
            )
        omega, values = np.array(sorted((power | self.wide.power[channel]).items())).T
        values = values / omega**2
        return Curve(omega, values, float(slow.limit.dc if lowest is None else values[0]), tail)

    def _sampler(self, lattice: Lattice) -> Sampler:
        return Sampler(Collisions(self.propagators, lattice, self.handover), self.effort, self.scales)


def _compared(sampler: Sampler, limit: Limit, other: Limit) -> Slow:
    error = abs(other.dc / limit.dc - 1) + limit.error
    return Slow(sampler, limit, error if error < 1 else 1.0)


def _gaps(curve: Curve) -> list[float]:
    middles, doubts = curve.doubts()
    return middles[(doubts > DOUBT) & (np.diff(curve.omega) > NARROWEST * np.minimum(middles, 1))].tolist()
