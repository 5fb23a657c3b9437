"""The transport coefficients over frequency."""

from matplotlib.figure import Figure

from lwcore.declared.quantity import require
from lwcore.drawing import panels
from lwcore.drawing.view import View


def draw(view: View, picture: str) -> Figure:
    require("picture of transport", {"transport": True}, view.result)
    figure, free = panels.new_figure(2, 2)
    contact = "bulk_viscosity" if view.result["inv_a"] else "contact_correlation"  # zeta is 0 at unitarity
    for axes, name in zip(free, ("shear_viscosity", contact, "spin_conductivity", "thermal_conductivity"), strict=True):
        panels.response(axes, view, name)
    return figure
