"""The four curves on the real axis, and the errors of their dc values."""

import math
from dataclasses import dataclass

import numpy as np

from lwcore.imaginary.state import TimeState
from lwcore.model.errors import SolverError
from lwcore.model.settings import Effort
from lwcore.real.propagator import Propagator
from lwcore.transport import resolution
from lwcore.transport.channels import Channel
from lwcore.transport.collisions import Collisions
from lwcore.transport.curve import Curve, Tail
from lwcore.transport.descent import Limit, descend, fitted
from lwcore.transport.lattice import Lattice
from lwcore.transport.sampling import Sampler

DOUBT = 0.03  # a gap is filled if two interpolations differ by this; the spline is then good to about a fifth of it
NARROWEST, ROUNDS = 1.04, 5  # but none that spans a smaller ratio, as at the molecules' threshold
AGREED = 0.05  # two resolutions that differ by less have resolved a value


@dataclass
class Slow:
    """One channel below the handover."""

    sampler: Sampler
    limit: Limit
    error: float  # relative, of the dc value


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
        self.first, self.scales = frequency, {it: self.wide.power[it][2 * frequency] for it in channels}

        self.lattice = resolution.fine_lattice(state, effort.promise)
        fine, self.coarse = self._sampler(self.lattice), self._sampler(resolution.coarser(self.lattice, state))
        limits = self._descend(fine, channels)
        self.coarse.sample_all({it: limits[it].frequencies for it in channels}, like=fine)
        self.slow = {it: _compared(fine, limits[it], fitted(self.coarse.power[it])) for it in channels}

    def refine(self, channels: list[Channel]) -> None:
        """Solves these again on a finer lattice, with the first as their second resolution."""
        finer = self._sampler(resolution.finer(self.lattice, self.state))
        for channel, limit in self._descend(finer, channels).items():
            self.slow[channel] = _compared(finer, limit, self.slow[channel].limit)

    def curves(self, tails: dict[Channel, Tail], lowest: dict[Channel, float]) -> dict[Channel, Curve]:
        """With frequencies added where they bend. A channel in `lowest` ends there, flat and with its leak."""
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
        return slow.limit.dc > 0 and min(slow.sampler.power[channel].values()) > slow.limit.leak

    def agreement(self, channel: Channel) -> tuple[float, float]:
        """The lowest frequency down to which the two resolutions agree, and the next one, if there is one."""
        fine, lowest = self.slow[channel].sampler, min(self.wide.power[channel])
        for frequency, power in sorted(fine.power[channel].items(), reverse=True):
            if frequency not in self.coarse.power[channel]:
                self.coarse.sample(frequency, [channel], like=fine)
            if not abs(self.coarse.power[channel][frequency] - power) < AGREED * power:
                return lowest, frequency
            lowest = frequency
        return lowest, lowest

    def _curve(self, channel: Channel, tail: Tail, lowest: float | None) -> Curve:
        slow = self.slow[channel]
        if lowest is not None:  # a power that is lost in the leak is at most about as large as that
            power = {w: abs(it) for w, it in slow.sampler.power[channel].items() if w >= lowest}
        elif self.is_positive(channel):
            power = {w: it - slow.limit.leak for w, it in slow.sampler.power[channel].items()}
        else:
            raise SolverError(
                f"the {channel.name} response of this gas is too narrow to resolve; ask without transport"
            )
        omega, values = np.array(sorted((power | self.wide.power[channel]).items())).T
        values = values / omega**2
        return Curve(omega, values, float(slow.limit.dc if lowest is None else values[0]), tail)

    def _sampler(self, lattice: Lattice) -> Sampler:
        return Sampler(Collisions(self.propagators, lattice, self.handover), self.effort, self.scales)

    def _descend(self, sampler: Sampler, channels: list[Channel]) -> dict[Channel, Limit]:
        soft = resolution.soft_pair_rate(self.propagators[-1])
        at_least = {it: min(resolution.SLOW, soft if it.has_pairs else math.inf) for it in channels}
        return descend(sampler, self.first, at_least, resolution.floor(self.state))


def _compared(sampler: Sampler, limit: Limit, other: Limit) -> Slow:
    error = abs(other.dc / limit.dc - 1) + limit.error
    return Slow(sampler, limit, error if error < 1 else 1.0)


def _gaps(curve: Curve) -> list[float]:
    middles, doubts = curve.doubts()
    return middles[(doubts > DOUBT) & (curve.omega[1:] > NARROWEST * curve.omega[:-1])].tolist()
