"""The exact tails of the four curves, and their sum rules."""

import numpy as np

from lwcore.probes.transport.channels import CONTACT, MASS, SHEAR, SPIN, THERMAL
from lwcore.probes.transport.curve import LOG_GRID, Curve, Tail
from lwcore.probes.transport.statics import Statics


def tails(statics: Statics) -> dict[str, Tail]:
    """A fast source breaks a pair of energy E into two fermions of momentum k = sqrt(m (E + omega)), at a rate that
    goes as k^5, k^3 or k/(k^2 + 1/a^2). The heat current's next order comes from the pairs' q^-6 tail instead."""
    contact, energy = statics.contact, statics.pair_energy
    shear = contact / (15 * np.pi * MASS**0.5)
    return {
        CONTACT: Tail(contact / MASS**0.5, 1.5, -energy / 2 - statics.inv_a**2 / MASS, 1.5),
        SPIN: Tail(contact / (3 * np.pi * MASS**1.5), 1.5, 1.5 * energy, 1.5),
        THERMAL: Tail(10 / 9 * statics.pair_momentum_squared * shear, 0.5, 0.0, 0.5),
        SHEAR: Tail(shear, 0.5, 2.5 * energy, 1.5),
    }


def missed_sum_rules(curves: dict[str, Curve], statics: Statics) -> dict[str, float]:
    """Relative to the sum. The stress has its tail taken off, and is held against the weight of what was computed."""
    shear, bound = curves[SHEAR], statics.contact * statics.inv_a / (4 * np.pi * MASS)
    share = 1 - shear.tail.leading(LOG_GRID) / shear.on_grid
    return {
        CONTACT: float(curves[CONTACT].weight() / statics.contact_adiabatic - 1),
        SPIN: float(curves[SPIN].weight() * MASS / statics.density - 1),
        SHEAR: float((shear.weight(share) - statics.pressure + bound) / shear.weight(shear.omega[-1] > LOG_GRID)),
    }
