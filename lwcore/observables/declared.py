"""The numbers and pictures that a uniform gas has beyond those of every kind. This loads no numerical library."""

from typing import Any

from lwcore.declared.confinement import CONFINEMENT
from lwcore.declared.number import Number, in_lab
from lwcore.declared.part import Part
from lwcore.model.units import ENERGY, MOMENTUM
from lwcore.phases.cautions import CAUTIONS


def _draw(view: Any, picture: str) -> Any:
    from lwcore.observables.picture import draw

    return draw(view, picture)


NUMBERS = (
    Number("phase_found", "the phase, where the column `phase` says which was asked for", type=str, asked_by="phase"),
    Number("gap", "order parameter", lambda s: s.gap or None, "gap", "Δ/{E}", ENERGY, asked_by="phase"),
    Number(
        "gap_over_EF",
        "order parameter",
        lambda s: s.gap * s.T_over_TF or None,
        "gap/E_F",
        "",
        ENERGY,
        "fermi",
        asked_by="phase",
    ),
    Number(
        "least_quasiparticle_energy",
        "least energy of a quasiparticle",
        lambda s: s.least_quasiparticle and s.least_quasiparticle[0],
        "least quasiparticle energy",
        "E_{min}/{E}",
        ENERGY,
        asked_by="phase",
    ),
    Number(
        "least_quasiparticle_momentum",
        "its momentum",
        lambda s: s.least_quasiparticle and s.least_quasiparticle[1],
        "at the momentum",
        "p_{min}/{k}",
        MOMENTUM,
        asked_by="phase",
    ),
    in_lab("gap_kHz", "order parameter", "kHz", "gap/h (kHz)", "Δ/h (kHz)"),
    Number("other_phase", "that of a second solution at this mu", lambda s: s.other_phase, type=str, asked_by="phase"),
)

PART = Part(
    "uniform",
    numbers=NUMBERS,
    main_columns=("phase_found", "gap_over_EF"),
    pictures=("all", "lines", "maps", "dos", "rf"),
    draw=_draw,
    cautions=(*CAUTIONS, *CONFINEMENT),
    place=2,
)
