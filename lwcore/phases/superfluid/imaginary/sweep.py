"""One pass through the equations of the superfluid in imaginary time, at a given mu and Delta."""

from dataclasses import replace

from lwcore.phases.normal.imaginary.fermions import dress_fermions
from lwcore.phases.normal.imaginary.pairs import dress_pairs, pair_bubble
from lwcore.phases.superfluid.imaginary.mirror_basis import mirror_basis
from lwcore.phases.superfluid.imaginary.pairs import PairedBubble, PhaseMode
from lwcore.phases.superfluid.imaginary.state import PairedState


def sweep(old: PairedState) -> PairedState:
    """1/a floats so that the pairs are gapless. They are then never unstable, even from bare fermions."""
    momenta, tau, sigma = old.momenta, old.basis.tau, old.paired_sigma
    fermions, anomalous = dress_fermions(sigma, momenta, old.mu), sigma.anomalous_green(mirror_basis(old.basis).tau)

    pi_11, pi_12 = pair_bubble(fermions, fermions, momenta), -momenta.convolve(anomalous, anomalous)
    mode = PhaseMode.of(pi_11, pi_12, momenta, old.order_parameter)
    bubble, inv_a = PairedBubble.of(pi_11, pi_12, mode, mode.coupling), old.space.vacuum.inv_a_at(mode.coupling)

    sigma_11 = momenta.convolve(dress_pairs(bubble, inv_a, 0.0, tau), fermions.green[:, ::-1])
    sigma_12 = momenta.convolve(bubble.anomalous_pairs(), anomalous)
    return replace(old, inv_a=inv_a, sigma=sigma_11[None], medium=pi_11.medium, sigma_12=sigma_12, pi_12=pi_12)
