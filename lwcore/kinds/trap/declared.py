"""A cloud's field, axis, options, numbers and pictures. This module loads no numerical library."""

from dataclasses import replace
from typing import Any

from lwcore.declared.axes import Axis, Option
from lwcore.declared.confinement import CONFINEMENT, OF_TRAPS
from lwcore.declared.field import Field
from lwcore.declared.number import Number, in_lab
from lwcore.declared.part import Curves, Directions, Part
from lwcore.kinds.trap.centre import AT_THE_CENTRE
from lwcore.kinds.trap.orientation import MEAN, ROUND_TRAP
from lwcore.model import limits, units
from lwcore.model.lab import TRAP_AXES

RADIUS = Axis("r", "distance from the centre of the trap", "r", units.RADIUS, limits.RADIUS)
AXIS = Option(
    "axis",
    "axis of the trap along which r runs; mean is the round trap of the mean frequency",
    MEAN,
    choices=(MEAN, *TRAP_AXES),
    by_name_only=True,
)
LINE_OF_SIGHT = replace(AXIS, name="line_of_sight", label="axis of the trap along which the camera looks")

FIELDS = (
    Field(
        "trap",
        str,
        "method",
        "trap",
        "a cloud in the local-density approximation; T_F, k_F and the polarization are then the whole cloud's",
        choices={"none": "none", "harmonic": "harmonic"},
        default="none",
        if_asked=True,
    ),
)
NUMBERS = (
    *(
        Number(name, label, None, text, symbol, asked_by="trap")
        for name, label, text, symbol in (
            ("contact_over_NkF", "contact of the cloud", "C/(N k_F)", "C/Nk_{F}"),
            ("energy_over_NEF", "energy, with the trap's", "E/(N E_F)", "E/NE_{F}"),
            ("potential_energy_over_NEF", "the trap's energy", "V/(N E_F)", "V/NE_{F}"),
            ("central_T_over_TF", "local temperature at the centre", "central T/T_F", "T/T_{F}(0)"),
            ("core_radius", "radius of the superfluid core", "core radius/R_F", "r/R_{F}"),
        )
    ),
    in_lab("radius_um", "mean Thomas-Fermi radius", "um", "mean R_F (um)", "R_{F} (μm)"),
    in_lab("radii_um", "Thomas-Fermi radii", "um", "R_F by axis (um)", column=False),
)
PROFILES = Curves(
    "profile",
    "Profile of one spin",
    ("density", "column_density", "axial_density"),
    "T_{F} and k_{F} are the trap's, and R_{F} is the radius of an ideal gas at T = 0. μ is that at the centre.",
    directions=Directions(
        AXIS.name,
        LINE_OF_SIGHT.name,
        TRAP_AXES,
        ("lab", "radii_um"),
        ("lab", "radius_um"),
        "round trap of the mean frequency",
    ),
)


def _draw(view: Any, picture: str) -> Any:
    from lwcore.kinds.trap.picture import draw

    return draw(view, picture)


PART = Part(
    "cloud",
    FIELDS,
    NUMBERS,
    main_columns=("contact_over_NkF",),
    axes=(RADIUS,),
    options=(AXIS, LINE_OF_SIGHT),
    curves=(PROFILES,),
    pictures=("all",),
    draw=_draw,
    headline=("{theory}", "trapped", "{temperature}"),
    cautions=(*OF_TRAPS, *CONFINEMENT, *AT_THE_CENTRE, ROUND_TRAP),
    place=3,
)
