"""The spectrum outside a window, as a few poles. In the solve's thermal units, up to the last step.

    G(z) = int dx A(x)/(z - x),    1/(z - x) = -1/x - z u^2/(1 - z u),    u = 1/x

The far tails die out in G(tau), but add to G(i omega_n) at every frequency. Gauss's rule in u for the weight A u^2
holds them with a few nodes. The constant comes from the solve's own G, as its integral converges slowly or not at all.
"""

import numpy as np

from lwcore.declared.channel import Channel
from lwcore.declared.outside import Outside
from lwcore.numerics import cells
from lwcore.numerics.arrays import Floats
from lwcore.priors.spectrum import Spectrum
from lwcore.priors.units import Units
from lwcore.priors.window import Survey

TOLERANCE = 1e-4  # of the window's own part at the first frequency: below the noise of good data
MOST_POLES = 8  # on each side
DIGITS = 7
INDICES = np.unique(np.geomspace(1, 1e6, 200).astype(int)) - 1  # at which the poles are tried


def outside_part(
    spectrum: Spectrum, survey: Survey, window: tuple[float, float], frequencies: int, units: Units
) -> Outside | None:
    """With the fewest poles that hold for so many of the data's `frequencies`. None for a window without omega = 0."""
    channel, x = spectrum.channel, cells.centres(survey.edges)
    if channel.matsubara is None or not window[0] < 0 < window[1]:
        return None
    weights = survey.weights * (np.tanh(survey.beta * x / 2) if channel.is_bosonic else 1)  # of A itself
    sides, odd = (x < window[0], x > window[1]), int(not channel.is_bosonic)
    far, z = sides[0] | sides[1], 1j * np.pi * (2 * INDICES[:, None] + odd) / survey.beta

    own_z = 1j * np.pi * (2 - odd)  # a boson's second frequency, as its first may hold a delta function
    own = channel.matsubara(spectrum.solution, spectrum.p, np.array([1 - odd]), spectrum.spin).item()
    constant = (own - weights @ (1 / (own_z - x)) - (weights[far] / x[far]).sum()).real

    exact = z / (z - x[far]) @ (weights[far] / x[far])
    allowed = TOLERANCE * abs(weights[~far] @ (1 / (z[1 - odd] - x[~far])))
    for count in range(1, MOST_POLES + 1):
        found = [_poles(x[side], weights[side], count, 0.1 * allowed / abs(z[-1, 0])) for side in sides]
        poles, strengths = np.hstack(found)
        misses = abs(z / (z - poles) @ strengths - exact) > allowed
        last = max(int(misses.argmax()) - 1, 0) if misses.any() else -1
        if INDICES[last] >= frequencies:
            break
    size = units.factor(channel, channel.forms["fermionic"])
    return {
        "constant": _rounded(constant * size),
        "poles": [_rounded(it * units.energy) for it in poles],
        "strengths": [_rounded(it * size) for it in strengths],
        "omega_max": float(f"{z[last, 0].imag * units.energy:.3g}"),
    }


def _poles(x: Floats, weights: Floats, count: int, negligible: float) -> Floats:
    """The positions and the strengths for one side, by Lanczos's recursion."""
    measure = weights / x**2
    total, count = measure.sum(), min(count, int(np.count_nonzero(measure)))
    if abs(total) <= negligible:
        return np.zeros((2, 0))
    basis = np.sqrt(measure / total)[:, None]
    for _ in range(count - 1):
        basis = np.linalg.qr(np.column_stack([basis, basis[:, -1] / x]))[0]
    u, vectors = np.linalg.eigh(basis.T / x @ basis)
    return np.array([1 / u, total * vectors[0] ** 2 / u])


def _rounded(value: float) -> float:
    return float(f"{value:.{DIGITS}g}")


def instruction(channel: Channel, part: Outside) -> str:
    return (
        f"From Matsubara data, {channel.matsubara_data}, first subtract what lies outside the window: "
        f"c + sum of s z/(z - x), with z = i omega_n, c = {part['constant']}, s = {part['strengths']} and "
        f"x = {part['poles']}. That holds up to omega_n = {part['omega_max']:g}; in Python, prior.outside(omega_n)."
    )
