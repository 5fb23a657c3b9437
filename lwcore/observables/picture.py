"""The pictures of a uniform gas."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lwcore.drawing import panels
from lwcore.drawing.view import View

LAYOUTS = {"all": (3, 4), "lines": (2, 2), "maps": (2, 2), "dos": (1, 2), "rf": (1, 2)}


def draw(view: View, kind: str) -> Figure:
    if kind == "all" and not view.result["spectra"]:
        return _without_spectra(view)
    figure, free = panels.new_figure(*LAYOUTS[kind])

    def take(count: int) -> list[Axes]:
        return [free.pop(0) for _ in range(count)]

    if kind in ("all", "lines"):
        _line_spectra(take(4), view)
    if kind in ("all", "maps"):
        for axes, quantity in zip(take(4), panels.SPECTRA, strict=True):
            panels.colour_map(axes, view, quantity)
    if kind in ("all", "dos"):
        for axes, quantity in zip(take(2), ("dos", "pair_dos"), strict=True):
            panels.line(axes, view, quantity)
    if kind in ("all", "rf"):
        rf, occupation = take(2)
        panels.rf_spectrum(rf, view, "rf_ejection")
        panels.momentum_distribution(occupation, view)
    return figure


def _without_spectra(view: View) -> Figure:
    figure, (occupation, green) = panels.new_figure(1, 2)
    panels.momentum_distribution(occupation, view)
    panels.curve(green, view, "green_tau", view.p)
    panels.name_momentum(green, view, "green_tau", view.p)
    return figure


def _line_spectra(row: Sequence[Axes], view: View) -> None:
    for axes, quantity in zip(row, panels.SPECTRA, strict=True):
        at = panels.clear_of_rest(view, quantity)
        panels.line(axes, view, quantity, at, color="C0")
        panels.name_momentum(axes, view, quantity, at)
    panels.explain_pair_lines(row[2])
    # A molecule's line is far higher than the continuum, which the curve ends in.
    pairs = np.asarray(row[3].lines[0].get_ydata())
    panels.logarithmic(row[3], decades=float(np.clip(np.log10(100 * pairs.max() / max(pairs[-1], 1e-200) + 1), 6, 11)))
