"""The picture of any one solve."""

from collections.abc import Sequence
from textwrap import fill

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lwclient.drawing import panels
from lwclient.drawing.cloud import draw_cloud
from lwclient.drawing.quench import draw_quench
from lwclient.drawing.transport import draw_transport, response
from lwclient.drawing.view import View
from lwclient.errors import InvalidRequestError
from lwcore.requests.fields import FIELDS

TITLE_WIDTH = 85  # characters that fit above the narrowest figure
TITLE_PARTS = 5  # likewise
GOLDSTONE = 0.5  # in k_F
LAYOUTS = {"all": (3, 4), "lines": (2, 2), "maps": (2, 2), "dos": (1, 2), "rf": (1, 2)}


def draw_solve(view: View, kind: str, p: float, rf_width: float) -> Figure:
    if kind == "all" and view.solve.result["kind"] == "cloud":
        return draw_cloud(view, _title(view), rf_width)
    if kind == "all" and view.solve.result["kind"] == "quench":
        return draw_quench(view, _title(view))
    if kind == "transport":
        return draw_transport(view, _title(view))
    if kind == "all" and not view.solve.result["spectra"]:
        return _without_spectra(view, p)
    figure, free = panels.new_figure(*LAYOUTS[kind], _title(view))

    def take(count: int) -> list[Axes]:
        return [free.pop(0) for _ in range(count)]

    if kind in ("all", "lines"):
        _line_spectra(take(4), view, p)
    if kind in ("all", "maps"):
        for axes, quantity in zip(take(4), panels.SPECTRA, strict=True):
            panels.colour_map(axes, view, quantity)
    if kind in ("all", "dos"):
        for axes, quantity in zip(take(2), ("dos", "pair_dos"), strict=True):
            panels.line(axes, view, quantity)
    if kind in ("all", "rf"):
        rf, occupation = take(2)
        panels.rf_spectrum(rf, view, "rf_ejection", rf_width)
        panels.momentum_distribution(occupation, view)
    return figure


def draw_quantity(view: View, quantity: str, p: float, rf_width: float) -> Figure:
    """Any quantity with an axis, over its last one."""
    declared = view.declared(quantity)
    if not declared["axes"]:
        raise InvalidRequestError(f"{quantity} has no axis to draw it over; `lwspectra evaluate` prints it")
    figure, (axes,) = panels.new_figure(1, 1, _title(view))
    figure.set_size_inches(8, 4.5)
    p = _clear_of_rest(view, quantity, p)
    if declared["axes"].get("omega", {}).get("stored") == "transport_omega":
        response(axes, view, quantity)
    elif "pulse" in declared["options"]:
        panels.rf_spectrum(axes, view, quantity, rf_width, p)
    else:
        (panels.line if "omega" in declared["axes"] else panels.curve)(axes, view, quantity, p)
    if quantity == "pair_self_energy":
        panels.explain_pair_lines(axes)
    if "p" in declared["forms"][0][:-1]:
        _name_momentum(axes, view, quantity, p)
    return figure


def _without_spectra(view: View, p: float) -> Figure:
    figure, (occupation, green) = panels.new_figure(1, 2, _title(view))
    panels.momentum_distribution(occupation, view)
    panels.curve(green, view, "green_tau", p)
    _name_momentum(green, view, "green_tau", p)
    return figure


def _clear_of_rest(view: View, quantity: str, p: float) -> float:
    """A superfluid's pairs diverge at rest."""
    if p or view.solve.result["phase"] != "superfluid" or not quantity.startswith("pair"):
        return p
    return float(f"{GOLDSTONE * view.solve.k_F / view.size({'momentum': 1}):.2g}")


def _name_momentum(axes: Axes, view: View, quantity: str, p: float) -> None:
    axes.set_title(f"{axes.get_title()} at {view.axis_label(quantity, 'p')} = {p:g}", fontsize=11)


def _line_spectra(row: Sequence[Axes], view: View, p: float) -> None:
    for axes, quantity in zip(row, panels.SPECTRA, strict=True):
        at = _clear_of_rest(view, quantity, p)
        panels.line(axes, view, quantity, at, color="C0")
        _name_momentum(axes, view, quantity, at)
    panels.explain_pair_lines(row[2])
    # A molecule's line is far higher than the continuum, which the curve ends in.
    pairs = np.asarray(row[3].lines[0].get_ydata())
    panels.logarithmic(row[3], decades=float(np.clip(np.log10(100 * pairs.max() / max(pairs[-1], 1e-200) + 1), 6, 11)))


def _title(view: View) -> str:
    result = view.solve.result
    up, down = result["beta_mu"]
    parts = [FIELDS["theory"].choices[view.solve.request["theory"]], f"$T/T_F$ = {result['T_over_TF']:#.4g}"]
    if result["dimension"] == 2:
        parts += [
            "2D",
            rf"$\ln(k_Fa)$ = {round(result['ln_kFa'], 3) + 0.0:.3g}",
            rf"$\beta E_b$ = {result['beta_eb']:.3g}",
        ]
    else:
        parts.append(f"$1/k_Fa$ = {result['inv_kFa']:.3g}")
    parts.append(rf"$\beta\mu$ = {up:.4g}" if up == down else rf"$\beta\mu$ = ({up:.4g}, {down:.4g}), spin {view.spin}")
    if result["kind"] == "cloud":
        parts.insert(1, "trapped")
    if result["phase"] == "superfluid":
        parts.append(rf"$\Delta/E_F$ = {result['gap_over_EF']:.3g}")
    if result["kind"] == "quench":
        parts[:2] = [f"Quench of an ideal gas at {parts[1]}"]
    if lab := result.get("lab"):
        parts.append(f"$T$ = {lab['T_nK']:.4g} nK,  $E_F/h$ = {lab['EF_kHz']:.4g} kHz")
    if view.units == "thermal":
        parts.append(r"$k_T = \sqrt{2mT}$")
    if not result["certificate"]["met"]:
        parts.append("ACCURACY NOT MET")
    lines = [",  ".join(parts[start : start + TITLE_PARTS]) for start in range(0, len(parts), TITLE_PARTS)]
    return "\n".join([*lines, *(fill(it, TITLE_WIDTH) for it in result["certificate"].get("warnings", []))])
