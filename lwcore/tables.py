"""A solution on one fixed grid, the same for every gas, so that the results of a scan stack into one array."""

from dataclasses import dataclass

import numpy as np

from lwcore.arrays import Floats
from lwcore.observables.cell_averages import at_momenta, density_of_states
from lwcore.real.propagator import Propagator, sample

MOMENTA = np.arange(65) / 8
STEP = 0.25
FREQUENCIES = STEP * np.arange(-320, 401)  # holds the bare band up to the last momentum, at the lowest mu too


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


def tabulate(propagators: list[Propagator]) -> Tables:
    edges = np.append(FREQUENCIES, FREQUENCIES[-1] + STEP) - STEP / 2
    spectra = np.array([at_momenta(g, "spectral", MOMENTA, edges) for g in propagators], np.float32)
    sigma = np.array([sample(g, MOMENTA[:, None], FREQUENCIES).self_energy for g in propagators], np.complex64)
    dos = np.array([density_of_states(g, edges) for g in propagators], np.float32)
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
