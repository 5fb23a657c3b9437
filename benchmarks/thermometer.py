"""The bias of a profile's temperature at unitarity: python -m benchmarks.thermometer FILE

FILE is the equation of state of Ku, Sommer, Cheuk and Zwierlein, as for `benchmarks.experiment`. Profiles without noise
are made from it and fitted with even error bars. The last table is the one in lwclient/fitting/bias.py.
"""

import argparse
import math
import warnings

import numpy as np
import pandas
from scipy.optimize import brentq

from lwclient import Client, FitWarning
from lwclient.readers import Data
from lwcore import Lab

TEMPERATURES = (0.06, 0.08, 0.1, 0.125, 0.15, 0.175, 0.2, 0.225, 0.25, 0.3, 0.35, 0.4, 0.5, 0.7, 1.0)
TRAP = {"atom": "6Li", "inv_kFa": 0, "trap_x_Hz": 800, "trap_y_Hz": 800, "trap_z_Hz": 25}
ATOMS, POINTS, ERROR = 2e5, 201, 0.01  # the last as a share of the peak
VIRIAL = (1, 3 * math.sqrt(2) / 8, -0.29095, 0.065)  # of the pressure; the fourth is that paper's
X = np.linspace(0, 7, 1401)  # k_F r, for the integrals


class Measured:
    """One spin's density in thermal units. Hotter than the data it is the virial series, and colder mu/E_F stays."""

    def __init__(self, path: str) -> None:
        table = pandas.read_csv(path).sort_values("betamu")
        self.mu, self.logarithms = (
            table["betamu"].to_numpy(),
            np.log(table["T/T_F"].to_numpy() ** -1.5 / (6 * math.pi**2)),
        )

    def __call__(self, mu: np.ndarray) -> np.ndarray:
        z = np.exp(np.minimum(mu, 0))
        hot = sum((k + 1) * it * z ** (k + 1) for k, it in enumerate(VIRIAL)) / (4 * math.pi) ** 1.5
        between = np.exp(np.interp(mu, self.mu, self.logarithms)) * np.maximum(mu / self.mu[-1], 1) ** 1.5
        return np.where(mu < self.mu[0], hot, between)

    def profile(self, signal: str, T_over_TF: float) -> Data:
        """Along z, in micrometres."""
        atoms = T_over_TF**-3 / 48
        centre = brentq(lambda mu: np.trapezoid(4 * math.pi * X**2 * self(mu - X**2), X) - atoms, -20, 20)
        scales = Lab(**TRAP, atom_number=ATOMS).scales(1.0)
        radii = np.array(scales["radii_um"]) * math.sqrt(T_over_TF)
        x = np.linspace(-1, 1, POINTS) * math.sqrt(max(centre, 0) * 1.5 + 9)
        measure = 2 * math.pi * X * radii[0] * radii[1] if signal == "axial_density" else 2 * radii[0]
        values = np.trapezoid(self(centre - x[:, None] ** 2 - X**2) * measure, X)
        values *= (scales["kF_per_um"] * math.sqrt(T_over_TF)) ** 3
        return Data(x * radii[2], values, np.full(POINTS, ERROR * values.max()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    measured, found = Measured(parser.parse_args().file), {}
    warnings.simplefilter("ignore", FitWarning)
    T_F = Lab(**TRAP, atom_number=ATOMS).fermi_temperature
    with Client.local() as client:
        for signal in ("axial_density", "column_density"):
            for free in ([], ["amplitude"]):
                profiles = [measured.profile(signal, it) for it in TEMPERATURES]
                table = client.fit(profiles, signal=signal, axis="z", free=free, **TRAP).table()
                table.index = TEMPERATURES
                table["bias of T"], table["bias of N"] = (
                    table.T_nK / (T_F * table.index) - 1,
                    table.atom_number / ATOMS - 1,
                )
                table["bounded"] = table.warnings.str.contains("only bounds")
                print(
                    signal, *free, table[["T_over_TF", "bias of T", "bias of N", "chi2", "bounded"]].round(4), sep="\n"
                )
                kept = table[~table.bounded]
                found[signal, bool(free)] = list(
                    kept[["T_over_TF", "bias of T", "bias of N"]].round(3).itertuples(False, None)
                )
    for key, rows in found.items():
        print(key, *(" ".join(f"{it + 0.0:6.3f}" for it in row) for row in zip(*rows, strict=True)), sep="\n")


if __name__ == "__main__":
    main()
