"""The figures behind the cautions on thermodynamics and on the superfluid: python -m benchmarks.theory_faults

benchmarks.experiment has those against the measured equation of state, and benchmarks.transport_molecules those of
transport.
"""

import warnings

import numpy as np
from scipy.special import erf

from lwcore import Gas, GasAboveTc, GasAtDensity, Solution, TheoryWarning, solve

ATOMS, MOLECULES = (4 * np.pi) ** 1.5, (2 * np.pi) ** 1.5  # their thermal volumes
ORDERS = np.arange(1, 60)  # of the series of an ideal Bose gas


def thermal(gas: Gas | GasAtDensity | GasAboveTc, **options) -> Solution:
    return solve(gas, "fine", spectra=False, **options)


def virial_coefficients() -> None:
    z = np.exp(np.linspace(-4.5, -2.5, 5))
    for theory in ("luttinger_ward", "t_matrix"):
        density = np.array([thermal(Gas(np.log(it)), theory=theory).density for it in z]) * ATOMS / 2
        b3 = np.polyfit(z, (density - z - 3 * 2**0.5 / 4 * z**2) / (3 * z**3), 2)[-1]
        critical = thermal(GasAboveTc(1.01), theory=theory).Tc_over_TF
        print(f"{theory} at unitarity: b_3 = {b3:.3f} for -0.291, T_c/T_F = {critical:.3f}")
    for beta_mu, inv_a in ((-4, -1), (-4, 0), (-4, 1), (-12, 2)):
        z, x = np.exp(beta_mu), 2**0.5 * inv_a
        second = thermal(Gas(beta_mu, inv_a), theory="virial").density * ATOMS / 2 - z + z**2 / 2**1.5
        exact = 2**0.5 * z**2 * np.exp(x * x) * (1 + erf(x))
        print(f"virial at {beta_mu}, {inv_a}: {second / exact:.2f} of Beth and Uhlenbeck's interaction term")


def scattering_lengths() -> None:
    """From the shift of a molecule's energy: 8 pi a_dd n_d in a thermal gas, half that in a condensate; 6 pi a_ad n."""
    for inv_a in (2, 3, 5):
        bound, z = 2 * inv_a**2, np.exp(-2.5)
        gas = thermal(Gas((np.log(z) - bound) / 2, inv_a))
        molecules = gas.density / 2 - np.exp(gas.gas.mus[0]) / ATOMS
        shift = ((z**ORDERS / ORDERS**1.5).sum() - molecules * MOLECULES) / (z**ORDERS / ORDERS**0.5).sum()
        atoms, few = thermal(Gas((-2.5, -bound - 2.5), inv_a)).densities
        a_ad = -np.log(few * MOLECULES / np.exp(-5)) / (6 * np.pi * atoms)
        print(f"inv_a = {inv_a}: a_dd = {shift / (8 * np.pi * molecules) * inv_a:.2f} a, a_ad = {a_ad * inv_a:.2f} a")
    for T_over_TF, inv_kFa in ((0.03, 1.0), (0.06, 1.4)):
        gas = solve(GasAtDensity(T_over_TF, inv_kFa), spectra=False, phase="superfluid")
        mu, inv_a = gas.gas.mus[0], gas.gas.inv_a
        print(f"condensate at 1/k_F a = {inv_kFa}: a_dd = {(mu + inv_a**2) / (np.pi * gas.density) * inv_a:.2f} a")


def weak_coupling() -> None:
    for inv_kFa in (-1.0, -1.3, -1.55):
        critical = solve(GasAboveTc(1.01, inv_kFa), spectra=False).Tc_over_TF
        print(f"1/k_F a = {inv_kFa}: T_c is {critical / (0.277 * np.exp(np.pi / 2 * inv_kFa)):.2f} times Gorkov's")


def quasiparticles() -> None:
    for T_over_TF in (0.05, 0.12):
        gas = solve(GasAtDensity(T_over_TF, 0.0), phase="superfluid")
        found = gas.quasiparticles([0, 0.9, 1.2, 1.45], units="fermi")
        print(f"T/T_F = {T_over_TF}: energies {found['energy'].round(2)}, widths {found['width'].round(4)} E_F")


if __name__ == "__main__":
    warnings.simplefilter("ignore", TheoryWarning)
    virial_coefficients()
    scattering_lengths()
    weak_coupling()
    quasiparticles()
