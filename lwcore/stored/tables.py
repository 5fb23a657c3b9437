"""A solution on one fixed grid, the same for every gas, so that the results of a scan stack into one array."""

import functools
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import binary_dilation

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.kernels import side_by_side
from lwcore.observables.cell_averages import density_of_states
from lwcore.real.integrals import cell_totals
from lwcore.real.propagator import Propagator, sample

MOMENTA = np.arange(65) / 8
STEP = 0.25
FREQUENCIES = STEP * np.arange(-320, 401)  # holds the bare band up to the last momentum, at the lowest mu too
EDGES = np.append(FREQUENCIES, FREQUENCIES[-1] + STEP) - STEP / 2
CLEARANCE, BEND, FAINT = 3.0, 0.1, 1e-12  # within these, Simpson's rule is good to about 1e-4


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


def _on_cells(g: Propagator) -> tuple[Floats, Complexes]:
    """Cell averages of the spectrum and values of Sigma. Simpson's rule serves far from peaks and thresholds."""
    points = sample(g, MOMENTA[:, None], np.linspace(EDGES[0], EDGES[-1], 2 * len(EDGES) - 1))
    spectrum, inverse = points.spectrum, points.inverse
    left, middle, right = spectrum[:, :-1:2], spectrum[:, 1::2], spectrum[:, 2::2]
    average = (left + 4 * middle + right) / 6
    near_pole = abs(inverse[:, 1::2]) < CLEARANCE * abs(inverse[:, 2::2] - inverse[:, :-1:2])
    bent = abs(left + right - 2 * middle) > BEND * abs(average) + FAINT
    row, cell = np.nonzero(near_pole | binary_dilation(bent, np.ones((1, 3))))
    average[row, cell] = cell_totals(g, MOMENTA[row], EDGES[cell], EDGES[cell + 1]) / STEP
    return average, points.self_energy[:, 1::2]


def _tabulated(g: Propagator) -> tuple[Floats, Complexes, Floats]:
    return *_on_cells(g), density_of_states(g, EDGES)


def tabulate(propagators: list[Propagator]) -> Tables:
    parts = side_by_side(*(functools.partial(_tabulated, g) for g in propagators))
    spectra = np.array([part[0] for part in parts], np.float32)
    sigma = np.array([part[1] for part in parts], np.complex64)
    dos = np.array([part[2] for part in parts], np.float32)
    spins = [0, -2]
    return Tables(
        MOMENTA.copy(),
        FREQUENCIES.copy(),
        spectra[spins],
        sigma.real[spins],
        sigma.imag[spins],
        spectra[-1],
        sigma.real[-1].copy(),
        sigma.imag[-1].copy(),
        dos[spins],
        dos[-1],
    )
