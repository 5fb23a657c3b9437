"""A cloud along the real axes of its trap. This module loads no numerical library.

The cloud is solved as a round one, of the mean radius R. The real one is that, stretched by R_i/R along each axis i.
"""

import math
from collections.abc import Mapping
from typing import Any

from lwcore.declared.caution import Caution, Facts
from lwcore.model.lab import TRAP_AXES
from lwcore.model.settings import one_of

MEAN = "mean"  # in place of an axis: the round trap of the mean frequency
ALIKE = 1e-6  # radii that differ by less than this share are the same

Scales = Mapping[str, Any] | None  # the `lab` of a result


def stretches(lab: Scales) -> dict[str, float]:
    """R_i/R by axis; nothing for a cloud that was given without its frequencies."""
    if not lab or "radii_um" not in lab:
        return {}
    return {axis: radius / lab["radius_um"] for axis, radius in zip(TRAP_AXES, lab["radii_um"], strict=False)}


def stretch(lab: Scales, axis: str) -> float:
    if one_of("axis", axis, (MEAN, *TRAP_AXES)) == MEAN:
        return 1.0
    if not (known := stretches(lab)):
        raise ValueError(
            f"this cloud has no axis {axis}, since the shape of its trap is not known; "
            "ask for it by atom_number and the trap's frequencies, or leave out axis and line_of_sight"
        )
    if axis not in known:
        raise ValueError("a two-dimensional cloud lies in the plane of x and y; what a camera sees along z is density")
    return known[axis]


def distinct_axes(lab: Scales, without: str = MEAN) -> list[list[str]]:
    """The axes in groups of the same radius: [[x, y], [z]] for a cigar."""
    groups: dict[float, list[str]] = {}
    for axis, size in stretches(lab).items():
        if axis != without:
            alike = next((it for it in groups if math.isclose(it, size, rel_tol=ALIKE)), size)
            groups.setdefault(alike, []).append(axis)
    return list(groups.values())


def is_round(lab: Scales) -> bool:
    return len(distinct_axes(lab)) <= 1


def across(lab: Scales, axis: str, line_of_sight: str) -> tuple[float, float]:
    """The stretches along a cut through an image, and along the line of sight. Either may imply the other."""
    sizes = stretch(lab, axis), stretch(lab, line_of_sight)
    if axis == line_of_sight != MEAN:
        raise ValueError(f"axis runs across the image, so it cannot be {axis}, the line_of_sight")
    if (axis == MEAN) == (line_of_sight == MEAN):
        return sizes
    given, name = (axis, "line_of_sight") if line_of_sight == MEAN else (line_of_sight, "axis")
    first, *others = distinct_axes(lab, without=given)
    if others:
        raise ValueError(f"give {name} too, {first[0]} or {others[0][0]}: the cloud's radii along these two differ")
    implied = stretch(lab, first[0])
    return (sizes[0], implied) if line_of_sight == MEAN else (implied, sizes[1])


def _radii(facts: Facts) -> dict[str, Any] | bool:
    lab = facts.get("lab") or {}
    return not is_round(lab) and {"mean": lab["radius_um"], "radii": ", ".join(f"{it:.4g}" for it in lab["radii_um"])}


ROUND_TRAP = Caution(
    "round_trap",
    "notes",
    "a cloud whose trap is not round",
    "Without an axis, a profile is that of the round trap of the mean frequency, with R_F = {mean:.4g} um, while this "
    "cloud has R_F = {radii} um. Evaluate it with an axis, and a column density with a line_of_sight too.",
    _radii,
)


def round_trap_remarks(lab: Scales) -> list[str]:
    """What goes with a profile that was given no axis."""
    return [sentence] if (sentence := ROUND_TRAP.sentence({"lab": lab})) else []
