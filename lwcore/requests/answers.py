"""The kinds of solve: from a request to its outcome, and from a stored state back to it."""

from collections.abc import Sequence
from typing import Any, cast

from lwcore.declared.outcome import Outcome
from lwcore.declared.quantity import Quantity
from lwcore.kinds.quench import protocol
from lwcore.kinds.quench.evolution import Quench
from lwcore.kinds.quench.solver import quench
from lwcore.kinds.trap.cloud import Cloud
from lwcore.kinds.trap.solver import cloud
from lwcore.model.gas import GasAtDensity
from lwcore.model.lab import Lab
from lwcore.model.settings import Progress
from lwcore.numerics.arrays import Floats
from lwcore.phases.superfluid import scope
from lwcore.probes.susceptibilities.quantity import susceptibilities_of
from lwcore.probes.transport import scope as transport_scope
from lwcore.requests.fields import FIELDS, Request, flat, gas_of, in_group, kind_of, options_of
from lwcore.solution import Solution
from lwcore.solver import solve

KINDS: dict[str, type[Outcome]] = {it.kind: it for it in (Solution, Cloud, Quench)}
NAMES = {"uniform": "a uniform gas in equilibrium", "cloud": "a trapped cloud", "quench": "a quench"}
REQUESTS = {
    "uniform": 'the same gas without "trap" or "quench"',
    "cloud": 'a gas by density with "trap": "harmonic"',
    "quench": 'the same gas with "quench": {"t_max": ..}',
}
QUENCH_FIELDS = {"accuracy", *(it.name for it in in_group("gas", "lab", "quench"))}


def check(request: Request) -> None:
    """Raises ValueError, at once, for a request that has no answer whatever the solver finds."""
    gas, options = gas_of(request), options_of(request)
    if kind_of(request) == "quench":
        if others := [
            name for name, it in flat(request).items() if name not in QUENCH_FIELDS and it != FIELDS[name].default
        ]:
            raise ValueError(f"a quench takes no {others[0]}: only a gas, and the accuracy")
        t_max = _t_max(request)
        try:
            protocol.check(gas, t_max, options["accuracy"])
        except ValueError as error:
            ((key, time),) = request["quench"].items()
            raise ValueError(
                str(error) + f"; here t_max = 1 is {key} = {time / t_max:.4g}" * (key != "t_max")
            ) from None
        return
    scope.check(gas, options["theory"], options.get("phase", "normal"))
    if kind_of(request) == "cloud":
        if not isinstance(gas, GasAtDensity) or request.keys() & {"n_per_um3", "n_per_um2"}:
            raise ValueError(
                "a trapped cloud is named by its T_over_TF, or in lab units by atom_number or EF_kHz, "
                "and not by a density or a mu"
            )
        if asked := [name for name in ("susceptibilities", "transport") if request.get(name)]:
            raise lacking("cloud", asked[0], "uniform")
    if request.get("transport"):
        transport_scope.check(gas, options["theory"], options.get("phase", "normal"), options.get("spectra", True))
    if request.get("susceptibilities") and request.get("phase") == "superfluid":
        raise ValueError("susceptibilities are solved for the normal gas only")


def _t_max(request: Request) -> float:
    """In thermal units."""
    ((key, time),) = request["quench"].items()
    if key == "t_max_us":
        if "T_nK" not in request:
            raise ValueError("t_max_us goes with a gas in lab units; give t_max, in hbar/T, or t_max_EF")
        return time / Lab.of(request).scales(request["T_nK"])["thermal_time_us"]
    return time / protocol.check(gas_of(request), protocol.SHORTEST).k_F ** 2 if key == "t_max_EF" else time


def answer(request: Request, start: Sequence[Solution] = (), progress: Progress | None = None) -> Outcome:
    if kind_of(request) == "quench":
        return quench(gas_of(request), _t_max(request), request["accuracy"], progress=progress)
    if kind_of(request) == "cloud":
        return cloud(cast(GasAtDensity, gas_of(request)), progress=progress, **options_of(request))
    return solve(gas_of(request), start=start, progress=progress, **options_of(request))


def result_of(request: Request, outcome: Outcome, progress: Progress | None = None) -> dict[str, Any]:
    """Its numbers, with those that only the request calls for."""
    result = outcome.summary()
    if request.get("susceptibilities") and outcome.has("susceptibilities"):
        result["susceptibilities"] = susceptibilities_of(cast(Solution, outcome), progress)
    return result | ({"lab": Lab.of(request).numbers(request["T_nK"], result)} if "T_nK" in request else {})


def stored(outcome: Outcome) -> tuple[dict[str, Floats], dict[str, Any]]:
    arrays, attrs = outcome.state()
    return arrays, attrs | {"kind": outcome.kind}


def restored(arrays: dict[str, Floats], attrs: dict[str, Any]) -> Outcome:
    return KINDS[attrs.get("kind", Solution.kind)].from_state(arrays, {k: v for k, v in attrs.items() if k != "kind"})


def declarations(name: str) -> dict[str, Quantity]:
    """The quantities of this name, by the kinds that have one."""
    return {kind: it.quantities[name] for kind, it in KINDS.items() if name in it.quantities}


def quantity_of(outcome: Outcome, name: str) -> Quantity:
    if name not in outcome.quantities:
        raise lacking(outcome.kind, name, next(iter(declarations(name))))
    return outcome.quantities[name]


def lacking(kind: str, what: str, having: str) -> ValueError:
    return ValueError(f"{NAMES[kind]} has no {what}; ask for {REQUESTS[having]}")
