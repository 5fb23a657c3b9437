"""Where the theories of a uniform gas differ from nature. This module loads no numerical library.

docs/theory.md has the measurements behind each figure, and `python -m benchmarks.theory_faults` repeats them.
"""

import math
from typing import Any

from lwcore.declared.caution import Caution, Facts
from lwcore.model.bkt import bkt_temperature
from lwcore.model.gas import binding_energy

SEPARATION = 0.15  # T/T_F; the tricritical point of the real gas lies at about half of this at unitarity
INCONSISTENT = 0.25  # in (dP/dmu)/n; it is passed among molecules, where P turns negative, and next to the fold
NEAR_UNITARITY = 0.5  # in inv_a and in 1/(k_F a), whichever is smaller: this far, what is known at unitarity is a guide
FEW_TRIPLES = -3.0  # beta mu below which the third virial order moves the density by less than 0.1%
SLIGHT_SHIFT = 0.01  # in T, of a molecule's energy by its collisions
POLARONS = 0.7  # the polarization from which the minority is rare enough to be read as polarons
WEAK = -1.05  # 1/(k_F a) below which T_c is more than 20% above that of weak coupling
COLD = 0.13  # T/T_F up to which a superfluid's lines are much narrower than their energy
MOLECULAR = 2.0  # 1/(k_F a) from which the theory's spare atoms attract its molecules
FIRST_ORDER = "The theory's transition is weakly first order, unlike the real one:"


def bound_share(gas: Facts) -> float:
    """Of the minority's atoms, by the law of mass action of a dilute gas in three dimensions."""
    if gas["dimension"] != 3 or gas["inv_a"] <= 0:
        return 0.0
    return 1 / (1 + 2**-1.5 * math.exp(-max(gas["beta_mu"]) - binding_energy(gas["inv_a"])))


def is_near_unitarity(gas: Facts) -> bool:
    return gas["dimension"] == 3 and min(abs(gas["inv_a"]), abs(gas["inv_kFa"])) <= NEAR_UNITARITY


def is_self_consistent(gas: Facts) -> bool:
    return gas.get("theory") == "luttinger_ward" or gas["phase"] == "superfluid"


def _slope(gas: Facts) -> dict[str, float]:
    return {"slope": slope} if (slope := gas["certificate"].get("dP_dmu_over_n")) is not None else {}


def _inconsistent(gas: Facts) -> dict[str, float]:
    return found if (found := _slope(gas)) and abs(found["slope"] - 1) >= INCONSISTENT else {}


def _below_bkt(gas: Facts) -> dict[str, float]:
    transition = bkt_temperature(gas["inv_kFa"]) if gas["dimension"] == 2 else 0.0
    return {"transition": transition} if gas["T_over_TF"] < transition else {}


def _coexisting(gas: Facts) -> dict[str, Any]:
    if "fold" not in gas or gas["other_phase"]:
        return {}
    warmest, coldest = 1 / gas["fold"].least_fermi_energy, 1 / gas["fold"].critical_fermi_energy
    return {"warmest": warmest, "coldest": coldest} if coldest < gas["T_over_TF"] < warmest else {}


def _is_dense_virial(gas: Facts) -> bool:
    """Where the pairs are not causal either, the certificate objects."""
    causal = sum(gas["beta_mu"]) + binding_energy(gas["inv_a"]) < 0
    return gas.get("theory") == "virial" and causal and max(gas["beta_mu"]) >= 0


def _has_colliding_molecules(gas: Facts) -> bool:
    """A molecule's energy shifts by about 4 pi a n."""
    if not is_self_consistent(gas) or is_near_unitarity(gas) or bound_share(gas) < 0.5:
        return False
    return 4 / (3 * math.pi) * gas["T_over_TF"] ** -1.5 / gas["inv_a"] > SLIGHT_SHIFT


def _is_polarized(gas: Facts, phase: str) -> bool:
    return gas["dimension"] == 3 and len(set(gas["beta_mu"])) > 1 and gas["phase"] == phase


def _has_modes(gas: Facts) -> bool:
    return gas["kind"] == "uniform" and gas["phase"] == "superfluid" and gas["spectra"]


