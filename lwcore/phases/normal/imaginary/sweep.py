"""One pass through the Luttinger-Ward equations in imaginary time."""

from dataclasses import dataclass, replace

import numpy as np

from lwcore.model.gas import Mus
from lwcore.numerics.arrays import Floats
from lwcore.numerics.time_basis import time_basis
from lwcore.phases.normal.imaginary.fermions import TimeSigma, dress_fermions
from lwcore.phases.normal.imaginary.momenta import Momenta
from lwcore.phases.normal.imaginary.pairs import dress_pairs, pair_bubble, pair_lift
from lwcore.phases.normal.imaginary.singularity import singularity
from lwcore.phases.normal.imaginary.soft_pairs import SoftPairs, pair_repulsion
from lwcore.phases.normal.imaginary.state import TimeState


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

    soft, coupling = SoftPairs.of(bubble, momenta), None if inv_a is None else space.vacuum.coupling(inv_a)
    repulsion = pair_repulsion(sigmas, mus, momenta) if anticipate else 0.0
    stiffening = soft.stiffening(coupling, old.soft_density, repulsion, mus)
    soft = replace(soft, static=soft.static + stiffening)
    gap = soft.gap(coupling, old.soft_density, repulsion)
    floating = float(space.vacuum.inv_a_at(soft.lowest - gap))
    pairs = dress_pairs(bubble, floating, pair_lift(bubble, soft.lowest - gap), time_basis().tau, stiffening[:, None])

    sigma = np.array([momenta.convolve(pairs, other.green[:, ::-1]) for other in reversed(fermions)])
    return TimeState(mus, floating, float(gap), soft.density(gap), sigma, bubble.medium, dimension=space.dimension)


def bare_fermions(momenta: Momenta, mus: Mus) -> Iterate:
    return Iterate(np.zeros((len(set(mus)), len(momenta.p), len(time_basis().tau))), 0.0, 1.0)
