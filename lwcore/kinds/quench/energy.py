"""The two terms of Tan's relation, E = 2 int p^2 (n - C/p^4) d^3p/(2 pi)^3 + C/(4 pi m a), per volume.

With a contact interaction the true kinetic and interaction energies both diverge, as the cutoff times C. These are
what is left of them.
"""

import numpy as np

from lwcore.kinds.quench.protocol import Protocol
from lwcore.numerics.arrays import Floats


def interaction_energy(protocol: Protocol, contact: Floats) -> Floats:
    return contact * protocol.inv_a / (2 * np.pi)


def kinetic_energy(protocol: Protocol, contact: Floats) -> Floats:
    """From the conservation of energy, and so as exact as the contact. The certificate checks it by the integral."""
    return protocol.energy - interaction_energy(protocol, contact)
