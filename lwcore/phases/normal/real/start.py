"""Where the real-frequency iteration begins. The fixed point does not depend on it."""

import numpy as np
from scipy.special import expit

from lwcore.model.gas import binding_energy
from lwcore.numerics.arrays import Floats
from lwcore.numerics.splines import resample
from lwcore.numerics.time_basis import decay, time_basis
from lwcore.phases.normal.imaginary.state import TimeState
from lwcore.phases.normal.real.cusp_table import NO_CUSPS
from lwcore.phases.normal.real.equations import Equations, SelfEnergy
from lwcore.phases.normal.real.mesh import Mesh
from lwcore.phases.normal.real.propagator import Propagator

TIME_SAMPLES = np.array([-5, -3, -1, 0, 1, 3, 5, 7])  # around tau = 1/2, where the window holds all that counts
RIDGE = 1e-4  # keeps the rescaling smooth
MOST_RESCALING = 0.5

Seeds = list[tuple[float, list[Propagator]]]


def cold_start(equations: Equations) -> SelfEnergy:
    """A featureless width with the right tail; the subtraction puts the quasiparticles near their true energies."""
    mesh, widths = equations.mesh, []
    for species in equations.fermions:
        medium = species.template.medium
        bottom = -binding_energy(medium.inv_a) - 8
        energy = np.hypot(mesh.energy - mesh.p[:, None] ** 2 / 2, 8) + 2 * medium.inv_a**2
        tail = equations.space.widths.fermion_shapes(energy.ravel(), medium.inv_a)[0].reshape(energy.shape)
        strength = equations.space.widths.fermion_coefficients(mesh.p, medium)[:, :1]
        widths.append(strength * tail * expit((mesh.energy - bottom) / 3))
    return SelfEnergy(np.array(widths), [NO_CUSPS] * len(widths))


def warm_start(equations: Equations, seeds: Seeds, state: TimeState) -> SelfEnergy:
    """The weighted sum of other solutions' widths, each scaled to the density of this gas."""
    mesh, widths = equations.mesh, []
    for index, species in zip((0, -1), equations.fermions, strict=False):
        own, total = species.template, np.zeros((len(mesh.p), len(mesh.energy)))
        for weight, fermions in seeds:
            seed = fermions[index]
            # A dense gas has its structure at the chemical potential, a dilute one at the bare band.
            omega = mesh.energy - mesh.energy[0] + own.omega_first - own.pivot + seed.pivot
            values = resample(seed.width, mesh.p / seed.d_p, (omega - seed.omega_first) / seed.d_omega)
            total += weight * own.medium.density / seed.medium.density * values
        widths.append(total if len(seeds) > 1 else _rescaled(total, own, mesh, state.sigma_at(mesh.p, index).values))
    return SelfEnergy(np.array(widths), [NO_CUSPS] * len(widths))


def _rescaled(width: Floats, g: Propagator, mesh: Mesh, sigma: Floats) -> Floats:
    """One neighbour gives no trend in mu, so its width gets a smooth factor that leads it towards -Sigma(p, tau)."""
    samples = len(time_basis().tau) // 2 + TIME_SAMPLES
    tau, omega = time_basis().tau[samples], mesh.energy - mesh.energy[0] + g.omega_first
    kernel = decay(tau, 1 - tau, omega - g.pivot) * np.exp(-g.pivot * tau) * mesh.d_omega / np.pi
    bumps = kernel / kernel.sum(axis=1, keepdims=True)
    response = (width.clip(1e-200) @ (kernel[:, :, None] * bumps[:, None, :]).reshape(len(omega), -1)).reshape(
        -1, len(tau), len(tau)
    )
    response += RIDGE * response.sum(axis=2, keepdims=True) * np.eye(len(tau))
    heights = np.linalg.solve(response, (sigma[:, samples] - width @ kernel)[..., None])[..., 0]
    return width * (1 + (heights @ bumps.T).clip(-MOST_RESCALING, MOST_RESCALING))
