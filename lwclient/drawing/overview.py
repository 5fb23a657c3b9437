"""The picture of any one solve."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lwclient.drawing import panels
from lwclient.drawing.view import View

LAYOUTS = {"all": (3, 4), "lines": (2, 2), "maps": (2, 2), "dos": (1, 2), "rf": (1, 2)}
THEORIES = {"luttinger_ward": "Luttinger-Ward", "t_matrix": "T-matrix", "virial": "virial"}


def draw_solve(view: View, kind: str, p: float, rf_width: float) -> Figure:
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
        panels.rf_spectrum(rf, view, rf_width)
        panels.momentum_distribution(occupation, view)
    return figure


def _line_spectra(row: Sequence[Axes], view: View, p: float) -> None:
    for axes, quantity in zip(row, panels.SPECTRA, strict=True):
        panels.line(axes, view, quantity, p, color="C0")
        axes.set_title(f"{axes.get_title()} at {view.momentum_label(quantity)} = {p:g}")
    panels.explain_pair_lines(row[2])
    panels.logarithmic(row[3], decades=6)


def _title(view: View) -> str:
    result = view.solve.result
    up, down = result["beta_mu"]
    parts = [THEORIES[view.solve.request["theory"]], f"$T/T_F$ = {result['T_over_TF']:#.4g}"]
    parts.append(f"$1/k_Fa$ = {result['inv_kFa']:.3g}")
    parts.append(rf"$\beta\mu$ = {up:.4g}" if up == down else rf"$\beta\mu$ = ({up:.4g}, {down:.4g}), spin {view.spin}")
    if view.units == "thermal":
        parts.append(r"$k_T = \sqrt{2mT}$")
    if not result["certificate"]["met"]:
        parts.append("ACCURACY NOT MET")
    return ",  ".join(parts)
