"""The picture of a trapped cloud."""

from matplotlib.figure import Figure

from lwclient.drawing import panels
from lwclient.drawing.view import View


def draw_cloud(view: View, title: str, rf_width: float) -> Figure:
    figure, (density, column, occupation, last) = panels.new_figure(2, 2, title)
    for axes, quantity in ((density, "density"), (column, "column_density"), (occupation, "occupation")):
        panels.curve(axes, view, quantity)
    column.set_title("column density of one spin")
    occupation.set_yscale("log")
    if core := view.solve.result.get("core_radius"):
        density.axvspan(0, core / view.size({"radius": 1}), color="C2", alpha=0.15, label="superfluid")
        density.legend(frameon=False)
    if view.solve.result["spectra"]:
        panels.rf_spectrum(last, view, "rf_ejection", rf_width)
    else:
        last.remove()
    return figure
