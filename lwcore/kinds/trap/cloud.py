"""A solved cloud: its numbers, and a method for each entry of `quantities.py`."""

import copy
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from lwcore.declared.methods import CloudMethods
from lwcore.kinds.trap.declared import PART
from lwcore.kinds.trap.isotherm import PHASES
from lwcore.kinds.trap.ladder import Ladder
from lwcore.kinds.trap.line import Line
from lwcore.kinds.trap.profile import LN_DOWN, LN_UP, Layer, Profile
from lwcore.kinds.trap.quantities import QUANTITIES
from lwcore.model.gas import SPINS, binding_energy, polarization_of
from lwcore.model.settings import Theory
from lwcore.numerics.arrays import Floats
from lwcore.outcome import Outcome
from lwcore.space import SPACES

RECORD = ("T_over_TF", "inv_a", "half_difference", "gap", "theory", "certificate", "iterations")
POINTS = 401  # on each stored axis
EDGE = 9.0  # they reach this far in energy past the last degenerate atom
LINE_SHARES = 1e-3, 0.85  # of the rf spectrum, below the first stored frequency and the last


@dataclass(frozen=True, eq=False, repr=False)
class Cloud(Outcome, CloudMethods):
    """T_F and k_F are the trap's. Radii are in R_F, and all else is in the units hbar = k_B = T = 2m = 1."""

    profile: Profile  # internal
    momenta: Floats  # internal: n(p) of each spin
    lines: list[Line]  # internal: the rf spectrum of each species; none without spectra
    T_over_TF: float
    inv_a: float
    half_difference: float  # of the two beta mu, which is the same at every radius
    gap: float  # at the centre; zero without a superfluid core
    theory: Theory
    certificate: dict[str, Any]
    iterations: int

    @property
    def dimension(self) -> int:
        return self.profile.dimension

    @property
    def phase(self) -> str:
        """Of the centre."""
        return PHASES[len(self.profile.layers) - 1]

    @property
    def spectra(self) -> bool:
        return bool(self.lines)

    @property
    def accuracy(self) -> str:
        return str(self.certificate["accuracy"])

    @property
    def k_F(self) -> float:
        return self.T_over_TF**-0.5

    @property
    def beta_mu(self) -> tuple[float, float]:
        """At the centre."""
        return self.profile.centre + self.half_difference, self.profile.centre - self.half_difference

    @property
    def polarization(self) -> float:
        return polarization_of(self.profile.totals[:2])

    def _numbers(self) -> dict[str, Any]:
        totals, centre = self.profile.totals, self.profile.centre
        N_E_F = totals.atoms / self.T_over_TF
        central_density = np.exp(self.profile.at(np.array([centre]))[0, [LN_UP, LN_DOWN]]).sum()
        numbers = {
            **{name: getattr(self, name) for name in ("kind", "dimension", "phase", "spectra", "iterations")},
            **{name: getattr(self, name) for name in ("T_over_TF", "k_F", "inv_a", "polarization")},
            "inv_kFa": self.inv_a / self.k_F,
            "beta_mu": list(self.beta_mu),
            "mu_over_EF": [mu * self.T_over_TF for mu in self.beta_mu],
            "contact_over_NkF": totals.contact / totals.atoms / self.k_F ** (4 - self.dimension),
            "energy_over_NEF": (totals.internal_energy + totals.potential_energy) / N_E_F,
            "potential_energy_over_NEF": totals.potential_energy / N_E_F,
            "entropy_per_particle": totals.entropy / totals.atoms,
            "central_T_over_TF": SPACES[self.dimension].fermi_momentum(central_density) ** -2,
            "certificate": copy.deepcopy(self.certificate),
        }
        if self.dimension == 2:
            numbers |= {"beta_eb": binding_energy(self.inv_a), "ln_kFa": math.log(self.k_F / self.inv_a)}
        if self.phase == "superfluid":
            radius = math.sqrt(max(centre - self.profile.boundary, 0)) / self.k_F
            numbers |= {"gap": self.gap, "gap_over_EF": self.gap * self.T_over_TF, "core_radius": radius}
        return numbers

    @property
    def stored_axes(self) -> dict[str, Floats]:
        degenerate = max(*self.beta_mu, self.profile.centre + binding_energy(self.inv_a) / 2, 0)
        axes = {
            "r": np.linspace(0, math.sqrt(degenerate + EDGE) / self.k_F, POINTS),
            "p": np.linspace(0, math.sqrt(degenerate + EDGE + binding_energy(self.inv_a)), POINTS),
        }
        if self.lines:
            ends = np.array([np.interp(LINE_SHARES, it.weights.cumsum(), it.edges[1:]) for it in self.lines])
            axes["omega"] = np.linspace(ends.min(), max(ends.max(), -ends.min()), POINTS)
        return axes

    def _packed(self) -> tuple[dict[str, Floats], dict[str, Any]]:
        arrays = {"occupation": self.momenta}
        for phase, (ladder, values) in zip(PHASES, self.profile.layers, strict=False):
            arrays |= {f"{phase}_mu": ladder.mus, f"{phase}_values": values}
        for spin, line in zip(SPINS, self.lines, strict=False):
            arrays |= {f"{spin}_rf_edges": line.edges, f"{spin}_rf_weights": line.weights}
        record = {name: getattr(self, name) for name in RECORD}
        return arrays, record | {"dimension": self.dimension, "centre": self.profile.centre}

    @classmethod
    def _unpacked(cls, arrays: dict[str, Floats], attrs: dict[str, Any]) -> "Cloud":
        arrays, dimension = {name: np.array(it, float) for name, it in arrays.items()}, int(attrs["dimension"])
        layers = tuple(
            Layer(Ladder(arrays[f"{phase}_mu"], is_core=phase != "normal"), arrays[f"{phase}_values"])
            for phase in PHASES
            if f"{phase}_mu" in arrays
        )
        lines = [
            Line(arrays[f"{spin}_rf_edges"], arrays[f"{spin}_rf_weights"], decay=2 - dimension / 2)
            for spin in SPINS
            if f"{spin}_rf_edges" in arrays
        ]
        profile = Profile(dimension, float(attrs["centre"]), layers)
        return cls(profile, arrays["occupation"], lines, **{name: attrs[name] for name in RECORD})


Cloud.offer((PART,), QUANTITIES)
