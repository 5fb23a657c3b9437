"""The panels from which every picture is put together."""

import io
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import FuncNorm, LogNorm, Normalize, PowerNorm
from matplotlib.figure import Figure

from lwcore.drawing import trust
from lwcore.drawing.view import View

SPECTRA = ("self_energy", "spectral", "pair_self_energy", "pair_keldysh")  # panels (a) to (d) of the paper
LINE_CELLS, INTEGRAL_CELLS, MAP_CELLS, MAP_MOMENTA = 800, 240, 280, 160  # a map has a pixel for each cell
FERMION_DECADES, PAIR_DECADES = 3, 4  # of a logarithmic scale: enough for the weak, downward branches
CURVE_POINTS, MATSUBARA_INDICES, RF_CELLS = 240, 40, 1500
RF_CROWDING, RF_ZOOMS = 7, 2
VISIBLE, BULK, MARGIN = 0.01, 0.7, 0.25  # an rf line's shares of its height and of its weight that are shown, and more
RESPONSE_TIME = 6  # in 1/max(E_F, T)
GOLDSTONE = 0.5  # in k_F
STEEP = 1e3  # a function of time that changes by more is drawn logarithmically

Bounds = tuple[float, float, float, float]


class ShownFigure(Figure):
    """A notebook shows it as it is, with no pyplot."""

    def _repr_png_(self) -> bytes:
        self.savefig(picture := io.BytesIO(), format="png")
        return picture.getvalue()


def new_figure(rows: int, columns: int, title: str = "") -> tuple[Figure, list[Axes]]:
    figure = ShownFigure(figsize=(max(4.6 * columns, 6), 3.5 * rows + 0.5), layout="constrained")
    figure.suptitle(title)
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def line(axes: Axes, view: View, quantity: str, p: float = 0.0, **style: Any) -> None:
    """A function of frequency, at one momentum if it has any.

    The pair self-energy comes twice: dashed as it is, and solid with coth(omega/2T), which makes it positive.
    """
    declared = view.declared(quantity)
    at: dict[str, Any] = {"p": p} if "p" in declared["axes"] else {}
    edges = np.linspace(*view.window_of(quantity), (LINE_CELLS if at else INTEGRAL_CELLS) + 1)
    omega, values = view.cells(quantity, edges, **at)
    if quantity == "pair_self_energy":
        dashed: dict[str, Any] = style | {"linestyle": "--", "label": None}
        axes.plot(omega, values, **dashed)
        tanh = np.tanh(omega / view.temperature / 2)
        values = np.divide(values, tanh, out=np.full_like(values, np.nan), where=np.abs(tanh) > 1e-9)
    (drawn,) = axes.plot(omega, values, **style)
    frame(axes, view, quantity, "omega", view.window_of(quantity))
    trust.hatch_line(axes, view.trusted(quantity), at.get("p", 0))
    if declared["floor"]:
        floor = view.values(declared["floor"], omega=omega, **at)
        trust.shade_line(axes, omega, np.copysign(floor, values), drawn.get_color())


def frame(axes: Axes, view: View, quantity: str, axis: str, span: tuple[float, float]) -> None:
    axes.set(xlim=span, xlabel=view.axis_label(quantity, axis), ylabel=view.label(quantity))
    axes.set_title(f"{view.declared(quantity)['label']}\n{view.options_label(quantity)}".strip())
    axes.grid(color="0.92")


def curve(axes: Axes, view: View, quantity: str, p: float = 0.0) -> None:
    """A quantity over its last axis, which is not a frequency; each of its parts, if it has several."""
    declared = view.declared(quantity)
    *others, axis = declared["forms"][0]
    direction, stretch = view.direction(quantity) or ("", 1.0)
    points = _points(view, quantity, axis) * stretch
    values = view.values(quantity, **dict.fromkeys(others, p), **{axis: points})
    is_mode = "width_is_bound" in declared["parts"]  # whose weights would dwarf its dispersion
    for name, unit in declared["parts"].items():
        if not is_mode or name in ("energy", "width"):
            axes.plot(points, values[name], label=view.labelled(name.replace("_", " "), unit))
    if is_mode and (bound := values["width_is_bound"] > 0).any():
        axes.plot(points[bound], values["width"][bound], "v", color="C1", markersize=3, label="only an upper bound")
    frame(axes, view, quantity, axis, (0, points[-1]))
    if direction:
        axes.set_xlabel(view.labelled(direction, declared["axes"][axis]["unit"]))
    if declared["parts"]:
        axes.set_ylabel("")
        axes.legend(frameon=False)
    else:
        axes.plot(points, values, "." if axis == "n" else "-")
        if axis == "tau" and np.abs(values).max() > STEEP * (least := np.abs(values).min()) > 0:
            axes.set_yscale("symlog", linthresh=least)
    if axis == "p":
        trust.hatch_momenta(axes, view.trusted(quantity))


