"""The self-consistency loop in real frequency."""

import numpy as np
from scipy.special import expit

from lwcore.anderson import Anderson
from lwcore.arrays import Floats
from lwcore.errors import ConvergenceError
from lwcore.real.cusp_table import NO_CUSPS
from lwcore.real.equations import Equations, SelfEnergy, Sweep
from lwcore.real.propagator import Propagator
from lwcore.real.splines import resample
from lwcore.settings import Effort
from lwcore.vacuum import binding_energy

STAGE = "real frequency"
PATIENCE = 60  # sweeps for each factor of 1000 in the residual; a healthy iteration needs under 12
FAR = 0.2  # above this residual the equations are too far from linear for the mixing's history to help


def relax(equations: Equations, sigma: SelfEnergy, effort: Effort) -> tuple[Sweep, float]:
    """The sweep that reproduces its own self-energy, and its residual."""
    mixer = None
    for _ in range(int(PATIENCE * -np.log10(effort.real_tolerance) / 3)):
        effort.begin_sweep(STAGE)
        sweep = equations.sweep(equations.dress(sigma))
        weight = _weight(equations, sweep.sigma.widths)
        residual = float(abs((sweep.sigma.widths - sigma.widths) * weight).max())
        effort.report(STAGE, residual)
        if residual < effort.real_tolerance:
            return sweep, residual
        if mixer is None or residual > FAR:
            mixer = Anderson(weight, effort.mixing)
        sigma = SelfEnergy(mixer.next(sigma.widths, sweep.sigma.widths), sweep.sigma.cusps)
    raise ConvergenceError(
        f"the real-frequency equations did not converge (residual {residual:.1e}); try a finer grid or a larger tolerance"
    )


def _weight(equations: Equations, widths: Floats) -> Floats:
    """Makes a change relative to the largest width, and plays down high momenta and frequencies."""
    mesh = equations.mesh
    return (
        (1 / (1 + mesh.p**2 / 9))[:, None] / widths.max(axis=(1, 2), keepdims=True) * (1 / (1 + abs(mesh.energy) / 20))
    )


def cold_start(equations: Equations) -> SelfEnergy:
    """A featureless width with the right tail. The subtraction then puts the quasiparticles near their true energies."""
    mesh, widths = equations.mesh, []
    for species in equations.fermions:
        medium = species.template.medium
        bottom = -binding_energy(medium.inv_a) - 8
        energy = np.hypot(mesh.energy - mesh.p[:, None] ** 2 / 2, 8) + 2 * medium.inv_a**2
        widths.append(8 * np.pi * medium.density * np.sqrt(2 / energy) * expit((mesh.energy - bottom) / 3))
    return SelfEnergy(np.array(widths), [NO_CUSPS] * len(widths))


def warm_start(equations: Equations, seeds: list[tuple[float, list[Propagator]]]) -> SelfEnergy:
    """The weighted sum of other solutions' widths, each scaled to the density of this gas."""
    mesh, widths = equations.mesh, []
    for index, species in zip((0, -1), equations.fermions, strict=False):
        own, total = species.template, np.zeros((len(mesh.p), len(mesh.energy)))
        for weight, fermions in seeds:
            seed = fermions[index]
            # Structure stays near the pivot: at the chemical potential if dense, at the band's bottom if dilute.
            omega = mesh.energy - mesh.energy[0] + own.omega_first - own.pivot + seed.pivot
            values = resample(seed.width, mesh.p / seed.d_p, (omega - seed.omega_first) / seed.d_omega)
            total += weight * own.medium.density / seed.medium.density * values
        widths.append(total)
    return SelfEnergy(np.array(widths), [NO_CUSPS] * len(widths))
