"""The responses on one lattice, one frequency after another."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass, field

from lwcore.model.settings import Effort
from lwcore.numerics.arrays import Complexes
from lwcore.numerics.kernels import side_by_side
from lwcore.probes.transport.channels import THERMAL, Channel
from lwcore.probes.transport.collisions import Collisions
from lwcore.probes.transport.response import Response

STAGE = "transport"
LOOSEST, TIGHTEST = 5e-4, 3e-11  # of the linear equations
SLOW, CARE = 0.02, 0.02  # below this frequency the conserved current, or a molecule, magnifies a residual by 1/CARE


@dataclass
class Sampler:
    """`power` holds omega Im chi, the rate at which the gas takes up energy, by channel and frequency.

    It is a difference of terms as large as the channel's entry in `scales`, so a small one needs a tight tolerance.
    """

    collisions: Collisions
    effort: Effort
    scales: dict[Channel, float] = field(default_factory=dict)
    power: dict[Channel, dict[float, float]] = field(default_factory=dict)
    _last: dict[Channel, Complexes] = field(default_factory=dict)

    def sample(self, frequency: float, channels: Iterable[Channel], like: "Sampler | None" = None) -> None:
        """`like` has been to these frequencies before, and knows what power to expect."""
        tolerances = {channel: (like or self)._tolerance(channel, frequency) for channel in channels}
        self.effort.report(STAGE, max(tolerances.values()))
        response = Response(self.collisions, frequency)
        tasks = (functools.partial(response.solve, *each, self._last.get(each[0])) for each in tolerances.items())
        for channel, (absorption, widths) in zip(tolerances, side_by_side(*tasks), strict=True):
            self.power.setdefault(channel, {})[frequency] = frequency * absorption
            self._last[channel] = widths

    def sample_all(self, frequencies: dict[Channel, list[float]], like: "Sampler | None" = None) -> None:
        for frequency in sorted(set().union(*frequencies.values()), reverse=True):
            self.sample(frequency, [it for it in frequencies if frequency in frequencies[it]], like)

    def _tolerance(self, channel: Channel, frequency: float) -> float:
        known = self.power.get(channel, {})
        above = min((it for it in known if it >= frequency), default=None)
        if above is None or channel not in self.scales:
            return LOOSEST
        share = abs(known[above]) * (frequency / above) ** 2 / self.scales[channel]
        magnified = frequency < SLOW and (channel.name == THERMAL or self.collisions.lattice.has_molecules)
        return min(max(LOOSEST * share * (CARE if magnified else 1), TIGHTEST), LOOSEST)
