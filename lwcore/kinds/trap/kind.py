"""The trapped cloud as a kind of solve. This module loads no numerical library."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, cast

from lwcore.kinds.kind import Kind, Question
from lwcore.kinds.trap.declared import PART
from lwcore.kinds.uniform import cost as uniform_cost
from lwcore.model.gas import GasAtDensity
from lwcore.model.lab import BOXES
from lwcore.phases.superfluid import scope

if TYPE_CHECKING:
    from lwcore.outcome import Outcome

UNIFORM_SOLVES = 15  # a cloud takes about as long as so many


def _spell(values: dict[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    if "atom_number" not in values or values.keys() & BOXES.values():
        return values
    if values.get("trap", "harmonic") != "harmonic":
        raise ValueError(
            "atom_number is that of a trapped cloud; a uniform gas takes it with volume_um3, or its density, or EF_kHz"
        )
    return values | {"trap": "harmonic"}


def _check(it: Question) -> None:
    scope.check(it.gas, it.options["theory"], it.options.get("phase", "normal"))
    if not isinstance(it.gas, GasAtDensity) or it.request.keys() & {"n_per_um3", "n_per_um2", *BOXES.values()}:
        raise ValueError(
            "a trapped cloud is named by its T_over_TF, or in lab units by atom_number or EF_kHz, "
            "and not by a density, a box or a mu"
        )


def _answer(it: Question) -> "Outcome":
    from lwcore.kinds.trap.solver import cloud

    return cloud(cast(GasAtDensity, it.gas), progress=it.progress, **it.options)


def _outcome() -> "type[Outcome]":
    from lwcore.kinds.trap.cloud import Cloud

    return Cloud


CLOUD = Kind(
    PART,
    title="a trapped cloud",
    example='a gas by density with "trap": "harmonic"',
    asked_by="trap",
    main_array="density",
    check=_check,
    answer=_answer,
    outcome=_outcome,
    cost=lambda it: uniform_cost(it).times(UNIFORM_SOLVES),
    spell=_spell,
)