def _points(view: View, quantity: str, axis: str) -> np.ndarray:
    share = np.arange(1, CURVE_POINTS + 1) / CURVE_POINTS
    if axis == "p":
        return view.p_max * (share if quantity == "goldstone_mode" else 2 * np.append(0, share))
    if axis == "tau":  # some correlators diverge at both ends
        return (share - share[0] / 2) / view.temperature
    if axis == "t":
        last = view.result.get("t_max") or RESPONSE_TIME * min(view.result["T_over_TF"], 1)
        return np.append(0, share)["t_max" not in view.result :] * last / view.size({"time": 1})
    return np.arange(MATSUBARA_INDICES) if axis == "n" else view.stored_points(quantity, axis)


def response(axes: Axes, view: View, quantity: str, p: float = 0.0) -> None:
    """Over frequencies of its own. Those that span decades get logarithmic axes, which show the peak and the tail."""
    omega = view.stored_points(quantity, "omega")
    omega = omega[1:] if omega[0] == 0 else omega
    values = view.values(quantity, **({"p": p} if "p" in view.declared(quantity)["axes"] else {}), omega=omega)
    axes.plot(omega, values)
    if omega[0] > 0:
        has_unit = any(view.declared(quantity)["unit"].values())
        axes.set(xscale="log", yscale="log" if has_unit and np.all(values > 0) else "linear")
    frame(axes, view, quantity, "omega", (omega[0], omega[-1]))
    for curves in (it for part in view.source.parts for it in part.curves if quantity in it.resolved_above):
        inside, key = curves.resolved_above[quantity]
        if (resolved := view.result[inside][key] * view.temperature) > omega[0]:
            axes.axvspan(omega[0], resolved, color="0.85", label="not resolved: an assumed shape")
            axes.legend(frameon=False)


def name_momentum(axes: Axes, view: View, quantity: str, p: float) -> None:
    name, *options = axes.get_title().split("\n")
    axes.set_title("\n".join([f"{name} at {view.axis_label(quantity, 'p')} = {p:g}", *options]), fontsize=11)


def clear_of_rest(view: View, quantity: str) -> float:
    """The momentum of a line. A superfluid's pairs diverge at rest."""
    if view.p or view.result["phase"] != "superfluid" or not quantity.startswith("pair"):
        return view.p
    return float(f"{GOLDSTONE * view.result['T_over_TF'] ** -0.5 / view.size({'momentum': 1}):.2g}")


def explain_pair_lines(axes: Axes) -> None:
    axes.text(0.03, 0.96, "dashed: as it is\nsolid: times $\\coth(\\omega/2T)$", va="top", transform=axes.transAxes)


def magnify(axes: Axes, x: tuple[float, float], y: tuple[float, float], place: Bounds) -> None:
    """Repeat a part of the curves in an inset; `place` is its left, bottom, width and height in the panel."""
    inset = axes.inset_axes(place, xlim=x, ylim=y)
    for each in axes.lines:
        inset.plot(*each.get_data(), color=each.get_color(), linestyle=each.get_linestyle(), linewidth=1.2)
    inset.tick_params(labelsize=8)


def logarithmic(axes: Axes, decades: float) -> None:
    top = max(np.nanmax(each.get_ydata()) for each in axes.lines)
    if top > 0:
        axes.set(yscale="log", ylim=(top / 10**decades, 2 * top))


