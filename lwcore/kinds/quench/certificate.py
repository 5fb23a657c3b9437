"""The error of a quench: how far the finer of two time steps is from their limit, and two conservation laws."""

import numpy as np

from lwcore.kinds.quench.course import Course
from lwcore.kinds.quench.plan import Plan
from lwcore.kinds.quench.table import along_time
from lwcore.model.certificate import Certificate

FEW = 0.01  # a smaller n(p) is held to an absolute error; in a dilute gas this counts times the fugacity


def certify(plan: Plan, level: int, course: Course, rougher: list[Course]) -> Certificate:
    """Each of the `rougher` courses is less exact than this one, so the distance to the nearest bounds its error."""
    protocol, aim, nodes = plan.protocol, plan.aim, np.union1d(course.opening.t, course.whole.t)
    t, p = nodes[: np.searchsorted(nodes, protocol.t_max) + 1], np.union1d(course.opening.p, course.whole.p)
    contact, occupation = course.contact(protocol, t), course.occupation(protocol, p, t)
    scale = abs(occupation) + FEW * min(1, np.exp(protocol.beta_mu))
    errors = {
        "contact_error": min(abs(it.contact(protocol, t) / contact - 1).max() for it in rougher),
        "occupation_error": min((abs(it.occupation(protocol, p, t) - occupation) / scale).max() for it in rougher),
        "density_drift": abs(course.joined(lambda table, times: along_time(table.t, table.density, times), t)).max(),
        "energy_drift": abs(course.joined(lambda table, times: along_time(table.t, table.energy, times), t)).max(),
    }
    limits = dict(zip(errors, (aim.error, aim.error, aim.density, aim.energy * plan.length), strict=True))
    details = {"time_steps": [plan.whole(it).dt for it in (level - 1, level)], "refinements": level - 1}
    return Certificate({name: float(it) for name, it in errors.items()}, limits, details)
