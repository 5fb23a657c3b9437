"""A solution on one fixed grid, the same for all but the coldest gases, so the results of a scan stack."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import binary_dilation

from lwcore.model.gas import binding_energy
from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.kernels import side_by_side
from lwcore.observables.cell_averages import density_of_states
from lwcore.real.integrals import cell_totals
from lwcore.real.propagator import Propagator, sample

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


def grid_for(propagators: list[Propagator]) -> tuple[Floats, Floats]:
    """The common momenta and frequencies, continued in the same steps for a gas that does not fit them."""
    mus, pair_mu = [g.mu for g in propagators[:-1]], propagators[-1].mu
    last = max(LAST_MOMENTUM, math.ceil(math.sqrt(max(*mus, 0)) + MOMENTUM_MARGIN))
    low = min(LOWEST, -max(*mus, pair_mu) - binding_energy(propagators[-1].medium.inv_a) - MARGIN)
    high = max(HIGHEST, last**2 - min(mus) + MARGIN, last**2 / 2 - pair_mu + MARGIN)
    frequencies = STEP * np.arange(math.floor(low / STEP), math.ceil(high / STEP) + 1)
    return MOMENTUM_STEP * np.arange(last / MOMENTUM_STEP + 1), frequencies


def _on_cells(g: Propagator, p: Floats, omega: Floats) -> tuple[Floats, Complexes]:
    """Cell averages of the spectrum and values of Sigma. Far from peaks and thresholds, a parabola serves."""
    points = sample(g, p[:, None], np.concatenate([omega[:1] - STEP, omega, omega[-1:] + STEP]))
    spectrum, real, imag = points.spectrum, points.inverse_bare - points.real, points.factor * points.width
    bend = spectrum[:, :-2] + spectrum[:, 2:] - 2 * spectrum[:, 1:-1]
    average = spectrum[:, 1:-1] + bend / 24
    change = ((real[:, 2:] - real[:, :-2]) ** 2 + (imag[:, 2:] - imag[:, :-2]) ** 2) / 4
    near_pole = (real**2 + imag**2)[:, 1:-1] < CLEARANCE**2 * change
    row, cell = np.nonzero(near_pole | binary_dilation(abs(bend) > BEND * abs(average) + FAINT, np.ones((1, 3))))
    average[row, cell] = cell_totals(g, p[row], omega[cell] - STEP / 2, omega[cell] + STEP / 2) / STEP
    return average, points.self_energy[:, 1:-1]


def _tabulated(g: Propagator, p: Floats, omega: Floats) -> tuple[Floats, Complexes, Floats]:
    return *_on_cells(g, p, omega), density_of_states(g, np.append(omega, omega[-1] + STEP) - STEP / 2)


def tabulate(propagators: list[Propagator]) -> Tables:
    p, omega = grid_for(propagators)
    parts = side_by_side(*(functools.partial(_tabulated, g, p, omega) for g in propagators))
    spectra = np.array([part[0] for part in parts], np.float32)
    sigma = np.array([part[1] for part in parts], np.complex64)
    dos = np.array([part[2] for part in parts], np.float32)
    spins = [0, -2]
    return Tables(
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
    )
