"""One pass through the equations of the superfluid in imaginary time, at given chemical potentials and Delta."""

from dataclasses import replace

import numpy as np

from lwcore.phases.normal.imaginary.fermions import dress_fermions
from lwcore.phases.normal.imaginary.pairs import dress_pairs, pair_bubble
from lwcore.phases.superfluid.imaginary.mirror_basis import mirror_basis
from lwcore.phases.superfluid.imaginary.pairs import PairedBubble, PhaseMode
from lwcore.phases.superfluid.imaginary.state import PairedState


def sweep(old: PairedState) -> PairedState:
    """1/a floats so that the pairs are gapless. Those of a balanced gas are then stable, even from bare fermions."""
    momenta, tau = old.momenta, old.basis.tau
    fermions = [dress_fermions(sigma, momenta, mu) for sigma, mu in zip(old.sigmas, old.mus, strict=False)]
    anomalous = old.paired_sigma.anomalous_green(mirror_basis(old.basis).tau)

    pi_11 = pair_bubble(fermions[0], fermions[-1], momenta)
    odd, *even = (momenta.convolve(part, part) for part in anomalous)
    pi_12 = sum(even, -odd)  # of F(tau) F(1 - tau), in which the mixed terms cancel
    mode = PhaseMode.of(pi_11, pi_12, momenta, old.order_parameter)
    bubble, inv_a = PairedBubble.of(pi_11, pi_12, mode, mode.coupling), old.space.vacuum.inv_a_at(mode.coupling)

    pairs, pairs_12 = dress_pairs(bubble, inv_a, 0.0, tau), bubble.anomalous_pairs()
    sigma = np.array([momenta.convolve(pairs, other.green[:, ::-1]) for other in reversed(fermions)])
    sigma_12 = np.hstack([momenta.convolve(pairs_12, part) for part in anomalous])
    new = replace(old, inv_a=inv_a, sigma=sigma, medium=pi_11.medium, sigma_12=sigma_12, pi_12=pi_12)
    vars(new)["bubble"] = bubble  # spares it a second transform
    return new
