"""The parts of a solution as plain arrays and JSON values. These names are part of the stored format."""

from typing import Any

import numpy as np

from lwcore.imaginary.state import TimeState
from lwcore.imaginary.theories import State
from lwcore.imaginary.virial import VirialState
from lwcore.numerics.arrays import Floats
from lwcore.real.cusp_table import NO_CUSPS, Cusps
from lwcore.real.propagator import Propagator, Window
from lwcore.space.three.tails import Medium

Arrays = dict[str, Floats]
PROPAGATOR_SCALARS = ("d_p", "d_omega", "omega_first", "mu", "pivot", "sign", "is_pair", "is_virial")
CUSP_SCALARS = ("d_p", "p_last", "curvature", "t_cut", "r_cut")
STATE_SCALARS = ("gap", "soft_density", "self_consistent")


def _names(count: int) -> list[str]:
    return [*("up", "down")[: count - 1], "pair"]


def rounded(g: Propagator) -> Propagator:
    """At the single precision of the store, so that a stored solution gives the very numbers of a fresh one."""
    cusps = g.cusps._replace(table=g.cusps.table.astype(np.complex64).astype(complex))
    return g._replace(
        real=g.real.astype(np.float32).astype(float), width=g.width.astype(np.float32).astype(float), cusps=cusps
    )


def pack(state: State, propagators: list[Propagator]) -> tuple[Arrays, dict[str, Any]]:
    attrs: dict[str, Any] = {"beta_mu": list(state.mus), "inv_a": state.inv_a}
    if isinstance(state, VirialState):
        return {}, attrs
    arrays = {"time_sigma": state.sigma, "time_bubble": state.medium}
    attrs["time"] = {name: getattr(state, name) for name in STATE_SCALARS}
    for name, g in zip(_names(len(propagators)), propagators, strict=True):
        arrays[f"{name}_real"], arrays[f"{name}_width"] = g.real.astype(np.float32), g.width.astype(np.float32)
        attrs[name] = {key: getattr(g, key) for key in PROPAGATOR_SCALARS}
        attrs[name] |= {"window": g.window._asdict(), "medium": g.medium._asdict()}
        if len(g.cusps.offset):
            arrays[f"{name}_cusp_table"] = g.cusps.table.astype(np.complex64).view(np.float32)
            arrays[f"{name}_cusp_offset"] = g.cusps.offset
            attrs[name]["cusps"] = {key: getattr(g.cusps, key) for key in CUSP_SCALARS}
    return arrays, attrs


def unpack(arrays: Arrays, attrs: dict[str, Any]) -> tuple[State, list[Propagator]]:
    mus, inv_a = (float(attrs["beta_mu"][0]), float(attrs["beta_mu"][1])), float(attrs["inv_a"])
    if "time" not in attrs:
        virial = VirialState(mus, inv_a)
        return virial, virial.propagators()

    def array(name: str) -> Floats:
        return np.array(arrays[name], float, order="C")

    def numbers(values: dict[str, Any]) -> dict[str, Any]:
        return {key: value if isinstance(value, bool) else float(value) for key, value in values.items()}

    state = TimeState(mus, inv_a, sigma=array("time_sigma"), medium=array("time_bubble"), **numbers(attrs["time"]))
    propagators = []
    for name in _names(len(state.sigma) + 1):
        own, cusps = attrs[name], NO_CUSPS
        if "cusps" in own:
            cusps = Cusps(
                array(f"{name}_cusp_table").view(complex), array(f"{name}_cusp_offset"), **numbers(own["cusps"])
            )
        parts: dict[str, Any] = {
            "cusps": cusps,
            "window": Window(**numbers(own["window"])),
            "medium": Medium(**numbers(own["medium"])),
        }
        scalars = numbers({key: own[key] for key in PROPAGATOR_SCALARS})
        propagators.append(Propagator(array(f"{name}_real"), array(f"{name}_width"), **parts, **scalars))
    return state, propagators
