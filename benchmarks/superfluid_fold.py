"""Traces where the superfluid's branch turns, and prints the rows of lwcore/phases/superfluid/fold.py.

python -m benchmarks.superfluid_fold
"""

from dataclasses import replace

import numpy as np
from scipy.interpolate import CubicSpline

from lwcore import critical_line
from lwcore.model.settings import PROMISES, Effort
from lwcore.numerics.kernels import serial_blas
from lwcore.phases.superfluid.fold import fold_at
from lwcore.phases.superfluid.imaginary.relax import relax
from lwcore.phases.superfluid.imaginary.state import PairedState

SHARES = (1.5, 1.2, 1.0, 0.85, 0.7, 0.5, 0.35)  # of the tabulated Delta, which only says where to look


def row(inv_a: float, beta_mu_c: float, Tc_over_TF: float) -> tuple[float, ...]:
    gaps, found = fold_at(inv_a).delta * np.array(SHARES), []
    state = PairedState.bare(beta_mu_c, gaps[0])
    for delta in gaps:
        state = relax(replace(state, order_parameter=delta), inv_a, Effort(PROMISES["fine"]), 5e-7)
        found.append((state.mu, state.k_F**2))
    delta = np.linspace(gaps[-1], gaps[0], 2000)
    mu, fermi_energy = CubicSpline(gaps[::-1], found[::-1])(delta).T
    turn = mu.argmin()
    return inv_a, mu[turn], delta[turn], fermi_energy[turn], fermi_energy.min(), beta_mu_c, 1 / Tc_over_TF


if __name__ == "__main__":
    with serial_blas():
        for point in critical_line():
            values = row(point["inv_a"], point["beta_mu_c"], point["Tc_over_TF"])
            print(f"    ({values[0]:g}, {', '.join(f'{value:.4f}' for value in values[1:])}),", flush=True)
