"""The pressure of the superfluid, from the Luttinger-Ward functional:

    P = P_free + Delta^2 inv_a_gap/(8 pi) - Tr ln det(-1/Gamma)/2
        + int {sum [ln(D/D_free) + Sigma_up G_up + Sigma_down G_down + 2 Sigma_12 F] - Delta^2/(2 k^2)}.

The gap equation is not imposed. It defines the modified coupling inv_a_gap/(8 pi) = int [F(k, 0)/Delta + 1/(2 k^2)].
Both integrands are taken relative to those of mean-field fermions, whose slow tails are known in closed form.
"""

from collections.abc import Callable

import numpy as np

from lwcore.numerics.arrays import Floats
from lwcore.numerics.panels import ORDER
from lwcore.numerics.quadrature import unit_rule
from lwcore.phases.normal.imaginary.fermions import inverse_bare
from lwcore.phases.normal.imaginary.pressure import pair_part
from lwcore.phases.normal.imaginary.thermodynamics import Thermodynamics
from lwcore.phases.superfluid.imaginary.mirror_basis import mirror_basis
from lwcore.phases.superfluid.imaginary.state import PairedState

POWERS = np.array([5.0, 6, 7])  # of 1/p, in which what is left of an integrand falls
START = np.zeros(1)  # an anomalous transform at tau = 0 is minus the Matsubara sum of its values


def thermodynamics(state: PairedState) -> Thermodynamics:
    """The functional is stationary and holds no scale but its two couplings, which gives the energy."""
    delta, inv_a_gap = state.order_parameter, gap_coupling(state)

    def mean_field(p: Floats) -> Floats:
        xi = p**2 - state.mu
        energy = np.hypot(xi, delta)
        condensation = np.where(xi > 0, delta**2 / (energy + abs(xi)), energy - xi)
        thermal = np.logaddexp(0, state.field - energy) + np.logaddexp(0, -state.field - energy)
        return condensation + thermal - delta**2 / (2 * p**2)

    pressure = _integral(state, mean_field, _fermion_part(state) + _pair_part(state)) + delta**2 * inv_a_gap / (
        8 * np.pi
    )
    energy = 1.5 * pressure - (state.inv_a * state.contact + (inv_a_gap - state.inv_a) * delta**2 / 4) / (4 * np.pi)
    entropy = energy + pressure - np.dot(state.mus, state.densities)
    return Thermodynamics(float(pressure), float(energy), max(float(entropy), 0.0))


def gap_coupling(state: PairedState) -> float:
    """The 1/a at which the gap equation would hold."""

    def mean_field(p: Floats) -> Floats:
        energy = np.hypot(p**2 - state.mu, state.order_parameter)
        return 0.5 / p**2 - (np.tanh((energy - state.field) / 2) + np.tanh((energy + state.field) / 2)) / (4 * energy)

    p, amplitude = state.momenta.p, state.paired_sigma.anomalous_green(START)[0][:, 0] / state.order_parameter
    return 8 * np.pi * _integral(state, mean_field, (0.5 / p**2 - amplitude - mean_field(p))[state.momenta.slow])


def _fermion_part(state: PairedState) -> Floats:
    slow, delta, sigma = state.momenta.slow, state.order_parameter, state.paired_sigma
    (sigmas, sigma_12), (a, mirrored, phi) = sigma.entries(), (x[slow] for x in sigma.inverse())
    free_up, free_down = (inverse_bare(state.basis, state.momenta.p[slow], mu) for mu in state.mus)
    up, down, sigma_12, free_down = sigmas[0][slow], sigmas[-1][slow].conj(), sigma_12[slow], free_down.conj()
    change = (up * down - up * free_down - free_up * down + sigma_12 * (delta + phi)) / (free_up * free_down + delta**2)
    traces = (up * mirrored + down * a - 2 * sigma_12 * phi) / (a * mirrored + phi**2)
    summand = np.log1p(2 * change.real + abs(change) ** 2) / 2 + traces.real  # `change` is the relative one of D
    return -mirror_basis(state.basis).green_to_time(summand, START)[:, 0]


def _pair_part(state: PairedState) -> Floats:
    """ln det/2 = ln|det/a| - ln(det/|a|^2)/2, and the first is the normal gas's term with Gamma_11 for its pairs."""
    mixing = np.log1p(-state.bubble.mixing()[state.momenta.slow])
    return pair_part(state) - mirror_basis(state.basis).pair_to_time(mixing, START)[:, 0] / 2


def _integral(state: PairedState, mean_field: Callable[[Floats], Floats], rest: Floats) -> float:
    """Over all momenta, of a function and of a `rest` that is given on the slow nodes."""
    momenta, (x, weights) = state.momenta, unit_rule(ORDER)
    p, start = momenta.p[momenta.slow], momenta.tail_start
    series = np.linalg.lstsq((p[-ORDER:, None] / start) ** -POWERS, rest[-ORDER:])[0]
    beyond = start**3 * (series @ (1 / (POWERS - 3)) + weights @ (mean_field(start / x) / x**4)) / (2 * np.pi**2)
    return float(momenta.measure[momenta.slow] @ (mean_field(p) + rest) + beyond)
