"""What the errors of its shells mean for a cloud."""

import numpy as np

from lwcore.kinds.trap.ladder import Ladder
from lwcore.kinds.trap.profile import Profile
from lwcore.model.certificate import Certificate
from lwcore.solution import Solution


def averaged(shells: list[Solution], ladders: list[Ladder], profile: Profile, accuracy: str) -> Certificate:
    """Each error of the shells on these ladders, averaged over the atoms of the spin for which that is worse."""
    intervals = [ladder.summed(*profile.contents(k))[:, :2] / profile.totals[:2] for k, ladder in enumerate(ladders)]
    shares = np.vstack([(np.pad(it, ((1, 0), (0, 0))) + np.pad(it, ((0, 1), (0, 0)))) / 2 for it in intervals])
    limits: dict[str, float] = {}
    for shell in shells:
        limits |= shell.certificate["limits"] if shell.accuracy == accuracy else {}
    errors = {name: float(max([shell.certificate.get(name, 0.0) for shell in shells] @ shares)) for name in limits}
    return Certificate(errors, limits)
