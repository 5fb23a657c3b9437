"""The five data figures of T. Enss, arXiv:2311.05443, after their captions."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from lwclient.solve import Solve
from lwcore.drawing import panels, trust
from lwcore.drawing.view import View


class Point(NamedTuple):
    beta_mu: float
    beta_eb: float
    theory: str = "luttinger_ward"


UNITARY = {Point(1.0, 0): "saddlebrown", Point(1.5, 0): "red", Point(2.0, 0): "magenta", Point(2.5, 0): "blue"}
BEC = {Point(-4.0, 8): "red", Point(-3.75, 8): "magenta", Point(-3.5, 8): "blue"}
# The paper draws both approximations at its highest temperature; bare fermions are superfluid past beta mu = 1.5045.
FIRST_ITERATION, VIRIAL = Point(1.0, 0, "t_matrix"), Point(1.0, 0, "virial")
REQUESTS: dict[Point, dict[str, Any]] = {point: point._asdict() for point in (*UNITARY, *BEC, FIRST_ITERATION, VIRIAL)}

Solves = Mapping[Point, Solve]

RHO_0 = 1 / (4 * np.pi**2)  # m k_F/(2 pi^2) in Fermi units: the ideal gas's density of states at T = 0
LABELS = {
    "self_energy": r"$-\mathrm{Im}\,\Sigma_\sigma/\varepsilon_F$",
    "spectral": r"$A_\sigma\,\varepsilon_F$",
    "pair_self_energy": r"$-\mathrm{Im}\,\Sigma_p/\rho_0$",
    "pair_keldysh": r"$A_p\,\coth(\omega/2T)\,\rho_0$",
    "dos": r"$g_\sigma/\rho_0$",
}


class PaperView(View):
    """The paper's own units and symbols: epsilon_F for E_F, and rho_0 where the rest of the product has k_F^3/E_F."""

    def values(self, quantity: str, **arguments: ArrayLike) -> Any:
        return super().values(quantity, **arguments) / RHO_0 ** self.declared(quantity)["unit"]["density"]

    def label(self, quantity: str) -> str:
        return LABELS[quantity]

    def axis_label(self, quantity: str, axis: str) -> str:
        if axis == "p":
            return super().axis_label(quantity, axis)
        return r"$\omega/\varepsilon_F$" if quantity.startswith("pair") else r"$\varepsilon/\varepsilon_F$"


def draw_figures(solves: Solves) -> Iterator[tuple[str, Figure]]:
    """Each figure with its name, in the paper's order."""
    yield "unitary_lines", _unitary_lines(solves)
    yield "unitary_maps", _maps(PaperView(solves[Point(2.5, 0)].stored, "fermi", (-4, 4), (-4, 4), 2), "Unitarity", 0)
    yield "bec_lines", _bec_lines(solves)
    yield (
        "bec_maps",
        _maps(PaperView(solves[Point(-3.5, 8)].stored, "fermi", (-8, 8), (-8, 8), 2.5), r"$\beta E_b$ = 8", 1.5),
    )
    yield "bec_dos", _bec_dos(solves)


def _unitary_lines(solves: Solves) -> Figure:
    figure, row = panels.new_figure(2, 2, "Line spectra at unitarity, at zero momentum")
    _draw_lines(row, solves, UNITARY, (-4, 4))
    colour = UNITARY[Point(1.0, 0)]
    # In Fermi units of the full solution, as the thick curve beside them: their own densities differ from it.
    k_F = solves[Point(1.0, 0)].k_F
    first, virial = (
        PaperView(solves[point].stored, "fermi", (-4, 4), (-4, 4), 0, k_F=k_F) for point in (FIRST_ITERATION, VIRIAL)
    )
    for axes, quantity in zip(row, panels.SPECTRA, strict=True):
        panels.line(axes, first, quantity, color=colour, linewidth=0.8, label=r"first iteration, $\beta\mu$ = 1")
    panels.line(row[0], virial, "self_energy", color=colour, linestyle="--", label=r"virial, $\beta\mu$ = 1")
    panels.logarithmic(row[3], decades=7)
    return _finished(figure, row)


def _bec_lines(solves: Solves) -> Figure:
    figure, row = panels.new_figure(2, 2, r"Line spectra in the BEC regime, $\beta E_b$ = 8, at zero momentum")
    _draw_lines(row, solves, BEC, (-10, 10))
    panels.logarithmic(row[1], decades=4)
    panels.magnify(row[2], (-9, 3), (-0.016, 0.016), place=(0.13, 0.24, 0.42, 0.5))
    panels.logarithmic(row[3], decades=7)
    return _finished(figure, row)


def _draw_lines(row: Sequence[Axes], solves: Solves, colours: Mapping[Point, str], window: tuple[float, float]) -> None:
    for point, colour in colours.items():
        view = PaperView(solves[point].stored, "fermi", window, window, 0)
        for axes, quantity in zip(row, panels.SPECTRA, strict=True):
            panels.line(axes, view, quantity, color=colour, linewidth=1.8, label=_temperature(view))
    panels.explain_pair_lines(row[2])


def _maps(view: View, coupling: str, more_pair_decades: float) -> Figure:
    title = f"{coupling},  $1/k_Fa$ = {view.result['inv_kFa']:.3g},  {_temperature(view)}"
    figure, row = panels.new_figure(2, 2, title)
    for axes, quantity in zip(row, panels.SPECTRA, strict=True):
        panels.colour_map(axes, view, quantity, more_pair_decades if quantity == "pair_keldysh" else 0)
    return _finished(figure, row)


def _bec_dos(solves: Solves) -> Figure:
    figure, (axes,) = panels.new_figure(1, 1, r"Fermion density of states, $\beta E_b$ = 8")
    for point, colour in BEC.items():
        view = PaperView(solves[point].stored, "fermi", (-6, 6), (-6, 6), 0)
        panels.line(axes, view, "dos", color=colour, label=_temperature(view))
        mu = view.result["mu_over_EF"][0]
        axes.vlines([mu, -mu], 0, 0.12, colors=colour, linewidth=0.8, transform=axes.get_xaxis_transform())
    axes.set(title=r"thin marks: $\varepsilon = \pm\mu$", ylim=(0, None))
    axes.legend(frameon=False, loc="upper left")
    panels.magnify(axes, (-5, 2.5), (0, 0.1), place=(0.09, 0.24, 0.45, 0.42))
    trust.explain(figure)
    return figure


def _temperature(view: View) -> str:
    return rf"$T/T_F$ = {view.result['T_over_TF']:.4f} ($\beta\mu$ = {view.result['beta_mu'][0]:g})"


def _finished(figure: Figure, row: Sequence[Axes]) -> Figure:
    for letter, axes in zip("abcd", row, strict=True):
        axes.set_title(f"({letter}) {axes.get_title()}")
    handles, labels = row[0].get_legend_handles_labels()
    if handles:
        figure.legend(handles, labels, loc="outside lower center", ncols=3, frameon=False)
    trust.explain(figure)
    return figure
