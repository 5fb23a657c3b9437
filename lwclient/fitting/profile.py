"""The density of one spin along an axis of a trapped cloud, as a camera sees it."""

import math
import warnings
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.ndimage import uniform_filter1d

from lwclient.fitting.family import Family, Parameters
from lwclient.readers import Data
from lwclient.solve import Solve

QUANTITIES = ("density", "column_density", "axial_density")  # by the number of axes that are integrated over
MESH = np.linspace(0, 1, 600)  # of the table, out to where the density has fallen by e^-16
ALONG, ACROSS = (
    np.linspace(-4.5, 4.5, 37),
    np.linspace(0.125, 4.375, 18),
)  # sums over the blur, in its standard deviations


def reach(T_over_TF: float) -> float:
    """Of the table, in R_F."""
    return math.sqrt(1.3 + 16 * T_over_TF)


def density(solve: Solve, quantity: str, r: np.ndarray, spin: str) -> np.ndarray:
    """In Fermi units, which are the same for every shape of the trap."""
    with warnings.catch_warnings(action="ignore"):  # that these are the round trap's
        return solve.evaluate(quantity, r=r, units="fermi", spin=spin)


@dataclass(frozen=True)
class Profile:
    spectra: ClassVar[bool] = False

    family: Family
    integrated: int
    spin: str
    axis: str
    unit: str  # of the position; the next three are in it, at the request's atom number
    radius: float  # R_F along the axis
    across: float | None  # R_F along the image's other axis, if that is not integrated over
    resolution: float
    size: float  # of the Fermi unit of the density, in the data's unit
    density_unit: str
    is_centre_known: bool

    @property
    def quantity(self) -> str:
        return QUANTITIES[self.integrated]

    @property
    def labels(self) -> tuple[str, str]:
        return f"{self.axis} ({self.unit})", f"density of one spin ({self.density_unit})"

    def table(self, solve: Solve, data: Data | None = None) -> np.ndarray:
        return density(solve, self.quantity, MESH * reach(solve.result["T_over_TF"]), self.spin)

    def curve(self, table: np.ndarray, given: Parameters, data: Data) -> np.ndarray:
        return self.at(table, given, data.x)

    def exact(self, solve: Solve, given: Parameters, x: np.ndarray, which: np.ndarray) -> np.ndarray:
        return self.at(self.table(solve), given, x)

    def at(self, table: np.ndarray, given: Parameters, x: np.ndarray) -> np.ndarray:
        """Both k_F and the radii go as the root of E_F. The blur is a round Gaussian in the image."""
        growth = math.exp(given["scale"] / 2)
        end = growth * reach(math.exp(self.family.gas(given)["temperature"]))
        if self.resolution and self.across:
            distances = np.hypot(MESH[:, None], ACROSS * self.resolution / (self.across * end))
            table = np.interp(distances, MESH, table, right=0) @ _gaussian(ACROSS)
        offsets = ALONG if self.resolution else np.zeros(1)
        distances = abs(x[:, None] - given["shift"] + self.resolution * offsets) / (self.radius * end)
        found = np.interp(distances, MESH, table, right=0) @ _gaussian(offsets)
        return self.size * growth ** (self.family.dimension + self.integrated) * found

    def guesses(self, table: np.ndarray, given: Parameters, data: Data) -> list[Parameters]:
        """With the data's centre and width."""
        centre, half_width, _ = outline(data, given["shift"] if self.is_centre_known else None)
        own = self.radius * reach(math.exp(given["temperature"])) * MESH[np.argmax(table < table[0] / 2)]
        scales = [given["scale"], *[2 * math.log(half_width / own)] * ("scale" in self.family.free)]
        return [given | {"shift": centre, "scale": float(np.clip(it, *self.family.scales))} for it in scales]


def _gaussian(offsets: np.ndarray) -> np.ndarray:
    return (weights := np.exp(-(offsets**2) / 2)) / weights.sum()


def outline(data: Data, centre: float | None) -> tuple[float, float, float]:
    """Roughly: the centre, the half width at half the height, and that height."""
    x, values = data.x[order := data.x.argsort()], uniform_filter1d(data.values[order], max(len(order) // 25, 1))
    values = values - values.min()
    high = x[values >= values.max() / 2]
    centre = float(high.min() + high.max()) / 2 if centre is None else centre
    return centre, float(max(abs(high - centre).max(), np.ptp(x) / len(x))), float(values.max())