def _has_polarons(gas: Facts) -> bool:
    return is_near_unitarity(gas) and abs(gas["polarization"]) >= POLARONS and max(gas["beta_mu"]) > 0


def _is_unitary_normal(gas: Facts) -> bool:
    is_normal = gas["phase"] == "normal" and is_self_consistent(gas)
    return is_normal and is_near_unitarity(gas) and max(gas["beta_mu"]) > FEW_TRIPLES and not _has_polarons(gas)


def _weakly_paired(gas: Facts) -> dict[str, float]:
    has_transition = gas["phase"] == "superfluid" or gas.get("Tc_over_TF") is not None
    if not (has_transition and is_self_consistent(gas) and gas["inv_kFa"] < WEAK):
        return {}
    return {"weak_coupling": 0.277 * math.exp(math.pi / 2 * gas["inv_kFa"])}


CAUTIONS = (
    Caution(
        "superfluid_pressure",
        "warnings",
        f"a superfluid whose (dP/dμ)/n is {INCONSISTENT:g} or more from 1",
        "Do not use this superfluid's pressure or energy: the theory has dP/dmu = {slope:.2f} n here, where it should "
        "be n. Integrate n over mu instead.",
        _inconsistent,
    ),
    Caution(
        "virial_fugacity",
        "warnings",
        "`virial`, with a βμ of 0 or more",
        "The virial theory is of first order in the fugacity, and the majority's is 1 or more.",
        _is_dense_virial,
    ),
    Caution(
        "bkt",
        "warnings",
        "2D, below T/T_F = min(1/8, 0.42/(k_F a))",
        "T/T_F = {T_over_TF:.3g} lies below {transition:.3g}, an estimate of the BKT transition: the real gas may be "
        "superfluid, which this theory does not see.",
        _below_bkt,
    ),
    Caution(
        "phase_separation",
        "notes",
        f"a polarized normal gas, below T/T_F = {SEPARATION:g}",
        "At this temperature a real polarized gas may separate into a superfluid and a normal phase, which the theory "
        "does not test for.",
        lambda gas: _is_polarized(gas, "normal") and gas["T_over_TF"] < SEPARATION,
    ),
    Caution(
        "polarized_superfluid",
        "notes",
        "a polarized superfluid",
        "The real gas separates into phases sooner than this uniform one. The theory also breaks the Maxwell relation "
        "dn/dh = d(n_up - n_down)/dmu by up to a half, so its pressure is unreliable.",
        lambda gas: _is_polarized(gas, "superfluid"),
    ),
    Caution(
        "polarized_middle_branch",
        "warnings",
        "a polarized superfluid whose n falls as μ rises",
        "Its pairs are stable, but n falls as mu rises: such a gas would not stay uniform, and no request by mu "
        "returns it.",
        lambda gas: gas["certificate"].get("n_rises_with_mu") is False,
    ),
    Caution(
        "spare_atoms",
        "warnings",
        f"a polarized superfluid, above 1/(k_F a) = {MOLECULAR:g}",
        "In this theory the spare atoms attract the molecules, where they really repel them: the shifts of the "
        "chemical potentials and of the lines that come from the polarization have the wrong sign.",
        lambda gas: _is_polarized(gas, "superfluid") and gas["inv_kFa"] > MOLECULAR,
    ),
    Caution(
        "superfluid_consistency",
        "notes",
        "every superfluid",
        "This theory of the superfluid breaks dP/dmu = n: here dP/dmu is {slope:.2f} n, so its pressure and energy are "
        "less to be trusted than its density, contact and gap.",
        _slope,
    ),
    Caution(
        "goldstone_velocity",
        "notes",
        "a superfluid with spectra",
        "The velocity of its Goldstone mode is not the speed of sound.",
        _has_modes,
    ),
    Caution(
        "superfluid_entropy",
        "notes",
        "every superfluid",
        "Its entropy per particle is a small difference, with an absolute error of "
        "{certificate[entropy_per_particle_error]:.0e}.",
        lambda gas: "entropy_per_particle_error" in gas["certificate"],
    ),
    Caution(
        "other_phase",
        "notes",
        "where both phases exist at this μ",
        FIRST_ORDER + " at this inv_a both phases exist from beta_mu = {fold.mu:.3f} to {fold.critical_mu:.3f}. "
        'Ask for "phase": "{other_phase}" to get the other one at this mu.',
        lambda gas: "fold" in gas and bool(gas["other_phase"]),
    ),
    Caution(
        "coexistence",
        "notes",
        "where both exist only at this T/T_F",
        FIRST_ORDER + " at this inv_a both phases exist from T/T_F = {coldest:.4f} to {warmest:.4f}.",
        _coexisting,
    ),
    Caution(
        "middle_branch",
        "notes",
        "a superfluid between the normal gas's end and the fold",
        "Here n falls as mu rises: this is the unstable middle branch, which no request by mu returns.",
        lambda gas: "fold" in gas and 0 < gas["gap"] < gas["fold"].delta,
    ),
    Caution(
        "quasiparticle_widths",
        "notes",
        f"a superfluid with spectra, below T/T_F = {COLD:g}",
        "Its quasiparticles are far narrower than those that Haussmann, Punk and Zwerger continued from the same "
        "theory. No measurement has checked these widths.",
        lambda gas: _has_modes(gas) and gas["T_over_TF"] < COLD,
    ),
    Caution(
        "weak_pairing",
        "notes",
        f"a superfluid, or a gas named by its T_c, below 1/(k_F a) = {WEAK:g}",
        "The theory lacks the screening of the attraction, so it pairs too strongly: its T_c lies 20% or more above "
        "the {weak_coupling:.2g} T_F of Gorkov and Melik-Barkhudarov, and in the weak limit 2.2 times as high.",
        _weakly_paired,
    ),
    Caution(
        "equation_of_state",
        "notes",
        f"a normal gas near unitarity, above βμ = {FEW_TRIPLES:g}",
        "The theory is approximate: at unitarity its density at a given mu lies up to 10% above the measured one, and "
        "its third virial coefficient is -0.15, where -0.29 is exact.",
        _is_unitary_normal,
    ),
    Caution(
        "polaron_energy",
        "notes",
        f"near unitarity, with a degenerate majority and a polarization of {POLARONS:g} or more",
        "The theory binds the polaron about 10% too strongly: in a cold gas at unitarity by 0.68 E_F, where Monte "
        "Carlo has 0.615.",
        lambda gas: is_self_consistent(gas) and _has_polarons(gas),
    ),
    Caution(
        "molecular_interactions",
        "notes",
        f"away from unitarity, where half of the minority is bound and collisions shift a molecule by {SLIGHT_SHIFT} T",
        "The theory's molecules repel each other with a scattering length of 0.7 to 1.1 a, where 0.6 a is exact, and "
        "attract free atoms, which they should repel. So shifts and widths that come from their collisions are rough.",
        _has_colliding_molecules,
    ),
    Caution(
        "planar_density",
        "notes",
        "2D, from βE_b = 2 on and below T/T_F = 1",
        "The theory is approximate: from beta E_b = 2 on, its density at a given mu lies up to 20% above the measured "
        "one.",
        lambda gas: gas["dimension"] == 2 and is_self_consistent(gas) and gas["inv_a"] >= 1 > gas["T_over_TF"],
    ),
    Caution(
        "t_matrix",
        "notes",
        f"`t_matrix` in 3D, above βμ = {FEW_TRIPLES:g} or with molecules",
        "The t-matrix theory is not self-consistent: at unitarity its density at a given mu lies up to 11% below the "
        "measured one, its third virial coefficient is -0.51 for -0.29, and its T_c is 0.24 T_F for 0.167.",
        lambda gas: (
            gas.get("theory") == "t_matrix"
            and gas["dimension"] == 3
            and (max(gas["beta_mu"]) > FEW_TRIPLES or bound_share(gas) > 0.1)
        ),
    ),
    Caution(
        "virial_density",
        "notes",
        "`virial`",
        "The virial theory's density lacks the tail C/p^4 of n(p), and so a part of the second virial order: a quarter "
        "at unitarity and beta_mu = -4, and most of the molecules where there are any.",
        lambda gas: gas.get("theory") == "virial",
    ),
)
