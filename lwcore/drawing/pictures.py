"""The picture of a result: one that a part of it draws, or that of one quantity; and its title."""

from textwrap import fill

from matplotlib.figure import Figure

from lwcore.declared.axes import WIDTH
from lwcore.declared.fields import COMMON_FIELDS
from lwcore.drawing import panels, trust
from lwcore.drawing.view import View

TITLE_WIDTH = 85  # characters that fit above the narrowest figure
TITLE_PARTS = 5  # likewise
THEORIES = next(it.choices for it in COMMON_FIELDS if it.name == "theory")


def draw(view: View, kind: str = "all", quantity: str | None = None) -> Figure:
    drawers = {name: part.draw for part in view.source.parts for name in part.pictures if part.draw}
    if quantity:
        figure = _one_quantity(view, quantity)
    elif kind in drawers:
        figure = drawers[kind](view, kind)
    elif kind == "rf":
        figure = _one_quantity(view, "rf_ejection")
    else:
        raise ValueError(f"a {view.result['kind']} solve has no picture {kind!r}; it has {', '.join(drawers)}")
    if unused := sorted(view.options.keys() - view.taken - {WIDTH.name}):
        raise ValueError(f"nothing in this picture takes {' or '.join(unused)}")
    figure.suptitle(_title(view))
    trust.explain(figure)
    return figure


def _one_quantity(view: View, quantity: str) -> Figure:
    """Any quantity with an axis, over its last one."""
    declared = view.declared(quantity)
    if not declared["axes"]:
        raise ValueError(f"{quantity} has no axis to draw it over; `lwspectra evaluate` prints it")
    figure, (axes,) = panels.new_figure(1, 1)
    figure.set_size_inches(8, 4.5)
    p = panels.clear_of_rest(view, quantity)
    if "omega" in declared["axes"] and declared["axes"]["omega"]["stored"] != "omega":
        panels.response(axes, view, quantity, p)
    elif "pulse" in declared["options"]:
        panels.rf_spectrum(axes, view, quantity, p)
    else:
        (panels.line if "omega" in declared["axes"] else panels.curve)(axes, view, quantity, p)
    if (directions := view.directions(quantity)) and not view.direction(quantity):
        axes.set_title(f"{declared['label']}\nin the {directions.round}")
    if quantity == "pair_self_energy":
        panels.explain_pair_lines(axes)
    if "p" in declared["forms"][0][:-1]:
        panels.name_momentum(axes, view, quantity, p)
    return figure


def _title(view: View) -> str:
    result = view.result
    up, down = result["beta_mu"]
    words = {"theory": THEORIES[view.source.theory], "temperature": f"$T/T_F$ = {result['T_over_TF']:#.4g}"}
    parts = [it.format(**words) for it in view.source.parts[0].headline]
    if result["dimension"] == 2:
        parts += [
            "2D",
            rf"$\ln(k_Fa)$ = {round(result['ln_kFa'], 3) + 0.0:.3g}",
            rf"$\beta E_b$ = {result['beta_eb']:.3g}",
        ]
    else:
        parts.append(f"$1/k_Fa$ = {result['inv_kFa']:.3g}")
    parts.append(rf"$\beta\mu$ = {up:.4g}" if up == down else rf"$\beta\mu$ = ({up:.4g}, {down:.4g}), spin {view.spin}")
    if result["phase"] == "superfluid":
        parts.append(rf"$\Delta/E_F$ = {result['gap_over_EF']:.3g}")
    if lab := result.get("lab"):
        parts.append(f"$T$ = {lab['T_nK']:.4g} nK,  $E_F/h$ = {lab['EF_kHz']:.4g} kHz")
    if view.units == "thermal":
        parts.append(r"$k_T = \sqrt{2mT}$")
    if not result["certificate"]["met"]:
        parts.append("ACCURACY NOT MET")
    lines = [",  ".join(parts[start : start + TITLE_PARTS]) for start in range(0, len(parts), TITLE_PARTS)]
    return "\n".join([*lines, *(fill(it, TITLE_WIDTH) for it in result["certificate"].get("warnings", []))])
