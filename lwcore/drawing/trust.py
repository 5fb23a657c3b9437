"""Where trust ends, as every panel shows it."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties

from lwcore.declared.entries import Window

TAILS, FLOOR, DOTS = "outside the window", "below the error floor", "dots below the error floor"  # the marks' ids
LEGEND = {
    TAILS: "hatched: outside the solver's window, where uncertified asymptotic tails take over",
    FLOOR: "shaded: below the error floor, where values are the grid's noise",
    DOTS: "dotted: below the error floor, where a value, or a sharp line's width, may be the grid's",
}
HATCHED: dict[str, Any] = {"facecolor": "none", "edgecolor": "0.62", "hatch": "//", "linewidth": 0.8, "gid": TAILS}
SEEN = 0.01  # the share of a panel's height from which a floor is worth explaining
DOT_CELLS = 3, 5  # of a map, across and up, for each dot
DOTTED = 0.25  # the share of them that must lie below the floor


def hatch_line(axes: Axes, window: Window, p: float) -> None:
    """Of a curve over frequency at this momentum."""
    left, right = axes.get_xlim()
    for low, high in [(left, right)] if p > window.p_max else [(left, window.low), (window.high, right)]:
        if low < high:
            axes.axvspan(low, high, **HATCHED)


def hatch_momenta(axes: Axes, window: Window) -> None:
    if window.p_max < (right := axes.get_xlim()[1]):
        axes.axvspan(window.p_max, right, **HATCHED)


def hatch_map(axes: Axes, window: Window) -> None:
    bottom, top = axes.get_ylim()
    hatch_momenta(axes, window)
    for low, high in ((bottom, window.low), (window.high, top)):
        if low < high:
            axes.axhspan(low, high, **HATCHED)


def shade_line(axes: Axes, omega: np.ndarray, floor: np.ndarray, colour: Any) -> None:
    """The area under the floor, which leaves the limits of the axes to the curves."""
    limits = axes.dataLim.frozen()
    axes.fill_between(omega, floor, color=colour, alpha=0.16, linewidth=0, gid=FLOOR)
    axes.dataLim.set(limits)


def dot_map(axes: Axes, p: np.ndarray, omega: np.ndarray, below: np.ndarray) -> None:
    """A lattice of dots, which leaves the spectrum in sight, where the cells (p, omega) lie below their floor."""
    across, up = DOT_CELLS
    columns, rows = len(p) // across, len(omega) // up
    share = below[: columns * across, : rows * up].reshape(columns, across, rows, up).mean(axis=(1, 3))
    if (dotted := share >= DOTTED).any():
        i, j = dotted.nonzero()
        x, y = p[i * across + across // 2], omega[j * up + up // 2]
        axes.scatter(x, y, s=2.2, color="white", edgecolors=(0, 0, 0, 0.45), linewidths=0.3, gid=DOTS)


def explain(figure: Figure) -> None:
    """Puts into words the marks that can be seen."""
    seen = {mark.get_gid() for axes in figure.axes for mark in (*axes.patches, *axes.collections)} - {FLOOR}
    for axes in figure.axes:
        bottom, top = axes.yaxis.get_transform().transform(np.array(axes.get_ylim()))
        for area in (it for it in axes.collections if it.get_gid() == FLOOR):
            highest = max((np.max(np.asarray(path.vertices)[:, 1]) for path in area.get_paths()), default=0)
            if highest > 0 and axes.yaxis.get_transform().transform(np.array([highest]))[0] > bottom + SEEN * (
                top - bottom
            ):
                seen.add(FLOOR)
    note = "\n".join(text for mark, text in LEGEND.items() if mark in seen)
    if note and figure.legends:  # which takes the place below the panels
        figure.legends[0].set_title(note, FontProperties(size=9))
    elif note:
        figure.supxlabel(note, fontsize=9, color="0.3")
