"""One pass through the Luttinger-Ward equations in imaginary time."""

from dataclasses import dataclass

import numpy as np

from lwcore.imaginary.fermions import TimeSigma, dress_fermions
from lwcore.imaginary.momenta import Momenta
from lwcore.imaginary.pairs import dress_pairs, pair_bubble, pair_lift
from lwcore.imaginary.singularity import singularity
from lwcore.imaginary.soft_pairs import CRITICAL_GAP, pair_repulsion, soft_pairs
from lwcore.imaginary.state import TimeState
from lwcore.model.gas import Mus
from lwcore.numerics.arrays import Floats
from lwcore.numerics.time_basis import time_basis


@dataclass(frozen=True)
class Iterate:
    """-Sigma(species, p, tau), with one species if the gas is balanced; and the soft pairs and the 1/a that made it."""

    sigma: Floats
    soft_density: float
    inv_a: float


def sweep(old: Iterate, momenta: Momenta, mus: Mus, inv_a: float | None, anticipate: bool = True) -> TimeState:
    """Fermions, pair bubble, pairs, new self-energy. Without `inv_a`, it floats so that the gas is critical."""
    space = momenta.space
    sigmas = [TimeSigma(values, singularity(space, old.inv_a)) for values in old.sigma]
    fermions = [dress_fermions(sigma, momenta, mu) for sigma, mu in zip(sigmas, mus, strict=False)]
    bubble = pair_bubble(fermions[0], fermions[-1], momenta)

    soft = soft_pairs(bubble, momenta)
    gap = CRITICAL_GAP if inv_a is None else soft.lowest - space.vacuum.coupling(inv_a)
    if anticipate and inv_a is not None:
        gap = soft.anticipated_gap(gap, old.soft_density, pair_repulsion(sigmas, mus, momenta))
    gap = max(gap, CRITICAL_GAP)
    floating = float(space.vacuum.inv_a_at(soft.lowest - gap))
    pairs = dress_pairs(bubble, floating, pair_lift(bubble, soft.lowest - gap), time_basis().tau)

    sigma = np.array([momenta.convolve(pairs, other.green[:, ::-1]) for other in reversed(fermions)])
    return TimeState(mus, floating, float(gap), soft.density(gap), sigma, bubble.medium, dimension=space.dimension)


def bare_fermions(momenta: Momenta, mus: Mus) -> Iterate:
    return Iterate(np.zeros((len(set(mus)), len(momenta.p), len(time_basis().tau))), 0.0, 1.0)
