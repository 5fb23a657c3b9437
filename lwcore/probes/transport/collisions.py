"""The two convolutions of the Luttinger-Ward equations, linearised. They do not contain the source's frequency.

    dw_pair = 2 dx * x        dw = dx_pair * y(reversed) + (-1)^l x_pair * dy_other(reversed)

x is the occupied spectrum and y the empty one, or the other way round. The two terms of dw are those of
Aslamazov-Larkin and Maki-Thompson. Lists hold (fermion, pair), and arrays begin with the axis (occupied, empty).
"""

import functools

import numpy as np

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.kernels import side_by_side
from lwcore.phases.normal.real.propagator import Propagator
from lwcore.probes.transport.channels import THERMAL, Channel
from lwcore.probes.transport.lattice import Lattice, reversed_time, wave_on
from lwcore.probes.transport.linear import Factor
from lwcore.probes.transport.lines import Lines
from lwcore.probes.transport.products import GREEN, SPECTRA

# What the heat source adds above a frequency falls only as its power -3/2. So all that lies past the lattice is this
# share of what its last octave adds.
BEYOND = 1 / (2**1.5 - 1)


class Collisions:
    """For sources of frequencies up to `reach`."""

    def __init__(self, propagators: list[Propagator], lattice: Lattice, reach: float) -> None:
        self.lattice = lattice
        self.lines = side_by_side(*(functools.partial(Lines, g, lattice, reach) for g in propagators))
        resting = side_by_side(*(functools.partial(each.products, 0.0) for each in self.lines))
        self.greens = [each[GREEN].copy() for each in resting]
        self.spectra = [np.array([each[SPECTRA].real, each[SPECTRA].imag]) for each in resting]
        wave = wave_on(lattice, 0)
        fermions, pairs = (wave.forward(each) for each in self.spectra)
        holes = reversed_time(fermions[::-1])
        self.widths = [wave.in_time(pairs * holes), wave.in_time(fermions**2)]
        self._both_spins, self._pairs, self._holes = Factor(2 * fermions), Factor(pairs), Factor(holes)
        self._gains: dict[tuple[Channel, int], list[Complexes]] = {}

    def pair_terms(self, fermions: Complexes) -> Complexes:
        return fermions * self._both_spins.like(fermions)

    def fermion_terms(self, fermions: Complexes, pairs: Complexes | None, exchange: int) -> Complexes:
        total = reversed_time(fermions[::-1])
        total *= self._pairs.like(total)
        total *= exchange
        if pairs is not None:
            total += pairs * self._holes.like(pairs)
        return total

    def source(self, channel: Channel, frequency: float, side: int) -> list[Floats]:
        """What drives the response once the free flow is taken off: the part at e + side W/2.

        A line that carries u flows as dx = u (x- - x+)/W, and this solves Dyson's equation exactly. What is left is
        driven by the amount of u that the collisions fail to conserve. It has no vacuum part and spares the current.
        """
        p, omega, shift = self.lattice.p[:, None], self.lattice.omega, side * frequency / 2
        odd = self._imbalance(channel, channel.carried(p, omega), channel.carried(p, omega + shift), -1, shift)
        if channel.name != THERMAL:
            return [-side / frequency * each for each in odd]
        fermion, pair = channel.radial(p)  # u holds the mean frequency, and these are its slopes
        even = self._imbalance(channel, [fermion, pair / 2], [fermion, pair / 2], 1, shift)
        boost = 1 + BEYOND * self.lattice.last_octave
        return [boost * (y / 2 - side / frequency * x) for x, y in zip(odd, even, strict=True)]

    def _imbalance(
        self, channel: Channel, carried: list[Floats], shifted: list[Floats], parity: int, shift: float
    ) -> list[Floats]:
        lattice, kinds = self.lattice, 1 + channel.has_pairs
        if (channel, parity) not in self._gains:
            wave = wave_on(lattice, channel.wave)
            fermions, pairs = (wave.forward(u * x) for u, x in zip(carried, self.spectra, strict=True))
            terms = self.fermion_terms(fermions, pairs, parity * channel.exchange), self.pair_terms(fermions)
            self._gains[channel, parity] = [wave.in_time(each) for each in terms[:kinds]]
        return [
            lattice.to_frequency(gain, shift).real - u * lattice.to_frequency(loss, shift).real
            for gain, u, loss in zip(self._gains[channel, parity], shifted, self.widths, strict=False)
        ]
