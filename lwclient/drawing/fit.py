"""The picture of a fit: the data, the best gas's curve, and the residuals."""

import math

import numpy as np
from matplotlib.figure import Figure

from lwclient.fitting.fit import Fit
from lwclient.fitting.signals import GreenTau

CURVE_POINTS = 400
STEEP = 30  # a G(tau) that falls by more is drawn logarithmically
NAMES = {"T_over_TF": "$T/T_F$", "T_nK": "$T$/nK", "inv_kFa": "$1/k_Fa$", "ln_kFa": r"$\ln(k_Fa)$"}


def with_error(value: float, error: float) -> str:
    """To two digits of the error."""
    digits = min(max(1 - math.floor(math.log10(error or 1)), 0), 12)
    return f"{value:.{digits}f} ± {error:.{digits}f}" if error < 1e6 else f"{value:.4g} ± {error:.2g}"


def draw_fit(fit: Fit) -> Figure:
    figure = Figure(figsize=(8, 6), layout="constrained")
    top, bottom = figure.subplots(2, sharex=True, height_ratios=(3, 1))
    x, values, errors = (np.array(it) for it in (fit.data.x, fit.data.values, fit.data.errors))
    fine = np.union1d(np.linspace(x.min(), x.max(), CURVE_POINTS), x)
    curve = fit.curve(fine)
    top.errorbar(x, values, errors, fmt="o", markersize=3.5, linewidth=1, label="data")
    top.plot(fine, curve, label="best gas")
    top.legend(frameon=False)
    if isinstance(fit.signal, GreenTau) and curve.min() > 0 and curve.max() > STEEP * curve.min():
        top.set_yscale("log")
    x_label, y_label = fit.signal.labels
    top.set_ylabel(y_label if fit.amplitude == 1 else fit.data.label[:60] or "signal", parse_math=False)
    bottom.axhspan(-1, 1, color="0.9")
    bottom.axhline(0, color="C1", linewidth=1)
    bottom.plot(x, (values - np.interp(x, fine, curve)) / errors, "o", markersize=3.5)
    bottom.set_ylabel("residual / error")
    bottom.set_xlabel(x_label, parse_math=False)
    found = ",  ".join(f"{NAMES.get(name, name)} = {with_error(*it)}" for name, it in fit.parameters.items())
    quality = rf"$\chi^2$ = {fit.chi2:.4g} for {fit.degrees_of_freedom} degrees of freedom"
    verdict = (
        " (see the warnings)" * bool(fit.warnings) if fit.describes_data else ": the theory does NOT describe the data"
    )
    figure.suptitle(f"{found}\n{quality}{verdict}", fontsize=11, color="black" if fit.describes_data else "firebrick")
    return figure
