"""chi(i Omega_n) from the linearised equations in imaginary time. With g = -G, gamma = -G_pair and sigma = -Sigma:

    dG = G+ dSigma G-                       dsigma_pair = 2 dg * g
    dG_pair = G_pair+ dSigma_pair G_pair-   dsigma = dgamma * g(1 - tau) + (-1)^(n + l) gamma * dg_other(1 - tau)

As on the real axis the free flow is taken off, which here is dx = -u x sin(Omega tau/2)/(Omega/2).
"""

import numpy as np
from scipy.special import expit

from lwcore.numerics.arrays import Floats
from lwcore.phases.normal.imaginary.state import TimeState
from lwcore.probes.transport.channels import CONTACT, COUPLING_SLOPE, MASS, THERMAL, Channel
from lwcore.probes.transport.imaginary.basis import LOGIT, REST, TAU, TAU_WEIGHTS, statistics
from lwcore.probes.transport.imaginary.waves import convolve, waves_for
from lwcore.probes.transport.linear import fixed_point

ORDERS = (1, 2, 3)
MATSUBARA = 2 * np.pi * np.array(ORDERS)
NUDGE = 1e-3  # in logit(tau), for the slopes in time
EARLIEST = 2e-3  # before this time the last momentum cuts into the pairs' source, which vanishes there
FASTEST_PAIRS = (7.7, 50.0)  # the thermal ones, or this many times C^(1/4); faster ones add more noise than signal
TOLERANCE = 2e-4
TAIL_FROM = 12.0  # past this momentum the change of the pairs' occupation is taken to fall as q^-6


class Matsubara:
    """Arrays are (momentum, tau), and lists hold (fermion, pair)."""

    def __init__(self, state: TimeState) -> None:
        self.state, self.waves = state, waves_for(state.momenta)
        times = expit(LOGIT + NUDGE * np.array([[0], [1], [-1]])).ravel()
        lines = state.green_tau(self.waves.p, times, 0), state.pair_green_tau(self.waves.p, times)
        now, later, earlier = np.array(lines).reshape(2, -1, 3, len(TAU)).transpose(2, 0, 1, 3)
        self.lines, self.slopes = now, (later - earlier) / (2 * NUDGE * TAU * REST)

        slow = self.waves.p[self.waves.solved, None] < max(FASTEST_PAIRS[0], FASTEST_PAIRS[1] * state.contact**0.25)
        self.clear = slow * -np.expm1(-((TAU / EARLIEST) ** 4))  # where the pairs' source stands out of the noise

        with_g, with_gamma = (self.waves.against(0, each) for each in self.lines)
        (g, gamma), (g_slope, gamma_slope) = self.lines, self.slopes
        self.sigmas = [convolve(with_g[::-1], gamma), convolve(with_g, g)]
        self.sigma_slopes = [
            convolve(with_g[::-1], gamma_slope) - convolve(with_gamma, g_slope[:, ::-1]),
            2 * convolve(with_g, g_slope),
        ]

    def susceptibilities(self, channel: Channel) -> Floats:
        """At the frequencies MATSUBARA. That of a stress or a heat current lacks a constant, which is infinite."""
        matrices = [self.waves.against(channel.wave, each) for each in self.lines]
        return np.array([self._susceptibility(channel, n, *matrices) for n in ORDERS])

    def _flows(
        self, channel: Channel, n: int, values: Floats | list[Floats], slopes: Floats | list[Floats]
    ) -> list[Floats]:
        sine, (fermion, pair) = TAU * np.sinc(n * TAU), channel.radial(self.waves.p[: len(values[0]), None])
        if channel.name == THERMAL:
            shapes = [sine * slope + np.cos(np.pi * n * TAU) * x for x, slope in zip(values, slopes, strict=True)]
            return [fermion * shapes[0], pair / 2 * shapes[1]]
        moving = channel.name != CONTACT
        return [-moving * fermion * sine * values[0], -moving * pair * sine * values[1]]

    def _susceptibility(self, channel: Channel, n: int, with_g: Floats, with_gamma: Floats) -> float:
        p, solved = self.waves.p[self.waves.solved], self.waves.solved
        fermions, pairs = statistics(n, False), statistics(n, True)
        both = self.state.green_matsubara(p, fermions.above, 0) * self.state.green_matsubara(p, fermions.below, 0)
        pair_both = self.state.pair_green_matsubara(p, pairs.above) * self.state.pair_green_matsubara(p, pairs.below)

        def fermion_terms(dg: Floats, dgamma: Floats) -> Floats:
            exchanged = channel.exchange * (-1) ** n * convolve(with_gamma, dg[:, ::-1])
            return exchanged + convolve(with_g[::-1], dgamma) if channel.has_pairs else exchanged

        flows, own = (
            self._flows(channel, n, self.lines, self.slopes),
            self._flows(channel, n, self.sigmas, self.sigma_slopes),
        )
        source = fermion_terms(*flows) - own[0]
        pair_source = channel.has_pairs * (2 * convolve(with_g, flows[0]) - own[1]) * self.clear

        def lines(dsigma: Floats, driven: bool) -> tuple[Floats, Floats]:
            dg = fermions.to_time(both * fermions.to_frequency(dsigma))
            if not channel.has_pairs:
                return dg, 0 * dg
            vertex = pairs.to_frequency(2 * convolve(with_g, dg) + driven * pair_source)
            return dg, pairs.to_time(pair_both * (vertex - driven * COUPLING_SLOPE * (channel.name == CONTACT)))

        def sweep(dsigma: Floats, driven: bool) -> Floats:
            return fermion_terms(*lines(dsigma, driven)) + driven * source

        weight = TAU**0.5 * REST**0.25 / (1 + p[:, None] ** 2 / 9) ** 1.5
        dg, dgamma = lines(fixed_point(sweep, source, weight, TOLERANCE), True)
        if channel.name == CONTACT:
            return (-1) ** n * MASS**2 * self._pair_density(dgamma[:, -1])
        overlap = 2 * source * (dg + flows[0][solved])[:, ::-1] + pair_source * (dgamma + flows[1][solved])[:, ::-1]
        return float((-1) ** n * self.waves.measure @ overlap @ TAU_WEIGHTS / (2 * channel.wave + 1))

    def _pair_density(self, occupation: Floats) -> float:
        edges = self.waves.panels.edges
        edge = edges[edges > TAIL_FROM][0]
        inside = int(np.searchsorted(self.waves.p, edge))
        strength = occupation[inside - 1] * self.waves.p[inside - 1] ** 6
        return float(self.waves.measure[:inside] @ occupation[:inside] + strength / (6 * np.pi**2 * edge**3))
