"""The quench as a kind of solve. This module loads no numerical library."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, cast

from lwcore.declared.cost import GB, Cost
from lwcore.kinds.kind import Kind, Question
from lwcore.kinds.quench import protocol
from lwcore.kinds.quench.declared import PART
from lwcore.model.gas import Gas, GasAtDensity, lab_of

if TYPE_CHECKING:
    from lwcore.outcome import Outcome


def _spell(values: dict[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    if "quench" not in given:
        return values
    if len(given["quench"]) != 1:
        raise ValueError(f"a quench needs exactly one of {', '.join(it.key for it in PART.fields)}")
    return {name: it for name, it in values.items() if (name, it) not in (("phase", "any"), ("spectra", False))}


def _t_max(it: Question) -> float:
    """In thermal units."""
    ((key, time),) = it.request["quench"].items()
    if key == "t_max_us":
        if (lab := lab_of(it.gas)) is None:
            raise ValueError("t_max_us goes with a gas in lab units; give t_max, in hbar/T, or t_max_EF")
        return time / lab["thermal_time_us"]
    return time / protocol.check(it.gas, protocol.SHORTEST).k_F ** 2 if key == "t_max_EF" else time


def _check(it: Question) -> None:
    t_max = _t_max(it)
    try:
        protocol.check(it.gas, t_max, it.options["accuracy"])
    except ValueError as error:
        ((key, time),) = it.request["quench"].items()
        raise ValueError(str(error) + f"; here t_max = 1 is {key} = {time / t_max:.4g}" * (key != "t_max")) from None


def _cost(it: Question) -> Cost:
    """From docs/quench.md. The memory is that of a quench whose time step has to be refined once more."""
    gas = cast(Gas | GasAtDensity, it.gas)
    fermi_energy = protocol.ideal_fermi_energy(gas.mus[0]) if isinstance(gas, Gas) else 1 / gas.T_over_TF
    asked = it.request["quench"]
    t_max = asked["t_max_EF"] / fermi_energy if "t_max_EF" in asked else _t_max(it)
    steps = {"draft": 2 / 3, "standard": 1, "fine": 2}[it.options["accuracy"]] * t_max * max(fermi_energy, 1)
    share = steps / protocol.LONGEST["standard"]
    return Cost(0.7 + 50 * share**3, min(0.4 + 1.4 * (1.5 * share) ** 2.5, 1.8) * GB)


def _answer(it: Question) -> "Outcome":
    from lwcore.kinds.quench.solver import quench

    return quench(it.gas, _t_max(it), it.options["accuracy"], progress=it.progress)


def _outcome() -> "type[Outcome]":
    from lwcore.kinds.quench.evolution import Quench

    return Quench


QUENCH = Kind(
    PART,
    title="a quench",
    example='the same gas with "quench": {"t_max": ..}',
    asked_by="quench",
    main_array="contact",
    check=_check,
    answer=_answer,
    outcome=_outcome,
    cost=_cost,
    only=("accuracy",),
    spell=_spell,
)
