"""The picture of a trapped cloud."""

from matplotlib.figure import Figure

from lwcore.drawing import panels
from lwcore.drawing.view import View


def draw(view: View, picture: str) -> Figure:
    figure, (density, column, occupation, last) = panels.new_figure(2, 2)
    for axes, quantity in ((density, "density"), (column, "column_density"), (occupation, "occupation")):
        panels.curve(axes, view, quantity)
    column.set_title("column density of one spin")
    occupation.set_yscale("log")
    if core := view.result.get("core_radius"):
        density.axvspan(0, core / view.size({"radius": 1}), color="C2", alpha=0.15, label="superfluid")
        density.legend(frameon=False)
    if view.result["spectra"]:
        panels.rf_spectrum(last, view, "rf_ejection", view.rf_width)
    else:
        last.remove()
    return figure
