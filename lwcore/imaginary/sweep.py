"""One pass through the Luttinger-Ward equations in imaginary time."""

from dataclasses import dataclass

import numpy as np

from lwcore.imaginary.fermions import TimeSigma, dress_fermions, inverse_bare
from lwcore.imaginary.momenta import momenta_for
from lwcore.imaginary.pairs import dress_pairs, pair_bubble, pair_lift
from lwcore.imaginary.soft_pairs import CRITICAL_GAP, pair_repulsion, soft_pairs
from lwcore.imaginary.state import TimeState
from lwcore.numerics.arrays import Floats
from lwcore.numerics.time_basis import time_basis


@dataclass(frozen=True)
class Iterate:
    """-Sigma(species, p, tau), with one species if the gas is balanced, and the soft-pair density that made it."""

    sigma: Floats
    soft_density: float


def sweep(old: Iterate, mus: tuple[float, float], inv_a: float | None, anticipate: bool = True) -> TimeState:
    """Fermions, pair bubble, pairs, new self-energy. Without `inv_a`, it floats so that the gas is critical."""
    momenta = momenta_for(max(mus))
    species = [(TimeSigma(values), mu) for values, mu in zip(old.sigma, mus, strict=False)]
    fermions = [dress_fermions(sigma, momenta.p, mu) for sigma, mu in species]
    bubble = pair_bubble(fermions[0], fermions[-1], momenta)

    soft = soft_pairs(bubble, momenta)
    gap = CRITICAL_GAP if inv_a is None else soft.lowest - inv_a / (8 * np.pi)
    if anticipate and inv_a is not None:
        greens = [1 / (inverse_bare(momenta.p, mu) - sigma(0.0)) for sigma, mu in species]
        gap = soft.anticipated_gap(gap, old.soft_density, pair_repulsion(greens[0], greens[-1], momenta.measure))
    gap = max(gap, CRITICAL_GAP)
    coupling = soft.lowest - gap
    pairs = dress_pairs(bubble, coupling, pair_lift(bubble, coupling))

    sigma = np.array([momenta.convolve(pairs, other.green[:, ::-1]) for other in reversed(fermions)])
    return TimeState(mus, float(8 * np.pi * coupling), float(gap), soft.density(gap), sigma, bubble.medium)


def bare_fermions(mus: tuple[float, float]) -> Iterate:
    return Iterate(np.zeros((len(set(mus)), len(momenta_for(max(mus)).p), len(time_basis().tau))), 0.0)
