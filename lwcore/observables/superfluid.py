"""What can be evaluated on a superfluid alone."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np

from lwcore.declared.axes import OMEGA, SPIN, TAU, N, P, Q
from lwcore.declared.quantity import Quantity
from lwcore.model.limits import inward
from lwcore.model.units import DENSITY_OF_STATES, ENERGY, ONE, PER_ENERGY, Unit
from lwcore.numerics.arrays import Complexes, Floats
from lwcore.observables import cell_averages
from lwcore.observables.solved import Solved, particle
from lwcore.phases.superfluid import modes
from lwcore.phases.superfluid.imaginary.state import PairedState
from lwcore.phases.superfluid.modes import Mode
from lwcore.phases.superfluid.real.propagator import Nambu

MOST_MODES = 2000  # in one evaluation; each takes some milliseconds
PAIR_WEIGHT = Unit(energy=2, density=-1)


def _state(solution: Solved) -> PairedState:
    return cast(PairedState, solution.thermal)


def _fermions(solution: Solved) -> Nambu:
    return cast(Nambu, solution.propagators[0])


def _pairs(solution: Solved) -> Nambu:
    return cast(Nambu, solution.propagators[-1])


def green_tau(solution: Solved, p: Floats, tau: Floats) -> Floats:
    return -_state(solution).anomalous_green_tau(p, tau)


def green_matsubara(solution: Solved, p: Floats, n: Floats) -> Complexes:
    a, mirrored, phi = _state(solution).sigma_at(p).inverse(1j * np.pi * abs(2 * n + 1))
    upper = -phi / (a * mirrored + phi**2)
    return np.where(n >= 0, upper, upper.conj()) if _state(solution).field else upper.real + 0j


def self_energy(solution: Solved, p: Floats, omega: Floats) -> Complexes:
    return _fermions(solution).sample(p[:, None], omega).phi - _fermions(solution).delta


def pair_self_energy(solution: Solved, q: Floats, omega: Floats) -> Complexes:
    return _pairs(solution).sample(q[:, None], omega).phi.copy()


def spectral(solution: Solved, p: Floats, omega: Floats) -> Floats:
    return _fermions(solution).sample(p[:, None], omega).anomalous_spectrum


def spectral_over_cells(solution: Solved, p: Floats, edges: Floats) -> Floats:
    g = _fermions(solution)
    return cell_averages.at_momenta(g, g.anomalous_share, p, edges)


def quasiparticles(solution: Solved, p: Floats, spin: str) -> dict[str, Floats]:
    return _at_each(p, lambda momentum: modes.mode(cast(Nambu, particle(solution, spin)), momentum))


def goldstone_mode(solution: Solved, q: Floats) -> dict[str, Floats]:
    fermions, pairs = _fermions(solution), _pairs(solution)
    if (q < pairs.softest).any():
        least = inward(pairs.softest, up=True)
        raise ValueError(f"the Goldstone mode's weight diverges at rest; give momenta from {least:g} sqrt(2mT)")
    _, bottom = cast(tuple[float, float], solution.least_quasiparticle)
    return _at_each(q, lambda momentum: modes.goldstone_mode(pairs, fermions, momentum, bottom))


def _at_each(momenta: Floats, mode: Callable[[float], Mode]) -> dict[str, Floats]:
    if len(momenta) > MOST_MODES:
        raise ValueError(f"give at most {MOST_MODES} momenta")
    found = np.array([mode(p) for p in momenta]).reshape(-1, len(Mode._fields))
    return dict(zip(Mode._fields, found.T, strict=True))


def _parts(weight: Unit) -> dict[str, Unit]:
    return dict(zip(Mode._fields, (ENERGY, ENERGY, ONE, weight, weight), strict=True))


_NEEDS = {"phase": "superfluid", "spectra": True}
_FERMIONS: dict[str, Any] = {"needs": _NEEDS, "window": "trust_window"}
_PAIRS: dict[str, Any] = {"needs": _NEEDS, "window": "pair_trust_window"}

SUPERFLUID = (
    Quantity(
        "anomalous_green_tau",
        "anomalous propagator in imaginary time",
        "F(p, τ)",
        green_tau,
        (P, TAU),
        needs={"phase": "superfluid"},
    ),
    Quantity(
        "anomalous_green_matsubara",
        "anomalous propagator at Matsubara frequencies",
        "F(p, iω_{n})",
        green_matsubara,
        (P, N),
        unit=PER_ENERGY,
        is_complex=True,
        needs={"phase": "superfluid"},
    ),
    Quantity(
        "anomalous_spectral",
        "anomalous spectral function",
        "A_{12}(p, ω)",
        spectral,
        (P, OMEGA),
        unit=PER_ENERGY,
        over_cells=spectral_over_cells,
        **_FERMIONS,
    ),
    Quantity(
        "anomalous_self_energy",
        "anomalous self-energy",
        "Σ_{12}",
        self_energy,
        (P, OMEGA),
        unit=ENERGY,
        is_complex=True,
        **_FERMIONS,
    ),
    Quantity(
        "anomalous_pair_self_energy",
        "anomalous pair self-energy",
        "Π_{12}",
        pair_self_energy,
        (Q, OMEGA),
        unit=DENSITY_OF_STATES,
        is_complex=True,
        **_PAIRS,
    ),
    Quantity(
        "quasiparticles",
        "Bogoliubov quasiparticle",
        "E(p)",
        quasiparticles,
        (P,),
        (SPIN,),
        parts=_parts(ONE),
        **_FERMIONS,
    ),
    Quantity("goldstone_mode", "Goldstone mode", "ω(q)", goldstone_mode, (Q,), parts=_parts(PAIR_WEIGHT), **_PAIRS),
)
