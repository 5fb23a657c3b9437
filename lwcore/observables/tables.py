"""A solution on one fixed grid, the same for all but the coldest gases, so the results of a scan stack."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import binary_dilation

from lwcore.model.gas import binding_energy
from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.kernels import side_by_side
from lwcore.observables.cell_averages import density_of_states
from lwcore.phases.normal.real.integrals import cell_totals
from lwcore.phases.normal.real.paths import Measure
from lwcore.phases.normal.real.propagator import Propagator
from lwcore.phases.superfluid.real.propagator import Nambu

MOMENTUM_STEP, STEP = 0.125, 0.25
LAST_MOMENTUM, LOWEST, HIGHEST = 8.0, -80.0, 100.0  # they hold the bare band of a gas with beta mu from -30 to 10
MOMENTUM_MARGIN, MARGIN = 4.5, 6.0  # a colder gas's grid goes at least this far past k_F, and past its bands
CLEARANCE, BEND, FAINT = 5.0, 0.05, 1e-12  # within these, three centres give an average to 1e-4 of the peak


@dataclass(frozen=True)
class Tables:
    """Spectra are averages over the cell around each frequency; self-energies are values at it."""

    p: Floats
    omega: Floats
    spectral: Floats  # (spin, p, omega)
    self_energy_re: Floats
    self_energy_im: Floats
    pair_spectral: Floats  # (p, omega)
    pair_self_energy_re: Floats
    pair_self_energy_im: Floats
    dos: Floats  # (spin, omega)
    pair_dos: Floats


@dataclass(frozen=True)
class SuperfluidTables(Tables):
    anomalous_spectral: Floats  # (p, omega), like the rest
    anomalous_self_energy_re: Floats
    anomalous_self_energy_im: Floats
    anomalous_pair_self_energy_re: Floats
    anomalous_pair_self_energy_im: Floats


def grid_for(propagators: list[Propagator]) -> tuple[Floats, Floats]:
    """The common momenta and frequencies, continued in the same steps for a gas that does not fit them."""
    mus, pair_mu = [g.mu for g in propagators[:-1]], propagators[-1].mu
    delta = propagators[0].delta  # mu + Delta is about the k_F^2 of a superfluid, whose holes lie below -Delta
    last = max(LAST_MOMENTUM, math.ceil(math.sqrt(max(*mus, 0) + delta) + MOMENTUM_MARGIN))
    low = min(LOWEST, -max(*mus, pair_mu) - binding_energy(propagators[-1].medium.inv_a) - MARGIN, -3 * delta)
    high = max(HIGHEST, last**2 - min(mus) + MARGIN, last**2 / 2 - pair_mu + MARGIN)
    frequencies = STEP * np.arange(math.floor(low / STEP), math.ceil(high / STEP) + 1)
    return MOMENTUM_STEP * np.arange(last / MOMENTUM_STEP + 1), frequencies


def _averages(
    g: Propagator,
    p: Floats,
    omega: Floats,
    spectrum: Floats,
    denominator: Complexes,
    share: Callable[[Measure], Floats],
) -> Floats:
    """Over the cells, of `share` times A, from its values around them. Far from peaks and edges, a parabola serves."""
    bend = spectrum[:, :-2] + spectrum[:, 2:] - 2 * spectrum[:, 1:-1]
    average, change = spectrum[:, 1:-1] + bend / 24, (denominator[:, 2:] - denominator[:, :-2]) / 2
    near_pole = (denominator.real**2 + denominator.imag**2)[:, 1:-1] < CLEARANCE**2 * (change.real**2 + change.imag**2)
    near_pole |= (omega == 0) & (g.softest > 0)
    row, cell = np.nonzero(near_pole | binary_dilation(abs(bend) > BEND * abs(average) + FAINT, np.ones((1, 3))))
    average[row, cell] = cell_totals(g, p[row], omega[cell] - STEP / 2, omega[cell] + STEP / 2, share) / STEP
    return average


def _around(omega: Floats) -> Floats:
    return np.concatenate([omega[:1] - STEP, omega, omega[-1:] + STEP])


def _tabulated(g: Propagator, p: Floats, omega: Floats) -> tuple[Floats, Complexes, Floats]:
    p = np.maximum(p, g.softest)
    points = g.sample(p[:, None], _around(omega))
    averages = _averages(g, p, omega, points.spectrum, points.denominator, lambda _: np.ones(1))
    return averages, points.self_energy[:, 1:-1], density_of_states(g, np.append(omega, omega[-1] + STEP) - STEP / 2)


def _anomalous(propagators: list[Propagator], p: Floats, omega: Floats) -> list[Floats]:
    g, pairs = propagators[0], propagators[-1]
    if not (isinstance(g, Nambu) and isinstance(pairs, Nambu)):
        return []
    points, pi_12 = g.sample(p[:, None], _around(omega)), pairs.sample(p[:, None], omega).phi
    averages = _averages(g, p, omega, points.anomalous_spectrum, points.denominator, g.anomalous_share)
    sigma_12 = points.phi[:, 1:-1] - g.delta
    return [each.astype(np.float32) for each in (averages, sigma_12.real, sigma_12.imag, pi_12.real, pi_12.imag)]


def tabulate(propagators: list[Propagator]) -> Tables:
    p, omega = grid_for(propagators)
    parts = side_by_side(*(functools.partial(_tabulated, g, p, omega) for g in propagators))
    spectra = np.array([part[0] for part in parts], np.float32)
    sigma = np.array([part[1] for part in parts], np.complex64)
    dos = np.array([part[2] for part in parts], np.float32)
    spins = [0, -2]
    anomalous = _anomalous(propagators, p, omega)
    return (SuperfluidTables if anomalous else Tables)(
        p,
        omega,
        spectra[spins],
        sigma.real[spins],
        sigma.imag[spins],
        spectra[-1],
        sigma.real[-1].copy(),
        sigma.imag[-1].copy(),
        dos[spins],
        dos[-1],
        *anomalous,
    )
