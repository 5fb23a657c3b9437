"""Where a trap or a box is too tight for the gas that is solved: for the local density, or for its dimension.

These are judged from the `lab` of a result. This module loads no numerical library.
"""

import math
from typing import Any

from lwcore.declared.caution import Caution, Facts
from lwcore.model.lab import BOXES, TRAP_AXES

# The levels of a trap that mu or k_B T must span. Their spacing x k_B T widens a hot cloud's variance by x^2/12, which
# is then 0.5%; a cold one shows shells sooner.
LEVELS = 4
EXCITED = 0.05  # the share of atoms above the ground state of the tight axis that a plane may have
SHALLOW = 0.1  # E_b/(h f_z) up to which a pair is two-dimensional
AT_THE_WALLS = 0.15  # the share of a box that the atoms may avoid; E_F is then off by a tenth
WALL_LAYER = {3: 9 * math.pi / 4, 2: 4.0}  # that share times k L, for a cube or a square, by Weyl's law


def _tight_axes(facts: Facts, count: int, dimension: int) -> dict[str, Any] | bool:
    """The figures of a cloud of this dimension that has just so many axes with too few levels."""
    lab = facts.get("lab") or {}
    if "radii_um" not in lab or facts["dimension"] != dimension:
        return False
    mu = max(*lab["mu_kHz"], (sum(lab["mu_kHz"]) + lab.get("Eb_kHz", 0)) / 2)  # above the threshold of atoms or pairs
    frequencies = (2 * lab["EF_kHz"] / (radius * lab["kF_per_um"]) for radius in lab["radii_um"])
    tight = {axis: it for axis, it in zip(TRAP_AXES, frequencies, strict=False) if LEVELS * it > max(mu, lab["T_kHz"])}
    spacings = " and ".join(f"f_{axis} = {it:.3g} kHz" for axis, it in tight.items())
    return len(tight) == count and {"spacings": spacings, "mu": mu, "T": lab["T_kHz"]}


def _excited(facts: Facts) -> dict[str, Any] | bool:
    """As in an ideal gas of the majority's density, at the centre if it is trapped."""
    lab = facts.get("lab") or {}
    if "trap_z_Hz" not in lab:
        return False
    T, spacing = lab["T_kHz"], lab["trap_z_Hz"] / 1e3
    E_F = T / facts.get("central_T_over_TF", facts["T_over_TF"]) * (1 + abs(facts["polarization"]))
    if spacing > E_F and math.log1p(-math.expm1(-E_F / T) * math.exp((E_F - spacing) / T)) < EXCITED * E_F / T:
        return False
    return {"spacing": spacing, "E_F": E_F, "T": T}


def _binding_between(facts: Facts, low: float, high: float) -> dict[str, Any] | bool:
    lab = facts.get("lab") or {}
    ratio = 1e3 * lab["Eb_kHz"] / lab["trap_z_Hz"] if "trap_z_Hz" in lab else 0.0
    return low < ratio <= high and {"ratio": ratio}


def _unconfined(facts: Facts) -> bool:
    lab = facts.get("lab") or {}
    return bool(lab) and facts["dimension"] == 2 and "trap_z_Hz" not in lab


def _small_box(facts: Facts) -> dict[str, Any] | bool:
    lab, d = facts.get("lab") or {}, facts["dimension"]
    if BOXES[d] not in lab:
        return False
    side = lab[BOXES[d]] ** (1 / d)
    share = WALL_LAYER[d] / (side * max(lab["kF_per_um"], lab["kT_per_um"]))
    return share > AT_THE_WALLS and {"side": side, "share": share}


_AGAINST = "{spacings}, against mu/h = {mu:.3g} kHz and k_B T/h = {T:.3g} kHz at the centre"
_WHERE = f"where μ (counted from −E_b/2) and k_B T are both below {LEVELS} h f"  # noqa: RUF001
OF_TRAPS = (
    Caution(
        "pancake",
        "warnings",
        f"a cloud in 3D with one axis {_WHERE}",
        f"The local-density approximation does not hold along one axis: {_AGAINST}. Only its lowest levels are "
        "filled, so the cloud is not three-dimensional; if one level holds it all, solve it with dimension 2.",
        lambda facts: _tight_axes(facts, 1, 3),
    ),
    Caution(
        "tube",
        "warnings",
        "a cloud with all axes but one that tight",
        f"The local-density approximation does not hold across the cloud: {_AGAINST}. It is close to one dimension, "
        "which lwspectra does not solve.",
        lambda facts: _tight_axes(facts, 2, 3) or _tight_axes(facts, 1, 2),
    ),
    Caution(
        "few_atoms",
        "warnings",
        "a cloud with all axes that tight",
        f"The local-density approximation does not hold for so few atoms: {_AGAINST}. The trap's shells matter.",
        lambda facts: _tight_axes(facts, 3, 3) or _tight_axes(facts, 2, 2),
    ),
)
CONFINEMENT = (
    Caution(
        "thick_plane",
        "warnings",
        f"a gas in 2D with `trap_z_Hz`, where E_F passes h f_z or {EXCITED:.0%} of an ideal gas would be excited",
        "The gas is not two-dimensional: E_F/h = {E_F:.3g} kHz where it is densest and k_B T/h = {T:.3g} kHz put "
        "atoms into the excited levels of f_z = {spacing:.3g} kHz, which are left out.",
        _excited,
    ),
    Caution(
        "small_pairs",
        "warnings",
        "the same, where E_b passes h f_z",
        "The pairs are not two-dimensional: with E_b = {ratio:.3g} h f_z they are smaller than the plane is thick, "
        "and scatter as in three dimensions.",
        lambda facts: _binding_between(facts, 1, math.inf),
    ),
    Caution(
        "plane_thickness",
        "notes",
        f"the same, where E_b passes {SHALLOW} h f_z",
        "With E_b = {ratio:.2g} h f_z the plane's thickness acts as a range of the interaction, which is left out.",
        lambda facts: _binding_between(facts, SHALLOW, 1),
    ),
    Caution(
        "unknown_plane",
        "notes",
        "a gas in 2D in lab units, without `trap_z_Hz`",
        "A real gas is two-dimensional only if h f_z lies well above E_F, k_B T and E_b; give trap_z_Hz to check that.",
        _unconfined,
    ),
    Caution(
        "small_box",
        "warnings",
        f"a box whose walls keep the atoms from {AT_THE_WALLS:.0%} of it: about 3500 cold atoms in 3D",
        "The gas is not uniform in so small a box: if it is {side:.3g} um wide, its atoms avoid about {share:.0%} of "
        "it, along the walls, and are denser than their number and its size suggest.",
        _small_box,
    ),
)
