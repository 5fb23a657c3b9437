"""From the best gas to what is said of it: its numbers and errors, the verdict, and the doubts."""

import math
from dataclasses import replace

import numpy as np

from lwclient.fitting import PROFILES, RF, bias, rf
from lwclient.fitting.family import Parameters
from lwclient.fitting.model import Model, response
from lwclient.fitting.noise import waves
from lwclient.fitting.profile import Profile
from lwclient.fitting.result import UNLIKELY, Fit
from lwclient.fitting.search import Best
from lwclient.readers import headings

LOOSE = 0.3  # an error of ln T, of the coupling or of ln N, past which the curve is far from linear in them
LINEAR = 0.1  # a transferred fraction past this flattens the line by about as much
SMOOTHEST = 0.95  # of the correlation between neighbouring residuals, for the widening of the errors
UNITS = {"T_nK": "nK", "EF_kHz": "kHz", "atom_number": "atoms of both spins"}


def judged(model: Model, best: Best) -> Fit:
    found = best.found
    chance, widening = model.sample.noise.chance(found.chi2, model.freedom), model.widening(found.chi2)
    if model.sample.noise.source == "scatter":
        chance, widening = _of_scatter(model, best, widening)
    found = replace(found, axes=widening * found.axes)
    parameters = found.propagated(lambda given: _numbers(model, best, given))
    T_over_TF = model.family.numbers(found.best)["T_over_TF"]
    is_thermometer = model.name in PROFILES and "temperature" in model.free
    share, on_bias = bias.of_thermometer(model, T_over_TF) if is_thermometer else (None, "")
    warnings = [
        *_misfit(model, found.chi2, chance),
        *_nonlinear(model, best, chance >= UNLIKELY),
        *model.doubts,
        *best.doubts,
        *(f"of the best gas: {it}" for it in best.of_theory),
        *_loose(model, found.best, {name: it for name, (_, it) in found.propagated(dict).items()}),
    ]
    return Fit(
        parameters,
        found.chi2,
        model.freedom,
        chance,
        warnings,
        [*model.data.notes, *[on_bias] * bool(on_bias)],
        {name: _unit(model, name) for name in parameters},
        model.family.request(found.best) | {"spectra": model.signal.spectra},
        model.data,
        model.signal,
        found.best["amplitude"],
        share,
        best.solve,
        lambda x, which: response(best.signal(x, which), found.best),
    )


def _of_scatter(model: Model, best: Best, widening: float) -> tuple[float, float]:
    """chi^2 says nothing, so the order of the residuals is judged. Those within the solver's own error pass."""
    if best.found.chi2 < model.freedom / 2:
        return 1.0, widening
    order = np.lexsort((model.data.x, model.data.which))
    directions = np.linalg.qr(best.found.directions[order])[0] if model.free else best.found.directions[order]
    chance, correlation = waves(best.found.residuals[order], directions)
    correlation = min(correlation, SMOOTHEST) * (chance < UNLIKELY)
    return chance, widening * math.sqrt((1 + correlation) / (1 - correlation))


def _numbers(model: Model, best: Best, given: Parameters) -> dict[str, float]:
    """Those that were fitted, as users know them."""
    gas, is_profile = model.family.numbers(given), model.name in PROFILES
    of_gas = [("T_over_TF", "temperature"), ("T_nK", "temperature"), ("EF_kHz", "scale")]
    if is_profile:
        of_gas = [("T_nK", "temperature"), ("atom_number", "scale"), ("T_over_TF", "temperature")]
    of_gas.append((model.family.coupling_name, "coupling"))
    found = {name: gas[name] for name, it in of_gas if it in model.free and name in gas}
    if model.name == "rf_tail":
        found = rf.contacts(model, best.solve(), given) | found
    elif "amplitude" in model.free:
        found["amplitude"] = given["amplitude"]
    others = {"shift": "centre" if is_profile else "zero", "background": "background"}
    found |= {name: given[it] for it, name in others.items() if it in model.free}
    return found | ({"saturation": 1 / (given["bend"] or 1e-100)} if "bend" in model.free else {})


