"""The transport coefficients over frequency."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lwclient.drawing import panels
from lwclient.drawing.view import View

OF_CONTACT = ("bulk_viscosity", "contact_correlation", "contact_amplitude", "contact_phase")


def draw_transport(view: View, title: str) -> Figure:
    figure, free = panels.new_figure(2, 2, title)
    contact = "bulk_viscosity" if view.solve.result["inv_a"] else "contact_correlation"  # zeta is 0 at unitarity
    for axes, name in zip(free, ("shear_viscosity", contact, "spin_conductivity", "thermal_conductivity"), strict=True):
        response(axes, view, name)
    return figure


def response(axes: Axes, view: View, quantity: str) -> None:
    """On logarithmic axes, which show both the peak and the tail."""
    values = view.solve.array(quantity, view.units)[1:]
    omega = view.solve.array("transport_omega", view.units)[1:]
    axes.plot(omega, values)
    axes.set(xscale="log", yscale="log" if np.all(values > 0) and quantity != "contact_phase" else "linear")
    panels.frame(axes, view, quantity, "omega", (omega[0], omega[-1]))
    resolved = view.solve.result["transport"]["contact_resolved_above"] * view.temperature
    if quantity in OF_CONTACT and resolved > omega[0]:
        axes.axvspan(omega[0], resolved, color="0.85", label="not resolved: an assumed shape")
        axes.legend(frameon=False)
