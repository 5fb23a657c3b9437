"""One pass through the Luttinger-Ward equations in imaginary time."""

from dataclasses import dataclass

import numpy as np

from lwcore.arrays import Floats
from lwcore.imaginary.fermions import TimeSigma, dress_fermions, inverse_bare
from lwcore.imaginary.momenta import Momenta
from lwcore.imaginary.pairs import dress_pairs, pair_bubble, pair_lift
from lwcore.imaginary.soft_pairs import pair_repulsion, soft_pairs
from lwcore.imaginary.state import TimeState
from lwcore.imaginary.time_basis import time_basis


@dataclass(frozen=True)
class Iterate:
    """-Sigma(species, p, tau), with one species if the gas is balanced, and the soft-pair density that made it."""

    sigma: Floats
    soft_density: float


def sweep(old: Iterate, mus: tuple[float, float], inv_a: float, momenta: Momenta, gap: float | None = None) -> TimeState:
    """Fermions, pair bubble, pairs, new self-energy. With a `gap`, 1/a floats to give it, and `inv_a` is not used."""
    species = [(TimeSigma(values), mu) for values, mu in zip(old.sigma, mus, strict=False)]
    fermions = [dress_fermions(sigma, momenta.p, mu) for sigma, mu in species]
    bubble = pair_bubble(fermions[0], fermions[-1], momenta)

    soft = soft_pairs(bubble, momenta)
    if gap is None:
        greens = [1 / (inverse_bare(momenta.p, mu) - sigma(0.0)) for sigma, mu in species]
        repulsion = pair_repulsion(greens[0], greens[-1], momenta.measure)
        gap = soft.anticipated_gap(soft.lowest - inv_a / (8 * np.pi), old.soft_density, repulsion)
    coupling = soft.lowest - gap
    pairs = dress_pairs(bubble, coupling, pair_lift(bubble, coupling))

    sigma = np.array([momenta.convolve(pairs, other.green[:, ::-1]) for other in reversed(fermions)])
    return TimeState(mus, 8 * np.pi * coupling, gap, soft.density(gap), sigma, bubble.medium)


def bare_fermions(mus: tuple[float, float], momenta: Momenta) -> Iterate:
    return Iterate(np.zeros((len(set(mus)), len(momenta.p), len(time_basis().tau))), 0.0)
