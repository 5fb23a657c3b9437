"""The error of a quench: how far the finer of two time steps is from their limit, and two conservation laws."""

from typing import Any

import numpy as np

from lwcore.dynamics.course import Course
from lwcore.dynamics.plan import Aim
from lwcore.dynamics.protocol import Protocol
from lwcore.dynamics.table import along_time
from lwcore.model.certificate import Certificate

FEW = 0.01  # a smaller n(p) is held to an absolute error; in a dilute gas this counts times the fugacity


def certify(protocol: Protocol, limit: Course, fine: Course, aim: Aim, details: dict[str, Any]) -> Certificate:
    nodes = np.union1d(limit.opening.t, limit.whole.t)
    t, p = nodes[: np.searchsorted(nodes, protocol.t_max) + 1], np.union1d(limit.opening.p, limit.whole.p)
    occupation, few = limit.occupation(protocol, p, t), FEW * min(1, np.exp(protocol.beta_mu))
    errors = {
        "contact_error": fine.contact(protocol, t) / limit.contact(protocol, t) - 1,
        "occupation_error": (fine.occupation(protocol, p, t) - occupation) / (occupation + few),
        "density_drift": limit.joined(lambda table, times: along_time(table.t, table.density, times), t),
        "energy_drift": limit.joined(lambda table, times: along_time(table.t, table.energy, times), t),
    }
    limits = dict(zip(errors, (aim.error, aim.error, aim.density, aim.energy), strict=True))
    return Certificate({name: float(abs(it).max()) for name, it in errors.items()}, limits, details)
