"""The panels from which every picture is put together."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import FuncNorm, LogNorm, Normalize, PowerNorm
from matplotlib.figure import Figure

from lwclient.drawing.view import QUANTITIES, View
from lwclient.saving import replacing

SPECTRA = ("self_energy", "spectral", "pair_self_energy", "pair_keldysh")  # panels (a) to (d) of the paper
TITLES = {
    "self_energy": "fermion self-energy",
    "spectral": "fermion spectrum",
    "pair_self_energy": "pair self-energy",
    "pair_keldysh": "pair spectrum",
    "dos": "density of states",
    "pair_dos": "pair density of states",
}
LINE_CELLS, INTEGRAL_CELLS, MAP_CELLS, MAP_MOMENTA = 800, 240, 320, 160  # about one for every other pixel
DECADES = {"spectral": 3, "pair_keldysh": 4}  # of a logarithmic scale: enough for the weak, downward branches
DOTS_PER_INCH = 110

Bounds = tuple[float, float, float, float]


def new_figure(rows: int, columns: int, title: str) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(max(4.6 * columns, 6), 3.5 * rows + 0.5), layout="constrained")
    figure.suptitle(title)
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def save_figure(figure: Figure, path: Path) -> None:
    with replacing(path) as draft:
        figure.savefig(draft, format=path.suffix.lower()[1:], dpi=DOTS_PER_INCH)


def line(axes: Axes, view: View, quantity: str, p: float = 0.0, **style: Any) -> None:
    """A spectrum at one momentum, or a density of states.

    The pair self-energy comes twice: dashed as it is, and solid with coth(omega/2T), which makes it positive.
    """
    if quantity.endswith("dos"):
        omega, values = view.cells(quantity, INTEGRAL_CELLS)
    else:
        omega, values = view.cells(quantity, LINE_CELLS, p=p)
    if quantity == "pair_self_energy":
        dashed: dict[str, Any] = style | {"linestyle": "--", "label": None}
        axes.plot(omega, values, **dashed)
        tanh = np.tanh(omega * view.unit("omega") / 2)
        values = np.divide(values, tanh, out=np.full_like(values, np.nan), where=np.abs(tanh) > 1e-9)
    axes.plot(omega, values, **style)
    axes.set(xlim=view.window_of(quantity), xlabel=view.frequency_label(quantity))
    axes.set_ylabel(QUANTITIES[quantity].label(view.units))
    axes.set_title(TITLES[quantity])
    axes.grid(color="0.92")


def explain_pair_lines(axes: Axes) -> None:
    axes.text(0.03, 0.96, "dashed: as it is\nsolid: times $\\coth(\\omega/2T)$", va="top", transform=axes.transAxes)


def magnify(axes: Axes, x: tuple[float, float], y: tuple[float, float], place: Bounds) -> None:
    """Repeat a part of the curves in an inset; `place` is its left, bottom, width and height in the panel."""
    inset = axes.inset_axes(place, xlim=x, ylim=y)
    for curve in axes.lines:
        inset.plot(*curve.get_data(), color=curve.get_color(), linestyle=curve.get_linestyle(), linewidth=1.2)
    inset.tick_params(labelsize=8)


def logarithmic(axes: Axes, decades: float) -> None:
    top = max(np.nanmax(curve.get_ydata()) for curve in axes.lines)
    if top > 0:
        axes.set(yscale="log", ylim=(top / 10**decades, 2 * top))


def colour_map(axes: Axes, view: View, quantity: str, more_decades: float = 0) -> None:
    """A quantity over momentum and frequency. Weak branches show: the scale is logarithmic, or a square root."""
    step = view.p_max / MAP_MOMENTA
    _, values = view.cells(quantity, MAP_CELLS, p=(np.arange(MAP_MOMENTA) + 0.5) * step)
    top = float(np.nanmax(np.abs(values))) or 1.0
    colours = "inferno"
    norm: Normalize = PowerNorm(0.5, 0, top)
    if quantity in DECADES:
        top = float(np.nanquantile(values, 0.998)) or top  # one sharp pole must not darken all the rest
        bottom = top / 10 ** (DECADES[quantity] + more_decades)
        norm, values = LogNorm(bottom, top), np.maximum(values, bottom / 2)
    elif quantity == "pair_self_energy":
        signed_root = (lambda x: np.sign(x) * np.sqrt(np.abs(x)), lambda x: x * np.abs(x))
        norm, colours = FuncNorm(signed_root, -top, top), "RdBu_r"
    extent = (0, view.p_max, *view.window_of(quantity))
    image = axes.imshow(values.T, colours, norm, aspect="auto", origin="lower", extent=extent, interpolation="nearest")
    label = QUANTITIES[quantity].label(view.units)
    axes.figure.colorbar(image, ax=axes, label=label, extend="both" if quantity in DECADES else "neither")
    axes.axhline(0, color="0.6", linewidth=0.6, linestyle=":")
    axes.set(xlabel=view.momentum_label(quantity), ylabel=view.frequency_label(quantity), ylim=extent[2:])
    axes.set_title(TITLES[quantity])


def rf_spectrum(axes: Axes, view: View, width: float) -> None:
    """The ejection spectrum. A dilute gas has a line far narrower than the window, so the points crowd near zero."""
    span = view.window[1] - view.window[0]
    crowded = np.sinh(np.linspace(-6, 7, INTEGRAL_CELLS))
    omega = 0.7 * span * crowded / crowded[-1]
    axes.plot(omega, view.values("rf_ejection", omega=omega, width=width))
    axes.set(xlim=omega[[0, -1]], xlabel=view.frequency_label("rf_ejection"), title="rf ejection spectrum")
    axes.set_ylabel(QUANTITIES["rf_ejection"].label(view.units))
    axes.grid(color="0.92")


def momentum_distribution(axes: Axes, view: View) -> None:
    p = np.linspace(0, 2 * view.p_max, 81)
    occupation = view.values("occupation", p=p)
    contact = view.solve.result["contact_over_kF4" if view.units == "fermi" else "contact"]
    axes.semilogy(p, occupation)
    axes.plot(p[30:], contact / p[30:] ** 4, "k--", linewidth=1, label="$C/p^4$")
    axes.set(xlim=p[[0, -1]], xlabel=view.momentum_label("occupation"), title="momentum distribution")
    axes.set_ylabel(QUANTITIES["occupation"].label(view.units))
    axes.grid(color="0.92")
    axes.legend(frameon=False)
