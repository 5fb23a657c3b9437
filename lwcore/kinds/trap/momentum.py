"""The momentum distribution of a cloud. Between shells ln[n/(1 - n)] is interpolated: for free atoms, mu - p^2."""

import math
from weakref import WeakKeyDictionary

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.special import expit, logit

from lwcore.kinds.trap.ladder import Ladder
from lwcore.kinds.trap.profile import Profile
from lwcore.model import limits
from lwcore.model.gas import SPINS
from lwcore.numerics.arrays import Floats
from lwcore.solution import Solution
from lwcore.space import SPACES

KNEE = 7.0  # the table's momenta are even up to about here, and spread in proportion beyond
MOMENTA = KNEE * np.sinh(
    np.append(np.arange(0, 1.4, 0.005), np.linspace(1.4, np.arcsinh(limits.MOMENTUM.high / KNEE), 90))
)
FAINTEST, FULLEST = 1e-250, 1 - 1e-7  # nearer to 1, the few holes are noise
FERMI_EDGE = 2.0  # the widest panel in mu that resolves it


_LOGITS: WeakKeyDictionary[Solution, Floats] = WeakKeyDictionary()


def _logits(shell: Solution) -> Floats:
    """Spin after spin. They are kept as long as the shell is."""
    if shell not in _LOGITS:
        spins = [shell.occupation(MOMENTA, spin) for spin in SPINS[: len(set(shell.thermal.mus))]]
        _LOGITS[shell] = logit(np.concatenate([spins[0], spins[-1]]).clip(FAINTEST, FULLEST))
    return _LOGITS[shell]


def errors(ladder: Ladder, shells: list[Solution]) -> Floats:
    """Shape (intervals, spins): the share of a shell's atoms that the interpolation puts at a wrong momentum."""
    table = np.array([_logits(shell) for shell in shells])
    measure = np.gradient(MOMENTA) * SPACES[shells[0].dimension].shell(MOMENTA)

    def miss(others: Ladder, kept: Floats, rung: int) -> Floats:
        wrong = abs(expit(others.bounded(table[kept], ladder.mus[[rung]])[0]) - expit(table[rung]))
        return wrong.reshape(2, -1) @ measure / shells[rung].densities / 2

    return ladder.errors(miss)


def distribution(profile: Profile, layers: list[list[Solution]]) -> Floats:
    """Shape (spins, MOMENTA), for one atom of each spin."""
    total = np.zeros(2 * len(MOMENTA))
    for k, shells in enumerate(layers):
        ladder = profile.layers[k].ladder
        mu, volume = profile.rule(k, np.arange(ladder.mus[0], profile.centre, FERMI_EDGE))
        total += volume @ expit(ladder.bounded(np.array([_logits(shell) for shell in shells]), mu))
    return total.reshape(2, -1) / np.array(profile.totals[:2])[:, None]


def at(table: Floats, p: Floats) -> Floats:
    """One spin's distribution between the MOMENTA. In this variable a Gaussian and a power law are near straight."""

    def straightened(momenta: Floats) -> Floats:
        return np.log1p((momenta / KNEE) ** 2)

    values = np.exp(PchipInterpolator(straightened(MOMENTA), np.log(table.clip(FAINTEST)))(straightened(p)))
    return np.where(values > math.sqrt(FAINTEST), values, 0.0)
