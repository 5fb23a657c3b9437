"""How often the errors of whole fits cover the truth: python -m benchmarks.fit_coverage [--seeds N] [CASE ...]

Each case adds noise to the curve of a gas that is solved on its own. One and two standard deviations should cover the
truth in 68% and 95% of the fits, and 1% should be said not to describe the data.
"""

import argparse
import math
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter

from lwclient import Client
from lwclient.readers import Data
from lwclient.readers.points import Curve

BOX = {"atom": "6Li", "EF_kHz": 12, "inv_kFa": 0, "accuracy": "draft"}
PULSE = {"pulse": "square", "duration": 400}
CIGAR = {"atom": "6Li", "trap_x_Hz": 400, "trap_y_Hz": 300, "trap_z_Hz": 25, "accuracy": "draft"}
PLANE = {"atom": "6Li", "trap_x_Hz": 20, "trap_y_Hz": 25, "dimension": 2, "Eb_kHz": 2.0, "accuracy": "draft"}
DETUNINGS, TIMES = np.linspace(-10, 30, 21), np.arange(32) / 8


class Case(NamedTuple):
    draw: Callable[[np.random.Generator], tuple[Any, dict[str, Any]]]  # the data, and the options of the fit
    truth: dict[str, float]


def spectrum(client: Client, shots: int = 0, E_F_error: float = 0.0) -> Case:
    """Saturated, on a floor, against absolute frequencies; or as repeated shots; or with E_F poorly known."""
    line = client.solve(T_nK=200, **BOX).evaluate("rf_per_atom", omega=DETUNINGS, **PULSE)
    options = BOX | PULSE | {"T_nK": 220, "free": ["amplitude"]}

    def draw(random: np.random.Generator) -> tuple[Data, dict[str, Any]]:
        if shots:
            return Data(np.tile(DETUNINGS, shots), random.normal(np.tile(line, shots), 0.002)), options
        if E_F_error:
            told = {"EF_kHz": 12 * math.exp(random.normal(0, E_F_error / 100)), "EF_error_percent": E_F_error}
            return Data(DETUNINGS, random.normal(line, 0.001), 0.001), options | told
        values = random.normal(0.01 - 0.5 * np.expm1(-6 * line / 0.5), 0.002)
        more = {"free": ["amplitude", "background", "zero", "saturation"]}
        return Data(81000 + DETUNINGS, values, 0.002), options | more

    return Case(draw, {"T_nK": 200})


