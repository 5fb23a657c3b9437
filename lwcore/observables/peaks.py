"""The main peak of A(p, omega), and the polaron."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from lwcore.model.gas import SPINS, binding_energy
from lwcore.numerics.arrays import Floats
from lwcore.numerics.half_maximum import half_way_down
from lwcore.observables.solved import Solved, particle
from lwcore.phases.normal.real.integrals import frequency_measure
from lwcore.phases.normal.real.propagator import Propagator

SCAN_STEP = 0.1  # the main peak is the highest at this resolution, so a spike without weight does not count
SCAN_REACH = 30.0  # around the bare band, beyond the binding energy
SHARP = 1e-4  # a peak narrower than this is measured as a pole
POLARON_SHARE = 0.15  # the largest n_minority/n_majority that still counts as a gas of polarons
ROUNDED_RESIDUE = 1.01  # up to here, a residue above one is the error of the lines
STENCIL = 0.05  # of the derivatives of Sigma, in omega and in p^2


def _scan(g: Propagator, p: float) -> Floats:
    reach = SCAN_REACH + 3 * g.delta
    return p**2 - g.mu + np.arange(-reach - binding_energy(g.medium.inv_a), reach, SCAN_STEP)


def _inverse(g: Propagator, p: float) -> Callable[[float], complex]:
    return lambda omega: complex(g.sample(np.array(p), np.array(omega)).inverse)


def _pole(g: Propagator, p: float, low: float, high: float) -> tuple[float, float, float]:
    """The zero of Re 1/G between two frequencies, its full width 2 Z |Im Sigma|, and Z = 1/(1 - d Re Sigma/d omega)."""
    inverse = _inverse(g, p)
    position = brentq(lambda omega: inverse(omega).real, low, high, xtol=1e-13)
    residue = 2 * STENCIL / (inverse(position + STENCIL) - inverse(position - STENCIL)).real
    return position, 2 * residue * inverse(position).imag, residue


def main_peak(g: Propagator, p: float) -> tuple[float, float, float]:
    """Position, full width at half maximum, and the weight of the Lorentzian with that height and width."""
    edges, inverse = _scan(g, p), _inverse(g, p)
    cell = int(np.clip(frequency_measure(g, p, edges).totals(1.0, len(edges) - 1).argmax(), 1, len(edges) - 3))
    low, high = edges[cell - 1], edges[cell + 2]
    guess = (low + high) / 2
    if inverse(low).real < 0 < inverse(high).real:
        guess, width, residue = _pole(g, p, low, high)
        if abs(width) < SHARP:
            return guess, width, residue
        low, high = max(low, guess - 2 * abs(width)), min(high, guess + 2 * abs(width))

    def spectrum(omega: Any) -> Any:
        return g.sample(np.array(p), np.asarray(omega)).spectrum

    shift = minimize_scalar(
        lambda x: -spectrum(guess + x), bounds=(low - guess, high - guess), options={"xatol": 1e-8}
    ).x
    position, height = guess + shift, spectrum(guess + shift)
    distances = np.geomspace(SHARP / 100, 10 * SCAN_REACH, 120)
    below, above = (half_way_down(spectrum, height, position + side * distances) for side in (-1, 1))
    if below is None or above is None:
        raise ValueError("at one of these momenta, A has no peak near the bare band")
    width = above - below
    return position, width, np.pi / 2 * height * width


def peaks(solution: Solved, p: Floats, spin: str) -> dict[str, Floats]:
    g = particle(solution, spin)
    found = np.array([main_peak(g, momentum) for momentum in p]).reshape(-1, 3)
    for momentum, peak in zip(p, found, strict=True):  # a cold superfluid's widths lie below the noise of any grid
        peak[1] = max(peak[1], g.width_bound(momentum, peak[0]))
    return dict(zip(("position", "width", "weight"), found.T, strict=True))


def polaron(solution: Solved) -> dict[str, Any]:
    """The lowest solution of omega + mu = Re Sigma(0, omega). Its energy counts from the bottom of the bare band."""
    share = min(solution.densities) / max(solution.densities)
    if share > POLARON_SHARE:
        raise ValueError(f"a polaron needs n_minority/n_majority up to {POLARON_SHARE:g}; this gas has {share:.3g}")
    spin = SPINS[int(np.argmin(solution.densities))]
    g = particle(solution, spin)
    omega = _scan(g, 0.0)
    above = int((g.sample(np.array(0.0), omega).inverse.real > 0).argmax())
    if above == 0:
        raise ValueError("the minority has no quasiparticle near the bare band")
    position, width, residue = _pole(g, 0.0, omega[above - 1], omega[above])
    at_rest, moving = g.sample(np.array([0, STENCIL**0.5]), np.array(position)).real
    mass = 1 / residue / (1 + (moving - at_rest) / STENCIL)
    # Within a broad peak Re Sigma can rise with omega. There is no pole then, and its residue is no probability.
    residue = min(residue, 1.0) if 0 < residue <= ROUNDED_RESIDUE else np.nan
    return {"spin": spin, "energy": position + g.mu, "residue": residue, "effective_mass": float(mass), "width": width}
