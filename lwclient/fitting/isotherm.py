"""All unitary clouds from a few: their gas has one equation of state.

In thermal units the density is a function of the local beta mu alone, and so is its integral over one axis or two. A
cold cloud holds that function up to its own centre. Any warmer one is the same function from a lower centre on.
"""

import functools
import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import CubicSpline

from lwclient.errors import InvalidRequestError
from lwclient.fitting.family import Family, Parameters, is_plain
from lwclient.fitting.model import Model
from lwclient.fitting.profile import MESH, Profile, density, reach
from lwclient.fitting.search import EDGE, Best, dips, rivalled
from lwclient.fitting.theory import Theory
from lwclient.solve import Solve
from lwcore.declared.confinement import OF_TRAPS
from lwcore.model.lab import Lab
from lwcore.requests.fields import Request

# T/T_F, falling. A cloud is solved to a share of its own peak, so each serves only where no warmer one reaches.
CLOUDS = {"any": (1.0, 0.25, 0.05), "normal": (1.0, 0.21)}
FIRST_TEMPERATURES = (0.09, 0.15, 0.25, 0.45, 1.0)
# With a free amplitude, chi^2 has several minima near T_c. All these are then tried, and the deepest dips searched.
SCANNED, RIVALS = (0.06, 0.08, 0.1, 0.125, 0.15, 0.17, 0.19, 0.21, 0.23, 0.255, 0.29, 0.34, 0.45, 0.7, 1.0), 3
COVERED = 3.0  # the errors cover the gases whose chi^2 is higher by less than the square of this
AT_EDGE = 1e-3  # in ln T, from the coldest cloud
UNITARY = 2e-3  # a smaller 1/(k_F a) changes a cloud's radius by less than 1e-3
STEP, DEPTH, BLEND = 0.01, 16.0, 1.0  # in beta mu: of the table; below the warmest centre; from one cloud to the next
TABULATED = 5e-4  # in ln T: how far this table's clouds lie from those that are solved on their own
HOTTEST = 100.0  # T/T_F


def applies(model: Model) -> bool:
    family = model.family
    is_unitary = is_plain(family.shared) and abs(family.coupling) < UNITARY and "coupling" not in model.free
    return isinstance(model.signal, Profile) and is_unitary and family.shared.get("phase", "normal") in CLOUDS


@dataclass(frozen=True)
class Isotherm:
    mu: np.ndarray
    logarithms: np.ndarray  # of the integrated density in thermal units, with x = r k_F as the length
    integrated: int
    warnings: Sequence[str] = ()

    @classmethod
    def of(cls, clouds: Sequence[Solve], signal: Profile) -> "Isotherm":
        centres = [it.result["beta_mu"][0] for it in clouds]
        mu = np.arange(centres[-1], centres[0] - DEPTH, -STEP)[::-1]
        found = np.zeros(len(mu))
        for cloud, centre, before in zip(clouds, centres, [-math.inf, *centres], strict=False):
            T, own = cloud.result["T_over_TF"], (mu <= centre) & (mu > before - BLEND)
            values = density(cloud, signal.quantity, np.sqrt((centre - mu[own]) * T), signal.spin)
            share = np.minimum((mu[own] - before) / BLEND + 1, 1)
            found[own] += share * (np.log(values / T ** ((3 + signal.integrated) / 2)) - found[own])
        missed = [it.result["certificate"]["message"] for it in clouds if not it.result["certificate"]["met"]]
        return cls(mu, found, signal.integrated, missed)

    def _at(self, mu: np.ndarray) -> np.ndarray:
        """Below the table the gas is Boltzmann's."""
        return np.exp(np.interp(mu, self.mu, self.logarithms) + np.minimum(mu - self.mu[0], 0))

    @functools.cached_property
    def centre(self) -> CubicSpline:
        """Its beta mu against ln(T/T_F). One spin holds int n d^3x = (T_F/T)^3/48."""
        centres = np.linspace(self.mu[-1], -math.log(6 * HOTTEST**3), 300)
        x = np.linspace(0, math.sqrt(self.mu[-1] + 2 * DEPTH), 1500)
        measure = 2.0 if self.integrated == 2 else 2 * math.pi * x
        atoms = np.trapezoid(self._at(centres[:, None] - x**2) * measure, x)
        return CubicSpline(-np.log(48 * atoms) / 3, centres)

    def table(self, temperature: float) -> np.ndarray | None:
        """As `Profile.table` gives it, at this ln(T/T_F)."""
        if not self.centre.x[0] <= temperature <= self.centre.x[-1]:
            return None
        T = math.exp(temperature)
        return self._at(self.centre(temperature) - (MESH * reach(T)) ** 2 / T) * T ** ((3 + self.integrated) / 2)


