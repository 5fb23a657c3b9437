"""The picture of a fit: the data, the best gas's curves, and the residuals."""

from matplotlib.figure import Figure

from lwclient.fitting.result import Fit, with_error

MANY_POINTS = 100  # are drawn smaller
MOST_NAMED, IN_A_LINE = 10, 3  # curves in the legend; parameters in a line of the title
NAMES = {
    "T_over_TF": "$T/T_F$",
    "T_nK": "$T$",
    "inv_kFa": "$1/k_Fa$",
    "ln_kFa": r"$\ln(k_Fa)$",
    "EF_kHz": "$E_F/h$",
    "atom_number": "$N$",
    "contact_over_NkF": "$C/Nk_F$",
    "contact_over_kF4": "$C/k_F^4$",
}


def draw_fit(fit: Fit) -> Figure:
    figure = Figure(figsize=(8, 6), layout="constrained")
    top, bottom = figure.subplots(2, sharex=True, height_ratios=(3, 1))
    drawn = fit.drawn()
    is_alone = len(drawn["curves"]) == 1
    for count, it in enumerate(drawn["curves"]):
        size, width = (3.5, 1.0) if len(it["x"]) < MANY_POINTS else (2.0, 0.4)
        dots = {"color": f"C{count}", "markersize": size}
        top.errorbar(it["x"], it["values"], it["errors"], fmt="o", linewidth=width, label=it["name"], **dots)
        top.plot(it["fine_x"], it["fine_values"], color=f"C{count + is_alone}", label="best gas" * is_alone, zorder=3)
        bottom.plot(it["x"], it["residuals"], "o", **dots)
    if len(drawn["curves"]) <= MOST_NAMED:
        top.legend(frameon=False)
    top.set_yscale("log" if drawn["is_logarithmic"] else "linear")
    top.set_ylabel(drawn["y_label"], parse_math=False)
    bottom.axhspan(-1, 1, color="0.9", zorder=0)
    bottom.axhline(0, color="0.4", linewidth=1, zorder=1)
    bottom.set_ylabel("residual / error")
    bottom.set_xlabel(drawn["x_label"], parse_math=False)
    bottom.ticklabel_format(axis="x", useOffset=False)
    figure.suptitle(_title(fit), fontsize=11, color="black" if fit.describes_data else "firebrick")
    return figure


def _title(fit: Fit) -> str:
    units = {name: f" {it}" if it and " " not in it else "" for name, it in fit.units.items()}
    found = [f"{NAMES.get(name, name)} = {with_error(*it)}{units[name]}" for name, it in fit.parameters.items()]
    lines = [",  ".join(found[start : start + IN_A_LINE]) for start in range(0, len(found), IN_A_LINE)]
    quality = rf"$\chi^2$ = {fit.chi2:.4g} for {fit.degrees_of_freedom} degrees of freedom"
    verdict = (
        " (see the warnings)" * bool(fit.warnings) if fit.describes_data else ": the theory does NOT describe the data"
    )
    return "\n".join([*lines, quality + verdict])
