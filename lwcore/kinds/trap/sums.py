"""Adds shells until the sums over a cloud have converged."""

import numpy as np

from lwcore.kinds.trap import momentum
from lwcore.kinds.trap.isotherm import Isotherm
from lwcore.kinds.trap.ladder import Ladder
from lwcore.kinds.trap.profile import ENERGY, ENTROPY, LN_CONTACT, LN_DOWN, LN_UP, Profile
from lwcore.numerics.arrays import Floats

MOST_SHELLS = 48
LEAST_ENTROPY = 0.3  # per atom; of a smaller one the absolute error counts, as the shells' own does
POINTWISE = 2.0  # the largest error in an interval, over the mean one that enters a sum
SPINS = [LN_UP, LN_DOWN]


def converge(isotherm: Isotherm, atoms: float, goal: float) -> tuple[Profile, float]:
    """The profile, and the largest relative error of its sums, of its n(p), and of its densities against their peak."""
    while True:
        profile = isotherm.profile(atoms)
        sums, densities = zip(*(_errors(isotherm, profile, k) for k in range(len(profile.layers))), strict=True)
        summed, local = np.vstack(sums), np.concatenate(densities)
        worst = summed[:, summed.sum(axis=0).argmax()]
        error = float(max(worst.sum(), local.max()))
        if error <= goal or sum(map(len, isotherm.layers)) >= MOST_SHELLS:
            return profile, error
        ladders = [layer.ladder for layer in profile.layers]
        isotherm.add(*place_of(ladders, int((worst if worst.sum() > local.max() else local).argmax())))


def place_of(ladders: list[Ladder], interval: int) -> tuple[int, float]:
    """The layer and the middle of an interval, which is counted through all layers."""
    normal = len(ladders[0].mus) - 1
    return (0, ladders[0].middle(interval)) if interval < normal else (1, ladders[1].middle(interval - normal))


def _errors(isotherm: Isotherm, profile: Profile, layer: int) -> tuple[Floats, Floats]:
    """What each interval adds to the error of each sum, and the error of its densities."""
    (ladder, values), totals = profile.layers[layer], profile.totals
    missed = ladder.errors(
        lambda others, kept, k: abs(others.interpolated(values[kept], ladder.mus[[k]])[0] - values[k])
    )
    shares = ladder.summed(*profile.contents(layer))[:, :3] / totals[:3]
    atoms = shares[:, SPINS] @ totals[:2]
    sums = [
        shares * missed[:, [*SPINS, LN_CONTACT]],
        shares[:, SPINS] * momentum.errors(ladder, isotherm.layers[layer]),
        atoms * missed[:, ENERGY] / max(abs(totals.internal_energy + totals.potential_energy), totals.potential_energy),
        atoms * missed[:, ENTROPY] / max(totals.entropy, LEAST_ENTROPY * totals.atoms),
    ]
    peak = np.max([each.values[:, SPINS].max(axis=0) for each in profile.layers], axis=0)
    heights = np.exp((values[1:, SPINS] + values[:-1, SPINS]) / 2 - peak)
    return np.column_stack(sums), POINTWISE * (heights * missed[:, SPINS]).max(axis=1)
