"""The equilibrium that a quenched gas is heading for: that of the same density and energy, in imaginary time."""

import math

import numpy as np

from lwcore.kinds.quench.protocol import Protocol
from lwcore.model.settings import Effort
from lwcore.numerics.arrays import Floats
from lwcore.phases.normal.imaginary.theories import State, StateAt
from lwcore.phases.normal.imaginary.thermodynamics import thermodynamics
from lwcore.phases.normal.search.estimate import estimate_mus
from lwcore.phases.normal.search.roots import Search
from lwcore.space import THREE


def final_state(protocol: Protocol, effort: Effort) -> dict[str, float | str]:
    """Its `beta_mu` and `inv_a` count in its own temperature, which is 3 T_c or more. `contact` is in the quench's."""
    state_at, k_F, warming = StateAt("luttinger_ward", THREE, effort, []), protocol.k_F, _guessed_warming(protocol)
    energy_over_nEF = protocol.energy / (protocol.density * k_F**2)

    def miss(state: State) -> Floats:
        """In the energy and in the coupling, both in units of the state's own density."""
        density = sum(state.densities)
        own_k_F, energy = THREE.fermi_momentum(density), thermodynamics(state, "luttinger_ward", effort).energy
        coupling = (state.inv_a * k_F / own_k_F - protocol.inv_a) / math.sqrt(protocol.scale)
        return np.array([energy / (density * own_k_F**2) / energy_over_nEF - 1, coupling])

    search = Search(
        state_at=lambda x, tolerance: state_at((x[0], x[0]), x[1], tolerance),
        miss=miss,
        distance=None,
        bounded=lambda x: x,
        mus=lambda x: (x[0], x[0]),
    )
    inv_a = protocol.inv_a / math.sqrt(warming)
    state = search.run(np.array([estimate_mus(THREE, warming / k_F**2, inv_a, 0.0)[0], inv_a]), state_at.precision)
    density = sum(state.densities)
    own_k_F = THREE.fermi_momentum(density)
    numbers = {
        "T_over_TF": own_k_F**-2,
        "beta_mu": state.mus[0],
        "inv_a": protocol.inv_a * own_k_F / k_F,
        "mu_over_EF": state.mus[0] / own_k_F**2,
        "contact": state.contact * (k_F / own_k_F) ** 4,
        "contact_over_kF4": state.contact / own_k_F**4,
        "entropy_per_particle": thermodynamics(state, "luttinger_ward", effort).entropy / density,
    }
    return {"phase": "normal", **{name: float(it) for name, it in numbers.items()}}


def _guessed_warming(protocol: Protocol) -> float:
    """The final T over the first: a rule of thumb for the cold gas, which fades with the density."""
    coupling, fermi_energy = protocol.inv_a / math.sqrt(protocol.scale), protocol.k_F**2
    cold = 0.32 * (math.exp(1.25 * coupling) if coupling > 0 else 1 / (1 - 1.2 * coupling))
    return 1 + cold * fermi_energy * min(fermi_energy, 1) ** 0.5
