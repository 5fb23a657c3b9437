"""The picture of a trapped cloud."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lwcore.drawing import panels
from lwcore.drawing.view import View
from lwcore.kinds.trap.orientation import MEAN, distinct_axes, is_round, stretch

TITLES = {"density": "density", "column_density": "column density", "axial_density": "axial density"}


def draw(view: View, picture: str) -> Figure:
    """A trap that is not round has a row of profiles for each axis with a radius of its own."""
    lab, profiles = view.result.get("lab"), list(TITLES)[: view.result["dimension"]]
    if groups := _axes_shown(view):
        figure, others = panels.new_figure(len(groups) + 1, len(profiles))
        for alike in groups:
            for quantity in profiles:
                _along(others.pop(0), view, quantity, alike)
    else:
        figure, (density, column, *others) = panels.new_figure(2, 2)
        panels.curve(density, view, "density")
        panels.curve(column, view, "column_density")
        for axes, quantity in ((density, "density"), (column, "column_density")):
            _add_other_spin(axes, view, quantity)
        column.set_title("column density of one spin" + "\nround trap of the mean frequency" * (not is_round(lab)))
        _mark_core(density, view, 1.0)
    panels.curve(occupation := others.pop(0), view, "occupation")
    occupation.set_yscale("log")
    if view.result["spectra"]:
        panels.rf_spectrum(others.pop(0), view, "rf_ejection")
    for unused in others:
        unused.remove()
    return figure


def _axes_shown(view: View) -> list[list[str]]:
    """In groups of one radius; none for the round trap."""
    lab, axis, sight = view.result.get("lab"), view.options.get("axis"), view.options.get("line_of_sight", MEAN)
    if axis:
        return [[axis]] * (axis != MEAN)
    return [] if is_round(lab) and sight == MEAN else distinct_axes(lab, without=sight)


def _along(axes: Axes, view: View, quantity: str, alike: list[str]) -> None:
    """A profile along any of these axes, which have one radius; a column density from each side that differs."""
    lab, axis, sight = view.result.get("lab"), alike[0], view.options.get("line_of_sight", MEAN)
    r = view.stored_points(quantity, "r") * stretch(lab, axis)
    if quantity == "column_density":
        for sights in distinct_axes(lab, without=axis) if sight == MEAN else [[sight]]:
            values = view.values(quantity, r=r, axis=axis, line_of_sight=sights[0])
            axes.plot(r, values, label=f"seen along {' or '.join(sights)}")
        axes.legend(frameon=False)
    else:
        axes.plot(r, view.values(quantity, r=r, axis=axis))
        _add_other_spin(axes, view, quantity, axis=axis)
    panels.frame(axes, view, quantity, "r", (0, r[-1]))
    axes.set_xlabel(view.labelled(axis, {"radius": 1}))
    same = f"; {' and '.join(alike[1:])} alike" * (len(alike) > 1)
    axes.set_title(f"{TITLES[quantity]} of one spin along {axis}{same}")
    if quantity == "density":
        _mark_core(axes, view, stretch(lab, axis))


def _add_other_spin(axes: Axes, view: View, quantity: str, **arguments: Any) -> None:
    """Of a polarized cloud, beside the last line; and their difference, in which a core shows as a dip."""
    if len(set(view.result["beta_mu"])) == 1:
        return
    own, other = axes.lines[-1], "down" if view.spin == "up" else "up"
    r, first = np.asarray(own.get_data())
    second = replace(view, spin=other).values(quantity, r=r, **arguments)
    own.set_label(view.spin)
    axes.plot(r, second, label=other)
    axes.plot(r, abs(first - second), "k--", label="difference")
    axes.legend(frameon=False)


def _mark_core(axes: Axes, view: View, stretched_by: float) -> None:
    if core := view.result.get("core_radius"):
        axes.axvspan(0, core * stretched_by / view.size({"radius": 1}), color="C2", alpha=0.15, label="superfluid")
        axes.legend(frameon=False)