def colour_map(axes: Axes, view: View, quantity: str, more_decades: float = 0) -> None:
    """A quantity over momentum and frequency. Weak branches show: the scale is logarithmic, or a square root."""
    declared, extent = view.declared(quantity), (0, view.p_max, *view.window_of(quantity))
    p = (np.arange(MAP_MOMENTA) + 0.5) * view.p_max / MAP_MOMENTA
    omega, values = view.cells(quantity, np.linspace(*extent[2:], MAP_CELLS + 1), p=p)
    top = float(np.nanmax(np.abs(values))) or 1.0
    colours, noise = "inferno", np.zeros(values.shape, bool)
    norm: Normalize = PowerNorm(0.5, 0, top)
    if declared["floor"]:
        top = float(np.nanquantile(values, 0.998)) or top  # one sharp pole must not darken all the rest
        bottom = top / 10 ** ((FERMION_DECADES if "spin" in declared["options"] else PAIR_DECADES) + more_decades)
        noise = np.maximum(values, bottom) < view.values(declared["floor"], p=p, omega=omega)
        norm, values = LogNorm(bottom, top), np.maximum(values, bottom / 2)
    elif quantity == "pair_self_energy":
        signed_root = (lambda x: np.sign(x) * np.sqrt(np.abs(x)), lambda x: x * np.abs(x))
        norm, colours = FuncNorm(signed_root, -top, top), "RdBu_r"
    image = axes.imshow(values.T, colours, norm, aspect="auto", origin="lower", extent=extent, interpolation="nearest")
    axes.figure.colorbar(image, ax=axes, label=view.label(quantity), extend="both" if declared["floor"] else "neither")
    axes.axhline(0, color="0.6", linewidth=0.6, linestyle=":")
    axes.set(xlabel=view.axis_label(quantity, "p"), ylabel=view.axis_label(quantity, "omega"), title=declared["label"])
    axes.set(xlim=extent[:2], ylim=extent[2:])
    trust.dot_map(axes, p, omega, noise)
    trust.hatch_map(axes, view.trusted(quantity))


def rf_spectrum(axes: Axes, view: View, quantity: str, p: float = 0.0) -> None:
    """A dilute gas has a line far narrower than T, so the cells crowd near zero, and the window closes in on it."""
    declared, span = view.declared(quantity), view.window[1] - view.window[0]
    at: dict[str, Any] = {"p": p} if "p" in declared["axes"] else {}
    blur = _instrument_reach(view)
    window = view.window if view.is_chosen else (min(-0.26 * span, -blur), max(0.7 * span, blur))
    for _ in range(RF_ZOOMS + 1):
        finest = max(map(abs, window)) * np.exp(-RF_CROWDING)
        edges = finest * np.sinh(np.linspace(np.arcsinh(window[0] / finest), np.arcsinh(window[1] / finest), RF_CELLS))
        if not declared["window"]:  # a sum over gases: finer cells would show little but the dilute ones' spike at zero
            edges = np.linspace(*window, INTEGRAL_CELLS + 1)
        omega, values = view.cells(quantity, edges, **at)
        if view.is_chosen or window == (window := _around_line(edges, values, window)):
            break
    axes.plot(omega, values)
    frame(axes, view, quantity, "omega", (edges[0], edges[-1]))
    trust.hatch_line(axes, view.trusted(quantity), at.get("p", 0))


def _instrument_reach(view: View) -> float:
    """How far it spreads a sharp line: three standard deviations, and to a square pulse's second zero."""
    duration = view.options.get("duration", 0) * view.size({"time": 1})
    return 3 * view.options.get("width", 0) + (4 * np.pi / duration * view.temperature if duration > 0 else 0)


def _around_line(edges: np.ndarray, values: np.ndarray, window: tuple[float, float]) -> tuple[float, float]:
    """The part of the window that shows the line, if that is much less than the whole."""
    below = np.cumsum(values * np.diff(edges))
    seen = edges[1:][(values >= VISIBLE * values.max()) | (abs(below - below[-1] / 2) < BULK * below[-1] / 2)]
    low, high = min(seen[0], 0), max(seen[-1], 0)
    left, right = max(window[0], low - MARGIN * (high - low)), min(window[1], high + MARGIN * (high - low))
    return (left, right) if right - left < (window[1] - window[0]) / 2 else window


def momentum_distribution(axes: Axes, view: View) -> None:
    curve(axes, view, "occupation")
    contact = view.result["contact"] / view.size({"momentum": 4})
    p = np.linspace(0.75, 2, 50) * view.p_max
    axes.plot(p, contact / p**4, "k--", linewidth=1, label="$C/p^4$")
    axes.set_yscale("log")
    axes.legend(frameon=False)