def profile(
    client: Client, T_nK: float, gas: dict[str, Any], signal: str, has_errors: bool = True, **options: Any
) -> Case:
    """With noise of 2% of the peak. The blur is that of an image on a fine grid."""
    atoms, axis = (2e4, "x") if gas is PLANE else (2e5, "z")
    solve = client.solve(T_nK=T_nK, atom_number=atoms, phase="any", spectra=False, **gas)
    radii = dict(zip("xyz", solve.result["lab"]["radii_um"], strict=False))
    x = np.linspace(-1, 1, 161) * radii[axis] * math.sqrt(1 + 6 * solve.result["T_over_TF"])
    seen = {"axis": axis} | ({"line_of_sight": "x"} if signal == "column_density" else {})
    values = solve.evaluate(signal, r=abs(x - 3.0), **seen)
    if blur := options.get("resolution_um"):
        y, step = np.linspace(-6 * blur, 6 * blur, 61, retstep=True)
        z = np.arange(x[0] - 6 * blur, x[-1] + 6 * blur, step)
        fine = np.linspace(0, 2 * x[-1], 2000)
        image = np.interp(
            np.hypot(z[:, None] - 3.0, y * radii["z"] / radii["y"]), fine, solve.evaluate(signal, r=fine, **seen)
        )
        values = np.interp(x, z, gaussian_filter(image, blur / step)[:, len(y) // 2])
    error = 0.02 * values.max()

    def draw(random: np.random.Generator) -> tuple[Data, dict[str, Any]]:
        data = Data(x, random.normal(values + error, error), error if has_errors else None)
        return data, gas | seen | options | {"signal": signal}

    return Case(draw, {"T_nK": T_nK, "atom_number": atoms})


def green(client: Client, bins: int, momenta: list[float], as_covariance: bool = False, **options: Any) -> Case:
    """With noise that is correlated between the slices, and between the momenta."""
    solve = client.solve(T_over_TF=0.26, inv_kFa=-0.03, spectra=False)
    values = -solve.evaluate("green_tau", p=solve.k_F * np.array(momenta), tau=TIMES / 4).ravel()
    x, which = np.tile(TIMES, len(momenta)), np.repeat(range(len(momenta)), len(TIMES))
    factor = 6e-3 * np.linalg.cholesky(np.exp(-abs(x[:, None] - x) - abs(which[:, None] - which)))

    def draw(random: np.random.Generator) -> tuple[Data, dict[str, Any]]:
        samples = values + random.normal(size=(bins, len(x))) @ factor.T
        held = {"covariance": np.cov(samples.T) / bins} if as_covariance else {"samples": samples}
        errors = samples.std(axis=0, ddof=1) / math.sqrt(bins)
        data = Data(x, samples.mean(axis=0), errors, bins=bins, curves=(Curve(),) * len(momenta), which=which, **held)
        return data, {"T_over_TF": 0.26, "inv_kFa": -0.03, "beta": 4, "p_over_kF": momenta} | options

    return Case(draw, {"inv_kFa": -0.03} if options else {"T_over_TF": 0.26})


UNITARY = CIGAR | {"inv_kFa": 0}
CASES: dict[str, Callable[[Client], Case]] = {
    "rf-instrument": spectrum,
    "rf-shots": partial(spectrum, shots=3),
    "rf-EF": partial(spectrum, E_F_error=5.0),
    "axial": partial(profile, T_nK=200, gas=UNITARY, signal="axial_density"),
    "axial-core": partial(profile, T_nK=80, gas=UNITARY, signal="axial_density"),
    "axial-no-errors": partial(profile, T_nK=200, gas=UNITARY, signal="axial_density", has_errors=False),
    "axial-amplitude": partial(profile, T_nK=170, gas=UNITARY, signal="axial_density", free=["amplitude"]),
    "column-core": partial(profile, T_nK=90, gas=UNITARY, signal="column_density"),
    "column-blurred": partial(profile, T_nK=90, gas=UNITARY, signal="column_density", resolution_um=3.0),
    "axial-BCS": partial(profile, T_nK=200, gas=CIGAR | {"a_a0": -6000}, signal="axial_density"),
    "plane": partial(profile, T_nK=60, gas=PLANE, signal="density"),
    "48-bins": partial(green, bins=48, momenta=[1.0], as_covariance=True),
    "10-bins": partial(green, bins=10, momenta=[1.0]),
    "400-bins": partial(green, bins=400, momenta=[1.0]),
    "momenta": partial(green, bins=100, momenta=[0.5, 1.0, 1.4]),
    "held": partial(green, bins=48, momenta=[1.0], hold=["temperature"], free=["coupling"]),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"of {', '.join(CASES)}; default all")
    parser.add_argument("--seeds", type=int, default=200)
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    with Client.local(progress=False) as client:
        for name in args.cases or CASES:
            case, pulls, refused = CASES[name](client), [], 0
            for seed in range(args.seeds):
                data, options = case.draw(np.random.default_rng(seed))
                found = client.fit([data], **options)[0]  # in a list, a unitary profile's best gas is not solved
                pulls.append(
                    [(found.parameters[it][0] - true) / found.parameters[it][1] for it, true in case.truth.items()]
                )
                refused += not found.describes_data
            shares = [
                f"{it} {np.mean(abs(own) < 1):.0%} {np.mean(abs(own) < 2):.0%}, mean {own.mean():+.2f}"
                for it, own in zip(case.truth, np.transpose(pulls), strict=True)
            ]
            print(f"{name:16} {'; '.join(shares)}; not described {refused} of {args.seeds}", flush=True)


if __name__ == "__main__":
    main()
