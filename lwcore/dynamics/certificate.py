"""The error of a quench: how far the finer of two time steps is from their limit, and two conservation laws."""

import numpy as np

from lwcore.dynamics.extrapolation import Extrapolated
from lwcore.dynamics.plan import Aim
from lwcore.dynamics.protocol import Protocol
from lwcore.model.certificate import Certificate

FEW = 0.01  # a smaller n(p) is held to an absolute error; in a dilute gas this counts times the fugacity


def certify(protocol: Protocol, found: Extrapolated, aim: Aim, details: dict[str, object]) -> Certificate:
    course = found.course
    asked = slice(np.searchsorted(course.t, protocol.t_max) + 1)
    t, p = course.t[asked], np.linspace(0, course.p[-1], 2 * len(course.p))
    occupation, few = course.occupation(protocol, p, t), FEW * min(1, np.exp(protocol.beta_mu))
    errors = {
        "contact_error": (found.fine.growth / course.growth - 1)[asked],
        "occupation_error": (found.fine.occupation(protocol, p, t) - occupation) / (occupation + few),
        "density_drift": found.density[asked],
        "energy_drift": found.energy[asked],
    }
    limits = dict(zip(errors, (aim.error, aim.error, aim.density, aim.energy), strict=True))
    return Certificate({name: float(abs(it).max()) for name, it in errors.items()}, limits, details)
