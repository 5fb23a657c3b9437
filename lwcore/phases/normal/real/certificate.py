"""How far a result can be trusted: the served spectra, held against what they were not fitted to."""

import numpy as np

from lwcore.model.certificate import Certificate
from lwcore.model.errors import ConvergenceError
from lwcore.model.gas import binding_energy
from lwcore.model.settings import Promise
from lwcore.numerics.arrays import Floats
from lwcore.numerics.time_basis import decay
from lwcore.phases.normal.imaginary.state import TimeState
from lwcore.phases.normal.imaginary.theories import State
from lwcore.phases.normal.real.integrals import frequency_measure
from lwcore.phases.normal.real.paths import Measure
from lwcore.phases.normal.real.propagator import Propagator

MOMENTA = np.array([0, 0.5, 1, 1.5, 2, 3, 4.0])
AROUND_FERMI_MOMENTUM = np.array([-0.5, 0.25, 0.5, 0.75, 1, 1.5])
TIMES = np.array([0.1, 0.25, 0.5, 0.75, 0.9, 1.0])
FLOOR = 0.01  # a value below this share of the largest one at its time counts with the absolute error
STATIC_SCALE = 0.01  # where 1/G_pair is smaller than this, close to T_c, the error counts as one of 1/G_pair
LINE_REACH = 30.0
INTEGRALS = ("sum_rule", "green_mismatch", "pair_mismatch")


def certify(
    state: State, served: list[Propagator], blurred: list[Propagator], residual: float, promise: Promise
) -> Certificate:
    """The errors are:

    residual        the last sweep's change of Im Sigma
    sum_rule        |int A - 1|
    green_mismatch  G(p, tau) from A, against the imaginary-time solution
    pair_mismatch   G_pair(q, tau) and G_pair(q, i Omega) from A_pair, likewise
    line_change     how far the self-energies move when the convolutions lose up to a third of their resolution
    """
    *fermions, pairs = served
    k_F = state.space.fermi_momentum(2 * max(state.densities))
    momenta = np.append(MOMENTA, k_F) if k_F > MOMENTA[-3] else MOMENTA
    # A cold gas has its sharpest structure near its Fermi momentum, where the momenta above are too sparse to see it.
    near_edge = k_F + AROUND_FERMI_MOMENTUM if k_F > MOMENTA[-2] else MOMENTA[:0]
    measures = ([frequency_measure(g, p) for p in (*momenta, *near_edge)] for g in fermions)
    errors = [green_errors(state, each, momenta, TIMES, species) for species, each in enumerate(measures)]
    sum_rule, green = np.max(errors, axis=0)
    # The virial theory's pairs are the vacuum's closed form, with nothing to compare.
    pair = pair_error(state, pairs, momenta, TIMES, 2 * np.pi) if isinstance(state, TimeState) else 0.0
    lines = np.max(
        [
            0.0,
            *(_line_change(g, other, np.append(momenta, near_edge)) for g, other in zip(served, blurred, strict=False)),
        ]
    )
    if not np.isfinite([sum_rule, green, pair, lines]).all():
        raise ConvergenceError("the spectra are not finite; try a finer grid")
    limits = {
        "residual": promise.lines / 10,
        **dict.fromkeys(INTEGRALS, promise.integrals),
        "line_change": promise.lines,
    }
    found = dict(zip(limits, map(float, (residual, sum_rule, green, pair, lines)), strict=True))
    return Certificate(found, limits, proviso=state.space.guesses.PROVISO if isinstance(state, TimeState) else "")


def relative(miss: Floats, want: Floats) -> float:
    return float((miss / (abs(want) + FLOOR * want.max(axis=0))).max())


def green_errors(state: State, measures: list[Measure], momenta: Floats, times: Floats, species: int) -> Floats:
    """Of the sum rule and of G(p, tau). There may be more measures than momenta: those test only the sum rule."""
    got = np.array([m.weight @ decay(times, 1 - times, m.omega) for m in measures[: len(momenta)]])
    sums, want = np.array([m.weight.sum() for m in measures]), state.green_tau(momenta, times, species)
    miss = np.maximum(abs(got - want) - state.green_floor(times, species), 0)
    return np.array([abs(sums - 1).max(), relative(miss, want)])


def pair_error(
    state: TimeState, pairs: Propagator, momenta: Floats, times: Floats, first: float, is_normal: bool = True
) -> float:
    """Of G_pair(q, tau), and of its drop to the Matsubara frequency `first`. Normal pairs may be soft."""
    measures = [frequency_measure(pairs, q) for q in momenta]
    in_time = np.array([m.weight / np.tanh(m.omega / 2) @ decay(times, 1 - times, m.omega) for m in measures])
    # Re G_pair(q, 0) - Re G_pair(q, i first), which needs little of the tail.
    drop = np.array([-m.weight @ (first**2 / (m.omega * (m.omega**2 + first**2))) for m in measures])
    static, dynamic = state.pair_green_matsubara(momenta, np.array([0, 1j * first])).real.T
    softness = np.maximum(1, STATIC_SCALE * abs(static) * is_normal)
    want = state.pair_green_tau(momenta, times)
    miss = np.maximum(abs(in_time - want) - (state.pair_green_floor(momenta, times) if is_normal else 0), 0)
    in_frequency = (abs(drop - (static - dynamic)) / abs(static) / softness).max()
    return float(np.max([relative(miss / softness[:, None], want), in_frequency]))


def _line_change(g: Propagator, blurred: Propagator, momenta: Floats) -> float:
    omega = np.arange(-LINE_REACH - binding_energy(g.medium.inv_a), LINE_REACH, g.d_omega / 2) - g.mu
    lines, others = (each.sample(momenta[:, None], omega).self_energy for each in (g, blurred))
    return float((abs(lines - others).max(axis=1) / abs(lines).max(axis=1)).max())
