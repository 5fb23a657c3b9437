"""The response at one real frequency W: the linearised equations are solved for the fermions' two widths.

chi is read off as the solution times the source, which converges far faster in momentum than the plain sum of the
vertex times the occupation.
"""

import functools

import numpy as np
from scipy.special import expit

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.kernels import side_by_side
from lwcore.probes.transport.channels import CONTACT, COUPLING_SLOPE, MASS, Channel
from lwcore.probes.transport.collisions import Collisions
from lwcore.probes.transport.dyson import Change, Dyson
from lwcore.probes.transport.lattice import wave_on
from lwcore.probes.transport.linear import fixed_point


class Response:
    def __init__(self, collisions: Collisions, frequency: float) -> None:
        self.collisions, self.lattice, self.frequency = collisions, collisions.lattice, frequency
        kinds = zip(collisions.lines, collisions.widths, strict=True)
        self.dyson = side_by_side(*(functools.partial(Dyson, *each, frequency) for each in kinds))

    def solve(self, channel: Channel, tolerance: float, start: Complexes | None = None) -> tuple[float, Complexes]:
        """Im chi; and the widths, as a start for a neighbouring frequency."""
        collisions, wave = self.collisions, wave_on(self.lattice, channel.wave)
        above, below = (collisions.source(channel, self.frequency, side) for side in (1, -1))
        sources, drive = [a + b for a, b in zip(above, below, strict=True)], -COUPLING_SLOPE * (channel.name == CONTACT)

        changes: list[Change] = []  # of the last sweep

        def sweep(widths: Complexes, driven: bool) -> Complexes:
            changes[:] = [self.dyson[0](widths)]
            fermions, pairs = wave.forward(changes[0].spectra), None
            if channel.has_pairs:
                pair_widths = wave.backward(collisions.pair_terms(fermions))
                changes.append(self.dyson[1](pair_widths + sources[1], drive) if driven else self.dyson[1](pair_widths))
                pairs = wave.forward(changes[1].spectra)
            new = wave.backward(collisions.fermion_terms(fermions, pairs, channel.exchange))
            return new + sources[0] if driven else new

        widths = fixed_point(sweep, sources[0] + 0j if start is None else start, self._weight, tolerance)
        chi = sum(self._overlap(channel, kind, it, above[kind], below[kind]) for kind, it in enumerate(changes))
        if channel.name == CONTACT:
            chi = MASS**2 * changes[1].spectra[0].sum() + 4 * np.pi * MASS * chi
        return float(np.imag(chi)), widths

    @property
    def _weight(self) -> Floats:
        """Thermal states count most, and the occupied width on its own scale."""
        omega, dilution = self.lattice.omega, min(self.collisions.lines[0].g.mu, 0.0)
        occupied = (expit(self.frequency / 2 + 4 - omega - dilution) + 0.05) * np.exp(-dilution)
        falling = (self.dyson[0].taper + 1e-3) / (1 + abs(omega) / 20) / (1 + self.lattice.p[:, None] ** 2 / 9)
        return np.array([occupied * falling, falling])

    def _overlap(self, channel: Channel, kind: int, change: Change, above: Floats, below: Floats) -> complex:
        """The part of chi from the fermions or the pairs."""
        lattice, dyson, frequency = self.lattice, self.dyson[kind], self.frequency
        above, below = above * dyson.taper, below * dyson.taper
        a, b = (each[1] + dyson.sign * each[0] for each in (above, below))
        vertex = lattice.principal_part(a + b).real - 1j * np.pi * (a - b)
        total = np.vdot(change.spectra[0].conj(), vertex)
        total += np.vdot(dyson.retarded, (change.real + 1j * np.pi * change.spectrum) * above[0])
        total += np.vdot(dyson.retarded.conj(), (change.real - 1j * np.pi * change.spectrum) * below[0])

        # The free flow. Its difference of two narrow lines is moved onto the smooth factors.
        smooth = channel.carried(lattice.p[:, None], lattice.omega)[kind] * np.array([vertex, above[0], below[0]])
        slopes = lattice.to_frequency(lattice.to_time(smooth) * (2j * np.sin(frequency / 2 * lattice.t) / frequency))
        green, occupied = self.collisions.greens[kind], self.collisions.spectra[kind][0]
        total += (occupied * slopes[0] + green.conj() * slopes[1] + green * slopes[2]).sum()
        return -(2 - kind) / (2 * channel.wave + 1) * total
