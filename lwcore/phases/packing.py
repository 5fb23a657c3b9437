"""The parts of a solution as plain arrays and JSON values. These names are part of the stored format."""

from typing import Any

import numpy as np

from lwcore.numerics.arrays import Floats
from lwcore.phases.normal.imaginary.state import TimeState
from lwcore.phases.normal.imaginary.theories import State
from lwcore.phases.normal.imaginary.virial import VirialState
from lwcore.phases.normal.real.cusp_table import NO_CUSPS, Cusps
from lwcore.phases.normal.real.propagator import Propagator, Window, without_grid
from lwcore.phases.normal.real.virial import virial_propagators
from lwcore.phases.superfluid import packing as paired
from lwcore.phases.superfluid.imaginary.state import PairedState
from lwcore.phases.superfluid.real.propagator import Nambu, joined
from lwcore.space.medium import Medium

Arrays = dict[str, Floats]
PROPAGATOR_SCALARS = ("d_p", "d_omega", "omega_first")
PARTICLE_SCALARS = ("mu", "pivot", "sign", "is_pair")
CUSP_SCALARS = ("d_p", "p_last", "curvature", "t_cut", "r_cut")
STATE_SCALARS = ("gap", "soft_density", "self_consistent")


def _names(count: int) -> list[str]:
    return [*("up", "down")[: count - 1], "pair"]


def pack(state: State, propagators: list[Propagator]) -> tuple[Arrays, dict[str, Any]]:
    attrs: dict[str, Any] = {
        "beta_mu": list(state.mus),
        "inv_a": state.inv_a,
        "dimension": state.dimension,
        "spectra": bool(propagators),
    }
    if isinstance(state, VirialState):
        return {}, attrs
    arrays = {"time_sigma": state.sigma, "time_bubble": state.medium}
    attrs["time"] = {name: getattr(state, name) for name in STATE_SCALARS}
    if isinstance(state, PairedState):
        anomalous, attrs["superfluid"] = paired.pack(state)
        arrays |= anomalous
    for name, g in zip(_names(len(propagators)), propagators, strict=False):
        arrays[f"{name}_real"], arrays[f"{name}_width"] = g.real.astype(np.float32), g.width.astype(np.float32)
        attrs[name] = {key: getattr(g, key) for key in (*PROPAGATOR_SCALARS, *PARTICLE_SCALARS)}
        attrs[name] |= {"window": g.window._asdict(), "medium": g.medium._asdict()}
        if len(g.cusps.offset):
            arrays[f"{name}_cusp_table"] = g.cusps.table.astype(np.complex64).view(np.float32)
            arrays[f"{name}_cusp_offset"] = g.cusps.offset
            attrs[name]["cusps"] = {key: getattr(g.cusps, key) for key in CUSP_SCALARS}
    return arrays, attrs


def unpack(arrays: Arrays, attrs: dict[str, Any]) -> tuple[State, list[Propagator]]:
    mus, inv_a = (float(attrs["beta_mu"][0]), float(attrs["beta_mu"][1])), float(attrs["inv_a"])
    dimension, spectra = int(attrs.get("dimension", 3)), attrs.get("spectra", True)  # the first release had neither
    if "time" not in attrs:
        virial = VirialState(mus, inv_a, dimension)
        return virial, virial_propagators(virial.space, mus, inv_a) if spectra else []

    def array(name: str) -> Floats:
        return np.array(arrays[name], float, order="C")

    def numbers(values: dict[str, Any]) -> dict[str, Any]:
        return {key: value if isinstance(value, bool) else float(value) for key, value in values.items()}

    sigma, medium = array("time_sigma"), array("time_bubble")
    state = TimeState(mus, inv_a, sigma=sigma, medium=medium, dimension=dimension, **numbers(attrs["time"]))
    if "superfluid" in attrs:
        state = paired.unpack(state, arrays, attrs["superfluid"])
    propagators = []
    for name in _names(len(state.sigma) + 1) if spectra else []:
        own, cusps = attrs[name], NO_CUSPS
        if "cusps" in own:
            cusps = Cusps(
                array(f"{name}_cusp_table").view(complex), array(f"{name}_cusp_offset"), **numbers(own["cusps"])
            )
        seen = state.space.medium(*(own["medium"][key] for key in Medium._fields if key != "dimension"))
        g = without_grid(seen, **numbers({key: own[key] for key in PARTICLE_SCALARS}))
        g = g._replace(real=array(f"{name}_real"), width=array(f"{name}_width"), cusps=cusps)
        scalars = numbers({key: own[key] for key in PROPAGATOR_SCALARS})
        g = g._replace(window=Window(**numbers(own["window"])), **scalars)
        propagators.append(g)
    if isinstance(state, PairedState) and spectra:
        *spins, pairs = (Nambu.of(g, state.order_parameter) for g in propagators)
        return state, [*joined(spins), pairs]
    return state, propagators
