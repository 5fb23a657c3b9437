"""A quench's fields, numbers and pictures. This module loads no numerical library."""

from typing import Any

from lwcore.declared.confinement import CONFINEMENT
from lwcore.declared.field import Field
from lwcore.declared.number import Number
from lwcore.declared.part import Curves, Part
from lwcore.kinds.quench.cautions import CAUTIONS
from lwcore.model import limits
from lwcore.model.units import TIME

FIELDS = (
    *(
        Field(
            f"quench_{key}",
            float,
            "quench",
            label,
            f"switch the interaction of an ideal gas on, and follow it {until}",
            limits.T_MAX,
            if_asked=True,
        )
        for key, label, until in (
            ("t_max", "quench to t T", "up to this time, in hbar/T"),
            ("t_max_EF", "quench to t E_{F}", "up to this time, in hbar/E_F"),
            ("t_max_us", "quench to t (μs)", "for so many microseconds, if it is given in lab units"),
        )
    ),
)
NUMBERS = (
    Number("t_max", "end of the evolution", None, "t_max", "t_{max} {E}", TIME, column=False),
    *(
        Number(
            f"final_{key}",
            f"{label} in equilibrium",
            None,
            f"final {text}",
            symbol,
            at=("equilibrium", key),
            asked_by="quench",
        )
        for key, label, text, symbol in (
            ("T_over_TF", "temperature", "T/T_F", "T_{∞}/T_{F}"),
            ("mu_over_EF", "chemical potential", "mu/E_F", "μ_{∞}/E_{F}"),
            ("contact_over_kF4", "contact", "C/k_F^4", "C_{∞}/k_{F}^{4}"),
        )
    ),
)
CONTACT = Curves(
    "contact",
    "Contact after the quench",
    ("contact",),
    "The gas is ideal until t = 0, and T and μ are those of then. The dotted line is the equilibrium of the same "
    "energy.",
    limit=("equilibrium", "contact"),
)


def _draw(view: Any, picture: str) -> Any:
    from lwcore.kinds.quench.picture import draw

    return draw(view, picture)


PART = Part(
    "quench",
    FIELDS,
    NUMBERS,
    about="The gas is ideal, until its coupling is switched on at t = 0. Give the last time in one of three units.",
    main_columns=("final_T_over_TF",),
    curves=(CONTACT,),
    pictures=("all",),
    draw=_draw,
    headline=("Quench of an ideal gas at {temperature}",),
    cautions=(*CAUTIONS, *CONFINEMENT),
    place=5,
)
