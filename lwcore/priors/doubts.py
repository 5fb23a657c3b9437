"""What makes a prior mislead a code although its numbers are right. Arguments are in the solve's thermal units."""

from dataclasses import replace

import numpy as np
from scipy.special import logsumexp

from lwcore.numerics import cells
from lwcore.numerics.arrays import Floats
from lwcore.priors.spectrum import Spectrum
from lwcore.priors.window import Survey, log_terms

MUCH = 0.05  # the omega^(-5/2) tail of A alone leaves a few per cent outside a usual window
MISPLACED = 0.1  # of the weight near a peak; a Lorentzian loses this to interpolation at a step of 0.7 full widths
NEARBY = 3  # cells on each side of a peak
NEAR = 5.0  # in T; or further, the stretch whose weight the misplaced weight is compared with
CHECKED_TIMES = np.array([0.1, 0.5, 0.9])
CHECKED_INDICES = np.array([0, 3, 15])
RESOLVED = 1e-3  # a G(tau) below this, or below this share of its largest value, counts with the absolute error
PARTS = 8  # of a cell, to look inside it


def about_window(spectrum: Spectrum, survey: Survey, edges: Floats, outside: float, time_slices: int) -> list[str]:
    channel = spectrum.channel
    if outside > MUCH and channel.is_even and edges[0] >= 0:
        return ["the fermionic kernel needs both signs of omega; on omega >= 0, use the bosonic one"]
    if outside > MUCH:
        whole = "the spectral weight" if channel.is_normalised else "G(beta/2)"
        return [f"{outside:.1%} of {whole} lies outside the window; widen omega, or check its unit and beta"]
    first = survey.beta / time_slices
    losses = {"first": survey.lost(first, *edges[[0, -1]]), "last": survey.lost(survey.beta - first, *edges[[0, -1]])}
    return [
        f"the window loses {loss:.0%} of {channel.data} at the {which} of {time_slices} time slices; "
        "fit only tau from tau_min to tau_max, or widen omega, or leave it out to have it chosen"
        for which, loss in losses.items()
        if loss > MUCH
    ]


def about_spectrum(spectrum: Spectrum, survey: Survey) -> list[str]:
    """Holds the spectrum against the solve's G(tau), which is found without it."""
    if spectrum.channel.green is None:
        return _about_matsubara(spectrum, survey)
    if spectrum.channel.is_bosonic and spectrum.beta != 1:
        survey = Survey.of(replace(spectrum, beta=1.0))
    own = replace(survey, beta=1.0)
    green = -spectrum.channel.green(spectrum.solution, spectrum.p, CHECKED_TIMES, spectrum.spin).ravel()
    found = np.exp([own.log_total(tau) for tau in CHECKED_TIMES])
    miss = (np.abs(found - green) / np.maximum(green, RESOLVED * max(green.max(), 1))).max()
    if miss <= MUCH:
        return []
    return [f"this spectrum misses the solve's own {spectrum.channel.data} by {miss:.0%}; solve with a finer accuracy"]


def _about_matsubara(spectrum: Spectrum, survey: Survey) -> list[str]:
    """The same for fermions at Matsubara frequencies, up to the constant that the farthest tails add."""
    if spectrum.channel.matsubara is None:
        return []
    own = spectrum.channel.matsubara(spectrum.solution, spectrum.p, CHECKED_INDICES, spectrum.spin).ravel()
    rest = own - 1 / (1j * np.pi * (2 * CHECKED_INDICES[:, None] + 1) - cells.centres(survey.edges)) @ survey.weights
    if (miss := abs(rest - rest[0].real).max() / abs(own).max()) <= MUCH:
        return []
    return [f"this spectrum misses the solve's own {spectrum.channel.matsubara_data} by {miss:.0%}; use a wider grid"]


def about_floor(spectrum: Spectrum, survey: Survey, edges: Floats, added: Floats) -> list[str]:
    """`added` is what the floor adds to each cell's average. In a very dilute gas it outweighs the occupied states."""
    tau = survey.beta / 2
    if _log_sum(spectrum, cells.centres(edges), added * np.diff(edges), tau) < survey.log_total(tau) + np.log(MUCH):
        return []
    return [f"the floor adds more than {MUCH:.0%} to the model's G(beta/2); lower it if your data resolve that value"]


def about_steps(spectrum: Spectrum, survey: Survey, omega: Floats, weights: Floats, edges: Floats) -> list[str]:
    """A code puts each cell's weight at its row's frequency, and the kernel changes across a cell wider than T."""
    tau = survey.beta / 2
    if (held := 1 - survey.lost(tau, edges[0], edges[-1])) < MUCH:
        return []
    miss = abs(np.expm1(min(_log_sum(spectrum, omega, weights, tau) - survey.log_total(tau) - np.log(held), 10)))
    return [f"the mesh is so coarse that the model misses G(beta/2) by {miss:.0%}; refine it"] if miss > MUCH else []


def _log_sum(spectrum: Spectrum, omega: Floats, weights: Floats, tau: float) -> float:
    """The logarithm of -G(tau), as a code sums it."""
    return float(logsumexp(log_terms(omega, spectrum.fermionic(omega, weights), tau, spectrum.beta)))


def unresolved_peak(spectrum: Spectrum, omega: Floats, averages: Floats, sigma: float) -> float | None:
    """Where straight lines between the rows misplace much weight, if they do. They do worst where they bend most."""
    edges = cells.around(omega)
    bends = np.abs(np.diff(np.diff(averages) / np.diff(omega))) * np.diff(edges)[1:-1] ** 2
    worst = int(bends.argmax()) + 1 if len(bends) else 0
    nearby = edges[max(worst - NEARBY, 0) : worst + NEARBY + 2]
    fine = np.interp(np.arange((len(nearby) - 1) * PARTS + 1) / PARTS, np.arange(len(nearby)), nearby)
    if np.diff(fine).min() < cells.SLIVER:
        return None
    truth = spectrum.broadened(fine, sigma)
    misplaced = np.abs(np.interp(cells.centres(fine), omega, averages) - truth) @ np.diff(fine)
    near = np.abs(omega - omega[worst]) <= max(NEAR, np.ptp(nearby) / 2)
    weights = averages * np.diff(edges)
    if misplaced <= MISPLACED * weights[near].sum():
        return None
    return float(cells.centres(fine)[truth.argmax()])
