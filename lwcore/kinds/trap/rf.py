"""The rf ejection spectrum of a cloud, for one atom.

A shell's line shifts and narrows with its density, and a plain sum of a few shells would be a comb. So the lines are
interpolated in mu, in a frame that follows them, and summed over many shells in between.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lwcore.kinds.trap.ladder import Ladder
from lwcore.kinds.trap.line import Line
from lwcore.kinds.trap.profile import LN_DOWN, LN_UP, Profile
from lwcore.kinds.trap.shell_line import FINEST, HIGHEST, LOWEST
from lwcore.numerics.arrays import Floats

STEP = 0.03  # of the cells, relative to their distance from a peak
FAINT = 1e-40  # weights below this are not told apart
PANEL, ORDER, TRAVEL = 2.0, 4, 1.5  # of the sum: at most this wide in mu, and the line moves by so many half widths
BEYOND = 5.0  # in mu; shells further than this outside the last one have its line


def _mesh(width: float, low: float, high: float) -> Floats:
    """Even within `width` of zero, and spreading in proportion beyond."""
    first, last = np.arcsinh(np.array([low, high]) / width) / STEP
    return width * np.sinh(STEP * np.arange(math.floor(first), math.ceil(last) + 1))


@dataclass(frozen=True, eq=False)
class Frame:
    """The lines of one layer and spin over y = (omega - position)/width, where both are each line's own if `moving`."""

    lines: list[Line]
    moving: bool

    @cached_property
    def peaks(self) -> Floats:
        """Shape (lines, 2): position/width and ln(width). For a Lorentzian the width is 1.26 half widths."""
        found = []
        for line in self.lines:
            height, middle = line.weights / np.diff(line.edges), (line.edges[1:] + line.edges[:-1]) / 2
            width = 0.2 / (height @ line.weights)
            found.append([np.average(middle, weights=height**2 * line.weights) / width, math.log(width)])
        return np.array(found) * self.moving

    @cached_property
    def y(self) -> Floats:
        narrowest = math.exp(self.peaks[:, 1].min())
        core = 0.5 if self.moving else min(abs(line.edges).min() for line in self.lines)
        return _mesh(core, 2 * LOWEST / narrowest, HIGHEST / narrowest)

    @cached_property
    def logarithms(self) -> Floats:
        each = zip(self.lines, self.peaks, strict=True)
        return np.log([line.between(self._edges(peak)) + FAINT for line, peak in each])

    def interpolated(self, ladder: Ladder, mu: Floats, kept: Floats | slice = slice(None)) -> list[Line]:
        """The lines at these mu, from those that are `kept`."""
        totals = np.interp(mu, ladder.mus, np.array([line.total for line in self.lines])[kept])
        weights, peaks = np.exp(ladder.bounded(self.logarithms[kept], mu)), ladder.interpolated(self.peaks[kept], mu)
        lines = [Line(self._edges(peak), each, self.lines[0].decay) for each, peak in zip(weights, peaks, strict=True)]
        return [
            Line(it.edges, it.weights * total / it.total, it.decay) for it, total in zip(lines, totals, strict=True)
        ]

    def errors(self, ladder: Ladder) -> Floats:
        """For each interval, the share of a shell's atoms that the interpolation puts at a wrong frequency."""

        def miss(others: Ladder, kept: Floats, rung: int) -> Floats:
            found = self.interpolated(others, ladder.mus[[rung]], kept)[0].between(self._edges(self.peaks[rung]))
            return abs(found - np.exp(self.logarithms[rung])).sum(keepdims=True) / 2

        return ladder.errors(miss)[:, 0]

    def cuts(self, ladder: Ladder) -> Floats:
        """The ends of panels in mu, over which the sum of the lines shows no comb."""
        mu = np.linspace(ladder.mus[0] - BEYOND * (not ladder.is_core), ladder.mus[-1], 400)
        ratio, ln_width = ladder.interpolated(self.peaks, mu).T
        travel = abs(np.diff(ratio * np.exp(ln_width))) / np.exp(ln_width[1:])
        progress = np.append(0, np.maximum(travel / TRAVEL, np.diff(mu) / PANEL).cumsum())
        return np.interp(np.arange(progress[-1]), progress, mu)

    def _edges(self, peak: Floats) -> Floats:
        return math.exp(peak[1]) * (peak[0] + self.y)


def best_frame(ladder: Ladder, lines: list[Line], shares: Floats) -> tuple[Frame, Floats]:
    """With what each interval adds to the error. An atom's line moves, but the threshold of molecules stands still."""
    frames = [Frame(lines, moving) for moving in (True, False)]
    return min(((frame, shares * frame.errors(ladder)) for frame in frames), key=lambda found: found[1].sum())


def summed(profile: Profile, species: int, layers: list[tuple[Ladder, Frame]]) -> Line:
    edges = _cloud_mesh([frame for _, frame in layers])
    total = np.zeros(len(edges) - 1)
    for k, (ladder, frame) in enumerate(layers):
        mu, volume = profile.rule(k, frame.cuts(ladder), ORDER)
        atoms = volume * np.exp(profile.at(mu)[:, (LN_UP, LN_DOWN)[species]])
        mu, same = np.unique(np.maximum(mu, ladder.mus[0] - BEYOND), return_inverse=True)
        total += np.bincount(same, atoms) @ [line.between(edges) for line in frame.interpolated(ladder, mu)]
    return Line(edges, total / profile.totals[species], layers[0][1].lines[0].decay)


def _cloud_mesh(frames: list[Frame]) -> Floats:
    """Cells that are fine around zero, where the edge of the cloud lies, and around the line of each layer's ends."""
    peaks = [Frame([frame.lines[end]], moving=True).peaks[0] for frame in frames for end in (0, -1)]
    places = np.array(
        [(0.0, max(FINEST, math.exp(peaks[0][1]) / 10))] + [(r * math.exp(w), math.exp(w)) for r, w in peaks]
    )
    edges = [LOWEST]
    while edges[-1] < HIGHEST:
        edges.append(edges[-1] + STEP * np.hypot(edges[-1] - places[:, 0], places[:, 1] / 2).min())
    return np.array(edges)