def _unit(model: Model, name: str) -> str:
    signal = model.signal
    if name in ("zero", "centre"):
        return signal.unit
    is_plain = "amplitude" not in model.free and model.given["amplitude"] == 1
    if name in ("background", "saturation"):
        if isinstance(signal, Profile) and is_plain:
            return signal.density_unit
        return "%" if headings.is_percent(model.data.label) else "in the values' unit"
    if name == "amplitude" and isinstance(signal, rf.Rf) and signal.gain is None:
        return f"{signal.unit} times the values' unit"
    return "times the prediction" if name == "amplitude" else UNITS.get(name, "")


def _misfit(model: Model, chi2: float, chance: float) -> list[str]:
    source, count = model.sample.noise.source, f"chi^2 = {chi2:.4g} for {model.freedom} degrees of freedom"
    if chance > 1 - UNLIKELY / 10 and source != "scatter" and model.freedom:
        return [f"{count} is too good: the error bars are too large, or correlated; give their covariance"]
    if chance >= UNLIKELY:
        return []
    if source == "scatter":
        count = "the residuals run in waves, unless neighbouring points share their noise"
    more = {"coupling": "coupling", "amplitude": "amplitude"} if model.name != "rf_tail" else {}
    more |= {"background": "background", "shift": "zero", "bend": "saturation"} if model.name == "rf" else {}
    fixed = [name for it, name in more.items() if it not in model.free]
    hints = [f"the {', the '.join(fixed)} can be freed"] if fixed else []
    signal, data = model.signal, model.data
    if (
        isinstance(signal, rf.Rf)
        and signal.zero is not None
        and signal.sign * np.dot(data.x - signal.zero, data.values) < 0
    ):
        hints.append(
            "the detuning is positive where the pulse pays for the attraction: check its sign, or give --reversed"
        )
    if model.sample.whitening is not None and source == "given":
        hints.append("a covariance from few bins gives such a chi^2 too: give their number with --bins")
    return ["; ".join([f"the theory does NOT describe the data: {count}, so the errors do not hold", *hints])]


def _nonlinear(model: Model, best: Best, is_described: bool) -> list[str]:
    """Values from 0 to 1 may be transferred fractions, unless their heading or their amplitude says otherwise."""
    signal, label, given = model.signal, model.data.label, best.found.best
    if model.name not in RF or not isinstance(signal, rf.Rf) or "bend" in model.free or given["bend"]:
        return []
    whole = 100 if headings.is_percent(label) else 1
    values = response(best.at_data, given) if is_described else model.data.values
    peak = float(abs(values - given["background"]).max()) / whole
    if signal.gain is not None:
        peak /= abs(given["amplitude"]) if "amplitude" not in model.free and given["amplitude"] else 1
    else:
        is_spectrum = headings.per_unit(label) or (
            model.given["amplitude"] == 1 and is_described and "amplitude" not in model.free
        )
        if (
            is_spectrum
            or peak > 1.05
            or headings.has(label, frozenset(["arb", "au", "counts", "normalized", "normalised"]))
        ):
            return []
    is_plain = signal.gain is not None or headings.has(label, headings.FRACTIONS)
    start = "the transferred fraction reaches" if is_plain else "if these values are transferred fractions, they reach"
    text = (
        f"{start} {peak:.0%}, which is too much for linear response: saturation flattens the line, and the result is "
        "biased. Give --saturation, or --free saturation"
    )
    return [text] * (peak > LINEAR)


def _loose(model: Model, given: Parameters, errors: Parameters) -> list[str]:
    sizes = {"temperature": errors.get("temperature", 0), "coupling": errors.get("coupling", 0)}
    sizes["atom number"] = errors.get("scale", 0) * model.family.dimension * (model.name in PROFILES)
    sizes["saturation"] = errors.get("bend", 0) / (abs(given["bend"]) or 1e-100)
    return [
        f"the data hardly determine the {name}, so its error is only a rough guide"
        for name, it in sizes.items()
        if it > LOOSE
    ]