def search(theory: Theory, model: Model) -> Best:
    """It solves no gas of its own, until the best one is asked for."""
    signal, family = model.signal, model.family
    assert isinstance(signal, Profile)
    isotherm = _isotherm(theory, family, signal)
    table_at = functools.lru_cache(8)(isotherm.table)

    def at(given: Parameters, x: np.ndarray) -> np.ndarray | None:
        table = table_at(family.gas(given)["temperature"])
        return None if table is None else signal.at(table, given, x)

    coldest = _temperatures(family)[-1]
    firsts = [it for it in (SCANNED if model.has_rivals else FIRST_TEMPERATURES) if it > coldest]
    gases = [family.starts[0] | {"temperature": math.log(it)} for it in firsts] * ("temperature" in model.free)
    tables = [(table_at(it["temperature"]), it) for it in gases or family.starts]
    tried = [model.first(table, gas) for table, gas in tables if table is not None]
    if not (tried := [it for it in tried if at(it.best, model.data.x) is not None]):
        raise InvalidRequestError(f"a unitary profile is fitted from T/T_F = {coldest:g} to {HOTTEST:g}")
    starts = dips(tried)[: RIVALS if model.has_rivals else 1]
    minima = [model.estimate(lambda given: at(given, model.data.x), it.best) for it in starts]
    found, *others = sorted(minima, key=lambda it: it.chi2)
    rivals, widening = rivalled(model, found, others), model.widening(found.chi2)
    distances = [(it.best, math.sqrt(max((it.chi2 - found.chi2) / widening**2, 1))) for it in (*others, *tried)]
    found = replace(found, rivals=[it for it in distances if model.has_rivals and it[1] < COVERED])
    table = table_at(family.gas(found.best)["temperature"])
    assert table is not None

    def curve(x: np.ndarray, which: np.ndarray) -> np.ndarray:
        return signal.at(table, found.best, x)

    solve = functools.cache(lambda: theory.required([family.request(found.best) | {"spectra": False}])[0])
    is_at_edge = table_at(family.gas(found.best)["temperature"] - AT_EDGE) is None
    doubts = [EDGE] * (is_at_edge and "temperature" in model.free) + rivals
    own = [[TABULATED * (name == "temperature")] for name in found.steps]
    found = replace(found, axes=np.hstack([found.axes, own])) if own else found
    cautions = [
        *isotherm.warnings,
        *_too_tight(family.request(found.best), float(isotherm.centre(family.gas(found.best)["temperature"]))),
    ]
    return Best(found, solve, curve, curve(model.data.x, model.data.which), cautions, doubts)


def _too_tight(request: Request, beta_mu: float) -> list[str]:
    """What a solve of this cloud would say of the local-density approximation."""
    facts = {"dimension": 3, "lab": Lab.of(request).numbers(request["T_nK"], {"beta_mu": [beta_mu] * 2})}
    return [sentence for it in OF_TRAPS if (sentence := it.sentence(facts))]


def _temperatures(family: Family) -> tuple[float, ...]:
    return CLOUDS[family.shared.get("phase", "normal")]


def _isotherm(theory: Theory, family: Family, signal: Profile) -> Isotherm:
    shared = family.shared | {"inv_kFa": 0.0, "spectra": False}
    if (key := json.dumps([shared, signal.quantity], sort_keys=True)) not in theory.kept:
        clouds = theory.required([shared | {"T_over_TF": it} for it in _temperatures(family)])
        theory.kept[key] = Isotherm.of(clouds, signal)
    return theory.kept[key]
